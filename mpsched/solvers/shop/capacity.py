"""Bounds from how much a pool of machines can have done by each moment, for any objective.

A pool's work is that of the operations which no other machine may run. The jobs that are done at
a moment have had theirs within its open time, which is a knapsack.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...model.budget import Budget
from ...model.columns import as_list
from ...model.objectives import LateJobs
from .loads import pools_of
from .routes import Routes

WAY_SECONDS, JOB_SECONDS = 3e-6, 1e-7
# So many of the busiest pools are tried at so many moments, as far as this many visits allow.
MOST_POOLS, MOST_MOMENTS, MOST_VISITS = 12, 400, 600_000


def earliest_ends(routes: Routes, budget: Budget) -> tuple[list[int], list[int]]:
    """With each job alone in the shop: when each operation is ready, and when each job is done."""
    heads, ends = [0] * routes.size, routes.release[:]
    # Without the time for the calendars, the machines are taken to be always open.
    hurried = 2 * WAY_SECONDS * routes.objective.shop.rows > budget.remaining()
    for job, steps in routes.working_jobs():
        for operation in steps:
            heads[operation] = ready = ends[job]
            ends[job] += routes.quickest[operation]
            if not hurried:
                ways = {(routes.clocks[at], time) for at, time in routes.ways[operation]}
                ends[job] = min([clock.end_of(0, 0, ready, time) for clock, time in ways])
        budget.check(WAY_SECONDS * len(steps))
    return heads, ends


class Pool:
    """`work` has each job's share. It comes after `head`, and at least `tail` before the end."""

    def __init__(
        self,
        routes: Routes,
        machines: frozenset[int],
        members: list[int],
        margins: Sequence[list[int]],
    ) -> None:
        self._routes, self._machines = routes, machines
        self.work: dict[int, int] = defaultdict(int)
        for operation in members:
            self.work[routes.job[operation]] += routes.quickest[operation]
        self.head, self.tail = (min([side[at] for at in members]) for side in margins)
        self.done_at = self._reaches(self.head, sum(self.work.values())) + self.tail

    def room(self, moment: int) -> int:
        """The most work that the jobs done by then can have had here."""
        return max(0, self._open_time(max(0, moment - self.tail)) - self._open_time(self.head))

    def done_with_changeovers(self) -> int:
        """Each family is changed to once, unless a machine begins with it."""
        routes = self._routes
        into: dict[int, list[int]] = {routes.family[job]: [] for job in self.work}
        for machine in self._machines:
            others = {routes.family[job] for job in routes.objective.shop.machines[machine].job}
            table = routes.changeovers[machine]
            # So sparse a table gives nothing, and would take long to go through.
            if 2 * len(table) < len(others) * (len(others) - 1):
                return 0
            for family in others.intersection(into):
                times = (table.get((other, family), 0) for other in others if other != family)
                into[family].append(min(times, default=0))
        least = sorted(map(min, into.values()))[: -len(self._machines)]
        return self._reaches(0, sum(self.work.values()) + sum(least)) + self.tail

    def _open_time(self, moment: int) -> int:
        return sum([self._routes.clocks[at].open_time[moment] for at in self._machines])

    def _reaches(self, start: int, work: int) -> int:
        """The first moment by which the pool has been open for `work` since `start`."""
        wanted, low = self._open_time(start) + work, start
        high = self._routes.clocks[min(self._machines)].end_of(0, 0, start, work)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self._open_time(middle) < wanted else (low, middle)
        return low


def capacity_bounds(routes: Routes, budget: Budget) -> Iterator[int]:
    """Ever better bounds on the score."""
    heads, ends = earliest_ends(routes, budget)
    yield routes.objective.score(ends)
    tails = routes.heads_and_tails(routes.quickest)[1]
    pools = [Pool(routes, *each, (heads, tails)) for each in pools_of(routes, budget)]
    pools = sorted(pools, key=lambda pool: -pool.done_at)[:MOST_POOLS]
    if not routes.adds_up:
        for pool in pools:
            yield max(pool.done_at, pool.done_with_changeovers())
            budget.check()
    elif pools:
        yield _sum_bound(routes, pools, ends, budget)


def _sum_bound(routes: Routes, pools: list[Pool], ends: list[int], budget: Budget) -> int:
    """Tardiness adds up, moment by moment, the weight that is overdue. Late jobs take its peak.

    The jobs that would be late even alone are counted exactly, so the knapsack is for the rest.
    """
    objective, weight = routes.objective, routes.weight
    due = as_list(objective.shop.due) if objective.needs_due_dates else [0] * routes.jobs
    counting = isinstance(objective, LateJobs)
    # From this moment on, a job that is not done costs more than it would alone.
    since = [date if counting else max(date, end) for date, end in zip(due, ends)]
    hopeful = [not counting or end <= date for date, end in zip(due, ends)]
    pools = pools[: max(1, MOST_VISITS // (40 * routes.jobs))]
    queues = [
        sorted(
            ((since[job], work, weight[job]) for job, work in pool.work.items() if hopeful[job]),
            # So many bits tell any two ratios apart.
            key=lambda row: -(row[2] << 128) // row[1],
        )
        for pool in pools
    ]
    first, last = min(since), pools[0].done_at
    count = min(MOST_MOMENTS, max(10, MOST_VISITS // (routes.jobs * len(pools))))
    if counting:
        dates = sorted({date for date in since if date < last})
        spans = [(date, date + 1) for date in dates[:: 1 + len(dates) // count]]
    else:
        step = 1 + (last - first) // count
        spans = [(moment, moment + step) for moment in range(first, last, max(1, step))]
    extras = [0]
    for begin, end in spans:
        left = max(
            _left_out(queue, begin, pool.room(end - 1)) for pool, queue in zip(pools, queues)
        )
        extras.append(left * (end - begin))
        budget.spend(JOB_SECONDS * routes.jobs * len(pools))
        if budget.is_over():
            break
    return objective.score(ends) + (max(extras) if counting else sum(extras))


def _left_out(queue: list[tuple[int, int, int]], moment: int, room: int) -> int:
    """The least weight of the jobs that count at this moment, and find no room."""
    left = 0
    for since, work, weight in queue:
        if since <= moment:
            room -= work
            if room < 0:
                left += weight if -room >= work else -(room * weight // work)
    return left
