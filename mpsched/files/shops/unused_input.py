"""The columns and tables that give a shop nothing: refused, warned of, or harmless."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ...model.errors import InputError, quoted
from ..grids.grid import SAMPLE_CELLS, Grid, has_value
from ..tables.cells import Cells, is_missing
from ..tables.fields import Holds, phrase
from ..tables.header import MAX_TITLE_ROWS
from ..tables.moments import holds_moments
from ..tables.table import Table
from ..tables.unused import asks_for_more, looks_wanted, note_unused, why_it_matters
from ..values.headings import heading_words
from ..values.meanings import POSSIBLE
from ..values.vocabulary import ALLOWED, DUE, JOB, MACHINE, PRODUCT, word_set
from .job_schemas import JOBS, OPERATIONS
from .machine_schemas import SHIFTS
from .recognise import OUTPUT, Candidate, kind_by_name
from .schemas import ShopSchema
from .shifts import day_columns
from .shop_tables import TABLES

_STAMP = re.compile(r"creat|modif|chang|updat|enter|print|export|erstellt|angelegt|ge(a|ae)ndert")
# What a plant may have, and a shop has no table for.
_UNPLANNED = word_set(
    "crew crews tool tools operators workers staff fixtures moulds molds links overtime progress"
    " wip breaks"
)


def check_unused(table: Table, kind: ShopSchema) -> None:
    """Refuse a column that is a constraint, and say that the others are ignored."""
    grid = table.grid
    for cells in table.spare:
        for pattern, harmless, what in kind.refused:
            for line, text in cells if re.search(pattern, phrase(cells.heading)) else ():
                if not is_missing(text) and not harmless.fullmatch(text):
                    cause = f"{quoted(text)} in {cells.label} cannot be kept: it is {what}"
                    raise grid.error(line, f"{cause}, or delete the column to plan without it")
    days = day_columns(table.spare) if kind == SHIFTS else ()
    unused = [c for c in table.spare if c not in days and not _is_left_blank(c, table, kind)]
    note_unused(grid, {cells: _why_it_matters(cells, table, kind) for cells in unused})


def _is_left_blank(cells: Cells, table: Table, kind: ShopSchema) -> bool:
    """A blank in a side table's own column has a meaning, such as "every machine"."""
    if kind in (OPERATIONS, JOBS):
        return False
    lacking = (field for field in kind.fields if field.name not in table)
    return any(field.rank(cells.heading) >= POSSIBLE for field in lacking) and not any(cells.texts)


def _why_it_matters(cells: Cells, table: Table, kind: ShopSchema) -> str:
    heading = phrase(cells.heading)
    if not asks_for_more(cells) or any(re.search(p, heading) for p, *_ in kind.refused):
        return ""
    for pattern, harmless, what in kind.doubtful:
        if re.search(pattern, heading) and asks_for_more(cells, harmless):
            return f"{what}; delete the column to plan without it"
    for field in kind.fields:
        counts = field.holds in (Holds.NUMBERS, Holds.MOMENTS)
        if counts and field.name not in table and field.rank(cells.heading) >= POSSIBLE:
            return f"it may be the {field.name}; fill it with plain values, or delete it"
    if kind not in (OPERATIONS, JOBS):
        return "it may change the plan; delete it to plan without it" * bool(why_it_matters(cells))
    return why_it_matters(cells) or _lacking(cells, table, kind)


def _lacking(cells: Cells, table: Table, kind: ShopSchema) -> str:
    """An unknown column may be what the table has no other column for."""
    role = cells.meaning.role
    if role not in (None, MACHINE, ALLOWED):
        return ""
    if holds_moments(cells, with_date=True):
        is_due = DUE not in table and not _STAMP.search(phrase(cells.heading))
        return "it may hold the due dates; call it 'due', or else delete it" * is_due
    unplaced = kind == OPERATIONS and MACHINE not in table and ALLOWED not in table
    if unplaced and cells.is_text and not cells.is_distinct:
        return "it may name the machines; call it 'machine', or else delete it"
    return ""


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
