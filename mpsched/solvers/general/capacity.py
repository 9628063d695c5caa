"""Bounds from how much a pool of machines can have done by each moment, for any objective.

A pool's work is that of the operations which no other machine may run. The jobs that are done at
a moment have had theirs within its open time, which is a knapsack.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...model.budget import Budget
from ...model.features import CHAINS, allows
from ...model.graph import Cost, ShopGraph
from .loads import pools_of

WAY_SECONDS, JOB_SECONDS = 3e-6, 1e-7
# So many of the busiest pools are tried at so many moments, as far as this many visits allow.
MOST_POOLS, MOST_MOMENTS, MOST_VISITS = 12, 400, 600_000


class Pool:
    """`work` has each job's share. It comes after `head`, and at least `tail` before the end."""

    def __init__(
        self,
        graph: ShopGraph,
        machines: frozenset[int],
        members: list[int],
        margins: Sequence[list[int]],
    ) -> None:
        self._graph, self._machines = graph, machines
        self.work: dict[int, int] = defaultdict(int)
        for operation in members:
            self.work[graph.job[operation]] += graph.quickest[operation]
        self.head, self.tail = (min([side[at] for at in members]) for side in margins)
        self.done_at = self._reaches(self.head, sum(self.work.values())) + self.tail

    def room(self, moment: int) -> int:
        """The most work that the jobs done by then can have had here."""
        return max(0, self._open_time(max(0, moment - self.tail)) - self._open_time(self.head))

    def done_with_changeovers(self) -> int:
        """Each family is changed to once, unless a machine begins with it."""
        graph = self._graph
        into: dict[int, list[int]] = {graph.family[job]: [] for job in self.work}
        for machine in self._machines:
            others = {
                graph.family[job] for job in map(graph.job.__getitem__, graph.steps_on[machine])
            }
            table = graph.changeovers[machine]
            # So sparse a table gives nothing, and would take long to go through.
            if 2 * len(table) < len(others) * (len(others) - 1):
                return 0
            for family in others.intersection(into):
                times = (table.get((other, family), 0) for other in others if other != family)
                into[family].append(min(times, default=0))
        least = sorted(map(min, into.values()))[: -len(self._machines)]
        return self._reaches(0, sum(self.work.values()) + sum(least)) + self.tail

    def _open_time(self, moment: int) -> int:
        return sum([self._graph.hours[at].open_time[moment] for at in self._machines])

    def _reaches(self, start: int, work: int) -> int:
        """The first moment by which the pool has been open for `work` since `start`."""
        wanted, low = self._open_time(start) + work, start
        high = self._graph.hours[min(self._machines)].after(start, work)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if self._open_time(middle) < wanted else (low, middle)
        return low


@allows(CHAINS)
def capacity_bounds(graph: ShopGraph, budget: Budget) -> Iterator[int]:
    """Ever better bounds on the score."""
    budget.check(WAY_SECONDS * graph.size)
    alone = [*graph.ends_alone, 0]
    heads = [max([alone[before] + lag for before, lag in arcs]) for arcs in graph.waits]
    ends, tails = graph.job_ends(alone), graph.tails(graph.quickest, graph.tail)
    yield graph.score_of_jobs(ends)
    pools = [Pool(graph, *each, (heads, tails)) for each in pools_of(graph, budget)]
    pools = sorted(pools, key=lambda pool: -pool.done_at)[:MOST_POOLS]
    if not graph.adds_up:
        for pool in pools:
            yield max(pool.done_at, pool.done_with_changeovers())
            budget.check()
    elif pools:
        yield _sum_bound(graph, pools, ends, budget)


def _sum_bound(graph: ShopGraph, pools: list[Pool], ends: list[int], budget: Budget) -> int:
    """Tardiness adds up, moment by moment, the weight that is overdue. Late jobs take its peak.

    The jobs that would be late even alone are counted exactly, so the knapsack is for the rest.
    """
    weight, due, counting = graph.weight, graph.due, graph.cost is Cost.LATE
    # From this moment on, a job that is not done costs more than it would alone.
    since = [date if counting else max(date, end) for date, end in zip(due, ends)]
    hopeful = [not counting or end <= date for date, end in zip(due, ends)]
    pools = pools[: max(1, MOST_VISITS // (40 * graph.jobs))]
    queues = [
        sorted(
            ((since[job], work, weight[job]) for job, work in pool.work.items() if hopeful[job]),
            # So many bits tell any two ratios apart.
            key=lambda row: -(row[2] << 128) // row[1],
        )
        for pool in pools
    ]
    first, last = min(since), pools[0].done_at
    count = min(MOST_MOMENTS, max(10, MOST_VISITS // (graph.jobs * len(pools))))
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
        budget.spend(JOB_SECONDS * graph.jobs * len(pools))
        if budget.is_over():
            break
    return graph.score_of_jobs(ends) + (max(extras) if counting else sum(extras))


def _left_out(queue: list[tuple[int, int, int]], moment: int, room: int) -> int:
    """The least weight of the jobs that count at this moment, and find no room."""
    left = 0
    for since, work, weight in queue:
        if since <= moment:
            room -= work
            if room < 0:
                left += weight if -room >= work else -(room * weight // work)
    return left
