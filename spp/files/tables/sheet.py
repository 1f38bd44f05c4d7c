"""A sheet of rows: telling its title and header from its data."""

from dataclasses import dataclass, field

import pyarrow.compute as pc

from ...wording import counted
from .headers import HEADER_WORD, named_ends
from .numbers import is_number
from .options import PICK_COLUMNS, Options
from .readings import Top, counts_columns, has_chosen_names
from .splitting import BLANKS, split_line
from .table import Rows, Table, squash

_TOTALS = {"total", "totals", "grandtotal", "sum"}


@dataclass
class Sheet:
    """The rows of a text table or a worksheet, and what is known about them so far."""

    rows: Rows
    delimiter: str = ""
    comments: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    format: str = "text table"

    def table(self) -> Table:
        return self.rows.table(self.names, decimal_comma=self.delimiter == ";")

    def take_header(self, options: Options) -> None:
        """Drop any title above the data, and move the header, if there is one, into `names`."""
        if not len(self.rows):
            raise ValueError("it is empty")
        if self.names:
            return
        top = Top(self.rows, options)
        commented = self._commented_header(top)
        first, has_header = top.best_layout(bool(commented))
        self.names = self.rows.row(first) if has_header else commented
        line = self.rows.lines[first]
        if first:
            self.notes.append(f"Skipped {counted(first, 'line')} of title above the table.")
        if has_header:
            if not (named_ends(self.names, clear=True) or has_chosen_names(self.names, options)):
                self.notes.append(f"Read line {line} as a header.")
            self._query_second_header(top, first + 1)
        elif (options.header, self.delimiter, line) == (None, ",", 1) and counts_columns(
            top.head[0]
        ):
            self.notes.append(
                "Read line 1 as data. If it is the header that pandas gives "
                "unnamed columns, say header=True (--header)."
            )
        self.rows = self.rows[first + has_header :]
        self._drop_totals()
        if not len(self.rows):
            raise ValueError("it has a header but no rows below it")

    def check_widths(self) -> None:
        """Refuse a row that is longer than the header, since its cells may have shifted."""
        if self.names and self.rows.width > len(self.names):
            line = self.rows.lines[(self.rows.widths > len(self.names)).argmax()]
            raise ValueError(f"line {line} has more cells than the header; quote names with commas")

    def _query_second_header(self, top: Top, index: int) -> None:
        row = top.head[index] if index < len(top.head) else [""]
        if not all(row[:2]) or any(map(is_number, row)) or not top.has_words_for_numbers(index):
            return
        what = f"{top.describe(index)} has words where the rows below have numbers"
        if not top.options.picked:
            raise ValueError(
                f"{what}, like a second header; remove it, or name the columns of the real "
                f"header with {PICK_COLUMNS}"
            )
        self.notes.append(f"Read as data, though {what}.")

    def _drop_totals(self) -> None:
        if len(self.rows) < 2:
            return
        word, *sums = filter(None, self.rows.row(-1))
        is_total = squash(word) in _TOTALS and all(map(is_number, sums))
        if is_total and pc.sum(pc.equal(self.rows.cells, word)).as_py() == 1:
            self.notes.append(f"Skipped the totals on line {self.rows.lines[-1]}.")
            self.rows = self.rows[:-1]

    def _commented_header(self, top: Top) -> list[str]:
        """The names in a line like SNAP's ``# FromNodeId ToNodeId``."""
        widths = (top.width, max(map(len, top.head)))
        for distance, comment in enumerate(reversed(self.comments)):
            names = split_line(comment.lstrip("#%/ \t"), self.delimiter)
            if len(names) not in widths or any(map(is_number, names)):
                continue
            is_last = distance == 0 and self.delimiter != BLANKS
            plain = HEADER_WORD.fullmatch(squash(names[0])) or squash(names[0]) == "index"
            if named_ends(names) or has_chosen_names(names, top.options) or (is_last and plain):
                return names
        return []
