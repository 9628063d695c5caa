"""When work can start, and the columns of moments counted from then."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime, timezone, tzinfo
from operator import add

from ...model.columns import Column, Digits, as_list, smallest
from ...model.errors import InputError, quoted
from ..grids.grid import Grid
from ..tables.cells import BLANKS
from ..tables.moments import MICROSECOND, Moments, form_of, microseconds
from ..values.clock import MICROSECONDS, ClockTime, parse_moment
from ..values.dates import dates_among, is_midnight, is_typed_time
from ..values.digits import shifted
from ..values.vocabulary import DUE, RELEASE
from .time_options import TimeColumn, TimeOptions


class TimeZero:
    """`origin` is --now, or else the earliest release. Remarks on --now go to `grid`.

    There is a `wall_clock` where the times have offsets from UTC.
    """

    def __init__(
        self,
        grid: Grid,
        options: TimeOptions,
        columns: Mapping[TimeColumn, Moments],
        order: str | None,
    ) -> None:
        self._options, self._columns = options, dict(columns)
        now = None if options.now is None else parse_moment(options.now, order)
        if now is None and options.now is not None:
            raise InputError(f"--now {quoted(options.now)} is no date in the order {order}")
        self.wall_clock = self._wall_clock(now)
        for column, moments in columns.items():
            is_bare = isinstance(moments.earliest, datetime) and not moments.earliest.tzinfo
            if self.wall_clock and is_bare and _holds_dates(column):
                self.wall_clock.explain(column.grid, column.cells.label)
                self._columns[column] = self.wall_clock.placed(moments)
        if isinstance(now, datetime):
            now = self._in_zone(grid, now)
        self.origin = self._origin(now)

    def counted(self, column: TimeColumn, unit: str) -> Digits:
        """In microseconds. Nothing starts before time zero, and a blank cell is 0."""
        _, cells, field = column
        micros = self._columns[column].micros
        micros = shifted(micros, -microseconds(self.origin), field.name == RELEASE)
        if field.name == DUE:
            micros = self._due_dates(column, micros, unit)
        if field.blank is not None:
            micros = [
                time * (text not in BLANKS) for text, time in zip(cells.texts, as_list(micros))
            ]
        return Digits(micros)

    def _wall_clock(self, now: ClockTime | None) -> WallClock | None:
        columns = self._columns.values()
        of_now = None if self._options.now_is_local else getattr(now, "tzinfo", None)
        zoned = any(getattr(each.earliest, "tzinfo", None) for each in columns)
        if zoned or (of_now and not columns):
            return WallClock([offset for each in columns for offset in each.offsets], of_now)
        return None

    def _in_zone(self, grid: Grid, now: datetime) -> datetime:
        """--now with an offset exactly if the tables have them."""
        clock, is_local = self.wall_clock, self._options.now_is_local
        if clock is None:
            if now.tzinfo and not is_local and not all(map(_holds_dates, self._columns)):
                grid.warn(
                    "the tables' times have no offset from UTC, so that of --now is ignored; "
                    "give --now without one, as the plant's clock shows it"
                )
            return now.replace(tzinfo=None)
        if not now.tzinfo:
            clock.explain(grid, "--now")
            return now.replace(tzinfo=clock.zone)
        return now.astimezone(clock.zone) if is_local else now

    def _origin(self, now: ClockTime | None) -> ClockTime:
        releases = [
            each.earliest for column, each in self._columns.items() if column.field.name == RELEASE
        ]
        origin = min(releases, key=microseconds, default=None) if now is None else now
        for (grid, cells, _), column in self._columns.items():
            line, text = next(cell for cell in cells if cell[1] not in BLANKS)
            has = f"{cells.label} holds clock times such as {quoted(text)}"
            if origin is None:
                advice = "give --now, such as --now '2027-03-15 06:00', or add a release column"
                raise grid.error(line, f"{has}, but nothing says when work can start; {advice}")
            if form_of(column.earliest) != form_of(origin):
                cause = f"{has}, but time zero is {form_of(origin)}"
                raise grid.error(line, f"{cause}; they are written in different ways")
        assert origin is not None
        return origin

    def _due_dates(self, column: TimeColumn, micros: Column, unit: str) -> Column:
        (grid, cells, _), due_at = column, self._options.due_at
        if not isinstance(self.origin, datetime):
            if smallest(micros) < -MICROSECONDS["days"] // 2:
                grid.warn("times without a date are all on one day; add dates to pass midnight")
            return micros
        if due_at is None:
            dates = dates_among(set(cells.sample) - BLANKS)
            if unit not in ("days", "weeks") and not all(map(is_typed_time, dates)):
                grid.warn(
                    "a due date without a time is taken as 00:00, the start of that day; "
                    "--due-at 17:00 changes that"
                )
            return micros
        texts = set(cells.texts) - BLANKS
        dates = dates_among(texts)
        if not dates or any(map(is_midnight, texts - dates)):
            grid.note("--due-at moves no due date that has a time, nor 00:00 among other times")
        later = [due_at // MICROSECOND * (text in dates) for text in cells.texts]
        return list(map(add, as_list(micros), later))


def _holds_dates(column: TimeColumn) -> bool:
    return all(map(is_midnight, set(column.cells.texts) - BLANKS))


class WallClock:
    """The plant's offset from UTC, for what is written without one: shifts, dates and --now.

    It comes from the `offsets` that the tables use, the most telling first, and that of --now.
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
