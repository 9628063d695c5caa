"""One plan on which changes are tried, with only the steps from the first change on placed again.

Each step has a key, which is about when it starts, and the placer takes the steps by their keys.
A change gives some steps new keys or machines. Keys rise along every wait, so any change is a plan.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import Counter

from ...model.graph import NONE, ShopGraph
from ...model.plan import Plan
from ...plans.placer import ALIKE, MACHINE, STEP, Booking, Placer, booking
from .penalty import Penalty

# In keys, a tick in which most machines are open is this many times as long as another.
OPEN_TICK = 16
# The machines' states are remembered after every so many steps, for trials to go on from.
CHECKPOINT_STEPS = 24
# A step with more machines than this stays on its own, since looking at all would take too long.
MOST_ALIKE = 12

# For each step that changes, its new booking and key.
Change = dict[int, tuple[Booking, int]]
# The bookings in order, with the placer's `end` and `chosen`. None of the lists is changed later.
PlacedSteps = tuple[list[Booking], list[int], list[int]]


class KeyedPlan:
    """A key is a multiple of the number of steps plus its own step, so that no two are equal.

    `booked`, `key` and `end` go by step. `queues` has the keys on each machine, in rising order.
    """

    def __init__(self, graph: ShopGraph, plan: Plan) -> None:
        self.graph, self.placer = graph, Placer(graph)
        self.tick = (OPEN_TICK + 1) * graph.size
        self._usual_hours = Counter(graph.hours).most_common(1)[0][0]
        # Shorter gaps fit too few steps to be worth looking at.
        self._least_gap = sorted(graph.quickest)[graph.size // 10]
        self._checkpoints = [self.placer.states()]
        self._bookings: list[dict[int, Booking]] = [{} for _ in graph.ways]
        self._load(plan)

    def bookings_of(self, step: int) -> dict[int, Booking]:
        """By machine."""
        if not self._bookings[step]:
            graph, ways, kind = self.graph, self.graph.ways[step], self.graph.work_kinds
            for at, time in ways:
                rivals = ways if len(ways) <= MOST_ALIKE else ()
                alike = tuple(
                    [other for other, _ in rivals if other != at and kind[other] == kind[at]]
                )
                self._bookings[step][at] = booking(graph, step, at, time, 0, alike)
        return self._bookings[step]

    def plan(self, placed: PlacedSteps) -> Plan:
        order, self.placer.end, chosen = placed
        machine = chosen[:]
        for booked in order:
            if not booked[ALIKE]:
                machine[booked[STEP]] = booked[MACHINE]
        plan = self.placer.plan((), machine)
        # Where gaps were filled, only the times give the machines' orders.
        return plan._replace(order=sorted(range(len(machine)), key=plan.start.__getitem__))

    def refresh(self) -> None:
        """Set the keys to the true starts, and the bookings to the true machines."""
        self._load(self.plan(self.placed))

    def _load(self, plan: Plan) -> None:
        size, open_time = self.graph.size, self._usual_hours.open_time
        self.start = self.placer.planned = plan.start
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
        self.end = self.placer.end = [0] * (size + 1)
        self.placer.chosen = plan.machine[:]
        self.placed: PlacedSteps = self.order, self.end, self.placer.chosen
        self._resume(self.order, size)
        self.placer.place(self.order[size - size % CHECKPOINT_STEPS :], self._least_gap)

    def _resume(self, order: list[Booking], position: int) -> int:
        """Put the placer at the last checkpoint up to there. Returns its position."""
        placer, checkpoints = self.placer, self._checkpoints
        placer.resume(checkpoints[min(position // CHECKPOINT_STEPS, len(checkpoints) - 1)])
        while (stop := len(checkpoints) * CHECKPOINT_STEPS) <= position:
            placer.place(order[stop - CHECKPOINT_STEPS : stop], self._least_gap)
            checkpoints.append(placer.states())
        return position - position % CHECKPOINT_STEPS

    def trial(self, change: Change) -> int:
        """Leaves `placer` with all steps placed after this change. Returns how many that took."""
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
        self.placer.end, self.placer.chosen = self.end[:], self.placed[2][:]
        first = self._resume(order, first)
        self.placer.place(order[first:], self._least_gap)
        self._tried = change, order, keys, first
        return len(order) - first

    def keep_trial(self) -> None:
        change, self.order, self._keys, first = self._tried
        self.end, self.placed = self.placer.end, (self.order, self.placer.end, self.placer.chosen)
        del self._checkpoints[first // CHECKPOINT_STEPS + 1 :]
        for step, (booked, key) in change.items():
            self.queues[self.booked[step][MACHINE]].remove(self.key[step])
            insort(self.queues[booked[MACHINE]], key)
            self.booked[step], self.key[step] = booked, key

    def critical(self, penalty: Penalty) -> list[int]:
        """From last to first, the steps on which a costly one's end hangs, if they could gain.

        Where changeovers are charged for, each step that follows one is costly too.
        """
        graph, end, size = self.graph, self.end, self.graph.size
        pressing, earlier = [False] * (size + 1), [size] * size
        last = [queue[-1] % size if queue else NONE for queue in self.queues]
        for step in penalty.costly(end, last):
            pressing[step] = True
        for queue in self.queues:
            for one, other in zip(queue, queue[1:]):
                earlier[other % size] = one % size
        for machine, queue in enumerate(self.queues) if penalty.changeover_rate else ():
            table, family = graph.changeovers[machine], graph.set_for[machine]
            for step in [key % size for key in queue if table]:
                before, family = family, graph.family[graph.job[step]]
                pressing[step] = pressing[step] or (before, family) in table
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
