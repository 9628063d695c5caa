"""Turns a table with several operations in a row into one with a row for each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..grids.grid import Grid
from ..tables.cells import BLANKS, Cells
from ..tables.table import Table
from ..values.headings import heading_unit
from ..values.numerals import is_number
from ..values.vocabulary import JOB, MACHINE, PROCESSING, PRODUCT, STEP

_NO_TIME = BLANKS | {"0"}


class OperationRows:
    """Operations as they are found. Each comes from a row of the table, which has these `lines`."""

    def __init__(self, grid: Grid, lines: Sequence[int]) -> None:
        self._grid, self._lines = grid, lines
        self._rows: list[int] = []
        self._texts: dict[str, list[str]] = {STEP: [], MACHINE: [], PROCESSING: []}

    def add(self, row: int, machines: Sequence[str], times: Sequence[str], step: int = 0) -> None:
        """A row's route, or the alternatives for one `step` of it."""
        self._rows += [row] * len(machines)
        steps = [step] * len(machines) if step else range(1, len(machines) + 1)
        self._texts[STEP] += map(str, steps)
        self._texts[MACHINE] += machines
        self._texts[PROCESSING] += times

    def table(self, by_row: Mapping[str, Cells], heading: str = "time") -> Table:
        """`by_row` are columns of the first table. Without names, its rows are jobs from 1."""
        if not self._rows:
            raise self._grid.error(self._lines[0], "no machine is named")
        lines = [self._lines[row] for row in self._rows]
        texts = {JOB: [str(row + 1) for row in self._rows], **self._texts}
        columns = {key: Cells.listed(lines, own, key) for key, own in texts.items()}
        columns[PROCESSING].heading = heading
        columns.update({key: cells.taken(self._rows) for key, cells in by_row.items()})
        if JOB not in by_row and PRODUCT in by_row and by_row[PRODUCT].is_distinct:
            del columns[JOB]
        return Table(self._grid, columns)


def unpivoted_pairs(
    grid: Grid,
    machines: Sequence[Sequence[str]],
    times: Sequence[Cells],
    by_row: Mapping[str, Cells],
) -> Table:
    """From columns of machines and their columns of times. A pair of blanks is no step."""
    texts, heading = in_one_column(times)
    operations = OperationRows(grid, times[0].lines)
    for row, (route, own) in enumerate(zip(zip(*machines), zip(*texts))):
        if not BLANKS.isdisjoint(route):
            kept = [
                at for at, name in enumerate(route) if name not in BLANKS or own[at] not in _NO_TIME
            ]
            route, own = (tuple(each[at] for at in kept or [0]) for each in (route, own))
        operations.add(row, route, own)
    return operations.table(by_row, heading)


def in_one_column(times: Sequence[Cells]) -> tuple[list[list[str]], str]:
    """The cells of several columns, and a heading for them all. Units that differ move to cells."""
    units = [heading_unit(cells.heading) for cells in times]
    if len(set(units)) == 1 or len(set(filter(None, units))) == 1:
        unit = next(filter(None, units), None)
        total = "total " * all("total" in cells.heading.lower() for cells in times)
        return [cells.texts for cells in times], f"{total}time ({unit})" if unit else f"{total}time"
    return [
        [f"{text} {unit}" if unit and is_number(text) else text for text in cells.texts]
        for cells, unit in zip(times, units)
    ], "time"
