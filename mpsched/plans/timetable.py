"""When each operation of a schedule runs: what schedule files and charts are made from."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from .. import kernels as backends
from ..kernels.protocol import Kernels
from ..model.calendar import Span
from ..model.columns import Native, as_list, is_numpy
from ..model.objectives import WorstJob
from ..model.shop import NEVER_DUE, NO_FAMILY, RELEASE, ShopView, Wait, Workload
from ..model.solution import Solution
from ..model.wait_order import Place
from .timing import Ends, ends_of


class WorkList:
    """One machine's operations. Each column is in running order, and times are in ticks."""

    def __init__(
        self, shop: ShopView, workload: Workload, rows: Native, ends: Native, kernels: Kernels
    ) -> None:
        self._shop, self._kernels, self.workload = shop, kernels, workload
        self._times = kernels.column(workload.time)
        self.rows, self.ends = rows, ends
        self.jobs = rows if shop.in_line else kernels.take(kernels.column(workload.job), rows)
        lengths = kernels.take(self._times, rows)
        if calendar := workload.calendar:
            self.starts = kernels.column(
                [
                    calendar.start_at(calendar.open_time(end) - length) if length else end
                    for end, length in zip(as_list(ends), as_list(lengths))
                ]
            )
        else:
            self.starts = difference(ends, lengths)

    def __len__(self) -> int:
        return len(self.rows)

    def length(self, position: int) -> int:
        """The open time that an operation takes."""
        return int(self._times[self.rows[position]])

    def without_skips(self) -> WorkList:
        kernels = self._kernels
        lengths = kernels.take(self._times, self.rows)
        kept = kernels.with_work(kernels.column(range(len(self))), lengths)
        rows, ends = kernels.take(self.rows, kept), kernels.take(self.ends, kept)
        return WorkList(self._shop, self.workload, rows, ends, kernels)

    @cached_property
    def changeovers(self) -> list[int] | None:
        """The open time of the changeover before each operation, if the machine has any."""
        families, table = self._shop.family, self.workload.changeovers
        if families is None or not table:
            return None
        set_for, times = NO_FAMILY, [0] * len(self)
        for position, job in enumerate(as_list(self.jobs)):
            if self.length(position):
                times[position], set_for = table.get((set_for, families[job]), 0), families[job]
        return times

    def changeover_span(self, position: int) -> Span | None:
        """When the changeover before an operation is done: as soon as the machine is free."""
        if not self.changeovers or not (length := self.changeovers[position]):
            return None
        free = self.open_time(int(self.ends[position - 1]) if position else 0)
        if calendar := self.workload.calendar:
            return calendar.start_at(free), calendar.end_at(free + length)
        return free, free + length

    def open_time(self, time: int) -> int:
        """How long the machine has been open by `time`."""
        return self.workload.calendar.open_time(time) if self.workload.calendar else time

    def busy_until(self, time: int) -> int:
        """How long the machine has worked by `time`, without changeovers."""
        last = bisect_right(self.starts, time) - 1
        if last < 0:
            return 0
        to_do = self.open_time(int(self.ends[last])) - self.open_time(time)
        return int(self._work_done[last]) - max(0, to_do)

    def unbroken_from(self, last: int) -> int:
        """The first position from which the machine is never idle up to `last`."""
        # Idle time only grows, so the stretch begins where it first reaches its present total.
        return bisect_left(self.idle, self.idle[last])

    @cached_property
    def idle(self) -> Native:
        """By each operation's end, how long the machine has been open with nothing to do."""
        kernels, opened = self._kernels, self.ends
        if self.workload.calendar:
            opened = kernels.column(list(map(self.open_time, as_list(opened))))
        if self.changeovers:
            opened = difference(opened, kernels.column(list(accumulate(self.changeovers))))
        return difference(opened, self._work_done)

    @cached_property
    def _work_done(self) -> Native:
        return self._kernels.running_total(self._times, self.rows)


class PathPart(NamedTuple):
    """A part of a critical path: the positions `first` to `last` of a work list, both included."""

    machine: int
    first: int
    last: int


class Timetable:
    """A result's schedule with the times of all its operations.

    In `work_lists`, times never fall. `work_lists_as_written` also have the skips that a schedule
    file lists, each in its place in the order, but at the time when its job comes by.
    """

    def __init__(self, result: Solution) -> None:
        schedule = result.schedule
        self.result, self.problem, self.objective = result, schedule.problem, schedule.objective
        self.shop, self.kernels = schedule.objective.shop, backends.load(result.backend)
        # For each machine, the rows of its workload in running order.
        self.orders = [self.kernels.column(order) for order in schedule.columns]

    @cached_property
    def _ends(self) -> Ends:
        """Worked out on first use, since a summary may need no times."""
        return ends_of(self.objective, self.result.schedule.given, self.kernels)

    @cached_property
    def job_ends(self) -> Native:
        return self.kernels.column(self._ends.jobs)

    @cached_property
    def _with_skips(self) -> list[WorkList]:
        kernels, work_lists = self.kernels, []
        for workload, rows in zip(self.shop.machines, self.orders):
            # To save memory, each machine's ends are let go once they are in running order.
            ends = kernels.take(kernels.column(self._ends.rows.pop(0)), rows)
            work_lists.append(WorkList(self.shop, workload, rows, ends, kernels))
        return work_lists

    @cached_property
    def work_lists(self) -> list[WorkList]:
        if not self.shop.has_skips:
            return self._with_skips
        return [work_list.without_skips() for work_list in self._with_skips]

    @property
    def work_lists_as_written(self) -> list[WorkList]:
        return self._with_skips if self.problem.lists_skips else self.work_lists

    def due_date(self, job: int) -> int | None:
        due = self.shop.due
        return None if due is None or due[job] == NEVER_DUE else int(due[job])

    def is_late(self, job: int) -> bool:
        due = self.due_date(job)
        return due is not None and int(self.job_ends[job]) > due

    @cached_property
    def worst_job(self) -> int | None:
        """A job that sets the value, under an objective that one job decides."""
        if not isinstance(self.objective, WorstJob):
            return None
        scores, tails = self.job_ends, self.objective.tails
        if tails is not None:
            scores = self.kernels.add(scores, self.kernels.column(tails))
        return int(scores.argmax()) if is_numpy(scores) else as_list(scores).index(max(scores))

    @cached_property
    def critical_path(self) -> list[PathPart]:
        """A chain of operations, each held up by the one before, that ends with `worst_job`.

        It begins at time zero, at a release, or with an operation that could have started sooner.
        """
        if self.worst_job is None:
            return []
        path: list[PathPart] = []
        _, awaited = self._longest_wait(self.worst_job, self.shop.steps[self.worst_job])
        while awaited:
            machine, last = awaited
            work_list = self.work_lists[machine]
            first = work_list.unbroken_from(last)
            path.append(PathPart(machine, first, last))
            if not work_list.idle[first]:
                break
            step = work_list.workload.step[work_list.rows[first]]
            ready, awaited = self._longest_wait(int(work_list.jobs[first]), step)
            if work_list.open_time(ready) < work_list.open_time(int(work_list.starts[first])):
                break
        return path[::-1]

    def _longest_wait(self, job: int, place: int) -> tuple[int, tuple[int, ...]]:
        """When a place's waits are over, and the machine and position of any operation to blame."""
        shop, pending = self.shop, list(self.shop.waits_of(job, place))
        seen: set[Wait] = set()
        found: list[tuple[int, tuple[int, ...]]] = []
        while pending:
            job, place, lag = pending.pop()
            if place == RELEASE:
                found.append((lag + (0 if shop.release is None else int(shop.release[job])), ()))
            elif at := self._position(job, place):
                found.append((lag + int(self.work_lists[at[0]].ends[at[1]]), at))
            else:
                further = {each._replace(lag=each.lag + lag) for each in shop.waits_of(job, place)}
                pending += further - seen
                seen |= further
        return max(found)

    def _position(self, job: int, place: int) -> tuple[int, int] | None:
        """The machine and position of a step. A skip has none, and nor has a job's end."""
        shop = self.shop
        if not shop.in_line:
            return self._positions.get((job, place))
        if place == len(shop.machines) or not (shop.zeros_wait or shop.machines[place].time[job]):
            return None
        jobs = self.work_lists[place].jobs
        return place, int((jobs == job).argmax()) if is_numpy(jobs) else as_list(jobs).index(job)

    @cached_property
    def _positions(self) -> dict[Place, tuple[int, int]]:
        return {
            (work_list.workload.job[row], work_list.workload.step[row]): (machine, position)
            for machine, work_list in enumerate(self.work_lists)
            for position, row in enumerate(as_list(work_list.rows))
        }


def difference(first: Native, second: Native) -> Native:
    if is_numpy(first) and is_numpy(second):
        return first - second
    return [a - b for a, b in zip(first, second)]
