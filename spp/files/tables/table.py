"""Rows of text cells, and the table of named columns that every format is read into."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from numbers import Integral
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ...wording import listed, quoted
from .numbers import is_number, parse_numbers
from .options import MAX_COLUMNS, Column
from .text import matches, strings

CELLS = pa.large_list(pa.large_string())
PADDING = "".join(filter(str.isspace, map(chr, range(0x3001))))


def squash(name: str) -> str:
    """A column name without its case, padding and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


@dataclass(frozen=True)
class Table:
    """Columns of text, made on demand, with the line that each row came from.

    A name is empty where the file gives none. An empty cell is "", never null.
    """

    names: Sequence[str]
    column: Callable[[int], Any]
    lines: NDArray[np.int64]
    decimal_comma: bool = False

    @classmethod
    def of(cls, columns: Mapping[str, Any], lines: NDArray[np.int64]) -> "Table":
        arrays = [pc.cast(values, pa.large_string()) for values in columns.values()]
        return cls(list(columns), arrays.__getitem__, lines)

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, keep: NDArray[np.bool_]) -> "Table":
        if keep.all():
            return self
        return replace(self, column=lambda i: self.column(i).filter(keep), lines=self.lines[keep])

    def with_first(self, index: int) -> "Table":
        """The same table with one column moved to the front."""
        order = [index, *(other for other in range(len(self.names)) if other != index)]
        names = [self.names[other] for other in order]
        return replace(self, names=names, column=lambda i: self.column(order[i]))

    def plus(self, name: str, make: Callable[[], Any]) -> "Table":
        """The same table with one more column, of numbers that are worked out on demand."""

        def column(index: int) -> Any:
            if index < len(self.names):
                return self.column(index)
            return pc.cast(pa.array(make(), from_pandas=True), pa.large_string()).fill_null("")

        return replace(self, names=[*self.names, name], column=column)

    def title(self, index: int) -> str:
        return f"column {quoted(self.names[index]) if self.names[index] else index}"

    def cell(self, index: int, row: int) -> str:
        """A cell, for a message."""
        text = self.column(index)[row].as_py()
        found = quoted(text) if text else "nothing"
        return f"line {self.lines[row]} has {found} in {self.title(index)}"

    def refuse(self, index: int, is_wrong: NDArray[np.bool_], why: str) -> None:
        """Name the first of a column's wrong cells, if there is one."""
        if is_wrong.any():
            raise ValueError(f"{self.cell(index, int(is_wrong.argmax()))}, {why}")

    def named(self, *candidates: str) -> int | None:
        """The column with the first of these squashed names that occurs."""
        squashed = [squash(name) for name in self.names]
        return next((squashed.index(name) for name in candidates if name in squashed), None)

    def find(self, column: Column, option: str) -> int:
        """The index of the column that the caller chose for `option`."""
        if isinstance(column, bool) or not isinstance(column, str | Integral):
            raise ValueError(f"{option} takes a column's name or index, not {column!r}")
        if isinstance(column, str) and column:
            key = squash(column)
            found = [i for i, name in enumerate(self.names) if name == column]
            found = found or [i for i, name in enumerate(self.names) if key == squash(name) != ""]
            if len(found) > 1:
                raise ValueError(f"columns {found} are all called {quoted(column)}; give an index")
            if found:
                return found[0]
        text = str(column).strip()
        if text.isdecimal() and int(text) < len(self.names):
            return int(text)
        known = listed(self.names) if any(self.names) else "unnamed"
        raise ValueError(
            f"{option}={quoted(column) if isinstance(column, str) else column} is not a column; "
            f"the columns are {known}, with indices 0 to {len(self.names) - 1}"
        )

    def has_numbers(self, index: int) -> bool:
        """Whether most filled cells among the first of a column begin with a number."""
        cells = [cell for cell in self.column(index)[:1000].to_pylist() if cell]
        return 2 * sum(is_number(cell.split()[0]) for cell in cells) > len(cells)

    def numbers(self, index: int) -> NDArray[np.float64]:
        """A column as floats, NaN where a cell is no number."""
        cells = self.column(index)
        if self.decimal_comma and matches(cells, r"^(\d*|[1-9]\d{0,2}(\.\d{3})+)$").all():
            heads = (self.column(i)[:200] for i in range(min(len(self.names), 30)))
            if any(matches(head, r"^[\d.]+,\d+$").any() for head in heads):  # So 1.500 is 1500.
                cells = pc.replace_substring(cells, ".", "")
        return parse_numbers(cells, self.lines, self.decimal_comma)


@dataclass(frozen=True)
class Rows:
    """Rows of trimmed cells that may differ in length, stored end to end.

    `widths` leaves out the empty cells that end a row, once `trimmed`; `written` counts them.
    """

    cells: Any
    starts: NDArray[np.int64]
    widths: NDArray[np.int64]
    written: NDArray[np.int64]
    lines: NDArray[np.int64]

    @classmethod
    def of(cls, lists: Any, lines: NDArray[np.int64], padding: str = PADDING) -> "Rows":
        """From an Arrow array of lists of text, with `padding` trimmed off each."""
        offsets = np.asarray(lists.offsets, np.int64)
        cells = pc.utf8_trim(lists.values, padding) if padding else lists.values
        widths = np.diff(offsets)
        return cls(cells, offsets[:-1], widths, widths, lines)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: Any) -> "Rows":
        parts = (self.starts, self.widths, self.written, self.lines)
        return Rows(self.cells, *(part[which] for part in parts))

    @cached_property
    def width(self) -> int:
        width = int(self.widths.max(initial=0))
        if width > MAX_COLUMNS:
            line = self.lines[self.widths.argmax()]
            raise ValueError(f"line {line} has more cells than the limit of {MAX_COLUMNS:,}")
        return width

    def trimmed(self) -> "Rows":
        """Without the empty cells that end a row, and without rows that have no others."""
        filled = np.asarray(pc.binary_length(self.cells)) > 0
        if filled.all():
            return self
        after_last = np.maximum.accumulate(np.where(filled, np.arange(1, len(filled) + 1), 0))
        widths = after_last[self.starts + self.widths - 1] - self.starts
        return replace(self, widths=widths)[(widths > 0) & (self.widths > 0)]

    def row(self, index: int) -> list[str]:
        return list(self.cells.slice(self.starts[index], self.widths[index]).to_pylist())

    def column(self, index: int) -> Any:
        absent = self.widths <= index
        if not absent.any():
            return self.cells.take(self.starts + index)
        return self.cells.take(pa.array(self.starts + index, mask=absent)).fill_null("")

    def flatten(self, skip: int = 0) -> tuple[Any, NDArray[np.int64], NDArray[np.int64]]:
        """Every cell past the first `skip` of its row, with its row and its place among those."""
        widths = np.maximum(self.widths - skip, 0)
        rows = np.repeat(np.arange(len(self)), widths)
        places = np.arange(len(rows)) - (np.cumsum(widths) - widths)[rows]
        return self.cells.take(self.starts[rows] + skip + places), rows, places

    def table(self, names: Sequence[str] = (), decimal_comma: bool = False) -> Table:
        padded = [*names, *[""] * (self.width - len(names))]
        column = lru_cache(2)(self.column)  # The ends are asked for again and again.
        return Table(padded, column, self.lines, decimal_comma)


class Records:
    """Collects the attributes of nodes or edges, one element at a time."""

    def __init__(self, *first: str) -> None:
        self._columns: dict[str, dict[int, str]] = {name: {} for name in first}
        self._lines: list[int] = []

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, line: int, attributes: Iterable[tuple[str, str]] = ()) -> int:
        """Start a record and return its row."""
        row = len(self._lines)
        self._lines.append(line)
        for name, value in attributes:
            self.set(row, name, value)
        return row

    def set(self, row: int, name: str, value: str) -> None:
        """Give an attribute its value, unless it has one."""
        self._columns.setdefault(name, {}).setdefault(row, value)

    def table(self, defaults: Mapping[str, str] | None = None) -> Table:
        defaults = defaults or {}
        names = list({**self._columns, **defaults})[:MAX_COLUMNS]

        def column(index: int) -> Any:
            values, default = self._columns.get(names[index], {}), defaults.get(names[index], "")
            return pc.utf8_trim_whitespace(
                strings([values.get(row, default) for row in range(len(self))])
            )

        return Table(names, column, np.array(self._lines, np.int64))
