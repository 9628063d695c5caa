"""Dispatch rules as job orders: whenever the busiest machine is free, it takes the best job."""

from __future__ import annotations

import math

from ...model.budget import Budget
from ...model.features import JOB_ORDER, allows
from ...model.graph import NONE, Cost
from ...model.shop import NO_FAMILY
from ..cost_rule import CostQueue, CostTerms
from ..rules import LOOK_AHEAD, Queue, RankedQueue, Rules
from .sequencing import Sequencing, end_of

JOB_SECONDS, FAMILY_SECONDS = 2e-6, 6e-7
CHECK_EVERY = 256


@allows(JOB_ORDER)
def by_rule(problem: Sequencing, name: str, budget: Budget) -> list[int]:
    """The rule sees each job as one step, as long as its whole route."""
    if name == "atc":
        return atc(problem, budget)
    jobs, times, zeros = range(problem.jobs), problem.lengths, [0] * problem.jobs
    if name == "spt" and not all(problem.weight):
        # Jobs without weight go last, as they are listed.
        times = [time if weight else 0 for time, weight in zip(times, problem.weight)]
    rules = Rules(jobs, times, zeros, problem.due, problem.weight, zeros, problem.family, ())
    queue: RankedQueue = getattr(rules, name)(problem.busiest)
    if min(problem.release) < max(problem.release):
        return _dispatch(problem, queue, times, budget)
    budget.spend(problem.jobs * JOB_SECONDS / 4)
    return sorted(jobs, key=list(map(queue.rank, jobs, times, problem.release)).__getitem__)


@allows(JOB_ORDER)
def atc(
    problem: Sequencing, budget: Budget, look_ahead: float = LOOK_AHEAD, scale: float = 1
) -> list[int]:
    """`look_ahead` is in mean times, and the `scale` of a changeover in mean changeovers."""
    lengths, table = problem.lengths, problem.busiest_changeovers
    cost = [
        math.log((length or 1e-9) / (weight or 1e-9)) if problem.cost is not Cost.WORST else 0.0
        for length, weight in zip(lengths, problem.weight)
    ]
    latest: list[float] = [due - length for due, length in zip(problem.due, lengths)]
    terms = CostTerms(cost, latest, problem.family, look_ahead * problem.mean_time)
    mean = sum(table.values()) / max(1, sum(map(bool, table.values())))
    return _dispatch(problem, CostQueue(terms, table, scale * mean or 1), lengths, budget)


def atc_seconds(problem: Sequencing) -> float:
    """At most. It looks at every family for every job."""
    return problem.jobs * (4 * JOB_SECONDS + problem.families * FAMILY_SECONDS)


def _dispatch(problem: Sequencing, queue: Queue, lengths: list[int], budget: Budget) -> list[int]:
    machine, release, family = problem.busiest, problem.release, problem.family
    times, calendar = problem.times[machine], problem.calendars[machine]
    table = problem.changeovers[machine] if problem.changeovers else None
    coming = sorted(range(problem.jobs), key=release.__getitem__)[::-1]
    now = free = problem.start[machine]
    # No other machine takes jobs from this queue.
    set_for, order, started = NO_FAMILY, [], [NONE] * problem.jobs
    for placed in range(problem.jobs):
        nobody_waits = placed + len(coming) == problem.jobs
        now = max(free, release[coming[-1]] if nobody_waits else now)
        if calendar:
            now = calendar.start_at(calendar.open_time(now))
        while coming and release[coming[-1]] <= now:
            job = coming.pop()
            queue.add(job, lengths[job], release[job])
        job = queue.take(now, set_for, started)
        order.append(job)
        if table and isinstance(queue, CostQueue):
            budget.check(queue.families * FAMILY_SECONDS)
        if times[job]:
            changeover = table[set_for * problem.families + family[job]] if table else 0
            free = end_of(calendar, free, changeover, release[job], times[job])
            set_for = family[job]
        if placed % CHECK_EVERY == CHECK_EVERY - 1:
            budget.check()
    budget.spend(problem.jobs * JOB_SECONDS)
    return order
