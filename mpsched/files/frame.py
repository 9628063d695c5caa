"""Finds the table among the rows: below titles, under its header, above totals and footers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

from ..model.errors import quoted
from .cells import SAMPLE_CELLS, Cells, is_missing
from .clock import is_value, parse_unit
from .headings import SUFFIXES, is_total
from .rows import Row, Table, row_count, single_rows
from .separators import SPACES, is_spaced

MAX_TITLE_ROWS = 60
_NO_UNIT = re.compile(r"[-–—]?|[(\[].*[)\]]|text|id|name|date|time|units?|[hms:]+", re.IGNORECASE)

# How many of a row's cells are headings that the problem knows. 0 for a row of data.
HeaderScore = Callable[[list[str]], int]


@dataclass
class Frame:
    """The rows of data, with the header above them if there is one."""

    table: Table
    header: Row | None
    body: list[Row]

    @property
    def count(self) -> int:
        return row_count(self.body)

    def columns(self) -> list[Cells]:
        """Every column that has a heading or a filled cell."""
        headings = self.header.cells if self.header else []
        self.check_widths()
        width = max(row.width for row in [*self.body, *filter(None, [self.header])])
        headings = headings + [""] * width
        return [
            Cells.down(self.body, index, headings[index])
            for index in range(width)
            if headings[index] or self._is_filled(index)
        ]

    def rows_as_columns(self, labelled: bool) -> list[Cells]:
        """The table turned on its side. With `labelled`, each row starts with its heading."""
        self.check_widths()
        rows = single_rows([*filter(None, [self.header]), *self.body])
        used = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell})
        if labelled and self.header:
            last = "".join(self.header.cells[used[-1] : used[-1] + 1])
            if is_total(last):
                self.table.note(f"column {quoted(last)} is ignored: it holds totals")
                used.pop()
        if len(used) <= labelled:
            raise self.table.error(self.body[0].line, "there are names but no times")
        columns = []
        for place, row in enumerate(rows, 1):
            texts = [row.cells[index] if index < len(row.cells) else "" for index in used]
            heading = texts.pop(0) if labelled else ""
            columns.append(Cells.across(row.line, texts, heading, place))
        return columns

    def _is_filled(self, index: int) -> bool:
        return any(index < len(row.cells) and row.cells[index] for row in self.body)

    def check_widths(self) -> None:
        """A cell too many or too few shifts the others, unless only a remark is left out."""
        if self.header:
            most, least, model = len(self.header.cells), self.header.width, "the header has"
        else:
            most = least = usual_width(self.body)
            model = "the other rows have"
        sample = self.body[:SAMPLE_CELLS]
        if any(len(row.cells) < least for row in self.body):
            least = min(least, max(map(_last_value, sample)))
        for row in self.body:
            if len(row.cells) < least or (len(row.cells) > most and row.width > most):
                expected = self.header.width if self.header else most
                cause = f"{model} {expected} cells, but this row has {row.width}"
                raise self.table.error(row.line, cause + self._advice(row, most))

    def _advice(self, row: Row, most: int) -> str:
        if row.width <= most or (self.table.separator != "," and all(map(is_value, row.cells))):
            return ""
        if is_spaced(self.table.separator):
            return "; a cell with a space in it needs quotes"
        return f"; a cell with {quoted(self.table.separator)} in it needs quotes"


def find_frame(table: Table, rows: Sequence[Row], score: HeaderScore) -> Frame:
    width = usual_width(rows)
    header, start = _find_header(table, rows, score, width)
    _note_doubtful_titles(table, rows[: start + 1], header, width)
    body = list(rows[start:])
    if header and body and _is_units(body[0]):
        units = body.pop(0).cells + [""] * len(header.cells)
        named = [
            f"{name} ({unit.strip('()[]')})" if name and parse_unit(unit) else name
            for name, unit in zip(header.cells, units)
        ]
        header = Row(header.line, named)
    _drop_summaries(table, body, width)
    if not body:
        raise table.error(rows[-1].line if rows else None, "the table is empty: it has no times")
    if header and len(header.cells) == width - 1 and _starts_with_names(body):
        # R and pandas leave out the heading above the row names.
        header = Row(header.line, ["", *header.cells])
    _note_commented_rows(table, body, width)
    return Frame(table, header, body)


def value_count(row: Row) -> int:
    return sum(map(is_value, row.cells[:SAMPLE_CELLS]))


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest width of the rows that hold values; the larger one in a tie."""
    widths = Counter(row.width for row in rows[:SAMPLE_CELLS] if any(map(is_value, row.cells)))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _last_value(row: Row) -> int:
    return next((end for end in range(row.width, 0, -1) if is_value(row.cells[end - 1])), 0)


def _find_header(
    table: Table, rows: Sequence[Row], score: HeaderScore, width: int
) -> tuple[Row | None, int]:
    """The header, and the index of the first row below it or below the titles."""
    spaced = is_spaced(table.separator)
    top = [_joined_words(row, width, table) for row in rows[:MAX_TITLE_ROWS]]
    index = _known_header(top, score, width, spaced)
    if index is not None:
        return top[index], index + 1
    start = next((index for index, row in enumerate(rows) if _is_data(row, width)), len(rows))
    for index in reversed(range(min(start, len(top)))):
        if _has_header_shape(top[index], width, spaced):
            return top[index], index + 1
    # numpy.savetxt writes the header as a comment.
    above = [row for row in table.comments if start < len(rows) and row.line < rows[start].line]
    for row in (_joined_words(comment, width, table) for comment in reversed(above)):
        if row.width == width and 2 * score(row.cells) > width:
            return row, start
    return None, start


def _known_header(top: list[Row], score: HeaderScore, width: int, spaced: bool) -> int | None:
    """The index of the row with the most known headings, unless it lies among the data."""
    ranks = {}
    for index, row in enumerate(top):
        needed = 1 if row.width == width else 2
        if row.width > width:
            # Between spaces, a title is cut into many cells, and a few of them may be known.
            needed = max(2, row.width - 2) if spaced else 1
        if (known := score(row.cells)) >= needed:
            ranks[index] = known, row.width == width
    best = max(ranks, key=ranks.__getitem__, default=None)
    # In a narrow table, details such as "Week,11" above the header look like data.
    among_data = width > 2 and sum(_is_data(row, width) for row in top[: best or 0]) > 1
    return None if among_data else best


def _has_header_shape(row: Row, width: int, spaced: bool) -> bool:
    fits = row.width in (width, width - 1) if spaced else row.width >= width - 1
    filled = [cell for cell in row.cells if not is_missing(cell)]
    return fits and len(filled) >= max(min(2, width), width - 2) and not _is_units(row)


def _is_data(row: Row, width: int) -> bool:
    """Whether a row has too many values to be a title, even if some cells are bad."""
    values, filled = value_count(row), sum(map(bool, row.cells[:SAMPLE_CELLS]))
    if values > 1:
        return row.width >= width - 1 or values == filled or 2 * values > min(width, SAMPLE_CELLS)
    return values == 1 and row.width == width and filled <= 3


def _note_doubtful_titles(table: Table, top: Sequence[Row], header: Row | None, width: int) -> None:
    """`top` ends in the first row of data. A row above it may be a job with bad cells."""
    for row, below in zip(top, top[1:]):
        if header and row.line >= header.line:
            break
        fills_table = width > 2 and row.width == width and all(row.cells[1:width])
        touches_data = not header and below is top[-1] and below.line == row.line + 1
        if fills_table or touches_data or value_count(row) > 1:
            table.note(f"line {row.line} is taken as a title, and ignored")


def _joined_words(row: Row, width: int, table: Table) -> Row:
    """Mend headings such as "Due date (min)" that were cut at their spaces."""
    if table.separator != SPACES or row.width <= width:
        return row
    cells: list[str] = []
    for cell in row.cells:
        numbered = cell.isdigit() and cells and cells[-1].lower() in ("machine", "job", "stage")
        if cells and (
            cell.lower() in (*SUFFIXES, "name") or cell.startswith(("(", "[")) or numbered
        ):
            cells[-1] += " " + cell
        else:
            cells.append(cell)
    return Row(row.line, cells)


def _is_units(row: Row) -> bool:
    """Whether a row gives the units of the headings above it, with dashes for none."""
    units = [cell for cell in row.cells if parse_unit(cell)]
    others = [cell for cell in row.cells if cell in units or not _NO_UNIT.fullmatch(cell)]
    # Beside real units, the first cell may be a caption.
    caption = bool(units) and row.cells[0] in others and row.cells[0] not in units
    return not value_count(row) and len(others) == len(units) + caption


def _starts_with_names(body: list[Row]) -> bool:
    first = Cells.down(body, 0, "")
    return first.is_text or first.counts_rows


def _drop_summaries(table: Table, body: list[Row], width: int) -> None:
    while len(body) > 1 and body[-1].count == 1:
        if _is_totals(body[-1]):
            table.note(f"line {body.pop().line} is ignored: it holds totals")
        elif _is_footer(body, width, is_spaced(table.separator)):
            table.note(f"line {body.pop().line} is taken as a footer, and ignored")
        else:
            break
    if len(body) > 1 and _is_totals(body[0]):
        table.note(f"line {body.pop(0).line} is ignored: it holds totals")


def _is_totals(row: Row) -> bool:
    labels = [cell for cell in row.cells if cell and not is_value(cell)]
    if not labels or not is_total(labels[0]):
        return False
    # A remark such as "total loss" or "average" in a job's row does not make it a summary.
    unmistakable = labels[0].lower() in ("total", "sum") or not row.cells[0]
    return labels[0] == row.cells[0] or (len(labels) == 1 and unmistakable)


def _is_footer(body: list[Row], width: int, spaced: bool) -> bool:
    """Whether the last row is prose. A lone name right under the jobs is a job without times."""
    last = body[-1]
    if is_value(last.cells[0]) or value_count(last) > (last.width < width - 1):
        return False
    if last.width >= width and not spaced:
        return False
    if ":" in last.cells[0] or len(" ".join(last.cells).split()) > max(3, width):
        return True
    data = next((row for row in reversed(body[:-1]) if _is_data(row, width)), None)
    if data is None:
        return False
    between = sum(row.line > data.line for row in body[-MAX_TITLE_ROWS:])
    return last.line > data.line + data.count - 1 + between and last.width < width


def _note_commented_rows(table: Table, body: list[Row], width: int) -> None:
    lines = [
        row.line
        for row in table.comments
        if body[0].line - 1 <= row.line <= body[-1].line + 1
        and row.width == width
        and value_count(row) >= max(1, width - 1)
    ]
    if lines:
        more = f", like {len(lines) - 1} more" if len(lines) > 1 else ""
        table.note(f"line {lines[0]} is a comment and is ignored{more}")
