"""Reads a flow shop whose rows list a job's operations as machine, time, machine, time."""

from __future__ import annotations

from ..grids.grid import SAMPLE_CELLS, Grid, usual_width
from ..layouts.matrix import Matrix
from ..layouts.other_shops import refuse_choices
from ..layouts.pairs import guess_pairs, is_permutation, paired_columns, read_pairs
from ..layouts.unpivot import unpivoted_pairs
from ..tables.best_columns import name_column
from ..tables.cells import BLANKS, Cells
from ..tables.raw_table import RawTable
from ..tables.size import Size
from ..values.vocabulary import JOB
from .flow_build import FlowTimes, matrix_times
from .flow_long import listed_times


def headed_pairs(raw: RawTable) -> FlowTimes | None:
    if not (pairs := paired_columns(raw)):
        return None
    machines, times, others = pairs
    names = name_column(raw.grid, others)
    for cells in machines:
        refuse_choices(raw.grid, cells)
    found = _times(raw.grid, [cells.texts for cells in machines], times, names)
    return found._replace(details=[cells for cells in others if cells is not names], owners=names)


def numbered_pairs(raw: RawTable, size: Size | None, given: str | None) -> FlowTimes | None:
    """OR-Library's layout, in which machines are numbers from 0 or 1."""
    grid, sample = raw.grid, raw.body[:SAMPLE_CELLS]
    routes = [row.cells[: row.width : 2] for row in sample]
    used = {machine for route in routes for machine in route}
    whole = not sample[0].width % 2 and is_permutation(routes[0])
    partial = not any(row.width % 2 for row in sample) and is_permutation(list(used))
    if raw.header or not (whole or partial):
        return None
    machines = len(used) if partial else len(routes[0])
    if size and len(size.numbers) == 2:
        is_matrix = sorted(size.numbers) == sorted([raw.count, usual_width(sample)])
        if machines not in size.numbers or (is_matrix and len({row.width for row in sample}) == 1):
            return None
    elif given or not guess_pairs(grid, sample):
        return None
    times = _times(grid, *read_pairs(grid, raw.body, machines, (size or raw).line), None)
    if size and sorted(size.numbers) not in ([raw.count], sorted([raw.count, machines])):
        jobs = size.numbers[-1] if size.numbers[0] == machines else size.numbers[0]
        raise grid.error(size.line, f"it announces {jobs} jobs, but {raw.count} follow")
    return times._replace(owners=None)


def _times(
    grid: Grid, machines: list[list[str]], times: list[Cells], jobs: Cells | None
) -> FlowTimes:
    route = [texts[0] for texts in machines]
    if all(len(set(texts)) == 1 for texts in machines) and len(set(route) - BLANKS) == len(route):
        return matrix_times(grid, Matrix(times, jobs, Cells.across(times[0].first_line, route)))
    if jobs:
        jobs.names(grid, "job")
    return listed_times(unpivoted_pairs(grid, machines, times, {JOB: jobs} if jobs else {}))
