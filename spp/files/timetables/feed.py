"""The files of a GTFS feed, as tables of coded text whose index is the line."""

import io
import os
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ...wording import listed, quoted
from ..bundles import feed_files
from ..tables.options import Options
from ..tables.splitting import join_quoted_breaks, split, split_line
from ..tables.table import PADDING, squash
from ..tables.text import Lines, decode
from ..tables.unpack import damage_refused
from .options import TimetableOptions

_BLOCK = 1 << 24
_BYTES_A_ROW = 64  # The limit on rows, as a share of that on bytes.


class Feed:
    """Reads a feed's files a block at a time, and of them only the columns that are asked for."""

    def __init__(
        self, sizes: dict[str, int], opener: Callable[[str], IO[bytes]], options: TimetableOptions
    ) -> None:
        self.notes: list[str] = []
        self._paths, self._open = feed_files(list(sizes)), opener
        self._options = Options(encoding=options.encoding, max_bytes=options.max_bytes)
        self._options.check_bytes(sum(sizes[path] for path in self._paths.values()))

    def __contains__(self, name: str) -> bool:
        return name in self._paths

    def require(self, *names: str) -> None:
        """Refuse a feed that has none of these files."""
        if not any(name in self for name in names):
            raise ValueError(f"the feed has no {' or '.join(names)}")

    def read(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> Any:
        """A data frame of categories. An absent file is empty, and an absent column is blank."""
        blocks = []
        if name in self:
            try:
                with damage_refused(), self._open(self._paths[name]) as file:
                    blocks = list(self._blocks(name, file, required, optional))
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from error
        lines = np.concatenate([np.zeros(0, np.int32), *(numbers for numbers, _ in blocks)])
        columns = {
            column: _joined([cells.pop(column) for _, cells in blocks if column in cells], lines)
            for column in (*required, *optional)
        }
        frame = pd.DataFrame(columns, index=lines, copy=False)
        is_filled = np.any([frame[column] != "" for column in columns], axis=0)
        frame = frame if is_filled.all() else frame[is_filled]
        frame.attrs["file"] = name
        return frame

    def _blocks(
        self, name: str, file: IO[bytes], required: Sequence[str], optional: Sequence[str]
    ) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
        places: dict[str, int] = {}
        line, width, delimiter, notes = 1, 0, ",", list[str]()
        limit = self._options.max_bytes // _BYTES_A_ROW
        while block := _whole_rows(file):
            text = decode(block, self._options, notes)
            if not width:
                body = text.lstrip()
                line += text.count(b"\n", 0, len(text) - len(body)) + 1
                top, _, text = body.partition(b"\n")
                if not top:
                    continue
                delimiter = max(",;\t", key=top.decode().count)
                names = split_line(top.decode(), delimiter)
                places, width = _places(names, required, optional), len(names)
            if line + (n_lines := text.count(b"\n")) > limit:
                raise ValueError(f"it has more lines than the limit of {limit:,}")
            if text.strip():
                numbers, cells = _cells(text, line, delimiter, width, places)
                yield numbers.astype(np.int32), cells
            line += n_lines
        self.notes += [f"{name}: {note}" for note in notes[:1]]


@contextmanager
def open_feed(source: bytes | str | os.PathLike[str], options: TimetableOptions) -> Iterator[Feed]:
    """The feed in a folder or a zip."""
    if not isinstance(source, bytes) and Path(source).is_dir():
        folder = Path(source)
        sizes = {path.name: path.stat().st_size for path in folder.iterdir() if path.is_file()}
        yield Feed(sizes, lambda name: (folder / name).open("rb"), options)
        return
    with ExitStack() as stack:
        with damage_refused():
            file = io.BytesIO(source) if isinstance(source, bytes) else source
            archive = stack.enter_context(zipfile.ZipFile(file))
        yield Feed({it.filename: it.file_size for it in archive.infolist()}, archive.open, options)


def converted(frame: Any, column: str, convert: Callable[[str], Any], what: str) -> np.ndarray:
    """A column as floats. `convert` sees each distinct text once, and refuses it with `None`."""
    cells = frame[column].array
    values = [convert(text) for text in cells.categories.tolist()]
    is_wrong = np.array([value is None for value in values], bool)[cells.codes]
    refuse(frame, column, is_wrong, f"which is not {what}")
    return np.array(values, float)[cells.codes]


def rows_in(frame: Any, column: str, keys: Any) -> np.ndarray:
    """Where each cell of a column is among the distinct `keys`, or -1."""
    cells = frame[column].array
    places = pd.Index(np.asarray(keys, object), object).get_indexer(cells.categories)
    return places.astype(np.int32)[cells.codes]


def refuse(frame: Any, column: str, is_wrong: np.ndarray, why: str) -> None:
    """Name the first of the wrong cells, if there is one."""
    if is_wrong.any():
        raise ValueError(f"{cell_at(frame, column, int(is_wrong.argmax()))}, {why}")


def cell_at(frame: Any, column: str, row: int) -> str:
    value = quoted(frame[column].iloc[row])
    return f"line {frame.index[row]} of {frame.attrs['file']} has the {column} {value}"


def natural(text: str) -> int | None:
    """A whole number, also as a data frame with gaps writes it."""
    digits = text.removesuffix(".0")
    return int(digits) if digits.isdecimal() and len(digits) < 16 else None


def _whole_rows(file: IO[bytes]) -> bytes:
    block = file.read(_BLOCK)
    if b"\0" in block[:100]:  # UTF-16, which cannot be cut at a byte.
        return block + file.read()
    block += file.readline()
    for _ in range(100):  # A quoted cell may hold line breaks.
        if block.count(b'"') % 2 == 0 or not (more := file.readline()):
            break
        block += more
    return block


def _places(names: list[str], required: Sequence[str], optional: Sequence[str]) -> dict[str, int]:
    keys = [squash(name) for name in names]
    if missing := [column for column in required if squash(column) not in keys]:
        raise ValueError(f"it has no column {missing[0]}, only {listed(names)}")
    wanted = (*required, *optional)
    return {column: keys.index(squash(column)) for column in wanted if squash(column) in keys}


def _cells(
    text: bytes, line: int, delimiter: str, width: int, places: dict[str, int]
) -> tuple[np.ndarray, dict[str, Any]]:
    """The line of each row in a block, and its coded columns."""
    wanted = [str(place) for place in places.values()]
    try:
        table = csv.read_csv(
            pa.BufferReader(text),
            csv.ReadOptions(
                use_threads=False,
                block_size=len(text) + 1,
                column_names=list(map(str, range(width))),
            ),
            csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, pa.large_string())
            ),
        )
    except pa.ArrowInvalid:
        table = None
    if table is not None and len(table) == text.count(b"\n") + (not text.endswith(b"\n")):
        numbers = line + np.arange(len(table))
        columns = [table[name].combine_chunks() for name in wanted]
    else:  # Rows of uneven length or of several lines take the slower way.
        lines = Lines.of(text, Options(max_bytes=16 * len(text)))
        lines = join_quoted_breaks(Lines(lines.texts, lines.numbers + line - 1), delimiter)
        rows = split(lines, delimiter)
        numbers, columns = rows.lines, [rows.column(place) for place in places.values()]
    return numbers, dict(zip(places, map(pc.dictionary_encode, columns), strict=True))


def _joined(blocks: list[Any], lines: np.ndarray) -> Any:
    if not blocks:
        return pd.Categorical.from_codes(np.zeros(len(lines), np.int8), [""])
    texts = pa.concat_arrays([block.dictionary for block in blocks])
    distinct = pc.dictionary_encode(pc.utf8_trim(texts, PADDING + '"'))
    recoded, starts = np.asarray(distinct.indices), np.cumsum([len(b.dictionary) for b in blocks])
    codes = [
        part[np.asarray(block.indices)]
        for part, block in zip(np.split(recoded, starts[:-1]), blocks, strict=True)
    ]
    return pd.Categorical.from_codes(np.concatenate(codes), distinct.dictionary.to_pylist())
