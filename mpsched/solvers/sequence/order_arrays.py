"""Scores many job orders at once, as one array. Needs numpy.

Times are exact integers. Sums of costs are floats, which cannot overflow, and only steer.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...kernels.arrays import Floats, Ints, narrowest
from ...model.features import SCANNED
from ...model.graph import Cost
from ...model.shop import NO_FAMILY
from .annealing import BUSY_TIME
from .open_time import OpenTime
from .sequencing import Sequencing

# Nominal seconds of one array operation, and for each of its entries.
CALL_SECONDS, ENTRY_SECONDS = 1e-6, 0.35e-9
# The worst job's value is nudged by this much of the mean end.
MEAN_END = 0.1


def changeover_table(problem: Sequencing) -> tuple[Ints | None, Ints, Ints]:
    """The (machines, family after, family before) times, the jobs' families and the machines'.

    Families are numbered anew, so that only those in use take room.
    """
    used = [*problem.family, *(problem.start[problem.machines :] or [NO_FAMILY])]
    present, numbers = np.unique(used, return_inverse=True)
    cells = present * problem.families + np.maximum(present, 0)[:, None]
    tables = [
        np.array([[table[cell] for cell in row] for row in cells.tolist()], np.int64)
        if isinstance(table, Counter)
        else np.frombuffer(table, np.int64)[cells]
        for table in problem.changeovers
    ]
    return np.array(tables) if tables else None, numbers[: problem.jobs], numbers[problem.jobs :]


def position_seconds(problem: Sequencing, orders: int) -> float:
    """What it nominally takes to score one position of so many orders."""
    closing = any(problem.calendars)
    calls = 8 + problem.machines * (2 + 12 * closing)
    entries = 35 + problem.machines * (4 + 4 * bool(problem.changeovers) + 25 * closing)
    return calls * CALL_SECONDS + entries * orders * ENTRY_SECONDS


class OrderScorer:
    """Scores (positions, orders) arrays. With late jobs, one that would be late is passed over."""

    def __init__(self, problem: Sequencing) -> None:
        self._problem, kind = problem, narrowest(problem.horizon + 1)
        self._times, self._release = np.array(problem.times, kind), np.array(problem.release, kind)
        self._due, self._weight = np.array(problem.due, float), np.array(problem.weight, float)
        self._exact_due = np.array(problem.due).clip(-1, problem.horizon).astype(kind)
        self._start = np.array(problem.start[: problem.machines], kind)[:, None]
        table, self._family, self._set_for = changeover_table(problem)
        self._changeovers = None if table is None else table.astype(kind)
        self._has_zeros = not problem.features <= SCANNED and not self._times.all()
        self._calendars = [
            OpenTime(each, int(self._start.min()), problem.horizon) if each else None
            for each in problem.calendars
        ]

    def __call__(self, orders: Ints) -> tuple[Floats, Floats]:
        """Each order's value, and the same with a nudge that shows the way across a plateau."""
        problem, count = self._problem, orders.shape[1]
        front = self._start.repeat(count, axis=1)
        set_for = self._set_for[: len(front) if self._has_zeros else 1, None].repeat(count, axis=1)
        ends = np.empty(orders.shape, front.dtype)
        for jobs, end in zip(orders, ends):
            following, set_after = self._after(front, set_for, jobs)
            end[:] = following[-1]
            if problem.cost is Cost.LATE:
                runs = end <= self._exact_due.take(jobs)
                following = front + (following - front) * runs
                if self._changeovers is not None:
                    set_after = set_for + (set_after - set_for) * runs
            front, set_for = following, set_after
        if problem.cost is Cost.LATE:
            late = ends > self._exact_due.take(orders)
            values = np.einsum("pn,pn->n", self._weight.take(orders), late)
            price = BUSY_TIME * float(np.median(self._weight)) / problem.mean_time
            return values, values + price * front.mean(axis=0)
        lateness = ends - self._due.take(orders)
        if problem.cost is Cost.WORST:
            values = lateness.max(axis=0, initial=0)
            return values, values + MEAN_END * ends.mean(axis=0)
        values = np.einsum("pn,pn->n", self._weight.take(orders), lateness.clip(0, None))
        return values, values

    def _after(self, front: Ints, set_for: Ints, jobs: Ints) -> tuple[Ints, Ints]:
        """The (machines, orders) front and families once each order has run its one of `jobs`."""
        times, changing = self._times.take(jobs, axis=1), None
        if self._changeovers is not None:
            family, (machines, families, _) = self._family.take(jobs), self._changeovers.shape
            cells, flat = family * families + set_for, self._changeovers.reshape(machines, -1)
            if self._has_zeros:
                changing = np.take_along_axis(flat, cells, axis=1) * (times > 0)
                set_for = np.where(times > 0, family, set_for)
            else:
                changing, set_for = flat.take(cells[0], axis=1), family[None]
        following = front.copy() if changing is None else front + changing
        now = self._release.take(jobs)
        for machine, (row, time, calendar) in enumerate(zip(following, times, self._calendars)):
            if calendar:
                free = front[machine]
                begin = np.maximum(calendar.open_time(free) + (row - free), calendar.open_time(now))
                row[:] = np.where(time, calendar.end_at(begin + time), np.maximum(free, now))
            else:
                np.maximum(row, now, out=row)
                row += time
            now = row
        return following, set_for
