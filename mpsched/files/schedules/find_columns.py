"""Finds the columns of a schedule file: job, step, machine, start and end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...model.columns import as_list
from ...model.units import Scale
from ..grids.grid import Grid
from ..tables.cells import BulkCells, Cells, LooseCells
from ..tables.fields import Field, Holds, Schema
from ..tables.header import find_header
from ..tables.raw_table import RawTable
from ..values.numerals import PlainNumbers
from ..values.vocabulary import INDEX, JOB, MACHINE, STEP

START, END = "start", "end"
MAX_COLUMNS = 100
# "Earliest start" is a limit on the schedule, not a part of it.
_LIMIT = "earliest|latest|due"
SCHEDULE = Schema(
    (
        Field(
            START,
            Holds.MOMENTS,
            pattern=r"\b(start|begin|anfang|debut|inicio)|^(s|st|from|von)$",
            unless=_LIMIT,
        ),
        Field(
            END,
            Holds.MOMENTS,
            pattern=r"\b(ende?(s|time)?\b|finish|complet|stop)|^(c|e|ct|to|bis|fin)$",
            unless=_LIMIT,
        ),
        Field(JOB, Holds.LABELS, required=True, stand_ins=(INDEX,)),
        Field(MACHINE, Holds.LABELS, synonyms="m", vague="op operation"),
        # A place in a machine's queue is no step of a route.
        Field(STEP, Holds.LABELS, unless="^(seq|pos)"),
    )
)


def schedule_columns(grid: Grid) -> dict[str, Cells]:
    """The columns by field, or none if there is no header."""
    # What is guessed on the way to no header at all is not worth a note.
    trial = replace(grid, notes=[])
    header, body = find_header(trial, grid.rows, SCHEDULE)
    if header is None or not _heads_a_schedule(header.cells):
        return {}
    grid.notes += trial.notes
    places = SCHEDULE.places(header.cells)
    if JOB not in places:
        raise grid.error(header.line, "no column names the jobs; give one the heading 'job'")
    # Only a gap marks a footer: a job may well be called "Total".
    needed = [place for name, place in places.items() if name != STEP]
    while body and not all(any(body[-1].cells[place : place + 1]) for place in needed):
        grid.note(f"line {body.pop().line} is incomplete, so it is ignored as a footer")
    if not body:
        grid.rows = [header]
        return {name: Cells.listed([], [], header.cells[place]) for name, place in places.items()}
    RawTable(grid, header, body).check_widths()
    columns = {name: Cells.down(body, place, header.cells[place]) for name, place in places.items()}
    # The file's text is several times the size of its numbers, and the instance is still to come.
    grid.rows = []
    for name, cells in columns.items():
        has_decimals = name in (START, END) and grid.separator == ","
        cells.parts = [_without_text(part, has_decimals) for part in cells.parts]
    return columns


class NumberCells(LooseCells):
    """Cells that hold only their numbers, and spell them again if they are asked."""

    def __init__(self, lines: Sequence[int], plain: PlainNumbers) -> None:
        self.lines, self.plain, self._digits = lines, plain, plain.digits

    def texts(self) -> list[str]:
        return list(map(Scale(10**self._digits.places).text, as_list(self._digits.values)))


def _without_text(part: LooseCells | BulkCells, has_decimals: bool) -> LooseCells | BulkCells:
    plain = part.plain if isinstance(part, BulkCells) else None
    if plain and (plain.verbatim or (has_decimals and plain.mark == ".")):
        return NumberCells(part.lines, plain)
    return part


def _heads_a_schedule(cells: list[str]) -> bool:
    """A row of job names does not, though one of them may be called C or E."""
    if not 2 <= len(cells) <= MAX_COLUMNS or any(map(str.isdecimal, cells)):
        return False
    plain = any(cell.lower() in (JOB, MACHINE, START, END) for cell in cells)
    return plain or len(SCHEDULE.places(cells)) > 1
