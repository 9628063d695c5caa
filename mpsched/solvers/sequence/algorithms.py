"""The algorithms for one job order, by name."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ...model.budget import Stopped
from ...model.errors import LimitError
from ...model.features import serves
from ...model.graph import Cost
from ...model.objectives import Objective
from ..general.capacity import capacity_bounds
from ..run import Run
from .bounds import machine_bounds
from .dispatch import by_rule
from .incumbent import Incumbent
from .portfolio import EXACT_JOBS, OrderPortfolio
from .starts import offer_best_rule, offer_exact_rules, offer_variants

BOUND_SHARE, PRICES_SHARE = 0.15, 0.03
# The capacity bounds and prices are left out unless each operation can have this long.
CAPACITY_SECONDS, PRICES_SECONDS = 5e-5, 2e-4
# Up to this many jobs a proof is quicker than any search, if it comes within these seconds.
FEW_JOBS, QUICK_PROOF = 9, 0.1
MOST_EXACT_JOBS = 500


def offer_common_orders(objective: Objective, run: Run) -> None:
    """Go on from the run's schedule of a line on which jobs may pass. It proves nothing."""
    best = Incumbent(objective, run)
    if best.order and run.is_open():
        offer_variants(best, run)
        OrderPortfolio(best, run).improve(until_stalled=True)


def solve(name: str, objective: Objective, run: Run) -> None:
    method = {"auto": _automatic, "exact": _exact}.get(name) or partial(_rule, name)
    best = Incumbent(objective, run)
    if best.problem.jobs:
        method(best, run)
    else:
        with run.search.stage("fifo"):
            best.offer([])


def _raise_bounds(best: Incumbent, run: Run) -> None:
    budget = run.budget.share(BOUND_SHARE * run.horizon(), until=lambda: run.search.proved)
    with suppress(Stopped):
        for bound in machine_bounds(best.problem, budget):
            best.raise_bound(bound)
        budget.check()
        if best.objective.shop.rows * CAPACITY_SECONDS < budget.remaining():
            graph = _with_passing(best.objective).graph
            for bound in capacity_bounds(graph, budget) if serves(capacity_bounds, graph) else ():
                run.search.raise_bound(bound)


def _with_passing(objective: Objective) -> Objective:
    """A bound holds for a common order if it does where jobs may pass, and skip their zeros."""
    free = replace(objective.shop, zeros_wait=False, common_order=False)
    return type(objective)(free, objective.scale)


def _rule(name: str, best: Incumbent, run: Run) -> None:
    with run.search.stage(name):
        order = by_rule(best.problem, name, run.budget)
        best.offer(order, best.problem.value(order))
    _raise_bounds(best, run)


def _open(best: Incumbent, run: Run) -> bool:
    """Rules and bounds. Says whether there is anything to search for."""
    offer_best_rule(best, run)
    problem = best.problem
    if run.is_open() and problem.cost is Cost.LATE and serves(offer_exact_rules, problem):
        offer_exact_rules(problem, best, run)
    if not run.search.proved:
        _raise_bounds(best, run)
    if run.is_open():
        offer_variants(best, run)
    if run.is_open() and run.vectorized and problem.cost is not Cost.WORST:
        _raise_priced_bound(best.objective, run.within(PRICES_SHARE * run.horizon()))
    return run.is_open()


def _raise_priced_bound(objective: Objective, run: Run) -> None:
    from ..late_orders import raise_priced_bound

    # A few jobs are proved sooner without, and for very many the time would not do.
    affordable = objective.shop.rows * PRICES_SECONDS < run.budget.remaining()
    if objective.shop.jobs > FEW_JOBS and affordable:
        passing = _with_passing(objective)
        if serves(raise_priced_bound, passing):
            raise_priced_bound(passing, run)


def _automatic(best: Incumbent, run: Run) -> None:
    if not _open(best, run):
        return
    portfolio, provable = OrderPortfolio(best, run), best.problem.jobs <= EXACT_JOBS
    if best.problem.jobs <= FEW_JOBS:
        portfolio.prove(QUICK_PROOF)
    portfolio.improve(until_stalled=provable)
    if provable and run.is_open():
        _prove(portfolio, run, helped=True)


def _exact(best: Incumbent, run: Run) -> None:
    if _open(best, run):
        if best.problem.jobs > MOST_EXACT_JOBS:
            raise LimitError(
                f"exact searches the orders of at most {MOST_EXACT_JOBS} jobs, and this shop has "
                f"{best.problem.jobs:,}; use --algorithm auto"
            )
        _prove(OrderPortfolio(best, run), run, helped=False)


def _prove(portfolio: OrderPortfolio, run: Run, helped: bool) -> None:
    portfolio.prove(helped=helped)
    if not run.search.proved:
        run.budget.run_out()
