"""Columns of points in time: dates, clock times, and counts since an epoch."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

from ...model.columns import Column, Digits, as_list, largest, smallest
from ...model.errors import InputError
from ..grids.grid import SAMPLE_CELLS, Grid
from ..values.clock import DATE_ORDERS, MICROSECONDS, ClockTime, parse_moment, shown_date_order
from ..values.dates import at_time
from ..values.digits import join_digits
from .cells import BLANKS, BulkCells, Cells, LooseCells
from .lengths import LengthReader, Lengths

MICROSECOND = timedelta(microseconds=1)
UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
# The day that bare times of day are put on. It is never shown.
ANY_DAY = datetime(2000, 1, 1)
_YEAR_FIRST = re.compile(r"\d{4}\D")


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
    sample = [text for text in cells.sample if text not in BLANKS]
    sample = sample or [*islice((text for text in cells.texts if text not in BLANKS), SAMPLE_CELLS)]
    filled = [text for text in sample if not text.isdecimal()]
    try:
        found = sum(
            any(isinstance(parse_moment(text, order), kinds) for order in DATE_ORDERS)
            for text in filled
        )
    except InputError:
        return True
    return found > 0 and 2 * found >= len(sample)


class Moments(NamedTuple):
    """A column in `microseconds`. All have the form of the `earliest`.

    `offsets` from UTC are those that the cells spell out, with that of the earliest first.
    """

    micros: Column
    earliest: ClockTime
    offsets: tuple[tzinfo, ...] = ()


def microseconds(moment: ClockTime) -> int:
    """Since 1970. Only those of one form can be compared."""
    when = dated(moment)
    return (when - (UNIX_EPOCH if when.tzinfo else UNIX_EPOCH.replace(tzinfo=None))) // MICROSECOND


def joined_moments(dates: Cells, times: Cells) -> Cells:
    """One column from a date and a time of day that stand in two."""
    texts = list(map(at_time, dates.texts, times.texts))
    return Cells.listed(dates.lines, texts, dates.heading)


def column_date_order(columns: Iterable[Cells]) -> str | None:
    """The order of day and month that some cell shows. Dates that start with the year show none."""
    doubtful = (
        cells for cells in columns if not all(_YEAR_FIRST.match(t) for t in cells.sample[:20])
    )
    return shown_date_order(text for cells in doubtful for _, text in cells)


def read_moments(reader: LengthReader, cells: Cells, order: str | None) -> Moments:
    """A column whose cells are all in one form."""
    parser = _MomentParser(reader, cells, order)
    columns = [parser.part(part) for part in cells.parts]
    lows = list(map(smallest, columns))
    first = lows.index(min(lows))
    text = cells.parts[first].texts()[as_list(columns[first]).index(lows[first])]
    earliest = parser.moment(0, text)
    offsets = sorted(parser.offsets, key=lambda each: each != dated(earliest).tzinfo)
    return Moments(join_digits(list(map(Digits, columns))).values, earliest, tuple(offsets))


class _MomentParser:
    """Reads each different date and each different time of day only once."""

    def __init__(self, reader: LengthReader, cells: Cells, order: str | None) -> None:
        self._reader, self._cells, self._order = reader, cells, order
        self._form = ""
        self.offsets: dict[tzinfo, None] = {}
        self._dates: dict[str, int] = {}
        self._times: dict[str, int] = {}

    def part(self, part: LooseCells | BulkCells) -> Column:
        if isinstance(part, BulkCells) and (letters := part.letters()) is not None:
            from .moments_numpy import array_microseconds

            # A refusal is left to the plain reader, which knows the line.
            with suppress(InputError):
                found = array_microseconds(letters, partial(self.moment, 0), self._order)
                if found is not None:
                    return found
        micros, dates, times = array("q"), self._dates, self._times
        for line, text in zip(part.lines, part.texts()):
            # The hour has one or two digits, and a space or a T stands before it.
            cut = text.find(":") - 2
            date, time = (text[:cut], text[cut:]) if cut > 0 else (text, "")
            try:
                micros.append(dates[date] + times[time])
            except KeyError:
                micros.append(microseconds(self.moment(line, text)))
                self._learn(date, time, micros[-1])
        return micros

    def _learn(self, date: str, time: str, micros: int) -> None:
        if not time:
            # The whole cell then counts as its date.
            self._dates[date], self._times[time] = micros, 0
        elif (date + time[0])[-2:].strip("0123456789") and isinstance(
            day := parse_moment(date.rstrip(" T"), self._order), datetime
        ):
            midnight = self._dates.setdefault(date, microseconds(day))
            self._times[time] = micros - midnight

    def moment(self, line: int, text: str) -> ClockTime:
        reader, order = self._reader, self._order
        try:
            moment = parse_moment(text, order)
        except InputError as error:
            raise reader.grid.error(line, str(error)) from None
        if moment is None:
            in_order = f" in the order {order}" if shown_date_order([text]) else ""
            raise reader.fault(self._cells, line, text, f"is not a date or a time{in_order}")
        self._form = self._form or form_of(moment)
        if form_of(moment) != self._form:
            cause = f"is {form_of(moment)}, but an earlier cell is {self._form}"
            raise reader.fault(self._cells, line, text, cause)
        if isinstance(moment, datetime) and moment.tzinfo:
            self.offsets[moment.tzinfo] = None
        return moment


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


def stamped_moments(grid: Grid, cells: Cells, digits: Digits, stamp: Stamp) -> Moments:
    """A column's numbers as moments, with a note."""
    if stamp.unit != "days" and MICROSECONDS[stamp.unit] % 10**digits.places:
        raise grid.error(cells.first_line, f"{cells.label} is finer than a microsecond; round it")
    precision = ", to the nearest second" if stamp.unit == "days" and digits.places else ""
    guess = f"{cells.label} is taken as {stamp.name}{precision}"
    # Numbers near 45,000 are ordinary times as well as dates.
    if stamp.unit == "days" and "date" not in cells.heading.lower():
        grid.warn(f"{guess}; put 'date' in its heading, or else a unit such as '(min)'")
    else:
        grid.note(guess)
    moments = [stamp.moment(Fraction(value, 10**digits.places)) for value in as_list(digits.values)]
    return Moments(list(map(microseconds, moments)), min(moments))


def dated(moment: ClockTime) -> datetime:
    """A bare time of day is put on some day, so that all moments subtract alike."""
    return moment if isinstance(moment, datetime) else ANY_DAY + moment
