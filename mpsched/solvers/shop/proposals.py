"""Changes worth trying in the annealing, each made for one critical operation."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from random import Random

from .floor import Booking, Change, Floor, Station

# How many places away on its machine the other operation is, on average.
REACH = 3
# How often the rest of a job goes along, where it could also just give way.
WHOLE_JOB = 0.55
# How many places away a family is looked for, and of how many twins the nearest is taken.
FAMILY_REACH, MOST_TWINS = 12, 8


class Proposals:
    """Each of `kinds` gives one change, which is empty where that kind does not apply."""

    def __init__(self, floor: Floor, generator: Random) -> None:
        self._random, self._unit, self._tick = generator.random, floor.unit, floor.tick
        alike: dict[object, list[list[Booking]]] = defaultdict(list)
        # For each job, its operations, and those of all jobs with its family and route.
        self._twins = {}
        for steps in floor.jobs:
            twins = alike[(steps[0].family, *[frozenset(each.ways) for each in steps])]
            twins.append(steps)
            self._twins[steps[0].job] = steps, twins
        self.kinds = [self._advance, self._delay, self._trade] * 2
        if len(alike) < len(floor.jobs):
            self.kinds.append(self._swap_twins)
        if any(len(each.ways) > 1 for each in floor.bookings):
            self.kinds += [self._reassign, self._exchange, self._cross]
        if any(station.changeovers for station in floor.stations):
            self.kinds.append(self._join_family)

    def _advance(self, booking: Booking) -> list[Change]:
        """It goes ahead of some that it waits for."""
        other = self._earlier(booking)
        if not other:
            return []
        return self._moved(booking, other.key - self._unit, booking.station, self._whole())

    def _delay(self, booking: Booking) -> list[Change]:
        """One that it waits for goes behind it."""
        other = self._earlier(booking)
        if not other:
            return []
        return self._moved(other, booking.key + self._unit, other.station, self._whole())

    def _trade(self, booking: Booking) -> list[Change]:
        """It and one that it waits for take each other's places."""
        other = self._earlier(booking)
        return self._traded(booking, other, self._whole()) if other else []

    def _reassign(self, booking: Booking) -> list[Change]:
        """It or the one before goes to another machine, at about the same time."""
        booking = self._it_or_the_one_before(booking)
        station = self._other_station(booking)
        key = booking.key + int((2 * self._random() - 1.3) * booking.time * self._tick)
        return self._moved(booking, key, station, False) if station else []

    def _exchange(self, booking: Booking) -> list[Change]:
        """It or the one before trades places with one on another machine."""
        booking = self._it_or_the_one_before(booking)
        station = self._other_station(booking)
        if not station:
            return []
        place = bisect_left(station.keys, booking.key) - int(2.6 * self._random())
        other = station.bookings[max(0, place)]
        fits = other.index >= 0 and booking.station in other.ways
        return self._traded(booking, other, False) if fits else []

    def _cross(self, booking: Booking) -> list[Change]:
        """Two machines trade all that they run for a stretch, which keeps families together."""
        own, station = booking.station, self._other_station(booking)
        if not station:
            return []
        first = bisect_left(own.keys, booking.key)
        stop = min(len(own.keys) - 1, first + 2 * self._places())
        since = booking.key - int(self._random() * booking.time * self._tick)
        theirs = slice(bisect_left(station.keys, since), bisect_left(station.keys, own.keys[stop]))
        changes = [(each, each.key, station) for each in own.bookings[first:stop]]
        changes += [(each, each.key, own) for each in station.bookings[theirs]]
        return changes if all(target in each.ways for each, _, target in changes) else []

    def _join_family(self, booking: Booking) -> list[Change]:
        """One side of a changeover goes next to one of its own family."""
        if not booking.gap:
            return []
        booking = self._it_or_the_one_before(booking)
        station = (self._random() < 0.5 and self._other_station(booking)) or booking.station
        place = bisect_left(station.keys, booking.key)
        near = station.bookings[place : place + FAMILY_REACH]
        if self._random() < 0.5:
            near = station.bookings[max(0, place - FAMILY_REACH) : place][::-1]
        for other in near:
            if other.family == booking.family and other is not booking:
                key = other.key + (self._unit if self._random() < 0.5 else -self._unit)
                return self._moved(booking, key, station, self._whole())
        return []

    def _swap_twins(self, booking: Booking) -> list[Change]:
        """Its job and a near one of the same family and route take each other's places."""
        mine, twins = self._twins[booking.job]
        count = min(MOST_TWINS, 1 + len(twins) // 4)
        drawn = [twins[int(self._random() * len(twins))] for _ in range(count)]
        theirs = min(drawn, key=lambda steps: abs(steps[0].key - mine[0].key) or math.inf)
        changes = []
        for one, other in zip(mine, theirs) if theirs is not mine else ():
            changes.append((one, other.key - other.index + one.index, other.station))
            changes.append((other, one.key - one.index + other.index, one.station))
        return changes

    def _whole(self) -> bool:
        return self._random() < WHOLE_JOB

    def _places(self) -> int:
        return 1 - int((REACH - 0.5) * math.log(1 - self._random()))

    def _it_or_the_one_before(self, booking: Booking) -> Booking:
        return booking.before if self._random() < 0.5 and booking.before.index >= 0 else booking

    def _earlier(self, booking: Booking) -> Booking | None:
        station = booking.station
        place = bisect_left(station.keys, booking.key)
        return station.bookings[max(1, place - self._places())] if place > 1 else None

    def _other_station(self, booking: Booking) -> Station | None:
        others = [station for station in booking.ways if station is not booking.station]
        return others[int(self._random() * len(others))] if others else None

    def _traded(self, one: Booking, other: Booking, whole: bool) -> list[Change]:
        if one.job == other.job:
            return []
        changes = self._moved(one, other.key, other.station, whole)
        return changes + self._moved(other, one.key, one.station, whole)

    def _moved(self, booking: Booking, key: int, station: Station, whole: bool) -> list[Change]:
        """The operation goes there. The rest of its job gives way, or if `whole` goes along."""
        key -= key % self._unit
        tick, shift = self._tick, key + booking.index - booking.key
        changes = [(booking, key + booking.index, station)]
        earlier, limit = booking.job_before, key
        while earlier.index >= 0 and earlier.key + whole * earlier.time * tick > limit:
            limit -= earlier.time * tick
            changes.append((earlier, limit + earlier.index, earlier.station))
            earlier = earlier.job_before
        later, limit, follows = booking.job_after, key + booking.time * tick, whole and shift < 0
        while later and (follows or later.key < limit):
            if follows:
                limit = max(limit, later.key - later.index + shift)
            changes.append((later, limit + later.index, later.station))
            limit += later.time * tick
            later = later.job_after
        return changes
