"""Tables that give the plan nothing: empty ones, and those that are none of a shop's."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ...model.errors import InputError
from ..grids.grid import SAMPLE_CELLS, Grid, has_value
from ..tables.header import MAX_TITLE_ROWS
from ..tables.table import Table
from ..tables.unused import looks_wanted
from ..values.headings import heading_words
from ..values.vocabulary import JOB, PRODUCT, word_set
from .job_schemas import JOBS
from .recognise import OUTPUT, Candidate, kind_by_name
from .shop_tables import TABLES

# What a plant may have, and a shop has no table for.
_UNPLANNED = word_set(
    "crew crews tool tools operators workers staff fixtures moulds molds links overtime progress"
    " wip breaks"
)


def is_empty(table: Candidate) -> bool:
    """Whether a table has no rows, or is one of a shop's with nothing under its header."""
    rows, schema = table.grid.rows, table.kind
    if not rows or not (schema and schema.without):
        return not rows
    last = rows[-1]
    if has_value(last) or any(schema.score(row.cells) for row in rows[:-1][:MAX_TITLE_ROWS]):
        return False
    return schema.score(last.cells) >= min(2, last.width)


def why_empty(table: Candidate) -> str:
    """Where its rows could not be read, the grid's caveat says so."""
    subject = f"the {table.kind.name} table" if table.kind else "a table"
    return f"{subject} {not table.grid.rows and table.grid.caveat or 'has no rows'}"


def note_empty(empty: Sequence[Candidate], filled: Collection[object], main: Table) -> None:
    """`filled` are the kinds that other tables have."""
    for each in empty:
        grid, kind, cause = each.grid, each.kind, why_empty(each)
        if kind == JOBS and JOBS not in filled and JOB not in main and PRODUCT in main:
            advice = "list the orders, or take it away to plan one of each product"
            raise InputError(f"{grid.name}: {cause}, so there is nothing to plan; {advice}")
        outcome = kind.without if kind and kind not in filled else None
        grid.warn(f"{cause}, so {outcome or 'it is ignored'}; mend it, or take it away")


def note_unknown(table: Candidate, main: Grid) -> None:
    """For a table that nothing could be taken from."""
    grid = table.grid
    subject = f"the table on line {grid.rows[0].line}" if grid.name == main.name else "it"
    if table.kind == OUTPUT and not kind_by_name(grid.title)[1]:
        grid.note(f"{subject} is a schedule or a result, and is ignored")
    elif table.kind or _seems_one(grid) or looks_wanted(grid):
        grid.warn(
            f"{subject} is ignored, but looks as if it mattered; "
            "merge it into one of the shop's tables, or take it away"
        )
    else:
        grid.note(f"{subject} is none of this shop's tables, and is ignored")


def _seems_one(grid: Grid) -> bool:
    """Whether its name, or a header with nothing under it, is that of a plant's table."""
    if kind_by_name(grid.title)[0] or _UNPLANNED.intersection(heading_words(grid.title)):
        return True
    last = grid.rows[-1]
    # In JSON, the keys of empty lists make a row of their own.
    is_keys = all(kind_by_name(cell)[1] for cell in last.filled[:SAMPLE_CELLS])
    return is_keys or any(schema.score(last.cells) > 2 for schema in TABLES)
