"""Finds a table's header, by the headings that its schema declares."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..grids.grid import SAMPLE_CELLS, Grid, Record, has_value, usual_width, value_count
from ..grids.separators import SPACES, is_spaced
from ..values.clock import parse_unit
from ..values.vocabulary import OTHER_UNITS, SUFFIXES
from .cells import is_missing
from .fields import Schema

MAX_TITLE_ROWS = 60
# Between spaces, these would pass for two headings.
_CAPTIONS = ("processing times", "processing time", "process times", "operation times")
_SIGNS = {"%", "°c", "°f", "€", "$"}
_NO_UNIT = re.compile(r"[-–—]?|[(\[].*[)\]]|text|id|name|date|time|units?|[hms:]+", re.IGNORECASE)


def find_header(
    grid: Grid, rows: Sequence[Record], schema: Schema
) -> tuple[Record | None, list[Record]]:
    """The header if there is one, with any units from the row under it, and the rows below."""
    width = usual_width(rows)
    header, start = _locate(grid, rows, schema, width)
    _note_doubtful_titles(grid, rows[: start + 1], header, width)
    body = list(rows[start:])
    if header and body and _is_units(body[0]) and any(map(has_value, body[1:3])):
        units = body.pop(0).cells + [""] * len(header.cells)
        named = [
            f"{name} ({unit.strip('()[]')})" if name and _is_unit(unit) else name
            for name, unit in zip(header.cells, units)
        ]
        header = Record(header.line, named)
    return header, body


def header_rows(grid: Grid) -> list[list[str]]:
    """The cells of each row that could be the header."""
    return [row.cells for row in grid.rows[:MAX_TITLE_ROWS] if not has_value(row)]


def _locate(
    grid: Grid, rows: Sequence[Record], schema: Schema, width: int
) -> tuple[Record | None, int]:
    """The header, and the index of the first row below it or below the titles."""
    spaced = is_spaced(grid.separator)
    top = [_joined_words(row, width, grid) for row in rows[:MAX_TITLE_ROWS]]
    index = _known_header(top, schema, width, spaced)
    if index is not None:
        return top[index], index + 1
    start = next((index for index, row in enumerate(rows) if is_data(row, width)), len(rows))
    for index in reversed(range(min(start, len(top)))):
        if _has_header_shape(top[index], width, spaced):
            return top[index], index + 1
    # numpy.savetxt writes the header as a comment.
    above = [row for row in grid.comments if start < len(rows) and row.line < rows[start].line]
    for row in (_joined_words(comment, width, grid) for comment in reversed(above)):
        if row.width == width and 2 * schema.score(row.cells) > width:
            return row, start
    return None, start


def _known_header(top: list[Record], schema: Schema, width: int, spaced: bool) -> int | None:
    """The index of the row with the most known headings, unless it lies among the data."""
    ranks = {}
    for index, row in enumerate(top):
        needed = 1 if row.width == width else 2
        if row.width > width:
            # Between spaces, a title is cut into many cells, and a few of them may be known.
            needed = max(2, row.width - 2) if spaced else 1
        if (known := schema.score(row.cells)) >= needed:
            ranks[index] = known, row.width == width
    best = max(ranks, key=ranks.__getitem__, default=None)
    # In a narrow table, details such as "Week,11" above the header look like data.
    among_data = width > 2 and sum(is_data(row, width) for row in top[: best or 0]) > 1
    return None if among_data else best


def _has_header_shape(row: Record, width: int, spaced: bool) -> bool:
    if spaced and row.width > 1 and " ".join(row.cells).lower().strip(" :") in _CAPTIONS:
        return False
    fits = row.width in (width, width - 1) if spaced else row.width >= width - 1
    filled = [cell for cell in row.cells if not is_missing(cell)]
    return fits and len(filled) >= max(min(2, width), width - 2) and not _is_units(row)


def is_data(row: Record, width: int) -> bool:
    """Whether a row has too many values to be a title, even if some cells are bad."""
    values, filled = value_count(row), sum(map(bool, row.cells[:SAMPLE_CELLS]))
    if values > 1:
        return row.width >= width - 1 or values == filled or 2 * values > min(width, SAMPLE_CELLS)
    return values == 1 and row.width == width and filled <= 3


def _note_doubtful_titles(
    grid: Grid, top: Sequence[Record], header: Record | None, width: int
) -> None:
    """`top` ends in the first row of data. A row above it may be a job with bad cells."""
    for row, below in zip(top, top[1:]):
        if header and row.line >= header.line:
            break
        fills_table = width > 2 and row.width == width and all(row.cells[1:width])
        touches_data = not header and below is top[-1] and below.line == row.line + 1
        taken = f"line {row.line} is taken as a title, and ignored"
        # Under a header, the table starts there. Without one, only a row's shape tells.
        if not header and value_count(row) and row.width >= width - 1 > 0:
            grid.warn(f"{taken}; if it is a job, mend its cells, and if not, start it with '# '")
        elif fills_table or touches_data or value_count(row) > 1:
            grid.note(taken)


def _joined_words(row: Record, width: int, grid: Grid) -> Record:
    """Mend headings such as "Due date (min)" that were cut at their spaces."""
    if grid.separator != SPACES or row.width <= width:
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
    return Record(row.line, cells)


def _is_units(row: Record) -> bool:
    """Whether a row gives the units of the headings above it, with dashes for none."""
    units = [cell for cell in row.cells if _is_unit(cell)]
    others = [cell for cell in row.cells if cell in units or not _NO_UNIT.fullmatch(cell)]
    # Beside real units, the first cell may be a caption.
    caption = bool(units) and row.cells[0] in others and row.cells[0] not in units
    return not value_count(row) and len(others) == len(units) + caption


def _is_unit(text: str) -> bool:
    """Of time, or of anything else."""
    return bool(parse_unit(text)) or text.strip("()[]").lower() in OTHER_UNITS | _SIGNS
