"""Which of a table's columns fill its declared fields."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.errors import quoted
from ..grids.grid import Grid
from ..values.meanings import POSSIBLE, SURE
from ..values.vocabulary import INDEX, JOB
from .cells import Cells
from .fields import Field, Holds, Schema
from .raw_table import RawTable


def choose_columns(raw: RawTable, columns: Sequence[Cells], schema: Schema) -> dict[str, Cells]:
    """The column of each field that has one. A missing or doubtful one is refused."""
    chosen: dict[str, Cells] = {}
    advice = f"; {schema.advice}" if schema.advice else ""
    for each in schema.fields:
        free = [cells for cells in columns if cells not in chosen.values()]
        if each.holds is Holds.NAMES:
            found = list(filter(None, [name_column(raw.grid, free)]))
        else:
            found = best_fits(each, free)
        if len(found) > 1 and each.is_time and advice:
            cause = f"{found[0].label} and {found[1].label} could both be the {each.name} times"
            raise raw.grid.error(raw.line, cause + advice)
        if found:
            chosen[each.name] = found[0]
        elif each.required:
            wanted = f"of {each.name} times" if each.is_time else f"for the {each.name}"
            headings = ", ".join(quoted(cells.heading) for cells in columns)
            raise raw.grid.error(raw.line, f"no column {wanted} among {headings}{advice}")
    return chosen


def best_fits(wanted: Field, columns: Sequence[Cells]) -> list[Cells]:
    """The columns that fit a field best. A vague heading of times needs times under it."""
    ranks = {cells: rank for cells in columns if (rank := wanted.rank(cells.heading))}
    if wanted.is_time:
        ranks = {
            cells: rank
            for cells, rank in ranks.items()
            if rank == SURE or (any(cells.sample) and not cells.is_text)
        }
    return [cells for cells, rank in ranks.items() if rank == max(ranks.values())]


def name_column(grid: Grid, columns: Sequence[Cells]) -> Cells | None:
    """The column that names the jobs, among those that hold no times."""
    columns = [cells for cells in columns if any(cells.sample)]
    if sure := [cells for cells in columns if cells.meaning == (JOB, SURE)]:
        return next((cells for cells in sure if cells.is_distinct), sure[0])
    for cells in columns:
        unknown = cells.meaning.role is None or cells.meaning == (INDEX, POSSIBLE)
        likely = cells.meaning.role == JOB or (unknown and cells.is_text)
        if likely and (not cells.heading or (cells.is_distinct and all(cells.sample))):
            return cells
    for cells in columns:
        leads = cells.place == 1 and (
            not cells.heading or cells.meaning.role == INDEX or cells.counts_rows
        )
        if (leads or cells.meaning == (INDEX, SURE)) and cells.is_distinct:
            grid.note(f"{cells.label} is taken as job numbers")
            return cells
    return None
