"""Splits a grid that holds several tables, one under or beside another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile, takewhile

from ..grids.grid import (
    SAMPLE_CELLS,
    Caption,
    Grid,
    Record,
    has_value,
    row_count,
    usual_width,
    value_count,
)
from ..values.clock import is_value
from ..values.headings import heading_words
from ..values.meanings import LIKELY, meaning
from ..values.vocabulary import (
    ALLOWED,
    DELIVERY,
    DETAIL,
    DUE,
    MACHINE,
    PROCESSING,
    QUANTITY,
    RELEASE,
    ROUTE,
    SETUP_WORDS,
)
from .cells import Cells, is_missing
from .fields import Schema
from .header import MAX_TITLE_ROWS, header_rows
from .sideways import captioned_lists

# What a small table beside the times is about.
_SIDE_ROLES = (DUE, RELEASE, DELIVERY, DETAIL, QUANTITY, ROUTE, ALLOWED)


def split_tables(grid: Grid, schema: Schema) -> list[Grid]:
    """The tables in reading order. They share the grid's notes."""
    if not schema.matrix and (rows := captioned_lists(grid.rows, schema)):
        return [replace(grid, rows=rows)]
    parts = _captioned(grid) or [part for each in _beside(grid) for part in _stacked(each, schema)]
    return parts or [grid]


def could_serve(part: Grid, schema: Schema) -> bool:
    """Whether a table may have what the schema needs, going by its title and its headings."""
    if meaning(part.title).sure and meaning(part.title).role in _SIDE_ROLES:
        return False
    if any(map(schema.is_complete, header_rows(part))):
        return True
    rows = part.rows[:MAX_TITLE_ROWS]
    header = header_of(rows)
    if not schema.matrix:
        bare = not header and any(value_count(row) > 2 for row in rows)
        return bare or schema.is_complete([row.filled[0] for row in rows])
    unknown = [cell for cell in header[1:] if meaning(cell).role in (None, PROCESSING)]
    return any(value_count(row) > 1 for row in rows) and (not header or len(unknown) > 1)


def header_of(rows: Sequence[Record]) -> list[str]:
    """A first idea of the headings: the last row without values that is as wide as the table."""
    width = max(2, usual_width(rows))
    above = [row for row in takewhile(lambda row: not has_value(row), rows) if row.width >= width]
    return above[-1].filled if above else []


def _captioned(grid: Grid) -> list[Grid]:
    """Each table of nested data, with the lines that state the size."""
    starts = [index for index, row in enumerate(grid.rows) if isinstance(row, Caption)]
    return [
        replace(
            grid,
            rows=grid.rows[: starts[0]] + grid.rows[start + 1 : end],
            title=grid.rows[start].cells[0],
        )
        for start, end in zip(starts, [*starts[1:], len(grid.rows)])
    ]


def _beside(grid: Grid) -> list[Grid]:
    """Cut at the first empty column that has another table to its right."""
    top = grid.rows[:SAMPLE_CELLS]
    used = {index for row in top for index, cell in enumerate(row.cells[:SAMPLE_CELLS]) if cell}
    for start in sorted(index for index in used if index - 1 not in used)[1:]:
        if _stand_apart(_cut(top, 0, start), _cut(top, start, None)):
            left = replace(grid, rows=_cut(grid.rows, 0, start - 1))
            return [left, *_beside(replace(grid, rows=_cut(grid.rows, start, None), title=""))]
    return [grid]


def _cut(rows: Sequence[Record], start: int, stop: int | None) -> list[Record]:
    return [part for row in rows if (part := row.cut(start, stop)).width]


def _stand_apart(left: list[Record], right: list[Record]) -> bool:
    """An empty column may also be a mere spacer, or follow the names, within one table."""
    own, other = ({row.line for row in side if has_value(row)} for side in (left, right))
    if own and right and set(header_of(left)) & set(header_of(right if other else right[:1])):
        return True
    if not own or not other:
        return False
    headings = header_of(right)
    labelled = usual_width(right) > 1 and Cells.down(right, 0, "").is_text
    if own == other:
        return labelled and bool(headings) and meaning(headings[0]).role == MACHINE
    return labelled or len(other - own) > 1


def _stacked(grid: Grid, schema: Schema) -> list[Grid]:
    rows, comments = grid.rows, {row.line: row for row in grid.comments}
    titles = {0: grid.title}
    start = 0
    for index in range(2, len(rows)):
        previous, row = rows[index - 1], rows[index]
        comment = comments.get(row.line - 1)
        gap = row.line > previous.line + previous.count
        if comment or not has_value(row) or (schema.matrix and _is_side_list(row)):
            above = rows[start : min(index, start + SAMPLE_CELLS)]
            below = [*filter(None, [comment]), *rows[index : index + SAMPLE_CELLS]]
            if has_value(previous) and _is_table(above) and _opens_table(above, below, gap):
                start = index
                titles[start] = _label(below[0]) if _is_named(below[0]) else ""
    if len(titles) > 1:
        named = (_label(row) for row in rows[:4] if row.width < 3 and _is_named(row))
        titles[0] = next(named, grid.title)
    ends = [*list(titles)[1:], len(rows)]
    return [
        replace(grid, rows=rows[start:end], title=titles[start]) for start, end in zip(titles, ends)
    ]


def _is_table(rows: list[Record]) -> bool:
    """Lines such as "Week,11" above a table are not one."""
    if row_count(row for row in rows if value_count(row) > 1) > 1:
        return True
    return bool(header_of(rows)) and row_count(filter(has_value, rows)) > 1


def _opens_table(above: list[Record], below: list[Record], gap: bool) -> bool:
    """Whether `below` starts another table, rather than more jobs after a subtitle or a bad row."""
    first, width = below[0], usual_width(above)
    if has_value(first):
        return _is_side_list(first) and (gap or first.width != width or not _has_names(above))
    if len(below) < 2 or (first.width > 1 and all(map(is_missing, first.cells[1:]))):
        return False
    headings, named = header_of(below), _is_named(first)
    body = list(takewhile(has_value, dropwhile(lambda row: not has_value(row), below)))
    if not body:
        return named or (gap and min(row.width for row in below) > 1 and _has_known(first.filled))
    alike = abs(usual_width(body) - width) <= (not headings and not named)
    same_kind = not headings or _roles(headings) == _roles(header_of(above))
    new_names = {row.filled[0] for row in above if has_value(row)}.isdisjoint(
        row.filled[0] for row in body
    )
    if alike and same_kind and new_names and (not named or _has_names(body)):
        return False
    if gap:
        return named or not alike or _has_known(headings)
    return named or (not same_kind and _has_known(headings[:1]))


def _label(row: Record) -> str:
    return " ".join(takewhile(lambda cell: not is_value(cell), row.filled[:6])).strip(" :=")


def _is_named(row: Record) -> bool:
    """Whether a row is, or starts with, a caption such as "Due dates" or "Machines"."""
    label = _label(row)
    if len(label) < 3 or sum(bool(meaning(cell).role) for cell in row.filled[:6]) > 2:
        return False
    found = meaning(label)
    named = found.rank >= LIKELY and found.role in (*_SIDE_ROLES, MACHINE, PROCESSING)
    return named or not SETUP_WORDS.isdisjoint(heading_words(label))


def _is_side_list(row: Record) -> bool:
    """Such as "Due dates: 40 35 52"."""
    if not row.cells[0].rstrip(":").replace(" ", "").isalpha():
        return False
    found = meaning(_label(row))
    return len(_label(row)) > 2 and found.sure and found.role in (DUE, RELEASE, DETAIL)


def _has_names(rows: list[Record]) -> bool:
    return not all(is_value(row.filled[0]) for row in rows if has_value(row))


def _has_known(headings: Sequence[str]) -> bool:
    return any(meaning(heading).role for heading in headings if len(heading) > 1)


def _roles(headings: Sequence[str]) -> list[str]:
    return [meaning(heading).role or heading.lower() for heading in headings]
