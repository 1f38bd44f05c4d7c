"""Reads the lessons: one TOML file each in assets/lessons, in the order of their numbers."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from spp.paths import ASSETS


class Lesson(NamedTuple):
    """`settings` are named as in the tab's link; the three texts are Markdown."""

    key: str  # the file's name without its number, so that a link outlives a new order
    title: str
    tab: str
    settings: dict[str, object]
    idea: str
    try_this: str
    notice: str
    first: dict[str, object] | None = None  # set before `settings`, to start something afresh


def _number(file: Path) -> tuple[float, str]:
    return float(re.split(r"\D", file.stem)[0] or "inf"), file.stem


@cache
def lessons() -> tuple[Lesson, ...]:
    files = sorted((ASSETS / "lessons").glob("*.toml"), key=_number)
    return tuple(
        Lesson(file.stem.lstrip("0123456789-"), **tomllib.loads(file.read_text(encoding="utf-8")))
        for file in files
    )
