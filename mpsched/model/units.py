"""Turns the integer ticks used inside back into the user's own units and clock times."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Union

Number = Union[int, Decimal]

# Twenty seconds are a third of a minute, which no decimal holds.
REPEATING_PLACES = 6


@dataclass(frozen=True)
class Clock:
    """Ties time zero to a moment, for instances given in dates or clock times."""

    origin: datetime
    unit: str
    unit_seconds: Fraction
    has_date: bool

    @property
    def midnight(self) -> datetime:
        """The start of time zero's day, in its own zone."""
        return self.origin.replace(hour=0, minute=0, second=0, microsecond=0)


@dataclass(frozen=True)
class Scale:
    """`per_unit` ticks make one of the user's units."""

    per_unit: int = 1
    clock: Clock | None = None

    def number(self, ticks: int) -> Number:
        """An int where the value is whole, and otherwise a Decimal."""
        whole, rest = divmod(ticks, self.per_unit)
        return Decimal(self.text(ticks)) if rest else whole

    def text(self, ticks: int) -> str:
        """A length of time in plain digits."""
        if ticks % self.per_unit == 0:
            return str(ticks // self.per_unit)
        places = self.per_unit.bit_length()
        if abs(ticks) * 10**places % self.per_unit:
            places = max(REPEATING_PLACES, len(str(self.per_unit)))
        digits = (2 * abs(ticks) * 10**places + self.per_unit) // (2 * self.per_unit)
        whole, fraction = divmod(digits, 10**places)
        return f"{'-' if ticks < 0 else ''}{whole}.{fraction:0{places}d}".rstrip("0")

    def moment(self, ticks: int) -> str:
        """A point in time: on the clock if the instance has one, and otherwise a number."""
        if self.clock is None:
            return self.text(ticks)
        when = self.on_clock(ticks)
        if isinstance(when, datetime):
            return when.isoformat(" ")
        # Without a date, hours count on past midnight, so that later still reads as later.
        hours, rest = divmod(when, timedelta(hours=1))
        return f"{hours:02d}{str(rest)[1:]}"

    def on_clock(self, ticks: int) -> datetime | timedelta:
        """A date and time, or on a clock without dates the time since the first midnight."""
        clock = self.clock
        assert clock is not None
        micros = round(ticks * clock.unit_seconds * 10**6 / self.per_unit)
        since = timedelta(microseconds=micros)
        try:
            when = clock.origin + since
        except OverflowError:
            # Exports write "never" as 9999-12-31, which another offset can push off the calendar.
            edge = datetime.max if micros > 0 else datetime.min
            when = edge.replace(microsecond=0, tzinfo=clock.origin.tzinfo)
            if abs(when - clock.origin - since) > timedelta(days=2):
                raise
        return when if clock.has_date else when - clock.midnight
