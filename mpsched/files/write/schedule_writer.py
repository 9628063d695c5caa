"""A schedule as CSV, in the instance's own names and units."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.problems import FlowShop
from ...model.units import Scale
from ...timetable import Timetable
from .csv_writer import Numbers, blocks, header, name_field, rows


def schedule_csv(timetable: Timetable) -> Iterator[bytes]:
    """The file in pieces: machine by machine, each in running order."""
    problem, scale = timetable.problem, timetable.problem.scale
    if isinstance(problem, FlowShop):
        yield header(["job", "machine", "start", "end"])
    elif problem.latest_due is None:
        yield header(["job", "start", "end", "delivered"])
    else:
        yield header(["job", "start", "end", "lateness"])
    # Lateness is a length of time, so it is never on the clock.
    outcome_scale = scale if problem.latest_due is None else Scale(scale.per_unit)
    for machine, lane in enumerate(timetable.lanes):
        for block in blocks(problem.jobs):
            jobs = name_field(problem.job_names, lane.jobs[block])
            times = Numbers(lane.starts[block], scale), Numbers(lane.ends[block], scale)
            if isinstance(problem, FlowShop):
                repeated = timetable.kernels.column([machine] * (block.stop - block.start))
                yield rows([jobs, name_field(problem.machine_names, repeated), *times])
            else:
                yield rows([jobs, *times, Numbers(timetable.outcomes(block), outcome_scale)])
