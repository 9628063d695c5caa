"""A schedule's start and end columns, on the instance's scale."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Context
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ...model.columns import Column, as_list, is_numpy, largest, smallest
from ...model.errors import InputError
from ...model.units import Clock, Scale
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..tables.lengths import LengthReader
from ..tables.moments import MICROSECOND, column_date_order, stamps
from ..values.clock import ClockTime, parse_moment
from ..values.numerals import parse_number

_FLOAT_DIGITS = Context(prec=14)


class ListedTimes(NamedTuple):
    """Columns of whole numbers. `ListedSchedule` explains the other two."""

    columns: list[Column]
    fineness: int = 1
    slack: int = 0


def read_times(
    grid: Grid, columns: Sequence[Cells], scale: Scale, date_order: str | None
) -> ListedTimes:
    """The columns as whole numbers that keep every time exact."""
    reader, clock = LengthReader(grid, columns), scale.clock
    if clock is None or not columns:
        counted = [_counted(reader, cells, scale.per_unit) for cells in columns]
        fineness = lcm(*(own for _, own in counted))
        return ListedTimes([_times(each, fineness // own) for each, own in counted], fineness)
    order, known = date_order or column_date_order(columns), {}
    for cells in columns:
        for line, text in cells:
            if text not in known:
                known[text] = _microseconds(reader, cells, line, text, clock, order)
    micros = [[known[text] for text in cells.texts] for cells in columns]
    rate = scale.per_unit / (clock.unit_seconds * 10**6)
    if rate.numerator > 1:
        # Clock times are written to the microsecond, so finer ones can be off by that much.
        ticks = [_times(column, rate.numerator) for column in micros]
        return ListedTimes(ticks, rate.denominator, rate.numerator)
    step = gcd(rate.denominator, *(gcd(*column) for column in micros))
    ticks = [[time // step for time in column] for column in micros]
    return ListedTimes(ticks, rate.denominator // step)


def _times(values: Column, factor: int) -> Column:
    if factor == 1:
        return values
    if is_numpy(values) and max(1, largest(values), -smallest(values)) * factor < 2**63:
        return values * factor
    return [value * factor for value in as_list(values)]


def _counted(reader: LengthReader, cells: Cells, per_unit: int) -> tuple[Column, int]:
    """A column of plain numbers, and how many of its units make one tick."""
    for line, text in zip(cells.parts[0].lines, cells.sample):
        if ":" in text:
            raise reader.fault(cells, line, text, "is a clock time, but the instance has none")
    digits = reader.read(cells, signed=True).digits
    divisor = 10**digits.places
    factor, rest = divmod(per_unit, divisor)
    if not rest:
        return _times(digits.values, factor), 1
    ticks = [_without_noise(Fraction(value, divisor), per_unit) for value in as_list(digits.values)]
    fineness = lcm(*{time.denominator for time in ticks})
    return [int(time * fineness) for time in ticks], fineness


def _without_noise(number: Fraction, per_unit: int) -> Fraction:
    """A program that adds floats writes 0.3 as 0.30000000000000004."""
    rounded = Fraction(_FLOAT_DIGITS.divide(number.numerator, number.denominator))
    is_noise = abs(rounded - number) * per_unit < Fraction(1, 1000)
    return (rounded if is_noise else number) * per_unit


def _microseconds(
    reader: LengthReader, cells: Cells, line: int, text: str, clock: Clock, date_order: str | None
) -> int:
    """How long after the instance's time zero a cell's moment is."""
    try:
        moment = parse_moment(text, date_order)
    except InputError as error:
        raise reader.grid.error(line, str(error)) from None
    if moment is None:
        moment = _stamp(reader.grid, text)
    origin = clock.origin
    if isinstance(moment, timedelta) and not clock.has_date:
        return (clock.midnight + moment - origin) // MICROSECOND
    if isinstance(moment, datetime) and clock.has_date and (origin.tzinfo or not moment.tzinfo):
        if origin.tzinfo and not moment.tzinfo:
            reader.grid.note(f"times without an offset are taken to be in {origin.tzinfo}")
        return (moment.replace(tzinfo=moment.tzinfo or origin.tzinfo) - origin) // MICROSECOND
    example = Scale(clock=clock).moment(0)
    raise reader.fault(cells, line, text, f"is not a time like the instance's {example}")


def _stamp(grid: Grid, text: str) -> ClockTime | None:
    number = parse_number(text) or 0
    fitting = (stamp for stamp in stamps(grid) if stamp.low <= number < stamp.high)
    return next((stamp.moment(Fraction(number)) for stamp in fitting), None)
