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
from .penalty import penalty_for
from .portfolio import SearchStart

# The temperature at the start and the end of a run, in the penalty's unit.
HOT, COLD = 0.55, 0.06
# With fewer trials than this for each step, a run could not cool down, so it starts cooler.
TRIALS_TO_COOL = 200
CHANGE_SECONDS, STEP_SECONDS, JOB_SECONDS = 5e-6, 3e-7, 6e-8
# What it costs to find the critical steps again, for each step.
REFRESH_SECONDS = 2e-6
# Trials that take longer than this each ask the budget.
SLOW_TRIAL = 1e-4
# Up to this many steps, filling gaps gains more than the trials lose by being slower.
FILLING_STEPS = 400


@allows(PLACED)
def anneal(graph: ShopGraph, start: SearchStart, budget: Budget) -> Plan:
    """The best plan seen. The temperature goes by the start's place in the whole run."""
    keyed, generator = KeyedPlan(graph, start.plan, graph.size <= FILLING_STEPS), Random(start.seed)
    aimed_from = record = graph.score(keyed.end)
    penalty, kinds = penalty_for(graph, record), Changes(keyed, generator).kinds
    best, lowest = (keyed.order, keyed.end), penalty.total(keyed.end)
    chance, (begin, end), scoring_seconds = generator.random, start.span, graph.jobs * JOB_SECONDS
    trial_seconds = 3 * CHANGE_SECONDS + graph.size * STEP_SECONDS / 2 + scoring_seconds
    trials = budget.allowed / max(1e-9, end - begin) / trial_seconds
    hottest = penalty.unit * HOT * min(1, trials / graph.size / TRIALS_TO_COOL)
    while record > start.enough and not budget.is_over():
        heat = hottest * (COLD / HOT) ** (begin + (end - begin) * budget.spent() / budget.allowed)
        keyed.refresh()
        if not graph.adds_up and record < aimed_from:
            penalty, aimed_from = penalty_for(graph, record), record
        current, critical = penalty.total(keyed.end), keyed.critical(penalty.costly(keyed.end))
        budget.spend(graph.size * REFRESH_SECONDS)
        if not critical:
            break
        # From the last back, so that a change which is kept spoils no checkpoint still to be used.
        count = min(10 + graph.size // 2, 200)
        for place in sorted([int(chance() * len(critical)) for _ in range(count)]):
            change = kinds[int(chance() * len(kinds))](critical[place])
            if not change:
                continue
            ends, placed = keyed.trial(change)
            trial = penalty.total(ends)
            if trial <= current - heat * math.log(1 - chance()):
                keyed.keep_trial()
                if trial < (lowest if graph.cost is Cost.TARDINESS else current):
                    lowest, score = trial, graph.score(ends)
                    if score <= record:
                        record, best = score, (keyed.order, ends)
                current = trial
            work = placed * STEP_SECONDS + len(change) * CHANGE_SECONDS
            budget.spend(work + scoring_seconds)
            if work > SLOW_TRIAL and budget.is_over():
                break
    return keyed.plan(*best)
