"""What the solving commands have in common: read, solve, write the files, print."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import closing, nullcontext
from itertools import chain
from typing import Any, Callable

import click

from ..api.result import Result
from ..api.solve import CutShort, solve
from ..files.strict import refuse_warnings
from ..files.write.output import STANDARD_STREAM, Output
from ..model.errors import InputError, MpschedError
from ..model.objectives import Objective
from ..model.problem import Problem
from ..plans.timetable import Timetable
from ..report.output_files import CHART_ENDINGS, REPORT_ENDINGS, ChartOutput, ScheduleOutput
from ..report.progress import LiveLine, LogLines
from ..report.safe_text import json_text, printable
from ..report.summary import OutputHints, summary
from . import console, interrupts


def solve_and_report(
    file: str | None,
    load: Callable[[], Problem],
    reading: dict[str, Any],
    *,
    start: str | None,
    output: str | None,
    gantt: str | None,
    as_json: bool,
    with_rows: bool,
    progress: bool,
    quiet: bool,
    strict: bool,
    more_inputs: Sequence[str] = (),
    **solver_options: Any,
) -> None:
    """Solve the problem that `load` reads from `file`, or `more_inputs`, as `reading` says."""
    inputs = [name for name in (file, *more_inputs) if name]
    if start == STANDARD_STREAM and start in inputs:
        raise click.UsageError("standard input can hold the instance or the start, not both")
    inputs += [start] if start else []
    outputs = Outputs(output, gantt, as_json, with_rows, inputs, _title(file))
    problem = load().for_objective(solver_options.get("objective"))
    try:
        permutation = solver_options.get("permutation", False)
        goal = problem.objective(solver_options.get("objective"), permutation)
        outputs.require_room(problem, goal)
        if start is not None:
            from ..files.schedules.reader import read_start

            date_order, encoding = reading["date_order"], reading["encoding"]
            solver_options["start"], notes = read_start(start, problem, goal, date_order, encoding)
            problem.notes += notes
    except InputError:
        # How the instance was read may explain the refusal.
        console.notes(problem.notes, quiet)
        raise
    if strict:
        refuse_warnings(problem.notes)
    console.notes(problem.notes, quiet)
    if output and output.lower().endswith((*REPORT_ENDINGS, ".svg", ".pdf", ".png")):
        console.notes([f"-o writes CSV, also to {output}; --gantt plan.html makes a report"], quiet)
    printer = _progress_printer(progress, quiet, type(goal))
    with interrupts.deferred() as interrupted:
        failure = None
        try:
            with closing(printer) if printer else nullcontext():
                result = solve(problem, progress=printer, stop=interrupted, **solver_options)
        except CutShort as error:
            result, failure = error.result, error
        shown = set(problem.notes)
        console.notes([note for note in result.notes if note not in shown], quiet)
        outputs.report(result)
    if failure:
        raise MpschedError(f"{failure}. The result is the best schedule found until then")


def refuse_folder(file: str | None) -> None:
    """For the commands that read one file."""
    if file and file != STANDARD_STREAM and os.path.isdir(file):
        raise InputError(f"{file} is a folder; `mpsched shop` reads a folder of tables")


class Outputs:
    """Where a result goes. Its writers are loaded here, and any refusal made, before the solve."""

    def __init__(
        self,
        output: str | None,
        gantt: str | None,
        as_json: bool,
        with_rows: bool,
        inputs: list[str],
        title: str,
    ) -> None:
        if with_rows and not as_json:
            raise click.UsageError("--schedule adds rows to --json; for a file, use -o FILE")
        self._as_json, self._json_rows = as_json, None
        if with_rows:
            from ..files.write.schedule_writer import schedule_json

            self._json_rows = schedule_json
        self._schedule = None if output is None else ScheduleOutput(output, inputs)
        self._chart = self._terminal_chart = None
        if gantt in (STANDARD_STREAM, "/dev/stdout"):
            from ..report.gantt_text import text_chart

            self._terminal_chart = text_chart
        elif gantt is not None:
            if not gantt.lower().endswith(CHART_ENDINGS):
                raise click.UsageError("--gantt takes a .svg, .html or .txt file, or -")
            self._chart = ChartOutput(gantt, inputs, title)
        self._files = [each for each in (self._schedule, self._chart) if each]
        if self._schedule and self._chart and self._schedule.file.collides_with(self._chart.file):
            raise click.UsageError("-o and --gantt name the same file")
        claims = as_json + sum(each.file.is_stdout for each in self._files)
        if claims > 1:
            raise click.UsageError("only one of --json, -o and --gantt can use standard output")
        if self._schedule and self._schedule.is_workbook and self._schedule.file.is_stdout:
            raise click.UsageError("a workbook cannot go to standard output")
        self._stdout_is_taken = bool(claims)

    def require_room(self, problem: Problem, goal: Objective) -> None:
        if self._schedule:
            self._schedule.require_room(problem, goal.shop)

    def report(self, result: Result) -> None:
        """Files come first, so that a closed pipe cannot lose them. One failure spares the rest."""
        timetable, failures = Timetable(result), []
        # That on standard output comes last.
        for output in sorted(self._files, key=lambda each: each.file.is_stdout):
            try:
                console.deliver(output.file, output.chunks(timetable))
            except MpschedError as error:
                failures.append(str(error))
        try:
            self._print(result, timetable)
            self._show_chart(timetable)
        finally:
            if failures:
                raise MpschedError("; ".join(failures))

    def _print(self, result: Result, timetable: Timetable) -> None:
        if not self._as_json:
            path = self._chart.file.path if self._chart else ""
            report = path if path.lower().endswith(REPORT_ENDINGS) else "--gantt plan.html"
            hints = OutputHints(None if self._schedule else "-o plan.csv", printable(report))
            self._show(summary(timetable, hints))
        elif self._json_rows:
            opening = json_text(result.to_dict()).removesuffix("}") + ', "schedule": '
            pieces = chain([opening], self._json_rows(timetable), ["}\n"])
            console.deliver(Output(STANDARD_STREAM), map(str.encode, pieces))
        else:
            console.say(json_text(result.to_dict()))

    def _show_chart(self, timetable: Timetable) -> None:
        if draw := self._terminal_chart:
            stream = sys.stderr if self._stdout_is_taken else sys.stdout
            chart = draw(timetable, console.columns(stream), console.shows_colour(stream))
            self._show("\n" + chart)

    def _show(self, text: str) -> None:
        if self._stdout_is_taken:
            console.tell(text + "\n")
        else:
            console.say(text)


def _title(file: str | None) -> str:
    """What a report calls its instance. It is sent round, so it names no folder above."""
    return os.path.basename(os.path.abspath(file)) if file and file != STANDARD_STREAM else ""


def _progress_printer(
    plain: bool, quiet: bool, objective: type[Objective]
) -> LiveLine | LogLines | None:
    if plain:
        return LogLines(console.tell, objective)
    if console.is_terminal(sys.stderr) and not quiet:
        return LiveLine(console.tell, console.columns(sys.stderr), objective)
    return None
