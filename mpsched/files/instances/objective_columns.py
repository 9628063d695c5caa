"""Releases, due dates and weights, which stay unread until an objective is chosen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...model.names import Names
from ..grids.grid import Grid
from ..layouts.job_fields import DUE_FIELD, RELEASE_FIELD, WEIGHT_FIELD, one_for_each
from ..tables.best_columns import best_fits
from ..tables.cells import Cells
from ..tables.fields import Field, Holds, Schema
from ..tables.joins import joined_columns, offered_fields
from ..tables.unused import ONE, asks_for_more, note_unused, note_unused_table, why_it_matters
from ..values.vocabulary import JOB, QUANTITY

JOB_DETAILS = Schema((RELEASE_FIELD, DUE_FIELD, WEIGHT_FIELD, Field(JOB, Holds.NAMES)))


class Details(NamedTuple):
    """Columns that are left unread until an objective is chosen, and tables that have more.

    `owners` names the job of each row, unless the rows are the jobs in their order.
    """

    columns: dict[str, Cells]
    tables: list[tuple[Grid, list[Field]]]
    owners: Cells | None

    def by_job(self, grid: Grid, names: Names) -> dict[str, Cells]:
        columns = dict(self.columns)
        if self.owners and len(self.owners) > len(names):
            rows: dict[str, list[int]] = {name: [] for name in names}
            for row, owner in enumerate(self.owners.texts):
                rows[owner].append(row)
            columns = {
                key: one_for_each(grid, own, list(rows.items())) for key, own in columns.items()
            }
        jobs = Cells.listed([0] * len(names), list(names))
        for other, wanted in self.tables:
            known = {JOB if self.owners else "": jobs}
            columns.update(joined_columns(grid, known, other, wanted, JOB_DETAILS))
        return columns


def set_aside(
    grid: Grid,
    columns: Sequence[Cells],
    others: Sequence[Grid],
    wanted: Sequence[Field],
    owners: Cells | None,
    unnamed: bool = False,
) -> Details | None:
    """Find the `wanted` fields among spare columns and tables. All of those get a note.

    `unnamed` says that a kind of time has no column, so that any unknown numbers could be it.
    """
    found = {each.name: fits[0] for each in wanted if (fits := best_fits(each, columns))}
    for cells in found.values():
        grid.note(f"{cells.label} is ignored unless --objective is given")
    note_unused(grid, {c: _why_it_matters(c, unnamed) for c in columns if c not in found.values()})
    tables, taken = [], set(found)
    for other in others:
        free = [each for each in wanted if each.name not in taken]
        offered = offered_fields(other, free, JOB_DETAILS)
        note_unused_table(grid, other, " unless --objective is given" * bool(offered))
        tables += [(other, offered)] * bool(offered)
        taken.update(each.name for each in offered)
    return Details(found, tables, owners) if taken else None


def _why_it_matters(cells: Cells, unnamed: bool) -> str:
    if reason := why_it_matters(cells):
        return reason
    if cells.meaning.role == QUANTITY and asks_for_more(cells, ONE):
        return "times are not multiplied by a quantity; 'mpsched shop' does that, or else delete it"
    is_unknown = cells.meaning.role is None and not cells.is_text and asks_for_more(cells)
    return "it may hold times; --columns can name it, or skip it" * (unnamed and is_unknown)
