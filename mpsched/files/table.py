"""Turns any input into rows of text cells: compression, encoding, separator and quoting."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from ..engine.resources import require_memory
from ..model.errors import InputError
from .clock import is_value
from .decoding import decode
from .headings import label_kind
from .rows import Row, Stretch, Table, single_rows
from .runs import read_run, wants_numpy
from .separators import SPACES, find_separator, is_spaced, records
from .source import Readable, load, unpacked
from .workbook import read_workbook

# The layout of a table is found from its first and last rows, so those are never part of a run.
HEAD_ROWS = 300
TAIL_CHARACTERS = 1 << 12
# Small enough for the arrays made from one run to stay in the processor's cache.
RUN_CHARACTERS = 1 << 18
SAMPLE_CHARACTERS = 1 << 20
# What a character costs once it is in a cell of a Row.
ROW_MEMORY = 25
FREE_ROWS = 100_000

_COMMENT = re.compile(r"\s*(?:#|//|%)")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\n"])"?[ ,;\t]*\n', re.IGNORECASE)
_RULE = re.compile(r"[-=+*_|: \t]*(?:---|===|\+\+\+|\*\*\*|___)[-=+*_|: \t]*|\s*(?:```|~~~)\w*\s*")
_NESTED_LISTS = re.compile(r"\s*\[[\[\]\d\s.,]*\]\s*")
_LABELLED = re.compile(r"([^\W\d][^:]*?)\s*:\s*(\d[\d.,]*)")


def read_tables(path: Readable) -> list[Table]:
    """One table, or one for each filled sheet of a workbook. An empty file is refused."""
    source = load(path)
    data = unpacked(source)
    if data.startswith(b"PK\x03\x04"):
        tables = read_workbook(data, source.name)
    else:
        table = Table(source.name, [])
        _fill(table, decode(data, source.name, table.notes))
        tables = [table]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise InputError(f"{source.name}: the file is empty")
    return tables


class _Lines:
    """A cursor over the text, which the csv module and the reader of runs advance in turn."""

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


def _fill(table: Table, text: str) -> None:
    if _NESTED_LISTS.fullmatch(text):
        text = re.sub(r"\][ ,\]]*\n?", "\n", text).replace("[", "")
    lines = _Lines(text)
    if declared := _DECLARED_SEPARATOR.match(text):
        table.separator = declared[1]
        lines.skip(declared.end())
    else:
        sample = text[:SAMPLE_CHARACTERS].split("\n", 2 * HEAD_ROWS)[: 2 * HEAD_ROWS]
        data_lines = [line for line in sample if not _RULE.fullmatch(line[:200])]
        bare_lines = [
            line for line in data_lines if not _COMMENT.match(line) or line[1:2].isdigit()
        ]
        table.separator = find_separator(bare_lines)
    use_numpy = wants_numpy(len(text))
    rows_allowed = FREE_ROWS
    last_run_end = text.rfind("\n", 0, max(0, len(text) - TAIL_CHARACTERS)) + 1
    while lines.position < len(text) and len(table.rows) < HEAD_ROWS:
        _read_row(table, lines)
    while lines.position < len(text):
        end = min(lines.end_of_line(lines.position + RUN_CHARACTERS), last_run_end)
        stretch = Stretch(text, lines.position, end, lines.number, table.separator)
        in_tail = end <= lines.position
        if not in_tail and (run := read_run(stretch, use_numpy)):
            table.rows.append(run)
            lines.skip(end - lines.position, run.count)
            continue
        if len(table.rows) > rows_allowed:
            # Rows take far more room than runs, so ask again before their number doubles.
            rows_allowed *= 2
            more = min(len(text) - lines.position, lines.position)
            require_memory(ROW_MEMORY * more, f"{table.name}: reading its irregular rows")
        while lines.position < (len(text) if in_tail else end):
            _read_row(table, lines)
    _mend_labels(table)


def _read_row(table: Table, lines: _Lines) -> None:
    number, line = lines.number, lines.peek()
    if len(line) < 1000 and _RULE.fullmatch(line.rstrip("\n")):
        lines.skip(len(line))
    elif _COMMENT.match(line) and (comment := _comment(line, table.separator)) is not None:
        table.comments.append(Row(number, comment))
        lines.skip(len(line))
    else:
        cells = [cell.strip() for cell in _record(table, lines)]
        if any(cells):
            table.rows.append(Row(number, cells))


def _record(table: Table, lines: _Lines) -> list[str]:
    number, start = lines.number, lines.position
    try:
        cells = next(records(lines, table.separator))
        if lines.number > number + 1:
            # A quote left open would swallow the rows below it without a word.
            next(records([lines.text[start : lines.position]], table.separator, strict=True))
    except csv.Error:
        raise table.error(number, "a quote is not closed, or a cell is far too long") from None
    return cells


def _comment(line: str, separator: str) -> list[str] | None:
    """The cells of a comment. None for a row that only starts like one: "#,r,p" or "#12,0,9"."""
    text = line.strip()
    if not is_spaced(separator) and text[1:].lstrip(" ").startswith(separator):
        return None
    bare = text.lstrip("#/% ")
    try:
        cells = [cell.strip() for cell in next(records([bare], separator), [])]
    except csv.Error:
        cells = next(records([bare], SPACES))
    is_job = re.match(r"#\w", text) and len(cells) > 1 and is_value(cells[1])
    return None if is_job else cells


def _mend_labels(table: Table) -> None:
    """Give each row's label one cell: it shares one in "M1: 10, 5", and has two in "Job 1 10 5"."""
    if all(row.count == 1 and _LABELLED.fullmatch(row.cells[0]) for row in table.rows):
        for row in table.rows:
            row.cells[:1] = [part.strip() for part in row.cells[0].split(":")]
    elif table.separator == SPACES and len(table.rows) > 1:
        word = table.rows[-1].cells[0]
        if word == table.rows[-2].cells[0] and label_kind(f"{word} 1"):
            table.rows = single_rows(table.rows)
            for row in table.rows:
                if row.cells[0] == word and label_kind(" ".join(row.cells[:2])):
                    row.cells[:2] = [" ".join(row.cells[:2])]
