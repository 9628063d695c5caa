"""What `solve` returns: a solution that can show itself, and be saved.

Each method imports what it needs, so that a program that only solves does not load it.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from ..model.solution import Solution
from ..plans.timetable import Timetable

if TYPE_CHECKING:
    from ..files.write.schedule_values import ValueColumn


class Result(Solution):
    """A schedule, its value and a proved bound. docs/python.md explains each field."""

    def table(self) -> dict[str, ValueColumn]:
        """The schedule file's columns by heading, as ``pandas.DataFrame`` takes them."""
        from ..files.write.schedule_values import schedule_table

        return schedule_table(Timetable(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule (.csv, .csv.gz, .xlsx), the report (.html) or a chart (.svg, .txt)."""
        from ..report.output_files import save

        save(Timetable(self), path)

    def __str__(self) -> str:
        from ..report.summary import OutputHints, summary

        return summary(Timetable(self), OutputHints('save("plan.csv")', 'save("plan.html")'))

    def _repr_html_(self) -> str:
        """What a notebook shows. A script or a style sheet would reach its other cells."""
        from html import escape

        from ..report.gantt_svg import svg_chart

        fitting = '<svg style="max-width:100%;height:auto" '
        chart = svg_chart(Timetable(self)).replace("<svg ", fitting, 1)
        return f"<div><pre>{escape(str(self))}</pre>\n{chart}</div>"
