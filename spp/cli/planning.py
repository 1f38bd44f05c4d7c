"""What `spp service` and `spp what-if` share: their options, their workers and their output."""

import functools
import json
import math
import secrets
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from ..files.exports.atomic import replacing
from ..files.exports.tables import write_csv
from ..files.timetables.typed import budget_on
from ..graphs.families import Family
from ..graphs.timetable import AnyNetwork
from ..model.planning.study import Answer, Study
from ..model.planning.trials import Trials
from ..sweep.pool import Pool
from ..sweep.progress import Progress
from .options import BUDGET_HELP, Command
from .output import check_outputs, progress_bar
from .reading import (
    FILE_OR_FOLDER,
    DemandChoice,
    Reading,
    demand_options,
    input_files,
    network_files,
    reading_options,
)
from .subject import subject_of

_POOL_SECONDS = 4  # Less work is done before workers would have started.


@dataclass(frozen=True)
class Request:
    """The options of both commands."""

    file: Path
    horizon: int | None
    runs: int | None
    budget: str
    seed: int
    workers: int | None
    scheduler: str | None
    as_json: bool
    quiet: bool
    reading: Reading
    demand: DemandChoice
    notes: list[str] = field(default_factory=list)  # said once nothing has been refused

    def trials(self, outputs: list[Path | None], *inputs: Path | None) -> Trials:
        """Read the network and its demand, once it is clear that the outputs can be written."""
        others = [name for path in inputs for name in network_files(path)]
        check_outputs(outputs, [*input_files(self.file, self.reading, self.demand), *others])
        graph, demands, notes = subject_of(
            self.file, None, Family(), self.seed, self.reading, self.demand, self.quiet
        )
        self.notes.extend(notes)
        return Trials.of(graph, self.horizon, budget_on(graph, self.budget), demands, self.seed)

    def second_network(self, path: Path) -> AnyNetwork:
        graph = self.reading.network(path)
        self.notes.extend(f"Second network: {note}" for note in graph.notes if not self.quiet)
        return graph

    def answer(self, study: Study[Answer]) -> Answer:
        for note in self.notes:
            click.echo(note, err=True)
        if study.seconds < _POOL_SECONDS and (self.workers, self.scheduler) == (None, None):
            return study.answer()
        with Pool(self.workers, self.scheduler) as pool, progress_bar(" {desc}", self.quiet) as bar:

            def show(progress: Progress) -> None:
                bar.set_description_str(progress.describe(), refresh=False)
                bar.update(progress.fraction - bar.n)

            answer = pool.ask(study).answer(show)
        assert answer is not None  # Only an interruption cancels it.
        return answer

    def say(self, lines: list[str], figures: dict[str, Any]) -> None:
        if self.as_json:
            click.echo(json.dumps(_finite(figures | {"seed": self.seed}), indent=2, default=str))
        else:
            click.echo("\n".join([*lines, f"Seed {self.seed}; ± is one standard error."]))


def planning_options(command: Command) -> Command:
    """Add the shared argument and options; the command receives them as `request`."""

    @click.argument("file", type=FILE_OR_FOLDER)
    @click.option(
        "--horizon",
        type=int,
        metavar="T",
        help="Demands in a run.  [default: a whole list, or what asks for all the capacity]",
    )
    @click.option("--runs", type=int, help="Runs to average.  [default: 20 to 200, by size]")
    @click.option("--budget", default="inf", show_default=True, help=BUDGET_HELP)
    @click.option("--seed", type=int, help="Fixes every run.  [default: a new one]")
    @click.option("--workers", type=int, help="Processes.  [default: one for each core]")
    @click.option("--scheduler", metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
    @click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")
    @click.option("--quiet", is_flag=True, help="Show no progress or notes.")
    @reading_options
    @demand_options
    @functools.wraps(command)
    def with_request(**options: Any) -> Any:
        shared = {name: options.pop(name) for name in Request.__annotations__ if name in options}
        shared["seed"] = secrets.randbits(32) if shared["seed"] is None else shared["seed"]
        return command(request=Request(**shared), **options)

    return with_request


def write_tables(tables: Mapping[Path, Mapping[str, Any]]) -> None:
    """No file takes its place until all are written."""
    with ExitStack() as files:
        for path, table in tables.items():
            write_csv(table, files.enter_context(replacing(path)))


def _finite(value: Any) -> Any:
    """JSON has neither NaN nor infinity."""
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    if isinstance(value, list):
        return [*map(_finite, value)]
    return None if isinstance(value, float) and not math.isfinite(value) else value
