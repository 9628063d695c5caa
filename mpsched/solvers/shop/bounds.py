"""Lower bounds for any routes."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from operator import add

from ...model.budget import Budget, Stopped
from ..run import Run
from ..single.jobs import Jobs
from ..single.preemptive import preemptive_bound
from .capacity import capacity_bounds
from .loads import PRICE_SHARE, machine_prices, pool_bounds
from .propagation import Partial, Propagator
from .routes import Routes

QUICK_SHARE, REFUTING_SHARE = 0.15, 0.03
# A few rounds of propagation, for each pair of operations on a machine.
REFUTING_SECONDS = 2e-6


def raise_quick_bounds(routes: Routes, run: Run) -> None:
    """The longest job, each machine's own operations, and the work that machines share."""
    search, budget = run.search, run.budget.share(QUICK_SHARE * run.horizon())
    alone = [
        sum(routes.quickest[start:stop]) for start, stop in zip(routes.first, routes.first[1:])
    ]
    search.raise_bound(routes.objective.score(list(map(add, routes.release, alone))))
    with suppress(Stopped):
        if routes.size and not routes.adds_up:
            for bound in _path_bounds(routes, budget):
                search.raise_bound(bound)
        if not routes.is_longest_path:
            for bound in capacity_bounds(routes, budget):
                search.raise_bound(bound)


def _path_bounds(routes: Routes, budget: Budget) -> Iterator[int]:
    """For the largest end + tail. Changeovers and calendars only add to it."""
    budget.check()
    heads, tails = routes.heads_and_tails(routes.quickest)
    own: list[list[int]] = [[] for _ in range(routes.machines)]
    for operation, ways in enumerate(routes.ways):
        if len(ways) == 1 and routes.counts(operation):
            own[ways[0][0]].append(operation)
    own.sort(key=lambda operations: -sum([routes.quickest[at] for at in operations]))
    for operations in filter(None, own):
        budget.check()
        columns = heads, routes.quickest, tails
        yield preemptive_bound(Jobs(*([each[at] for at in operations] for each in columns)), budget)
    if routes.flexible:
        yield from pool_bounds(routes, budget)
        yield machine_prices(routes, budget.share(PRICE_SHARE / QUICK_SHARE * budget.allowed)).bound


def raise_refuted_bound(routes: Routes, run: Run) -> None:
    """Past each target that propagation alone shows to be out of reach."""
    search, budget = run.search, run.budget.share(REFUTING_SHARE * run.horizon())
    if routes.adds_up or not run.is_open():
        return
    if budget.remaining() < REFUTING_SECONDS * routes.size * routes.per_machine:
        return
    propagator, whole = Propagator(routes, budget), Partial.whole(routes)
    with suppress(Stopped):
        # What holds for a target holds for every lower one, so each trial goes on from the last.
        standing = search.value
        while search.bound < standing:
            target, partial = (2 * search.bound + standing) // 3, whole.copy()
            if propagator.tighten(partial, target):
                standing, whole = target, partial
            else:
                search.raise_bound(target + 1)
