"""Finds a shop's tables among the files, sheets and blocks that are given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from ...model.errors import InputError
from ..grids.grid import Caption, Grid, has_value, row_count
from ..grids.separators import is_spaced
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.route_blocks import route_rows
from ..tables.cells import Cells
from ..tables.header import MAX_TITLE_ROWS, header_rows
from ..tables.raw_table import RawTable, find_raw_table
from ..tables.sections import Section, chosen_section, find_sections
from ..tables.split import split_tables
from ..tables.table import Table
from ..values.meanings import LIKELY, meaning
from ..values.vocabulary import ALLOWED, DUE, MACHINE, PROCESSING, QUANTITY, RELEASE, ROUTE
from .benchmarks import benchmark_table
from .changeover_matrices import is_matrix
from .job_schemas import JOBS, OPERATIONS
from .limits import require_pairs
from .machine_schemas import SETUPS, SHIFTS
from .match_columns import declared_table, note_choices
from .operation_layouts import LayoutOptions, operations_table
from .recognise import OUTPUT, ROUTES, Candidate, kind_by_headings, kind_by_name, recognise_tables
from .route_layouts import two_blocks
from .schemas import ShopSchema
from .shifts import day_columns
from .shop_tables import TABLES, ShopTables
from .side_lists import add_lists, without_counts
from .unused_input import is_empty, note_empty, why_empty


def shop_sections(grids: Sequence[Grid]) -> tuple[list[Section], list[Candidate]]:
    """The tables that could each be the operations, and those that go with any of them."""
    filled = [grid for grid in grids if grid.rows]
    if len(filled) == 1:
        return find_sections(filled), recognise_tables([grid for grid in grids if not grid.rows])
    candidates = recognise_tables(grids)
    own = [each for each in candidates if each.kind == OPERATIONS and each.grid.rows]
    # Orders that list their steps give way to routings, and an old copy to the plain name.
    own = [each for each in own if each.named] or own
    sections = [Section(each.grid.title if own[1:] else "", each.grid) for each in own]
    return sections, [each for each in candidates if each not in own]


def find_tables(
    name: str, grids: Sequence[Grid], instance: str | int | None, options: LayoutOptions
) -> tuple[ShopTables, list[Grid]]:
    """The tables, and the grids that collect their notes. `name` stands for all that is given."""
    sections, others = shop_sections(grids)
    if not sections:
        for each in others:
            if each.kind == OPERATIONS:
                raise InputError(f"{each.grid.name}: {why_empty(each)}")
        cause = "no table holds the operations; one needs the columns job, machine and duration"
        raise InputError(f"{name}: {cause}")
    main = chosen_section(name, sections, instance).grid
    return tables_of(main, others, options), [main, *(each.grid for each in others)]


def tables_of(main: Grid, others: list[Candidate], options: LayoutOptions) -> ShopTables:
    """`main` has the operations, and perhaps further tables under or beside them."""
    # Its captions would cut a benchmark's blocks apart, so that is tried first.
    operations = None if options.rows or options.roles else benchmark_table(main)
    if operations is None:
        main, inside = _taken_apart(main)
        others = inside + others
    empty = list(filter(is_empty, others))
    others = [each for each in others if each not in empty]
    tables = ShopTables({JOBS: _parts(others, JOBS)})
    main, counts = without_counts(main)
    routes = [each for each in others if each.kind == ROUTES]
    if operations is None and routes and not _names_machines(main):
        operations = two_blocks(main, routes[0].grid)
        others = [each for each in others if each is not routes[0]]
    options = options._replace(counted=any(QUANTITY in jobs for jobs in tables[JOBS]))
    tables[OPERATIONS] = [operations or operations_table(main, options)]
    tables.update({kind: _parts(others, kind) for kind in TABLES if kind not in tables})
    note_empty(empty, {OPERATIONS, *(each.kind for each in others)}, tables[OPERATIONS][0])
    loose = [each for each in others if each.kind in (None, OPERATIONS, ROUTES, OUTPUT)]
    add_lists(tables, loose, counts)
    return tables


def _taken_apart(grid: Grid) -> tuple[Grid, list[Candidate]]:
    parts = _at_captions(grid) or split_tables(grid, FLOW_SHOP)
    if len(parts) == 1:
        return parts[0], []
    inside = recognise_tables(parts)
    filled = [each for each in inside if each.grid.rows]
    main = next((each for each in filled if each.kind == OPERATIONS), filled[0])
    return main.grid, [each for each in inside if each is not main]


def _at_captions(grid: Grid) -> list[Grid]:
    """Tables under their names. One of names alone has no values, by which others are known."""
    rows = grid.rows
    if any(isinstance(row, Caption) for row in rows):
        return []
    most = 2 if is_spaced(grid.separator) else 1
    short = (at for at, row in enumerate(rows) if len(row.filled) <= most and not has_value(row))
    labels = {at: " ".join(rows[at].filled) for at in islice(short, MAX_TITLE_ROWS)}
    starts = [at for at, label in labels.items() if _is_caption(label)]
    if len(starts) < 2 or sum(map(has_value, rows[: starts[0]])) > 1:
        return []
    spans = zip(starts, [*starts[1:], len(rows)])
    parts = [replace(grid, rows=rows[at + 1 : end], title=labels[at]) for at, end in spans]
    return parts if any(part.rows for part in parts) else []


def _is_caption(label: str) -> bool:
    role, rank = meaning(label)
    return kind_by_name(label)[1] or (rank >= LIKELY and role in (PROCESSING, ROUTE, DUE, RELEASE))


def _names_machines(grid: Grid) -> bool:
    """Whether a table of operations needs no block of machines beside it."""
    places = (OPERATIONS.places(cells).keys() for cells in header_rows(grid))
    listed = kind_by_headings(grid) == OPERATIONS and not route_rows(grid)
    return listed and any(own & {MACHINE, ALLOWED} for own in places)


def _parts(candidates: list[Candidate], kind: ShopSchema) -> list[Table]:
    """Where there can be only one, any that is not named so gives way, and loses its kind."""
    best = own = [each for each in candidates if each.kind == kind]
    if not kind.in_parts:
        best = [each for each in own if each.named] or own
    if len(best) > 1 and not kind.in_parts:
        cause = f"{best[0].grid.name} and {best[1].grid.name} could both be the {kind.name} table"
        raise InputError(f"{cause}; keep one, or call just one of them {kind.name}")
    for each in own:
        each.kind = kind if each in best else None
    return [_plain_table(each.grid, kind) for each in best]


def _plain_table(grid: Grid, kind: ShopSchema) -> Table:
    """Any table but the operations."""
    if kind == SETUPS and is_matrix(grid):
        return Table(grid, {})
    if kind == SETUPS:
        require_pairs(grid, row_count(grid.rows) - 1)
    top, *body = grid.rows
    unheaded = grid.error(top.line, f"the {kind.name} table needs a header such as {kind.header}")
    headings = [Cells.across(top.line, [], cell) for cell in top.cells]
    if by_day := kind == SHIFTS and day_columns(headings):
        raw = RawTable(grid, top, body or [top])
    elif any(kind.score(row.cells) for row in grid.rows[:-1][:MAX_TITLE_ROWS]):
        raw = find_raw_table(grid, grid.rows, kind)
    else:
        raise unheaded
    table = declared_table(grid, raw.columns(), kind)
    lacking = any(field.required and field.name not in table for field in kind.fields)
    if lacking or not (table.columns or by_day):
        raise unheaded
    note_choices(table, kind)
    return table
