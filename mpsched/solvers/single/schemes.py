"""The two approximation schemes after Hall and Shmoys, each within 1+ε."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from ...kernels import plain
from ...kernels.protocol import Rounded
from ...model.budget import Budget
from ..run import Run
from .bounds import lower_bound
from .effort import power, require_affordable
from .jobs import Jobs
from .rounding import MAX_SINGLE_JOBS, ReleaseGrid, round_jobs
from .schrage import pass_seconds, schrage

TABLE_STEP_SECONDS = 1e-6

# Where each interval's work ends -> the least value that reaches it, and each job's interval.
StateTable = dict[tuple[int, ...], tuple[int, tuple[int, ...]]]


def hall_shmoys_2(jobs: Jobs, run: Run) -> None:
    """RAA's rounding, but every Δ with Δ₁ = 0 and the full table of recurrence (1)."""
    search, eps = run.search, run.options.eps
    search.raise_bound(lower_bound(jobs, run))
    jobs = jobs.as_lists()
    grid = ReleaseGrid(jobs.release)
    require_affordable(
        "hs2", lambda value: _table_seconds(jobs, grid.classes(value), value), run.options
    )
    lots = round_jobs(jobs, eps, plain, run.budget)
    first, *later = lots.rounded.releases
    # An interval opens when the job that straddles its date ends, so no longer Δ is needed.
    offsets = [range(max(lots.rounded.processing) + 1) for _ in later]
    best = math.inf
    for vector in _vectors(offsets):
        run.budget.check(TABLE_STEP_SECONDS)
        starts = [first, *(date + offset for date, offset in zip(later, vector))]
        if starts == sorted(starts):
            table = _full_table(lots.rounded, starts, best, run.budget)
            if table:
                best, intervals = min(table.values())
                search.offer([lots.order(list(intervals), plain)])


def _vectors(offsets: list[range]) -> Iterator[tuple[int, ...]]:
    """As `product`, which would first list millions of offsets."""
    if not offsets:
        yield ()
        return
    for offset in offsets[0]:
        for rest in _vectors(offsets[1:]):
            yield offset, *rest


def _table_seconds(jobs: Jobs, classes: int, eps: Fraction) -> float:
    """An estimate for all of HS2's tables."""
    if jobs.size > MAX_SINGLE_JOBS:
        return math.inf
    units = math.ceil(4 * jobs.size / eps)
    offsets = 2 + units * max(jobs.processing) // max(1, sum(jobs.processing))
    # Few jobs cannot fill the table: the average one may enter about half of the intervals.
    states = min(((classes + 1) / 2) ** min(jobs.size, 60), power(units, classes - 1))
    return power(offsets, classes - 1) * states * jobs.size * TABLE_STEP_SECONDS / 4


def _full_table(rounded: Rounded, starts: list[int], cutoff: float, budget: Budget) -> StateTable:
    """The table after the last job, without the entries that reach `cutoff`."""
    limits = [*starts[1:], math.inf]
    table: StateTable = {tuple(starts): (0, ())}
    for first, length, tail in zip(rounded.first_interval, rounded.processing, rounded.delivery):
        before, table = table, {}
        for ends, (value, chosen) in before.items():
            budget.check(TABLE_STEP_SECONDS)
            for interval in range(first, len(starts)):
                end = ends[interval] + length
                reached = max(value, end + tail)
                if end <= limits[interval] and reached < cutoff:
                    state = (*ends[:interval], end, *ends[interval + 1 :])
                    if state not in table or reached < table[state][0]:
                        table[state] = reached, (*chosen, interval)
    return table


def hall_shmoys_3(jobs: Jobs, run: Run) -> None:
    """An outline scheme: guess each long job's start and slack, and let Schrage do the rest.

    With δ = ε·LB/3, a job is long if it exceeds δ. Under the guess that matches an optimal
    schedule no long job interferes, which leaves an error of δ, and 2δ more from rounding.
    """
    search, eps = run.search, run.options.eps
    search.raise_bound(lower_bound(jobs, run))
    jobs = jobs.as_lists()
    upper = search.offer([schrage(jobs, run.budget)])
    bound = search.bound

    def seconds(value: Fraction) -> float:
        if upper <= (1 + value) * bound:
            return 0
        delta, guesses = value * bound / 3, 1.0
        for job in _long_jobs(jobs, delta):
            heads = (upper - sum(column[job] for column in jobs)) // max(1, int(delta)) + 3
            guesses *= heads * (heads + 1) / 2
        return guesses * pass_seconds(jobs.size)

    require_affordable("hs3", seconds, run.options)
    outlines = _outlines(jobs, eps * bound / 3, upper)
    while search.value > (1 + eps) * bound and (outline := next(outlines, None)):
        search.offer([schrage(outline, run.budget)])


def _long_jobs(jobs: Jobs, delta: Fraction) -> list[int]:
    longest_short = math.floor(delta)
    return [job for job, length in enumerate(jobs.processing) if length > longest_short]


def _outlines(jobs: Jobs, delta: Fraction, upper: int) -> Iterator[Jobs]:
    """The rounded instance under each way to raise the long jobs' r and q along the grid."""
    step, long = max(1, math.floor(delta)), _long_jobs(jobs, delta)
    release = [date - date % step for date in jobs.release]
    delivery = [tail - tail % step for tail in jobs.delivery]

    def guessed(count: int) -> Iterator[Jobs]:
        if count == len(long):
            yield Jobs(release, jobs.processing, delivery)
            return
        job = long[count]
        least_head, least_tail, room = release[job], delivery[job], upper - jobs.processing[job]
        for head in range(least_head, room - least_tail + 1, step):
            for tail in range(least_tail, room - head + 1, step):
                release[job], delivery[job] = head, tail
                yield from guessed(count + 1)
        release[job], delivery[job] = least_head, least_tail

    return guessed(0)
