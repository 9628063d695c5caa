"""The dispatch rules, each as the queue that it keeps at a machine."""

from __future__ import annotations

import math
from functools import cached_property
from heapq import heappop, heappush
from typing import Callable

from ...model.columns import as_list
from .costs import CostQueue, CostTerms, mean_changeovers
from .dispatch import Queue
from .routes import NONE, Routes

# From an operation, its time on the machine and when it arrived, to its rank. The least goes first.
Rank = Callable[[int, int, int], float]
# How far ATC looks ahead, in mean operation times.
LOOK_AHEAD = 3.0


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
        """Apparent tardiness cost."""
        return CostQueue(self.routes, self._cost_terms, machine)

    @cached_property
    def _cost_terms(self) -> CostTerms:
        routes = self.routes
        rows = list(zip(routes.job, routes.quickest, self.later))
        return CostTerms(
            [math.log(time / (self.weight[job] or 1e-9)) for job, time, _ in rows],
            # Later steps will queue too, so their work counts twice.
            [self.due[job] - time - 2 * later for job, time, later in rows],
            LOOK_AHEAD * routes.mean_time,
            mean_changeovers(routes),
        )
