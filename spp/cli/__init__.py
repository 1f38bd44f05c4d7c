"""The `spp` command."""

from importlib import import_module
from typing import Any

import click

_COMMANDS = ["serve", "run", "info", "sweep", "analyze"]


class _Commands(click.Group):
    """Imports a command only when it is used, and reports bad input in one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click ends quietly when a reader such as `head` has left
            raise
        except (ValueError, OSError) as error:
            text = str(error)
            if isinstance(error, OSError) and error.filename:
                text = f"{error.filename}: {error.strerror}"
            raise click.ClickException(" ".join(text.splitlines())) from error
        except MemoryError as error:
            raise click.ClickException("not enough memory for a graph of this size") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="spp")
def main() -> None:
    """Shortest-path percolation: a dashboard, single runs, sweeps and their analysis."""
