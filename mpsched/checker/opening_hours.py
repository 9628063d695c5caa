"""The checker's own arithmetic on a machine's shifts and downtime."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate

from ..model.calendar import Calendar


class OpeningHours:
    """Counts open ticks from time zero. Earlier ones count as open: another rule forbids them."""

    def __init__(self, calendar: Calendar) -> None:
        self._period, self._shifts = calendar.period, calendar.shifts
        self._shift_starts = [start for start, _ in self._shifts]
        self._before_shift = [0, *accumulate(end - start for start, end in self._shifts)]
        self._downtime = calendar.downtime
        self._down_starts = [start for start, _ in self._downtime]
        lost = (self._staffed(end) - self._staffed(start) for start, end in self._downtime)
        self._lost_before = [0, *accumulate(lost)]

    def until(self, time: int) -> int:
        """For how long the machine has been open by then."""
        if time <= 0:
            return time
        last = bisect_right(self._down_starts, time) - 1
        if last >= 0 and time < self._downtime[last][1]:
            return self._staffed(self._down_starts[last]) - self._lost_before[last]
        return self._staffed(time) - self._lost_before[last + 1]

    def between(self, start: int, end: int) -> int:
        return self.until(end) - self.until(start)

    def reaching(self, amount: int) -> int:
        """The first moment by which the machine has been open for that long."""
        if amount <= 0:
            return amount
        per_period = self._before_shift[-1]
        too_soon = (amount - 1) // per_period * self._period
        enough = ((amount + self._lost_before[-1]) // per_period + 1) * self._period
        while enough - too_soon > 1:
            middle = (too_soon + enough) // 2
            if self.until(middle) >= amount:
                enough = middle
            else:
                too_soon = middle
        return enough

    def _staffed(self, time: int) -> int:
        """The ticks before `time` that lie in a shift."""
        periods, rest = divmod(time, self._period)
        whole = periods * self._before_shift[-1]
        last = bisect_right(self._shift_starts, rest) - 1
        if last < 0:
            return whole
        start, end = self._shifts[last]
        return whole + self._before_shift[last] + min(rest, end) - start
