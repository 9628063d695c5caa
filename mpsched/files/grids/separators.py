"""What separates the cells of a text table, and the cutting of its lines."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import repeat

from ..values.clock import is_value
from ..values.numerals import is_number

SPACES = " "
# Tabs or two spaces and more: aligned columns whose cells hold single spaces.
GAPS = "  "
SAMPLE_LINES = 200
SAMPLE_CHARACTERS = 2000

_MARKS = "\t;|,"
_GAP = re.compile(r"\s{2,}|\t")
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_LABEL = re.compile(r"\s*([^\W\d][^:]*?)\s*:(?:\s+|$)|\s*([^\W\d]\w*):(?=\d)")


def is_spaced(separator: str) -> bool:
    return separator in (SPACES, GAPS)


def split_lines(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    """The cells of each record, not yet stripped. A quoted cell may take in further lines."""
    if separator == GAPS:
        return (_GAP.split(line.strip()) for line in lines)
    if separator == SPACES:
        return map(_words, lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def split_columns(text: str, separator: str) -> list[list[str]]:
    """The stripped cells of whole lines, by column. Empty unless all are equally wide records."""
    lines = text.split("\n")[:-1]
    if not is_spaced(separator) and '"' not in text:
        if len(set(map(str.count, lines, repeat(separator)))) != 1:
            return []
        cells = list(map(str.strip, separator.join(lines).split(separator)))
        width = len(cells) // len(lines)
        return [cells[column::width] for column in range(width)]
    try:
        rows = list(split_lines(lines, separator, strict=True))
    except csv.Error:
        return []
    if len(rows) != len(lines) or len(set(map(len, rows))) != 1:
        return []
    return [list(map(str.strip, column)) for column in zip(*rows)]


def _words(line: str) -> list[str]:
    if ":" in line and (label := _LABEL.match(line)):
        return [label[1] or label[2], *line[label.end() :].split()]
    if '"' in line:
        return [inside or bare for inside, bare in _QUOTED_OR_BARE.findall(line)]
    return line.split()


def find_separator(lines: list[str]) -> str:
    """The separator under which most of the digits in these lines fall into values."""
    lines = [line[:SAMPLE_CHARACTERS] for line in lines if line.strip()][:SAMPLE_LINES]
    cuts = {mark: _cut(lines, mark) for mark in _MARKS if any(mark in line for line in lines)}
    scores = {mark: _score(rows) for mark, rows in cuts.items()}
    words, gaps = _cut(lines, SPACES), _cut(lines, GAPS)
    best = max(scores, key=lambda mark: (scores[mark], _split_rows(cuts[mark])), default="")
    # Names and lists are no values to go by, but their header is as wide as every row.
    even = [mark for mark, rows in cuts.items() if _split_rows(rows) == len(lines) > 1]
    headed = [mark for mark in even if not any(map(is_value, cuts[mark][0]))]
    if (
        headed
        and not (scores[best] and best in even)
        and (_agreement(words) < len(lines) or not _score(words[1:]))
    ):
        return headed[0]
    if best and 4 * scores[best] >= _score(words) and not _hides_numbers(cuts[best]):
        padded = best == "\t" and _agreement(gaps) == len(gaps) > _agreement(cuts[best])
        return GAPS if padded else best
    if _agreement(gaps) > _agreement(words) and _score(gaps) and not _hides_numbers(gaps, 0):
        return GAPS
    return SPACES


def _cut(lines: list[str], separator: str) -> list[list[str]]:
    return [[cell.strip() for cell in next(split_lines([line], separator))] for line in lines]


def _score(rows: list[list[str]]) -> int:
    """The digits in values, with a bonus for a row of labels as wide as the rest."""
    split = [cells for cells in rows if len(cells) > 1]
    digits = [sum(_digits(cell) for cell in cells if is_value(cell)) for cells in split]
    widths = {len(cells) for cells, count in zip(split, digits) if count}
    headed = any(len(cells) in widths for cells, count in zip(split, digits) if not count)
    return sum(digits) * (2 if headed else 1)


def _digits(cell: str) -> int:
    return sum(map(str.isdigit, cell))


def _split_rows(rows: list[list[str]]) -> int:
    return _agreement([cells for cells in rows if len(cells) > 1])


def _agreement(rows: list[list[str]]) -> int:
    """How many rows have the commonest width."""
    return max(Counter(map(len, rows)).values(), default=0)


def _hides_numbers(rows: list[list[str]], share: float = 0.5) -> bool:
    """Whether more than `share` of the rows have a cell of several numbers between spaces."""

    def hides(cell: str) -> bool:
        words = cell.split()
        return len(words) > 1 and all(map(is_number, words)) and not is_number(cell)

    return sum(any(map(hides, cells)) for cells in rows) > share * len(rows)
