"""Builds a flow shop from a column of times for each machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.columns import Digits
from ...model.flow_shop import ByMachine, FlowShop
from ...model.names import Names
from ..grids.grid import Grid
from ..layouts.job_fields import WEIGHT
from ..layouts.matrix import Matrix
from ..layouts.operation_list import FLOW_SHOP
from ..tables.cells import Cells
from ..tables.lengths import (
    LengthReader,
    Lengths,
    Units,
    in_one_unit,
    note_blanks,
    note_unmarked_totals,
)
from ..tables.table import Table
from ..times.time_options import TimeColumn, TimeOptions
from ..times.time_reader import TimeReader
from ..values.vocabulary import DUE, PROCESSING, RELEASE
from .objective_columns import JOB_DETAILS, Details


class FlowTimes(NamedTuple):
    """A column for each machine. `owners` says which job each row of the `details` is about."""

    machines: list[Digits]
    unit: Units
    job_names: Names | None
    machine_names: Names | None
    details: Sequence[Cells] = ()
    owners: Cells | None = None


def matrix_times(grid: Grid, matrix: Matrix) -> FlowTimes:
    digits, unit = read_machine_times(grid, matrix.machines)
    note_unmarked_totals(grid, digits, matrix.machines[0].parts[-1].lines[-1])
    jobs = matrix.jobs.names(grid, "job") if matrix.jobs else None
    machines = matrix.machine_names.names(grid, "machine") if matrix.machine_names else None
    return FlowTimes(digits, unit, jobs, machines, matrix.details, matrix.jobs)


def read_machine_times(grid: Grid, machines: Sequence[Cells]) -> tuple[list[Digits], Units]:
    """The columns in one unit, with 0 for each blank cell."""
    filled = [cells.with_blanks_as("0") for cells in machines]
    note_blanks(grid, [line for _, lines in filled for line in lines])
    reader = LengthReader(grid, [cells for cells, _ in filled])
    return in_one_unit(reader, [cells for cells, _ in filled])


def flow_shop(grid: Grid, times: FlowTimes) -> FlowShop:
    with grid.named_in_errors():
        return FlowShop(
            ByMachine(times.machines), job_names=times.job_names, machine_names=times.machine_names
        )


def with_objective(
    grid: Grid, times: FlowTimes, details: Details, options: TimeOptions
) -> FlowShop:
    """The same shop with its releases, due dates and weights, which may put it on the clock."""
    grid = replace(grid, notes=[])
    names = times.job_names or Names(range(1, len(times.machines[0].values) + 1))
    jobs = Table(grid, details.by_job(grid, names))
    unit, work = times.unit
    dates = [key for key in (RELEASE, DUE) if key in jobs]
    columns = [TimeColumn(grid, jobs.columns[key], JOB_DETAILS[key]) for key in dates]
    reader = TimeReader(options, [TimeColumn(grid, work, FLOW_SHOP[PROCESSING]), *columns])
    machines = [reader.converted(Lengths(digits, unit)) for digits in times.machines]
    exact, per_unit = reader.reduced([*(reader[each.cells] for each in columns), *machines])
    given = dict(zip(dates, exact))
    with grid.named_in_errors():
        shop = FlowShop(
            ByMachine(exact[len(dates) :]),
            job_names=names,
            machine_names=times.machine_names,
            release=given.get(RELEASE),
            due=given.get(DUE),
            weight=jobs.amounts(WEIGHT) if WEIGHT in jobs else None,
        )
    if DUE in jobs:
        shop.leave_undated([job for job, text in enumerate(jobs.labels(DUE)) if not text])
    reader.put_on_clock(shop, per_unit)
    shop.notes[:0] = grid.notes
    return shop
