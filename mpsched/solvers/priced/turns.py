"""The work with prices that a worker is given: proving a bound, or running beams."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from random import Random
from typing import NamedTuple

import numpy as np

from ...model.budget import Budget, Stopped
from ...model.columns import Column
from ...model.features import CHAINS, allows
from ...model.graph import ShopGraph
from ...model.plan import Plan
from ...plans.placer import changeover_times
from ..general.exact import PriceBound
from ..general.tuning import Settings, first_settings, tune
from .array_shop import ArrayShop, Prices, pools_of
from .beam import LEVEL_SECONDS, PricedBeam
from .bound import least_changeovers, prove
from .fitting import FEWEST_CELLS, affordable_cells, fit_prices
from .guide import BeamGuide, tables_fit

# Prices reach this far past the end of the best plan.
HORIZON_FACTOR = 1.03
# A calendar may open this often before the horizon.
MOST_SHIFTS = 20_000
# Cells to a usual step, and the temperature in step times. Soft prices make a better guide, as
# they also charge for time that is only likely to be short.
BOUND_CELLS, BOUND_SOFTNESS, GUIDE_CELLS, GUIDE_SOFTNESS = 10, 0.003, 4, 0.25
# The shares of a turn for fitting the prices.
BOUND_FITTING, GUIDE_FITTING = 0.6, 0.45
# How much the logarithms of the temperature and of all prices vary between passes.
SOFTNESS_SPREAD, PRICE_SPREAD = 0.6, 0.03
# The beam needs about this share of the changeover time of the plan before it, and how that varies.
CHANGEOVER_SHARE, CHANGEOVER_SPREAD = 0.75, 0.25
# A pass is wide enough once it takes so many times as long as the narrowest. In a long plan, the
# beam's members soon differ only in their last steps, so width gains less.
USEFUL_EFFORT, LONG_EFFORT, LONG_STEPS = 6, 1.6, 1000


class Found(NamedTuple):
    plan: Plan | None = None
    bound: int = 0
    tables: PriceBound | None = None
    prices: Prices | None = None
    settings: Settings | None = None


def horizon_of(graph: ShopGraph, plan: Plan) -> int:
    return math.ceil(HORIZON_FACTOR * max(graph.job_ends(plan.end))) + 1


def can_price(graph: ShopGraph, horizon: int, seconds: float) -> bool:
    """Whether prices can be fitted in that time, and their sums held in 64 bits."""
    calendars = {each.calendar for each in graph.hours if each.calendar}
    shifts = sum((horizon // each.period + 1) * len(each.shifts) for each in calendars)
    cost = max(graph.weight) * (8 * horizon + max(0, -min(graph.due)))
    fits = cost < 2**60 and horizon < 2**52 and shifts <= MOST_SHIFTS * len(calendars)
    return fits and graph.size > 0 and _cells(graph, seconds * BOUND_FITTING) >= 3 * FEWEST_CELLS


def narrowest_beam(graph: ShopGraph, horizon: int) -> float:
    """Its seconds, which are infinite if the beam's tables would be too large."""
    return graph.size * LEVEL_SECONDS if tables_fit(graph, horizon) else math.inf


def _cells(graph: ShopGraph, seconds: float) -> int:
    pool = pools_of(graph)
    pools = {ways: len({pool[machine] for machine, _ in ways}) for ways in set(graph.ways)}
    longest = max(len(steps) for _, steps in graph.working_jobs())
    return affordable_cells(sum(map(pools.__getitem__, graph.ways)), longest, seconds)


def _grid(shop: ArrayShop, per_step: int, seconds: float) -> int:
    useful = per_step * max(each.total for each in shop.hours) / shop.graph.mean_time
    return max(FEWEST_CELLS, min(int(useful), _cells(shop.graph, seconds)))


@allows(CHAINS)
def bound_turn(graph: ShopGraph, horizon: int, with_tables: bool, budget: Budget) -> Found:
    shop, seconds = ArrayShop(graph, horizon), budget.remaining()
    cells, fitting = _grid(shop, BOUND_CELLS, BOUND_FITTING * seconds), BOUND_FITTING * seconds
    with np.errstate(all="ignore"):
        fit = fit_prices(
            shop, least_changeovers(graph), cells, BOUND_SOFTNESS, budget.share(fitting, math.inf)
        )
        left = max(0.7 * budget.remaining(), 0.1 * seconds)
        bound, tables = prove(shop, fit.prices, left, budget, with_tables)
    return Found(bound=bound, tables=tables, prices=fit.prices)


def bound_and_rule_turn(graph: ShopGraph, horizon: int, seconds: float, budget: Budget) -> Found:
    """After so long for the bound, the rest goes to the cost rule, beginning from its prices."""
    found = bound_turn(graph, horizon, False, budget.share(seconds, math.inf))
    assert found.prices
    means = found.prices.rates.mean(1)
    tuned = tune(graph, first_settings(graph, means[pools_of(graph)].tolist()), 0, math.inf, budget)
    return Found(tuned.plan, found.bound, settings=tuned.settings)


@allows(CHAINS)
def beam_turn(
    graph: ShopGraph,
    plan: Plan,
    seed: int,
    budget: Budget,
    arrays: Mapping[str, Column] | None = None,
) -> Found:
    """The best of as many passes as fit. `arrays` has prices to go on from, as `shared` gives them.

    With an even seed and none, the first pass has the usual settings. All others vary them.
    """
    shop, generator = ArrayShop(graph, horizon_of(graph, plan)), Random(seed)
    usual, narrowest = _usual_changeovers(shop, plan), graph.size * LEVEL_SECONDS
    fitting = min(GUIDE_FITTING * budget.remaining(), budget.remaining() - 1.2 * narrowest)
    cells, prices = _grid(shop, GUIDE_CELLS, fitting), None
    if arrays:
        points, rates = (np.asarray(arrays[name], np.int64) for name in Prices._fields)
        prices = Prices(points, rates.view(np.float64).reshape(-1, len(points)))
    effort = USEFUL_EFFORT if graph.size < LONG_STEPS else LONG_EFFORT
    best, record, spread = None, math.inf, bool(arrays or seed % 2)
    with suppress(Stopped), np.errstate(all="ignore"):
        while best is None or budget.remaining() > 2.5 * narrowest:
            softness = GUIDE_SOFTNESS * generator.lognormvariate(0, SOFTNESS_SPREAD * spread)
            share = CHANGEOVER_SHARE * generator.lognormvariate(0, CHANGEOVER_SPREAD * spread)
            by_pool = [dict.fromkeys(graph.family, round(share * mean)) for mean in usual]
            changeovers = [by_pool[pool] for pool in shop.pool]
            fit = fit_prices(
                shop, changeovers, cells, softness, budget.share(fitting, math.inf), prices
            )
            guide = BeamGuide(shop, fit, generator.lognormvariate(0, PRICE_SPREAD * spread))
            patience = generator.uniform(0.3, 0.99) if spread else 0.6
            beam = PricedBeam(guide, patience, spread and generator.random() < 0.5)
            # If the prices took too long, the turn's overrun must still give a plan.
            seconds, left = effort * narrowest, max(narrowest, 0.95 * budget.remaining())
            found = beam.run(budget.share(seconds if 1.5 * seconds < left else left, math.inf))
            if (score := graph.score(found.end)) < record:
                best, record = found, score
            prices, spread = fit.prices, True
    return Found(best, prices=prices)


def shared(prices: Prices) -> dict[str, Column]:
    """As the integer columns that the workers share."""
    return {"points": prices.points, "rates": prices.rates.ravel().view(np.int64)}


def _usual_changeovers(shop: ArrayShop, plan: Plan) -> list[float]:
    """By pool, the mean changeover before a step in this plan."""
    totals, counts = changeover_times(shop.graph, plan), Counter(plan.machine)
    return [
        sum([totals[at] for at in own]) / max(1, sum([counts[at] for at in own]))
        for own in shop.members
    ]
