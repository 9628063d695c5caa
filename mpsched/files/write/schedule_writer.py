"""A schedule as CSV or as JSON, in the instance's own names and units."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

from ...model.columns import as_list
from ...plans.timetable import Timetable
from .csv_writer import header, name_field, rows
from .schedule_columns import Named, ScheduleColumns, ScheduleField


def schedule_csv(timetable: Timetable) -> Iterator[bytes]:
    """The file in pieces."""
    columns = ScheduleColumns(timetable)
    yield header(columns.titles)
    for fields in columns:
        yield rows([name_field(*each) if isinstance(each, Named) else each for each in fields])


def schedule_json(timetable: Timetable) -> Iterator[str]:
    """A list with an object for each of the file's rows, in pieces."""
    columns = ScheduleColumns(timetable)
    numbered = list(map(columns.is_numbered, columns.titles))
    row = "{" + ", ".join(f'"{title}": %s' for title in columns.titles) + "}"
    yield "["
    for place, fields in enumerate(columns):
        cells = zip(*map(_json_cells, fields, numbered))
        yield ", " * (place > 0) + ", ".join(map(row.__mod__, cells))
    yield "]"


def _json_cells(field: ScheduleField, numbered: bool) -> Iterable[str]:
    if isinstance(field, Named):
        names = map(field.names.__getitem__, as_list(field.indices))
        return (name or "null" for name in names) if numbered else map(json.dumps, names)
    times = map(field.scale.moment, as_list(field.ticks))
    return map(json.dumps, times) if field.scale.clock else times
