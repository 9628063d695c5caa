"""The shifts table as spans of the week, with warnings of rows that look like mistakes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from ...model.errors import quoted
from ..layouts.other_shops import TICKED
from ..tables.cells import BLANKS, Cells
from ..tables.moments import MICROSECOND
from ..tables.table import Table
from ..values.clock import MICROSECONDS, parse_moment
from ..values.weekdays import parse_weekdays, readings, table_languages
from .known_names import first_rows, listed
from .machine_groups import Members
from .machine_schemas import DAYS, END, HOURS, SHIFTS, START, WORKING

DAY = MICROSECONDS["days"]
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_HOUR = re.compile(r"(\d\d?)(?:[.h]?([0-5]\d))?\s?(?:h|uhr)?")
_CLOSED = BLANKS | {"0", "n", "no", "false", "off", "closed", "none", "never", "frei", "nein"}
_WEEKEND = {5, 6}


class Shift(NamedTuple):
    """Days count from Monday as 0, and times in microseconds. Closed days have no `length`.

    `zeros` says that it was written from 00:00 to 00:00.
    """

    table: Table
    row: int
    days: Sequence[int]
    start: int = 0
    length: int = 0
    zeros: bool = False


def day_columns(columns: Sequence[Cells]) -> list[Cells]:
    """Those whose headings name weekdays, if there are several."""
    named = [cells for cells in columns if len(cells.heading) > 1]
    found = [c for c in named if any(len(days) < 7 for days in readings(c.heading).values())]
    return found if len(found) > 1 else []


def shifts_in(table: Table) -> Iterator[Shift]:
    """At least one for each row."""
    by_day = _days_by_column(table)
    headings = [cells.heading for cells in (*table.columns.values(), *table.spare)]
    if not by_day and HOURS not in table and not {START, END} <= SHIFTS.places(headings).keys():
        raise table.error(0, "shifts need the columns start and end")
    rows = zip(*map(table.labels, (START, END, HOURS, WORKING)))
    by_row = [] if by_day else _days_by_row(table)
    for row, (start, end, hours, working) in enumerate(rows):
        usual = f"{start}-{end}" if start or end else hours
        entries = [(days, cells.texts[row]) for cells, days in by_day.items()]
        for days, text in entries or [(by_row[row], usual)]:
            text = usual if by_day and text.lower() in TICKED else text
            text = "" if working and working.lower() in _CLOSED else text
            for span in re.split(r"\s*[,;+&]\s*", text.lower()):
                if _CLOSED.issuperset(span.split("-")) and span != "0-0":
                    yield Shift(table, row, days)
                    continue
                begin, finish = _span(table, row, span)
                # An end at or before the start is on the next day.
                length = (finish - begin - 1) % DAY + 1
                yield Shift(table, row, days, begin, length, begin == finish == 0)


def _days_by_column(table: Table) -> dict[Cells, Sequence[int]]:
    columns = day_columns(table.spare)
    languages = table_languages(cells.heading for cells in columns)
    # "Do" is the end in Polish, but a day in German, Dutch and Spanish.
    if END in table and not languages.isdisjoint(readings(table.columns[END].heading)):
        columns.append(table.columns.pop(END))
        others = [cells for cells in table.spare if cells not in columns]
        place = SHIFTS.places([cells.heading for cells in others]).get(END)
        if place is not None:
            table.columns[END] = others[place]
    return {cells: _named_days(table, None, cells.heading, languages) for cells in columns}


def _days_by_row(table: Table) -> list[Sequence[int]]:
    texts = table.columns[DAYS].texts if DAYS in table else [""] * len(table.lines)
    rows = {
        text: row for text, row in first_rows(texts).items() if text.lower() not in _CLOSED - {"0"}
    }
    languages = table_languages(rows, table.columns[DAYS].heading if rows else "")
    days: dict[str, Sequence[int]] = {"": range(7)}
    days.update({text: _named_days(table, row, text, languages) for text, row in rows.items()})
    if "" in texts:
        table.grid.note("a shift that names no days is taken as every day")
    if numbered := [days[text] for text in rows if text[0].isdecimal() and text != "24/7"]:
        guess = "days are taken as numbered from Monday as 1"
        # Where Sunday is 1, the working week is 2 to 6.
        if any(0 in own for own in numbered):
            table.grid.note(guess)
        else:
            table.grid.warn(f"{guess}, so none is a Monday; write their names, such as Tue-Sat")
    return [days.get(text, ()) for text in texts]


def _named_days(table: Table, row: int | None, text: str, languages: set[int]) -> list[int]:
    """Of a cell, or without a `row` of a heading."""
    if (days := parse_weekdays(text, languages)) is not None:
        return days
    meanings = sorted({day_list(own) for own in readings(text).values()})
    cause = "names no days; write such as Mon-Fri"
    if meanings:
        cause = f"could be {' or '.join(meanings)}, by the language; write the names in full"
    raise table.grid.error(None if row is None else table.lines[row], f"{quoted(text)} {cause}")


def day_list(days: Collection[int]) -> str:
    """Such as "Mon-Fri" or "Mon,Wed"."""
    first, last = min(days), max(days)
    if len(days) == last - first + 1 > 2:
        return f"{DAY_NAMES[first]}-{DAY_NAMES[last]}"
    return ",".join(DAY_NAMES[day] for day in sorted(days))


def _span(table: Table, row: int, text: str) -> tuple[int, int]:
    # A spreadsheet stores 24:00 as the first day of its calendar.
    text = re.sub(r"-(1899-12-31|1900-01-01|1904-01-02)( 00:00:00)?$", "-24:00", text)
    text = re.sub(r"(1899|190[04])-\d\d-\d\d ?(?=\d)", "", text)
    ends = re.split(
        r"\s*(?:[-–—~]|\bto\b|\bbis\b)\s*", re.sub(r"(1899|190[04])-\d\d-\d\d", "0", text)
    )
    if len(ends) != 2 or not all(ends):
        raise table.error(row, f"{quoted(text)} is not a start and an end, such as 06:00 and 14:00")
    return _time_of_day(table, row, ends[0]), _time_of_day(table, row, ends[1])


def _time_of_day(table: Table, row: int, text: str) -> int:
    found = _HOUR.fullmatch(text)
    # 0.25 may be a quarter of a day.
    hour = f"{found[1]}:{found[2] or '00'}" if found and not re.match(r"0\.0?[1-9]", text) else text
    time = parse_moment(hour, "dmy")
    if not isinstance(time, timedelta) or time > timedelta(days=2):
        raise table.error(row, f"{quoted(text)} is not a time of day, such as 06:00")
    return time // MICROSECOND


def warn_of_doubtful_shifts(shifts: Sequence[tuple[Shift, Members]], names: list[str]) -> None:
    """Of those that look like mistakes beside the other rows. They keep their meaning."""
    groups: dict[Members, list[Shift]] = {}
    for shift, members in shifts:
        groups.setdefault(members, []).append(shift)
    has_short = any(0 < shift.length < DAY for shift, _ in shifts)
    for own in groups.values():
        _check_zeros(own, has_short)
    usual = [shift for shift in groups.pop((), []) if shift.length and shift.days]
    by_machine: dict[int, list[Shift]] = {}
    for members, own in groups.items() if usual else ():
        for machine in members:
            by_machine.setdefault(machine, []).extend(own)
    doubtful = [machine for machine, own in by_machine.items() if _looks_added(own, usual)]
    if doubtful:
        first = by_machine[doubtful[0]][0]
        machines, line = listed(names[at] for at in doubtful), first.table.lines[first.row]
        first.table.grid.warn(
            f"the rows for every machine do not count for {machines}, so line {line} replaces "
            f"the hours on {day_list(_days(usual))} and does not add to them; repeat those hours "
            "under the machine's name, or add a row for it that says 'closed' on those days"
        )


def _check_zeros(shifts: list[Shift], table_has_short: bool) -> None:
    """Exports write a closed day as 00:00 to 00:00. Such days are the few, or the weekend."""
    zeros = [shift for shift in shifts if shift.zeros and shift.days]
    days, short = _days(zeros), _days(shift for shift in shifts if 0 < shift.length < DAY)
    if zeros and (len(days) <= len(short) or (table_has_short and days <= _WEEKEND)):
        table, row = zeros[0].table, zeros[0].row
        table.grid.warn(
            f"00:00 to 00:00 on line {table.lines[row]} is taken as open for 24 hours on "
            f"{day_list(days)}; write 24:00 as the end, or 'closed' as both start and end"
        )


def _looks_added(own: list[Shift], usual: list[Shift]) -> bool:
    """Whether a machine's rows leave out most usual days, or lie wholly outside the usual hours."""
    usual_days = _days(usual)
    if 2 * len(usual_days & _days(own)) <= len(usual_days):
        return True
    is_settled = any(not shift.length and usual_days.intersection(shift.days) for shift in own)
    return not is_settled and not any(_overlap(one, other) for one in own for other in usual)


def _overlap(one: Shift, other: Shift) -> bool:
    """By the time of day alone."""
    ahead = (other.start - one.start) % DAY
    return one.length > 0 and (ahead < one.length or DAY - ahead < other.length)


def _days(shifts: Iterable[Shift]) -> set[int]:
    return {day for shift in shifts for day in shift.days}
