"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import openpyxl
import pyarrow as pa

from ...wording import listed, quoted
from .headers import named_ends
from .options import Options
from .sheet import Sheet
from .table import CELLS, Rows, squash

_MAX_ROWS = 2**20  # Excel's own limit.
_GLANCE = 30


def sheet_names(data: bytes) -> list[str]:
    return [sheet.title for sheet in _open(data)]


def read_workbook(data: bytes, options: Options) -> Sheet:
    """The rows of the chosen worksheet, or of the only one that looks like a list of pairs."""
    sheets = _open(data)
    chosen = _choose(sheets, options)
    rows, lines, cells = [], [], 0
    for line, row in enumerate(islice(_rows(chosen), options.max_rows), start=1):
        cells += len(row)
        options.check_cells(16 * cells)  # Python holds these cells, at a higher price.
        if (any(row) and not re.match(r"[#%]\s", row[0])) or named_ends(
            row[:20] if line < _GLANCE else (), clear=True
        ):
            rows.append(row)
            lines.append(line)
    lists = pa.array(rows, CELLS)
    notes = [f"Read the sheet {quoted(chosen.title)}."] if len(sheets) > 1 else []
    return Sheet(Rows.of(lists, np.array(lines, np.int64)).trimmed(), notes=notes, format="xlsx")


def _choose(sheets: list[Any], options: Options) -> Any:
    titles = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        for same in (str, squash):
            for sheet in sheets:
                if same(sheet.title) == same(str(options.sheet)):
                    return sheet
        raise ValueError(f"it has no sheet {quoted(options.sheet)}, only {listed(titles)}")
    heads = {sheet: list(islice(_rows(sheet), _GLANCE)) for sheet in sheets}
    tables = [s for s in sheets if any(sum(map(bool, row)) > 1 for row in heads[s])]
    headed = [s for s in tables if any(named_ends(row, clear=True) for row in heads[s])]
    titled = [s for s in headed or tables if re.search("edge|link", s.title, re.IGNORECASE)]
    candidates = titled or headed or tables or sheets
    if len(candidates) != 1:
        raise ValueError(f"it has the sheets {listed(titles)}; choose one with sheet= (--sheet)")
    return candidates[0]


def _open(data: bytes) -> list[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return list(book.worksheets)
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise ValueError(f"it is not a sound xlsx workbook ({quoted(error)})") from error


def _rows(sheet: Any) -> Iterator[list[str]]:
    try:
        sheet.reset_dimensions()  # Writers often state a wrong size.
        for row in islice(sheet.iter_rows(values_only=True), _MAX_ROWS):
            yield [_text(value) for value in row]
    except Exception as error:
        raise ValueError(f"its sheet {quoted(sheet.title)} is damaged ({quoted(error)})") from error


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
