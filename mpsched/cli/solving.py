"""What the solving commands have in common: read, solve, write the files, print."""

from __future__ import annotations

import sys
from contextlib import closing, nullcontext
from typing import Any, Callable

import click

from ..files.schedules.reader import read_start
from ..files.write.output import STANDARD_STREAM, Output, csv_output
from ..files.write.schedule_writer import schedule_csv
from ..model.errors import MpschedError
from ..model.objectives import Objective
from ..model.problems import Problem
from ..model.result import Result
from ..report.gantt_html import html_page
from ..report.gantt_svg import svg_chart
from ..report.gantt_text import text_chart
from ..report.progress import LiveLine, LogLines
from ..report.text import json_text
from ..solve import solve
from ..timetable import Timetable
from . import console, interrupts

CHART_FILES: dict[str, Callable[[Timetable], str]] = {
    "svg": svg_chart,
    "html": html_page,
    "htm": html_page,
    "txt": text_chart,
}


def solve_and_report(
    file: str | None,
    load: Callable[[], Problem],
    *,
    start: str | None,
    output: str | None,
    gantt: str | None,
    as_json: bool,
    progress: bool,
    quiet: bool,
    date_order: str | None = None,
    encoding: str | None = None,
    **solver_options: Any,
) -> None:
    """Solve the problem that `load` reads from `file`."""
    if file == start == STANDARD_STREAM:
        raise click.UsageError("standard input can hold the instance or the start, not both")
    outputs = Outputs(output, gantt, as_json, [name for name in (file, start) if name])
    problem = load()
    console.notes(problem.notes, quiet)
    permutation = solver_options.get("permutation", False)
    goal = problem.objective(solver_options.get("objective"), permutation)
    if start is not None:
        solver_options["start"], start_notes = read_start(
            start, problem, goal, date_order, encoding
        )
        console.notes(start_notes, quiet)
    printer = _progress_printer(progress, quiet, type(goal))
    with interrupts.deferred() as interrupted:
        with closing(printer) if printer else nullcontext():
            result = solve(problem, progress=printer, stop=interrupted, **solver_options)
        console.notes(result.notes, quiet)
        outputs.report(result)


class Outputs:
    """Where a result goes. Whatever can be refused is refused here, before the solve."""

    def __init__(
        self, output: str | None, gantt: str | None, as_json: bool, inputs: list[str]
    ) -> None:
        self._as_json = as_json
        self._schedule = None if output is None else csv_output(output, inputs)
        self._shows_chart = gantt in (STANDARD_STREAM, "/dev/stdout")
        self._chart = None
        if gantt is not None and not self._shows_chart:
            if _extension(gantt) not in CHART_FILES:
                raise click.UsageError("--gantt takes a .svg, .html or .txt file, or -")
            self._chart = Output(gantt, inputs)
        if self._schedule and self._chart and self._schedule.collides_with(self._chart):
            raise click.UsageError("-o and --gantt name the same file")
        claims = as_json + sum(file.is_stdout for file in (self._schedule, self._chart) if file)
        if claims > 1:
            raise click.UsageError("only one of --json, -o and --gantt can use standard output")
        self._stdout_is_taken = bool(claims)

    def report(self, result: Result) -> None:
        """Files come first, so that a closed pipe cannot lose them. One failure spares the rest."""
        if not (self._schedule or self._chart or self._shows_chart):
            self._print(result)
            return
        timetable = Timetable(result)
        files = []
        if self._chart:
            draw = CHART_FILES[_extension(self._chart.path)]
            files.append((self._chart, iter([(draw(timetable) + "\n").encode()])))
        if self._schedule:
            files.append((self._schedule, schedule_csv(timetable)))
        failures = []
        for file, chunks in files:
            try:
                console.deliver(file, chunks)
            except MpschedError as error:
                failures.append(str(error))
        try:
            self._print(result)
            if self._shows_chart:
                self._show_chart(timetable)
        finally:
            if failures:
                raise MpschedError("; ".join(failures))

    def _print(self, result: Result) -> None:
        if self._as_json:
            console.say(json_text(result.to_dict()))
        else:
            self._show(str(result))

    def _show_chart(self, timetable: Timetable) -> None:
        stream = sys.stderr if self._stdout_is_taken else sys.stdout
        chart = text_chart(timetable, console.columns(stream), console.shows_colour(stream))
        self._show("\n" + chart)

    def _show(self, text: str) -> None:
        if self._stdout_is_taken:
            console.tell(text + "\n")
        else:
            console.say(text)


def _extension(path: str) -> str:
    return path.rpartition(".")[2].lower()


def _progress_printer(
    plain: bool, quiet: bool, objective: type[Objective]
) -> LiveLine | LogLines | None:
    if plain:
        return LogLines(console.tell, objective)
    if console.is_terminal(sys.stderr) and not quiet:
        return LiveLine(console.tell, console.columns(sys.stderr), objective)
    return None
