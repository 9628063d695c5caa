"""`mpsched.check`: reads a schedule in any form, and has the checker judge it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace

from ..checker import Verdict, check_schedule
from ..files.grids.grid import Grid
from ..files.grids.memory import memory_grid
from ..files.schedules.reader import ScheduleFile
from ..files.text.source import Readable, Source
from ..files.write.schedule_writer import schedule_csv
from ..model.errors import InputError, quoted
from ..model.problem import Problem
from ..model.solution import Solution
from ..plans.timetable import Timetable


def check(
    problem: Problem,
    schedule: Readable | Solution | Iterable[object],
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
        The path of a schedule file; its rows as a data frame, a list of dicts or a dict of columns;
        or a `Result`, which is judged by the file that it would save.
    objective, permutation, date_order, encoding
        As the options of ``mpsched check``. A result of this very problem is by default judged
        as it was solved.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"check takes a SingleMachine, FlowShop or Shop, not {quoted(problem)}")
    judged = problem.for_objective(objective)
    goal = judged.objective(objective, bool(permutation))
    if isinstance(schedule, Solution) and objective is None and not permutation:
        solved = schedule.schedule
        if solved.problem is problem or solved.problem is problem.for_objective(
            solved.objective.name
        ):
            judged, goal = solved.problem, solved.objective
    file = ScheduleFile(_readable(schedule), encoding)
    listing, notes = file.checkable(judged, goal.shop, date_order)
    return replace(check_schedule(judged, listing, goal), notes=[*judged.notes, *notes])


def _readable(schedule: object) -> Readable | Grid:
    if isinstance(schedule, Solution):
        return Source("the result", b"".join(schedule_csv(Timetable(schedule))))
    if isinstance(schedule, (str, os.PathLike, Source)):
        return schedule
    if not isinstance(schedule, Iterable) or isinstance(schedule, bytes):
        raise InputError(f"a schedule is a path, a result or a table, not {quoted(schedule)}")
    grid = memory_grid("the schedule", schedule)
    if not grid.rows:
        raise grid.error(None, "it is empty")
    return grid
