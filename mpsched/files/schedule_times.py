"""A schedule's start and end columns, on the instance's scale."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Context
from fractions import Fraction
from typing import Union

from ..model.columns import as_list
from ..model.errors import InputError
from ..model.units import Clock, Scale
from .cells import Cells
from .clock import MICROSECONDS, Moment, parse_moment, shown_date_order
from .numerals import parse_number
from .rows import Table
from .single_times import MICROSECOND, STAMPS
from .times import TimeReader

# In ticks. Another program may start a job between two of them.
Time = Union[int, Fraction]

_FLOAT_DIGITS = Context(prec=14)


def read_times(
    table: Table, columns: Sequence[Cells], scale: Scale, date_order: str | None
) -> list[list[Time]]:
    reader = TimeReader(table, columns)
    if scale.clock is None:
        return [_counted(reader, cells, scale.per_unit) for cells in columns]
    order = date_order or shown_date_order(text for cells in columns for _, text in cells)
    rate = _ticks_per_microsecond(scale)
    return [
        [_ticks(_microseconds(reader, cells, *cell, scale.clock, order) * rate) for cell in cells]
        for cells in columns
    ]


def rounding_slack(scale: Scale) -> Time:
    """Clock times are written to the microsecond, so finer ones can be off by that much."""
    if scale.clock is None or _ticks_per_microsecond(scale).numerator == 1:
        return 0
    return _ticks_per_microsecond(scale)


def _ticks_per_microsecond(scale: Scale) -> Fraction:
    assert scale.clock
    return scale.per_unit / (scale.clock.unit_seconds * 10**6)


def _ticks(time: Fraction) -> Time:
    return time.numerator if time.denominator == 1 else time


def _counted(reader: TimeReader, cells: Cells, per_unit: int) -> list[Time]:
    for line, text in zip(cells.parts[0].lines, cells.sample):
        if ":" in text:
            raise reader.fault(cells, line, text, "is a clock time, but the instance has none")
    digits = reader.read(cells, signed=True).digits
    values, divisor = as_list(digits.values), 10**digits.places
    factor, rest = divmod(per_unit, divisor)
    if not rest:
        return [value * factor for value in values]
    return [_without_noise(Fraction(value, divisor), per_unit) for value in values]


def _without_noise(number: Fraction, per_unit: int) -> Time:
    """A program that adds floats writes 0.3 as 0.30000000000000004."""
    rounded = Fraction(_FLOAT_DIGITS.divide(number.numerator, number.denominator))
    is_noise = abs(rounded - number) * per_unit < Fraction(1, 1000)
    return _ticks((rounded if is_noise else number) * per_unit)


def _microseconds(
    reader: TimeReader, cells: Cells, line: int, text: str, clock: Clock, date_order: str | None
) -> int:
    """How long after the instance's time zero a cell's moment is."""
    try:
        moment = parse_moment(text, date_order)
    except InputError as error:
        raise reader.table.error(line, str(error)) from None
    if moment is None:
        moment = _stamp(text)
    origin = clock.origin
    if isinstance(moment, timedelta) and not clock.has_date:
        return (datetime.combine(origin, datetime.min.time()) + moment - origin) // MICROSECOND
    if isinstance(moment, datetime) and clock.has_date and (origin.tzinfo or not moment.tzinfo):
        return (moment.replace(tzinfo=moment.tzinfo or origin.tzinfo) - origin) // MICROSECOND
    example = Scale(clock=clock).moment(0)
    raise reader.fault(cells, line, text, f"is not a time like the instance's {example}")


def _stamp(text: str) -> Moment | None:
    number = parse_number(text) or 0
    for _, unit, zero, low, high in STAMPS:
        if low <= number < high:
            # A fraction of a day cannot hold a second exactly.
            step = 10**6 if unit == "days" else 1
            return zero + round(Fraction(number) * MICROSECONDS[unit] / step) * step * MICROSECOND
    return None
