"""What the user says about an instance's times, and the columns that hold them."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import NamedTuple

from ...model.errors import InputError, quoted
from ...model.run_options import one_of
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..tables.fields import Field
from ..values.clock import DATE_ORDERS, MICROSECONDS, parse_moment, parse_unit


class TimeColumn(NamedTuple):
    grid: Grid
    cells: Cells
    field: Field


class TimeOptions(NamedTuple):
    """--unit, --date-order, --now and --due-at. The tables may have to show how `now` is meant.

    With `now_is_local` it is the computer's time, whose offset says nothing about the plant's.
    """

    unit: str | None = None
    date_order: str | None = None
    now: str | None = None
    due_at: timedelta | None = None
    now_is_local: bool = False


def time_options(unit: object, date_order: object, now: object, due_at: object) -> TimeOptions:
    if unit is not None:
        unit = parse_unit(str(unit)) or one_of("--unit", unit, tuple(MICROSECONDS))
    order = None if date_order is None else one_of("--date-order", date_order, DATE_ORDERS)
    hour = None if due_at is None else parse_moment(str(due_at), "dmy")
    if due_at is not None and not (isinstance(hour, timedelta) and hour <= timedelta(days=1)):
        raise InputError(f"--due-at is {quoted(due_at)}; give a time of day, such as 17:00")
    moment = None if now is None else str(now)
    if is_local := str(now).lower() == "now":
        moment = datetime.now().astimezone().isoformat(" ", "minutes")
    if moment is not None and all(parse_moment(moment, each) is None for each in DATE_ORDERS):
        raise InputError(f"--now is {quoted(now)}; give a moment such as '2027-03-15 06:00'")
    due = hour if isinstance(hour, timedelta) else None
    return TimeOptions(None if unit is None else str(unit), order, moment, due, is_local)
