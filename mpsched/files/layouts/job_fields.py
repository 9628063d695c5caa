"""The columns about a job that every kind of instance may have."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...model.errors import quoted
from ..grids.grid import Grid
from ..tables.cells import BLANKS, Cells
from ..tables.fields import Field, Holds, phrase
from ..values.meanings import SURE
from ..values.vocabulary import DELIVERY, DUE, RELEASE

WEIGHT = "weight"
_TELLING = re.compile("releas|earliest|fruhest|ready|arriv|avail|verfugbar|dispo|freigabe|deliver")

RELEASE_FIELD = Field(
    RELEASE, Holds.MOMENTS, "When the job can start.", vague="eckstarttermin eckstart", blank="0"
)
DUE_FIELD = Field(
    DUE,
    Holds.MOMENTS,
    "When the job should end. A blank one is never late.",
    vague="basicfinish eckendtermin eckende",
    signed=True,
    blank="0",
)
WEIGHT_FIELD = Field(
    WEIGHT,
    Holds.NUMBERS,
    "How much the job counts in a sum such as the tardiness.",
    synonyms="weight weights w wj gewicht gewichte gewichtung poids pondération peso waga вес"
    " 重み 权重",
    pattern=r"\b(job|order|priority|tardiness|lateness|penalty) weights?\b|^weight factor",
    unless=r"\b(kg|g|t|lbs?|tons?|tonnes?|net|gross)\b",
)


def note_vague_times(grid: Grid, field: Field, cells: Cells, advice: str) -> None:
    """A "start" may be that of an old plan, and so hold back a job that could begin."""
    if field.rank(cells.heading) == SURE:
        return
    text = f"{cells.label} is taken as the {field.name} times"
    if field.name in (RELEASE, DELIVERY) and not _TELLING.search(phrase(cells.heading)):
        grid.warn(f"{text}; {advice}")
    else:
        grid.note(text)


def one_for_each(grid: Grid, cells: Cells, jobs: Sequence[tuple[str, Sequence[int]]]) -> Cells:
    """A cell for each job from those on its rows, where it is repeated or filled in just once."""
    texts, lines, picked = cells.texts, cells.lines, []
    for name, rows in jobs:
        first, *rest = [row for row in rows if texts[row] not in BLANKS] or rows
        for row in rest:
            if texts[row] != texts[first] and texts[first] not in BLANKS:
                earlier = f"{quoted(texts[first])} on line {lines[first]}"
                cause = (
                    f"{cells.label} gives {quoted(name)} {quoted(texts[row])} here, but {earlier}"
                )
                raise grid.error(lines[row], f"{cause}; a job has only one")
        picked.append(first)
    return cells.taken(picked)
