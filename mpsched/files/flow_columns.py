"""Which columns of a flow shop table are machines, and which say something else about a job."""

from __future__ import annotations

from ..model.errors import quoted
from .cells import Cells, is_missing
from .clock import parse_duration
from .headings import DETAIL, DUE, INDEX, JOB, MACHINE, RELEASE, TOTAL, label_kind, meaning
from .numerals import is_number, parse_number
from .rows import Table


def machine_columns(table: Table, columns: list[Cells], labelled: bool) -> list[Cells]:
    """The columns of processing times. With `labelled`, the first column names the jobs."""
    kept = [cells for cells in without_details(columns[labelled:]) if _holds_times(cells)]
    numbered = [cells for cells in kept if _is_numbered(cells)]
    if len(numbered) > max(1, len(kept) - 3):
        return numbered
    if kept and kept[0] is columns[0] and not _is_numbered(kept[0]):
        if len(kept[0]) > 3 and kept[0].counts_rows:
            del kept[0]
        elif kept[0].is_distinct:
            table.note(
                f"{kept[0].label} is taken as a machine; if it names the jobs, call it 'job'"
            )
    if ends_in_sums(kept) and not _is_numbered(kept[-1]):
        del kept[-1]
    for cells in kept:
        if not cells.heading:
            table.note(f"{cells.label} has no heading, and is taken as a machine")
    return kept


def without_details(columns: list[Cells]) -> list[Cells]:
    """Leave out what is known not to be a machine, such as due dates, weights and totals."""
    # Among machines A, B and C, "D" is not a due date.
    lettered = sum(len(c.heading) == 1 and meaning(c.heading).role is None for c in columns) > 1
    return [
        cells for cells in columns if lettered and len(cells.heading) == 1 or not _is_detail(cells)
    ]


def ends_in_sums(columns: list[Cells]) -> bool:
    if len(columns) < 3 or len(columns[0]) < 3:
        return False
    for texts in zip(*(cells.sample for cells in columns)):
        *times, last = (parse_number(text) or 0 for text in texts)
        if not last or sum(times) != last:
            return False
    return True


def note_ignored(table: Table, columns: list[Cells]) -> None:
    for cells in columns:
        is_total = meaning(cells.heading).role == TOTAL
        reason = "it holds totals" if is_total else "it is not taken as a machine"
        table.note(
            f"{quoted(cells.heading) if cells.heading else cells.label} is ignored: {reason}"
        )


def _is_numbered(cells: Cells) -> bool:
    return label_kind(cells.heading) == MACHINE


def _is_detail(cells: Cells) -> bool:
    role, sure = meaning(cells.heading)
    if role in (TOTAL, DUE) or (sure and role == RELEASE):
        return True
    return not _is_numbered(cells) and (role == DETAIL or (sure and role in (JOB, INDEX)))


def _holds_times(cells: Cells) -> bool:
    """One time in a column makes its other cells errors, not remarks. Dates are no times."""
    if _is_numbered(cells):
        return True
    if any(is_number(text) or parse_duration(text) for text in cells.sample):
        return True
    return any(cells.sample) and all(map(is_missing, cells.sample))
