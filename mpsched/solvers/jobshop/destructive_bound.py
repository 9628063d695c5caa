"""A destructive bound: the targets that propagation alone refutes are out of reach."""

from __future__ import annotations

from contextlib import suppress

from ...model.budget import Stopped
from ...model.features import WORST_JOB_BOUNDS, allows
from ...model.graph import ShopGraph
from ..run import Run
from .propagation import PartialSchedule, Propagator

REFUTING_SHARE = 0.03
# A few rounds of propagation, for each pair of steps on a machine.
PAIR_SECONDS = 2e-6


@allows(WORST_JOB_BOUNDS)
def raise_refuted_bound(graph: ShopGraph, run: Run) -> None:
    search, budget = run.search, run.budget.share(REFUTING_SHARE * run.horizon())
    if not run.is_open() or budget.remaining() < PAIR_SECONDS * graph.rows * graph.per_machine:
        return
    propagator, whole = Propagator(graph, budget), PartialSchedule.whole(graph)
    with suppress(Stopped):
        # What holds for a target holds for every lower one, so each trial goes on from the last.
        standing = search.value
        while search.bound < standing:
            target, partial = (2 * search.bound + standing) // 3, whole.copy()
            if propagator.tighten(partial, target):
                standing, whole = target, partial
            else:
                search.raise_bound(target + 1)
