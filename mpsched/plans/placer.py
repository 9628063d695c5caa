"""The one place that says when a step can run, given the steps that are placed.

It is the inner loop of every general search. So a step and its way are packed into one tuple that
holds all that the loop needs, and a feature that the step lacks costs one test.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import sub
from typing import Final, NamedTuple, Optional

from ..model.columns import MAX_HORIZON
from ..model.graph import NONE, ORIGIN, Arc, ShopGraph
from ..model.hours import Memo
from ..model.plan import Plan

# A step, its machine and time, its first arc and the others, its family, the machine's changeovers
# and two maps of open time, and the like machines that it may switch to. A plain tuple unpacks
# faster than a named one.
Booking = tuple[
    int, int, int, int, int, tuple[Arc, ...], int,
    Mapping[tuple[int, int], int], Optional[Memo], Memo, tuple[int, ...],
]  # fmt: skip
STEP: Final = 0
MACHINE: Final = 1
TIME: Final = 2
ALIKE: Final = 10
# A machine's idle stretch: its end and start in open time, the families before and after it, and
# the stretch before it. It is never changed, so remembering a machine's gaps takes no copy.
Gap = tuple[int, int, int, int, "Gap"]
NO_GAP: Gap = (-1, -1, NONE, NONE, ())  # type: ignore[assignment]
# In mean step times.
SWITCHING_GAIN = 0.25


class MachineStates(NamedTuple):
    """By machine: when its last step ends, the family that it is then set for, and its last gap.

    `changeover_time` is that of all machines so far.
    """

    free: list[int]
    set_for: list[int]
    gaps: list[Gap]
    changeover_time: int = 0


def booking(
    graph: ShopGraph,
    step: int,
    machine: int,
    time: int,
    not_before: int = 0,
    alike: tuple[int, ...] = (),
) -> Booking:
    """A step that takes no time needs neither a changeover nor open time."""
    waits, hours = graph.waits[step], graph.hours[machine]
    (before, lag), others = waits[0], waits[1:]
    if not_before:
        others += ((ORIGIN, not_before),)
    return (
        step, machine, time, before, lag, others, graph.family[graph.job[step]],
        graph.changeovers[machine] if time else {},
        hours.open_time if hours.calendar and time else None, hours.end_at, alike,
    )  # fmt: skip


def bookings(
    graph: ShopGraph, order: Iterable[int], machine: Sequence[int], starts: Sequence[int] = ()
) -> Iterator[Booking]:
    """For steps in this order, on their machines. With `starts`, none goes before its own."""
    times, starts = graph.times(machine), starts or [0] * graph.size
    return (booking(graph, at, machine[at], times[at], starts[at]) for at in order)


class Placer:
    """`end` goes by step. Its extra last entry is that of ORIGIN, and stays 0.

    A step that has like machines may switch to one if its own is busy past its `planned` start.
    `chosen` then has its machine.
    """

    __slots__ = ("changeover_time", "chosen", "end", "free", "gaps", "graph", "planned", "set_for")

    def __init__(self, graph: ShopGraph) -> None:
        self.graph, self.end = graph, [0] * (graph.size + 1)
        self.planned, self.chosen = [0] * graph.size, [0] * graph.size
        self.resume(MachineStates(graph.free, graph.set_for, [NO_GAP] * graph.machines))

    def states(self) -> MachineStates:
        """With `end`, all that the steps placed so far mean for the others."""
        return MachineStates(self.free[:], self.set_for[:], self.gaps[:], self.changeover_time)

    def resume(self, states: MachineStates) -> None:
        self.free, self.set_for, self.gaps = states[0][:], states[1][:], states[2][:]
        self.changeover_time = states[3]

    def place(self, steps: Iterable[Booking], least_gap: float = float("inf")) -> None:
        """Each step in turn as early as it can be. It must come after those that it waits for.

        A step goes behind all others on its machine, unless it fits into a gap between them
        without moving any. Only gaps of at least `least_gap` are kept for that.
        """
        end, free, set_for, gaps = self.end, self.free, self.set_for, self.gaps
        changing = 0
        for step, machine, time, before, lag, others, family, table, opened, end_at, alike in steps:
            ready = end[before] + lag
            if others:
                for before, lag in others:
                    if end[before] + lag > ready:
                        ready = end[before] + lag
            if alike:
                if free[machine] > ready and free[machine] > self.planned[step]:
                    machine, opened, end_at = self._sooner(machine, alike, family)
                self.chosen[step] = machine
            if opened is None:
                start = idle_from = free[machine]
            else:
                start = idle_from = opened[free[machine]]
                ready = opened[ready]
            if gaps[machine][0] - ready >= time:
                done = self._fill(machine, ready, time, family, table)
                if done:
                    end[step] = done if opened is None else end_at[done]
                    continue
            previous = family
            if table:
                previous, set_for[machine] = set_for[machine], family
                start += table.get((previous, family), 0)
                changing += start - idle_from
            if ready > start:
                start = ready
                if start - idle_from >= least_gap:
                    gaps[machine] = start, idle_from, previous, family, gaps[machine]
            end[step] = free[machine] = start + time if opened is None else end_at[start + time]
        self.changeover_time += changing

    def _sooner(
        self, own: int, alike: tuple[int, ...], family: int
    ) -> tuple[int, Memo | None, Memo]:
        """The machine that is ready first, and its maps. A changeover also wastes its time."""
        free, set_for, graph = self.free, self.set_for, self.graph
        table, best = graph.changeovers[own], own
        if table:
            open_time = graph.hours[own].open_time
            least = open_time[free[own]] + 2 * table.get((set_for[own], family), 0)
            # For a small gain, it is not worth upsetting the families that follow.
            least -= int(SWITCHING_GAIN * graph.mean_time)
            for machine in alike:
                ready = open_time[free[machine]] + 2 * table.get((set_for[machine], family), 0)
                if ready < least:
                    best, least = machine, ready
        else:
            for machine in alike:
                if free[machine] < free[best]:
                    best = machine
        hours = graph.hours[best]
        return best, hours.open_time if hours.calendar else None, hours.end_at

    def _fill(
        self, machine: int, ready: int, time: int, family: int, table: Mapping[tuple[int, int], int]
    ) -> int:
        """Take the first gap that fits, with both changeovers. The end in open time, or else 0."""
        gap, reach, found, begin = self.gaps[machine], ready + time, None, 0
        while gap[0] >= reach:
            stop, start, before, after, earlier = gap
            if table:
                start += table.get((before, family), 0)
                stop -= table.get((family, after), 0)
            if stop - time >= start and stop >= reach:
                found, begin = gap, start if start > ready else ready
            gap = earlier
        if found is None:
            return 0
        later, gap = [], self.gaps[machine]
        while gap is not found:
            later.append(gap)
            gap = gap[4]
        stop, start, before, after, gap = found
        if table:
            self.changeover_time += table.get((before, family), 0) + table.get((family, after), 0)
            self.changeover_time -= table.get((before, after), 0)
        if begin > start:
            gap = begin, start, before, family, gap
        if stop > begin + time:
            gap = stop, begin + time, family, after, gap
        for stop, start, before, after, _ in reversed(later):
            gap = stop, start, before, after, gap
        self.gaps[machine] = gap
        return begin + time

    def end_if_placed(self, step: Booking) -> int:
        """When it would end behind all others on its machine. That stays as it is."""
        machine = step[MACHINE]
        state = self.free[machine], self.set_for[machine], self.changeover_time
        self.place((step,))
        self.free[machine], self.set_for[machine], self.changeover_time = state
        return self.end[step[STEP]]

    def ready(self, arcs: Iterable[Arc]) -> int:
        """When these waits are over."""
        return max([self.end[before] + lag for before, lag in arcs])

    def plan(self, order: Iterable[int], machine: Sequence[int]) -> Plan:
        """Once all steps are placed on these machines, each of which runs them in this order."""
        graph, end = self.graph, self.end[:-1]
        times, hours = graph.times(machine), graph.hours
        start = list(map(sub, end, times))
        if any(each.calendar for each in hours):
            rows = zip(machine, end, times)
            start = [hours[at].before(own, time) if time else own for at, own, time in rows]
        return Plan(list(order), list(machine), start, end)


def earliest_plan(graph: ShopGraph, order: Sequence[int], machine: Sequence[int]) -> Plan:
    """Each machine takes its steps in this order, each as early as it can."""
    placer = Placer(graph)
    placer.place(bookings(graph, order, machine))
    return placer.plan(order, machine)


def is_feasible(graph: ShopGraph, plan: Plan) -> bool:
    """Whether its steps, each held back until its start, are placed just as it says."""
    placer = Placer(graph)
    # Whatever waits for a step that is missing, or comes too late in the order, is far off.
    placer.end[:-1] = [2 * MAX_HORIZON] * graph.size
    placer.place(bookings(graph, plan.order, plan.machine, plan.start))
    return len(plan.order) == graph.size and placer.plan(plan.order, plan.machine) == plan


def changeover_times(graph: ShopGraph, plan: Plan) -> list[int]:
    """By machine, the open time that its changeovers take in all."""
    set_for, totals = graph.set_for[:], [0] * graph.machines
    for step in plan.order:
        machine, family = plan.machine[step], graph.family[graph.job[step]]
        if graph.changeovers[machine] and plan.start[step] < plan.end[step]:
            totals[machine] += graph.changeovers[machine].get((set_for[machine], family), 0)
            set_for[machine] = family
    return totals
