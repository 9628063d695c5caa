"""What the layouts of a flow shop have in common: the machines' order, and the last step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.columns import Digits
from ...model.errors import quoted
from ...model.names import Names
from ...model.problems import ByMachine, FlowShop
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..tables.lengths import LengthReader, Lengths, Units, in_one_unit, note_unmarked_totals
from ..tables.table import Table
from ..values.headings import numbering
from ..values.vocabulary import DUE, RELEASE
from .job_fields import JOB_DETAILS, WEIGHT, WORK_FIELD, Details
from .time_options import TimeOptions
from .timeline import TimeColumn, Timeline


class FlowTimes(NamedTuple):
    """A column for each machine. `owners` says which job each row of the `details` is about."""

    machines: list[Digits]
    unit: Units
    job_names: Names | None
    machine_names: Names | None
    details: Sequence[Cells] = ()
    owners: Cells | None = None


class Matrix(NamedTuple):
    """A table with a column for each machine, and the `details` that stand beside those."""

    machines: Sequence[Cells]
    jobs: Cells | None
    machine_names: Cells | None
    details: Sequence[Cells] = ()

    def times(self, grid: Grid) -> FlowTimes:
        digits, unit = read_machine_times(grid, self.machines)
        note_unmarked_totals(grid, digits, self.machines[0].parts[-1].lines[-1])
        jobs = self.jobs.names(grid, "job") if self.jobs else None
        machines = self.machine_names.names(grid, "machine") if self.machine_names else None
        return FlowTimes(digits, unit, jobs, machines, self.details, self.jobs)


def read_machine_times(grid: Grid, machines: Sequence[Cells]) -> tuple[list[Digits], Units]:
    """The columns in one unit, with 0 for each blank cell."""
    filled = [cells.with_blanks_as("0") for cells in machines]
    note_blanks(grid, [line for _, lines in filled for line in lines])
    reader = LengthReader(grid, [cells for cells, _ in filled])
    return in_one_unit(reader, [cells for cells, _ in filled])


def note_blanks(grid: Grid, lines: Sequence[int]) -> None:
    if lines:
        more = f", like {len(lines) - 1:,} more" if len(lines) > 1 else ""
        grid.note(f"line {min(lines)} has a blank time, so the job skips that machine{more}")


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
    timeline = Timeline(options, [TimeColumn(grid, work, WORK_FIELD), *columns])
    machines = [timeline.converted(Lengths(digits, unit)) for digits in times.machines]
    exact, per_unit = timeline.reduced([*(timeline[each.cells] for each in columns), *machines])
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
    timeline.put_on_clock(shop, per_unit)
    shop.notes[:0] = grid.notes
    return shop


def in_numbered_order(grid: Grid, machines: Sequence[str]) -> list[int]:
    """The machines' places in route order. M1, M10, M2 were sorted as text, not by route."""
    places = list(range(len(machines)))
    numbers = numbering(machines)
    if numbers and numbers != sorted(numbers):
        places.sort(key=numbers.__getitem__)
        first, last = quoted(machines[places[0]]), quoted(machines[places[-1]])
        taken = f"the route is taken to follow the machines' numbers, from {first} to {last}"
        if list(machines) == sorted(machines):
            grid.note(taken)
        else:
            grid.warn(f"{taken}; list them in that order, or number them in the route's")
    return places
