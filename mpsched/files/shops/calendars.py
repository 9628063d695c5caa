"""Shifts and downtime: when each machine is open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Callable, NamedTuple

from ...model.calendar import Calendar, Span, merged
from ...model.columns import Digits
from ...model.errors import InputError, quoted
from ..tables.moments import MICROSECOND, holds_moments, joined_moments
from ..tables.table import Table
from ..times.time_reader import TimeReader
from ..values.dates import dates_among, is_midnight, is_typed_time
from ..values.digits import aligned
from ..values.vocabulary import MACHINE, PROCESSING
from .machine_groups import EVERY, MachineGroups, Members
from .machine_schemas import DATE, END, START
from .shifts import DAY, Shift, shifts_in, warn_of_doubtful_shifts

WEEK = 7 * DAY
ToTicks = Callable[[Digits], list[int]]


class Spans(NamedTuple):
    """A table's stretches of time, each for some machines, or for none in particular."""

    table: Table
    rows: Sequence[int]
    machines: list[Members]
    starts: Digits
    ends: Digits


class _SpanIndex:
    """Spans in ticks: the `common` ones, which name no machine, and each machine's own.

    Rows that name the same machines form a group, so that the work is done once for them all.
    """

    def __init__(self, tables: list[Spans], ticks: ToTicks) -> None:
        groups: dict[Members, list[Span]] = {}
        for spans in tables:
            for members, span in zip(spans.machines, zip(ticks(spans.starts), ticks(spans.ends))):
                groups.setdefault(members, []).append(span)
        self.common = groups.pop((), [])
        self._spans = list(groups.values())
        self.groups_of: dict[int, tuple[int, ...]] = {}
        for group, members in enumerate(groups):
            for machine in members:
                self.groups_of[machine] = (*self.groups_of.get(machine, ()), group)

    def spans(self, groups: tuple[int, ...]) -> tuple[Span, ...]:
        return tuple(merged(span for group in groups for span in self._spans[group]))


class WorkingHours:
    """The shifts and the downtime. All their times are among `columns`."""

    def __init__(
        self, shifts: list[Table], downtime: list[Table], groups: MachineGroups, reader: TimeReader
    ) -> None:
        listed = [_shifts_with_machines(table, groups) for table in shifts]
        self._shifts = [_weekly(table, own, reader) for table, own in zip(shifts, listed)]
        warn_of_doubtful_shifts([each for own in listed for each in own], groups.names)
        self._downtime = [_downtime(table, groups, reader) for table in downtime]
        self._names, self._week = groups.names, Digits([WEEK])
        self.columns = [
            each for own in (*self._shifts, *self._downtime) for each in (own.starts, own.ends)
        ]
        self.columns += [self._week] * bool(shifts)

    def calendars(self, machines: Iterable[int], ticks: ToTicks) -> Iterator[Calendar | None]:
        """None for a machine that is always open. Machines with the same hours share one."""
        shifts, downtime = _SpanIndex(self._shifts, ticks), _SpanIndex(self._downtime, ticks)
        week = ticks(self._week)[0] if self._shifts else 1
        holidays = merged(downtime.common)

        @cache
        def opened_by(groups: tuple[int, ...]) -> tuple[Span, ...]:
            return shifts.spans(groups) if groups else tuple(merged(shifts.common or [(0, week)]))

        @cache
        def with_hours(opened: tuple[Span, ...], closed: tuple[Span, ...]) -> Calendar | None:
            if opened != ((0, week),):
                return Calendar(week, opened, [*holidays, *closed])
            return Calendar(downtime=[*holidays, *closed]) if holidays or closed else None

        @cache
        def with_rows(opening: tuple[int, ...], closing: tuple[int, ...]) -> Calendar | None:
            return with_hours(opened_by(opening), downtime.spans(closing))

        for machine in machines:
            opening = shifts.groups_of.get(machine, ())
            if not opened_by(opening):
                raise self._never_open(machine, bool(opening))
            yield with_rows(opening, downtime.groups_of.get(machine, ()))

    def _never_open(self, machine: int, has_rows: bool) -> InputError:
        return next(
            spans.table.error(row, f"the machine {quoted(self._names[machine])} is never open")
            for spans in self._shifts
            for row, members in zip(spans.rows, spans.machines)
            if (machine in members if has_rows else not members)
        )


def _shifts_with_machines(table: Table, groups: MachineGroups) -> list[tuple[Shift, Members]]:
    texts = table.labels(MACHINE)
    # "All" gives way to a machine's own rows, as a blank does.
    blank = {text for text in set(texts) if text.lower() in EVERY and not groups.knows(text)}
    machines = [() if text in blank else own for own, text in zip(groups.by_row(table), texts)]
    return [(shift, machines[shift.row]) for shift in shifts_in(table)]


def _weekly(table: Table, shifts: list[tuple[Shift, Members]], reader: TimeReader) -> Spans:
    """In microseconds within the week that begins at time zero. A closed day is an empty span."""
    clock = reader.shift_clock(table.grid)
    if clock is None:
        advice = "give --now, such as --now '2027-03-15 06:00', or release dates"
        raise table.error(0, f"shifts need to know when time zero is; {advice}")
    zero = (clock.origin - clock.midnight) // MICROSECOND + clock.origin.weekday() * DAY
    rows, machines, starts, ends = [], [], [], []
    for shift, members in shifts:
        if shift.length and len(shift.days) < 7 and not clock.has_date:
            raise table.error(shift.row, "weekdays need a time zero with a date; give --now")
        spans = [(0, 0)]
        for day in shift.days if shift.length else ():
            start = (day * DAY + shift.start - zero) % WEEK
            end = start + shift.length
            # What runs past the week's end comes round to its beginning.
            spans += [(start, min(end, WEEK)), (0, max(0, end - WEEK))]
        rows += [shift.row] * len(spans)
        machines += [members] * len(spans)
        starts += [start for start, _ in spans]
        ends += [end for _, end in spans]
    return Spans(table, rows, machines, Digits(starts), Digits(ends))


def settle_downtime_columns(table: Table) -> None:
    """Join a column of dates to the times of day. An end outranks a duration."""
    columns = table.columns
    for field in (START, END) if DATE in table else ():
        if field in table and not holds_moments(columns[field], with_date=True):
            columns[field] = joined_moments(columns[DATE], columns[field])
    if DATE in table:
        columns.setdefault(START, columns.pop(DATE))
    if START not in table:
        raise table.error(0, "downtime needs the columns start and end")
    if END in table:
        columns.pop(PROCESSING, None)


def _downtime(table: Table, groups: MachineGroups, reader: TimeReader) -> Spans:
    """A row with just one date is that whole day."""
    firsts, lasts = table.labels(START), table.labels(END if END in table else PROCESSING)
    until = next(table.columns[field] for field in (END, PROCESSING, START) if field in table)
    starts, ends, places = aligned(reader[table.columns[START]], reader[until])
    if PROCESSING in table:
        ends = [start + length for start, length in zip(starts, ends)]
    dated = reader.has_dates(table.columns[START])
    end_dates = dates_among(set(lasts) - {""}) if dated and END in table else set()
    for row, (first, last) in enumerate(zip(firsts, lasts)):
        is_one_moment = not last or (END in table and ends[row] == starts[row])
        if dated and first and is_one_moment and is_midnight(first):
            ends[row] = starts[row] + DAY * 10**places
            table.grid.note("downtime on a single date is taken as that whole day")
        elif not first or not last:
            raise table.error(row, "downtime needs both a start and an end")
        elif ends[row] < starts[row]:
            raise table.error(row, f"the downtime ends at {quoted(last)}, before it starts")
        elif last in end_dates and not is_typed_time(last):
            table.grid.warn(
                "downtime that ends on a date without a time ends at 00:00 of that day; "
                "write 24:00 after the date to include the day, or else 00:00"
            )
    machines = groups.by_row(table)
    return Spans(table, range(len(firsts)), machines, Digits(starts, places), Digits(ends, places))
