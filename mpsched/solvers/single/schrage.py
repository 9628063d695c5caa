"""Schrage's rule, also called the extended Jackson rule, and what holds its schedule back."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from ...kernels import plain
from ...model.budget import Budget
from ..run import Run
from .jobs import CHECK_EVERY, Jobs

# Nominal seconds for each job in one pass through a heap, and the jobs that a pass costs besides.
JOB_SECONDS = 1.5e-6
OVERHEAD_JOBS = 10


def pass_seconds(jobs: int) -> float:
    """The nominal work of taking all jobs through a heap once."""
    return (jobs + OVERHEAD_JOBS) * JOB_SECONDS


def offer_schrage(jobs: Jobs, run: Run) -> None:
    run.search.offer([schrage(jobs.as_lists(), run.budget)])


def by_urgency(jobs: Jobs, budget: Budget) -> tuple[list[int], list[int], list[int]]:
    """The jobs by falling delivery time; their ranks in that order by arrival; and those dates.

    A heap of ranks is far faster than a heap of pairs. Ties go to the lower job index.
    """
    ranked = plain.order_by(jobs.delivery, falling=True)
    budget.check()
    release = plain.take(jobs.release, ranked)
    arrivals = plain.order_by(release)
    budget.check()
    return ranked, arrivals, plain.take(release, arrivals)


def schrage(jobs: Jobs, budget: Budget) -> list[int]:
    """Whenever the machine is free, start the released job with the longest delivery time.

    The value is less than twice the optimum. `jobs` holds lists.
    """
    ranked, arrivals, dates = by_urgency(jobs, budget)
    processing = plain.take(jobs.processing, ranked)
    started: list[int] = []
    waiting: list[int] = []
    now = 0
    for first in range(0, jobs.size, CHECK_EVERY):
        part = slice(first, first + CHECK_EVERY)
        for rank, date in zip(arrivals[part], dates[part]):
            while now < date and waiting:
                started.append(heappop(waiting))
                now += processing[started[-1]]
            if now < date:
                now = date
            heappush(waiting, rank)
        budget.check()
    budget.spend(pass_seconds(jobs.size))
    return plain.compacted(plain.take(ranked, started + sorted(waiting)))


class Conflict(NamedTuple):
    """The interference job b, which delays the block K that ends with the critical job."""

    job: int
    block: list[int]


def conflict(jobs: Jobs, order: list[int]) -> Conflict | None:
    """What sets the value of a Schrage order, or None, which proves the order optimal."""
    release, processing, delivery = jobs
    value, critical, _ = plain.latest_delivery(*jobs, order)
    urgency = delivery[order[critical]]
    start = earliest = value - urgency
    for position in range(critical, -1, -1):
        job = order[position]
        if delivery[job] < urgency:
            return Conflict(job, order[position + 1 : critical + 1])
        start -= processing[job]
        earliest = min(earliest, release[job])
        if start == earliest:
            break
    return None
