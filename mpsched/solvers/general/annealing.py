"""Simulated annealing for any shop and objective."""

from __future__ import annotations

import math
from random import Random

from ...model.budget import Budget
from ...model.features import PLACED, allows
from ...model.graph import Cost, ShopGraph
from ...model.plan import Plan
from .changes import Changes
from .keyed_plan import KeyedPlan
from .penalty import Penalty, penalty_for
from .portfolio import SearchStart

# The temperature at the start and the end of a run, in the penalty's unit. Where changeovers
# count, there are more small gains to be had, and plans settle only when it is cooler.
HOT, COLD, WITH_CHANGEOVERS = 1.3, 0.15, 0.3
# With fewer trials than this for each step, a run could not cool down, so it starts cooler.
TRIALS_TO_COOL = 200
CHANGE_SECONDS, STEP_SECONDS, CHARGE_SECONDS = 5e-6, 3e-7, 6e-8
# What it costs to find the critical steps again, for each step, and the most trials in between.
REFRESH_SECONDS, MOST_TRIALS = 2e-6, 200
# Trials that take longer than this each ask the budget.
SLOW_TRIAL = 1e-4
# A change that lost so many temperatures, or made no difference, is only this likely to be retried.
HOPELESS, RETRY, MOST_FUTILE = 10, 0.15, 100_000


@allows(PLACED)
def improve(graph: ShopGraph, start: SearchStart, budget: Budget, warmth: float = 1) -> Plan:
    """The temperature goes by the start's place in the whole run.

    With a `warmth` below 1 it begins that much nearer to its end, and so keeps the plan's outline.
    """
    (begin, end), factor = start.span, WITH_CHANGEOVERS if any(graph.changeovers) else 1
    trial_seconds = 3 * CHANGE_SECONDS + graph.size * STEP_SECONDS / 2
    trials = budget.allowed / max(1e-9, end - begin) / trial_seconds
    cold = factor * COLD * min(1, trials / graph.size / TRIALS_TO_COOL)
    hot, cold = (cold * (HOT / COLD) ** (warmth * (1 - at)) for at in start.span)
    penalty = penalty_for(graph, graph.score(start.plan.end))
    return anneal(graph, start.plan, penalty, (hot, cold), Random(start.seed), budget, start.enough)


@allows(PLACED)
def anneal(
    graph: ShopGraph,
    plan: Plan,
    penalty: Penalty,
    temperatures: tuple[float, float],
    generator: Random,
    budget: Budget,
    enough: int | None = None,
) -> Plan:
    """The plan with the least penalty seen, while the temperature falls from one to the other.

    Given a score that is `enough`, it is the plan with the least score, and the search ends there.
    """
    keyed, chance, (hot, cold) = KeyedPlan(graph, plan), generator.random, temperatures
    kinds, placer = Changes(keyed, generator, bool(penalty.changeover_rate)).kinds, keyed.placer
    futile: set[tuple[int, ...]] = set()
    near = keyed.tick * math.ceil(graph.mean_time)
    by_score = enough is not None and graph.cost is not Cost.TARDINESS
    aimed_from = record = graph.score(keyed.end) if by_score else penalty.total(placer)
    best, scoring_seconds = keyed.placed, len(penalty.charges) * CHARGE_SECONDS
    while (enough is None or graph.score(best[1]) > enough) and not budget.is_over():
        heat = penalty.unit * hot * (cold / hot) ** (budget.spent() / budget.allowed)
        if by_score and record < aimed_from and not graph.adds_up:
            penalty, aimed_from = penalty_for(graph, int(record)), record
        current, critical = penalty.total(placer), keyed.critical(penalty)
        budget.spend(graph.size * REFRESH_SECONDS)
        if not critical:
            break
        # From the last back, so that a change which is kept spoils no checkpoint still to be used.
        count = min(10 + graph.size // 2, MOST_TRIALS)
        for place in sorted([int(chance() * len(critical)) for _ in range(count)]):
            kind = int(chance() * len(kinds))
            change = kinds[kind](critical[place])
            if not change:
                continue
            # Changes are alike if they take the same steps to about the same time.
            name = kind, *change, next(iter(change.values()))[1] // near
            if name in futile and chance() > RETRY:
                budget.spend(CHANGE_SECONDS)
                continue
            work = keyed.trial(change) * STEP_SECONDS + len(change) * CHANGE_SECONDS
            trial = penalty.total(placer)
            is_futile = trial == current or trial > current + HOPELESS * heat
            (futile.add if is_futile else futile.discard)(name)
            if trial <= current - heat * math.log(1 - chance()):
                keyed.keep_trial()
                value = graph.score(keyed.end) if by_score and trial < current else trial
                if value <= record and (trial < current or not by_score):
                    record, best = value, keyed.placed
                current = trial
            budget.spend(work + scoring_seconds)
            if work > SLOW_TRIAL and budget.is_over():
                break
        keyed.refresh()
        if len(futile) > MOST_FUTILE:
            futile.clear()
    return keyed.plan(best)
