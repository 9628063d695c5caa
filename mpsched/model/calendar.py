"""When a machine is open, as two monotone maps: from the clock to open time, and back."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

# From a start up to an end, in ticks from time zero.
Span = tuple[int, int]


class Calendar:
    """Open during `shifts`, which repeat every `period` ticks, except during `downtime`.

    Shifts lie within 0 to `period`, and at least one is not empty. Spans may overlap. Open time
    counts the ticks for which the machine has been open since time zero.
    """

    def __init__(
        self, period: int = 1, shifts: Iterable[Span] = ((0, 1),), downtime: Iterable[Span] = ()
    ) -> None:
        self.period, self.shifts, self.downtime = period, merged(shifts), merged(downtime)
        self._opens = [start for start, _ in self.shifts]
        # Shift time is open time as it would be without downtime.
        self._shift_totals = [0, *accumulate(end - start for start, end in self.shifts)]
        lost = merged(
            (self._shift_time(start), self._shift_time(end)) for start, end in self.downtime
        )
        self._lost_from = [start for start, _ in lost]
        self._lost_totals = [0, *accumulate(end - start for start, end in lost)]
        self._lost_at = [start - total for start, total in zip(self._lost_from, self._lost_totals)]

    def open_time(self, clock: int) -> int:
        """For how long the machine has been open by that moment."""
        time, totals = self._shift_time(clock), self._lost_totals
        begun = bisect_right(self._lost_from, time)
        if begun and time - totals[begun] < self._lost_at[begun - 1]:
            return self._lost_at[begun - 1]
        return time - totals[begun]

    def start_at(self, open_time: int) -> int:
        """The last moment with this open time, which is when work from there on begins."""
        time = open_time + self._lost_totals[bisect_right(self._lost_at, open_time)]
        periods, rest = divmod(time, self._shift_totals[-1])
        shift = bisect_right(self._shift_totals, rest) - 1
        return periods * self.period + self._opens[shift] + rest - self._shift_totals[shift]

    def end_at(self, open_time: int) -> int:
        """The first moment with this open time, which is when work up to there is done."""
        return self.start_at(open_time - 1) + 1 if open_time else 0

    def open_spans(self, begin: int, end: int) -> Iterator[Span]:
        """The stretches between two moments in which the machine is open, in order."""
        stops = [start for start, _ in self.downtime]
        while (start := self.start_at(self.open_time(begin))) < end:
            begin = min([end, *stops[bisect_left(stops, start) :][:1]])
            if self._shift_totals[-1] < self.period:
                into = start % self.period
                closes = self.shifts[bisect_right(self._opens, into) - 1][1]
                begin = min(begin, start - into + closes)
            yield start, begin

    def _shift_time(self, clock: int) -> int:
        periods, rest = divmod(clock, self.period)
        begun = bisect_right(self._opens, rest)
        time = periods * self._shift_totals[-1] + self._shift_totals[begun]
        # Less what is still to come of the last shift that has begun.
        to_come = self.shifts[begun - 1][1] - rest if begun else 0
        return time - to_come if to_come > 0 else time


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same ticks from time zero on, as sorted spans that do not touch."""
    result: list[Span] = []
    for start, end in sorted((max(0, start), end) for start, end in spans if end > max(0, start)):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((start, end))
    return result
