"""The checker's front door for programs."""

from __future__ import annotations

from dataclasses import replace

from .files.schedules.reader import ScheduleFile
from .files.text.source import Readable, Source
from .files.write.schedule_writer import schedule_csv
from .model.errors import InputError, quoted
from .model.problems import Problem
from .model.result import Solution
from .report.check import Verdict, check_schedule
from .timetable import Timetable


def check(
    problem: Problem,
    schedule: Readable | Solution,
    *,
    objective: str | None = None,
    permutation: bool = False,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Verdict:
    """Say whether a schedule is feasible for a problem, and what its value is.

    Parameters
    ----------
    schedule
        The path of a schedule file, or a `Result`, which is judged by the file that it would save.
    objective, permutation, date_order, encoding
        As the options of ``mpsched check``. A result of this very problem is by default judged
        as it was solved.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"check takes a SingleMachine, FlowShop or Shop, not {quoted(problem)}")
    problem = problem.under(objective)
    goal = problem.objective(objective, bool(permutation))
    if isinstance(schedule, Solution):
        if schedule.schedule.problem is problem and objective is None and not permutation:
            goal = schedule.schedule.objective
        schedule = Source("the result", b"".join(schedule_csv(Timetable(schedule))))
    listing, notes = ScheduleFile(schedule, encoding).checkable(problem, goal.shop, date_order)
    return replace(check_schedule(problem, listing, goal), notes=notes)
