"""Turns any layout of the operations into a table with a row for each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import quoted
from ..grids.grid import Grid, Record
from ..layouts.job_list import SINGLE, single_columns
from ..layouts.matrix import find_matrix
from ..layouts.matrix_size import size_fits, unwrapped
from ..layouts.operation_list import FLOW_SHOP, unheaded_columns
from ..layouts.other_shops import TICKED, holds_ticks, is_route_column, refuse_open_shop
from ..layouts.pairs import paired_columns
from ..layouts.unpivot import unpivoted_pairs
from ..tables.cells import Cells, is_missing
from ..tables.header import MAX_TITLE_ROWS
from ..tables.raw_table import RawTable, find_raw_table
from ..tables.sideways import sideways_columns
from ..tables.size import Size, take_size
from ..tables.table import Table
from ..values.headings import label_kind
from ..values.meanings import LIKELY, SURE
from ..values.vocabulary import ALLOWED, JOB, MACHINE, PROCESSING, PRODUCT, ROUTE, STEP
from .benchmarks import benchmark_table
from .headerless import headerless_table, table_of_routes
from .job_schemas import OPERATIONS
from .match_columns import declared_table, note_choices, trial_table
from .route_cells import has_arrows, holds_spaced_steps, holds_timed_routes
from .route_layouts import holds_lists, job_columns, routes_with_times, timed_cells

_NOT_ALLOWED = ("x", "inf", "∞", "-1", "no")


class LayoutOptions(NamedTuple):
    """What --rows and --columns say, and whether the jobs table has quantities."""

    rows: str | None = None
    roles: list[str] | None = None
    counted: bool = False


def operations_table(grid: Grid, options: LayoutOptions) -> Table:
    refuse_open_shop(grid)
    if options.roles:
        return Table(grid, single_columns(grid, options.roles)[0])
    if options.rows:
        size, rows = take_size(grid, FLOW_SHOP, size_fits)
        return _from_matrix(_raw_table(grid, size, rows, options.rows), size, options.rows)
    if table := benchmark_table(grid):
        return table
    if raw := headerless_table(grid):
        headings = ",".join(raw.header.cells[:5] if raw.header else ())
        grid.warn(f"there is no header, so the columns are taken as {headings}; add one to be sure")
        return _by_headings(raw, options) or _listed(raw, raw.columns(), options)
    size, rows = take_size(grid, FLOW_SHOP, size_fits)
    if sideways := sideways_columns(grid, rows, SINGLE):
        return _listed(*sideways, options)
    raw = _raw_table(grid, size, rows, None)
    if table := _by_headings(raw, options):
        _check_job_count(table, size)
        return table
    if columns := unheaded_columns(raw):
        return Table(grid, columns)
    bare_width = 0 if raw.header else raw.body[0].width
    if bare_width == 1 or (bare_width == 3 and size and len(size.numbers) == 1):
        return Table(grid, single_columns(grid, None)[0])
    if bare_width == 3 and not size:
        grid.warn(
            "the three columns are taken as machines; --columns r,p,q overrides this, "
            "--rows jobs confirms it"
        )
    return _from_matrix(raw, size, None)


def _check_job_count(table: Table, size: Size | None) -> None:
    if size and size.stated and JOB in table:
        stated, listed = size.numbers[0], len(set(table.labels(JOB)) - {""})
        if stated != listed:
            table.grid.warn(
                f"line {size.line} announces {stated} jobs, but {listed} are listed; "
                "correct the count or the list"
            )


def _raw_table(grid: Grid, size: Size | None, rows: list[Record], given: str | None) -> RawTable:
    rows = unwrapped(grid, size, rows, given) if size else rows
    listed = any(OPERATIONS.score(row.cells) > 2 for row in rows[:MAX_TITLE_ROWS])
    schema = OPERATIONS if listed else FLOW_SHOP
    return table_of_routes(grid, rows) or find_raw_table(grid, rows, schema)


def _by_headings(raw: RawTable, options: LayoutOptions) -> Table | None:
    """Any shape but a matrix of jobs and machines."""
    if raw.header is None:
        return None
    grid = raw.grid
    if pairs := paired_columns(raw):
        machines, times, others = pairs
        return unpivoted_pairs(grid, [c.texts for c in machines], times, job_columns(grid, others))
    columns = raw.columns()
    numbered = [cells for cells in columns if label_kind(cells.heading) == MACHINE]
    plain = [cells for cells in columns if cells not in numbered]
    found = trial_table(plain, OPERATIONS)
    durations = found.columns.get(PROCESSING)
    if routes := _route_column(columns, durations):
        return routes_with_times(grid, routes, [cells for cells in columns if cells is not routes])
    timed = [cells for cells in columns if holds_timed_routes(cells)]
    timed = timed or [cells for cells in numbered if not durations and holds_spaced_steps(cells)]
    if timed and (durations is None or durations in timed):
        return timed_cells(grid, timed, [cells for cells in columns if cells not in timed])
    for cells in numbered:
        cells.refuse_errors(grid)
    if durations and numbered[1:] and all(map(holds_ticks, numbered)):
        return _listed(raw, [*plain, _ticked(numbered)], options)
    if durations and numbered and all(cells.is_text for cells in numbered):
        return _listed(raw, [*plain, _offered(numbered)], options)
    if _has_steps_on_machines(found, columns):
        return _alternatives(
            grid, found, [c for c in columns if c in numbered or c in found.spare], columns
        )
    return _listed(raw, columns, options) if _is_list(found, bool(numbered)) else None


def _route_column(columns: Sequence[Cells], durations: Cells | None) -> Cells | None:
    """Beside a single duration, a list of machines is a choice, unless it has arrows."""
    lists = durations is not None and holds_lists(durations)
    headings = [cells.heading for cells in columns]
    for cells in columns:
        role = cells.meaning.role
        if cells is durations or holds_timed_routes(cells):
            continue
        ordered = role != ALLOWED and (role == ROUTE or has_arrows(cells) or not durations)
        if lists and role in (MACHINE, ALLOWED, ROUTE):
            return cells
        if (lists or ordered) and is_route_column(cells, headings):
            return cells
    return None


def _is_list(found: Table, numbered: bool) -> bool:
    """Whether each row is one operation, and not a job with a column for each machine."""
    machines, durations = found.columns.get(MACHINE), found.columns.get(PROCESSING)
    owners = found.columns.get(JOB) or found.columns.get(PRODUCT)
    if owners and not owners.is_distinct and (machines or durations or ALLOWED in found):
        return True
    named = machines and OPERATIONS[MACHINE].rank(machines.heading) >= LIKELY
    if durations is None:
        # A matrix would take the other columns for machines, and drop the one that names them.
        return bool(owners and machines and named and machines.is_text and not numbered)
    more_times = any(c.meaning.role in (None, PROCESSING) and not c.is_text for c in found.spare)
    is_alone = not numbered and (durations.meaning.sure or not more_times)
    return bool(named) or ALLOWED in found or is_alone


def _listed(raw: RawTable, columns: Sequence[Cells], options: LayoutOptions) -> Table:
    """A row for each operation, or for each job of one step."""
    table = declared_table(raw.grid, columns, OPERATIONS, options.counted)
    if PROCESSING not in table:
        headings = ", ".join(quoted(cells.heading) for cells in columns)
        raise raw.grid.error(raw.line, f"no column of durations among {headings}")
    if MACHINE in table and JOB not in table and PRODUCT not in table:
        raw.grid.warn("no column names the jobs, so each row is taken as one; add a column 'job'")
    if MACHINE not in table and ALLOWED not in table and JOB in table and STEP not in table:
        table.columns[JOB].names(raw.grid, "job")
    note_choices(table, OPERATIONS)
    return table


def _ticked(marks: Sequence[Cells]) -> Cells:
    """A column of allowed machines from one of ticks for each machine."""
    rows = zip(*(cells.texts for cells in marks))
    texts = [
        ";".join(cells.heading for cells, mark in zip(marks, row) if mark.lower() in TICKED)
        for row in rows
    ]
    return Cells.listed(marks[0].lines, texts, ALLOWED)


def _offered(columns: Sequence[Cells]) -> Cells:
    """The same from such as "Machine 1" and "Machine 2", which each name one."""
    texts = [";".join(filter(None, row)) for row in zip(*(cells.texts for cells in columns))]
    return Cells.listed(columns[0].lines, texts, ALLOWED)


def _has_steps_on_machines(table: Table, columns: Sequence[Cells]) -> bool:
    """Whether rows are steps, and columns are the machines that may run them."""
    step = table.columns.get(STEP) or table.columns.get(MACHINE)
    owner = table.columns.get(JOB) or table.columns.get(PRODUCT)
    if PROCESSING in table or not step or not owner or step.meaning.role != STEP:
        return False
    return (
        not owner.is_distinct and len(columns) > 3 and (STEP not in table or MACHINE not in table)
    )


def _alternatives(
    grid: Grid, found: Table, spare: Sequence[Cells], columns: Sequence[Cells]
) -> Table:
    step, times = found.columns.get(STEP) or found.columns[MACHINE], {}
    for cells in spare:
        texts = [
            "" if is_missing(text) or text.lower() in _NOT_ALLOWED else text for text in cells.texts
        ]
        own = Cells.listed(cells.lines, texts, cells.heading)
        if label_kind(cells.heading) or (cells.meaning.role is None and not own.is_text):
            cells.refuse_errors(grid)
            times[cells] = own
    by_row = job_columns(grid, [cells for cells in columns if cells not in times], step)
    names = [[cells.heading if text else "" for text in cells.texts] for cells in times.values()]
    for row, line in enumerate(step.lines):
        if not any(own[row] for own in names):
            raise grid.error(line, "this step has a time on no machine")
    return unpivoted_pairs(grid, names, list(times.values()), by_row)


def _from_matrix(raw: RawTable, size: Size | None, given: str | None) -> Table:
    grid, matrix = raw.grid, find_matrix(raw, size, given)
    count, by_row = len(matrix.machines[0]), job_columns(grid, matrix.details, named=False)
    if matrix.jobs:
        matrix.jobs.names(grid, "job")
        is_product = OPERATIONS[PRODUCT].rank(matrix.jobs.heading) == SURE
        by_row[PRODUCT if is_product else JOB] = matrix.jobs
    names = matrix.machine_names.names(grid, "machine") if matrix.machine_names else None
    places = [[name] * count for name in names or map(str, range(1, len(matrix.machines) + 1))]
    return unpivoted_pairs(grid, places, matrix.machines, by_row)
