"""A calendar for inner loops: its two maps remember their answers, and are indexed like lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

from .calendar import Calendar

MOST_REMEMBERED = 200_000


class Memo(dict[int, int]):
    """A function of one integer that remembers its answers."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __reduce__(self) -> tuple[type[Memo], tuple[Callable[[int], int]]]:
        """A worker gets the function without the answers."""
        return Memo, (self._function,)

    def __missing__(self, key: int) -> int:
        if len(self) > MOST_REMEMBERED:
            self.clear()
        value = self[key] = self._function(key)
        return value


class Hours:
    """When a machine is open. Without a calendar, open time is clock time."""

    def __init__(self, calendar: Calendar | None) -> None:
        self.calendar = calendar
        self.open_time = Memo(calendar.open_time if calendar else int)
        self.end_at = Memo(calendar.end_at if calendar else int)
        # How many ticks pass on the clock for each one in a shift.
        self.stretch = calendar.period / sum(b - a for a, b in calendar.shifts) if calendar else 1

    def after(self, moment: int, work: int) -> int:
        """When so much work is done, if it may begin at that moment."""
        return self.end_at[self.open_time[moment] + work] if self.calendar else moment + work

    def before(self, moment: int, work: int) -> int:
        """The last moment at which so much work can begin, to be done by that one."""
        if not self.calendar:
            return moment - work
        return self.end_at[max(0, self.open_time[moment] - work) + 1] - 1

    def next_open(self, moment: int) -> int:
        return self.end_at[self.open_time[moment] + 1] - 1 if self.calendar else moment


def hours_of(calendars: Sequence[Calendar | None]) -> list[Hours]:
    """One for each machine. Machines that are open at the same times share theirs."""
    alike: dict[object, Hours] = {}
    own = {}
    for each in dict.fromkeys(calendars):
        times = each and (each.period, tuple(each.shifts), tuple(each.downtime))
        own[each] = alike.setdefault(times, Hours(each))
    return [own[each] for each in calendars]
