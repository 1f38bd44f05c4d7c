"""A sheet of rows: telling its title and header from its data."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from .headers import HEADER_WORD, named_ends
from .numbers import is_number
from .options import PICK_COLUMNS, Options
from .splitting import BLANKS, split_line
from .table import Rows, Table, squash
from .text import strings
from .wording import counted, quoted

_MAX_TITLE = 30
_SAMPLE = 200
_TOTALS = {"total", "totals", "grandtotal", "sum"}
_NO_VALUE = {"", "na", "nan", "null", "none", "n", "inf"}


@dataclass
class Sheet:
    """The rows of a text table or a worksheet, and what is known about them so far."""

    rows: Rows
    delimiter: str = ""
    comments: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def table(self) -> Table:
        return self.rows.table(self.names, decimal_comma=self.delimiter == ";")

    def take_header(self, options: Options) -> None:
        """Drop any title above the data, and move the header, if there is one, into `names`."""
        if not len(self.rows):
            raise ValueError("it is empty")
        if self.names:
            return
        top = _Top(self.rows, options)
        named = None if options.header is False else top.named_header()
        first = top.first_row() if named is None else named
        if first:
            self.notes.append(f"Skipped {counted(first, 'line')} of title above the table.")
        if named is None and not options.header:
            self.names = self._commented_header(top, first)
        has_header = options.header
        if has_header is None:
            has_header = named is not None or (not self.names and top.is_header(first))
        if has_header:
            self.names = top.head[first]
            self.notes += [] if named is not None else [f"Read line {top.line(first)} as a header."]
            if not options.picked and top.is_all_words(first + 1) and all(top.head[first + 1][:2]):
                raise ValueError(
                    f"line {top.line(first + 1)} ({quoted(', '.join(top.head[first + 1]))}) has "
                    "words where the rows below have numbers, like a second header; remove it, "
                    f"or name the columns of the real header with {PICK_COLUMNS}"
                )
        self.rows = self.rows[first + has_header :]
        self._drop_totals()
        if not len(self.rows):
            raise ValueError("it has a header but no rows below it")

    def _drop_totals(self) -> None:
        if len(self.rows) < 2:
            return
        word, *sums = filter(None, self.rows.row(-1))
        is_total = squash(word) in _TOTALS and all(map(is_number, sums))
        if is_total and pc.sum(pc.equal(self.rows.cells, word)).as_py() == 1:
            self.notes.append(f"Skipped the totals on line {self.rows.lines[-1]}.")
            self.rows = self.rows[:-1]

    def _commented_header(self, top: "_Top", first: int) -> list[str]:
        """The names in a line like SNAP's ``# FromNodeId ToNodeId``."""
        if named_ends(top.head[first], clear=True):
            return []
        for distance, comment in enumerate(reversed(self.comments)):
            names = split_line(comment.lstrip("#%/ \t"), self.delimiter)
            if len(names) != max(map(len, top.head[first:])) or any(map(is_number, names)):
                continue
            is_last = distance == 0 and self.delimiter != BLANKS
            plain = HEADER_WORD.fullmatch(squash(names[0])) or squash(names[0]) == "index"
            if named_ends(names) or top.has_chosen_names(names) or (is_last and plain):
                return [] if top.header_by_kind(first) else names
        return []


class _Top:
    """The first rows of a sheet, and the questions that are asked of them."""

    def __init__(self, rows: Rows, options: Options) -> None:
        self.rows, self.options = rows, options
        self.head = [rows[:_SAMPLE].row(i)[:1000] for i in range(min(len(rows), _SAMPLE))]
        rows.width  # noqa: B018  Refuses rows that are too wide.

    def line(self, index: int) -> int:
        return int(self.rows.lines[index])

    def has_chosen_names(self, row: list[str]) -> bool:
        chosen = (self.options.source, self.options.target)
        wanted = {squash(name) for name in chosen if isinstance(name, str) and not name.isdecimal()}
        return bool(wanted) and wanted <= set(map(squash, row))

    def named_header(self) -> int | None:
        """The row that holds the caller's column names, or names like source and target."""
        for index, row in enumerate(self.head[:_MAX_TITLE]):
            if self.has_chosen_names(row):
                return index
            for pair in named_ends(row, clear=True)[:1]:
                ends = {row[column] for column in pair}
                others = (other for other in self.head if other != row)
                # Nodes called "source" and "target", as in a flow network, recur in those columns.
                if not any(
                    ends.intersection(other[i] for i in pair if i < len(other)) for other in others
                ):
                    return index
        return None

    def first_row(self) -> int:
        """The first row that is not a title."""
        for index, row in enumerate(self.head[: min(_MAX_TITLE, len(self.head) - 1)]):
            below = self.head[index + 1 :]
            usual = int(np.median([len(other) for other in below[len(below) // 2 :]]))
            words = [word for cell in row for word in cell.split()]
            if all(map(is_number, words)) or (len(row) > 1 and self.recurs(index, row[:2])):
                return index
            # A header may have a name fewer than its rows have cells, or name an empty last column.
            fits = sum(map(bool, row)) > 1 and (len(row) == usual or bool(named_ends(row)))
            fits |= 1 < len(row) < usual and not self._numeric_columns(index)[:2].any()
            if usual < 2 or (fits and not self._has_header_below(index)):
                return index
        return 0 if len(self.head) > _MAX_TITLE else len(self.head) - 1

    def _has_header_below(self, index: int) -> bool:
        """Whether the next row is the header, and this one a title or a row of group names."""
        row, following = self.head[index : index + 2]
        if not self.is_all_words(index + 1):
            return False
        if bool(named_ends(row)) != bool(named_ends(following)):
            return not named_ends(row)
        is_apart = self.line(index + 1) > self.line(index) + 1
        is_partial = sum(map(bool, row)) < sum(map(bool, following))
        return is_apart or is_partial or any(map(is_number, row))

    def is_all_words(self, index: int) -> bool:
        """Whether a row has no number at all, above rows that do."""
        return (
            index + 1 < len(self.head)
            and not any(map(is_number, self.head[index]))
            and self.header_by_kind(index)
        )

    def recurs(self, index: int, cells: list[str]) -> bool:
        """Whether any of these texts is also in another row."""
        texts = strings([cell for cell in cells if cell and not is_number(cell)])
        if not len(texts):
            return False
        if any(
            set(texts.to_pylist()).intersection(row)
            for row in self.head[index + 1 :]
            if row != self.head[index]
        ):
            return True
        rest = self.rows[_SAMPLE:]
        return any(
            pc.any(pc.is_in(rest.column(column), texts)).as_py()
            for column in range(min(rest.width, 8))
        )

    def _numeric_columns(self, index: int) -> np.ndarray:
        """For each cell of a row, whether the rows below have numbers in its column."""
        below = self.head[index + 1 :]
        below = below[len(below) // 4 :]  # Past any further lines of title.
        numeric = []
        for column in range(len(self.head[index])):
            cells = [row[column] for row in below if column < len(row) and row[column]]
            numeric.append(sum(map(is_number, cells)) > 0.6 * len(cells))
        return np.array(numeric)

    def header_by_kind(self, index: int) -> bool:
        """Whether a row has words where the rows below have numbers."""
        row = self.head[index]
        cells = [
            cell for cell, numeric in zip(row, self._numeric_columns(index), strict=True) if numeric
        ]
        words = [cell for cell in cells if not is_number(cell) and squash(cell) not in _NO_VALUE]
        is_edge = self.recurs(index, row[:2]) and not named_ends(row)
        return 2 * len(words) > len(cells) and not is_edge

    def is_header(self, index: int) -> bool:
        row = self.head[index]
        below = self.head[index + 1 :]
        if not row[0] and len(row) > 2 and all(row[1:]) and all(other[0] for other in below):
            return True  # The empty corner of a matrix, or of a data frame with its index.
        if self.header_by_kind(index):
            return True
        if any(map(is_number, row)) or not below or self.recurs(index, row[:2]):
            return False
        shapes = {_shape(cell) for other in below for cell in other}
        for pair in named_ends(
            row
        ):  # But "a,b" above "c,d" is an edge, as is "n1,n2" above "n3,n4".
            if squash(row[pair[0]]) in "uiosf" or {_shape(row[i]) for i in pair} - shapes:
                return True
        if all(HEADER_WORD.fullmatch(squash(cell)) for cell in row[:2]):
            return True
        if not self.options.picked and self._stands_apart(index):
            raise ValueError(
                f"line {self.line(index)} ({quoted(', '.join(row))}) may be a header, since its "
                "names occur in no other row; say which with header=True or header=False "
                "(--header, --no-header)"
            )
        return False

    def _stands_apart(self, index: int) -> bool:
        """Whether a row is two words, in a list whose other rows all hang together."""
        below = [row[:2] for row in self.head[index + 1 :]]
        if len(below) < 2 or not all(
            re.search(r"[^\W\d]{2}", cell) for cell in self.head[index][:2]
        ):
            return False
        names = [name for row in below for name in row]
        if all(
            re.search(r"\d", cell) and _shape(cell) in map(_shape, names)
            for cell in self.head[index][:2]
        ):
            return False
        alone = sum(all(names.count(name) == 1 for name in row) for row in below)
        return len(self.rows) > _SAMPLE or alone <= len(below) / 10


def _shape(cell: str) -> str:
    """What ``node1`` shares with ``node27``, ``a`` with ``f``, and ``Gate A`` with ``Gate F``."""
    return re.sub(r"\d+|(?<![^\W_])[^\W_]$", "*", cell.casefold())
