"""The rounded instance that RAA and HS2 work on (Badri, section 2.1).

Release dates go down to multiples of (ε/2)·max r, which gives κ classes with dates ρ₁ … ρ_κ.
Every time is then counted in units of εP/(4n). All arithmetic is exact, so that both backends
and every machine round alike.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from ...kernels.protocol import Kernels, Rounded, Spread, in_turn, measured
from ...model.budget import Budget
from ...model.columns import Column, Native, as_list, largest, smallest
from .jobs import CHECK_EVERY, Jobs

# Above this many jobs, short neighbours merge into lots of at most εP / LOTS_IN_EPS.
MAX_SINGLE_JOBS = 2000
LOTS_IN_EPS = 1000
LOT_SECONDS = 2e-6


@dataclass(frozen=True)
class Lots:
    """The rounded instance, still without draws, and the jobs that each of its lots stands for."""

    rounded: Rounded
    members: list[slice]
    sorted_jobs: Native

    def order(self, intervals: list[int], kernels: Kernels, spread: Spread = in_turn) -> Native:
        """The job order in which each lot runs in its given interval."""
        lots = sorted(range(len(intervals)), key=intervals.__getitem__)
        return kernels.concatenate([self.sorted_jobs[self.members[lot]] for lot in lots], spread)


class ReleaseGrid:
    """Tells which multiples of (ε/2)·max r are in use, cheaply enough to try many ε."""

    def __init__(self, release: Column, spread: Spread = in_turn) -> None:
        self._first, self._last = measured(spread, (smallest, release), (largest, release))
        self._dates = set(as_list(release)) if len(release) <= MAX_SINGLE_JOBS else None

    def step(self, eps: Fraction) -> Fraction:
        return eps / 2 * max(1, self._last)

    def multiples(self, eps: Fraction) -> list[int] | range:
        """Those in use. For many jobs, all from the first in use to the last."""
        above, below = self.step(eps).as_integer_ratio()
        if self._dates is None:
            return range(self._first * below // above, self._last * below // above + 1)
        return sorted({date * below // above for date in self._dates})

    def classes(self, eps: Fraction) -> int:
        """κ: how many rounded release dates there are."""
        multiples = self.multiples(eps)
        return multiples.stop - multiples.start if isinstance(multiples, range) else len(multiples)


def expected_lots(jobs: int, eps: Fraction) -> int:
    return jobs if jobs <= MAX_SINGLE_JOBS else min(jobs, math.ceil(LOTS_IN_EPS / eps))


def round_jobs(
    jobs: Jobs, eps: Fraction, kernels: Kernels, budget: Budget, spread: Spread = in_turn
) -> Lots:
    """The jobs in lots, by falling delivery time, with all their times rounded."""
    grid = ReleaseGrid(jobs.release, spread)
    dates = [multiple * grid.step(eps) for multiple in grid.multiples(eps)]
    thresholds = [math.ceil(date) for date in dates[1:]]
    sorted_jobs, worked, sizes = kernels.order_by_class(*jobs, thresholds, spread)
    work = int(worked[-1])
    cap = math.floor(eps * work / LOTS_IN_EPS) if jobs.size > MAX_SINGLE_JOBS else -1

    lots: list[tuple[int, int, int, slice]] = []
    for level, length, members in _cut(worked, [size for size in sizes if size], cap):
        if len(lots) % CHECK_EVERY == 0:
            budget.check()
        lots.append((int(jobs.delivery[sorted_jobs[members.start]]), level, length, members))
    lots.sort(key=lambda lot: -lot[0])
    # The second term acts only where the jobs are so short that the units would overflow.
    unit = max(eps * work / (4 * jobs.size), Fraction(1 + dates[-1] + lots[0][0] + work, 2**60))
    above, below = unit.as_integer_ratio()

    def nearest(time: int | Fraction) -> int:
        return int((2 * time * below + above) // (2 * above))

    rounded = Rounded(
        first_interval=[level for _, level, _, _ in lots],
        processing=[nearest(length) for _, _, length, _ in lots],
        delivery=[nearest(tail) for tail, _, _, _ in lots],
        releases=[nearest(date) for date, size in zip(dates, sizes) if size],
        draws=list[int](),
    )
    budget.spend(len(lots) * LOT_SECONDS)
    return Lots(rounded, [members for _, _, _, members in lots], sorted_jobs)


def _cut(worked: Column, sizes: list[int], cap: int) -> Iterator[tuple[int, int, slice]]:
    """(class, length, positions) of each lot: neighbours within `cap`, or one longer job."""
    first = end = done = 0
    work = int(worked[-1])
    for level, size in enumerate(sizes):
        end += size
        while first < end:
            after = (
                first + 1
                if cap < 0
                else bisect_right(worked, min(done + cap, work), first + 1, end)
            )
            reached = int(worked[after - 1])
            yield level, reached - done, slice(first, after)
            first, done = after, reached
