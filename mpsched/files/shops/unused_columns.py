"""The columns that a shop's table does not use: refused, warned of, or harmless."""

from __future__ import annotations

import re

from ...model.errors import quoted
from ..tables.cells import Cells, is_missing
from ..tables.fields import Holds, phrase
from ..tables.moments import holds_moments
from ..tables.table import Table
from ..tables.unused import asks_for_more, note_unused, why_it_matters
from ..values.meanings import POSSIBLE
from ..values.vocabulary import ALLOWED, DUE, MACHINE
from .job_schemas import JOBS, OPERATIONS
from .machine_schemas import SHIFTS
from .schemas import ShopSchema
from .shifts import day_columns

_STAMP = re.compile(r"creat|modif|chang|updat|enter|print|export|erstellt|angelegt|ge(a|ae)ndert")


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
    note_unused(grid, {c: _why_it_matters(c, table, kind) for c in table.spare if c not in days})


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
