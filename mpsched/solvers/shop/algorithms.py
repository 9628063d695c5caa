"""The algorithms for any routes by name, and what they allow."""

from __future__ import annotations

from functools import partial
from typing import Callable

from ...model.errors import LimitError
from ...model.objectives import Objective
from ..features import Feature, Solver
from ..run import Run
from ..sequence.algorithms import offer_common_orders
from ..shifting import automatic_plan, named_plan
from .annealing import anneal
from .bottleneck import psb_pays, shifting_bottleneck
from .bounds import raise_quick_bounds, raise_refuted_bound
from .branching import Branch, explore
from .hybrid import justify, line_of
from .placing import Fork, place_all
from .rounds import Rounds
from .routes import Routes
from .starts import RULE_NAMES, offer_best_rule, offer_rule, offer_tuned_rule
from .tabu import tabu_for
from .turns import Improver, Prover

# The score is the longest path through a graph whose lengths no order changes.
LONGEST_PATH = frozenset(
    {
        Feature.TWO_MACHINES,
        Feature.MANY_MACHINES,
        Feature.ROUTES,
        Feature.ALTERNATIVES,
        Feature.SKIPS,
        Feature.RELEASES,
        Feature.TAILS,
        Feature.UNDATED_JOBS,
    }
)
ANY_SHOP = LONGEST_PATH | {Feature.SUM_OBJECTIVE, Feature.CHANGEOVERS, Feature.CALENDARS}
# Past these sizes, the branches that an exact search leaves open take too long to hand in.
AUTO_EXACT_OPERATIONS, EXACT_OPERATIONS = 500, 1000
# A search that suits the shop's structure gets this share, or so long for each squared operation.
STRUCTURE_SHARE, STRUCTURE_SECONDS = 0.85, 1e-4
CLOSING_SECONDS = 4e-6


def _solve(method: Callable[[Routes, Run], None], objective: Objective, run: Run) -> None:
    routes = Routes(objective)
    # The result's figures time the schedule once more, within the limit.
    sooner = run.within(run.budget.remaining() - routes.size * CLOSING_SECONDS)
    method(routes, sooner)
    if sooner.budget.ended_by and not run.search.proved:
        run.budget.run_out()


def _rule(name: str, routes: Routes, run: Run) -> None:
    offer_rule(name, routes, run)
    raise_quick_bounds(routes, run)


def _psb(routes: Routes, run: Run) -> None:
    plan = named_plan(routes.machines, routes.per_machine, run)
    shifting_bottleneck(routes, plan, run)
    raise_quick_bounds(routes, run)


def _automatic(routes: Routes, run: Run) -> None:
    _open(routes, run)
    asked = run.options.grain or run.options.subsolver
    if asked or (run.is_open() and psb_pays(routes, run)):
        planned = automatic_plan(routes.machines, routes.per_machine, run)
        if planned:
            shifting_bottleneck(routes, *planned)
    if not routes.is_longest_path and run.is_open():
        offer_tuned_rule(routes, run)
    if run.is_open():
        _search_by_structure(routes, run)
    search_on(routes, run)


def _search_by_structure(routes: Routes, run: Run) -> None:
    """Lines and hybrid flow shops have searches that get much further in the same time."""
    seconds = min(STRUCTURE_SHARE * run.horizon(), STRUCTURE_SECONDS * routes.size**2)
    if routes.objective.shop.in_line:
        offer_common_orders(routes.objective, run.within(seconds))
    elif line_of(routes):
        Rounds(routes, Improver("justify", justify), None, run.within(seconds)).run()


def search_on(routes: Routes, run: Run) -> None:
    """Go on from the best schedule so far, until it is proved or the budget is over."""
    raise_refuted_bound(routes, run)
    if run.is_open():
        prover = _prover(routes) if routes.size <= AUTO_EXACT_OPERATIONS else None
        Rounds(routes, _improver(routes, run), prover, run).run()


def _tabu(routes: Routes, run: Run) -> None:
    _open(routes, run)
    raise_refuted_bound(routes, run)
    if run.is_open():
        Rounds(routes, _improver(routes, run), None, run).run()


def _exact(routes: Routes, run: Run) -> None:
    if routes.size > EXACT_OPERATIONS:
        raise LimitError(
            f"exact takes at most {EXACT_OPERATIONS:,} operations, and this shop has "
            f"{routes.size:,}; use --algorithm auto"
        )
    _open(routes, run)
    raise_refuted_bound(routes, run)
    if run.is_open():
        Rounds(routes, None, _prover(routes), run).run()


def _open(routes: Routes, run: Run) -> None:
    offer_best_rule(routes, run)
    raise_quick_bounds(routes, run)


def _improver(routes: Routes, run: Run) -> Improver:
    return tabu_for(routes, run) if routes.is_longest_path else Improver("annealing", anneal)


def _prover(routes: Routes) -> Prover:
    return Prover(explore, Branch()) if routes.is_longest_path else Prover(place_all, Fork())


SHOP_SOLVERS = (
    Solver("auto", partial(_solve, _automatic), ANY_SHOP, open_ended=True, shifting=True),
    Solver("psb", partial(_solve, _psb), LONGEST_PATH, shifting=True),
    Solver("tabu", partial(_solve, _tabu), LONGEST_PATH, open_ended=True),
    Solver("exact", partial(_solve, _exact), ANY_SHOP, open_ended=True),
    *(Solver(name, partial(_solve, partial(_rule, name)), ANY_SHOP) for name in RULE_NAMES),
)
