"""The dispatch rules, each as the queue that it keeps at a machine."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import repeat
from typing import Callable, Protocol

from ..model.graph import NONE
from .cost_rule import CostQueue, CostTerms, mean_changeover

# From a step, its time on the machine and when it arrived, to its rank. The least goes first.
Rank = Callable[[int, int, int], float]
# How far ATC looks ahead, in mean step times.
LOOK_AHEAD = 3.0


class Queue(Protocol):
    """The steps that wait for one machine. Others may have started some of them since."""

    def add(self, step: int, time: int, now: int) -> None: ...

    def take(self, now: int, family: int, started: Sequence[int]) -> int:
        """The best whose entry in `started` is NONE, or else NONE. `family` ran here last."""


class RankedQueue:
    """For a rule whose ranks do not change while steps wait."""

    def __init__(self, rank: Rank) -> None:
        self.rank = rank
        self._heap: list[tuple[float, int]] = []

    def add(self, step: int, time: int, now: int) -> None:
        heappush(self._heap, (self.rank(step, time, now), step))

    def take(self, now: int, family: int, started: Sequence[int]) -> int:
        while self._heap:
            step = heappop(self._heap)[1]
            if started[step] == NONE:
                return step
        return NONE


@dataclass
class Rules:
    """Each public method is one rule, and makes the queue for a machine.

    `job`, `time` and `later` go by step, where `later` is the time that its job needs after it.
    `due`, `weight`, `tail` and `family` go by job, and `changeovers` by machine.
    """

    job: Sequence[int]
    time: Sequence[int]
    later: Sequence[int]
    due: Sequence[int]
    weight: Sequence[int]
    tail: Sequence[int]
    family: Sequence[int]
    changeovers: Sequence[Mapping[tuple[int, int], int]]

    def fifo(self, machine: int) -> Queue:
        """First in, first out."""
        return RankedQueue(lambda step, time, now: now)

    def spt(self, machine: int) -> Queue:
        """Shortest processing time for its weight, which is Smith's rule."""
        weight, job, shift = self.weight, self.job, self._shift
        return RankedQueue(lambda step, time, now: _exact_ratio(time, weight[job[step]], shift))

    def edd(self, machine: int) -> Queue:
        """Earliest due date."""
        return RankedQueue(lambda step, time, now: self.due[self.job[step]])

    def mwkr(self, machine: int) -> Queue:
        """Most work remaining."""
        later, tail, job = self.later, self.tail, self.job
        return RankedQueue(lambda step, time, now: -time - later[step] - tail[job[step]])

    def slope(self, machine: int) -> Queue:
        """Jobs whose work lies late in their routes go first, as Palmer has it for flow shops."""
        return RankedQueue(lambda step, time, now: self._slopes[self.job[step]])

    def atc(self, machine: int) -> Queue:
        """Apparent tardiness cost."""
        table = self.changeovers[machine]
        return CostQueue(self._cost_terms, table, mean_changeover(table))

    @cached_property
    def _shift(self) -> int:
        return _shift_for(self.weight)

    @cached_property
    def _slopes(self) -> list[float]:
        routes: list[list[int]] = [[] for _ in self.due]
        for job, time in zip(self.job, self.time):
            routes[job].append(time)
        return [
            sum([((len(route) - 1) / 2 - at) * time for at, time in enumerate(route)])
            / max(1, len(route))
            for route in routes
        ]

    @cached_property
    def _cost_terms(self) -> CostTerms:
        rows = list(zip(self.job, self.time, self.later))
        return CostTerms(
            [math.log(time / (self.weight[job] or 1e-9)) for job, time, _ in rows],
            # Later steps will queue too, so their work counts twice.
            [self.due[job] - time - 2 * later for job, time, later in rows],
            [self.family[job] for job in self.job],
            LOOK_AHEAD * sum(self.time) / max(1, len(rows)),
        )


def exact_ratios(times: Sequence[int], weights: Sequence[int]) -> list[int]:
    """Whole numbers that sort just as time / weight does. Floats may not, and proofs need it."""
    return list(map(_exact_ratio, times, weights, repeat(_shift_for(weights))))


def _shift_for(weights: Sequence[int]) -> int:
    """Ratios that differ do so by 1 / weight² at least, so this many more bits tell them apart."""
    return 2 * max(weights).bit_length()


def _exact_ratio(time: int, weight: int, shift: int) -> int:
    """A job without weight ranks behind any time that 64 bits can hold."""
    return (time << shift) // weight if weight else (time + 1) << (shift + 64)
