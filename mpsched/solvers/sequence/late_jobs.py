"""For the objective late_jobs: which jobs to let be late, and where those go in an order."""

from __future__ import annotations

from bisect import bisect_right
from heapq import heappop, heappush
from operator import itemgetter

from ...model.budget import Budget
from ..rules import exact_ratios
from .sequencing import Linked, Sequencing, jobs_in

JOB_SECONDS, STATE_SECONDS = 2e-6, 4e-7
# Some jobs' time, their weight negated, and the jobs.
_Set = tuple[int, int, Linked]


def moore_hodgson(times: list[int], due: list[int], weight: list[int], budget: Budget) -> list[int]:
    """Jobs that one machine does on time from 0, in order. For equal weights, no more can be.

    Whenever a job would be late, those with the most time for their weight are given up.
    """
    ratios, by_due = exact_ratios(times, weight), sorted(range(len(times)), key=due.__getitem__)
    kept: list[tuple[int, int]] = []
    now = 0
    for job in by_due:
        if times[job] <= due[job]:
            heappush(kept, (-ratios[job], job))
            now += times[job]
            while now > due[job]:
                now -= times[heappop(kept)[1]]
    budget.spend(len(times) * JOB_SECONDS)
    on_time = {job for _, job in kept}
    return [job for job in by_due if job in on_time]


def lawler_moore(times: list[int], due: list[int], weight: list[int], budget: Budget) -> list[int]:
    """The heaviest jobs that one machine does on time from 0, in order (Lawler and Moore, 1969)."""
    # The sets that no quicker one outweighs.
    sets: list[_Set] = [(0, 0, None)]
    for job in sorted(range(len(times)), key=due.__getitem__):
        time, gain, latest = times[job], weight[job], due[job] - times[job]
        longer: list[_Set] = [
            (now + time, lost - gain, (job, rest)) for now, lost, rest in sets if now <= latest
        ]
        budget.check(STATE_SECONDS * (len(sets) + len(longer)))
        least, both, sets = 1, sorted(sets + longer, key=itemgetter(0, 1)), []
        for each in both:
            if each[1] < least:
                least = each[1]
                sets.append(each)
    return jobs_in(sets[-1][2])


def on_time_first(problem: Sequencing, order: list[int]) -> list[int]:
    """The order with each job that would be late moved to the end."""
    on_time, late = problem.split_late(order)
    return on_time + sorted(late, key=problem.due.__getitem__)


def late_in_between(problem: Sequencing, order: list[int]) -> list[int]:
    """Each late job put where it just misses its date, so a near move can save it."""
    on_time, late = problem.split_late(order)
    ends = problem.ends(on_time)
    places = [(at, 1, job) for at, job in enumerate(on_time)]
    last = problem.times[-1]
    places += [(bisect_right(ends, problem.due[job] - last[job]) + 1, 0, job) for job in late]
    return [job for _, _, job in sorted(places)]
