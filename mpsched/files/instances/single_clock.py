"""One machine whose releases and due dates are on the clock."""

from __future__ import annotations

from datetime import timedelta

from ...model.columns import largest, total
from ...model.errors import quoted
from ...model.problems import SingleMachine
from ...model.units import Scale
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..tables.moments import dated, form_of, on_one_clock
from ..tables.typed import TypedColumns
from ..values.clock import MICROSECONDS, ClockTime
from ..values.vocabulary import DUE, JOB, PROCESSING, RELEASE


def clock_problem(grid: Grid, columns: dict[str, Cells], typed: TypedColumns) -> SingleMachine:
    """Time zero is the first release."""
    _check_clock_columns(grid, columns, typed.moments, typed.work_unit)
    assert typed.unit
    origin = min(typed.moments[RELEASE])
    ticks, scale = on_one_clock(origin, typed.unit, typed.lengths, typed.moments)
    with grid.named_in_errors():
        problem = SingleMachine(**ticks, names=typed.names.get(JOB))
    problem.scale = Scale(problem.scale.per_unit * scale.per_unit, scale.clock)
    horizon = sum(
        (total if name == PROCESSING else largest)(digits.values) // 10**digits.places + 1
        for name, digits in ticks.items()
        if name != DUE
    )
    try:
        scale.moment(horizon)
    except OverflowError:
        raise grid.error(None, f"in {typed.unit}, the work would run past the year 9999") from None
    return problem


def _check_clock_columns(
    grid: Grid, columns: dict[str, Cells], moments: dict[str, list[ClockTime]], unit: str | None
) -> None:
    timed = columns[next(iter(moments))]
    line, text = next(iter(timed))
    has = f"{timed.label} holds clock times such as {quoted(text)}"
    for role in (RELEASE, DUE):
        if role in columns and role not in moments:
            raise grid.error(line, f"{has}, but {columns[role].label} holds plain numbers")
    if RELEASE not in moments:
        raise grid.error(line, f"{has}, but nothing says when work can start; add a release column")
    if len({form_of(column[0]) for column in moments.values()}) > 1:
        raise grid.error(line, "the release times and due dates are written in different ways")
    if unit is None:
        raise grid.error(
            line,
            f"{has}, but the processing times have no unit; give --unit (such as minutes), "
            "or put it in the heading, as in 'duration (min)'",
        )
    dues = moments.get(DUE, [])
    if dues and isinstance(dues[0], timedelta):
        pairs = zip(moments[RELEASE], dues)
        if any(dated(start) - dated(due) > timedelta(hours=12) for start, due in pairs):
            grid.note("times without a date are all on one day; add dates to pass midnight")
    elif dues and MICROSECONDS[unit] < MICROSECONDS["days"] and not any(map(_has_time, dues)):
        grid.note("a due date without a time is taken as 00:00, the start of that day")


def _has_time(moment: ClockTime) -> bool:
    return isinstance(moment, timedelta) or bool(moment.hour or moment.minute or moment.second)
