"""One plan on which changes are tried, with only the steps from the first change on placed again.

Each step has a key, which is about when it starts, and the placer takes the steps by their keys.
A change gives some steps new keys or machines. Keys rise along every wait, so any change is a plan.
"""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections import Counter

from ...model.graph import ShopGraph
from ...model.plan import Plan
from ...plans.placer import MACHINE, STEP, Booking, Placer, booking

# In keys, a tick in which most machines are open is this many times as long as another.
OPEN_TICK = 16
# The machines' states are remembered after every so many steps, for trials to go on from.
CHECKPOINT_STEPS = 24

# For each step that changes, its new booking and key.
Change = dict[int, tuple[Booking, int]]


class KeyedPlan:
    """A key is a multiple of the number of steps plus its own step, so that no two are equal.

    `booked`, `key` and `end` go by step. `queues` has the keys on each machine, in rising order.
    """

    def __init__(self, graph: ShopGraph, plan: Plan, fills_gaps: bool) -> None:
        self.graph, self._placer = graph, Placer(graph)
        self.tick = (OPEN_TICK + 1) * graph.size
        self._usual_hours = Counter(graph.hours).most_common(1)[0][0]
        # Shorter gaps fit too few steps to be worth looking at.
        self._least_gap = sorted(graph.quickest)[graph.size // 10] if fills_gaps else math.inf
        self._checkpoints = [self._placer.states()]
        self._bookings: list[dict[int, Booking]] = [{} for _ in graph.ways]
        self._load(plan)

    def bookings_of(self, step: int) -> dict[int, Booking]:
        """By machine."""
        if not self._bookings[step]:
            ways = self.graph.ways[step]
            self._bookings[step] = {at: booking(self.graph, step, at, time) for at, time in ways}
        return self._bookings[step]

    def plan(self, order: list[Booking], end: list[int]) -> Plan:
        """The plan that an earlier `order` and `end` stand for. Neither is ever changed."""
        self._placer.end = end
        return self._placer.plan(order, filled=True)

    def refresh(self) -> None:
        """Set the keys to the true starts."""
        self._load(self.plan(self.order, self.end))

    def _load(self, plan: Plan) -> None:
        size, open_time = self.graph.size, self._usual_hours.open_time
        self.start = plan.start
        self.key = [
            (OPEN_TICK * open_time[start + 1] + start) * size + step
            for step, start in enumerate(plan.start)
        ]
        self.booked = [self.bookings_of(step)[at] for step, at in enumerate(plan.machine)]
        self._keys = sorted(self.key)
        self.order = [self.booked[key % size] for key in self._keys]
        self.queues: list[list[int]] = [[] for _ in range(self.graph.machines)]
        for key, booked in zip(self._keys, self.order):
            self.queues[booked[MACHINE]].append(key)
        del self._checkpoints[1:]
        self.end = self._placer.end = [0] * (size + 1)
        self._resume(self.order, size)
        self._placer.place(self.order[size - size % CHECKPOINT_STEPS :], self._least_gap)

    def _resume(self, order: list[Booking], position: int) -> int:
        """Put the placer at the last checkpoint up to there. Returns its position."""
        placer, checkpoints = self._placer, self._checkpoints
        placer.resume(checkpoints[min(position // CHECKPOINT_STEPS, len(checkpoints) - 1)])
        while (stop := len(checkpoints) * CHECKPOINT_STEPS) <= position:
            placer.place(order[stop - CHECKPOINT_STEPS : stop], self._least_gap)
            checkpoints.append(placer.states())
        return position - position % CHECKPOINT_STEPS

    def trial(self, change: Change) -> tuple[list[int], int]:
        """The steps' ends with this change, and how many were placed to find them."""
        order, keys, first = self.order[:], self._keys[:], len(self.order)
        for step in change:
            position = bisect_left(keys, self.key[step])
            del order[position], keys[position]
            if position < first:
                first = position
        for booked, key in change.values():
            position = bisect_left(keys, key)
            keys.insert(position, key)
            order.insert(position, booked)
            if position < first:
                first = position
        self._placer.end = end = self.end[:]
        first = self._resume(order, first)
        self._placer.place(order[first:], self._least_gap)
        self._tried = change, order, keys, end, first
        return end, len(order) - first

    def keep_trial(self) -> None:
        change, self.order, self._keys, self.end, first = self._tried
        del self._checkpoints[first // CHECKPOINT_STEPS + 1 :]
        for step, (booked, key) in change.items():
            self.queues[self.booked[step][MACHINE]].remove(self.key[step])
            insort(self.queues[booked[MACHINE]], key)
            self.booked[step], self.key[step] = booked, key

    def critical(self, costly: list[int]) -> list[int]:
        """From last to first, the steps on which a costly one's end hangs, if they could gain."""
        graph, end, size = self.graph, self.end, self.graph.size
        pressing, earlier = [False] * (size + 1), [size] * size
        for step in costly:
            pressing[step] = True
        for queue in self.queues:
            for one, other in zip(queue, queue[1:]):
                earlier[other % size] = one % size
        found = []
        for booked in reversed(self.order):
            if pressing[(step := booked[STEP])]:
                ready, awaited = max([(end[at] + lag, at) for at, lag in graph.waits[step]])
                machine = booked[MACHINE]
                queued = self.start[step] > graph.hours[machine].next_open(ready)
                pressing[earlier[step] if queued else awaited] = True
                if queued or graph.changeovers[machine] or graph.ways[step][1:]:
                    found.append(step)
        return found
