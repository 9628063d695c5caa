"""Reads a flow shop from a table with a row for each job or a row for each machine."""

from __future__ import annotations

from ..model.problems import FlowShop
from .cells import Cells, name_column
from .clock import is_value
from .flow_columns import ends_in_sums, machine_columns, note_ignored, without_details
from .flow_long import long_form, long_roles
from .flow_shop import build_shop, in_numbered_order
from .flow_sized import pair_form, rows_by_size, size_fits, unwrapped
from .frame import Frame, find_frame
from .headings import (
    DUE,
    INDEX,
    JOB,
    MACHINE,
    PROCESSING,
    RELEASE,
    STEP,
    kinds_named,
    label_kind,
    meaning,
)
from .rows import Row, Table
from .sections import Size, take_size

JOBS, MACHINES = "jobs", "machines"
SAMPLE_LABELS = 50


def flowshop_from_table(table: Table, told: str | None) -> FlowShop:
    """`told` is what the rows are, if the user has said."""
    top = table.rows[0]
    if "machine seed" in " ".join(top.cells[:SAMPLE_LABELS]).lower():
        raise table.error(top.line, "this is Taillard's job shop or open shop, not a flow shop")
    size, rows = take_size(table, _header_score, size_fits)
    if size:
        rows = unwrapped(table, size, rows, told)
    frame = find_frame(table, rows, _header_score)
    if shop := long_form(frame, told) or pair_form(frame, size, told):
        return shop
    if not told:
        _refuse_other_problems(frame)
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
    known = sum(1 for cell in cells if label_kind(cell) or meaning(cell).role in roles)
    filled = sum(map(bool, cells))
    return 0 if not known or filled < 2 else known + 1 + bool(long_roles(cells))


def _is_axis(corner: str) -> bool:
    role, sure = meaning(corner)
    return len(kinds_named(corner)) == 2 or (sure and role in (JOB, MACHINE) and len(corner) > 1)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(n) for n in range(first, first + len(cells))] for first in (0, 1))


def _take_numbered_header(frame: Frame) -> None:
    """A first row of 0, 1, 2, ... is how pandas names columns that have no names."""
    first = frame.body[0]
    cells = first.cells[: first.width]
    if len(frame.body) < 2 or len(cells) < 3 or not (_counts_up(cells) or _counts_up(cells[1:])):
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
    doubtful = not down if numbered else down not in (None, kind)
    if len(corner) == 1 and doubtful:
        frame.table.note(f"the rows are taken as {kind}s; --rows overrides this")
    return {JOB: JOBS, MACHINE: MACHINES}.get(kind or "")


def _common_kind(labels: list[str]) -> str | None:
    kinds = [label_kind(label) for label in labels[:SAMPLE_LABELS] if label]
    return next((kind for kind in (MACHINE, JOB) if 2 * kinds.count(kind) >= len(kinds) > 0), None)


def _job_rows(frame: Frame, labelled: bool) -> FlowShop:
    table, columns = frame.table, frame.columns()
    if frame.header is None:
        if ends_in_sums(columns[labelled:]):
            table.note("the last column is taken as a machine, though it is the sum of the others")
        return build_shop(table, columns[labelled:], columns[0] if labelled else None, None)
    machines = machine_columns(table, columns, labelled)
    others = [cells for cells in columns if cells not in machines]
    if labelled and _is_axis(columns[0].heading) and any(columns[0].sample):
        names = name_column(table, others[1:]) if not columns[0].is_distinct else None
        names = names or columns[0]
    else:
        names = name_column(table, others)
    note_ignored(table, [cells for cells in others if cells is not names])
    return _headed_shop(table, machines, names, frame.header)


def _machine_rows(frame: Frame, labelled: bool) -> FlowShop:
    table, columns = frame.table, frame.rows_as_columns(labelled)
    names = columns.pop(0) if frame.header else None
    if not labelled:
        return build_shop(table, columns, names, None)
    machines = without_details(columns)
    note_ignored(table, [cells for cells in columns if cells not in machines])
    return _headed_shop(table, machines, names, frame.body[0])


def _headed_shop(table: Table, machines: list[Cells], names: Cells | None, top: Row) -> FlowShop:
    if not machines:
        raise table.error(top.line, "no column holds a machine's processing times")
    order = in_numbered_order(table, [cells.heading for cells in machines])
    machines = [machines[index] for index in order]
    headings = [cells.heading or str(place) for place, cells in enumerate(machines, 1)]
    return build_shop(table, machines, names, Cells.across(top.line, headings))


def _refuse_other_problems(frame: Frame) -> None:
    if frame.header:
        meanings = {meaning(cell) for cell in frame.header.cells[:SAMPLE_LABELS] if cell}
        roles = {role for role, _ in meanings}
        one_machine = (PROCESSING, True) in meanings and roles & {RELEASE, DUE}
        if one_machine and not roles & {None, MACHINE}:
            cause = "these are the columns of one machine, not of a flow shop; use 'single'"
            raise frame.table.error(frame.header.line, cause)
