"""The algorithms for any routes by name, put together from the general ones and the specialists."""

from __future__ import annotations

import gc
from functools import partial

from ..model.errors import LimitError
from ..model.features import JOB_ORDER, serves
from ..model.graph import ShopGraph
from ..model.objectives import Objective
from .general.annealing import anneal
from .general.bounds import raise_quick_bounds
from .general.exact import Fork, try_all_orders
from .general.portfolio import ExactSearch, LocalSearch, Portfolio
from .general.starts import offer_best_rule, offer_rule, offer_tuned_rule, rules_of
from .jobshop.bottleneck import psb_pays, shifting_bottleneck
from .jobshop.branching import RankingBranch, explore
from .jobshop.destructive_bound import raise_refuted_bound
from .jobshop.hybrid import justify, stages_of
from .jobshop.tabu import tabu_for
from .run import Run
from .sequence.algorithms import offer_common_orders
from .shifting import automatic_setup, named_setup

# Past these sizes, the branches that an exact search leaves open take too long to hand in.
AUTO_EXACT_STEPS, EXACT_STEPS, AUTO_EXACT_ROWS = 500, 1000, 20_000
# A search that suits the shop's structure gets this share, or so long for each squared step.
STRUCTURE_SHARE, STRUCTURE_SECONDS = 0.85, 1e-4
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
    if not serves(tabu_for, graph) and run.is_open():
        offer_tuned_rule(graph, run)
    if run.is_open():
        _search_by_structure(objective, run)
    search_on(objective, run)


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
    graph = objective.graph
    is_small = graph.size <= AUTO_EXACT_STEPS and graph.rows <= AUTO_EXACT_ROWS
    _search(objective, run, local=True, exact=is_small)


def _tabu(objective: Objective, run: Run) -> None:
    _open(objective, run)
    _search(objective, run, local=True, exact=False)


def _exact(objective: Objective, run: Run) -> None:
    if objective.graph.size > EXACT_STEPS:
        raise LimitError(
            f"exact takes at most {EXACT_STEPS:,} operations, and this shop has "
            f"{objective.graph.size:,}; use --algorithm auto"
        )
    _open(objective, run)
    _search(objective, run, local=False, exact=True)


def _open(objective: Objective, run: Run) -> None:
    offer_best_rule(objective, run)
    raise_quick_bounds(objective.graph, run)


def _search(objective: Objective, run: Run, local: bool, exact: bool) -> None:
    graph = objective.graph
    if serves(raise_refuted_bound, graph):
        raise_refuted_bound(graph, run)
    if run.is_open():
        improver = _local_search(graph, run) if local else None
        Portfolio(objective, improver, _exact_search(graph) if exact else None, run).run()


def _local_search(graph: ShopGraph, run: Run) -> LocalSearch:
    return tabu_for(graph, run) if serves(tabu_for, graph) else LocalSearch("annealing", anneal)


def _exact_search(graph: ShopGraph) -> ExactSearch | None:
    if serves(explore, graph):
        return ExactSearch(explore, RankingBranch())
    return ExactSearch(try_all_orders, Fork()) if serves(try_all_orders, graph) else None
