"""What the annealing minimizes: charges for jobs that end past their dates, and the like."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...model.graph import ORIGIN, Arc, Cost, ShopGraph
from ...model.hours import Hours
from ...plans.placer import Placer

# For the worst job, all that come within this many mean step times of the record count.
WORST_MARGIN = 0.5
# Later work may not be held up, so a handover that is late costs more than anything gains.
FORBIDDEN = 1e12
# A late job's fine, in mean step times, and how many of those it must be late to cost twice that.
# From there on it is given up, and may be as late as it likes.
LATE_FINE, LATE_SLOPE = 4, 20


class Charge(NamedTuple):
    """If these waits are over after `date`, that costs `rate` for each tick, and `fine` once.

    Only the first `reach` ticks count.
    """

    arcs: tuple[Arc, ...]
    date: int
    rate: float
    fine: float = 0
    reach: float = math.inf


class Handover(NamedTuple):
    """When later work needs a step or a machine, and what it gains for each tick sooner.

    These are ticks of open time, in the `hours` of the machine that takes over.
    """

    hours: Hours
    date: int
    gain: float


# A step, the lag after it, and the handover. A machine, its changeovers, the next family, the same.
StepHandover = tuple[int, int, Handover]
MachineHandover = tuple[int, Mapping[tuple[int, int], int], int, Handover]


class Penalty:
    """`unit` is the size of a usual change in it. Only a part of a shop has handovers.

    Each tick of changeover adds `changeover_rate`.
    """

    def __init__(
        self,
        unit: float,
        charges: Iterable[Charge],
        changeover_rate: float = 0,
        steps: Iterable[StepHandover] = (),
        machines: Iterable[MachineHandover] = (),
    ) -> None:
        self.unit, self.changeover_rate = unit or 1, changeover_rate
        self.steps, self.machines = list(steps), list(machines)
        self.charges = [each for each in charges if each.rate and each.arcs[0][0] != ORIGIN]
        # Nearly all wait for one step, and are added up faster in this form.
        self._simple = [
            (arcs[0][0], date - arcs[0][1], rate, fine, reach)
            for arcs, date, rate, fine, reach in self.charges
            if len(arcs) == 1
        ]
        self._joint = [each for each in self.charges if len(each.arcs) > 1]

    def total(self, placer: Placer) -> float:
        """Once it has placed all steps."""
        end, free, set_for = placer.end, placer.free, placer.set_for
        total = self.changeover_rate * placer.changeover_time
        for step, date, rate, fine, reach in self._simple:
            if (late := end[step] - date) > 0:
                total += rate * (late if late < reach else reach) + fine
        for arcs, date, rate, fine, reach in self._joint:
            if (late := placer.ready(arcs) - date) > 0:
                total += rate * min(late, reach) + fine
        for step, lag, (hours, date, gain) in self.steps:
            late = hours.open_time[end[step] + lag] - date
            total += late * (FORBIDDEN if late > 0 else gain)
        for machine, table, family, (hours, date, gain) in self.machines:
            changeover = table.get((set_for[machine], family), 0)
            late = hours.open_time[free[machine]] + changeover - date
            total += late * (FORBIDDEN if late > 0 else gain) + self.changeover_rate * changeover
        return total

    def costly(self, end: list[int], last: list[int]) -> list[int]:
        """The steps that would better end sooner. `last` has each machine's, or NONE."""
        arcs = ((*arc, date) for arcs, date, rate, *_ in self.charges if rate > 0 for arc in arcs)
        late = [step for step, lag, date in arcs if end[step] + lag > date]
        handed = [*self.steps, *[(last[machine], 0, each) for machine, _, _, each in self.machines]]
        return late + [
            step
            for step, lag, (hours, date, gain) in handed
            if gain or hours.open_time[end[step] + lag] > date
        ]


def penalty_for(graph: ShopGraph, record: int) -> Penalty:
    """For tardiness and completion it is the score. The others get a smoother stand-in."""
    time, jobs = graph.mean_time, zip(graph.endings, graph.due, graph.weight)
    if graph.cost is Cost.WORST:
        target = record - math.ceil(WORST_MARGIN * time)
        return Penalty(time, [Charge(arcs, target + due, 1) for arcs, due, _ in jobs])
    rate, fine = (LATE_FINE / LATE_SLOPE, LATE_FINE * time) if graph.cost is Cost.LATE else (1, 0)
    reach = LATE_SLOPE * time if fine else math.inf
    charges = [Charge(arcs, due, rate * weight, fine * weight, reach) for arcs, due, weight in jobs]
    return Penalty(time * sum(graph.weight) / graph.jobs, charges)
