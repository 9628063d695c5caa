"""What the annealing minimizes: a rate and a fine for each job that ends past its date."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from ...model.graph import ORIGIN, Arc, Cost, ShopGraph

# For the worst job, all that come within this many mean step times of the record count.
WORST_MARGIN = 0.5
# A late job's fine, in mean step times, and how many of those it must be late to cost twice that.
LATE_FINE, LATE_SLOPE = 4, 20


class Charge(NamedTuple):
    """If these waits are over after `date`, that costs `rate` for each tick, and `fine` once."""

    arcs: tuple[Arc, ...]
    date: int
    rate: float
    fine: float = 0


class Penalty:
    """The sum of some charges. `unit` is the size of a usual change in it."""

    def __init__(self, charges: Iterable[Charge], unit: float) -> None:
        self.unit = unit or 1
        self.charges = [each for each in charges if each.rate and each.arcs[0][0] != ORIGIN]
        # Nearly all wait for one step, and are added up faster in this form.
        self._simple = [
            (arcs[0][0], date - arcs[0][1], rate, fine)
            for arcs, date, rate, fine in self.charges
            if len(arcs) == 1
        ]
        self._joint = [each for each in self.charges if len(each.arcs) > 1]

    def total(self, end: list[int]) -> float:
        """`end` is the placer's."""
        total = sum(
            [
                rate * (end[at] - date) + fine
                for at, date, rate, fine in self._simple
                if end[at] > date
            ]
        )
        for arcs, date, rate, fine in self._joint:
            if (late := max([end[step] + lag for step, lag in arcs]) - date) > 0:
                total += rate * late + fine
        return total

    def costly(self, end: list[int]) -> list[int]:
        """The steps that end too late."""
        return [at for arcs, date, *_ in self.charges for at, lag in arcs if end[at] + lag > date]


def penalty_for(graph: ShopGraph, record: int) -> Penalty:
    """For tardiness and completion it is the score. The others get a smoother stand-in."""
    time, jobs = graph.mean_time, zip(graph.endings, graph.due, graph.weight)
    if graph.cost is Cost.WORST:
        target = record - math.ceil(WORST_MARGIN * time)
        return Penalty([Charge(arcs, target + due, 1) for arcs, due, _ in jobs], time)
    rate, fine = (LATE_FINE / LATE_SLOPE, LATE_FINE * time) if graph.cost is Cost.LATE else (1, 0)
    charges = [Charge(arcs, due, rate * weight, fine * weight) for arcs, due, weight in jobs]
    return Penalty(charges, time * sum(graph.weight) / graph.jobs)
