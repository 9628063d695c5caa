"""The files that a result can become, chosen by the ending of their name.

A writer is imported when its output is set up. That is before the solve, so that no result is lost
to an import that fails once memory or file descriptors have run out.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Callable

from ..files.write.output import Output
from ..model.errors import InputError, quoted
from ..model.problem import Problem
from ..model.shop import ShopView
from ..plans.timetable import Timetable

REPORT_ENDINGS = (".html", ".htm")
CHART_ENDINGS = (".svg", ".txt", *REPORT_ENDINGS)
SCHEDULE_ENDINGS = (".csv", ".csv.gz", ".xlsx")


class ScheduleOutput:
    """A workbook, or under any other name CSV. It refuses what it can before there is a result."""

    def __init__(self, path: str, inputs: list[str]) -> None:
        self.is_workbook = path.lower().endswith(".xlsx")
        self.chunks: Callable[[Timetable], Iterator[bytes]]
        if self.is_workbook:
            from ..files.write.schedule_workbook import require_openpyxl, schedule_workbook

            require_openpyxl(path)
            self.chunks = schedule_workbook
        elif path.lower().endswith((".xls", ".xlsm", ".ods", ".xlsx.gz")):
            raise InputError(f"cannot write {path}: end its name in .xlsx or .csv")
        else:
            from ..files.write.schedule_writer import schedule_csv

            self.chunks = schedule_csv
        self.file = Output(path, inputs)

    def require_room(self, problem: Problem, shop: ShopView) -> None:
        if self.is_workbook:
            from ..files.write.schedule_workbook import require_sheet_room

            require_sheet_room(self.file.path, problem, shop)


class ChartOutput:
    """A chart or a report, for a path with one of the `CHART_ENDINGS`. A report has a `title`."""

    def __init__(self, path: str, inputs: list[str], title: str = "") -> None:
        self._draw: Callable[[Timetable], str]
        if path.lower().endswith(".svg"):
            from .gantt_svg import svg_chart

            self._draw = svg_chart
        elif path.lower().endswith(".txt"):
            from .gantt_text import text_chart

            self._draw = text_chart
        else:
            from .page import html_page

            self._draw = lambda timetable: html_page(timetable, title)
        self.file = Output(path, inputs)

    def chunks(self, timetable: Timetable) -> Iterator[bytes]:
        yield (self._draw(timetable) + "\n").encode()


def save(timetable: Timetable, path: str | os.PathLike[str]) -> None:
    name = os.fsdecode(path) if isinstance(path, (str, os.PathLike)) else ""
    if name.lower().endswith(CHART_ENDINGS):
        chart = ChartOutput(name, [])
        chart.file.write(chart.chunks(timetable))
    elif name.lower().endswith(SCHEDULE_ENDINGS):
        output = ScheduleOutput(name, [])
        output.require_room(timetable.problem, timetable.shop)
        output.file.write(output.chunks(timetable))
    else:
        endings = ".csv, .csv.gz, .xlsx, .html, .svg or .txt"
        raise InputError(f"save takes a path that ends in {endings}, not {quoted(path, 200)}")
