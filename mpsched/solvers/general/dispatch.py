"""Non-delay dispatching: whenever a machine is free, it takes the best step that waits."""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from typing import Callable

from ...model.budget import Budget
from ...model.features import PLACED, allows
from ...model.graph import NONE, ORIGIN, ShopGraph, Way, time_on
from ...model.plan import Plan
from ...plans.placer import Placer, booking
from ..rules import Queue

STEP_SECONDS, WAY_SECONDS = 7e-6, 1.5e-7
CHECK_SECONDS = 0.005
# At one moment, steps arrive before machines choose.
ARRIVAL, CHOICE = 0, 1
# A step that is placed in haste looks at so many of its machines.
HASTY_WAYS = 8


def dispatch_seconds(graph: ShopGraph) -> float:
    slow = graph.adds_up or any(graph.changeovers) or any(each.calendar for each in graph.hours)
    return graph.size * STEP_SECONDS * (2 if slow else 1) + graph.rows * WAY_SECONDS


@allows(PLACED)
def dispatch(
    graph: ShopGraph,
    queue_of: Callable[[int], Queue],
    budget: Budget,
    when_cut_off: Callable[[], object] | None = None,
) -> Plan:
    """The plan of one rule, which is given as the queue that it makes for a kind of machine.

    If the budget ends first, `when_cut_off` is told, and the rest is placed in haste. Without it,
    there is no plan.
    """
    shop, seconds = _Dispatcher(graph, queue_of), dispatch_seconds(graph)
    events_per_check = 1 + int(2 * graph.size * CHECK_SECONDS / (seconds or 1))
    while shop.advance(events_per_check):
        if not when_cut_off:
            budget.check()
        elif budget.is_over():
            when_cut_off()
            shop.finish_in_haste()
    budget.spend(seconds)
    return shop.placer.plan(shop.placed, shop.machine)


class _Dispatcher:
    """The shop at one moment. Machines of one kind share a queue."""

    def __init__(self, graph: ShopGraph, queue_of: Callable[[int], Queue]) -> None:
        self._graph, self._kind, self.placer = graph, graph.work_kinds, Placer(graph)
        self._queues = {kind: queue_of(kind) for kind in set(self._kind)}
        self.placed: list[int] = []
        self.machine, self._idle = [NONE] * graph.size, [True] * graph.machines
        # The work that each machine expects, and where each waiting step was counted.
        self._backlog = [0] * graph.machines
        self._expected: dict[int, Way] = {}
        # How many steps each one still waits for. An arc from ORIGIN comes last.
        self._missing = [len(arcs) - (arcs[-1][0] == ORIGIN) for arcs in graph.waits]
        firsts = (step for step, count in enumerate(self._missing) if not count)
        self._events = [(graph.waits[step][0][1], ARRIVAL, step) for step in firsts]
        heapify(self._events)

    def advance(self, count: int) -> bool:
        """Go through so many events. Says whether steps are left to place."""
        events, missing, placer = self._events, self._missing, self.placer
        hours, waits, followers = self._graph.hours, self._graph.waits, self._graph.followers
        for _ in range(count):
            if not events:
                break
            now, kind, index = heappop(events)
            if kind == ARRIVAL:
                machine = self._arrive(index, now)
                if machine != NONE:
                    now = max(now, placer.free[machine])
                    heappush(events, (hours[machine].next_open(now), CHOICE, machine))
            elif (step := self._choose(index, now)) != NONE:
                end = placer.end[step]
                heappush(events, (hours[index].next_open(end), CHOICE, index))
                for later, lag in followers[step]:
                    missing[later] -= 1
                    if not missing[later]:
                        ready = placer.ready(waits[later]) if waits[later][1:] else end + lag
                        heappush(events, (ready, ARRIVAL, later))
        return len(self.placed) < self._graph.size

    def _arrive(self, step: int, now: int) -> int:
        """It joins the queue where it would end first, and those of machines no slower at it.

        Returns the idle machine that this wakes, or NONE.
        """
        ways, kind, idle = self._graph.ways[step], self._kind, self._idle
        likely = ways[0]
        if len(ways) > 1 and len({kind[machine] for machine, _ in ways}) > 1:
            free, backlog = self.placer.free, self._backlog
            likely = min(
                ways, key=lambda way: max(now, free[way[0]]) + backlog[way[0]] + 2 * way[1]
            )
        self._expected[step] = likely
        self._backlog[likely[0]] += likely[1]
        awake = []
        for machine, time in ways:
            if time <= likely[1]:
                if kind[machine] == machine:
                    self._queues[machine].add(step, time, now)
                if idle[machine]:
                    awake.append((machine, time))
        if not awake:
            return NONE
        machine = awake[0][0] if len(awake) == 1 else self._soonest(awake, step, now)
        idle[machine] = False
        return machine

    def _soonest(self, ways: list[Way], step: int, now: int) -> int:
        """The machine for which opening, changeover and time add up to least."""
        graph, set_for, free = self._graph, self.placer.set_for, self.placer.free
        family, hours, tables = graph.family[graph.job[step]], graph.hours, graph.changeovers
        return min(
            [
                (
                    hours[at].next_open(now if now > free[at] else free[at])
                    + time
                    + tables[at].get((set_for[at], family), 0),
                    at,
                )
                for at, time in ways
            ]
        )[1]

    def _choose(self, machine: int, now: int) -> int:
        """Start the best step that waits for the machine. Returns it, or NONE."""
        kind = self._kind[machine]
        step = self._queues[kind].take(now, self.placer.set_for[machine], self.machine)
        if step == NONE:
            self._idle[machine] = True
            return NONE
        counted_on, time = self._expected.pop(step)
        self._backlog[counted_on] -= time
        if self._kind[counted_on] != kind:
            time = time_on(self._graph.ways[step], machine)
        self._start(step, machine, time)
        return step

    def _start(self, step: int, machine: int, time: int) -> None:
        self.machine[step] = machine
        self.placed.append(step)
        self.placer.place((booking(self._graph, step, machine, time),))

    def finish_in_haste(self) -> None:
        """First come, first served, by when each step could start if its job never queued."""
        graph, placer = self._graph, self.placer
        left = [step for step, machine in enumerate(self.machine) if machine == NONE]
        for turn, step in enumerate(sorted(left, key=graph.heads(graph.quickest).__getitem__)):
            ways = graph.ways[step]
            if len(ways) > HASTY_WAYS:
                ways = ways[turn * HASTY_WAYS % len(ways) :][:HASTY_WAYS]
            machine, time = ways[0]
            for other, own in ways[1:]:
                if placer.free[other] + own < placer.free[machine] + time:
                    machine, time = other, own
            self._start(step, machine, time)
        self._events.clear()
