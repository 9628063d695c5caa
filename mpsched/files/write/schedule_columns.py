"""The columns of a schedule, which its CSV, workbook, JSON and Python table all show."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Callable, NamedTuple, Union

from ...model.columns import Column, Native
from ...model.names import Names
from ...model.units import Scale
from ...plans.timetable import Timetable, WorkList, difference
from .csv_writer import Numbers, blocks

# A float or a spreadsheet holds it exactly, and it prints as it was written.
_PLAIN_NUMBER = re.compile(r"0|[1-9][0-9]{0,14}")


class Named(NamedTuple):
    """A column of names, as indices."""

    names: Names
    indices: Column


ScheduleField = Union[Named, Numbers]


class ScheduleColumns:
    """The `titles` that a problem asks for, and their fields: by machine, in running order."""

    def __init__(self, timetable: Timetable) -> None:
        self._timetable, self.titles = timetable, timetable.problem.schedule_columns
        self._delivery, self._due = (
            None if column is None else timetable.kernels.column(column)
            for column in (timetable.shop.delivery, timetable.shop.due)
        )

    def __iter__(self) -> Iterator[list[ScheduleField]]:
        """A field for each title, for one block of rows after another."""
        for machine, work_list in enumerate(self._timetable.work_lists_as_written):
            for block in blocks(len(work_list)):
                yield self._fields(machine, work_list, block)

    def is_numbered(self, title: str) -> bool:
        """Whether the column holds names that are all plain whole numbers."""
        problem, machines = self._timetable.problem, self._timetable.shop.machines
        if title == "step":
            names = (machine.step_names or () for machine in machines)
            return all(_PLAIN_NUMBER.fullmatch(name) for each in names for name in each if name)
        named = {"job": problem.job_names, "machine": problem.machine_names}.get(title)
        if named is None:
            return False
        return not isinstance(named.labels, list) or all(map(_PLAIN_NUMBER.fullmatch, named))

    def _fields(self, machine: int, work_list: WorkList, block: slice) -> list[ScheduleField]:
        problem, kernels = self._timetable.problem, self._timetable.kernels
        jobs, ends, scale = work_list.jobs[block], work_list.ends[block], problem.scale

        def of_jobs(column: Native | None) -> Native:
            assert column is not None
            return kernels.take(column, jobs)

        makers: dict[str, Callable[[], ScheduleField]] = {
            "job": lambda: Named(problem.job_names, jobs),
            "step": lambda: Named(
                work_list.workload.step_names or Names([]), work_list.rows[block]
            ),
            "machine": lambda: Named(problem.machine_names, kernels.column([machine] * len(jobs))),
            "start": lambda: Numbers(work_list.starts[block], scale),
            "end": lambda: Numbers(ends, scale),
            "delivered": lambda: Numbers(kernels.add(ends, of_jobs(self._delivery)), scale),
            # Lateness is a length of time, so it is never on the clock.
            "lateness": lambda: Numbers(
                difference(ends, of_jobs(self._due)), Scale(scale.per_unit)
            ),
        }
        return [makers[title]() for title in self.titles]
