"""The files that a result can become, chosen by the ending of their name."""

from __future__ import annotations

import os
from collections.abc import Iterator
from html import escape

from ..files.write.output import Output
from ..files.write.schedule_workbook import require_openpyxl, require_sheet_room, schedule_workbook
from ..files.write.schedule_writer import schedule_csv
from ..model.errors import InputError, quoted
from ..model.problems import Problem
from ..model.shop import ShopView
from ..plans.timetable import Timetable
from .gantt_svg import svg_chart
from .gantt_text import text_chart
from .page import html_page

REPORT_ENDINGS = (".html", ".htm")
CHART_ENDINGS = (".svg", ".txt", *REPORT_ENDINGS)
SCHEDULE_ENDINGS = (".csv", ".csv.gz", ".xlsx")


class ScheduleOutput:
    """A workbook, or under any other name CSV. It refuses what it can before there is a result."""

    def __init__(self, path: str, inputs: list[str]) -> None:
        self.is_workbook = path.lower().endswith(".xlsx")
        if self.is_workbook:
            require_openpyxl(path)
        elif path.lower().endswith((".xls", ".xlsm", ".ods", ".xlsx.gz")):
            raise InputError(f"cannot write {path}: end its name in .xlsx or .csv")
        self.file = Output(path, inputs)

    def require_room(self, problem: Problem, shop: ShopView) -> None:
        if self.is_workbook:
            require_sheet_room(self.file.path, problem, shop)

    def chunks(self, timetable: Timetable) -> Iterator[bytes]:
        return (schedule_workbook if self.is_workbook else schedule_csv)(timetable)


def chart_chunks(timetable: Timetable, path: str, title: str = "") -> Iterator[bytes]:
    """The file for a path with one of the `CHART_ENDINGS`. A report shows the `title`."""
    if path.lower().endswith(".svg"):
        text = svg_chart(timetable)
    elif path.lower().endswith(".txt"):
        text = text_chart(timetable)
    else:
        text = html_page(timetable, title)
    yield (text + "\n").encode()


def save(timetable: Timetable, path: str | os.PathLike[str]) -> None:
    name = os.fsdecode(path) if isinstance(path, (str, os.PathLike)) else ""
    if name.lower().endswith(CHART_ENDINGS):
        Output(name).write(chart_chunks(timetable, name))
    elif name.lower().endswith(SCHEDULE_ENDINGS):
        output = ScheduleOutput(name, [])
        output.require_room(timetable.problem, timetable.shop)
        output.file.write(output.chunks(timetable))
    else:
        endings = ".csv, .csv.gz, .xlsx, .html, .svg or .txt"
        raise InputError(f"save takes a path that ends in {endings}, not {quoted(path, 200)}")


def notebook_view(timetable: Timetable, summary: str) -> str:
    """Markup with no script and no style sheet, either of which would reach the other cells."""
    chart = svg_chart(timetable).replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    return f"<div><pre>{escape(summary)}</pre>\n{chart}</div>"
