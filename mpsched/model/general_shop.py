"""`GeneralShop`, the base of `Shop`, from columns that are already numbered and in ticks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from typing import NamedTuple

from .calendar import Calendar
from .columns import MAX_HORIZON, as_list
from .errors import InputError, LimitError
from .names import Names
from .objectives import Makespan, TotalTardiness
from .problem import Problem
from .shop import NEVER_DUE, ShopView, Wait, Workload
from .units import Scale

# Rows of a general shop, with each alternative counted. Its solvers hold Python objects for each.
MAX_ROWS = 5_000_000


class Operation(NamedTuple):
    """One way to run a job's step. Steps count from 0, and `step_name` is what users call it."""

    job: int
    step: int
    machine: int
    time: int
    step_name: str


class Machine(NamedTuple):
    """A machine apart from its operations. `Workload` explains the fields."""

    name: str
    changeovers: Mapping[tuple[int, int], int] = {}
    calendar: Calendar | None = None


class GeneralShop(Problem):
    """Jobs whose steps each run on one of the machines allowed. `ShopView` explains the columns.

    Each machine has an operation, and a step with several has no time of 0. Where all routes
    follow one line of machines, the machines are put in that order.
    """

    kind = "shop"
    figures = ("operations", "late_jobs", "total_tardiness", "changeover_time")
    is_tidied = True
    schedule_columns = ("job", "step", "machine", "start", "end")
    lists_skips = False

    def __init__(
        self,
        job_names: Names,
        machines: Sequence[Machine],
        operations: Sequence[Operation],
        *,
        release: list[int] | None = None,
        delivery: list[int] | None = None,
        due: list[int] | None = None,
        weight: list[int] | None = None,
        weight_unit: int = 1,
        family: list[int] | None = None,
        waits: Mapping[tuple[int, int], tuple[Wait, ...]] | None = None,
        scale: Scale | None = None,
        rounding: int = 0,
    ) -> None:
        require_rows(len(operations))
        if not len(job_names) or not operations:
            raise InputError("the instance is empty: it needs at least one job and one machine")
        self.jobs, self.machines, self.job_names = len(job_names), len(machines), job_names
        self.scale, self.rounding, self.notes = scale or Scale(), rounding, []
        if due is not None and min(due) == NEVER_DUE:
            due = None
        self._default_objective = Makespan.name if due is None else TotalTardiness.name
        operations = sorted(operations)
        line = None if waits else _line_of(operations, len(machines))
        self._has_one_route = line is not None
        order = range(len(machines)) if line is None else line
        self.machine_names = Names([machines[index].name for index in order])
        rows: list[list[Operation]] = [[] for _ in machines]
        for operation in operations:
            rows[operation.machine].append(operation)
        workloads = tuple(_workload(machines[index], rows[index]) for index in order)
        shop = ShopView(self.jobs, workloads, release, delivery, due, weight, weight_unit, family)
        shop = replace(shop, waits=waits or {})
        _require_horizon(shop)
        # A flow shop with a few skips gets the flow shop's searches.
        mostly_full = self._has_one_route and 2 * shop.rows > self.jobs * self.machines
        self._shop = _in_line(shop) if mostly_full else shop

    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        if not permutation:
            return self._shop
        if self._shop.total_lag:
            raise InputError("--permutation cannot keep lags; leave it out, or delete that column")
        if not self._has_one_route:
            raise InputError(
                "--permutation needs one route for all jobs, and one machine for each step"
            )
        require_rows(self.jobs * self.machines)
        return replace(_in_line(self._shop), zeros_wait=True, common_order=True)

    def __repr__(self) -> str:
        return f"Shop({self.jobs} jobs, {self.machines} machines)"


def require_rows(rows: int) -> None:
    """Refuse a shop with more rows than the limit."""
    if rows > MAX_ROWS:
        raise LimitError(
            f"{rows:,} operations, with each alternative counted, exceed a shop's limit of "
            f"{MAX_ROWS:,}; `single` and `flowshop` take more"
        )


def _workload(machine: Machine, rows: list[Operation]) -> Workload:
    job, step, _, time, names = map(list, zip(*rows))
    changeovers = {pair: time for pair, time in machine.changeovers.items() if time}
    return Workload(job, step, time, Names(names), changeovers, machine.calendar)


def _line_of(operations: list[Operation], machines: int) -> list[int] | None:
    """An order of the machines that every route follows, and as near to theirs as can be."""
    pairs = set()
    for before, after in zip(operations, operations[1:]):
        if before.job == after.job:
            if before.step == after.step:
                return None
            pairs.add((before.machine, after.machine))
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(machines), ()))
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return None
    line: list[int] = []
    ready: list[int] = []
    while len(line) < machines:
        for machine in sorter.get_ready():
            heappush(ready, machine)
        line.append(heappop(ready))
        sorter.done(line[-1])
    return line


def _in_line(shop: ShopView) -> ShopView:
    """The same shop with a row for every job on every machine, where a time of 0 is a skip."""
    machines = []
    for place, machine in enumerate(shop.machines):
        times, names = [0] * shop.jobs, [""] * shop.jobs
        for job, time, name in zip(machine.job, machine.time, machine.step_names or ()):
            times[job], names[job] = time, name
        full = Workload.in_line(place, times)
        machines.append(
            replace(machine, job=full.job, step=full.step, time=times, step_names=Names(names))
        )
    return replace(shop, machines=tuple(machines))


def _require_horizon(shop: ShopView) -> None:
    """No schedule is longer than if one machine ran at a time, and nothing during a lag.

    Each operation may also have to wait for its shift.
    """
    dates = (column for column in (shop.release, shop.delivery, shop.due) if column)
    horizon = sum(max(abs(date) for date in each if date != NEVER_DUE) for each in dates)
    horizon += shop.total_lag
    for machine in shop.machines:
        rows = len(machine.time)
        work = sum(as_list(machine.time)) + rows * max(machine.changeovers.values(), default=0)
        if calendar := machine.calendar:
            open_ticks = sum(end - start for start, end in calendar.shifts)
            work = (work // open_ticks + 2 * rows) * calendar.period
            work += max((end for _, end in calendar.downtime), default=0)
        horizon += work
    if horizon > MAX_HORIZON:
        raise LimitError("the times add up to more than the limit of 10^18; use a larger unit")
