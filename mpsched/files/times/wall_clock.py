"""The plant's offset from UTC, for what is written without one: shifts, dates and --now."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timezone, tzinfo

from ..grids.grid import Grid
from ..tables.moments import MICROSECOND, Moments
from ..values.digits import shifted


class WallClock:
    """From the `offsets` that the tables use, the most telling first, and that of --now.

    Many programs export in UTC wherever they stand, so any other offset says more.
    """

    def __init__(self, offsets: Sequence[tzinfo], of_now: tzinfo | None) -> None:
        local = [each for each in offsets if each != timezone.utc]
        if of_now and (of_now in offsets or not local):
            local = [of_now]
        self.zone = local[0] if local else timezone.utc
        self._others = [each for each in dict.fromkeys(offsets) if each != self.zone]
        self._others += [of_now] if of_now and of_now not in (self.zone, *offsets) else []

    def explain(self, grid: Grid, subject: str) -> None:
        """Say that something is read on this clock, which is a guess if the offsets differ."""
        text = f"{subject} is taken to be in {self.zone}"
        if self._others:
            grid.warn(
                f"{text}, but other times are in {', '.join(map(str, self._others[:3]))}, and "
                "daylight saving is not applied; write every time with the plant's offset"
            )
        else:
            grid.note(text)

    def placed(self, dates: Moments) -> Moments:
        """A column without offsets, on this clock."""
        assert isinstance(dates.earliest, datetime)
        earliest = dates.earliest.replace(tzinfo=self.zone)
        offset = (earliest.replace(tzinfo=timezone.utc) - earliest) // MICROSECOND
        return Moments(shifted(dates.micros, -offset, False), earliest)
