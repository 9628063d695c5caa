"""A program's table as a grid: a data frame, a list of dicts, or a dict of columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from typing import Any

from ...model.errors import quoted
from ...model.pandas_labels import is_frame
from ..values.cell_text import cell_text
from .data_frames import frame_columns
from .grid import Grid, Record
from .nested import fill_from_data


def memory_grid(name: str, data: Any) -> Grid:
    """Lines count as in a file, where the headings are line 1."""
    grid = Grid(name, [], title=name)
    if is_frame(data):
        _fill(grid, frame_columns(data, name))
    elif hasattr(data, "to_dicts"):
        return memory_grid(name, data.to_dicts())
    elif isinstance(data, Mapping) and all(map(_is_column, data.values())):
        _fill(grid, [[heading, *column] for heading, column in data.items()])
    elif isinstance(data, (str, bytes)) or not isinstance(data, Iterable):
        cause = f"{quoted(data)} is no data frame, list of dicts or dict of columns"
        raise grid.error(None, f"{cause}; read_shop reads files")
    elif isinstance(data, Mapping):
        fill_from_data(grid, data)
        if not grid.rows:
            raise grid.error(None, "a dict must map each heading to a column")
    elif rows := _rows(data):
        fill_from_data(grid, [row._asdict() if hasattr(row, "_asdict") else row for row in rows])
    return grid


def _rows(data: Any) -> list[Any]:
    """As a list, an array of nanoseconds would be bare numbers."""
    if hasattr(data, "tolist") and getattr(data, "ndim", 0) == 2 and data.dtype.kind == "m":
        return list(map(list, data))
    return data.tolist() if hasattr(data, "tolist") else list(data)


def _is_column(values: object) -> bool:
    if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
        return False
    return isinstance(values, Sized) and not any(
        isinstance(value, Mapping)
        or (isinstance(value, (list, tuple)) and not all(isinstance(each, str) for each in value))
        for value in values
    )


def _fill(grid: Grid, columns: list[list[object]]) -> None:
    for column in columns:
        if len(column) != len(columns[0]):
            first = f"{quoted(columns[0][0])} has {len(columns[0]) - 1}"
            raise grid.error(None, f"{quoted(column[0])} has {len(column) - 1} values, but {first}")
    rows = (Record(line, list(map(cell_text, row))) for line, row in enumerate(zip(*columns), 1))
    grid.rows = [row for row in rows if any(row.cells)]
