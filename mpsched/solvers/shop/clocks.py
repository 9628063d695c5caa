"""Calendars for inner loops: each map remembers its answers, and is indexed like a list."""

from __future__ import annotations

from typing import Callable

from ...model.calendar import Calendar

MOST_REMEMBERED = 200_000


class Remembered(dict[int, int]):
    """A function of one integer."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __reduce__(self) -> tuple[type[Remembered], tuple[Callable[[int], int]]]:
        """A worker gets the function without the answers."""
        return Remembered, (self._function,)

    def __missing__(self, key: int) -> int:
        if len(self) > MOST_REMEMBERED:
            self.clear()
        value = self[key] = self._function(key)
        return value


class OpenClock:
    """The two maps of a calendar. Without one, open time is clock time."""

    def __init__(self, calendar: Calendar | None) -> None:
        self.always_open = calendar is None
        self.open_time = Remembered(calendar.open_time if calendar else int)
        self.end_at = Remembered(calendar.end_at if calendar else int)

    def end_of(self, free: int, changeover: int, ready: int, time: int) -> int:
        """When an operation ends, if its machine is `free` and its job `ready` at those moments."""
        if self.always_open:
            return max(free + changeover, ready) + time
        return self.end_at[max(self.open_time[free] + changeover, self.open_time[ready]) + time]

    def next_open(self, moment: int) -> int:
        return moment if self.always_open else self.end_at[self.open_time[moment] + 1] - 1


def clocks_of(calendars: list[Calendar | None]) -> list[OpenClock]:
    """One for each machine. Machines with the same hours share theirs."""
    shared: dict[object, OpenClock] = {}
    hours = [each and (each.period, tuple(each.shifts), tuple(each.downtime)) for each in calendars]
    return [shared.setdefault(key, OpenClock(calendar)) for key, calendar in zip(hours, calendars)]
