"""When each operation of a schedule runs: what schedule files and charts are made from."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import NamedTuple

from . import kernels as backends
from .kernels.protocol import Kernels
from .model.columns import Column, is_numpy
from .model.problems import Problem, SingleMachine
from .model.result import Result


class Lane:
    """One machine's operations. Each column is in running order, and times are in ticks."""

    def __init__(self, jobs: Column, lengths: Column, ends: Column, kernels: Kernels) -> None:
        self.jobs, self.ends = jobs, kernels.take(ends, jobs)
        self.starts = _difference(self.ends, kernels.take(lengths, jobs))
        self._lengths, self._kernels = lengths, kernels

    @cached_property
    def _work_done(self) -> Column:
        return self._kernels.running_total(self._lengths, self.jobs)

    def busy_until(self, time: int) -> int:
        """How long the machine has worked by `time`."""
        last = bisect_right(self.starts, time) - 1
        if last < 0:
            return 0
        return int(self._work_done[last]) - max(0, int(self.ends[last]) - time)

    def unbroken_from(self, last: int) -> int:
        """The first position from which the machine works without a pause up to `last`."""
        # Idle time only grows, so the stretch begins where it first reaches its present total.
        idle = _difference(self.ends, self._work_done)
        return bisect_left(idle, idle[last])


class Stretch(NamedTuple):
    """The positions `first` to `last`, both included, on one machine."""

    first: int
    last: int


class Timetable:
    """A result's schedule with every operation as early as it can be."""

    def __init__(self, problem: Problem, result: Result) -> None:
        self.problem, self.result = problem, result
        self.kernels = kernels = backends.load(result.backend)
        self._columns = columns = [kernels.column(column) for column in problem.ticks]
        if isinstance(problem, SingleMachine):
            ready, columns = columns[0], columns[1:2]
        else:
            ready = kernels.column([0] * problem.jobs)
        self.lanes = []
        for lengths, order in zip(columns, result.schedule.columns):
            ready = kernels.finish_times(ready, lengths, order)
            self.lanes.append(Lane(order, lengths, ready, kernels))

    def outcomes(self, positions: slice) -> Column:
        """For one machine: when these jobs are delivered, or with due dates how late they are."""
        lane, kernels = self.lanes[0], self.kernels
        tails = kernels.take(self._columns[2], lane.jobs[positions])
        delivered = kernels.add(lane.ends[positions], tails)
        latest_due = self.problem.latest_due
        if latest_due is None:
            return delivered
        return _difference(delivered, kernels.column([latest_due] * len(tails)))

    @cached_property
    def critical_path(self) -> list[Stretch]:
        """For each machine, its part of one chain of operations that sets the value."""
        last = self.problem.jobs - 1
        if isinstance(self.problem, SingleMachine):
            release, lengths, tails = self._columns
            last = self.kernels.latest_delivery(release, lengths, tails, self.lanes[0].jobs)[1]
        path: list[Stretch] = []
        later = None
        for lane in reversed(self.lanes):
            if later is not None:
                # The later machine had been waiting for this job, so it ends here at that time.
                first = path[-1].first
                last = bisect_left(lane.ends, later.starts[first])
                while lane.jobs[last] != later.jobs[first]:
                    last += 1
            path.append(Stretch(lane.unbroken_from(last), last))
            later = lane
        return path[::-1]


def _difference(first: Column, second: Column) -> Column:
    return first - second if is_numpy(first) else [a - b for a, b in zip(first, second)]
