"""Non-delay dispatching: whenever a machine is free, it takes the best operation that waits."""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from typing import Callable, Protocol

from ...model.budget import Budget
from ...model.shop import NO_FAMILY
from .routes import NONE, Lineup, Routes

OPERATION_SECONDS = 6e-6
CHECK_EVERY = 1024
# At one moment, operations arrive before machines choose.
ARRIVAL, CHOICE = 0, 1


class Queue(Protocol):
    """The operations that wait for one machine. Others may have started some of them since."""

    def add(self, operation: int, time: int, now: int) -> None: ...

    def take(self, now: int, family: int, started: list[int]) -> int:
        """The best whose entry in `started` is NONE, or else NONE. `family` ran here last."""


def dispatch(routes: Routes, queue_of: Callable[[int], Queue], budget: Budget) -> Lineup:
    """The schedule of one rule, which is given as the queue that it makes for each machine.

    An operation joins the queue where it would end first, and those of machines no slower at it.
    """
    queues = [queue_of(machine) for machine in range(routes.machines)]
    clocks = routes.clocks
    lineup = Lineup([], [NONE] * routes.size)
    ready, free = routes.release[:], [0] * routes.machines
    set_for, idle = [NO_FAMILY] * routes.machines, [True] * routes.machines
    # The work that each machine expects, and where each waiting operation was counted.
    backlog, expected = [0] * routes.machines, {}
    events = [(ready[job], ARRIVAL, steps.start) for job, steps in routes.working_jobs()]
    heapify(events)
    while events:
        now, kind, index = heappop(events)
        if kind == ARRIVAL:
            ways = routes.ways[index]
            likely = ways[0]
            if len(ways) > 1:
                likely = min(
                    ways, key=lambda way: max(now, free[way[0]]) + backlog[way[0]] + 2 * way[1]
                )
            expected[index] = likely
            backlog[likely[0]] += likely[1]
            for machine, time in ways:
                if time <= likely[1]:
                    queues[machine].add(index, time, now)
                    if idle[machine]:
                        idle[machine] = False
                        heappush(events, (clocks[machine].next_open(now), CHOICE, machine))
            continue
        operation = queues[index].take(now, set_for[index], lineup.machine)
        if operation == NONE:
            idle[index] = True
            continue
        job, (counted_on, counted) = routes.job[operation], expected.pop(operation)
        backlog[counted_on] -= counted
        time = counted if counted_on == index else dict(routes.ways[operation])[index]
        changeover = routes.changeovers[index].get((set_for[index], routes.family[job]), 0)
        end = clocks[index].end_of(free[index], changeover, ready[job], time)
        ready[job] = free[index] = end
        set_for[index], lineup.machine[operation] = routes.family[job], index
        lineup.order.append(operation)
        heappush(events, (clocks[index].next_open(end), CHOICE, index))
        if operation + 1 < routes.first[job + 1]:
            heappush(events, (end, ARRIVAL, operation + 1))
        if len(lineup.order) % CHECK_EVERY == 0:
            budget.check()
    budget.spend(routes.size * OPERATION_SECONDS)
    return lineup
