"""Tables of operations with no header, or with routes in cells where values should be."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from ..grids.grid import SAMPLE_CELLS, Grid, Record, single_rows
from ..grids.separators import is_spaced
from ..tables.fields import counts_up
from ..tables.raw_table import RawTable
from ..values.clock import is_value
from ..values.vocabulary import JOB, MACHINE, STEP
from .job_schemas import OPERATIONS
from .route_cells import has_timed_route, timed_route

MAX_TITLES = 5


def table_of_routes(grid: Grid, rows: Sequence[Record]) -> RawTable | None:
    """The header finder knows data by its values, and a route in a cell is none."""
    if not has_timed_route(_whole(grid, rows[:SAMPLE_CELLS][-1])):
        return None
    rows = [_whole(grid, row) for row in single_rows(rows)]
    start = next((at for at, row in enumerate(rows[:MAX_TITLES]) if has_timed_route(row)), None)
    if start is None or OPERATIONS.score(rows[start].cells) > 1:
        return None
    headings = rows[start - 1].cells if start and rows[start - 1].width > 1 else []
    return _padded(grid, headings, rows[start:])


def _whole(grid: Grid, row: Record) -> Record:
    """Mend a line such as "Job 1: (M2, 13), (M1, 22)" that was cut at its commas."""
    label, colon, route = grid.separator.join(row.cells).partition(":")
    is_label = colon and not is_spaced(grid.separator) and re.fullmatch(r"[\w #-]+", label)
    return (
        Record(row.line, [label, route.strip()]) if is_label and timed_route(route.strip()) else row
    )


def headerless_table(grid: Grid) -> RawTable | None:
    """The rows under the headings that their cells suggest, if there is no other reading."""
    top = [row.cells[: row.width] for row in grid.rows[:SAMPLE_CELLS]]
    shapes = {"".join("1" if is_value(cell) else "a" for cell in cells[1:]) for cells in top}
    jobs = [list(own) for _, own in groupby(top, lambda cells: cells[0])]
    if shapes == {"a1"}:
        headings = [JOB, MACHINE, "time"]
    elif (
        shapes <= {"1a1", "111"}
        and len(jobs) < len(top)
        and all(counts_up([cells[1] for cells in own]) for own in jobs)
    ):
        headings = [JOB, STEP, MACHINE, "time"]
    elif all(re.fullmatch("(a1)+", shape) for shape in shapes):
        headings = [JOB, *[MACHINE, "time"] * (max(map(len, shapes)) // 2)]
    else:
        return None
    return _padded(grid, headings, single_rows(grid.rows)) if len(top) > 1 else None


def _padded(grid: Grid, headings: list[str], rows: Sequence[Record]) -> RawTable:
    rows = [Record(rows[0].line, headings), *rows]
    width = max(len(row.cells) for row in rows)
    header, *body = (Record(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows)
    return RawTable(grid, header, body)
