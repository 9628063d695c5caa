"""Gives each listed operation a start and an end, where the file has only one or neither."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from ..model.column_math import (
    Vector,
    indices,
    order_by,
    running_max,
    running_total,
    vector,
    where,
    zeros,
)
from ..model.columns import Column, as_list
from ..model.entry_matching import Matched
from ..model.features import SCANNED
from ..model.listed_schedule import ListedSchedule
from ..model.shop import NO_FAMILY, ShopView
from ..model.wait_order import ByPlace, Place, by_place
from .opening_hours import OpeningHours
from .route_times import NEVER, releases, route_times


class Operations(NamedTuple):
    """Some of one machine's operations, as columns. `entry` is each one's index in the file."""

    entry: Vector
    row: Vector
    job: Vector
    length: Vector
    start: Vector
    end: Vector

    def at(self, positions: Vector) -> Operations:
        return Operations(*(column[positions] for column in self))


class TimedMachine:
    """One machine with the operations that are `listed` for it, in the file's order.

    In a file without times, it may be `stuck_at` the position of one that can never start.
    """

    def __init__(self, shop: ShopView, index: int, listed: Operations) -> None:
        self._shop, self.index, self.listed = shop, index, listed
        self.workload = shop.machines[index]
        self.hours = OpeningHours(self.workload.calendar) if self.workload.calendar else None
        self.stuck_at: int | None = None

    def without_skips(self) -> Operations:
        listed = self.listed
        if not self._shop.zeros_wait and len(working := where(listed.length)) < len(listed.row):
            return listed.at(working)
        return listed

    @cached_property
    def running(self) -> Operations:
        """Those that take their turn on the machine, in the order of their times."""
        operations = self.without_skips()
        start, end = operations.start, operations.end
        if not len(where((start[1:] < start[:-1]) | (end[1:] < end[:-1]))):
            return operations
        return operations.at(order_by(start, end))

    def places(self, operations: Operations) -> list[Place]:
        step = self.workload.step
        return list(zip(as_list(operations.job), (step[row] for row in as_list(operations.row))))


def timed_machines(
    shop: ShopView, listing: ListedSchedule, matched: list[Matched], in_numpy: bool
) -> list[TimedMachine]:
    """Where the file has no times, each operation runs as early as its machine's order allows."""
    entries = indices(len(listing.job), in_numpy)
    given = listing.start, listing.end
    times = [None if column is None else vector(column, in_numpy) for column in given]
    machines = []
    for index, (workload, (rows, part)) in enumerate(zip(shop.machines, matched)):
        jobs = rows if shop.in_line else vector(workload.job, in_numpy)[rows]
        lengths = vector(workload.time, in_numpy)[rows]
        start, end = (None if column is None else column[part] for column in times)
        untimed = Operations(entries[part], rows, jobs, lengths, rows[:0], rows[:0])
        machine = TimedMachine(shop, index, untimed)
        if end is None and start is not None:
            end = vector(_ends(machine.hours, start, lengths), in_numpy)
        elif end is None:
            start, end = zeros(len(rows), in_numpy), zeros(len(rows), in_numpy)
        if start is None:
            start = vector(_starts(machine.hours, end, lengths), in_numpy)
        machine.listed = machine.listed._replace(start=start, end=end)
        machines.append(machine)
    if not listing.times:
        for machine in machines:
            machine.listed = machine.without_skips()
        (_scan if shop.features <= SCANNED else _simulate)(shop, machines, in_numpy)
    return machines


def _ends(hours: OpeningHours | None, starts: Vector, lengths: Vector) -> Column:
    if hours is None:
        return starts + lengths
    return [
        hours.reaching(hours.until(start) + length) if length else start
        for start, length in zip(as_list(starts), as_list(lengths))
    ]


def _starts(hours: OpeningHours | None, ends: Vector, lengths: Vector) -> Column:
    if hours is None:
        return ends - lengths
    return [
        hours.reaching(hours.until(end) - length + 1) - 1 if length else end
        for end, length in zip(as_list(ends), as_list(lengths))
    ]


def _scan(shop: ShopView, machines: list[TimedMachine], in_numpy: bool) -> None:
    """Time a line one machine after another, each by whole columns."""
    ready = releases(shop, in_numpy)
    for machine in machines:
        listed = machine.listed
        work = running_total(listed.length)
        end = work + running_max(ready[listed.job] + listed.length - work)
        ready[listed.job] = end
        machine.listed = listed._replace(start=end - listed.length, end=end)


def _simulate(shop: ShopView, machines: list[TimedMachine], in_numpy: bool) -> None:
    """Time each operation after those that it waits for, and the one before it on its machine."""
    clocks = [_MachineClock(machine) for machine in machines]
    turns: ByPlace[tuple[_MachineClock, int]] = by_place(shop)
    behind: ByPlace[Place] = by_place(shop)
    for machine, clock in zip(machines, clocks):
        places = machine.places(machine.listed)
        for position, (job, place) in enumerate(places):
            turns[job][place] = clock, position
            behind[job][place] = places[position - 1] if position else None

    def end_of(job: int, place: int, ready: int) -> int:
        if (turn := turns[job][place]) is None:
            return ready
        clock, position = turn
        if ready >= NEVER or position > len(clock.ends):
            return NEVER
        return clock.run(ready, None if shop.family is None else int(shop.family[job]))

    route_times(shop, end_of, behind)
    for machine, clock in zip(machines, clocks):
        if len(clock.ends) < len(machine.listed.row):
            machine.stuck_at = len(clock.ends)
        else:
            start, end = vector(clock.starts, in_numpy), vector(clock.ends, in_numpy)
            machine.listed = machine.listed._replace(start=start, end=end)


class _MachineClock:
    """One machine, which runs its operations in turn."""

    def __init__(self, machine: TimedMachine) -> None:
        self.starts: list[int] = []
        self.ends: list[int] = []
        self._lengths, self._hours = as_list(machine.listed.length), machine.hours
        self._changeovers, self._family = machine.workload.changeovers, NO_FAMILY

    def run(self, ready: int, family: int | None) -> int:
        """When the next operation ends."""
        free, changeover, hours = self.ends[-1] if self.ends else 0, 0, self._hours
        length = self._lengths[len(self.ends)]
        if length and family is not None:
            changeover, self._family = self._changeovers.get((self._family, family), 0), family
        if length and hours:
            used = max(hours.until(free) + changeover, hours.until(ready))
            start, end = hours.reaching(used + 1) - 1, hours.reaching(used + length)
        else:
            start = max(free + changeover, ready)
            end = start + length
        self.starts.append(start)
        self.ends.append(end)
        return end
