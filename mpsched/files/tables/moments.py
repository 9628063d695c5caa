"""Columns of points in time: dates, clock times, and counts since an epoch."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import NamedTuple

from ...model.columns import Digits, as_list, largest, smallest
from ...model.errors import InputError
from ...model.units import Clock, Scale
from ..grids.grid import Grid
from ..values.clock import DATE_ORDERS, MICROSECONDS, ClockTime, parse_moment, shown_date_order
from ..values.digits import multiplied
from .cells import Cells
from .lengths import LengthReader, Lengths

MICROSECOND = timedelta(microseconds=1)
UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
# The day that bare times of day are put on. It is never shown.
ANY_DAY = datetime(2000, 1, 1)


class Stamp(NamedTuple):
    """A way to write a moment as a count. `low` and `high` span about the years 2000 to 2100."""

    name: str
    unit: str
    zero: datetime
    low: int
    high: int

    def moment(self, count: Fraction) -> datetime:
        # A fraction of a day cannot hold a second exactly.
        step = 10**6 if self.unit == "days" else 1
        return self.zero + round(count * MICROSECONDS[self.unit] / step) * step * MICROSECOND


def stamps(grid: Grid) -> tuple[Stamp, ...]:
    first, last = ((datetime(year, 1, 1) - grid.day_zero).days for year in (2000, 2100))
    return (
        Stamp("epoch milliseconds", "milliseconds", UNIX_EPOCH, 9 * 10**11, 42 * 10**11),
        Stamp("epoch seconds", "seconds", UNIX_EPOCH, 9 * 10**8, 42 * 10**8),
        Stamp("spreadsheet dates", "days", grid.day_zero, first, last),
    )


def holds_moments(cells: Cells, with_date: bool = False) -> bool:
    """Whether a column is on the clock; with `with_date`, whether it has dates too."""
    kinds = datetime if with_date else (datetime, timedelta)
    filled = [text for text in cells.sample if not text.isdecimal()]
    try:
        found = sum(
            any(isinstance(parse_moment(text, order), kinds) for order in DATE_ORDERS)
            for text in filled
        )
    except InputError:
        return True
    return found > 0 and 2 * found >= sum(map(bool, cells.sample))


def read_moments(
    reader: LengthReader, columns: dict[str, Cells], date_order: str | None
) -> dict[str, list[ClockTime]]:
    """All columns with one order of day and month, and in one form."""
    order = date_order or shown_date_order(text for each in columns.values() for _, text in each)
    known: dict[str, ClockTime] = {}
    first_form = None
    for cells in columns.values():
        for line, text in cells:
            if text in known:
                continue
            try:
                moment = parse_moment(text, order)
            except InputError as error:
                raise reader.grid.error(line, str(error)) from None
            if moment is None:
                in_order = f" in the order {order}" if shown_date_order([text]) else ""
                raise reader.fault(cells, line, text, f"is not a date or a time{in_order}")
            first_form = first_form or form_of(moment)
            if form_of(moment) != first_form:
                cause = f"is {form_of(moment)}, but an earlier cell is {first_form}"
                raise reader.fault(cells, line, text, cause)
            known[text] = moment
    return {role: [known[text] for _, text in cells] for role, cells in columns.items()}


def form_of(moment: ClockTime) -> str:
    """Moments of different forms cannot be compared."""
    if isinstance(moment, timedelta):
        return "a time without a date"
    return "a date with a time zone" if moment.tzinfo else "a date without a time zone"


def stamp_kind(grid: Grid, times: Lengths) -> Stamp | None:
    """The kind of count that all these numbers could be."""
    values, scale = times.digits.values, 10**times.digits.places
    for stamp in stamps(grid):
        low, high = stamp.low * scale, stamp.high * scale
        if times.unit in (None, stamp.unit) and low <= int(values[0]) < high:
            return stamp if low <= smallest(values) and largest(values) < high else None
    return None


def stamped_moments(grid: Grid, cells: Cells, digits: Digits, stamp: Stamp) -> list[ClockTime]:
    """A column's numbers as moments, with a note."""
    if stamp.unit != "days" and MICROSECONDS[stamp.unit] % 10**digits.places:
        raise grid.error(cells.first_line, f"{cells.label} is finer than a microsecond; round it")
    precision = ", to the nearest second" if stamp.unit == "days" and digits.places else ""
    grid.note(f"{cells.label} is taken as {stamp.name}{precision}")
    return [stamp.moment(Fraction(value, 10**digits.places)) for value in as_list(digits.values)]


def on_one_clock(
    origin: ClockTime,
    unit: str,
    lengths: Mapping[str, Digits],
    moments: Mapping[str, list[ClockTime]],
) -> tuple[dict[str, Digits], Scale]:
    """All columns counted from `origin`, in the longest tick that divides them, and their scale."""
    zero = dated(origin)
    offsets = {
        name: [(dated(moment) - zero) // MICROSECOND for moment in column]
        for name, column in moments.items()
    }
    tick = math.gcd(MICROSECONDS[unit], *(math.gcd(*column) for column in offsets.values()))
    per_unit = MICROSECONDS[unit] // tick
    columns = {name: multiplied(digits, per_unit) for name, digits in lengths.items()}
    for name, column in offsets.items():
        columns[name] = Digits([offset // tick for offset in column])
    clock = Clock(zero, unit, Fraction(MICROSECONDS[unit], 10**6), isinstance(origin, datetime))
    return columns, Scale(per_unit, clock)


def dated(moment: ClockTime) -> datetime:
    """A bare time of day is put on some day, so that all moments subtract alike."""
    return moment if isinstance(moment, datetime) else ANY_DAY + moment
