"""The apparent tardiness cost rule (Vepsalainen and Morton), with changeovers (Lee and Pinedo)."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush, heapreplace
from typing import NamedTuple

from ..model.graph import NONE

# Added to the cost of a job that is given up, which puts it behind all others.
GIVEN_UP = 1e3
# A rank, and a step.
_Heap = list[tuple[float, int]]


class CostTerms(NamedTuple):
    """A machine takes the least cost + max(0, latest - now)/look_ahead + changeover/scale.

    The lists go by step. One that still waits at its `last_chance` is given up.
    """

    cost: list[float]
    latest: list[float]
    family: list[int]
    look_ahead: float
    last_chance: list[float] | None = None


def mean_changeover(table: Mapping[tuple[int, int], int]) -> float:
    return sum(table.values()) / len(table) if table else 1


class CostQueue:
    """Each family has two heaps in which the order never changes: with slack, and without."""

    def __init__(
        self, terms: CostTerms, changeovers: Mapping[tuple[int, int], int], scale: float
    ) -> None:
        self._terms, self._changeovers, self._scale = terms, changeovers, scale
        self._changed_to = {family for _, family in changeovers}
        self._heaps: dict[int, tuple[_Heap, _Heap]] = defaultdict(lambda: ([], []))

    @property
    def families(self) -> int:
        """How many `take` has to look at."""
        return len(self._heaps)

    def add(self, step: int, time: int, now: int) -> None:
        cost, latest, families, look_ahead, _ = self._terms
        family = families[step] if families[step] in self._changed_to else NONE
        heappush(self._heaps[family][0], (cost[step] + latest[step] / look_ahead, step))

    def take(self, now: int, family: int, started: Sequence[int]) -> int:
        cost, latest, _, look_ahead, last_chance = self._terms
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
