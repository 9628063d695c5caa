"""A schedule as a workbook, with a sheet each for its operations, jobs, machines and warnings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Callable

from ...model.columns import as_list
from ...model.errors import InputError, LimitError
from ...model.problem import Problem
from ...model.shop import ShopView
from ...model.units import Scale
from ...plans import analysis
from ...plans.timetable import Timetable
from .schedule_columns import Named, ScheduleColumns, ScheduleField
from .sheets import MAX_ROWS, Heading, Sheet, TimeCells, Value, workbook_bytes

SCHEDULE_SHEET = "Schedule"


def require_openpyxl(path: str) -> None:
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise InputError(
            f"cannot write {path}: a workbook needs openpyxl; run 'pip install openpyxl', "
            "or end the name in .csv"
        ) from None


def require_sheet_room(path: str, problem: Problem, shop: ShopView) -> None:
    lists_skips = problem.lists_skips or shop.zeros_wait
    rows = max(shop.jobs, shop.operations if lists_skips else shop.working_operations)
    if rows > MAX_ROWS:
        raise LimitError(
            f"cannot write {path}: it needs {rows:,} rows, and a sheet holds {MAX_ROWS:,}; "
            "end the name in .csv"
        )


def schedule_workbook(timetable: Timetable) -> Iterator[bytes]:
    times = TimeCells(timetable.problem.scale)
    sheets = [sheet(timetable, times) for sheet in (_schedule, _jobs, _machines)]
    if warnings := timetable.result.warnings:
        sheets.append(Sheet("Warnings", [Heading("warning")], [[str(text)] for text in warnings]))
    yield workbook_bytes(sheets)


def _schedule(timetable: Timetable, times: TimeCells) -> Sheet:
    columns = ScheduleColumns(timetable)
    steps_are_numbers = "step" in columns.titles and columns.is_numbered("step")

    def values(title: str, field: ScheduleField) -> Iterable[Value]:
        if not isinstance(field, Named):
            return map(times.length if title == "lateness" else times.moment, as_list(field.ticks))
        names = map(field.names.__getitem__, as_list(field.indices))
        if title == "step" and steps_are_numbers:
            return (int(name) if name else None for name in names)
        return names

    formats = dict.fromkeys(("start", "end", "delivered"), times.moment_format)
    # The spaces keep a step's number clear of the machine's name beside it.
    formats.update(lateness=times.length_format, step="0_W_W")
    headings = [Heading(title, formats.get(title, "General")) for title in columns.titles]
    rows = (row for fields in columns for row in zip(*map(values, columns.titles, fields)))
    return Sheet(SCHEDULE_SHEET, headings, rows, alarm="lateness")


def _jobs(timetable: Timetable, times: TimeCells) -> Sheet:
    shop, ends = timetable.shop, as_list(timetable.job_ends)
    starts, delivery, weight = analysis.job_starts(timetable), shop.delivery, shop.weight

    def due(job: int) -> Value:
        date = timetable.due_date(job)
        return None if date is None else times.moment(date)

    def lateness(job: int) -> Value:
        date = timetable.due_date(job)
        return None if date is None else times.length(ends[job] - date)

    moment = times.moment_format
    columns: dict[Heading, Callable[[int], Value]] = {
        Heading("job"): timetable.problem.job_names.__getitem__,
        Heading("start", moment): lambda job: times.moment(starts[job]),
        Heading("end", moment): lambda job: times.moment(ends[job]),
    }
    if delivery is not None:
        columns[Heading("delivered", moment)] = lambda job: times.moment(
            ends[job] + int(delivery[job])
        )
    if shop.due is not None:
        columns[Heading("due", moment)] = due
        columns[Heading("lateness", times.length_format)] = lateness
    if weight is not None:
        columns[Heading("weight")] = lambda job: Scale(shop.weight_unit).number(int(weight[job]))
    rows = ([value(job) for value in columns.values()] for job in range(shop.jobs))
    return Sheet("Jobs", list(columns), rows, alarm="lateness")


def _machines(timetable: Timetable, times: TimeCells) -> Sheet:
    spells = ("busy", "changeover", "idle", "closed")
    headings = [
        Heading("machine"),
        Heading("operations"),
        *(Heading(spell, times.length_format) for spell in spells),
        Heading("load", "0.0%"),
    ]
    rows = (
        [
            timetable.problem.machine_names[load.machine],
            load.operations,
            *(times.length(getattr(load, spell)) for spell in spells),
            load.share,
        ]
        for load in analysis.machine_loads(timetable)
    )
    return Sheet("Machines", headings, rows)
