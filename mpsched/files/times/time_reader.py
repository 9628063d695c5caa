"""Reads all the columns of times in an instance's tables, with one unit and one time zero."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from ...model.columns import MAX_PLACES, Digits, largest, total
from ...model.problem import Problem
from ...model.units import Clock, Scale
from ..grids.grid import Grid
from ..tables.cells import BLANKS, Cells
from ..tables.fields import Holds
from ..tables.lengths import LengthReader, Lengths, in_unit
from ..tables.moments import (
    Moments,
    Stamp,
    column_date_order,
    dated,
    holds_moments,
    read_moments,
    stamp_kind,
    stamped_moments,
)
from ..values.clock import MICROSECONDS
from ..values.digits import common_divisor, divided, multiplied
from ..values.headings import heading_unit
from ..values.vocabulary import DUE, RELEASE
from .time_options import TimeColumn, TimeOptions
from .time_zero import TimeZero


class TimeReader:
    """Reads `columns`, of which the first holds processing times, and so gives the unit.

    `reader[cells]` is a column in that unit, or in microseconds if there is a `clock`. Points
    in time count from time zero. Only where they may be `mixed` are some numbers and some dates.
    """

    def __init__(
        self, options: TimeOptions, columns: Sequence[TimeColumn], mixed: bool = True
    ) -> None:
        self._options, self._durations = options, columns[0]
        points = [each for each in columns if each.field.holds is Holds.MOMENTS]
        dates = [each for each in points if holds_moments(each.cells)]
        order = options.date_order or column_date_order(each.cells for each in dates)
        lengths = self._lengths([each for each in columns if each not in dates])
        moments = {each: self._moments(each, order) for each in dates}
        stated = heading_unit(self._durations.cells.heading) or options.unit
        unit = stated or lengths[self._durations].unit
        if options.unit not in (None, unit):
            cause = f"--unit says {options.unit}, but {self._durations.cells.label} is in {unit}"
            raise self._durations.grid.error(None, f"{cause}; leave --unit out")
        for each in points:
            stamp = stamp_kind(each.grid, lengths[each]) if each in lengths else None
            if stamp and (moments or options.now or _needs_clock(each, stamp, lengths[each], unit)):
                digits = lengths.pop(each).digits
                moments[each] = stamped_moments(each.grid, each.cells, digits, stamp)
        self.on_clock = list(moments)
        for each in points if moments else ():
            if each in lengths and (not mixed or each.field.name == RELEASE and not options.now):
                cause = f"{self.on_clock[0].cells.label} holds clock times, but {each.cells.label}"
                raise each.grid.error(each.cells.first_line, f"{cause} holds plain numbers")
        self.unit, self._usual_unit = self._units(lengths, unit)
        self._zero = None
        if moments or options.now is not None:
            self._zero = TimeZero(self._durations.grid, options, moments, order)
        self.clock = self._clock(self._zero) if self._zero else None
        self._digits = {each.cells: self.converted(times) for each, times in lengths.items()}
        if self._zero and self.clock:
            for each in moments:
                self._digits[each.cells] = self._zero.counted(each, self.clock.unit)
        self._explain_units(lengths, stated)

    def __getitem__(self, cells: Cells) -> Digits:
        return self._digits[cells]

    def has_dates(self, cells: Cells) -> bool:
        on_clock = any(each.cells is cells for each in self.on_clock)
        return on_clock and self.clock is not None and self.clock.has_date

    def converted(self, times: Lengths) -> Digits:
        base = "microseconds" if self.clock else self.unit
        own = times._replace(unit=times.unit or self._usual_unit)
        return in_unit(own, base) if base else times.digits

    def shift_clock(self, grid: Grid) -> Clock | None:
        """The clock with the plant's offset from UTC. The schedule is then written in that too."""
        if self.clock and self._zero and (wall := self._zero.wall_clock):
            wall.explain(grid, "each shift")
            try:
                self.clock = replace(self.clock, origin=self.clock.origin.astimezone(wall.zone))
            except OverflowError:
                raise grid.error(None, f"time zero is no date in {wall.zone}; give --now") from None
        return self.clock

    def reduced(self, columns: Sequence[Digits]) -> tuple[list[Digits], int]:
        """The columns in a part of the unit that divides all moments, and how many make one."""
        if not self.clock:
            return list(columns), 1
        size = MICROSECONDS[self.clock.unit]
        part = math.gcd(size, *map(common_divisor, columns))
        exact = [divided(digits, part) for digits in columns]
        # Lengths of time keep their decimals, where those can hold them.
        moments = (self[each.cells] for each in self.on_clock)
        finer = math.gcd(size, *map(common_divisor, moments)) // part
        places = next((n for n in range(MAX_PLACES) if not 10**n % finer), 0)
        if not places:
            return exact, size // part
        scaled = [multiplied(digits, 10**places // finer) for digits in exact]
        return [Digits(own.values, own.places + places) for own in scaled], size // part // finer

    def put_on_clock(self, problem: Problem, parts: int) -> None:
        """For a problem that was made of `reduced` columns. Its last job must end on some date."""
        if not self.clock:
            return
        problem.scale = Scale(problem.scale.per_unit * parts, self.clock)
        shop = problem.view()
        work = sum(total(machine.time) for machine in shop.machines)
        work += sum(
            largest(column) for column in (shop.release, shop.delivery) if column is not None
        )
        calendars = [machine.calendar for machine in shop.machines if machine.calendar]
        try:
            end = max([work, *(calendar.end_at(work) for calendar in calendars)])
            problem.scale.moment(end + shop.total_lag)
        except OverflowError:
            cause = f"in {self.unit}, the work would run past the year 9999"
            raise self._durations.grid.error(None, cause) from None

    def _moments(self, column: TimeColumn, order: str | None) -> Moments:
        grid, cells, field = column
        if field.blank is not None:
            filled = next(text for text in cells.texts if text not in BLANKS)
            cells = cells.with_blanks_as(filled)[0]
        return read_moments(LengthReader(grid, []), cells, order)

    def _lengths(self, columns: Sequence[TimeColumn]) -> dict[TimeColumn, Lengths]:
        filled = {
            each: each.cells.with_blanks_as(each.field.blank)[0] if each.field.blank else each.cells
            for each in columns
        }
        readers = {
            grid: LengthReader(grid, [filled[each] for each in columns if each.grid is grid])
            for grid, _, _ in columns
        }
        return {
            each: readers[each.grid].read(filled[each], each.field.signed, self._options.unit)
            for each in columns
        }

    def _units(
        self, lengths: Mapping[TimeColumn, Lengths], durations: str | None
    ) -> tuple[str | None, str | None]:
        """The smallest unit, and that of a column which names none."""
        units = {unit for unit in (durations, *(each.unit for each in lengths.values())) if unit}
        if len(units) > 1 and durations is None:
            cause = f"the columns have different units, and {self._durations.cells.label} has none"
            raise self._durations.grid.error(
                None, f"{cause}; add it to the heading, or give --unit"
            )
        smallest = min(units, key=MICROSECONDS.__getitem__, default=None)
        if len(units) > 1:
            self._durations.grid.note(f"the units differ, so all times are converted to {smallest}")
        return smallest, durations or smallest

    def _explain_units(self, lengths: Mapping[TimeColumn, Lengths], stated: str | None) -> None:
        """Say how the columns of plain numbers are read. `stated` is the durations' unit."""
        units = {heading_unit(each.cells.heading) or times.unit for each, times in lengths.items()}
        several = len(units - {None}) > 1 or (
            not stated and len(lengths[self._durations].named) > 1
        )
        for (grid, cells, field), times in lengths.items():
            unit, is_point = times.unit or self._usual_unit, field.holds is Holds.MOMENTS
            if not unit or not any(times.digits.values):
                continue
            if is_point and self.clock:
                grid.note(f"{cells.label} is taken as {unit} after time zero")
            guess = f"{cells.label} has no unit, and is taken as {unit}"
            if not times.unit and not self._options.unit and (several or not is_point):
                grid.warn(f"{guess}; put the unit in {cells.unit_place}, or give --unit")

    def _clock(self, zero: TimeZero) -> Clock:
        if self.unit is None:
            raise self._durations.grid.error(
                None,
                f"there are clock times, but {self._durations.cells.label} has no unit; give "
                "--unit (such as minutes), or put it in the heading, as in 'duration (min)'",
            )
        seconds = Fraction(MICROSECONDS[self.unit], 10**6)
        return Clock(dated(zero.origin), self.unit, seconds, isinstance(zero.origin, datetime))


def _needs_clock(column: TimeColumn, stamp: Stamp, times: Lengths, work_unit: str | None) -> bool:
    """Stamps in the processing times' own unit work as they are, and so they stay numbers."""
    # Numbers near 45,000 are ordinary times as well as dates.
    is_date = times.digits.places or "date" in column.cells.heading.lower()
    if stamp.unit == "days" and (column.field.name == DUE or not is_date):
        return False
    if work_unit is None:
        column.grid.warn(
            f"the dates look like {stamp.name}, so the processing times are taken as "
            f"{stamp.unit} too; --unit overrides this"
        )
    return work_unit not in (None, stamp.unit)
