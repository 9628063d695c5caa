"""Short lists beside the operations: due dates or weights by job, and machines by stage."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import quoted
from ..grids.grid import Grid, has_value
from ..layouts.job_fields import WEIGHT
from ..layouts.other_shops import counts_machines
from ..tables.cells import Cells
from ..tables.joins import joined_columns
from ..tables.table import Table
from ..values.vocabulary import DUE, JOB, MACHINE, QUANTITY, RELEASE
from .job_schemas import JOBS, OPERATIONS
from .machine_schemas import COUNT, MACHINES
from .recognise import Candidate
from .routes import owners_of
from .shop_tables import ShopTables
from .unused_input import note_unknown


def without_counts(grid: Grid) -> tuple[Grid, Cells | None]:
    """Take a row such as "Machines per stage" out of a matrix."""
    for row in [*grid.rows[:5], *grid.rows[-2:]]:
        label, *counts = row.filled
        is_header = row is grid.rows[0] and label.lower() == "machines"
        is_counted = counts_machines(label) and all(map(str.isdecimal, counts))
        if is_counted and counts[1:] and not is_header:
            rows = [each for each in grid.rows if each is not row]
            return replace(grid, rows=rows), Cells.across(row.line, counts)
    return grid, None


def add_lists(tables: ShopTables, loose: Sequence[Candidate], counts: Cells | None) -> None:
    """Use what can be used of the tables that are of no known kind, and note the others."""
    [operations] = tables[OPERATIONS]
    main = operations.grid
    for each in loose:
        grid = each.grid
        rows = [row for row in grid.rows if has_value(row)]
        if rows and (counts_machines(grid.title) or counts_machines(rows[-1].filled[0])):
            counts = Cells.across(rows[-1].line, [*filter(str.isdecimal, rows[-1].cells)])
        elif (each.kind and grid.name != main.name) or not _add_job_columns(tables, grid):
            note_unknown(each, main)
    if counts:
        stages = list(dict.fromkeys(operations.labels(MACHINE)))
        if len(stages) != len(counts) or tables[MACHINES]:
            cause = f"there are {len(counts)} counts of machines for {len(stages)} stages"
            raise main.error(counts.first_line, f"{cause}; give them in a machines table alone")
        main.note(f"line {counts.first_line} counts the machines of {quoted(stages[0])} and so on")
        names = Cells.across(counts.first_line, stages)
        tables[MACHINES] = [Table(main, {MACHINE: names, COUNT: counts})]


def _add_job_columns(tables: ShopTables, other: Grid) -> bool:
    """Whether a list such as "Due dates" gave the jobs a column."""
    [operations], jobs = tables[OPERATIONS], tables.one(JOBS)
    if jobs and other.name != operations.grid.name:
        return False
    owners = dict(zip(owners_of(operations), operations.lines))
    jobs = jobs or Table(other, {JOB: Cells.listed(list(owners.values()), list(owners), JOB)})
    keys = (RELEASE, DUE, WEIGHT, QUANTITY)
    wanted = [JOBS[key] for key in keys if key not in jobs and key not in operations]
    if added := joined_columns(operations.grid, jobs.columns, other, wanted, JOBS):
        jobs.columns.update(added)
        tables[JOBS] = [jobs]
    return bool(added)
