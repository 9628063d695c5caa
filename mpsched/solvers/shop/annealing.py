"""Simulated annealing for any objective, with changeovers and calendars."""

from __future__ import annotations

import math
from random import Random

from ...model.budget import Budget
from .floor import Floor
from .penalty import Penalty
from .proposals import Proposals
from .routes import Lineup, Routes
from .turns import Outset

# The temperature at the start and the end of a run, in the penalty's unit.
HOT, COLD = 0.55, 0.06
# With fewer trials than this for each operation, a run could not cool down, so it starts cooler.
TRIALS_TO_COOL = 200
CHANGE_SECONDS, OPERATION_SECONDS, JOB_SECONDS = 5e-6, 1.2e-7, 1.3e-7
# What it costs to find the critical operations again, for each operation.
REFRESH_SECONDS = 7e-7
# Trials that take longer than this each ask the budget.
SLOW_TRIAL = 1e-4


def anneal(routes: Routes, outset: Outset, budget: Budget) -> Lineup:
    """The best schedule seen. The temperature goes by the outset's place in the whole run."""
    floor, generator = Floor(routes, outset.lineup), Random(outset.seed)
    aimed_from = record = routes.score(outset.lineup)
    penalty, proposals = Penalty(routes, floor, record), Proposals(floor, generator)
    current, best = penalty.total(), outset.lineup
    lowest, chance, (begin, end) = current, generator.random, outset.span
    scoring_seconds = routes.jobs * JOB_SECONDS
    trial_seconds = 3 * CHANGE_SECONDS + routes.size * OPERATION_SECONDS / 2 + scoring_seconds
    trials = budget.allowed / max(1e-9, end - begin) / trial_seconds
    hottest = penalty.unit * HOT * min(1, trials / routes.size / TRIALS_TO_COOL)
    while record > outset.enough and not budget.is_over():
        heat = hottest * (COLD / HOT) ** (begin + (end - begin) * budget.spent() / budget.allowed)
        floor.refresh()
        if not routes.adds_up and record < aimed_from:
            penalty, aimed_from = Penalty(routes, floor, record), record
            current = penalty.total()
        budget.spend(routes.size * REFRESH_SECONDS)
        critical = penalty.critical(floor.order)
        if not critical:
            break
        # From the last back, each trial's retiming also covers what the one before left stale.
        count = min(10 + routes.size // 2, 200)
        for place in sorted([int(chance() * len(critical)) for _ in range(count)]):
            changes = proposals.kinds[int(chance() * len(proposals.kinds))](critical[place])
            if not changes:
                continue
            undo = floor.change(changes)
            work = floor.retime() * OPERATION_SECONDS + len(changes) * CHANGE_SECONDS
            trial = penalty.total()
            if trial > current - heat * math.log(1 - chance()):
                floor.change(undo)
            else:
                if trial < (lowest if penalty.is_score else current):
                    lowest, score = trial, penalty.score()
                    if score <= record:
                        record, best = score, floor.lineup()
                current = trial
            budget.spend(work + scoring_seconds)
            if work > SLOW_TRIAL and budget.is_over():
                break
    return best
