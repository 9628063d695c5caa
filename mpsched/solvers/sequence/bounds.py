"""Lower bounds from one machine at a time, on which jobs may be interrupted.

Each job reaches the machine no sooner than its head, and needs its tail after it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from operator import add, sub
from typing import NamedTuple

from ...model.budget import Budget
from ...model.features import JOB_ORDER, allows
from ...model.graph import Cost
from ...model.shop import NO_FAMILY
from ..rules import exact_ratios
from ..single.jobs import Jobs
from ..single.preemptive import preemptive_bound
from .late_jobs import moore_hodgson
from .sequencing import Sequencing

# So many operations are gone through, on the machines that are likeliest to bound best.
MOST_OPERATIONS = 30_000
JOB_SECONDS, CHECK_EVERY = 3e-6, 1024


class OneMachine(NamedTuple):
    """By job. Heads and times are in the machine's open time, and `due` is less the tail."""

    head: list[int]
    time: list[int]
    due: list[int]


def times_after(problem: Sequencing) -> list[list[int]]:
    """For each machine and job, the job's time on the later machines."""
    tails = [[0] * problem.jobs]
    for times in problem.times[:0:-1]:
        tails.append(list(map(add, tails[-1], times)))
    return tails[::-1]


def least_changeovers(problem: Sequencing, machine: int) -> list[int]:
    """For each job, the shortest changeover that can come before it, unless it is the first."""
    table = problem.changeovers[machine] if problem.changeovers else None
    if table is None or isinstance(table, Counter):
        return [0] * problem.jobs
    times, families = problem.times[machine], problem.families
    members = Counter(family for family, time in zip(problem.family, times) if time)
    least = {}
    for family, count in members.items():
        into = table[family::families]
        others = [into[other] for other in members if other != family or count > 1]
        least[family] = min(others, default=into[NO_FAMILY])
    return [least[family] if time else 0 for family, time in zip(problem.family, times)]


@allows(JOB_ORDER)
def machine_bounds(problem: Sequencing, budget: Budget) -> Iterator[int]:
    """Bounds on the value, of which the first is that of each job alone."""
    alone = 0
    for job, end in enumerate(map(add, problem.release, problem.lengths)):
        alone = problem.charged(alone, job, end)
    yield alone
    tails = times_after(problem)
    ranked = sorted(range(problem.machines), key=lambda machine: -sum(problem.times[machine]))
    for machine in ranked[: 1 + MOST_OPERATIONS // problem.jobs]:
        budget.check(problem.jobs * JOB_SECONDS)
        jobs = one_machine(problem, machine, tails[machine])
        if problem.cost is Cost.WORST:
            yield _worst(jobs, budget)
        elif problem.cost is Cost.LATE:
            yield _late(problem, machine, jobs, budget)
        else:
            yield _mean_busy_time(jobs, problem.weight, budget)
            yield _matched_ends(problem, machine, jobs, budget)


def one_machine(problem: Sequencing, machine: int, tails: list[int]) -> OneMachine:
    """A job's time includes its least changeover, which may be done before the job arrives.

    The first job needs none from another job, so the machine may begin that much before 0.
    """
    times, calendar = problem.times[machine], problem.calendars[machine]
    heads = list(map(sub, map(sub, map(add, problem.release, problem.lengths), tails), times))
    changeovers = least_changeovers(problem, machine)
    if calendar:
        heads = list(map(calendar.open_time, heads))
    due = list(map(sub, problem.due, tails))
    return OneMachine(list(map(sub, heads, changeovers)), list(map(add, times, changeovers)), due)


def open_due_dates(problem: Sequencing, machine: int, jobs: OneMachine) -> list[int]:
    """The due dates in open time, counted from the earliest head."""
    calendar, first = problem.calendars[machine], min(jobs.head)
    return [(calendar.open_time(due) if calendar and due > 0 else due) - first for due in jobs.due]


def _worst(jobs: OneMachine, budget: Budget) -> int:
    """Jackson's preemptive rule, which takes heads and tails from 0."""
    first, last = min(jobs.head), max(jobs.due)
    heads, tails = [head - first for head in jobs.head], [last - due for due in jobs.due]
    return preemptive_bound(Jobs(heads, jobs.time, tails), budget) + first - last


def _late(problem: Sequencing, machine: int, jobs: OneMachine, budget: Budget) -> int:
    """The jobs that are late even alone, and of the others as many as Moore and Hodgson give up."""
    due, weight = open_due_dates(problem, machine, jobs), problem.weight
    ends = map(add, problem.release, problem.lengths)
    hopeful = [job for job, end in enumerate(ends) if end <= problem.due[job]]
    times, due = ([column[job] for job in hopeful] for column in (jobs.time, due))
    on_time = len(moore_hodgson(times, due, [1] * len(hopeful), budget)) if hopeful else 0
    return sum(weight) - sum(sorted([weight[job] for job in hopeful], reverse=True)[:on_time])


def _mean_busy_time(jobs: OneMachine, weight: list[int], budget: Budget) -> int:
    """Goemans's bound on the weighted lateness of the jobs that seem bound to be late.

    A job ends half its time after the mean of the moments at which it runs, and Smith's rule with
    interruptions gives the least weighted sum of those means.
    """
    ratios, now, counted = exact_ratios(jobs.time, weight), min(jobs.head), []
    for job in sorted(range(len(weight)), key=ratios.__getitem__):
        if max(now, jobs.head[job]) + jobs.time[job] > jobs.due[job]:
            now += jobs.time[job]
            counted.append(job)
    # Each job's mean moment, times twice its time.
    moments = dict.fromkeys(counted, 0)
    for job, start, end, _ in _pieces(jobs, counted, ratios, budget):
        moments[job] += end * end - start * start
    twice = sum(
        weight[job] * (moment + time * time) // time if time else 2 * weight[job] * jobs.head[job]
        for job, moment in moments.items()
        for time in [jobs.time[job]]
    )
    return -(-twice // 2) - sum([weight[job] * jobs.due[job] for job in counted])


def _matched_ends(problem: Sequencing, machine: int, jobs: OneMachine, budget: Budget) -> int:
    """No k jobs end sooner than by shortest remaining time, nor less late than in date order."""
    pieces = _pieces(jobs, list(range(problem.jobs)), None, budget)
    ends = [end for _, _, end, is_done in pieces if is_done]
    if calendar := problem.calendars[machine]:
        ends = [calendar.end_at(end) if end > 0 else end for end in ends]
    lateness = map(sub, ends, sorted(jobs.due))
    return min(problem.weight) * sum([late for late in lateness if late > 0])


def _pieces(
    jobs: OneMachine, chosen: list[int], rank: list[int] | None, budget: Budget
) -> Iterator[tuple[int, int, int, bool]]:
    """(job, start, end, whether it is done), when the least rank or remaining time always runs."""
    coming, left = sorted(chosen, key=jobs.head.__getitem__, reverse=True), jobs.time[:]
    waiting: list[tuple[int, int]] = []
    now, keys = min(jobs.head), left if rank is None else rank
    while coming or waiting:
        now = now if waiting else max(now, jobs.head[coming[-1]])
        while coming and jobs.head[coming[-1]] <= now:
            heappush(waiting, (keys[coming[-1]], coming.pop()))
        job = heappop(waiting)[1]
        end = min(now + left[job], jobs.head[coming[-1]]) if coming else now + left[job]
        left[job] -= end - now
        if left[job]:
            heappush(waiting, (keys[job], job))
        yield job, now, end, not left[job]
        now = end
        if job % CHECK_EVERY == 0:
            budget.check()
