"""Lines into cells, with quotes honoured. Arrow splits the plain lines, Python the rest."""

import csv
import re

import numpy as np
import pyarrow.compute as pc

from .table import Rows
from .text import Lines, mask, strings

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""

_BETWEEN = "\0"  # Decoded text never holds it.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_MAX_CELL_LINES = 200


def split_line(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line."""
    if '"' not in line:
        cells = line.split() if delimiter == BLANKS else line.split(delimiter)
    elif delimiter == BLANKS:
        cells = [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # A cell past the module's size limit, such as a long geometry.
            inside = re.findall(rf'(?:^|[{delimiter}]) *("(?:[^"]|"")*"|[^{delimiter}]*)', line)
            cells = [cell.strip('"') for cell in inside]
    return [cell.strip() for cell in cells]


def split(lines: Lines, delimiter: str) -> Rows:
    """The rows of `lines`, one for each."""
    texts = lines.texts
    if delimiter == BLANKS:
        texts = pc.utf8_trim_whitespace(texts)
    has_quote = mask(pc.match_substring(texts, '"'))
    if not has_quote.any():
        if delimiter == BLANKS:
            return Rows.of(pc.utf8_split_whitespace(texts), lines.numbers)
        return Rows.of(pc.split_pattern(texts, delimiter), lines.numbers)

    if delimiter == BLANKS:
        simple = r'("[^"\s]+"|[^"\s]+)'
        whole = rf"^{simple}(\s+{simple})*$"
        joined = pc.binary_join(pc.ascii_split_whitespace(texts), strings([_BETWEEN])[0])
    else:
        simple = rf'( *"[^"{delimiter}]*" *|[^"{delimiter}]*)'
        whole = rf"^{simple}([{delimiter}]{simple})*$"
        joined = pc.replace_substring(texts, delimiter, _BETWEEN)
    hard = has_quote & ~mask(pc.match_substring_regex(texts, whole))
    joined = pc.replace_substring(joined, '"', "")
    if hard.any():
        by_hand = (split_line(line, delimiter) for line in texts.filter(hard).to_pylist())
        joined = pc.replace_with_mask(joined, hard, strings(list(map(_BETWEEN.join, by_hand))))
    return Rows.of(pc.split_pattern(joined, _BETWEEN), lines.numbers)


def join_quoted_breaks(lines: Lines, delimiter: str) -> Lines:
    """Join the lines of a quoted cell that holds line breaks, with spaces in their place."""
    odd = np.flatnonzero(np.asarray(pc.count_substring(lines.texts, '"')) % 2)
    if not len(odd):
        return lines
    gap = r"\s" if delimiter == BLANKS else delimiter
    closed = rf'(?:(?: *"(?:[^"]|"")*" *|[^"{gap}]*)[{gap}])*'
    opens = mask(pc.match_substring_regex(lines.texts.take(odd), rf'^{closed} *"(?:[^"]|"")*$'))
    closes = re.compile(rf'(?:[^"]|"")*+" *(?:[{gap}]|$)')
    keep, changed = np.ones(len(lines), bool), np.zeros(len(lines), bool)
    joined: list[str] = []
    for start in odd[opens]:
        if not keep[start] or re.match(r"[#%]\s", lines.texts[start].as_py()):
            continue
        parts, is_open = [lines.texts[start].as_py()], True
        for following in lines.texts[start + 1 : start + _MAX_CELL_LINES]:
            parts.append(following.as_py())
            if parts[-1].count('"') % 2:
                is_open = not closes.match(parts[-1])
                break
        if is_open:
            raise ValueError(f"line {lines.numbers[start]} opens a quote that is never closed")
        changed[start], keep[start + 1 : start + len(parts)] = True, False
        joined.append(" ".join(parts))
    texts = pc.replace_with_mask(lines.texts, changed, strings(joined))
    return Lines(texts, lines.numbers).where(keep)
