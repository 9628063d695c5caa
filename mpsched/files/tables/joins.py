"""Columns that a second table adds to the main one, such as a list of due dates under it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import takewhile

from ...model.errors import quoted
from ..grids.grid import Grid, has_value, single_rows
from ..values.clock import is_value
from ..values.meanings import SURE
from ..values.vocabulary import JOB
from .cells import Cells
from .fields import Field, Schema
from .size import without_stated_counts


def joined_columns(
    grid: Grid, chosen: Mapping[str, Cells], other: Grid, wanted: Sequence[Field], schema: Schema
) -> dict[str, Cells]:
    """The `wanted` fields that `other` has, in the order of the `chosen` columns' jobs."""
    names, columns = _side_columns(other, wanted, schema)
    count = len(next(iter(chosen.values())))
    for name, cells in columns.items():
        if names and JOB in chosen:
            columns[name] = _in_order_of(chosen[JOB], names, cells, other)
        elif len(cells) != count:
            raise other.error(
                cells.first_line, f"{cells.label} has {len(cells)} times for {count} jobs"
            )
        is_here = other.name == grid.name
        place = f"line {cells.first_line}" if is_here else f"sheet {quoted(other.title)}"
        grid.note(f"{cells.label} is taken from a second table, at {place}")
    return columns


def offered_fields(other: Grid, wanted: Sequence[Field], schema: Schema) -> list[Field]:
    offered = _side_columns(other, wanted, schema)[1]
    return [each for each in wanted if each.name in offered]


def _side_columns(
    other: Grid, wanted: Sequence[Field], schema: Schema
) -> tuple[Cells | None, dict[str, Cells]]:
    """The second table's names if it has any, and its columns by field."""
    rows = without_stated_counts(other.rows)
    body = single_rows([row for row in rows if has_value(row)])
    above = list(takewhile(lambda row: not has_value(row), rows))
    headings = (
        above[-1].cells if above and " ".join(above[-1].filled).strip(" :") != other.title else []
    )
    places = schema.places(headings)
    columns = {
        each.name: Cells.down(body, places[each.name], headings[places[each.name]])
        for each in wanted
        if body and each.name in places and each.rank(headings[places[each.name]]) == SURE
    }
    if columns:
        return Cells.down(body, places[JOB], JOB) if JOB in places else None, columns
    titled = next((each.name for each in wanted if each.rank(other.title) == SURE), None)
    if not titled or not body:
        return None, {}
    if all(row.width == 2 and not is_value(row.cells[0]) for row in body):
        return Cells.down(body, 0, JOB), {titled: Cells.down(body, 1, other.title)}
    texts = [cell for row in body for cell in row.filled]
    return None, {titled: Cells.across(body[0].line, texts, other.title)}


def _in_order_of(jobs: Cells, names: Cells, cells: Cells, other: Grid) -> Cells:
    by_name = dict(zip(names.names(other, "job"), cells))
    picked = []
    for _, job in jobs:
        if job not in by_name:
            raise other.error(cells.first_line, f"job {quoted(job)} is missing in {cells.label}")
        picked.append(by_name.pop(job))
    for job, (line, _) in by_name.items():
        raise other.error(line, f"the main table has no job {quoted(job)}")
    return Cells.listed([line for line, _ in picked], [text for _, text in picked], cells.heading)
