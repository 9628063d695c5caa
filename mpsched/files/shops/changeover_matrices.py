"""Turns square matrices of changeovers into a list of pairs."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..grids.grid import Grid, Record, has_value, single_rows
from ..tables.cells import BLANKS, Cells
from ..tables.header import header_rows
from ..tables.table import Table
from ..values.clock import is_value
from ..values.headings import BRACKETS, heading_unit, heading_words, label_kind
from ..values.meanings import meaning
from ..values.vocabulary import JOB, MACHINE, PROCESSING, PRODUCT, SETUP_WORDS, word_set
from .changeovers import is_forbidden
from .job_schemas import FAMILY, OPERATIONS, SETUP
from .known_names import misspelled
from .limits import require_pairs
from .machine_groups import MachineGroups
from .machine_schemas import AFTER, BEFORE, SETUPS

_CORNER = SETUP_WORDS | word_set(
    "from to time times matrix family families product products job jobs on for of von nach de a"
    " vers min minutes h hours s seconds index sheet table"
)


class _MatrixTimes(Cells):
    """The times as one column. The file has no such column, so messages must not name it."""

    unit_place = "its corner, as in 'from (min)'"

    @property
    def label(self) -> str:
        return "the matrix"


def is_matrix(grid: Grid) -> bool:
    """A list with one time for each family would pass for one that fits no job, and is refused."""
    if any(map(SETUPS.is_complete, header_rows(grid))):
        return False
    for cells in header_rows(grid):
        places = OPERATIONS.places(cells)
        timed = any(places.get(key) and len(cells[places[key]]) > 3 for key in (SETUP, PROCESSING))
        names = [cells[places[key]] for key in (FAMILY, PRODUCT, JOB) if key in places]
        if timed and any(len(name) > 2 for name in names):
            cause = f"changeovers need a header such as {SETUPS.header}, where * is any family"
            raise grid.error(grid.rows[0].line, f"{cause}; or give the operations a setup column")
    return True


def matrix_table(grid: Grid, groups: MachineGroups) -> Table:
    """The matrices in a grid as a list of pairs. Each row is what the machine changes from.

    A matrix is for the machine in its first column, its corner, its caption or its table's name.
    """
    lines: list[int] = []
    cells: dict[str, list[str]] = {field: [] for field in (MACHINE, BEFORE, AFTER, PROCESSING)}
    unit = heading_unit(grid.title)
    for captions, header, body in _blocks(grid):
        names_machines = meaning(header.cells[0]).role == MACHINE and not is_value(body[0].cells[1])
        start = 1 + names_machines
        captions = [*header.cells[start - 1 : start], *captions]
        machine = "" if names_machines else _machine_in(grid, header, captions, groups)
        unit = next(filter(None, map(heading_unit, captions)), unit)
        afters = header.cells[start : header.width]
        require_pairs(grid, len(lines) + len(body) * len(afters))
        for row in body:
            if len(row.cells) < header.width or row.width > header.width:
                cause = f"the header has {header.width} cells, but this row has {row.width}"
                raise grid.error(row.line, cause)
            own = row.cells[0] if names_machines else machine
            lines += [row.line] * len(afters)
            cells[MACHINE] += [own] * len(afters)
            cells[BEFORE] += [row.cells[start - 1]] * len(afters)
            cells[AFTER] += afters
            cells[PROCESSING] += row.cells[start : header.width]
    if not lines:
        cause = "changeovers need the columns from, to and time, or a matrix with named sides"
        raise grid.error(grid.rows[0].line, cause)
    times = _MatrixTimes.listed(lines, cells.pop(PROCESSING), f"time ({unit})" if unit else "time")
    names = {key: Cells.listed(lines, own, key) for key, own in cells.items()}
    return Table(grid, {**names, PROCESSING: times})


def _blocks(grid: Grid) -> Iterator[tuple[list[str], Record, list[Record]]]:
    """Each matrix: the lines above it from the nearest on, its header and its rows."""
    captions, header, body = [grid.title], None, []
    for row in single_rows(grid.rows):
        is_family = header is not None and row.filled[0] in header.cells[1:]
        is_caption = len(row.filled) == 1 and not (is_family or is_value(row.filled[0]))
        is_header = not is_caption and row.width > 2 and (header is None or _heads(row, header))
        if (is_header or is_caption) and header and body:
            yield captions, header, body
            captions, header, body = [grid.title], None, []
        if is_header:
            header = row
        elif is_caption:
            captions.insert(0, row.filled[0])
        elif header:
            body.append(row)
    if header and body and not all(map(is_value, header.cells[: header.width])):
        yield captions, header, body


def _heads(row: Record, earlier: Record) -> bool:
    """Where families are numbers, a further header is known only by its empty corner."""
    names = not has_value(row) and BLANKS.isdisjoint(row.cells[1 : row.width])
    names = names and not any(map(is_forbidden, set(row.cells[1:]) - set(earlier.cells)))
    return names or not (row.cells[0] or earlier.cells[0])


def _machine_in(grid: Grid, header: Record, captions: list[str], groups: MachineGroups) -> str:
    """The first caption is the matrix's corner. "" stands for every machine."""
    for place, caption in enumerate(captions):
        words = re.split(r"[\s_:\\/]+", BRACKETS.sub("", caption))
        rest = [own for own in words if own.isdecimal() or {*heading_words(own)} - _CORNER]
        names = (caption, " ".join(rest), "_".join(rest), " ".join(rest[1:]))
        if name := next((name for name in names if name and groups.knows(name)), None):
            return name
        strange = place == 0 and len(words) == 1 and not meaning(caption).role
        numbered = label_kind(names[1]) == MACHINE
        if rest and (strange or numbered or misspelled(names[1], groups.known.names)):
            raise grid.error(header.line, groups.known.lacks(names[1]))
    grid.note(f"the matrix on line {header.line} is taken for every machine, from row to column")
    return ""
