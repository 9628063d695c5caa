"""The algorithms for any routes by name, put together from the general ones and the specialists."""

from __future__ import annotations

import gc
from functools import partial
from typing import TYPE_CHECKING

from ..model.errors import LimitError
from ..model.features import CHAINS, JOB_ORDER, serves
from ..model.graph import Cost, ShopGraph
from ..model.objectives import Objective
from ..plans.timing import plan_of
from .general.annealing import improve
from .general.bounds import raise_quick_bounds
from .general.exact import Fork, PriceBound, try_all_orders
from .general.portfolio import TINY, ExactSearch, LocalSearch, Portfolio
from .general.starts import offer_best_rule, offer_rule, offer_tuned_rule, rules_of
from .general.windows import POLISHED_WINDOW_STEPS, WINDOW_STEPS, improve_in_windows
from .jobshop.bottleneck import psb_pays, shifting_bottleneck
from .jobshop.branching import RankingBranch, explore
from .jobshop.destructive_bound import raise_refuted_bound
from .jobshop.hybrid import justify, stages_of
from .jobshop.tabu import tabu_for
from .run import Run
from .sequence.algorithms import offer_common_orders
from .shifting import automatic_setup, named_setup

if TYPE_CHECKING:
    from .late_orders import PricedOpening

# Past these sizes, the branches that an exact search leaves open take too long to hand in.
AUTO_EXACT_STEPS, EXACT_STEPS, AUTO_EXACT_ROWS = 500, 1000, 20_000
# A search that suits the shop's structure gets this share, or so long for each squared step.
STRUCTURE_SHARE, STRUCTURE_SECONDS = 0.85, 1e-4
# The shares of the time for prices, where they serve only a bound or only the exact search.
LINE_BOUND_SHARE, EXACT_BOUND_SHARE = 0.05, 0.4
# A beam's plan is annealed only this warmly.
POLISHING = 0.4
CLOSING_SECONDS = 1e-6


def solve(name: str, objective: Objective, run: Run) -> None:
    searches = {"auto": _automatic, "psb": _psb, "tabu": _tabu, "exact": _exact}
    method = searches.get(name) or partial(_rule, name)
    # A large shop is millions of small lasting objects, which the collector would search often.
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and max(usual[0], 100_000))
    try:
        # Working out the result's figures counts towards the limit too.
        closing = objective.graph.size * CLOSING_SECONDS
        sooner = run.within(run.budget.remaining() - closing)
        method(objective, sooner)
    finally:
        gc.set_threshold(*usual)
    if sooner.budget.ended_by and not run.search.proved:
        run.budget.run_out()


def _rule(name: str, objective: Objective, run: Run) -> None:
    with run.search.stage(name):
        offer_rule(name, rules_of(objective), objective.graph, run)
    raise_quick_bounds(objective.graph, run)


def _psb(objective: Objective, run: Run) -> None:
    graph = objective.graph
    shifting_bottleneck(graph, named_setup(graph.machines, graph.per_machine, run), run)
    raise_quick_bounds(graph, run)


def _automatic(objective: Objective, run: Run) -> None:
    graph = objective.graph
    _open(objective, run)
    asked = run.options.grain or run.options.subsolver
    if serves(shifting_bottleneck, graph) and (asked or (run.is_open() and psb_pays(graph, run))):
        planned = automatic_setup(graph.machines, graph.per_machine, run)
        if planned:
            shifting_bottleneck(graph, *planned)
    opening = _open_with_prices(objective, run) if run.is_open() else None
    if not (opening or serves(tabu_for, graph)) and run.is_open():
        offer_tuned_rule(graph, run)
    if run.is_open():
        _search_by_structure(objective, run)
    beams_lead, tables = opening or (False, None)
    _search(objective, run, POLISHING if beams_lead else 1, _is_provable(graph), tables)


def _open_with_prices(objective: Objective, run: Run) -> PricedOpening | None:
    """A line, or a large shop's late jobs, gets only the bound: other searches do better there."""
    graph = objective.graph
    if not (graph.adds_up and run.vectorized and graph.size > TINY and graph.features <= CHAINS):
        return None
    from .late_orders import open_with_prices, raise_priced_bound

    if graph.features <= JOB_ORDER or (graph.cost is Cost.LATE and graph.size >= WINDOW_STEPS):
        raise_priced_bound(objective, run.within(LINE_BOUND_SHARE * run.horizon()))
        return None
    return open_with_prices(objective, run)


def _is_provable(graph: ShopGraph) -> bool:
    return graph.size <= AUTO_EXACT_STEPS and graph.rows <= AUTO_EXACT_ROWS


def _search_by_structure(objective: Objective, run: Run) -> None:
    """Lines and hybrid flow shops have searches that get much further in the same time."""
    graph = objective.graph
    part = run.within(min(STRUCTURE_SHARE * run.horizon(), STRUCTURE_SECONDS * graph.size**2))
    if graph.features <= JOB_ORDER:
        offer_common_orders(objective, part)
    elif serves(stages_of, graph) and stages_of(graph):
        Portfolio(objective, LocalSearch("justify", justify), None, part).run()


def search_on(objective: Objective, run: Run) -> None:
    """Go on from the best schedule so far, until it is proved or the budget is over."""
    _search(objective, run, 1, _is_provable(objective.graph))


def _tabu(objective: Objective, run: Run) -> None:
    _open(objective, run)
    _search(objective, run, warmth=1, exact=False)


def _exact(objective: Objective, run: Run) -> None:
    if objective.graph.size > EXACT_STEPS:
        raise LimitError(
            f"exact takes at most {EXACT_STEPS:,} operations, and this shop has "
            f"{objective.graph.size:,}; use --algorithm auto"
        )
    _open(objective, run)
    graph, tables = objective.graph, None
    if graph.adds_up and run.vectorized and run.is_open() and graph.features <= CHAINS:
        from .late_orders import raise_priced_bound

        tables = raise_priced_bound(objective, run.within(EXACT_BOUND_SHARE * run.horizon()), True)
    _search(objective, run, None, True, tables)


def _open(objective: Objective, run: Run) -> None:
    offer_best_rule(objective, run)
    raise_quick_bounds(objective.graph, run)


def _search(
    objective: Objective,
    run: Run,
    warmth: float | None,
    exact: bool,
    tables: PriceBound | None = None,
) -> None:
    """With a local search unless `warmth` is None. `tables` are for the exact search."""
    graph = objective.graph
    if serves(raise_refuted_bound, graph):
        raise_refuted_bound(graph, run)
    if not run.is_open():
        return
    local = None
    if warmth is not None and serves(tabu_for, graph):
        local = tabu_for(graph, run)
    elif warmth is not None:
        if graph.size >= (POLISHED_WINDOW_STEPS if warmth < 1 else WINDOW_STEPS):
            improve_in_windows(graph, plan_of(objective, run.search.best), run)
            return
        local = LocalSearch("annealing", partial(improve, warmth=warmth))
    Portfolio(objective, local, _exact_search(graph, tables) if exact else None, run).run()


def _exact_search(graph: ShopGraph, tables: PriceBound | None) -> ExactSearch | None:
    if serves(explore, graph):
        return ExactSearch(explore, RankingBranch())
    if serves(try_all_orders, graph):
        return ExactSearch(partial(try_all_orders, prices=tables), Fork())
    return None
