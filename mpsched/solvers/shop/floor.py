"""One schedule with changeovers and calendars, on which changes are tried and taken back.

Each operation has a key, which is about when it starts. Every machine runs its operations in the
order of their keys, and keys rise along each job, so that no change can form a cycle.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import attrgetter

from ...model.shop import NO_FAMILY
from .clocks import OpenClock, Remembered
from .routes import Lineup, Routes

# In keys, a tick in which most machines are open is this many times as long as another.
OPEN_TICK = 16


class Station:
    """A machine's operations and their keys, between two entries that stand for its ends."""

    __slots__ = ("bookings", "changeovers", "clock", "index", "key_at", "keys")
    bookings: list[Booking]
    keys: list[float]

    def __init__(
        self,
        index: int,
        clock: OpenClock,
        key_at: Remembered,
        changeovers: Mapping[tuple[int, int], int],
    ) -> None:
        self.index, self.clock, self.key_at, self.changeovers = index, clock, key_at, changeovers


class Booking:
    """An operation on a machine. `end` is in that machine's open time, and `gap` is its changeover.

    `arrival` maps the end of the job's previous operation to this open time, if the two differ.
    """

    __slots__ = (
        "arrival", "before", "clock", "end", "end_at", "family", "gap", "index", "job", "job_after",
        "job_before", "key", "pressing", "station", "time", "ways",
    )  # fmt: skip
    arrival: Remembered | None
    before: Booking
    end_at: Remembered
    job_before: Booking
    station: Station
    ways: dict[Station, int]

    def __init__(self, index: int, job: int, family: int, clock: OpenClock, end: int = 0) -> None:
        self.index, self.job, self.family, self.clock, self.end = index, job, family, clock, end
        self.key, self.time, self.gap, self.pressing = -1, 0, 0, False
        self.job_after: Booking | None = None


# An operation, and its key and machine.
Change = tuple[Booking, int, Station]


class Floor:
    """A key is a multiple of `unit` plus the operation's index, so that no two are equal."""

    def __init__(self, routes: Routes, lineup: Lineup) -> None:
        always, clocks = OpenClock(None), routes.clocks
        self.unit = routes.size
        self.tick = (OPEN_TICK + 1) * self.unit
        usual = Counter(clocks).most_common(1)[0][0]
        key_at = {clock: self._key_map(clock, usual) for clock in clocks}
        self.stations = [
            Station(index, clock, key_at[clock], routes.changeovers[index])
            for index, clock in enumerate(clocks)
        ]
        self._arrivals = {
            earlier: {later: _arrival_map(earlier, later) for later in key_at}
            for earlier in (always, *key_at)
        }
        self.bookings = [
            Booking(at, job, routes.family[job], always) for at, job in enumerate(routes.job)
        ]
        self.jobs: list[list[Booking]] = []
        for job, steps in routes.working_jobs():
            self.jobs.append(self.bookings[steps.start : steps.stop])
            earlier = Booking(-1, job, NO_FAMILY, always, routes.release[job])
            for booking in self.jobs[-1]:
                booking.ways = {self.stations[at]: time for at, time in routes.ways[booking.index]}
                booking.job_before, earlier.job_after, earlier = earlier, booking, booking
        self._always = always
        self.load(lineup)

    def _key_map(self, clock: OpenClock, usual: OpenClock) -> Remembered:
        def key(open_time: int) -> int:
            moment = clock.end_at[open_time + 1]
            return (OPEN_TICK * usual.open_time[moment] + moment) * self.unit

        return Remembered(key)

    def load(self, lineup: Lineup) -> None:
        for station in self.stations:
            station.bookings = [Booking(-1, -1, NO_FAMILY, self._always) for _ in range(2)]
            station.keys = [-float("inf"), float("inf")]
        self.order: list[Booking] = []
        self._keys: list[int] = []
        self._stale = 0
        for key, index in enumerate(lineup.order):
            self._put(self.bookings[index], key, self.stations[lineup.machine[index]])
        self.refresh()

    def lineup(self) -> Lineup:
        return Lineup(
            [each.index for each in self.order], [each.station.index for each in self.bookings]
        )

    def change(self, changes: Sequence[Change]) -> list[Change]:
        """Returns the changes that take these back. Keys must still rise along each job."""
        undo, order, keys = [], self.order, self._keys
        for booking, _, _ in changes:
            key, station = booking.key, booking.station
            undo.append((booking, key, station))
            place = bisect_left(keys, key)
            del order[place], keys[place]
            if place < self._stale:
                self._stale = place
            place = bisect_left(station.keys, key)
            del station.bookings[place], station.keys[place]
            after = station.bookings[place]
            after.before = before = booking.before
            if station.changeovers:
                after.gap = station.changeovers.get((before.family, after.family), 0)
        for booking, key, station in changes:
            self._put(booking, key, station)
        return undo

    def _put(self, booking: Booking, key: int, station: Station) -> None:
        booking.key, booking.station, booking.time = key, station, booking.ways[station]
        place = bisect_left(self._keys, key)
        self._keys.insert(place, key)
        self.order.insert(place, booking)
        if place < self._stale:
            self._stale = place
        place = bisect_left(station.keys, key)
        after, table = station.bookings[place], station.changeovers
        booking.before = before = station.bookings[place - 1]
        after.before = booking
        station.keys.insert(place, key)
        station.bookings.insert(place, booking)
        if table:
            booking.gap = table.get((before.family, booking.family), 0)
            after.gap = table.get((booking.family, after.family), 0)
        else:
            booking.gap = 0
        clock = station.clock
        if clock is not booking.clock:
            booking.clock, booking.end_at = clock, clock.end_at
            booking.arrival = self._arrivals[booking.job_before.clock][clock]
            if booking.job_after:
                booking.job_after.arrival = self._arrivals[clock].get(booking.job_after.clock)

    def retime(self) -> int:
        """Bring the ends up to date. Returns how many operations that took."""
        stale = self.order[self._stale :]
        for booking in stale:
            ready = booking.job_before.end
            if booking.arrival is not None:
                ready = booking.arrival[ready]
            free = booking.before.end + booking.gap
            booking.end = (ready if ready > free else free) + booking.time
        self._stale = self.unit
        return len(stale)

    def refresh(self) -> None:
        """Set the keys to the true starts. The schedule stays as it is."""
        self.retime()
        for booking in self.order:
            booking.key = booking.station.key_at[booking.end - booking.time] + booking.index
        self.order.sort(key=_KEY)
        self._keys = list(map(_KEY, self.order))
        for station in self.stations:
            station.keys[1:-1] = map(_KEY, station.bookings[1:-1])


_KEY = attrgetter("key")


def _arrival_map(earlier: OpenClock, later: OpenClock) -> Remembered | None:
    if earlier is later or (earlier.always_open and later.always_open):
        return None
    return Remembered(lambda end: later.open_time[earlier.end_at[end]])
