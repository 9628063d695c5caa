"""A calendar's maps from the clock to open time and back, for whole arrays. Needs numpy."""

from __future__ import annotations

import numpy as np

from ...kernels.arrays import Ints, narrowest
from ...model.calendar import Calendar


class OpenTime:
    """`Calendar.open_time` and `Calendar.end_at`, for the moments from `first` to `last`."""

    # Up to this many ticks the maps are looked up, which is far quicker than working them out.
    TABLE_TICKS = 200_000

    def __init__(self, calendar: Calendar, first: int, last: int) -> None:
        self._period = calendar.period
        self._shifts = _SortedSpans(np.array(calendar.shifts))
        # Downtime, counted in the time that the shifts alone leave open.
        self._lost = _SortedSpans(self._shift_time(np.array([(0, 0), *calendar.downtime])))
        self._first, self._first_open = first, calendar.open_time(first)
        self._tables: tuple[Ints, Ints] | None = None
        if last - first <= self.TABLE_TICKS:
            opened = self.open_time(np.arange(first, last + 1))
            ends = self.end_at(np.arange(opened[0], opened[-1] + 1))
            self._tables = opened.astype(narrowest(last + 1)), ends.astype(narrowest(last + 1))

    def open_time(self, clock: Ints) -> Ints:
        if self._tables:
            return self._tables[0].take(clock - self._first, mode="clip")
        time = self._shift_time(clock.astype(np.int64))
        return time - self._lost.covered(time)

    def end_at(self, open_time: Ints) -> Ints:
        """For an open time above 0."""
        if self._tables:
            return self._tables[1].take(open_time - self._first_open, mode="clip")
        lost, shifts, tick = self._lost, self._shifts, np.maximum(open_time, 1) - np.int64(1)
        tick += lost.totals[(lost.starts - lost.totals[:-1]).searchsorted(tick, "right")]
        periods, rest = np.divmod(tick, shifts.totals[-1])
        shift = shifts.totals.searchsorted(rest, "right") - 1
        return periods * self._period + shifts.starts[shift] + rest - shifts.totals[shift] + 1

    def _shift_time(self, clock: Ints) -> Ints:
        periods, rest = np.divmod(clock, self._period)
        return periods * self._shifts.totals[-1] + self._shifts.covered(rest)


class _SortedSpans:
    """Sorted (start, end) rows that do not overlap."""

    def __init__(self, spans: Ints) -> None:
        self.starts, self._lengths = spans[:, 0], spans[:, 1] - spans[:, 0]
        self.totals = np.concatenate([[0], self._lengths.cumsum()])

    def covered(self, time: Ints) -> Ints:
        """How much of the spans lies before each time."""
        span = self.starts[1:].searchsorted(time, "right")
        return self.totals[span] + np.clip(time - self.starts[span], 0, self._lengths[span])
