"""Options that several commands share."""

import functools
from collections.abc import Callable
from typing import Any

import click

from ..graphs.families import FAMILIES, Family

Command = Callable[..., Any]
BUDGET_HELP = "A number, log, cbrt or inf. A duration is in seconds, or like 90min or 2h."

FAMILY_OPTIONS = ("family", "mean_degree", "exponent", "min_degree")


def family_options(command: Command) -> Command:
    """Add the options of a generated graph; the command receives them as `family`."""
    usual = Family()

    @click.option(
        "--family",
        type=click.Choice(list(FAMILIES)),
        default=usual.name,
        show_default=True,
        help="Kind of generated graph.",
    )
    @click.option(
        "--mean-degree",
        type=float,
        default=usual.mean_degree,
        show_default=True,
        help="For erdos-renyi and random-regular.",
    )
    @click.option(
        "--exponent",
        type=float,
        default=usual.exponent,
        show_default=True,
        help="Degree exponent, for scale-free.",
    )
    @click.option(
        "--min-degree",
        type=int,
        default=usual.min_degree,
        show_default=True,
        help="Lowest degree, for scale-free.",
    )
    @functools.wraps(command)
    def with_family(
        family: str, mean_degree: float, exponent: float, min_degree: int, **others: Any
    ) -> Any:
        return command(family=Family(family, mean_degree, exponent, min_degree), **others)

    return with_family
