"""A schedule as columns of Python or numpy values, for a data frame."""

from __future__ import annotations

from itertools import chain
from typing import Any

from ...model.column_math import joined
from ...model.columns import Column, as_list, is_numpy, largest, smallest
from ...plans.timetable import Timetable
from .csv_writer import Numbers, name_field
from .schedule_columns import Named, ScheduleColumns

# A numpy array where the backend is numpy and the values are numbers, and otherwise a list.
# Its entries go by the title and the scale, so a caller must know their type.
ValueColumn = Any
# Below this, a float prints as the very decimal that it was made from.
EXACT_DIGITS = 10**15


def schedule_table(timetable: Timetable) -> dict[str, ValueColumn]:
    columns = ScheduleColumns(timetable)
    by_title = list(zip(*columns))
    table: dict[str, ValueColumn] = {title: [] for title in columns.titles}
    for title, fields in zip(columns.titles, by_title):
        if isinstance(fields[0], Named):
            numbered = columns.is_numbered(title)
            table[title] = _joined([_names(field, numbered) for field in fields])
        else:
            table[title] = _times(
                Numbers(_joined([each.ticks for each in fields]), fields[0].scale)
            )
    return table


def _joined(parts: list[Column]) -> Column:
    return joined(parts) if is_numpy(parts[0]) else list(chain.from_iterable(parts))


def _names(field: Named, numbered: bool) -> ValueColumn:
    if not isinstance(field.names.labels, list) and isinstance(own := name_field(*field), Numbers):
        return own.ticks if is_numpy(field.indices) else as_list(own.ticks)
    names = list(map(field.names.__getitem__, as_list(field.indices)))
    return [int(name) if name else None for name in names] if numbered else names


def _times(field: Numbers) -> ValueColumn:
    ticks, scale = field
    if scale.clock:
        return list(map(scale.on_clock, as_list(ticks)))
    if scale.per_unit == 1:
        return ticks
    if max(largest(ticks), -smallest(ticks)) >= EXACT_DIGITS:
        return list(map(scale.number, as_list(ticks)))
    return ticks / scale.per_unit if is_numpy(ticks) else [time / scale.per_unit for time in ticks]
