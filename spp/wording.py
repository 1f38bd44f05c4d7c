"""Small pieces of messages and notes."""

import math
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import SupportsInt

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[:width] + "…"


def quoted(text: object) -> str:
    """A piece of the user's file, short and on one line."""
    plain = str(text)
    return repr(plain if len(plain) <= 40 else plain[:39] + "…")


def listed(names: Iterable[object]) -> str:
    shown = list(names)
    return ", ".join(map(quoted, shown[:12])) + (", …" if len(shown) > 12 else "")


def counted(count: SupportsInt, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def with_error(value: float, error: float, sign: str = "") -> str:
    """A value and its error, to the error's second digit, or in whole numbers.

    >>> with_error(1234.56, 37.2), with_error(-0.5, 0.123, "+"), with_error(3, 0, "+")
    ('1,235 ± 37', '−0.50 ± 0.12', '+3 ± 0')
    """
    places = min(max(1 - math.floor(math.log10(error)), 0), 4) if error > 0 else int(value % 1 > 0)
    sign = sign if value else ""
    return f"{value:{sign},.{places}f} ± {error:,.{places}f}".replace("-", "−")


def duration_text(seconds: float) -> str:
    """A duration as it can be typed.

    >>> duration_text(5400), duration_text(90), duration_text(0)
    ('1 h 30 min', '1 min 30 s', '0 min')
    """
    hours, rest = divmod(round(seconds, 3), 3600)
    parts = zip((hours, *divmod(rest, 60)), ("h", "min", "s"), strict=True)
    return " ".join(f"{count:g} {unit}" for count, unit in parts if count) or "0 min"


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def greek_name(letter: str) -> str:
    """The name of a letter of the Greek alphabet, in the letter's case; nothing for any other."""
    if letter.lower() not in "αβγδεζηθικλμνξοπρστυφχψω" or letter > "ω":
        return ""
    name = unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    return name.title() if letter.isupper() else name.lower()


@contextmanager
def about(name: object) -> Iterator[None]:
    """Name the file in any refusal, and keep the refusal on one line."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"Cannot read {name}: {' '.join(str(error).splitlines())}") from error
