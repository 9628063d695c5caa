"""Text with a separator between its cells, as a grid: comments, ruled lines and quoting."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import takewhile

from ...engine.resources import require_memory
from ..values.cell_text import is_error
from ..values.clock import is_value
from ..values.headings import label_kind
from .bulk import read_bulk, wants_numpy
from .grid import SAMPLE_CELLS, Excerpt, Grid, Record, single_rows
from .separators import SPACES, find_separator, is_spaced, split_lines

# The layout of a table is found from its first and last rows, so those are never in bulk.
HEAD_ROWS = 300
TAIL_CHARACTERS = 1 << 12
# Small enough for the arrays made from one bulk to stay in the processor's cache.
BULK_CHARACTERS = 1 << 18
SAMPLE_CHARACTERS = 1 << 20
# What a character costs once it is in a cell of a Record.
ROW_MEMORY = 25
FREE_ROWS = 100_000

_COMMENT = re.compile(r"\s*(?:#|//|%)")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\n"])"?[ ,;\t]*\n', re.IGNORECASE)
_RULE = re.compile(r"[-=+*_|: \t]*(?:---|===|\+\+\+|\*\*\*|___)[-=+*_|: \t]*|\s*(?:```|~~~)\w*\s*")
_LABELLED = re.compile(r"([^\W\d][^:]*?)\s*:(?:\s*(-?\d[\d.,]*)|\s+([^:]+))")


class _Hashed(Record):
    """A line such as "#12,Saw,5", which is a comment unless it has the shape of the rows."""


class _Lines:
    """A cursor over the text, which the csv module and the bulk reader advance in turn."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.number = 1

    def end_of_line(self, position: int) -> int:
        return self.text.find("\n", position) + 1 or len(self.text)

    def peek(self) -> str:
        return self.text[self.position : self.end_of_line(self.position)]

    def skip(self, characters: int, lines: int = 1) -> None:
        self.position += characters
        self.number += lines

    def __iter__(self) -> Iterator[str]:
        while line := self.peek():
            self.skip(len(line))
            yield line


def fill_from_text(grid: Grid, text: str) -> None:
    """Set the rows, the comments and the separator of an empty grid."""
    lines = _Lines(text)
    if declared := _DECLARED_SEPARATOR.match(text):
        grid.separator = declared[1]
        lines.skip(declared.end())
    else:
        sample = text[:SAMPLE_CHARACTERS].split("\n", 2 * HEAD_ROWS)[: 2 * HEAD_ROWS]
        data_lines = [line for line in sample if not _RULE.fullmatch(line[:200])]
        bare_lines = [
            line for line in data_lines if not _COMMENT.match(line) or line[1:2].isdigit()
        ]
        grid.separator = find_separator(bare_lines)
    use_numpy = wants_numpy(len(text))
    rows_allowed = FREE_ROWS
    last_bulk_end = text.rfind("\n", 0, max(0, len(text) - TAIL_CHARACTERS)) + 1
    while lines.position < len(text) and len(grid.rows) < HEAD_ROWS:
        _read_row(grid, lines)
    while lines.position < len(text):
        end = min(lines.end_of_line(lines.position + BULK_CHARACTERS), last_bulk_end)
        excerpt = Excerpt(text, lines.position, end, lines.number, grid.separator)
        in_tail = end <= lines.position
        if not in_tail and (bulk := read_bulk(excerpt, use_numpy)):
            grid.rows.append(bulk)
            lines.skip(end - lines.position, bulk.count)
            continue
        if len(grid.rows) > rows_allowed:
            # Rows take far more room than bulks, so ask again before their number doubles.
            rows_allowed *= 2
            more = min(len(text) - lines.position, lines.position)
            require_memory(ROW_MEMORY * more, f"{grid.name}: reading its irregular rows")
        while lines.position < (len(text) if in_tail else end):
            _read_row(grid, lines)
    _restore_hashed_rows(grid)
    _mend_labels(grid)


def _read_row(grid: Grid, lines: _Lines) -> None:
    number, line = lines.number, lines.peek()
    if len(line) < 1000 and _RULE.fullmatch(line.rstrip("\n")):
        lines.skip(len(line))
    elif _COMMENT.match(line) and (comment := _comment(line, grid.separator)) is not None:
        kind = _Hashed if re.match(r"\s*#\w", line) and comment[1:] else Record
        grid.comments.append(kind(number, comment))
        lines.skip(len(line))
    else:
        cells = [cell.strip() for cell in _record(grid, lines)]
        if any(cells):
            grid.rows.append(Record(number, cells))


def _record(grid: Grid, lines: _Lines) -> list[str]:
    number, start = lines.number, lines.position
    try:
        cells = next(split_lines(lines, grid.separator))
        if lines.number > number + 1:
            # A quote left open would swallow the rows below it without a word.
            next(split_lines([lines.text[start : lines.position]], grid.separator, strict=True))
    except csv.Error:
        raise grid.error(number, "a quote is not closed, or a cell is far too long") from None
    return cells


def _comment(line: str, separator: str) -> list[str] | None:
    """A comment's cells. None for a row that only starts like one: "#,r,p", "#12,9", "#N/A,X"."""
    text = line.strip()
    if not is_spaced(separator) and text[1:].lstrip(" ").startswith(separator):
        return None
    bare = text.lstrip("#/% ")
    try:
        cells = [cell.strip() for cell in next(split_lines([bare], separator), [])]
    except csv.Error:
        cells = next(split_lines([bare], SPACES))
    is_job = re.match(r"#\w", text) and len(cells) > 1 and is_value(cells[1])
    has_failed = cells and text.startswith("#" + cells[0]) and is_error("#" + cells[0])
    return None if is_job or has_failed else cells


def _restore_hashed_rows(grid: Grid) -> None:
    """Make rows of the comments that are as wide as some row, and have values if any row has."""

    def values(row: Record) -> list[bool]:
        return list(map(is_value, row.cells[1:SAMPLE_CELLS]))

    hashed = [row for row in grid.comments if isinstance(row, _Hashed)]
    if not hashed or not grid.rows:
        return
    top, widths = grid.rows[0], {len(row.cells) for row in grid.rows}
    has_values = any(any(values(row)) for row in grid.rows[:SAMPLE_CELLS])
    restored = {
        row.line: Record(row.line, ["#" + row.cells[0], *row.cells[1:]])
        for row in hashed
        if len(row.cells) in widths and (any(values(row)) or not has_values)
        # Above the first row, it may as well be a description or a header.
        if row.line > top.line or (any(values(top)) and values(row) == values(top))
    }
    grid.comments = [row for row in grid.comments if row.line not in restored]
    grid.rows = sorted([*grid.rows, *restored.values()], key=lambda row: row.line)


def _mend_labels(grid: Grid) -> None:
    """Give each row's label one cell: it shares one in "M1: 10, 5", and has two in "Job 1 10 5"."""
    titles = takewhile(
        lambda row: row.width == 1 and not _LABELLED.fullmatch(row.cells[0]), grid.rows
    )
    rows = grid.rows[len(list(titles)) :]
    if (
        rows
        and all(row.count == 1 and _LABELLED.fullmatch(row.cells[0]) for row in rows)
        and is_value(rows[-1].cells[0].split(":")[1].strip())
    ):
        for row in rows:
            row.cells[:1] = [part.strip() for part in row.cells[0].split(":")]
    elif grid.separator == SPACES and len(grid.rows) > 1:
        word = grid.rows[-1].cells[0]
        if word == grid.rows[-2].cells[0] and label_kind(f"{word} 1"):
            grid.rows = single_rows(grid.rows)
            for row in grid.rows:
                if row.cells[0] == word and label_kind(" ".join(row.cells[:2])):
                    row.cells[:2] = [" ".join(row.cells[:2])]
