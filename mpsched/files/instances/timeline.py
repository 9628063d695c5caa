"""One time zero, one unit and one tick for all the columns of times in an instance's tables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from fractions import Fraction
from operator import add
from typing import NamedTuple

from ...model.columns import MAX_PLACES, Column, Digits, as_list, largest, smallest, total
from ...model.errors import InputError, quoted
from ...model.problems import Problem
from ...model.units import Clock, Scale
from ..grids.grid import Grid
from ..tables.cells import BLANKS, Cells
from ..tables.fields import Field, Holds
from ..tables.lengths import LengthReader, Lengths, in_unit
from ..tables.moments import (
    MICROSECOND,
    Moments,
    Stamp,
    column_date_order,
    dated,
    form_of,
    holds_moments,
    microseconds,
    read_moments,
    stamp_kind,
    stamped_moments,
)
from ..values.clock import (
    MICROSECONDS,
    ClockTime,
    parse_moment,
)
from ..values.digits import common_divisor, divided, multiplied, shifted
from ..values.vocabulary import DUE, RELEASE
from .time_options import TimeOptions


class TimeColumn(NamedTuple):
    grid: Grid
    cells: Cells
    field: Field


class Timeline:
    """Reads `columns`, of which the first holds processing times, and so gives the unit.

    `timeline[cells]` is a column in that unit, or in microseconds if there is a `clock`. Points
    in time count from time zero. Only where they may be `mixed` are some numbers and some dates.
    """

    def __init__(
        self, options: TimeOptions, columns: Sequence[TimeColumn], mixed: bool = True
    ) -> None:
        self._options, self._work = options, columns[0]
        points = [each for each in columns if each.field.holds is Holds.MOMENTS]
        dates = [each for each in points if holds_moments(each.cells)]
        order = options.date_order or column_date_order(each.cells for each in dates)
        lengths = self._lengths([each for each in columns if each not in dates])
        moments = {each: self._moments(each, order) for each in dates}
        unit = lengths[self._work].unit or options.unit
        if options.unit not in (None, unit):
            cause = f"--unit says {options.unit}, but {self._work.cells.label} is in {unit}"
            raise self._work.grid.error(None, f"{cause}; leave --unit out")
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
        self.clock = self._clock(moments, order)
        self._digits = {each.cells: self.converted(times) for each, times in lengths.items()}
        self._digits.update(
            {each.cells: self._from_zero(each, own) for each, own in moments.items()}
        )
        for each in points if self.clock else ():
            if each in lengths and any(lengths[each].digits.values):
                each.grid.note(f"{each.cells.label} is taken as {self._usual_unit} after time zero")

    def __getitem__(self, cells: Cells) -> Digits:
        return self._digits[cells]

    def converted(self, times: Lengths) -> Digits:
        base = "microseconds" if self.clock else self.unit
        return (
            in_unit(times._replace(unit=times.unit or self._usual_unit), base)
            if base
            else times.digits
        )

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
            problem.scale.moment(max([work, *(calendar.end_at(work) for calendar in calendars)]))
        except OverflowError:
            cause = f"in {self.unit}, the work would run past the year 9999"
            raise self._work.grid.error(None, cause) from None

    def _moments(self, column: TimeColumn, order: str | None) -> Moments:
        grid, cells, field = column
        if field.blank is not None:
            cells = cells.with_blanks_as(next(text for text in cells.texts if text not in BLANKS))[
                0
            ]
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
        return {each: readers[each.grid].read(filled[each], each.field.signed) for each in columns}

    def _units(
        self, lengths: Mapping[TimeColumn, Lengths], work: str | None
    ) -> tuple[str | None, str | None]:
        """The smallest unit, and that of a column which names none."""
        units = {unit for unit in (work, *(each.unit for each in lengths.values())) if unit}
        if len(units) > 1 and work is None:
            cause = f"the columns have different units, and {self._work.cells.label} has none"
            raise self._work.grid.error(None, f"{cause}; add it to the heading, or give --unit")
        smallest = min(units, key=MICROSECONDS.__getitem__, default=None)
        if len(units) > 1:
            self._work.grid.note(f"the units differ, so all times are converted to {smallest}")
        for each, times in lengths.items() if units and not self._options.unit else ():
            if not times.unit and each.field.holds is Holds.LENGTHS and any(times.digits.values):
                each.grid.note(
                    f"{each.cells.label} has no unit, and is taken as {work or smallest}"
                )
        return smallest, work or smallest

    def _clock(self, moments: Mapping[TimeColumn, Moments], order: str | None) -> Clock | None:
        if not moments and self._options.now is None:
            return None
        releases = [
            each.earliest for column, each in moments.items() if column.field.name == RELEASE
        ]
        origin = self._now(order, moments.values())
        if origin is None and releases:
            origin = min(releases, key=microseconds)
        for (grid, cells, _), column in moments.items():
            line, text = next(cell for cell in cells if cell[1] not in BLANKS)
            has = f"{cells.label} holds clock times such as {quoted(text)}"
            if origin is None:
                advice = "give --now, such as --now '2027-03-15 06:00', or add a release column"
                raise grid.error(line, f"{has}, but nothing says when work can start; {advice}")
            if form_of(column.earliest) != form_of(origin):
                raise grid.error(
                    line,
                    f"{has}, but time zero is {form_of(origin)}; "
                    "they are written in different ways",
                )
        if self.unit is None or origin is None:
            raise self._work.grid.error(
                None,
                f"there are clock times, but {self._work.cells.label} has no unit; give --unit "
                "(such as minutes), or put it in the heading, as in 'duration (min)'",
            )
        seconds = Fraction(MICROSECONDS[self.unit], 10**6)
        return Clock(dated(origin), self.unit, seconds, isinstance(origin, datetime))

    def _now(self, order: str | None, columns: Iterable[Moments]) -> ClockTime | None:
        """--now, which is in the time zone of the tables unless it names one."""
        if self._options.now is None:
            return None
        now = parse_moment(self._options.now, order)
        if now is None:
            raise InputError(f"--now {quoted(self._options.now)} is no date in the order {order}")
        for first in [each.earliest for each in columns][:1]:
            if isinstance(now, datetime) and isinstance(first, datetime):
                now = now.replace(tzinfo=first.tzinfo and (now.tzinfo or first.tzinfo))
        return now

    def _from_zero(self, column: TimeColumn, moments: Moments) -> Digits:
        """Nothing starts before time zero, and a blank cell is 0."""
        assert self.clock
        grid, cells, field = column
        micros = shifted(moments.micros, -microseconds(self.clock.origin), field.name == RELEASE)
        if field.name == DUE:
            micros = self._due_dates(column, micros)
        if field.blank is not None:
            micros = [
                time * (text not in BLANKS) for text, time in zip(cells.texts, as_list(micros))
            ]
        return Digits(micros)

    def _due_dates(self, column: TimeColumn, micros: Column) -> Column:
        grid, cells, _ = column
        due_at, has_date = self._options.due_at, self.clock and self.clock.has_date
        if has_date and due_at is not None:
            later = [due_at // MICROSECOND * is_day(text) for text in cells.texts]
            return list(map(add, as_list(micros), later))
        days = any(is_day(text) for text in cells.sample if text not in BLANKS)
        if not has_date and smallest(micros) < -MICROSECONDS["days"] // 2:
            grid.note("times without a date are all on one day; add dates to pass midnight")
        elif has_date and days and self.unit not in ("days", "weeks"):
            grid.note(
                "a due date without a time is taken as 00:00, the start of that day; "
                "--due-at 17:00 changes that"
            )
        return micros


def _needs_clock(column: TimeColumn, stamp: Stamp, times: Lengths, work_unit: str | None) -> bool:
    """Stamps in the processing times' own unit work as they are, and so they stay numbers."""
    # Numbers near 45,000 are ordinary times as well as dates.
    is_date = times.digits.places or "date" in column.cells.heading.lower()
    if stamp.unit == "days" and (column.field.name == DUE or not is_date):
        return False
    if work_unit is None:
        column.grid.note(
            f"the dates look like {stamp.name}, so the processing times are taken as "
            f"{stamp.unit} too; --unit overrides this"
        )
    return work_unit not in (None, stamp.unit)


def is_day(text: str) -> bool:
    """Whether a cell that holds a moment has no time of day."""
    if text.replace(".", "", 1).replace(",", "", 1).isdecimal():
        return text.isdecimal() and len(text) < 6
    return ":" not in text and not text.lower().endswith(("m", "m."))
