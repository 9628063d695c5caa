"""How `auto` opens on an objective that adds up over the jobs: a bound and beams, from prices."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from ..model.features import CHAINS, allows, serves
from ..model.graph import Cost, ShopGraph
from ..model.objectives import Objective
from ..plans.timing import plan_of
from .general.annealing import improve
from .general.exact import PriceBound
from .general.portfolio import SearchStart
from .general.starts import offer_tuned_rule
from .priced.exact import best_within
from .priced.turns import (
    Found,
    beam_turn,
    bound_and_rule_turn,
    bound_turn,
    can_price,
    horizon_of,
    narrowest_beam,
    shared,
)
from .rounds import Turn, take_turns
from .run import Run

# What the bound and the first beam each get for a step and at least, and at most as shares.
STEP_SECONDS, LEAST_SECONDS, BOUND_SHARE, BEAM_SHARE = 2.5e-3, 0.05, 0.22, 0.35
# Unfinished they are worth nothing, so on a slow machine they may take so much longer.
OVERRUN = 3
# The beams go on until this share of the time is over, or for so long for each squared step.
BEAMS_SHARE, BEAMS_SECONDS = 0.5, 1e-4
# From so many steps on, local search adds little to them, and they get more.
LARGE_STEPS, LARGE_BEAMS_SHARE = 1000, 0.75
# Up to so many steps, a short annealing is run against the first beam. The beams go on if that
# was no more than so many times as bad.
RACED_STEPS, RACE_SHARE, CLOSE = 400, 0.07, 1.03
# Up to so many steps, the exact searches get the prices, and the one by levels this share.
PROVED_STEPS, PROOF_SHARE = 120, 0.06


class PricedOpening(NamedTuple):
    """Whether the best plan is a beam's, and what the exact search can use of the bound."""

    beams_lead: bool = False
    tables: PriceBound | None = None


@allows(CHAINS)
def raise_priced_bound(objective: Objective, run: Run, to_prove: bool = False) -> PriceBound | None:
    """In this process alone. `to_prove` tries the proof by levels, and returns its tables."""
    graph, found = objective.graph, Found()
    seconds = min(_usual_seconds(graph), run.horizon())
    horizon = horizon_of(graph, plan_of(objective, run.search.best))
    if can_price(graph, horizon, seconds):
        turn = Turn(bound_turn, (graph, horizon, to_prove), seconds, OVERRUN)
        found = dict(take_turns(run, [turn])).get(0, found)
    run.search.raise_bound(found.bound)
    if found.tables:
        _prove_by_levels(graph, found.tables, run)
    return found.tables


@allows(CHAINS)
def open_with_prices(objective: Objective, run: Run) -> PricedOpening | None:
    """None if the shop is too large for prices in the time that there is."""
    graph, search, whole = objective.graph, run.search, run.horizon()
    plan, seeds = plan_of(objective, search.best), count(10**6 * abs(run.options.seed))
    horizon, is_large = horizon_of(graph, plan), graph.size >= LARGE_STEPS
    beams = run.budget.share((LARGE_BEAMS_SHARE if is_large else BEAMS_SHARE) * whole)
    workers, narrowest = run.side_by_side(STEP_SECONDS * graph.size), narrowest_beam(graph, horizon)
    for_bound = min(_usual_seconds(graph), BOUND_SHARE * whole)
    for_beam = min(_usual_seconds(graph), max(BEAM_SHARE * whole, 1.7 * narrowest))
    if for_beam > 0.8 * whole or not can_price(
        graph, horizon, min(for_bound, for_beam - narrowest)
    ):
        raise_priced_bound(objective, run.within(for_bound / 2))
        return None
    turns = [
        Turn(beam_turn, (graph, plan, next(seeds)), for_beam, OVERRUN)
        for _ in range(max(1, workers - 1))
    ]
    if is_large:
        # On a grid as coarse as a large shop gets, the tuned rule is often the better.
        seconds = max(for_beam, 1.5 * for_bound)
        turns.append(Turn(bound_and_rule_turn, (graph, horizon, for_bound), seconds))
    else:
        with_tables = graph.size <= PROVED_STEPS
        turns.append(Turn(bound_turn, (graph, horizon, with_tables), for_bound, OVERRUN))
    with search.stage("priced-beam") as stage:
        found = dict(take_turns(run, turns, workers))
        last = found.pop(len(turns) - 1, Found())
        _offer(graph, found.values(), run)
    with search.stage("tuned-rule"):
        _offer(graph, [last], run)
    if graph.size <= RACED_STEPS and run.is_open():
        seconds = min(for_beam, RACE_SHARE * whole)
        starts = [SearchStart(plan, next(seeds), search.bound, (0, 1)) for _ in range(workers)]
        with search.stage("annealing"):
            for _, each in take_turns(run, [Turn(improve, (graph, at), seconds) for at in starts]):
                search.offer(each)
    if last.tables:
        _prove_by_levels(graph, last.tables, run.within(PROOF_SHARE * whole))
    prices = next((each.prices for each in found.values() if each.prices), None)
    seconds = min(beams.remaining(), BEAMS_SECONDS * graph.size**2)
    close = stage.value is not None and stage.value <= (1 if is_large else CLOSE) * search.value
    if prices and close and seconds > 1.3 * narrowest and run.is_open():
        plan = plan_of(objective, search.best)
        turns = [
            Turn(beam_turn, (graph, plan, next(seeds)), seconds, OVERRUN) for _ in range(workers)
        ]
        with search.stage("priced-beam"):
            _offer(graph, (each for _, each in take_turns(run, turns, arrays=shared(prices))), run)
    elif last.settings and run.is_open():
        offer_tuned_rule(graph, run, last.settings)
    # A count of late jobs falls only by jumps, which gentle annealing does not make.
    return PricedOpening(stage.value == search.value and graph.cost is not Cost.LATE, last.tables)


def _prove_by_levels(graph: ShopGraph, tables: PriceBound, run: Run) -> None:
    """The proof by levels, which is far quicker than the general one where it serves and fits."""
    if serves(best_within, graph) and run.is_open():
        with run.search.stage("exact"):
            if plan := best_within(graph, tables, run.search.value - 1, run.budget):
                run.search.offer(plan)
            run.search.raise_bound(run.search.value)


def _usual_seconds(graph: ShopGraph) -> float:
    return STEP_SECONDS * graph.size + LEAST_SECONDS


@allows(CHAINS)
def _offer(graph: ShopGraph, results: Iterable[Found], run: Run) -> None:
    for found in results:
        if found.plan:
            run.search.offer(found.plan)
        run.search.raise_bound(found.bound)
