"""Reads a schedule, ours or another program's, or a bare list of job names."""

from __future__ import annotations

from array import array
from itertools import chain, compress
from typing import Any

from ...model.column_math import numpy_pays
from ...model.columns import Column, as_list, is_numpy, largest, smallest
from ...model.entry_matching import Matching
from ...model.errors import InputError
from ...model.general_shop import GeneralShop
from ...model.listed_schedule import ListedSchedule, Violations
from ...model.names import Names
from ...model.objectives import Objective
from ...model.problem import Problem
from ...model.schedule import Schedule
from ...model.shop import ShopView
from ...plans.start_orders import following
from ..grids.grid import Grid, single_rows
from ..grids.load import read_grids
from ..tables.cells import Cells
from ..text.decoding import is_utf8
from ..text.source import Readable, load, unpacked
from ..values.meanings import meaning
from ..values.vocabulary import JOB, MACHINE, STEP
from ..write.schedule_workbook import SCHEDULE_SHEET
from .find_columns import END, START, schedule_columns
from .listed_times import read_times
from .match_names import UNKNOWN, name_indices, step_names


class ScheduleFile:
    """A schedule's columns, which can be looked at before the instance is read."""

    def __init__(self, given: Readable | Grid, encoding: str | None = None) -> None:
        self.grid = given if isinstance(given, Grid) else _schedule_grid(given, encoding)
        self.columns = schedule_columns(self.grid)

    @property
    def has_times(self) -> bool:
        return START in self.columns or END in self.columns

    @property
    def is_of_a_shop(self) -> bool:
        """Whether it begins with the columns that only a general shop's schedule has."""
        leading = sorted(self.columns.values(), key=lambda cells: cells.place)
        return tuple(cells.heading for cells in leading) == GeneralShop.schedule_columns

    @property
    def machines_named(self) -> int:
        """0, 1, or 2 for any more."""
        if MACHINE not in self.columns or not len(self.columns[MACHINE]):
            return 0
        labels = self.columns[MACHINE].labels
        return 1 + (
            smallest(labels) < largest(labels) if is_numpy(labels) else len(set(labels)) > 1
        )

    def listing(
        self, problem: Problem, shop: ShopView, date_order: str | None = None
    ) -> ListedSchedule:
        """The entries, with names and times as the problem has them."""
        columns = self.columns or {JOB: self._bare_list(problem.job_names)}
        unknown = Violations()
        if not len(columns[JOB]):
            if shop.working_operations:
                cause = "the schedule has no complete row below its header"
                raise self.grid.error(self.grid.rows[0].line, cause)
            return ListedSchedule(line=[], job=[], machine=[], start=[], end=[], unknown=unknown)
        found: dict[str, Any] = {"line": _lines(columns[JOB])}
        found[JOB] = name_indices(self.grid, columns[JOB], problem.job_names, JOB, unknown)
        if MACHINE in columns and MACHINE in problem.schedule_columns:
            found[MACHINE] = name_indices(
                self.grid, columns[MACHINE], problem.machine_names, MACHINE, unknown
            )
        elif self.has_times and problem.machines > 1:
            raise self.grid.error(None, "times on several machines need a column named machine")
        if STEP in columns and STEP in problem.schedule_columns:
            found[STEP] = step_names(self.grid, columns[STEP], shop)
        timed = {role: columns[role] for role in (START, END) if role in columns}
        times = read_times(self.grid, list(timed.values()), problem.scale, date_order)
        found.update(zip(timed, times.columns))
        named = [found[role] for role in (JOB, MACHINE) if role in found]
        if min(map(smallest, named)) == UNKNOWN:
            known = [UNKNOWN not in indices for indices in zip(*map(as_list, named))]
            found = {role: list(compress(as_list(each), known)) for role, each in found.items()}
        return ListedSchedule(**found, fineness=times.fineness, slack=times.slack, unknown=unknown)

    def checkable(
        self, problem: Problem, shop: ShopView, date_order: str | None
    ) -> tuple[ListedSchedule, list[str]]:
        """The listing, and the notes for someone who has it checked."""
        listing = self.listing(problem, shop, date_order)
        if not self.has_times:
            self.grid.note("there are no times, so jobs run as listed, each as early as it can")
        return listing, self.grid.notes

    def _bare_list(self, names: Names) -> Cells:
        """Names one to a line, or several to a line between commas or spaces."""
        rows, known = single_rows(self.grid.rows), set(names)
        if rows[0].cells[0] not in known and meaning(" ".join(rows[0].cells)).role == JOB:
            rows = rows[1:]
        cells = []
        for row in rows:
            # A name may have been cut at a space or a comma of its own.
            whole = (glue.join(row.cells) for glue in (" ", ", ", ","))
            name = next((name for name in whole if name in known), None)
            cells += [(row.line, text) for text in ([name] if name else row.cells) if text]
        if not cells or len(cells) >= 2 * len(names):
            cause = "a schedule needs a header, such as job,start,end or job,machine,start,end"
            raise self.grid.error(None, f"{cause}; a list without one names each job once")
        return Cells.listed([line for line, _ in cells], [text for _, text in cells])


def read_start(
    path: Readable,
    problem: Problem,
    objective: Objective,
    date_order: str | None = None,
    encoding: str | None = None,
) -> tuple[Schedule, list[str]]:
    """The schedule for the shop of `objective`, and the notes. Times only set the order."""
    file, shop = ScheduleFile(path, encoding), objective.shop
    listing = file.listing(problem, shop, date_order)
    is_job_list = listing.step is None and not listing.times and len(listing.job) == shop.jobs
    if listing.machine is None and (shop.rows > shop.operations or (is_job_list and shop.waits)):
        # A list of jobs leaves the choice of machines open, and may name one before what it awaits.
        jobs = as_list(listing.job)
        if listing.unknown.count or sorted(jobs) != list(range(shop.jobs)):
            cause = "a start without a column named machine must name each job once"
            raise file.grid.error(None, "; ".join([*listing.unknown.texts[:1], cause]))
        return Schedule(following(jobs, shop), problem, objective), file.grid.notes
    fits = all(max(largest(each), -smallest(each)) < 2**63 for each in listing.times if len(each))
    matching = Matching(listing, problem, shop, fits and numpy_pays(shop.rows))
    for violation in matching.violations.texts:
        glue = "," if violation.startswith("line ") else ":"
        raise InputError(f"{file.grid.name}{glue} {violation}")
    return Schedule(matching.orders(), problem, objective), file.grid.notes


def _schedule_grid(path: Readable, encoding: str | None) -> Grid:
    """Of a workbook, the sheet that is named as ours is, or else the first."""
    if encoding is not None:
        path = load(path)
        # Our own schedules are UTF-8, whatever the encoding of their instance.
        encoding = None if is_utf8(unpacked(path)) else encoding
    grids = read_grids(path, encoding)
    return max(grids, key=lambda grid: grid.title.lower() == SCHEDULE_SHEET.lower())


def _lines(cells: Cells) -> Column:
    """The line of each cell, as a range where they follow each other."""
    parts = [part.lines for part in cells.parts]
    lines = range(parts[0][0], parts[-1][-1] + 1)
    rising = all(isinstance(part, range) or len(set(part)) == len(part) for part in parts)
    return lines if rising and len(lines) == len(cells) else array("q", chain(*parts))
