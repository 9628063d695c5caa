"""Reads a flow shop, in whichever of its layouts the table is."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ...model.problems import FlowShop
from ..grids.grid import SAMPLE_CELLS, Grid, Record, has_value
from ..layouts.matrix import find_matrix
from ..layouts.matrix_size import size_fits, unwrapped
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.other_shops import USE_SHOP, refuse_machine_counts
from ..tables.cells import Cells
from ..tables.raw_table import RawTable, find_raw_table
from ..tables.size import take_size
from ..times.time_options import TimeOptions
from ..values.meanings import SURE, meaning
from ..values.vocabulary import ALLOWED, DUE, MACHINE, PROCESSING, RELEASE
from .flow_build import flow_shop, matrix_times, with_objective
from .flow_long import long_form
from .flow_pairs import headed_pairs, numbered_pairs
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
    times = headed_pairs(raw) or long_form(raw, given) or numbered_pairs(raw, size, given)
    if times is None:
        _refuse_counted_machines(raw)
        if raw.header and not given:
            _refuse_one_machine(grid, raw.header)
        times = matrix_times(grid, find_matrix(raw, size, given))
    shop = flow_shop(grid, times)
    if details := set_aside(grid, times.details, others, JOB_DETAILS.fields[:3], times.owners):
        shop.fuller = partial(with_objective, grid, times, details, options)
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
    if (
        (PROCESSING, SURE) in meanings
        and roles & {RELEASE, DUE}
        and not roles & {None, MACHINE, ALLOWED}
    ):
        cause = "these are the columns of one machine, not of a flow shop; use 'single'"
        raise grid.error(header.line, cause)
