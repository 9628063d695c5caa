"""Which columns of a matrix are machines, and which say something else about a job."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...model.errors import quoted
from ..grids.grid import Grid
from ..tables.cells import Cells, is_missing
from ..tables.fields import phrase
from ..tables.unused import asks_for_more
from ..values.clock import UNCALCULATED, parse_duration
from ..values.headings import label_kind
from ..values.meanings import LIKELY, SURE, says_time
from ..values.numerals import is_number, parse_number
from ..values.vocabulary import (
    DETAIL,
    DUE,
    INDEX,
    JOB,
    MACHINE,
    QUANTITY,
    RELEASE,
    TOTAL,
    TOTAL_TIME,
)
from .common_route import Visits, by_number, in_numbered_order
from .other_shops import USE_SHOP, is_route_column, steps_in

# Headings of times during which no machine works on the job.
_NO_MACHINE = re.compile(
    r"\b(wait\w*|queue\w*|delay|lag|lead ?time|idle|slack|set ?up|changeover|subcontract\w*|outside"
    r"|outsourc\w*|(transport|transfer|transit|move|travel) (time|min|h)\w*|remaining|actual"
    r"|attente|espera)\b|(warte|liege|rust|transport|ubergangs)zeit"
)


def machine_columns(grid: Grid, columns: list[Cells], labelled: bool) -> list[Cells]:
    """The columns of processing times. With `labelled`, the first column names the jobs."""
    kept = [cells for cells in without_details(columns[labelled:]) if _holds_times(cells)]
    empty = [cells for cells in kept if not any(cells.sample)]
    if empty and any(not cells.heading for cells in kept):
        cause = f"{empty[0].label} is empty, and another has no heading; line up the header"
        raise grid.error(empty[0].first_line, cause)
    labels = identifiers(kept)
    kept = [cells for cells in kept if cells not in labels]
    numbered = [cells for cells in kept if _is_numbered(cells)]
    if len(numbered) > max(1, len(kept) - 3):
        return numbered
    if kept and kept[0] is columns[0] and not _is_numbered(kept[0]):
        if len(kept[0]) > 3 and kept[0].counts_rows:
            del kept[0]
        elif kept[0].is_distinct:
            grid.warn(
                f"{kept[0].label} is taken as a machine; if it names the jobs, call it 'job', "
                "and if not, put a column 'job' before it"
            )
    if ends_in_sums(kept) and not _is_numbered(kept[-1]):
        del kept[-1]
    timed = sum(says_time(cells.heading) for cells in kept)
    for cells in kept:
        if not cells.heading:
            grid.warn(f"{cells.label} has no heading, and is taken as a machine; name or delete it")
        elif cells.meaning == (MACHINE, SURE) and len(kept) == 1 and not _is_numbered(cells):
            grid.warn(
                f"{cells.label} is taken as the times on one machine; call it 'duration', "
                "or if it numbers machines, add a column of durations"
            )
        elif not (says_time(cells.heading) or _seems_no_machine(cells)) and (
            cells.meaning.role == RELEASE or 2 * timed > len(kept)
        ):
            grid.warn(
                f"{cells.label} is taken as a machine, though its heading does not say so; "
                "delete it, or put 'time' or a unit in its heading"
            )
    return kept


def warn_of_waits(grid: Grid, machines: Sequence[Cells]) -> None:
    """As a machine, a column of waits would make the jobs queue for it."""
    for cells in filter(_seems_no_machine, machines):
        grid.warn(
            f"{cells.label} is taken as a machine that runs one job at a time; "
            "if it is none, delete it, and if it is one, put 'machine' in its heading"
        )


def _seems_no_machine(cells: Cells) -> bool:
    heading = phrase(cells.heading)
    is_named = _is_numbered(cells) or re.search("machine|maschine|station", heading)
    return bool(_NO_MACHINE.search(heading)) and not is_named and asks_for_more(cells)


def without_details(columns: list[Cells]) -> list[Cells]:
    """Leave out what is known not to be a machine, such as due dates, weights and totals."""
    # Among machines A, B and C, "D" is not a due date.
    lettered = sum(len(c.heading) == 1 and c.meaning.role is None for c in columns) > 1
    return [
        cells for cells in columns if lettered and len(cells.heading) == 1 or not _is_detail(cells)
    ]


def ends_in_sums(columns: list[Cells]) -> bool:
    """Whether the last column adds up the others."""
    if len(columns) < 3 or len(columns[0]) < 3:
        return False
    for texts in zip(*(cells.sample for cells in columns)):
        *times, last = (parse_number(text) or 0 for text in texts)
        if not last or sum(times) != last:
            return False
    return True


def identifiers(columns: Sequence[Cells]) -> list[Cells]:
    """Columns of equally long numbers that dwarf the others, as order numbers do."""
    shaped = [cells for cells in columns if _is_shaped_like_identifiers(cells)]
    rest = [cells for cells in columns if cells not in shaped] if shaped else []
    top = max((parse_number(text) or 0 for cells in rest for text in cells.sample), default=0)
    return [cells for cells in shaped if 0 < top * 20 < int(min(cells.sample))]


def _is_shaped_like_identifiers(cells: Cells) -> bool:
    sample = cells.sample
    if _is_numbered(cells) or says_time(cells.heading) or not all(map(str.isdecimal, sample)):
        return False
    if len(sample) < 2 or len(set(map(len, sample))) > 1 or not 4 <= len(sample[0]) < 19:
        return False
    # Long times are mostly round, and of all sizes.
    close = 10 * (int(max(sample)) - int(min(sample))) < int(min(sample))
    return (close or len(sample[0]) > 4) and not all(text.endswith("0") for text in sample)


def _is_numbered(cells: Cells) -> bool:
    return label_kind(cells.heading) == MACHINE


def _is_detail(cells: Cells) -> bool:
    role, rank = cells.meaning
    if role in (TOTAL, TOTAL_TIME, DUE, DETAIL, QUANTITY):
        return True
    if role == RELEASE:
        return rank != LIKELY or "date" in cells.heading.lower()
    # Labelling may well be a stage.
    is_label = role in (JOB, INDEX) and cells.heading.lower() not in ("label", "process")
    return is_label and not _is_numbered(cells)


def _holds_times(cells: Cells) -> bool:
    """One time in a column makes its other cells errors, not remarks. Dates are no times."""
    if _is_numbered(cells):
        return True
    if not cells.heading and 2 * cells.sample.count("") > len(cells.sample):
        return False
    if any(
        is_number(text) or parse_duration(text) or text == UNCALCULATED for text in cells.sample
    ):
        return True
    return any(cells.sample) and all(map(is_missing, cells.sample))


def in_route_order(grid: Grid, machines: list[Cells], others: Sequence[Cells]) -> list[Cells]:
    """The machines in the order that a column of routes gives, or else by their numbers."""
    headings = [cells.heading for cells in machines]
    column = next((cells for cells in others if is_route_column(cells, headings)), None)
    if column is None:
        return [machines[place] for place in in_numbered_order(grid, headings)]
    places = {name: place for place, name in enumerate(headings)}
    steps = {step for text in column.sample for step in steps_in(text)}
    if not steps <= places.keys():
        places = {str(place + ("0" not in steps)): place for place in range(len(machines))}
    visits = Visits(grid, column.lines)
    for row, (_, text) in enumerate(column):
        for step in steps_in(text):
            visits.add(str(row + 1), step, row)
    if len(visits.routes()) == 1 and not steps <= places.keys():
        return machines
    route = visits.common_route(by_number(visits.machines))
    if route is None:
        raise visits.conflict()
    if not steps <= places.keys() or len(route) < len(machines):
        raise grid.error(
            column.first_line, f"{column.label} gives jobs their own machines; {USE_SHOP}"
        )
    for step in route:
        for row, (line, text) in enumerate(machines[places[step]]):
            if step not in visits.rows.get(str(row + 1), {}) and parse_number(text):
                raise grid.error(
                    line, f"{column.label} leaves out {quoted(step)}, which has a time; {USE_SHOP}"
                )
    grid.note(f"the route is taken from {column.label}")
    return [machines[places[step]] for step in route]
