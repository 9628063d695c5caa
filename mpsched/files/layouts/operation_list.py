"""A list with a row for each operation: job, machine and time."""

from __future__ import annotations

from ..tables.cells import Cells
from ..tables.fields import Field, Holds, Schema
from ..tables.raw_table import RawTable
from ..values.headings import numbering
from ..values.vocabulary import JOB, MACHINE, PLACE_WORDS, PROCESSING, STEP, TOTAL_TIME

FLOW_SHOP = Schema(
    (
        Field(JOB, Holds.LABELS, required=True),
        Field(MACHINE, Holds.LABELS, required=True, stand_ins=(STEP,), vague=PLACE_WORDS),
        Field(PROCESSING, Holds.LENGTHS, required=True, stand_ins=(TOTAL_TIME,), blank="0"),
        Field(STEP, Holds.NUMBERS, signed=True),
    ),
    matrix=True,
)


def unheaded_columns(raw: RawTable) -> dict[str, Cells] | None:
    """Job, machine and time, if the first two of three columns hold each pair exactly once."""
    if raw.count < 4 or any(row.width != 3 for row in raw.body):
        return None
    first, second = raw.body[0].cells, raw.body[1].cells
    if (first[0] == second[0]) == (first[1] == second[1]):
        return None
    jobs, machines, *_ = columns = raw.columns()
    names = [list(set(cells.texts)) for cells in (jobs, machines)]
    pairs = len(set(zip(jobs.texts, machines.texts)))
    named = all(cells.is_text or numbering(own) for cells, own in zip(columns, names))
    if not (
        named and min(map(len, names)) > 1 and pairs == len(jobs) == len(names[0]) * len(names[1])
    ):
        return None
    raw.grid.warn(
        "the columns are taken as job, machine and time; --rows jobs overrides this, "
        "and a header confirms it"
    )
    return dict(zip((JOB, MACHINE, PROCESSING), columns))
