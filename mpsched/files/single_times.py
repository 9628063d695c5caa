"""Builds a one-machine problem from its columns, which may hold numbers or clock times."""

from __future__ import annotations

import math
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from typing import Any, NamedTuple

from ..model.columns import Digits, as_list, largest, smallest, total
from ..model.errors import InputError, quoted
from ..model.names import Names
from ..model.problems import SingleMachine
from ..model.units import Clock, Scale
from .cells import Cells
from .clock import DATE_ORDERS, MICROSECONDS, Moment, parse_moment, shown_date_order
from .headings import DELIVERY, DUE, PROCESSING, RELEASE
from .rows import Table
from .times import TimeReader, Times, in_one_unit, multiplied, note_unmarked_totals

MICROSECOND = timedelta(microseconds=1)
UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
# The day that bare times of day are put on. It is never shown.
ANY_DAY = datetime(2000, 1, 1)


class Stamp(NamedTuple):
    """A way to write a moment as a count. `low` and `high` span about the years 2000 to 2100."""

    name: str
    unit: str
    zero: datetime
    low: int
    high: int


STAMPS = (
    Stamp("epoch milliseconds", "milliseconds", UNIX_EPOCH, 9 * 10**11, 42 * 10**11),
    Stamp("epoch seconds", "seconds", UNIX_EPOCH, 9 * 10**8, 42 * 10**8),
    Stamp("spreadsheet dates", "days", datetime(1899, 12, 30), 36526, 73051),
)


def build_single(
    table: Table,
    columns: dict[str, Cells],
    names: Names | None,
    unit: str | None,
    date_order: str | None,
) -> SingleMachine:
    if DELIVERY in columns and _holds_moments(columns[DELIVERY], dated=True):
        table.note(f"{columns[DELIVERY].label} holds dates, so it is taken as due dates")
        columns[DUE] = columns.pop(DELIVERY)
    on_clock = {
        role: cells
        for role, cells in columns.items()
        if role in (RELEASE, DUE) and _holds_moments(cells)
    }
    counted = {role: cells for role, cells in columns.items() if role not in on_clock}
    reader = TimeReader(table, list(counted.values()))
    times = {role: reader.read(cells, signed=role == DUE) for role, cells in counted.items()}
    last_line = columns[PROCESSING].parts[-1].lines[-1]
    note_unmarked_totals(table, [each.digits for each in times.values()], last_line)
    own_unit = times[PROCESSING].unit
    if unit and own_unit and unit != own_unit:
        cause = f"--unit says {unit}, but {columns[PROCESSING].label} is in {own_unit}"
        raise table.error(None, f"{cause}; leave --unit out")
    times[PROCESSING] = Times(times[PROCESSING].digits, own_unit or unit)

    moments = _read_moments(reader, on_clock, date_order)
    for role in (RELEASE, DUE):
        stamp = _stamp_kind(times[role]) if role in times else None
        if stamp and _needs_clock(table, stamp, role, columns, times, bool(moments)):
            table.note(f"{columns[role].label} is taken as {stamp.name}")
            moments[role] = _stamped_moments(times.pop(role).digits, stamp)
    digits, common_unit = in_one_unit(table, list(times.values()), times[PROCESSING].unit)
    lengths = dict(zip(times, digits))
    if not moments:
        return _problem(table, lengths, names)
    _check_clock_columns(table, columns, moments, times[PROCESSING].unit)
    assert common_unit
    return _clock_problem(table, lengths, moments, common_unit, names)


def _problem(table: Table, columns: dict[str, Digits], names: Names | None) -> SingleMachine:
    with table.named_in_errors():
        return SingleMachine(**columns, names=names)


def _holds_moments(cells: Cells, dated: bool = False) -> bool:
    kinds: Any = datetime if dated else (datetime, timedelta)
    filled = [text for text in cells.sample if not text.isdecimal()]
    try:
        found = sum(
            any(isinstance(parse_moment(text, order), kinds) for order in DATE_ORDERS)
            for text in filled
        )
    except InputError:
        return True
    return found > 0 and 2 * found >= sum(map(bool, cells.sample))


def _read_moments(
    reader: TimeReader, columns: dict[str, Cells], date_order: str | None
) -> dict[str, list[Moment]]:
    order = date_order or shown_date_order(text for each in columns.values() for _, text in each)
    known: dict[str, Moment] = {}
    first_form = None
    for cells in columns.values():
        for line, text in cells:
            if text in known:
                continue
            try:
                moment = parse_moment(text, order)
            except InputError as error:
                raise reader.table.error(line, str(error)) from None
            if moment is None:
                in_order = f" in the order {order}" if shown_date_order([text]) else ""
                raise reader.fault(cells, line, text, f"is not a date or a time{in_order}")
            first_form = first_form or _form(moment)
            if _form(moment) != first_form:
                cause = f"is {_form(moment)}, but an earlier cell is {first_form}"
                raise reader.fault(cells, line, text, cause)
            known[text] = moment
    return {role: [known[text] for _, text in cells] for role, cells in columns.items()}


def _form(moment: Moment) -> str:
    if isinstance(moment, timedelta):
        return "a time without a date"
    return "a date with a time zone" if moment.tzinfo else "a date without a time zone"


def _stamp_kind(times: Times) -> Stamp | None:
    values, scale = times.digits.values, 10**times.digits.places
    for stamp in STAMPS:
        low, high = stamp.low * scale, stamp.high * scale
        if times.unit in (None, stamp.unit) and low <= int(values[0]) < high:
            return stamp if low <= smallest(values) and largest(values) < high else None
    return None


def _needs_clock(
    table: Table,
    stamp: Stamp,
    role: str,
    columns: dict[str, Cells],
    times: dict[str, Times],
    on_clock: bool,
) -> bool:
    """Stamps in the processing times' own unit work as they are, and so they stay numbers."""
    work_unit = times[PROCESSING].unit
    if on_clock:
        return True
    if stamp.unit == "days":
        # Numbers near 45,000 are ordinary times as well as dates.
        dated = times[role].digits.places or "date" in columns[role].heading.lower()
        if role == DUE or not dated:
            return False
    if work_unit is None:
        table.note(
            f"the dates look like {stamp.name}, so the processing times are taken as "
            f"{stamp.unit} too; --unit overrides this"
        )
    return work_unit not in (None, stamp.unit)


def _stamped_moments(digits: Digits, stamp: Stamp) -> list[Moment]:
    # A fraction of a day cannot hold a second exactly.
    step = 10**6 if stamp.unit == "days" else 1
    steps_per_digit = Fraction(MICROSECONDS[stamp.unit], step * 10**digits.places)
    return [
        stamp.zero + round(value * steps_per_digit) * step * MICROSECOND
        for value in as_list(digits.values)
    ]


def _check_clock_columns(
    table: Table, columns: dict[str, Cells], moments: dict[str, list[Moment]], unit: str | None
) -> None:
    timed = columns[next(iter(moments))]
    line, text = next(iter(timed))
    has = f"{timed.label} holds clock times such as {quoted(text)}"
    for role in (RELEASE, DUE):
        if role in columns and role not in moments:
            raise table.error(line, f"{has}, but {columns[role].label} holds plain numbers")
    if RELEASE not in moments:
        raise table.error(
            line, f"{has}, but nothing says when work can start; add a release column"
        )
    if len({_form(column[0]) for column in moments.values()}) > 1:
        raise table.error(line, "the release times and due dates are written in different ways")
    if unit is None:
        raise table.error(
            line,
            f"{has}, but the processing times have no unit; give --unit (such as minutes), "
            "or put it in the heading, as in 'duration (min)'",
        )
    dues: list[Any] = moments.get(DUE, [])
    if dues and isinstance(dues[0], timedelta):
        starts: list[Any] = moments[RELEASE]
        if any(start - due > timedelta(hours=12) for start, due in zip(starts, dues)):
            table.note("times without a date are all on one day; add dates to pass midnight")
    elif dues and MICROSECONDS[unit] < MICROSECONDS["days"] and not any(map(_has_time, dues)):
        table.note("a due date without a time is taken as 00:00, the start of that day")


def _has_time(moment: datetime) -> bool:
    return bool(moment.hour or moment.minute or moment.second)


def _clock_problem(
    table: Table,
    lengths: dict[str, Digits],
    moments: dict[str, list[Any]],
    unit: str,
    names: Names | None,
) -> SingleMachine:
    """Time zero is the first release, and a tick is the longest that divides all the times."""
    first = min(moments[RELEASE])
    offsets = {
        role: [(moment - first) // MICROSECOND for moment in column]
        for role, column in moments.items()
    }
    tick = math.gcd(MICROSECONDS[unit], *(math.gcd(*column) for column in offsets.values()))
    split = MICROSECONDS[unit] // tick
    columns = {role: multiplied(digits, split) for role, digits in lengths.items()}
    for role, column in offsets.items():
        columns[role] = Digits([offset // tick for offset in column])
    problem = _problem(table, columns, names)
    has_date = isinstance(first, datetime)
    seconds = Fraction(MICROSECONDS[unit], 10**6)
    clock = Clock(first if has_date else ANY_DAY + first, unit, seconds, has_date)
    problem.scale = Scale(problem.scale.per_unit * split, clock)
    heads, work, tails = problem.ticks
    try:
        problem.scale.moment(largest(heads) + total(work) + largest(tails) * (DUE not in moments))
    except OverflowError:
        raise table.error(None, f"in {unit}, the work would run past the year 9999") from None
    return problem
