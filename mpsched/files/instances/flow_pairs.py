"""Reads a flow shop whose rows list a job's operations as machine, time, machine, time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ..grids.grid import SAMPLE_CELLS, Grid, usual_width
from ..tables.cells import BLANKS, Cells
from ..tables.choice import name_column
from ..tables.fields import MAX_HEADINGS
from ..tables.frame import Frame
from ..tables.size import Size
from ..values.clock import is_value
from ..values.meanings import meaning
from ..values.vocabulary import JOB, MACHINE, PROCESSING, STEP
from .flow_build import FlowTimes, Matrix
from .flow_long import listed_times
from .other_shops import refuse_choices
from .pairs import guess_pairs, is_permutation, read_pairs
from .stacking import stacked_pairs


def paired_columns(frame: Frame) -> tuple[list[Cells], list[Cells], list[Cells]] | None:
    """Machines, times and the rest, under such as machine 1, time 1, ... or M1, M2, T1, T2."""
    headings = frame.header.cells if frame.header else []
    roles = Counter(map(_role, headings[:MAX_HEADINGS]))
    if roles[PROCESSING] < 2 or roles[MACHINE] + roles[STEP] < 2:
        return None
    for row in frame.body:
        # A short route leaves out whole pairs at the end.
        rest = list(map(_role, headings[len(row.cells) :]))
        if (
            rest
            and row.count == 1
            and rest == [rest[0], PROCESSING] * (len(rest) // 2) != rest[::-1]
        ):
            row.cells += [""] * len(rest)
    columns = frame.columns()
    times = [cells for cells in columns if _role(cells.heading) == PROCESSING]
    machines = [cells for cells in columns if _role(cells.heading) == MACHINE] or [
        cells for cells in columns if _role(cells.heading) == STEP
    ]
    named = {text for cells in machines for text in cells.sample}
    # Under "M1" there may as well be times, which are many and varied.
    are_times = all(map(is_value, filter(None, named))) and len(named) > 3 * len(machines) + 1
    if len(machines) != len(times) or are_times or not (_are_alike(machines) and _are_alike(times)):
        return None
    return machines, times, [cells for cells in columns if cells not in machines + times]


def _are_alike(columns: Sequence[Cells]) -> bool:
    """Machine and Work centre, with Run time and Total time, are no pairs."""
    return len({re.sub(r"\(.*|\[.*|[\W_]", "", _bare(cells.heading)) for cells in columns}) == 1


def _bare(heading: str) -> str:
    bare = re.sub(r"\d+(?:st|nd|rd|th)?|(?i:first|second\b|third)", " ", heading)
    return bare.strip(" _.#")


def _role(heading: str) -> str | None:
    """The role of a heading without its number, which may be that of a step: "Op1 machine"."""
    bare = re.sub(r"^(?i:op|operation|step|task)[ _]+(?=\w\w)", "", _bare(heading))
    return {"m": MACHINE, "mc": MACHINE, "d": PROCESSING}.get(bare.lower()) or meaning(bare).role


def headed_pairs(frame: Frame) -> FlowTimes | None:
    if not (pairs := paired_columns(frame)):
        return None
    machines, times, others = pairs
    names = name_column(frame.grid, others)
    for cells in machines:
        refuse_choices(frame.grid, cells)
    found = _times(frame.grid, [cells.texts for cells in machines], times, names)
    return found._replace(details=[cells for cells in others if cells is not names], owners=names)


def numbered_pairs(frame: Frame, size: Size | None, given: str | None) -> FlowTimes | None:
    """OR-Library's layout, in which machines are numbers from 0 or 1."""
    grid, sample = frame.grid, frame.body[:SAMPLE_CELLS]
    routes = [row.cells[: row.width : 2] for row in sample]
    used = {machine for route in routes for machine in route}
    whole = not sample[0].width % 2 and is_permutation(routes[0])
    partial = not any(row.width % 2 for row in sample) and is_permutation(list(used))
    if frame.header or not (whole or partial):
        return None
    machines = len(used) if partial else len(routes[0])
    if size and len(size.numbers) == 2:
        is_matrix = sorted(size.numbers) == sorted([frame.count, usual_width(sample)])
        if machines not in size.numbers or (is_matrix and len({row.width for row in sample}) == 1):
            return None
    elif given or not guess_pairs(grid, sample):
        return None
    times = _times(grid, *read_pairs(grid, frame.body, machines, (size or frame).line), None)
    if size and sorted(size.numbers) not in ([frame.count], sorted([frame.count, machines])):
        jobs = size.numbers[-1] if size.numbers[0] == machines else size.numbers[0]
        raise grid.error(size.line, f"it announces {jobs} jobs, but {frame.count} follow")
    return times._replace(owners=None)


def _times(
    grid: Grid, machines: list[list[str]], times: list[Cells], jobs: Cells | None
) -> FlowTimes:
    route = [texts[0] for texts in machines]
    if all(len(set(texts)) == 1 for texts in machines) and len(set(route) - BLANKS) == len(route):
        return Matrix(times, jobs, Cells.across(times[0].first_line, route)).times(grid)
    if jobs:
        jobs.names(grid, "job")
    return listed_times(stacked_pairs(grid, machines, times, {JOB: jobs} if jobs else {}))
