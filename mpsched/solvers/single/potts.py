"""The approximations that repair Schrage's order: Potts, Nowicki–Smutnicki and HS1.

Each yields job orders, of which the best has the stated ratio. `jobs` holds lists.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

from ...model.budget import Budget
from ..run import Run
from .jobs import Jobs
from .schrage import conflict, schrage


def offer_each(repair: Callable[[Jobs, Budget], Iterator[list[int]]], jobs: Jobs, run: Run) -> None:
    """Offer every order that one of this module's approximations yields."""
    for order in repair(jobs.as_lists(), run.budget):
        run.search.offer([order])


def potts(jobs: Jobs, budget: Budget, chain: tuple[int, int] | None = None) -> Iterator[list[int]]:
    """Ratio 3/2 (Potts, 1980): make the interference job wait for the critical one, and repeat.

    `chain` names two jobs of which the first must precede the second.
    """
    release, processing, delivery = jobs = Jobs(jobs.release[:], jobs.processing, jobs.delivery[:])
    for _ in range(jobs.size * (2 if chain else 1)):
        if chain:
            first, second = chain
            release[second] = max(release[second], release[first] + processing[first])
            delivery[first] = max(delivery[first], delivery[second] + processing[second])
        order = schrage(jobs, budget)
        yield order
        found = conflict(jobs, order)
        if found is None:
            return
        release[found.job] = release[found.block[-1]]


def nowicki_smutnicki(jobs: Jobs, budget: Budget) -> Iterator[list[int]]:
    """Ratio 3/2 with two orders (Nowicki and Smutnicki, 1994)."""
    release, _, delivery = jobs
    order = schrage(jobs, budget)
    yield order
    found = conflict(jobs, order)
    if found is not None:
        others = [job for job in range(jobs.size) if job != found.job]
        early = [job for job in others if release[job] <= delivery[job]]
        late = [job for job in others if release[job] > delivery[job]]
        early.sort(key=release.__getitem__)
        late.sort(key=delivery.__getitem__, reverse=True)
        yield [*early, found.job, *late]


def hall_shmoys_1(jobs: Jobs, budget: Budget) -> Iterator[list[int]]:
    """Ratio 4/3 (Hall and Shmoys, 1992): Potts from both ends, with two long jobs either way."""
    work = sum(jobs.processing)
    long = [job for job, length in enumerate(jobs.processing) if 3 * length > work]
    chains: list[tuple[int, int] | None] = [None]
    if len(long) == 2:
        chains = [(long[0], long[1]), (long[1], long[0])]
    for chain in chains:
        yield from potts(jobs, budget, chain)
        yield from (order[::-1] for order in potts(jobs.reverse(), budget, chain))
