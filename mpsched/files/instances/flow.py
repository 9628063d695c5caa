"""Reads a flow shop, in whichever of its layouts the table is."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ...model.flow_shop import FlowShop
from ..grids.grid import SAMPLE_CELLS, Grid, Record, has_value, usual_width
from ..layouts.matrix import Matrix, find_matrix
from ..layouts.matrix_size import size_fits, unwrapped
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.other_shops import USE_SHOP, refuse_choices, refuse_machine_counts
from ..layouts.pairs import guess_pairs, is_permutation, paired_columns, read_pairs
from ..layouts.unpivot import unpivoted_pairs
from ..tables.best_columns import name_column
from ..tables.cells import BLANKS, Cells
from ..tables.raw_table import RawTable, find_raw_table
from ..tables.size import Size, take_size
from ..times.time_options import TimeOptions
from ..values.meanings import SURE, meaning
from ..values.vocabulary import ALLOWED, DUE, JOB, MACHINE, PROCESSING, RELEASE
from .flow_build import FlowTimes, flow_shop, matrix_times, with_objective
from .flow_long import listed_times, long_form
from .objective_columns import JOB_DETAILS, set_aside
from .selection import refuse_routes_below


def flowshop_from_tables(
    grid: Grid, others: Sequence[Grid], given: str | None, options: TimeOptions
) -> FlowShop:
    """`others` are the tables beside the main one, and `given` comes from --rows."""
    top = grid.rows[0]
    if "machine seed" in " ".join(top.cells[:SAMPLE_CELLS]).lower():
        raise grid.error(top.line, f"this is Taillard's job shop; {USE_SHOP}")
    size, rows = take_size(grid, FLOW_SHOP, size_fits)
    if not given:
        refuse_routes_below(grid, [row for row in rows if has_value(row)])
    if size:
        rows = unwrapped(grid, size, rows, given)
    raw = find_raw_table(grid, rows, FLOW_SHOP)
    times = _headed_pairs(raw) or long_form(raw, given) or _numbered_pairs(raw, size, given)
    if times is None:
        _refuse_counted_machines(raw)
        if raw.header and not given:
            _refuse_one_machine(grid, raw.header)
        times = matrix_times(grid, find_matrix(raw, size, given))
    shop = flow_shop(grid, times)
    if details := set_aside(grid, times.details, others, JOB_DETAILS.fields[:3], times.owners):
        shop.read_in_full = partial(with_objective, grid, times, details, options)
    return shop


def _refuse_counted_machines(raw: RawTable) -> None:
    rows = [*raw.body[:2], *raw.body[-2:]]
    refuse_machine_counts(raw.grid, [(row.line, row.filled[0], row.filled[1:]) for row in rows])
    if raw.header:
        body, headings = raw.body[:SAMPLE_CELLS], raw.header.cells[1:SAMPLE_CELLS]
        columns = [Cells.down(body, place, heading) for place, heading in enumerate(headings, 1)]
        refuse_machine_counts(raw.grid, [(raw.line, each.heading, each.sample) for each in columns])


def _refuse_one_machine(grid: Grid, header: Record) -> None:
    meanings = {meaning(cell) for cell in header.filled[:SAMPLE_CELLS]}
    roles = {role for role, _ in meanings}
    is_dated_list = (PROCESSING, SURE) in meanings and roles & {RELEASE, DUE}
    if is_dated_list and not roles & {None, MACHINE, ALLOWED}:
        cause = "these are the columns of one machine, not of a flow shop; use 'single'"
        raise grid.error(header.line, cause)


def _headed_pairs(raw: RawTable) -> FlowTimes | None:
    if not (pairs := paired_columns(raw)):
        return None
    machines, times, others = pairs
    names = name_column(raw.grid, others)
    for cells in machines:
        refuse_choices(raw.grid, cells)
    found = _paired_times(raw.grid, [cells.texts for cells in machines], times, names)
    return found._replace(details=[cells for cells in others if cells is not names], owners=names)


def _numbered_pairs(raw: RawTable, size: Size | None, given: str | None) -> FlowTimes | None:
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
    times = _paired_times(grid, *read_pairs(grid, raw.body, machines, (size or raw).line), None)
    if size and sorted(size.numbers) not in ([raw.count], sorted([raw.count, machines])):
        jobs = size.numbers[-1] if size.numbers[0] == machines else size.numbers[0]
        raise grid.error(size.line, f"it announces {jobs} jobs, but {raw.count} follow")
    return times._replace(owners=None)


def _paired_times(
    grid: Grid, machines: list[list[str]], times: list[Cells], jobs: Cells | None
) -> FlowTimes:
    route = [texts[0] for texts in machines]
    if all(len(set(texts)) == 1 for texts in machines) and len(set(route) - BLANKS) == len(route):
        return matrix_times(grid, Matrix(times, jobs, Cells.across(times[0].first_line, route)))
    if jobs:
        jobs.names(grid, "job")
    return listed_times(unpivoted_pairs(grid, machines, times, {JOB: jobs} if jobs else {}))
