"""Sets up and runs one pass of the beam search, for any objective.

The beam knows only tardiness, and no calendars. So any other problem is first turned into a similar
one of that kind, and the orders that the beam finds are then scored on the real one.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

from ...model.budget import Budget
from ...model.features import BACK_TO_BACK, JOB_ORDER, allows
from ...model.graph import Cost
from .beam import PRICE_SECONDS, PlainLevel, PrefixLevel, beam_search
from .dispatch import by_rule
from .fluid import fluid_orders
from .guide import GuideSettings, PrefixGuide, average_machine, without_calendars
from .sequencing import Sequencing

# Where the worst job counts, the beam aims this far below the best value, in mean times.
MARGIN = 2
# Where no job will be late, time still costs this many mean weights.
FLOOR = 0.3
FLUID_JOBS, DYNASEARCH_JOBS = 200, 400
WORST_JOB_SETTINGS = GuideSettings(0.7, 0.4, 1.2, -1.4, 1.2, 0.5, -0.2, 0.8)


def settings_for(problem: Sequencing) -> GuideSettings:
    return WORST_JOB_SETTINGS if problem.cost is Cost.WORST else GuideSettings()


def pass_seconds(problem: Sequencing, width: int, vectorized: bool) -> float:
    """What a pass nominally takes. It is endless if the changeovers are too many for a table."""
    if vectorized and problem.changeovers and isinstance(problem.changeovers[0], Counter):
        return math.inf
    level = _level_type(vectorized)
    jobs = min(level.REACH, (problem.jobs + 1) // 2)
    least, each = level.seconds(problem, jobs)
    return problem.jobs * (jobs * PRICE_SECONDS + least + width * each)


def _level_type(vectorized: bool) -> type[PrefixLevel]:
    if not vectorized:
        return PlainLevel
    from .beam_arrays import ArrayLevel

    return ArrayLevel


@allows(JOB_ORDER)
def beam_pass(
    problem: Sequencing,
    order: list[int],
    settings: GuideSettings,
    vectorized: bool,
    memory: int,
    budget: Budget,
) -> list[int]:
    """A new order. `order` is a good one, which tells how long the jobs take together."""
    model = without_calendars(problem)
    floor = FLOOR * sum(model.weight) / model.jobs
    if model.cost is Cost.WORST:
        tails_differ = min(model.due) < max(model.due)
        # The worst job gives way to the sum of what all jobs exceed a target by.
        target = model.value(order) - round(MARGIN * model.mean_time)
        model = replace(model, due=[due + target for due in model.due])
        floor = 1 if tails_differ else 10
    model = replace(model, cost=Cost.TARDINESS)
    makespan = model.ends(order)[-1]
    jobs = _best_order(average_machine(model, order), order, vectorized, budget)
    model = model.part(jobs)
    level = _level_type(vectorized)(model)
    node_bytes = level.BYTES * (model.jobs + model.machines)
    guide = PrefixGuide(model, makespan, floor, settings)
    found = beam_search(model, guide, level, budget, max(1, memory // node_bytes))
    return min(([jobs[at] for at in each] for each in found), key=problem.value)


def _best_order(
    machine: Sequencing, order: list[int], vectorized: bool, budget: Budget
) -> list[int]:
    """A good order for one plain machine."""
    orders = [order, *(by_rule(machine, name, budget) for name in ("spt", "edd", "atc"))]
    if machine.jobs > FLUID_JOBS:
        orders += fluid_orders(machine, vectorized, budget)
    order = min(orders, key=machine.value)
    if vectorized and machine.features <= BACK_TO_BACK and machine.jobs <= DYNASEARCH_JOBS:
        import numpy as np

        from .dynasearch import Dynasearch

        improved = np.array(order)
        Dynasearch(machine).descend(improved, budget.share(0.1 * budget.remaining()))
        return improved.tolist()
    return order
