"""The plans that a local search goes on from: the best few, and blends of two of them."""

from __future__ import annotations

from operator import itemgetter
from random import Random
from typing import Callable

from ...model.graph import ShopGraph
from ...model.plan import Plan

# Until this part of the run, each plan is improved alone. From the other on, only the best is.
BLENDING_FROM, BLENDING_UNTIL = 0.2, 0.9
Blend = Callable[[ShopGraph, Plan, Plan, Random], Plan]


class ElitePool:
    """Its members are scores with their plans. With a `size` of 1, it is just the best plan."""

    def __init__(
        self, graph: ShopGraph, first: tuple[int, Plan], size: int, blend: Blend | None, seed: int
    ) -> None:
        self._graph, self._blend, self._generator = graph, blend, Random(seed)
        self._members, self._drawn = [first] * size, 0

    def draw(self, progress: float) -> Plan:
        """Where a turn starts, when this part of the run is over."""
        members = self._members
        if not (self._blend and members[1:]) or progress >= BLENDING_UNTIL:
            return min(members, key=itemgetter(0))[1]
        if progress < BLENDING_FROM:
            self._drawn += 1
            return members[self._drawn % len(members)][1]
        (_, one), (_, other) = self._generator.sample(members, 2)
        return self._blend(self._graph, one, other, self._generator)

    def add(self, score: int, plan: Plan, origin: Plan | None) -> None:
        """It replaces its origin, or else a likely twin of the same score, or else the worst."""
        members = self._members
        claims = [(each is origin, value == score, value) for value, each in members]
        place = claims.index(max(claims))
        if score <= members[place][0]:
            members[place] = score, plan
