"""Tables with a row for each field and a column for each job."""

from __future__ import annotations

from itertools import takewhile

from ..grids.grid import Caption, Grid, Record, has_value, value_count
from ..grids.separators import SPACES
from ..values.clock import is_value
from ..values.meanings import meaning
from ..values.vocabulary import JOB, MACHINE, ROUTE
from .cells import Cells
from .fields import Schema
from .header import MAX_TITLE_ROWS
from .raw_table import RawTable


def sideways_columns(
    grid: Grid, rows: list[Record], schema: Schema
) -> tuple[RawTable, list[Cells]] | None:
    """The table and its fields' cells, if the headings run down the first column."""
    if len(rows) > MAX_TITLE_ROWS:
        return None
    if grid.separator == SPACES:
        rows = list(map(_with_whole_label, rows))
    labels = [row.filled[0] for row in rows]
    if any(_is_header(row, labels, schema) for row in rows):
        return None
    times = [each for each in schema.fields if each.is_time]
    timed = [
        index
        for index, row in enumerate(rows)
        if value_count(row) and any(each.rank(labels[index]) for each in times)
    ]
    others = sum(value_count(row) > 1 and not meaning(row.filled[0]).role for row in rows)
    if not timed or not schema.is_complete([labels[index] for index in timed]):
        return None
    if others > len(timed) + 1 or (len(timed) == 1 and (rows[timed[0]].width < 3 or others > 1)):
        return None
    start, width = timed[0], rows[timed[0]].width
    while start and rows[start - 1].width == width:
        start -= 1
    is_field = value_count(rows[start]) and meaning(labels[start]).role not in (JOB, None)
    raw = (
        RawTable(grid, None, rows[start:])
        if is_field
        else RawTable(grid, rows[start], rows[start + 1 :])
    )
    columns = raw.rows_as_columns(labelled=True)
    if raw.header and not columns[0].heading:
        columns[0].heading = JOB
    return raw, columns


def _with_whole_label(row: Record) -> Record:
    """Mend a label such as "Due date" that was cut at its space."""
    words = list(takewhile(lambda cell: not is_value(cell), row.cells))
    if not 1 < len(words) < row.width or not meaning(" ".join(words)).role:
        return row
    return Record(row.line, [" ".join(words), *row.cells[len(words) :]])


def _is_header(row: Record, labels: list[str], schema: Schema) -> bool:
    """Among jobs called A, B, C and D, the last is no due date."""
    names = row.filled[1:]
    if names and all(len(name) == 1 for name in names):
        spelled_out = [label for label in labels if len(label) > 1 and label != row.filled[0]]
        if "abc".startswith("".join(names[:3]).lower()) or schema.is_complete(spelled_out):
            return False
    return schema.score(row.cells) > 1


def captioned_lists(rows: list[Record], schema: Schema) -> list[Record] | None:
    """A row for each field, if each is a line such as "Due dates" with its values below."""
    titles: list[Record] = []
    lists: list[Record] = []
    for row in rows:
        label = " ".join(row.filled)
        if row.count > 1 or isinstance(row, Caption) or meaning(label).role in (MACHINE, ROUTE):
            return None
        if not has_value(row) and schema.score(row.cells) < 2 and meaning(label).role:
            lists.append(Record(row.line, [label]))
        elif not lists:
            titles.append(row)
        elif all(map(is_value, row.filled)) or meaning(lists[-1].cells[0]).role == JOB:
            lists[-1].cells += row.filled
        else:
            return None
    lists = [row for row in lists if row.width > 1]
    fits = len(lists) > 1 and len({row.width for row in lists}) == 1
    return titles + lists if fits and schema.is_complete([row.cells[0] for row in lists]) else None
