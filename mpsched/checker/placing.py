"""Gives each listed operation a start and an end, where the file has only one or neither."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.calendar import Calendar
from ..model.columns import Column, as_list
from ..model.listing import Listing
from ..model.matching import Matched
from ..model.shop import NEVER_DUE, NO_FAMILY, ShopView, Workload
from ..model.vectors import (
    Vector,
    at_least,
    indices,
    running_max,
    running_total,
    vector,
    where,
    zeros,
)
from .hours import OpeningHours


class Placed(NamedTuple):
    """What one machine runs, as columns. `entry` is the place in the listing."""

    entry: Vector
    row: Vector
    job: Vector
    length: Vector
    start: Vector
    end: Vector

    def at(self, places: Vector) -> Placed:
        return Placed(*(column[places] for column in self))


class ShopPlacement(NamedTuple):
    """All machines. Where their orders allow no times, `stuck` has a (machine, place) of each."""

    machines: list[Placed]
    stuck: list[tuple[int, int]]
    in_numpy: bool


def place(
    shop: ShopView, listing: Listing, matched: list[Matched], in_numpy: bool
) -> ShopPlacement:
    entries = indices(len(listing.job), in_numpy)
    starts, ends = (
        None if column is None else vector(column, in_numpy)
        for column in (listing.start, listing.end)
    )
    machines = []
    for workload, (rows, part) in zip(shop.machines, matched):
        jobs = rows if shop.in_line else vector(workload.job, in_numpy)[rows]
        lengths = vector(workload.time, in_numpy)[rows]
        start, end = (None if column is None else column[part] for column in (starts, ends))
        if start is None and end is None:
            start, end = zeros(len(rows), in_numpy), zeros(len(rows), in_numpy)
        elif end is None:
            end = vector(_ends(workload, start, lengths), in_numpy)
        elif start is None:
            start = vector(_starts(workload, end, lengths), in_numpy)
        machines.append(Placed(entries[part], rows, jobs, lengths, start, end))
    if listing.times:
        return ShopPlacement(machines, [], in_numpy)
    ready = releases(shop, in_numpy)
    if shop.in_line and not any(each.calendar or each.changeovers for each in shop.machines):
        return ShopPlacement([_scanned(shop, each, ready) for each in machines], [], in_numpy)
    return _simulated(shop, machines, list(as_list(ready)), in_numpy)


def releases(shop: ShopView, in_numpy: bool) -> Vector:
    """When each job may start, in a vector of its own."""
    if shop.release is None:
        return zeros(shop.jobs, in_numpy)
    return at_least(vector(shop.release, in_numpy), 0)


def finer(shop: ShopView, factor: int) -> ShopView:
    """The same shop, with `factor` ticks for each of its own."""
    if factor == 1:
        return shop

    def stretched(column: Column | None) -> list[int] | None:
        if column is None:
            return None
        return [time if time == NEVER_DUE else time * factor for time in as_list(column)]

    def spans(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
        return [(start * factor, end * factor) for start, end in pairs]

    machines = []
    for machine in shop.machines:
        changeovers = {pair: time * factor for pair, time in machine.changeovers.items()}
        if hours := machine.calendar:
            hours = Calendar(hours.period * factor, spans(hours.shifts), spans(hours.downtime))
        time = stretched(machine.time)
        machines.append(replace(machine, time=time, changeovers=changeovers, calendar=hours))
    release, delivery, due = map(stretched, (shop.release, shop.delivery, shop.due))
    return replace(shop, machines=tuple(machines), release=release, delivery=delivery, due=due)


def _ends(workload: Workload, starts: Vector, lengths: Vector) -> Column:
    if workload.calendar is None:
        return starts + lengths
    hours = OpeningHours(workload.calendar)
    return [
        hours.reaching(hours.until(start) + length) if length else start
        for start, length in zip(as_list(starts), as_list(lengths))
    ]


def _starts(workload: Workload, ends: Vector, lengths: Vector) -> Column:
    if workload.calendar is None:
        return ends - lengths
    hours = OpeningHours(workload.calendar)
    return [
        hours.reaching(hours.until(end) - length + 1) - 1 if length else end
        for end, length in zip(as_list(ends), as_list(lengths))
    ]


def _scanned(shop: ShopView, placed: Placed, ready: Vector) -> Placed:
    """The next machine of a line, with each job as early as can be. It moves `ready` on."""
    if not shop.zeros_wait:
        placed = placed.at(where(placed.length))
    work = running_total(placed.length)
    end = work + running_max(ready[placed.job] + placed.length - work)
    ready[placed.job] = end
    return placed._replace(start=end - placed.length, end=end)


def _simulated(
    shop: ShopView, machines: list[Placed], ready: list[int], in_numpy: bool
) -> ShopPlacement:
    """Starts any operation that is next both for its job and on its machine, until none is."""
    if not shop.zeros_wait:
        machines = [placed.at(where(placed.length)) for placed in machines]
    jobs = [as_list(placed.job) for placed in machines]
    lengths = [as_list(placed.length) for placed in machines]
    routes: list[list[tuple[int, int, int]]] = [[] for _ in range(shop.jobs)]
    for index, (workload, placed) in enumerate(zip(shop.machines, machines)):
        for place, row in enumerate(as_list(placed.row)):
            routes[jobs[index][place]].append((workload.step[row], index, place))
    for route in routes:
        route.sort(reverse=True)
    clocks = [_MachineClock(workload) for workload in shop.machines]
    to_try = deque(range(len(machines)))
    while to_try:
        index = to_try.popleft()
        clock = clocks[index]
        while (place := len(clock.ends)) < len(jobs[index]):
            job = jobs[index][place]
            if routes[job][-1][1:] != (index, place):
                break
            family = None if shop.family is None else int(shop.family[job])
            ready[job] = clock.run(ready[job], lengths[index][place], family)
            routes[job].pop()
            to_try.extend(machine for _, machine, _ in routes[job][-1:])
    done = [len(clock.ends) for clock in clocks]
    if stuck := [(index, count) for index, count in enumerate(done) if count < len(jobs[index])]:
        return ShopPlacement(machines, stuck, in_numpy)
    timed = [
        placed._replace(start=vector(clock.starts, in_numpy), end=vector(clock.ends, in_numpy))
        for placed, clock in zip(machines, clocks)
    ]
    return ShopPlacement(timed, [], in_numpy)


class _MachineClock:
    """One machine, which is given its operations in turn."""

    def __init__(self, workload: Workload) -> None:
        self.starts: list[int] = []
        self.ends: list[int] = []
        self._changeovers, self._family = workload.changeovers, NO_FAMILY
        self._hours = OpeningHours(workload.calendar) if workload.calendar else None

    def run(self, ready: int, length: int, family: int | None) -> int:
        """When the operation ends."""
        free, changeover, hours = self.ends[-1] if self.ends else 0, 0, self._hours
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
