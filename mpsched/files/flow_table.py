"""Reads a flow shop from a table with a row for each job or a row for each machine."""

from __future__ import annotations

from ..model.errors import quoted
from ..model.problems import FlowShop
from .cells import Cells, Loose
from .clock import is_value
from .flow_long import long_form, long_roles
from .flow_shop import build_shop, in_numbered_order
from .flow_sized import pair_form, rows_by_size, size_fits, unwrapped
from .frame import Frame, find_frame
from .headings import (
    DETAIL,
    DUE,
    INDEX,
    JOB,
    MACHINE,
    RELEASE,
    STEP,
    TOTAL,
    kinds_named,
    label_kind,
    meaning,
)
from .rows import Row, Table
from .sections import Size, take_size
from .single_table import name_column

JOBS, MACHINES = "jobs", "machines"
SAMPLE_LABELS = 50


def flowshop_from_table(table: Table, told: str | None) -> FlowShop:
    """`told` is what the rows are, if the user has said."""
    size, rows = take_size(table, _header_score, size_fits)
    if size:
        rows = unwrapped(table, size, rows, told)
    frame = find_frame(table, rows, _header_score)
    if shop := long_form(frame, told) or pair_form(frame, size, told):
        return shop
    if frame.header is None and size is None:
        _take_numbered_header(frame)
    labelled = _has_labels(frame, size)
    kind = told or _rows_by_labels(frame, labelled)
    if size and not (kind and frame.header):
        kind = rows_by_size(frame, size, labelled, kind)
    if kind is None:
        kind = JOBS
        table.note("the rows are taken as jobs; --rows machines overrides this")
    if labelled and not frame.header and not _first_column(frame).is_text:
        table.note(f"the first column is taken as {kind[:-1]} numbers")
    shop = _job_rows(frame, labelled) if kind == JOBS else _machine_rows(frame, labelled)
    if size and not set(size.numbers) <= {shop.jobs, shop.machines}:
        announced = " by ".join(map(str, size.numbers))
        cause = (
            f"it announces {announced}, but there are {shop.jobs} jobs on {shop.machines} machines"
        )
        raise table.error(size.line, cause)
    return shop


def _header_score(cells: list[str]) -> int:
    cells = cells[:SAMPLE_LABELS]
    corner = next(filter(None, cells), "")
    values = sum(map(is_value, cells))
    if values:
        # Above numbered columns, only the corner shows that this is a header.
        named = not any(map(str.isdigit, corner)) and _is_axis(corner)
        blank = not cells[0] and _counts_up([cell for cell in cells if cell])
        return 2 if values > 1 and (named or blank) else 0
    roles = (JOB, MACHINE, STEP)
    known = sum(bool(label_kind(cell)) or meaning(cell).role in roles for cell in cells)
    named = sum(map(bool, cells))
    return 0 if not known or named < 2 else known + 1 + bool(long_roles(cells))


def _is_axis(corner: str) -> bool:
    role, sure = meaning(corner)
    return len(kinds_named(corner)) == 2 or (sure and role in (JOB, MACHINE) and len(corner) > 1)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1))


def _take_numbered_header(frame: Frame) -> None:
    """A first row of 0, 1, 2, ... is how pandas names columns that have no names."""
    first = frame.body[0]
    cells = first.cells[: first.width]
    if len(frame.body) < 2 or len(cells) < 3 or not _counts_up(cells[1:]) and not _counts_up(cells):
        return
    corner_above_numbers = not is_value(cells[0]) and is_value(frame.body[1].cells[0])
    if cells[:2] == ["0", "1"] or corner_above_numbers:
        frame.header = frame.body.pop(0)
        frame.table.note(f"line {first.line} is taken as a header that numbers the columns")
    else:
        frame.table.note(f"line {first.line} is taken as times; if it is a header, delete it")


def _first_column(frame: Frame) -> Cells:
    rows = [*filter(None, [frame.header]), *frame.body[:SAMPLE_LABELS]]
    index = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    return Cells.down(frame.body, index, frame.header.cells[index] if frame.header else "")


def _has_labels(frame: Frame, size: Size | None) -> bool:
    """Whether each row starts with its name or number."""
    first = _first_column(frame)
    if first.is_text:
        return True
    if frame.header:
        role = meaning(first.heading).role
        return not first.heading or role in (JOB, MACHINE, STEP, INDEX) or _is_axis(first.heading)
    width = frame.body[0].width - first.place + 1
    if size and len(size.numbers) == 2:
        return sorted(size.numbers) == sorted([frame.count, width - 1]) and first.is_distinct
    return width > 1 and frame.count > 2 and first.counts_rows


def _rows_by_labels(frame: Frame, labelled: bool) -> str | None:
    first = _first_column(frame)
    headings = frame.header.cells[first.place - 1 + labelled :] if frame.header else []
    across = _common_kind(headings)
    down = _common_kind(first.sample) if labelled else None
    if across and across != down:
        return JOBS if across == MACHINE else MACHINES
    corner = kinds_named(first.heading) if labelled else []
    if labelled and not corner and meaning(first.heading).role == JOB:
        corner = [JOB]
    kind = down or next(iter(corner), None)
    # "Job" in the corner may head the column under it, or the row of numbers beside it.
    numbered = any(map(is_value, headings[:1]))
    if corner and not numbered and len(corner) == 1:
        kind = corner[0]
    if kind and corner and ((numbered and not down) or (not numbered and down not in (None, kind))):
        frame.table.note(f"the rows are taken as {kind}s; --rows overrides this")
    return {JOB: JOBS, MACHINE: MACHINES}.get(kind or "")


def _common_kind(labels: list[str]) -> str | None:
    kinds = [label_kind(label) for label in labels[:SAMPLE_LABELS] if label]
    return next((kind for kind in (MACHINE, JOB) if 2 * kinds.count(kind) >= len(kinds) > 0), None)


def _job_rows(frame: Frame, labelled: bool) -> FlowShop:
    table, columns = frame.table, frame.columns()
    if frame.header is None:
        return build_shop(table, columns[labelled:], columns[0] if labelled else None, None)
    machines = _machine_columns(table, columns[labelled:])
    others = [cells for cells in columns if cells not in machines]
    names = name_column(table, others)
    if names is None and labelled and columns[0].is_distinct and any(columns[0].sample):
        names = columns[0]
    _note_ignored(table, [cells for cells in others if cells is not names])
    return _headed_shop(table, machines, names, frame.header)


def _machine_rows(frame: Frame, labelled: bool) -> FlowShop:
    table, columns = frame.table, frame.rows_as_columns(labelled)
    names = columns.pop(0) if frame.header else None
    if not labelled:
        return build_shop(table, columns, names, None)
    machines = _machine_columns(table, columns, keep_all=True)
    _note_ignored(table, [cells for cells in columns if cells not in machines])
    return _headed_shop(table, machines, names, frame.body[0])


def _headed_shop(table: Table, machines: list[Cells], names: Cells | None, top: Row) -> FlowShop:
    if not machines:
        raise table.error(top.line, "no column holds a machine's processing times")
    order = in_numbered_order(table, [cells.heading for cells in machines])
    machines = [machines[index] for index in order]
    headings = [cells.heading or str(place) for place, cells in enumerate(machines, 1)]
    return build_shop(
        table, machines, names, Cells("", 1, [Loose([top.line] * len(order), headings)])
    )


def _machine_columns(table: Table, columns: list[Cells], keep_all: bool = False) -> list[Cells]:
    """The columns of processing times. With `keep_all`, only a known heading rules one out."""
    kept = [cells for cells in columns if _is_machine(cells, keep_all)]
    numbered = [cells for cells in kept if label_kind(cells.heading) == MACHINE]
    if len(numbered) > 1 and len(numbered) >= len(kept) - 2 and not keep_all:
        return numbered
    first = kept[0] if kept else None
    if first and first.place == 1 and not keep_all and len(first) > 3 and first.counts_rows:
        if not numbered or first is not numbered[0]:
            return kept[1:]
    for cells in kept:
        if not cells.heading and not keep_all:
            table.note(f"{cells.label} has no heading, and is taken as a machine")
    return kept


def _is_machine(cells: Cells, keep_all: bool) -> bool:
    role, sure = meaning(cells.heading)
    if label_kind(cells.heading) == MACHINE and role not in (TOTAL, DUE, RELEASE):
        return True
    # Machines may be called A, B, C, D, or "Start" and "Shipping".
    if len(cells.heading) > 1 or cells.heading == "#":
        if role in (TOTAL, DETAIL, DUE) or (sure and role in (JOB, INDEX, RELEASE)):
            return False
    return keep_all or (any(cells.sample) and not _is_remarks(cells))


def _is_remarks(cells: Cells) -> bool:
    """Whether no cell is a time. One that is makes the others errors, not remarks."""
    if any(map(is_value, cells.sample)):
        return all(is_value(text) and text[4:5] in ("-", "/") for text in cells.sample)
    return cells.is_text


def _note_ignored(table: Table, columns: list[Cells]) -> None:
    for cells in columns:
        label = quoted(cells.heading) if cells.heading else cells.label
        reason = (
            "it holds totals" if meaning(cells.heading).role == TOTAL else "it is not a machine"
        )
        table.note(f"{label} is ignored: {reason}")
