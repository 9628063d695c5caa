"""Fits the cost rule to one shop, by trying it again and again with its settings changed a little.

A job's cost is its work at the machines' prices, for its weight (Morton and Pentico). Dear machines
are the bottlenecks, so the jobs that need least of them go first.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import Callable, NamedTuple

from ...model.budget import Budget, Stopped
from ...model.features import PLACED, allows
from ...model.graph import Cost, ShopGraph
from ...model.plan import Plan
from ..cost_rule import CostQueue, CostTerms, mean_changeover
from .dispatch import dispatch, dispatch_seconds

MOST_TRIALS, PATIENCE = 150, 50
# After so many trials it may still be twice as bad as its rival, and then ever less so.
HOPEFUL_TRIALS = 2
# So many of the settings change in a trial, each by about this much of its logarithm.
CHANGED_SHARE, STEP = 0.3, 0.8
# At first, a machine's price is its load to this power, and the rule looks this many steps ahead.
LOAD_POWER, LOOK_AHEAD, LEAST_PRICE = 4, 10, 1e-3
# Settings are logarithms, and go by a name or by a name and a kind of machine.
Settings = dict[object, float]


class Tuned(NamedTuple):
    """The best plan that any setting gave, if there was time for one, and that setting."""

    plan: Plan | None
    settings: Settings


def tuning_seconds(graph: ShopGraph) -> float:
    return min(MOST_TRIALS, graph.size) * 1.5 * dispatch_seconds(graph)


def first_settings(graph: ShopGraph, prices: Sequence[float] = ()) -> Settings:
    """`prices` go by machine. Without them, the machines' loads stand in."""
    if not any(prices):
        loads = [1e-9] * graph.machines
        for ways in graph.ways:
            for machine, time in ways:
                loads[machine] += time / len(ways)
        ends = [hours.end_at[int(load)] + 1 for hours, load in zip(graph.hours, loads)]
        prices = [float(end) ** LOAD_POWER for end in ends]
    settings: Settings = {"lead": 0.7, "look ahead": 0, "past": 0, "chance": 0.4}
    settings["cost"], dearest = 0 if graph.adds_up else -3, max(prices)
    for kind in set(graph.work_kinds):
        settings["price", kind] = math.log(prices[kind] / dearest + LEAST_PRICE)
        if graph.changeovers[kind]:
            settings["changeover", kind] = -1 if graph.adds_up else 0
    return settings


@allows(PLACED)
def tune(graph: ShopGraph, settings: Settings, seed: int, rival: float, budget: Budget) -> Tuned:
    """It gives up if it stays far behind the score `rival`, or once gains have ceased."""
    rule, generator, trial = _Rule(graph), Random(seed), settings
    best, record, gained_at = None, math.inf, 0
    with suppress(Stopped):
        for count in range(min(MOST_TRIALS, graph.size)):
            # Workers must not all begin with the same trial.
            if count or seed % 2:
                trial = {
                    name: value + generator.gauss(0, STEP) * (generator.random() < CHANGED_SHARE)
                    for name, value in settings.items()
                }
            plan = dispatch(graph, rule.queues(trial), budget)
            if (score := graph.score(plan.end)) <= record:
                gained_at = count if score < record else gained_at
                best, record, settings = plan, score, trial
            is_behind = record > rival * (1 + (HOPEFUL_TRIALS / (1 + count)) ** 2)
            if not record or is_behind or count - gained_at > PATIENCE:
                break
            budget.check(dispatch_seconds(graph) / 2)
    return Tuned(best, settings)


class _Rule:
    """Turns settings into the queues of the cost rule."""

    def __init__(self, graph: ShopGraph) -> None:
        self._graph, self._kinds = graph, graph.work_kinds
        self._ways = [[way for way in ways if self._kinds[way[0]] == way[0]] for ways in graph.ways]
        self._means = {at: mean_changeover(graph.changeovers[at]) for at in set(self._kinds)}
        self._family = [graph.family[job] for job in graph.job]
        # Without slack the cost decides alone, and with plenty the least slack goes first.
        self._due = graph.due
        if not graph.adds_up:
            self._due = [100 * graph.horizon - tail for tail in graph.tail]

    def queues(self, settings: Settings) -> Callable[[int], CostQueue]:
        graph = self._graph
        factor = {name: math.exp(max(-50, min(50, value))) for name, value in settings.items()}
        prices = [factor["price", kind] for kind in self._kinds]
        priced = [min([prices[at] * time for at, time in ways]) for ways in self._ways]
        # How much of the work that a job has already had still counts.
        past, lead, steepness = (
            factor["past"] / (1 + factor["past"]),
            factor["lead"],
            factor["cost"],
        )
        cost, latest, last_chance = ([0.0] * graph.size for _ in range(3))
        for job, steps in graph.working_jobs():
            whole, due = past * sum(priced[steps.start : steps.stop]), self._due[job]
            weight = (graph.weight[job] or 1e-9) if graph.adds_up else 1
            worth, work = 0.0, 0
            for at in reversed(steps):
                worth, work = worth + priced[at], work + graph.quickest[at]
                cost[at] = steepness * math.log((whole + (1 - past) * worth) / weight)
                latest[at], last_chance[at] = due - lead * work, due - factor["chance"] * work
        look_ahead = LOOK_AHEAD * graph.mean_time * factor["look ahead"]
        chances = last_chance if graph.cost is Cost.LATE else None
        terms = CostTerms(cost, latest, self._family, look_ahead, chances)
        return lambda kind: CostQueue(
            terms,
            graph.changeovers[kind],
            4 * self._means[kind] * factor.get(("changeover", kind), 1),
        )
