"""The apparent tardiness cost rule (Vepsalainen and Morton), with changeovers (Lee and Pinedo)."""

from __future__ import annotations

import math
from collections import defaultdict
from heapq import heappop, heappush, heapreplace
from typing import NamedTuple

from .routes import NONE, Routes

# Added to the cost of a job that is given up, which puts it behind all others.
GIVEN_UP = 1e3
# A rank, and an operation.
_Heap = list[tuple[float, int]]


class CostTerms(NamedTuple):
    """A machine takes the least cost + max(0, latest - now)/look_ahead + changeover/scale.

    `cost` and `latest` go by operation, and `scale` by machine. An operation that still waits at
    its `last_chance` is given up.
    """

    cost: list[float]
    latest: list[float]
    look_ahead: float
    scale: list[float]
    last_chance: list[float] | None = None


def mean_changeovers(routes: Routes) -> list[float]:
    return [sum(table.values()) / len(table) if table else 1 for table in routes.changeovers]


class CostQueue:
    """Each family has two heaps in which the order never changes: with slack, and without."""

    def __init__(self, routes: Routes, terms: CostTerms, machine: int) -> None:
        self._routes, self._terms, self._scale = routes, terms, terms.scale[machine]
        self._changeovers = routes.changeovers[machine]
        self._changed_to = {family for _, family in self._changeovers}
        self._heaps: dict[int, tuple[_Heap, _Heap]] = defaultdict(lambda: ([], []))

    def add(self, operation: int, time: int, now: int) -> None:
        terms, family = self._terms, self._routes.family[self._routes.job[operation]]
        rank = terms.cost[operation] + terms.latest[operation] / terms.look_ahead
        heappush(self._heaps[family if family in self._changed_to else NONE][0], (rank, operation))

    def take(self, now: int, family: int, started: list[int]) -> int:
        cost, latest, look_ahead, _, last_chance = self._terms
        least, best, passed = math.inf, None, now / look_ahead
        for other, (slack, urgent) in list(self._heaps.items()):
            while slack and (latest[(top := slack[0][1])] <= now or started[top] != NONE):
                heappop(slack)
                heappush(urgent, (cost[top], top))
            while urgent:
                rank, top = urgent[0]
                if started[top] != NONE:
                    heappop(urgent)
                elif last_chance and last_chance[top] < now and rank == cost[top]:
                    heapreplace(urgent, (rank + GIVEN_UP, top))
                else:
                    break
            changing = self._changeovers.get((family, other), 0) / self._scale
            if urgent and (best is None or urgent[0][0] + changing < least):
                least, best = urgent[0][0] + changing, urgent
            if slack and (best is None or slack[0][0] - passed + changing < least):
                least, best = slack[0][0] - passed + changing, slack
            if not (slack or urgent):
                del self._heaps[other]
        return heappop(best)[1] if best else NONE
