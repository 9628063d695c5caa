"""A schedule as CSV, in the instance's own names and units."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

from ...model.columns import Column, as_list
from ...model.units import Scale
from ...timetable import Lane, Timetable, difference
from .csv_writer import Field, Numbers, blocks, header, name_field, rows, text_cell


def schedule_csv(timetable: Timetable) -> Iterator[bytes]:
    """The file in pieces: machine by machine, each in running order."""
    titles = timetable.problem.schedule_columns
    yield header(titles)
    columns = ScheduleColumns(timetable)
    for machine, lane in enumerate(timetable.listed_lanes):
        for block in blocks(len(lane)):
            yield rows(columns.fields(titles, machine, lane, block))


class ScheduleColumns:
    """Every column that a problem may ask for in its `schedule_columns`."""

    def __init__(self, timetable: Timetable) -> None:
        self._problem, self._kernels = timetable.problem, timetable.kernels
        self._delivery, self._due = (
            None if column is None else self._kernels.column(column)
            for column in (timetable.shop.delivery, timetable.shop.due)
        )

    def fields(
        self, titles: tuple[str, ...], machine: int, lane: Lane, block: slice
    ) -> list[Field]:
        """These columns, for a block of one lane's positions."""
        problem, kernels, scale = self._problem, self._kernels, self._problem.scale
        jobs, ends = lane.jobs[block], lane.ends[block]

        def of_jobs(column: Column) -> Column:
            return kernels.take(column, jobs)

        makers: dict[str, Callable[[], Field]] = {
            "job": lambda: name_field(problem.job_names, jobs),
            "step": lambda: [
                text_cell(lane.workload.step_name(row)) for row in as_list(lane.rows[block])
            ],
            "machine": lambda: name_field(
                problem.machine_names, kernels.column([machine] * len(jobs))
            ),
            "start": lambda: Numbers(lane.starts[block], scale),
            "end": lambda: Numbers(ends, scale),
            "delivered": lambda: Numbers(kernels.add(ends, of_jobs(self._delivery)), scale),
            # Lateness is a length of time, so it is never on the clock.
            "lateness": lambda: Numbers(
                difference(ends, of_jobs(self._due)), Scale(scale.per_unit)
            ),
        }
        return [makers[title]() for title in titles]
