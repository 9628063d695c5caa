"""Lower bounds that take little time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ...model.budget import Budget, Stopped
from ...model.features import LONGEST_PATH, PLACED, WORST_JOB_BOUNDS, allows, serves
from ...model.graph import ShopGraph
from ...model.plan import Plan
from ...plans.parts import ShopPart
from ...plans.placer import Placer
from ..run import Run
from ..single.jobs import Jobs
from ..single.preemptive import preemptive_bound
from .capacity import capacity_bounds
from .loads import PRICE_SHARE, machine_prices, pool_bounds

QUICK_SHARE = 0.15
# For each row: timing each job alone with the machines' hours, and the capacity bounds.
ALONE_SECONDS, CAPACITY_SECONDS = 2e-6, 6e-6


def raise_quick_bounds(graph: ShopGraph, run: Run) -> None:
    """Each job alone, each machine's own steps, and the work that machines share."""
    search = run.search
    search.raise_bound(jobs_alone(graph, run))
    budget = run.budget.share(QUICK_SHARE * run.horizon())
    with suppress(Stopped):
        if graph.size and serves(path_bounds, graph):
            for bound in path_bounds(graph, budget):
                search.raise_bound(bound)
        # For a longest path, they add nothing to those above.
        pays = not graph.features <= LONGEST_PATH and CAPACITY_SECONDS * graph.rows < budget.allowed
        if pays and serves(capacity_bounds, graph):
            for bound in capacity_bounds(graph, budget):
                search.raise_bound(bound)


@allows(PLACED)
def jobs_alone(graph: ShopGraph, run: Run) -> int:
    """The score if no step ever queued. When time is short, the machines count as always open."""
    best, ends = run.search.best, [0] * graph.size
    if graph.adds_up and isinstance(best, Plan):
        # A job that is on time in some plan costs nothing alone.
        late = [end > due for end, due in zip(graph.job_ends(best.end), graph.due)]
        steps = [step for step, job in enumerate(graph.job) if late[job]]
        if 0 < 4 * len(steps) < graph.size:
            graph = ShopPart(graph, steps, ends, Placer(graph).states()).graph
    has_hours = any(each.calendar for each in graph.hours)
    if has_hours and ALONE_SECONDS * graph.rows < max(0.02, run.budget.remaining()):
        return graph.score(graph.ends_alone)
    return graph.score(list(map(sum, zip(graph.heads(graph.quickest), graph.quickest))))


@allows(WORST_JOB_BOUNDS)
def path_bounds(graph: ShopGraph, budget: Budget) -> Iterator[int]:
    """For the largest end + tail. Changeovers and calendars only add to it."""
    budget.check()
    heads, tails = graph.heads_and_tails(graph.quickest)
    own: list[list[int]] = [[] for _ in range(graph.machines)]
    for step, ways in enumerate(graph.ways):
        if len(ways) == 1 and graph.counts(step):
            own[ways[0][0]].append(step)
    own.sort(key=lambda steps: -sum([graph.quickest[at] for at in steps]))
    for steps in filter(None, own):
        budget.check()
        columns = heads, graph.quickest, tails
        yield preemptive_bound(Jobs(*([each[at] for at in steps] for each in columns)), budget)
    if graph.flexible:
        yield from pool_bounds(graph, budget)
        budget.check()
        yield machine_prices(graph, budget.share(PRICE_SHARE / QUICK_SHARE * budget.allowed)).bound
