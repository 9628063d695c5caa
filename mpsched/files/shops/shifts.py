"""The shifts table, with a column of days or one for each day, as spans of the week."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import timedelta

from ...model.errors import quoted
from ..instances.other_shops import TICKED
from ..tables.cells import BLANKS, Cells
from ..tables.moments import MICROSECOND
from ..tables.table import Table
from ..values.clock import MICROSECONDS, parse_moment
from ..values.weekdays import parse_weekdays
from .layouts import DAYS, END, HOURS, LAYOUTS, SHIFTS, START, WORKING

DAY = MICROSECONDS["days"]
_HOUR = re.compile(r"(\d\d?)(?:[.h]?([0-5]\d))?\s?(?:h|uhr)?")
_CLOSED = BLANKS | {"0", "n", "no", "false", "off", "closed", "none", "never", "frei", "nein"}


def day_columns(columns: Sequence[Cells]) -> dict[Cells, list[int]]:
    """Those whose headings name weekdays, if there are several."""
    found = {cells: parse_weekdays(cells.heading) for cells in columns if len(cells.heading) > 1}
    days = {cells: own for cells, own in found.items() if own and len(own) < 7}
    return days if len(days) > 1 else {}


def shifts_in(table: Table) -> Iterator[tuple[int, Sequence[int], int, int]]:
    """Each shift's row, its days from Monday as 0, and its start and length in microseconds.

    A row that opens nothing gives a length of 0.
    """
    by_day = day_columns(table.spare)
    headings = [cells.heading for cells in (*table.columns.values(), *table.spare)]
    if (
        not by_day
        and HOURS not in table
        and not {START, END} <= LAYOUTS[SHIFTS].places(headings).keys()
    ):
        raise table.error(0, "shifts need the columns start and end")
    rows = zip(*map(table.labels, (START, END, HOURS, WORKING)))
    for row, (start, end, hours, working) in enumerate(rows):
        usual = f"{start}-{end}" if start or end else hours
        if not by_day:
            entries = [(_days(table, row), usual)]
        else:
            entries = [(days, cells.texts[row]) for cells, days in by_day.items()]
        yield row, range(7), 0, 0
        for days, text in () if working and working.lower() in _CLOSED else entries:
            text = usual if by_day and text.lower() in TICKED else text
            for span in re.split(r"\s*[,;+&]\s*", text.lower()):
                if not _CLOSED.issuperset(span.split("-")) or span == "0-0":
                    yield row, days, *_span(table, row, span)


def _days(table: Table, row: int) -> Sequence[int]:
    text = table.columns[DAYS].texts[row] if DAYS in table else ""
    if not text:
        table.grid.note("a shift that names no days is taken as every day")
        return range(7)
    days = [] if text.lower() in _CLOSED - {"0"} else parse_weekdays(text)
    if days is None:
        raise table.error(row, f"{quoted(text)} names no days; write such as Mon-Fri")
    if text[0].isdecimal() and text != "24/7":
        table.grid.note("days are taken as numbered from Monday as 1")
    return days


def _span(table: Table, row: int, text: str) -> tuple[int, int]:
    """An end at or before the start is on the next day."""
    # A spreadsheet stores 24:00 as the first day of its calendar.
    text = re.sub(r"(1899|190[04])-\d\d-\d\d ?(?=\d)", "", text)
    ends = re.split(
        r"\s*(?:[-–—~]|\bto\b|\bbis\b)\s*", re.sub(r"(1899|190[04])-\d\d-\d\d", "0", text)
    )
    if len(ends) != 2 or not all(ends):
        raise table.error(row, f"{quoted(text)} is not a start and an end, such as 06:00 and 14:00")
    start, end = (_time_of_day(table, row, each) for each in ends)
    return start, (end - start - 1) % DAY + 1


def _time_of_day(table: Table, row: int, text: str) -> int:
    found = _HOUR.fullmatch(text)
    # 0.25 may be a quarter of a day.
    hour = f"{found[1]}:{found[2] or '00'}" if found and not re.match(r"0\.0?[1-9]", text) else text
    time = parse_moment(hour, "dmy")
    if not isinstance(time, timedelta) or time > timedelta(days=2):
        raise table.error(row, f"{quoted(text)} is not a time of day, such as 06:00")
    return time // MICROSECOND
