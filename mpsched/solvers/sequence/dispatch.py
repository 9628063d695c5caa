"""Dispatch rules as job orders: whenever the busiest machine is free, it takes the best job."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from heapq import heappop, heappush
from typing import Callable, Protocol

from ...model.budget import Budget
from ...model.calendar import end_of
from ...model.shop import NO_FAMILY
from .sequencing import Cost, Sequencing

JOB_SECONDS, FAMILY_SECONDS = 2e-6, 6e-7
CHECK_EVERY = 256
# How far ATC looks ahead, in mean times, and how it weighs a changeover, in mean changeovers.
LOOK_AHEAD, CHANGEOVER_SCALE = 3.0, 1.0


def fifo(problem: Sequencing, budget: Budget) -> list[int]:
    """First in, first out."""
    return _by_rank(problem, problem.release, budget)


def spt(problem: Sequencing, budget: Budget) -> list[int]:
    """Shortest processing time for its weight, which is Smith's rule."""
    return _by_rank(problem, exact_ratios(problem.lengths, problem.weight), budget)


def edd(problem: Sequencing, budget: Budget) -> list[int]:
    """Earliest due date, or longest delivery."""
    return _by_rank(problem, problem.due, budget)


def mwkr(problem: Sequencing, budget: Budget) -> list[int]:
    """Most work remaining."""
    return _by_rank(problem, [-length for length in problem.lengths], budget)


def atc(
    problem: Sequencing,
    budget: Budget,
    look_ahead: float = LOOK_AHEAD,
    changeover_scale: float = CHANGEOVER_SCALE,
) -> list[int]:
    """Apparent tardiness cost (Vepsalainen and Morton), with changeovers (Lee and Pinedo)."""
    return _dispatch(problem, _CostJobQueue(problem, look_ahead, changeover_scale, budget), budget)


RULES: dict[str, Callable[[Sequencing, Budget], list[int]]] = {
    rule.__name__: rule for rule in (fifo, spt, edd, mwkr, atc)
}


def atc_seconds(problem: Sequencing) -> float:
    """At most. It looks at every family for every job."""
    return problem.jobs * (4 * JOB_SECONDS + problem.families * FAMILY_SECONDS)


def exact_ratios(times: list[int], weights: list[int]) -> list[int]:
    """Whole numbers that sort just as time / weight does, which floats may not."""
    shift = 2 * max(weights).bit_length()
    endless = (max(times) + 1) << shift
    return [(time << shift) // each if each else endless for time, each in zip(times, weights)]


def busiest_machine(problem: Sequencing) -> int:
    return max(range(problem.machines), key=lambda machine: sum(problem.times[machine]))


def mean_changeover(problem: Sequencing, machine: int) -> float:
    """Of those that take any time."""
    table = problem.changeovers[machine] if problem.changeovers else ()
    times = list(filter(None, table.values() if isinstance(table, Counter) else table))
    return sum(times) / len(times) if times else 0.0


class _JobQueue(Protocol):
    def add(self, job: int) -> None: ...

    def take(self, now: int, set_for: int) -> int: ...


def _by_rank(problem: Sequencing, rank: list[int], budget: Budget) -> list[int]:
    if min(problem.release) < max(problem.release):
        return _dispatch(problem, _RankedJobQueue(rank), budget)
    budget.spend(problem.jobs * JOB_SECONDS / 4)
    return sorted(range(problem.jobs), key=rank.__getitem__)


def _dispatch(problem: Sequencing, queue: _JobQueue, budget: Budget) -> list[int]:
    machine, release, family = busiest_machine(problem), problem.release, problem.family
    times, calendar = problem.times[machine], problem.calendars[machine]
    table = problem.changeovers[machine] if problem.changeovers else None
    coming = sorted(range(problem.jobs), key=release.__getitem__)[::-1]
    now = free = problem.start[machine]
    set_for, order = NO_FAMILY, []
    for placed in range(problem.jobs):
        nobody_waits = placed + len(coming) == problem.jobs
        now = max(free, release[coming[-1]] if nobody_waits else now)
        if calendar:
            now = calendar.start_at(calendar.open_time(now))
        while coming and release[coming[-1]] <= now:
            queue.add(coming.pop())
        job = queue.take(now, set_for)
        order.append(job)
        if times[job]:
            changeover = table[set_for * problem.families + family[job]] if table else 0
            free = end_of(calendar, free, changeover, release[job], times[job])
            set_for = family[job]
        if placed % CHECK_EVERY == CHECK_EVERY - 1:
            budget.check()
    budget.spend(problem.jobs * JOB_SECONDS)
    return order


class _RankedJobQueue:
    def __init__(self, rank: list[int]) -> None:
        self._rank = rank
        self._heap: list[tuple[int, int]] = []

    def add(self, job: int) -> None:
        heappush(self._heap, (self._rank[job], job))

    def take(self, now: int, set_for: int) -> int:
        return heappop(self._heap)[1]


class _CostJobQueue:
    """Takes the least log(p/w) + slack/look-ahead + changeover/scale. Slack is never below 0.

    So each family has heaps whose order never changes: of its jobs with slack, by that sum and
    by when the slack runs out, and of those without.
    """

    def __init__(self, problem: Sequencing, look_ahead: float, scale: float, budget: Budget):
        self._problem, self._budget, machine = problem, budget, busiest_machine(problem)
        self._table = problem.changeovers[machine] if problem.changeovers else None
        self._look_ahead = look_ahead * problem.mean_time
        self._scale = scale * mean_changeover(problem, machine) or 1.0
        self._ratio = [
            math.log((length or 1e-9) / (weight or 1e-9)) if problem.cost is not Cost.WORST else 0.0
            for length, weight in zip(problem.lengths, problem.weight)
        ]
        self._heaps: dict[int, tuple[_Heap, _Heap]] = defaultdict(lambda: ([], []))
        self._latest_starts: list[tuple[int, int]] = []
        self._has_slack = [False] * problem.jobs

    def add(self, job: int) -> None:
        problem = self._problem
        latest = problem.due[job] - problem.lengths[job]
        self._has_slack[job] = True
        heappush(self._latest_starts, (latest, job))
        rank = self._ratio[job] + latest / self._look_ahead
        heappush(self._heaps[problem.family[job]][0], (rank, job))

    def take(self, now: int, set_for: int) -> int:
        problem, has_slack, table = self._problem, self._has_slack, self._table
        while self._latest_starts and self._latest_starts[0][0] <= now:
            job = heappop(self._latest_starts)[1]
            if has_slack[job]:
                has_slack[job] = False
                heappush(self._heaps[problem.family[job]][1], (self._ratio[job], job))
        least, best, passed = math.inf, _Heap(), now / self._look_ahead
        for family, (slack, urgent) in list(self._heaps.items()):
            while slack and not has_slack[slack[0][1]]:
                heappop(slack)
            changing = table[set_for * problem.families + family] / self._scale if table else 0.0
            if urgent and urgent[0][0] + changing < least:
                least, best = urgent[0][0] + changing, urgent
            if slack and slack[0][0] - passed + changing < least:
                least, best = slack[0][0] - passed + changing, slack
            if not (slack or urgent):
                del self._heaps[family]
        if table:
            self._budget.check(len(self._heaps) * FAMILY_SECONDS)
        job = heappop(best)[1]
        has_slack[job] = False
        return job


_Heap = list[tuple[float, int]]
