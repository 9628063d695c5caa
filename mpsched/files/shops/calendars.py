"""Shifts and downtime: when each machine is open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Callable, NamedTuple

from ...model.calendar import Calendar, Span, merged
from ...model.columns import Digits
from ...model.errors import quoted
from ..instances.timeline import TimeColumn, Timeline, is_day
from ..tables.moments import MICROSECOND, holds_moments, joined_moments
from ..tables.table import Table
from ..values.digits import summed
from ..values.vocabulary import MACHINE, PROCESSING
from .layouts import DATE, DOWNTIME, END, LAYOUTS, START
from .park import EVERY, Members, Park
from .shifts import DAY, shifts_in

WEEK = 7 * DAY
Place = tuple[Table, int]


class Spans(NamedTuple):
    """A table's stretches of time, each for some machines, or for none in particular."""

    table: Table
    rows: Sequence[int]
    machines: list[Members]
    starts: Digits
    ends: Digits


class Hours:
    """The shifts and the downtime. All their times are among `columns`."""

    def __init__(self, shifts: list[Spans], downtime: list[Spans], names: list[str]) -> None:
        self._shifts, self._downtime, self._names = shifts, downtime, names
        self._week = Digits([WEEK])
        self.columns = [
            each for spans in (*shifts, *downtime) for each in (spans.starts, spans.ends)
        ]
        self.columns += [self._week] * bool(shifts)
        # Machines with the same hours share a calendar.
        self._calendar = cache(Calendar)

    def calendar(self, machine: int, ticks: Callable[[Digits], list[int]]) -> Calendar | None:
        def spans_for(tables: list[Spans], wanted: Callable[[Members], bool]) -> dict[Span, Place]:
            return {
                (start, end): (spans.table, row)
                for spans in tables
                for row, own, start, end in zip(
                    spans.rows, spans.machines, ticks(spans.starts), ticks(spans.ends)
                )
                if wanted(own)
            }

        shifts = spans_for(self._shifts, lambda own: machine in own)
        shifts = shifts or spans_for(self._shifts, lambda own: not own)
        closed = tuple(merged(spans_for(self._downtime, lambda own: machine in own or not own)))
        for table, row in () if merged(shifts) else shifts.values():
            raise table.error(row, f"the machine {quoted(self._names[machine])} is never open")
        if shifts and merged(shifts) != [(0, week := ticks(self._week)[0])]:
            return self._calendar(week, tuple(shifts), closed)
        return self._calendar(downtime=closed) if closed else None


def read_hours(shifts: list[Table], downtime: list[Table], park: Park, timeline: Timeline) -> Hours:
    weekly = [_weekly_shifts(table, park, timeline) for table in shifts]
    return Hours(weekly, [_downtime(table, park, timeline) for table in downtime], park.names)


def _weekly_shifts(table: Table, park: Park, timeline: Timeline) -> Spans:
    """In microseconds within the week that begins at time zero. A closed day is an empty span."""
    clock, named = timeline.clock, zip(park.by_row(table), table.labels(MACHINE))
    # "All" gives way to a machine's own rows, as a blank does.
    machines = [
        () if text.lower() in EVERY and not park.knows(text) else own for own, text in named
    ]
    if clock is None:
        advice = "give --now, such as --now '2027-03-15 06:00', or release dates"
        raise table.error(0, f"shifts need to know when time zero is; {advice}")
    midnight = clock.origin.replace(hour=0, minute=0, second=0, microsecond=0)
    zero = (clock.origin - midnight) // MICROSECOND + midnight.weekday() * DAY
    rows, starts, ends = [], [], []
    for row, days, begin, length in shifts_in(table):
        if len(days) < 7 and not clock.has_date:
            raise table.error(row, "weekdays need a time zero with a date; give --now")
        for day in days:
            start = (day * DAY + begin - zero) % WEEK
            # What runs past the week's end comes round to its beginning.
            rows += [row, row]
            starts += [start, 0]
            ends += [min(start + length, WEEK), max(0, start + length - WEEK)]
    return Spans(table, rows, [machines[row] for row in rows], Digits(starts), Digits(ends))


def downtime_columns(table: Table) -> list[TimeColumn]:
    """The columns for the timeline. A column of dates is first joined to the times of day."""
    columns, layout = table.columns, LAYOUTS[DOWNTIME]
    if DATE in table and START not in table:
        columns[START] = columns[DATE]
    for field in (START, END) if DATE in table else ():
        if field in table and not holds_moments(columns[field], with_date=True):
            columns[field] = joined_moments(columns[DATE], columns[field])
    if START not in table:
        raise table.error(0, "downtime needs the columns start and end")
    if END in table:
        columns.pop(PROCESSING, None)
    fields = [field for field in (START, END, PROCESSING) if field in table]
    return [TimeColumn(table.grid, columns[field], layout[field]) for field in fields]


def _downtime(table: Table, park: Park, timeline: Timeline) -> Spans:
    """A row with just one date is that whole day."""
    starts = timeline[table.columns[START]]
    firsts, lasts = table.labels(START), table.labels(END if END in table else PROCESSING)
    if PROCESSING in table:
        ends = summed(starts, timeline[table.columns[PROCESSING]])
    else:
        ends = timeline[table.columns.get(END, table.columns[START])]
    starts, ends = summed(starts, ends, (1, 0)), summed(starts, ends, (0, 1))
    dated = holds_moments(table.columns[START], with_date=True)
    for row, (first, last) in enumerate(zip(firsts, lasts)):
        if dated and first and is_day(first) and last in ("", first):
            ends.values[row] = starts.values[row] + DAY * 10**starts.places
            table.grid.note("downtime on a single date is taken as that whole day")
        elif not first or not last:
            raise table.error(row, "downtime needs both a start and an end")
        elif ends.values[row] < starts.values[row]:
            raise table.error(row, f"the downtime ends at {quoted(last)}, before it starts")
        elif dated and END in table and is_day(last):
            table.grid.note("downtime that ends on a date without a time ends at 00:00 of that day")
    return Spans(table, range(len(firsts)), park.by_row(table), starts, ends)
