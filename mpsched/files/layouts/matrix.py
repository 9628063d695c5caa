"""A matrix of times, with a row for each job or a row for each machine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import quoted
from ..grids.grid import Grid, Record
from ..tables.best_columns import name_column
from ..tables.cells import Cells
from ..tables.fields import counts_up, is_axis
from ..tables.raw_table import RawTable
from ..tables.size import Size
from ..values.cell_text import is_error
from ..values.clock import is_value
from ..values.headings import kinds_named, label_kind
from ..values.meanings import meaning
from ..values.vocabulary import INDEX, JOB, MACHINE, STEP
from .matrix_columns import (
    ends_in_sums,
    identifiers,
    in_route_order,
    machine_columns,
    warn_of_waits,
    without_details,
)
from .matrix_size import ROWS_AS_JOBS, rows_by_size
from .other_shops import is_route_column, refuse_allowed_machines

JOB_ROWS, MACHINE_ROWS = "jobs", "machines"
SAMPLE_LABELS = 50


class Matrix(NamedTuple):
    """A column for each machine, and the `details` that stand beside those."""

    machines: Sequence[Cells]
    jobs: Cells | None
    machine_names: Cells | None
    details: Sequence[Cells] = ()


def find_matrix(raw: RawTable, size: Size | None, given: str | None) -> Matrix:
    """`given` is what the rows are, if the user has said."""
    grid = raw.grid
    if raw.header is None and size is None:
        _take_numbered_header(raw)
    labelled = _has_labels(raw, size)
    kind = given or _rows_by_labels(raw, labelled)
    if size and not (kind and raw.header):
        kind = rows_by_size(raw, size, labelled, kind)
    if kind is None:
        kind = JOB_ROWS
        grid.warn(ROWS_AS_JOBS)
    if labelled and not raw.header and not _first_column(raw).is_text:
        taken = f"the first column is taken as {kind[:-1]} numbers"
        if size and len(size.numbers) == 2:
            grid.note(taken)
        else:
            grid.warn(f"{taken}; a header that says what it holds settles that")
    matrix = _job_rows(raw, labelled) if kind == JOB_ROWS else _machine_rows(raw, labelled)
    for cells in matrix.details:
        if is_error(cells.heading) and not cells.is_text:
            cause = f"{quoted(cells.heading)} stands among the machines"
            raise grid.error(raw.line, f"{cause}; mend the formula that failed")
    if not matrix.machines:
        raise grid.error(raw.line, "there are names but no times")
    jobs, machines = len(matrix.machines[0]), len(matrix.machines)
    if size and not set(size.numbers) <= {jobs, machines}:
        announced = " by ".join(map(str, size.numbers))
        cause = f"it announces {announced}, but there are {jobs} jobs on {machines} machines"
        raise grid.error(size.line, cause)
    return matrix


def _take_numbered_header(raw: RawTable) -> None:
    """A first row of 0, 1, 2, ... is how pandas names columns that have no names."""
    first = raw.body[0]
    cells = first.cells[: first.width]
    if len(raw.body) < 2 or len(cells) < 3 or not (counts_up(cells) or counts_up(cells[1:])):
        return
    corner_above_numbers = not is_value(cells[0]) and is_value(raw.body[1].cells[0])
    if cells[:2] == ["0", "1"] or corner_above_numbers:
        raw.header = raw.body.pop(0)
        taken = f"line {first.line} is taken as a header that numbers the columns"
        if corner_above_numbers or not cells[0]:
            raw.grid.note(taken)
        else:
            raw.grid.warn(f"{taken}; a header such as M1,M2,M3 settles that")
    else:
        raw.grid.warn(
            f"line {first.line} is taken as times; if it is a header, delete it, "
            "and if not, put one such as M1,M2,M3 above it"
        )


def _first_column(raw: RawTable) -> Cells:
    rows = [*filter(None, [raw.header]), *raw.body[:SAMPLE_LABELS]]
    index = min(row.cells.index(row.filled[0]) for row in rows if row.width)
    return Cells.down(raw.body, index, raw.header.cells[index] if raw.header else "")


def _has_labels(raw: RawTable, size: Size | None) -> bool:
    """Whether each row starts with its name or number."""
    first = _first_column(raw)
    if first.is_text:
        return True
    if raw.header:
        role = meaning(first.heading).role
        return not first.heading or role in (JOB, MACHINE, STEP, INDEX) or is_axis(first.heading)
    width = raw.body[0].width - first.place + 1
    if size and len(size.numbers) == 2:
        return sorted(size.numbers) == sorted([raw.count, width - 1]) and first.is_distinct
    if width > 1 and raw.count > 2 and first.counts_rows:
        return True
    columns = [Cells.down(raw.body[:SAMPLE_LABELS], index, "") for index in range(min(width, 5))]
    return columns[0] in identifiers(columns) and first.is_distinct


def _rows_by_labels(raw: RawTable, labelled: bool) -> str | None:
    first = _first_column(raw)
    headings = raw.header.cells[first.place - 1 + labelled :] if raw.header else []
    across = _common_kind(headings)
    down = _common_kind(first.sample) if labelled else None
    if across and across != down:
        return JOB_ROWS if across == MACHINE else MACHINE_ROWS
    corner = kinds_named(first.heading) if labelled else []
    if labelled and not corner and meaning(first.heading).role == JOB:
        corner = [JOB]
    kind = down or next(iter(corner), None)
    # "Job" in the corner may head the column under it, or the row of numbers beside it.
    numbered = any(map(is_value, headings[:1]))
    if corner and not numbered and len(corner) == 1:
        kind = corner[0]
    doubtful = not down if numbered else down not in (None, kind)
    if len(corner) == 1 and doubtful:
        raw.grid.warn(f"the rows are taken as {kind}s; --rows overrides or confirms this")
    return {JOB: JOB_ROWS, MACHINE: MACHINE_ROWS}.get(kind or "")


def _common_kind(labels: list[str]) -> str | None:
    kinds = [label_kind(label) for label in labels[:SAMPLE_LABELS] if label]
    return next((kind for kind in (MACHINE, JOB) if 2 * kinds.count(kind) >= len(kinds) > 0), None)


def _job_rows(raw: RawTable, labelled: bool) -> Matrix:
    grid, columns = raw.grid, raw.columns()
    if raw.header is None:
        if ends_in_sums(columns[labelled:]):
            grid.warn(
                "the last column is taken as a machine, though it is the sum of the others; "
                "delete it, or add a header that numbers the machines"
            )
        return Matrix(columns[labelled:], columns[0] if labelled else None, None)
    refuse_allowed_machines(grid, columns)
    machines = machine_columns(grid, columns, labelled)
    others = [cells for cells in columns if cells not in machines]
    if labelled and is_axis(columns[0].heading) and any(columns[0].sample):
        names = name_column(grid, others[1:]) if not columns[0].is_distinct else None
        names = names or columns[0]
    else:
        names = name_column(grid, others)
    others = [cells for cells in others if cells is not names]
    details = [cells for cells in others if not is_route_column(cells, raw.header.cells)]
    return _headed(grid, in_route_order(grid, machines, others), names, raw.header, details)


def _machine_rows(raw: RawTable, labelled: bool) -> Matrix:
    grid, columns = raw.grid, raw.rows_as_columns(labelled)
    names = columns.pop(0) if raw.header else None
    if not labelled:
        return Matrix(columns, names, None)
    refuse_allowed_machines(grid, columns)
    machines = in_route_order(grid, without_details(columns), [])
    details = [cells for cells in columns if cells not in machines]
    return _headed(grid, machines, names, raw.body[0], details)


def _headed(
    grid: Grid, machines: list[Cells], names: Cells | None, top: Record, details: list[Cells]
) -> Matrix:
    if not machines:
        raise grid.error(top.line, "no column holds a machine's processing times")
    warn_of_waits(grid, machines)
    headings = [cells.heading or str(place) for place, cells in enumerate(machines, 1)]
    return Matrix(machines, names, Cells.across(top.line, headings), details)
