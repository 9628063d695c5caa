"""Fits the cost rule to one shop, by trying it again and again with its settings changed a little.

A job's cost is its work at the machines' prices, for its weight (Morton and Pentico). Dear machines
are the bottlenecks, so the jobs that need least of them go first.
"""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from random import Random

from ...model.budget import Budget, Stopped
from ...model.columns import as_list
from ...model.objectives import LateJobs
from .costs import CostQueue, CostTerms, mean_changeovers
from .dispatch import dispatch, dispatch_seconds
from .routes import Lineup, Routes
from .turns import Outset

MOST_TRIALS = 150
# So many of the settings change in a trial, each by about this much of its logarithm.
CHANGED_SHARE, STEP = 0.3, 0.8
# At first, a machine's price is its load to this power, and the rule looks this many steps ahead.
LOAD_POWER, LOOK_AHEAD = 4, 10
# Settings are logarithms, and go by a name or by a name and a kind of machine.
Settings = dict[object, float]


def tuning_seconds(routes: Routes) -> float:
    return _trials(routes) * 1.5 * dispatch_seconds(routes)


def _trials(routes: Routes) -> int:
    return min(MOST_TRIALS, routes.size)


def tune(routes: Routes, outset: Outset, budget: Budget) -> Lineup:
    """The best schedule that any setting gave."""
    rule, generator = _Rule(routes), Random(outset.seed)
    best, record = outset.lineup, math.inf
    settings = trial = rule.first_settings()
    with suppress(Stopped):
        for count in range(_trials(routes)):
            # Workers must not all begin with the same trial.
            if count or outset.seed % 2:
                trial = {
                    name: value + generator.gauss(0, STEP) * (generator.random() < CHANGED_SHARE)
                    for name, value in settings.items()
                }
            lineup = dispatch(routes, partial(CostQueue, routes, rule.terms(trial)), budget)
            if (score := routes.score(lineup)) <= record:
                best, record, settings = lineup, score, trial
            if record <= outset.enough:
                break
            budget.check(dispatch_seconds(routes) / 2)
    return best


class _Rule:
    """Turns settings into the terms of the cost rule."""

    def __init__(self, routes: Routes) -> None:
        self._routes, self._kinds, objective = routes, routes.work_kinds, routes.objective
        self._ways = [
            [way for way in ways if self._kinds[way[0]] == way[0]] for ways in routes.ways
        ]
        self._mean_changeovers = mean_changeovers(routes)
        # Without slack the cost decides alone, and with plenty the least slack goes first.
        self._due = [0] * routes.jobs
        if not routes.adds_up:
            self._due = [100 * routes.horizon - tail for tail in routes.tail]
        elif objective.needs_due_dates:
            self._due = as_list(objective.shop.due)

    def first_settings(self) -> Settings:
        routes = self._routes
        loads = [1e-9] * routes.machines
        for ways in routes.ways:
            for machine, time in ways:
                loads[machine] += time / len(ways)
        loads = [clock.end_at[int(load)] + 1 for clock, load in zip(routes.clocks, loads)]
        settings: Settings = {"lead": 0.7, "look ahead": 0, "past": 0, "chance": 0.4}
        settings["cost"] = 0 if routes.adds_up else -3
        for kind in set(self._kinds):
            settings["price", kind] = LOAD_POWER * math.log(loads[kind] / max(loads))
            if routes.changeovers[kind]:
                settings["changeover", kind] = 0
        return settings

    def terms(self, settings: Settings) -> CostTerms:
        routes = self._routes
        factor = {name: math.exp(max(-50, min(50, value))) for name, value in settings.items()}
        prices = [factor["price", kind] for kind in self._kinds]
        priced = [min([prices[at] * time for at, time in ways]) for ways in self._ways]
        # How much of the work that a job has already had still counts.
        past, lead, steepness = (
            factor["past"] / (1 + factor["past"]),
            factor["lead"],
            factor["cost"],
        )
        cost, latest, last_chance = ([0.0] * routes.size for _ in range(3))
        for job, steps in routes.working_jobs():
            whole, due = past * sum(priced[steps.start : steps.stop]), self._due[job]
            weight = (routes.weight[job] or 1e-9) if routes.adds_up else 1
            worth, work = 0.0, 0
            for at in reversed(steps):
                worth, work = worth + priced[at], work + routes.quickest[at]
                cost[at] = steepness * math.log((whole + (1 - past) * worth) / weight)
                latest[at], last_chance[at] = due - lead * work, due - factor["chance"] * work
        scales = [
            4 * mean * factor.get(("changeover", kind), 1)
            for mean, kind in zip(self._mean_changeovers, self._kinds)
        ]
        look_ahead = LOOK_AHEAD * routes.mean_time * factor["look ahead"]
        gives_up = isinstance(routes.objective, LateJobs)
        return CostTerms(cost, latest, look_ahead, scales, last_chance if gives_up else None)
