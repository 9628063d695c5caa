"""Millions of jobs in release order, and what a scan of them tells. Needs numpy."""

from __future__ import annotations

import numpy as np

from ...kernels.arrays import narrowest
from ...kernels.vectorized import chunks, ends_in_turn
from ...kernels.vectorized_sort import sorted_order
from ...model.budget import Budget
from ...model.columns import Column
from .jobs import Jobs

RESERVE = 1024
# The work left for dispatching, in multiples of the longest delivery time, found in steps of jobs.
UNHURRIED_MARGIN = 64
STEP = 4096
RESERVE_FROM_LAST = 1 << 18


class Arrivals:
    """`job` maps a position in release order to its job. The other columns go by position."""

    def __init__(self, jobs: Jobs, budget: Budget) -> None:
        self.size = jobs.size
        self.release: Column = np.empty(jobs.size, narrowest(int(jobs.release.max())))
        self.job = sorted_order(jobs.release, self.release)
        budget.check()
        self.processing, self.delivery = _gather_both(jobs.processing, jobs.delivery, self.job)
        budget.check()
        self.bound, self.machine_end = self._scan()

    def _scan(self) -> tuple[int, int]:
        """A lower bound, and the earliest time by which the machine can be done.

        The bound is the largest min r + Σp + min q of one job, or of all from some position on.
        """
        bound = machine_end = later_work = 0
        least_tail = int(self.delivery[-1])
        for part in reversed(list(chunks(self.size))):
            release, processing, delivery = self._columns(part)
            ends = np.cumsum(processing[::-1], dtype=np.int64)
            work = int(ends[-1])
            ends += release[::-1]
            end = int(ends.max()) + later_work
            machine_end = max(machine_end, end)
            if end + int(delivery.max()) > bound:
                bound = max(bound, int((release.astype(np.int64) + processing + delivery).max()))
            if end + least_tail > bound:
                ends += np.minimum(np.minimum.accumulate(delivery[::-1]), least_tail)
                bound = max(bound, int(ends.max()) + later_work)
            later_work, least_tail = later_work + work, min(least_tail, int(delivery.min()))
        return bound, machine_end

    def released_by(self, time: int) -> int:
        """How many jobs have arrived by then."""
        # A key of another type would make numpy convert the whole column.
        key = self.release.dtype.type(min(time, int(self.release[-1])))
        return int(self.release.searchsorted(key, "right"))

    def urgent_bound(self, urgency: int) -> int:
        """The same bound over the sets of jobs whose delivery time is at least `urgency`."""
        now = 0
        for part in chunks(self.size):
            release, processing, delivery = self._columns(part)
            urgent = np.flatnonzero(delivery >= urgency)
            if len(urgent):
                now = ends_in_turn(release[urgent], processing[urgent], now)[-1]
        return int(now) + urgency

    def reserve(self) -> Column:
        """Positions of the least urgent jobs that can wait to the end without delaying it."""
        first = max(0, self.size - RESERVE_FROM_LAST)
        release, processing, delivery = self._columns(slice(first, None))
        ends = (np.cumsum(processing[::-1], dtype=np.int64) + release[::-1])[:-1]
        # How much work from up to each position may move behind all the later arrivals.
        room = self.machine_end - np.maximum.accumulate(ends)[::-1]
        movable = np.flatnonzero(room >= processing[:-1])
        if not len(movable):
            return movable
        chosen = np.sort(movable[sorted_order(delivery[movable])[:RESERVE]])
        return first + chosen[np.cumsum(processing[chosen], dtype=np.int64) <= room[chosen]]

    def unhurried(self, reserve: Column) -> tuple[int, Column, int, int]:
        """Jobs that end so early in release order that their urgency cannot matter.

        They are all up to some position, and then some picked ones. Returns those two, the
        position after the last, and when they are done.
        """
        needed, after = UNHURRIED_MARGIN * int(self.delivery.max()), self.size
        while after and needed >= 0:
            needed -= int(self.processing[max(0, after - STEP) : after].sum(dtype=np.int64))
            after = max(0, after - STEP)
        skipped = reserve[reserve < after]
        # The reserve lies near the end, so only that part needs picking over.
        whole = int(skipped[0]) if len(skipped) else after
        picked = np.delete(np.arange(whole, after), skipped - whole)
        now = 0
        for part in (*chunks(whole), picked):
            if len(release := self.release[part]):
                now = int(ends_in_turn(release, self.processing[part], now)[-1])
        return whole, picked, after, now

    def _columns(self, part: slice) -> tuple[Column, Column, Column]:
        return self.release[part], self.processing[part], self.delivery[part]


def _gather_both(first: Column, second: Column, order: Column) -> tuple[Column, Column]:
    """first[order] and second[order], narrowed. Side by side, a pair costs one cache miss."""
    pairs = np.empty((len(order), 2), narrowest(int(max(first.max(), second.max()))))
    for part in chunks(len(order)):
        pairs[part, 0], pairs[part, 1] = first[part], second[part]
    gathered = np.empty((2, len(order)), pairs.dtype)
    for part in chunks(len(order)):
        gathered[:, part] = pairs.take(order[part], axis=0).T
    return gathered[0], gathered[1]
