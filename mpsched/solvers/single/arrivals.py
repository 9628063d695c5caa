"""Millions of jobs in release order, and what a scan of them tells. Needs numpy."""

from __future__ import annotations

from typing import NamedTuple, cast

import numpy as np

from ...kernels.arrays import Ints, pieces
from ...kernels.protocol import Spread
from ...kernels.vectorized import chunks, ends_in_turn
from ...kernels.vectorized_sort import sorted_order, sorted_with
from ...model.budget import Budget
from .jobs import Jobs

RESERVE = 1024
# The work left for dispatching, in multiples of the longest delivery time, found in steps of jobs.
UNHURRIED_MARGIN = 64
STEP = 4096
RESERVE_FROM_LAST = 1 << 18


class _Piece(NamedTuple):
    """Jobs that are neighbours in release order."""

    positions: slice
    work: int
    end: int  # if they had the machine to themselves
    least_tail: int
    longest_job: int  # the largest r + p + q


class Arrivals:
    """`job` maps a position in release order to its job. The other columns go by position.

    `bound` is the largest min r + Σp + min q of one job, or of all from some position on.
    `machine_end` is the earliest time by which the machine can be done.
    """

    def __init__(self, jobs: Jobs, budget: Budget, spread: Spread) -> None:
        self.size = jobs.size
        given = cast("tuple[Ints, ...]", jobs)
        self.job, columns = sorted_with(given[0], given, spread)
        self.release, self.processing, self.delivery = columns
        budget.check()
        self._pieces = spread(self._piece, pieces(jobs.size))
        self.machine_end = self._end_of_first(jobs.size)
        self.bound = self._bound()

    def _piece(self, positions: slice) -> _Piece:
        release, processing, delivery = self._columns(positions)
        alone = np.add(release, processing, dtype=np.int64)
        worked = processing.astype(np.int64).cumsum()
        work = int(worked[-1])
        end = work + int(np.subtract(alone, worked, out=worked).max())
        alone += delivery
        return _Piece(positions, work, end, int(delivery.min()), int(alone.max()))

    def _end_of_first(self, count: int) -> int:
        """When the first so many jobs can be done."""
        now = 0
        for piece in self._pieces:
            if piece.positions.stop <= count:
                now = max(piece.end, now + piece.work)
            elif piece.positions.start < count:
                release, processing, _ = self._columns(slice(piece.positions.start, count))
                now = int(ends_in_turn(release, processing, now)[-1])
        return now

    def _bound(self) -> int:
        """Only the pieces that promise most are gone through job by job."""
        promising, later_work, later_tail = [], 0, int(self.delivery[-1])
        for piece in reversed(self._pieces):
            promising.append((piece.end + later_work + later_tail, later_work, later_tail, piece))
            later_work, later_tail = later_work + piece.work, min(later_tail, piece.least_tail)
        bound = max(piece.longest_job for piece in self._pieces)
        for most, later_work, later_tail, piece in sorted(promising, key=lambda each: -each[0]):
            if most <= bound:
                break
            release, processing, delivery = (each[::-1] for each in self._columns(piece.positions))
            ends = np.cumsum(processing, dtype=np.int64) + release
            ends += np.minimum(np.minimum.accumulate(delivery), later_tail)
            bound = max(bound, int(ends.max()) + later_work)
        return bound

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

    def reserve(self) -> Ints:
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

    def unhurried(self, reserve: Ints) -> tuple[int, Ints, int, int]:
        """Jobs that end so early in release order that their urgency cannot matter.

        They are all up to some position, and then some picked ones. Returns those two, the
        position after the last, and when the former are done.
        """
        needed, after = UNHURRIED_MARGIN * int(self.delivery.max()), self.size
        while after and needed >= 0:
            needed -= int(self.processing[max(0, after - STEP) : after].sum(dtype=np.int64))
            after = max(0, after - STEP)
        skipped = reserve[reserve < after]
        # The reserve lies near the end, so only that part needs picking over.
        whole = int(skipped[0]) if len(skipped) else after
        picked = np.delete(np.arange(whole, after), skipped - whole)
        return whole, picked, after, self._end_of_first(whole)

    def _columns(self, part: slice) -> tuple[Ints, Ints, Ints]:
        return self.release[part], self.processing[part], self.delivery[part]
