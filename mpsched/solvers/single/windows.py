"""The exact search at scale: work on the jobs around the critical one, and widen as needed."""

from __future__ import annotations

from ...kernels import plain
from ...model.search import Search
from ..run import Run
from .carlier import branch_and_bound
from .jobs import Jobs, order_scorer
from .timeline import SpannedOrder

FIRST_RADIUS = 24
GROWTH = 4
# Each improvement scans all jobs, so on millions a wider first window costs nothing more.
JOBS_PER_RADIUS = 10_000
# A window's artificial ends can make it harder than the whole, so each gets few nodes.
WINDOW_NODES = 40
# The scans of one round, for each job.
SCAN_SECONDS = {"numpy": 5e-8, "python": 1e-6}


def solve_exactly(jobs: Jobs, run: Run) -> None:
    """Improve the search's schedule until it is proved optimal."""
    search, kernels = run.search, run.kernels
    timeline, radius = None, FIRST_RADIUS + jobs.size // JOBS_PER_RADIUS
    while not search.proved and 4 * GROWTH * radius < jobs.size:
        run.budget.check(jobs.size * SCAN_SECONDS[kernels.NAME])
        timeline = timeline or SpannedOrder(jobs, search.orders[0], run)
        order, critical = timeline.order, timeline.critical()
        window = slice(max(0, critical - radius), min(critical + radius, jobs.size))
        inside = Jobs(*(kernels.take(column, order[window]) for column in jobs)).as_lists()
        # The optimum of any subset bounds the whole.
        search.raise_bound(_solve_part(inside, run).bound)
        if search.proved:
            return
        best = _solve_part(_fenced(inside, timeline, window), run)
        if best.value < search.value:
            timeline.replace(window, kernels.take(order[window], kernels.column(best.orders[0])))
            search.offer([timeline.order])
        # A window that met the bound leaves the critical job elsewhere, where this size may do.
        radius = radius * GROWTH if best.value > search.bound else radius + radius // 8
    if not search.proved:
        branch_and_bound(jobs.as_lists(), search, run.budget)


def _fenced(inside: Jobs, timeline: SpannedOrder, window: slice) -> Jobs:
    """The window's jobs, kept after those before it and charged with the tail of those after."""
    opens, follows = timeline.before(window.start).end, timeline.from_on(window.stop).tail
    return Jobs(
        [max(date, opens) for date in inside.release],
        inside.processing,
        [max(tail, follows) for tail in inside.delivery],
    )


def _solve_part(part: Jobs, run: Run) -> Search:
    """A short exact search of some jobs, which is content with the whole run's bound."""
    inner = Search(order_scorer(part, plain))
    branch_and_bound(part, inner, run.budget, enough=run.search.bound, nodes=WINDOW_NODES)
    return inner
