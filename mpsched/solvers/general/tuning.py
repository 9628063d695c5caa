"""Fits the cost rule to one shop, by trying it again and again with its settings changed a little.

A job's cost is its work at the machines' prices, for its weight (Morton and Pentico). Dear machines
are the bottlenecks, so the jobs that need least of them go first.
"""

from __future__ import annotations

import math
from contextlib import suppress
from random import Random
from typing import Callable

from ...model.budget import Budget, Stopped
from ...model.features import PLACED, allows
from ...model.graph import Cost, ShopGraph
from ...model.plan import Plan
from ..cost_rule import CostQueue, CostTerms, mean_changeover
from .dispatch import dispatch, dispatch_seconds

MOST_TRIALS = 150
# So many of the settings change in a trial, each by about this much of its logarithm.
CHANGED_SHARE, STEP = 0.3, 0.8
# At first, a machine's price is its load to this power, and the rule looks this many steps ahead.
LOAD_POWER, LOOK_AHEAD = 4, 10
# Settings are logarithms, and go by a name or by a name and a kind of machine.
Settings = dict[object, float]


def tuning_seconds(graph: ShopGraph) -> float:
    return _trials(graph) * 1.5 * dispatch_seconds(graph)


def _trials(graph: ShopGraph) -> int:
    return min(MOST_TRIALS, graph.size)


@allows(PLACED)
def tune(graph: ShopGraph, seed: int, enough: int, budget: Budget) -> Plan | None:
    """The best plan that any setting gave. It may end at a score of `enough`."""
    rule, generator = _Rule(graph), Random(seed)
    best, record = None, math.inf
    settings = trial = rule.first_settings()
    with suppress(Stopped):
        for count in range(_trials(graph)):
            # Workers must not all begin with the same trial.
            if count or seed % 2:
                trial = {
                    name: value + generator.gauss(0, STEP) * (generator.random() < CHANGED_SHARE)
                    for name, value in settings.items()
                }
            plan = dispatch(graph, rule.queues(trial), budget)
            if (score := graph.score(plan.end)) <= record:
                best, record, settings = plan, score, trial
            if record <= enough:
                break
            budget.check(dispatch_seconds(graph) / 2)
    return best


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

    def first_settings(self) -> Settings:
        graph = self._graph
        loads = [1e-9] * graph.machines
        for ways in graph.ways:
            for machine, time in ways:
                loads[machine] += time / len(ways)
        loads = [clock.end_at[int(load)] + 1 for clock, load in zip(graph.hours, loads)]
        settings: Settings = {"lead": 0.7, "look ahead": 0, "past": 0, "chance": 0.4}
        settings["cost"] = 0 if graph.adds_up else -3
        most = max(loads)
        for kind in set(self._kinds):
            settings["price", kind] = LOAD_POWER * math.log(loads[kind] / most)
            if graph.changeovers[kind]:
                settings["changeover", kind] = 0
        return settings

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
