"""Non-delay dispatching: whenever a machine is free, it takes the best operation that waits."""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from typing import Callable, Protocol

from ...model.budget import Budget
from ...model.shop import NO_FAMILY
from .routes import NONE, Lineup, Routes, Way

OPERATION_SECONDS = 7e-6
CHECK_EVERY = 1024
# At one moment, operations arrive before machines choose.
ARRIVAL, CHOICE = 0, 1


class Queue(Protocol):
    """The operations that wait for one machine. Others may have started some of them since."""

    def add(self, operation: int, time: int, now: int) -> None: ...

    def take(self, now: int, family: int, started: list[int]) -> int:
        """The best whose entry in `started` is NONE, or else NONE. `family` ran here last."""


def dispatch_seconds(routes: Routes) -> float:
    return routes.size * OPERATION_SECONDS * (1 if routes.is_longest_path else 2)


def dispatch(routes: Routes, queue_of: Callable[[int], Queue], budget: Budget) -> Lineup:
    """The schedule of one rule, which is given as the queue that it makes for a kind of machine."""
    shop = _Dispatcher(routes, queue_of)
    events = [(shop.ready[job], ARRIVAL, steps.start) for job, steps in routes.working_jobs()]
    heapify(events)
    while events:
        now, kind, index = heappop(events)
        if kind == ARRIVAL:
            machine = shop.arrive(index, now)
            if machine != NONE:
                heappush(events, (routes.clocks[machine].next_open(now), CHOICE, machine))
            continue
        operation = shop.choose(index, now)
        if operation != NONE:
            end = shop.free[index]
            heappush(events, (routes.clocks[index].next_open(end), CHOICE, index))
            if operation + 1 < routes.first[routes.job[operation] + 1]:
                heappush(events, (end, ARRIVAL, operation + 1))
            if len(shop.lineup.order) % CHECK_EVERY == 0:
                budget.check()
    budget.spend(dispatch_seconds(routes))
    return shop.lineup


class _Dispatcher:
    """The shop at one moment. Machines of one kind share a queue."""

    def __init__(self, routes: Routes, queue_of: Callable[[int], Queue]) -> None:
        self._routes, self._kind = routes, routes.work_kinds
        self._queues = {kind: queue_of(kind) for kind in set(self._kind)}
        self.lineup = Lineup([], [NONE] * routes.size)
        self.ready, self.free = routes.release[:], [0] * routes.machines
        self._set_for, self._idle = [NO_FAMILY] * routes.machines, [True] * routes.machines
        # The work that each machine expects, and where each waiting operation was counted.
        self._backlog = [0] * routes.machines
        self._expected: dict[int, Way] = {}

    def arrive(self, operation: int, now: int) -> int:
        """It joins the queue where it would end first, and those of machines no slower at it.

        Returns the idle machine that this wakes, or NONE.
        """
        ways, kind, idle = self._routes.ways[operation], self._kind, self._idle
        likely = ways[0]
        if len(ways) > 1 and len({kind[machine] for machine, _ in ways}) > 1:
            free, backlog = self.free, self._backlog
            likely = min(
                ways, key=lambda way: max(now, free[way[0]]) + backlog[way[0]] + 2 * way[1]
            )
        self._expected[operation] = likely
        self._backlog[likely[0]] += likely[1]
        awake = []
        for machine, time in ways:
            if time <= likely[1]:
                if kind[machine] == machine:
                    self._queues[machine].add(operation, time, now)
                if idle[machine]:
                    awake.append((machine, time))
        if not awake:
            return NONE
        machine = awake[0][0] if len(awake) == 1 else self._soonest(awake, operation, now)
        idle[machine] = False
        return machine

    def _soonest(self, ways: list[Way], operation: int, now: int) -> int:
        """The idle machine for which opening, changeover and time add up to least."""
        routes = self._routes
        family, set_for = routes.family[routes.job[operation]], self._set_for
        return min(
            [
                (
                    routes.clocks[at].next_open(now)
                    + time
                    + routes.changeovers[at].get((set_for[at], family), 0),
                    at,
                )
                for at, time in ways
            ]
        )[1]

    def choose(self, machine: int, now: int) -> int:
        """Start the best operation that waits for the machine. Returns it, or NONE."""
        routes, before = self._routes, self._set_for[machine]
        operation = self._queues[self._kind[machine]].take(now, before, self.lineup.machine)
        if operation == NONE:
            self._idle[machine] = True
            return NONE
        job, (counted_on, time) = routes.job[operation], self._expected.pop(operation)
        self._backlog[counted_on] -= time
        if self._kind[counted_on] != self._kind[machine]:
            time = dict(routes.ways[operation])[machine]
        family = self._set_for[machine] = routes.family[job]
        changeover = routes.changeovers[machine].get((before, family), 0)
        end = routes.clocks[machine].end_of(self.free[machine], changeover, self.ready[job], time)
        self.ready[job] = self.free[machine] = end
        self.lineup.machine[operation] = machine
        self.lineup.order.append(operation)
        return operation
