"""The dispatch rules, each as the queue that it keeps at a machine."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property
from heapq import heappop, heappush
from typing import Callable

from ...model.columns import as_list
from .dispatch import Queue
from .routes import NONE, Routes

# From an operation, its time on the machine and when it arrived, to its rank. The least goes first.
Rank = Callable[[int, int, int], float]
# How far ATC looks ahead, in mean operation times, and how it weighs a mean changeover.
LOOK_AHEAD, CHANGEOVER_SCALE = 3.0, 1.0


class RankedQueue:
    """For a rule whose ranks do not change while operations wait."""

    def __init__(self, rank: Rank) -> None:
        self._rank = rank
        self._heap: list[tuple[float, int]] = []

    def add(self, operation: int, time: int, now: int) -> None:
        heappush(self._heap, (self._rank(operation, time, now), operation))

    def take(self, now: int, family: int, started: list[int]) -> int:
        while self._heap:
            operation = heappop(self._heap)[1]
            if started[operation] == NONE:
                return operation
        return NONE


class Rules:
    """What the rules need to know of one shop. Each public method is one rule."""

    def __init__(self, routes: Routes) -> None:
        shop, self.routes, self.weight = routes.objective.shop, routes, routes.weight
        # Without due dates, a long delivery is what makes a job urgent.
        self.due = [-tail for tail in routes.tail] if shop.due is None else as_list(shop.due)
        tails = routes.heads_and_tails(routes.quickest)[1]
        self.mean_time = sum(routes.quickest) / routes.size if routes.size else 1
        # The work that each operation's job has left after it.
        self.later = [tail - routes.tail[job] for tail, job in zip(tails, routes.job)]

    def fifo(self, machine: int) -> Queue:
        """First in, first out."""
        return RankedQueue(lambda operation, time, now: now)

    def spt(self, machine: int) -> Queue:
        """Shortest processing time, for its weight."""
        weight, job = self.weight, self.routes.job
        return RankedQueue(lambda operation, time, now: time / (weight[job[operation]] or 1e-9))

    def edd(self, machine: int) -> Queue:
        """Earliest due date."""
        return RankedQueue(lambda operation, time, now: self.due[self.routes.job[operation]])

    def mwkr(self, machine: int) -> Queue:
        """Most work remaining."""
        later, tail, job = self.later, self.routes.tail, self.routes.job
        return RankedQueue(
            lambda operation, time, now: -time - later[operation] - tail[job[operation]]
        )

    def slope(self, machine: int) -> Queue:
        """Jobs whose work lies late in their routes go first, as Palmer has it for flow shops."""
        job = self.routes.job
        return RankedQueue(lambda operation, time, now: self._slopes[job[operation]])

    @cached_property
    def _slopes(self) -> list[float]:
        times, slopes = self.routes.quickest, [0.0] * self.routes.jobs
        for job, steps in self.routes.working_jobs():
            middle = (steps[0] + steps[-1]) / 2
            slopes[job] = sum([(middle - at) * times[at] for at in steps]) / len(steps)
        return slopes

    def atc(self, machine: int) -> Queue:
        """Apparent tardiness cost (Vepsalainen and Morton), with changeovers (Lee and Pinedo)."""
        return _CostQueue(self, machine)


class _CostQueue:
    """Takes the largest log(w/p) - max(0, slack)/look-ahead - changeover/scale.

    Each family has two heaps in which the order never changes: with slack, and without.
    """

    def __init__(self, rules: Rules, machine: int) -> None:
        self._rules, self._changeovers = rules, rules.routes.changeovers[machine]
        times = self._changeovers.values()
        self._scale = CHANGEOVER_SCALE * sum(times) / len(times) if times else 1
        self._look_ahead = LOOK_AHEAD * rules.mean_time
        # Entries are (rank, operation, log(p/w), latest start).
        self._heaps: dict[int, tuple[list[_Entry], list[_Entry]]] = defaultdict(lambda: ([], []))

    def add(self, operation: int, time: int, now: int) -> None:
        rules, job = self._rules, self._rules.routes.job[operation]
        cost = math.log(time / (rules.weight[job] or 1e-9))
        # Later steps will queue too, so their work counts twice.
        latest = rules.due[job] - time - 2 * rules.later[operation]
        family = rules.routes.family[job] if self._changeovers else 0
        heappush(
            self._heaps[family][0], (cost + latest / self._look_ahead, operation, cost, latest)
        )

    def take(self, now: int, family: int, started: list[int]) -> int:
        best: tuple[float, list[_Entry]] = (math.inf, [])
        for other, (slack, urgent) in list(self._heaps.items()):
            while slack and (slack[0][3] <= now or started[slack[0][1]] != NONE):
                _, operation, cost, latest = heappop(slack)
                heappush(urgent, (cost, operation, cost, latest))
            while urgent and started[urgent[0][1]] != NONE:
                heappop(urgent)
            changing = self._changeovers.get((family, other), 0) / self._scale
            for heap, passed in ((urgent, 0), (slack, now / self._look_ahead)):
                if heap and heap[0][0] - passed + changing < best[0]:
                    best = heap[0][0] - passed + changing, heap
            if not (slack or urgent):
                del self._heaps[other]
        return heappop(best[1])[1] if best[1] else NONE


_Entry = tuple[float, int, float, int]
