"""A pandas frame as plain columns, each under its heading. pandas is never imported."""

from __future__ import annotations

from typing import Any

from ...model.pandas_labels import is_default, labels_of
from ..values.cell_text import cell_text
from ..values.clock import is_value
from ..values.headings import numbering
from ..values.meanings import meaning, says_time
from ..values.vocabulary import JOB, MACHINE, PROCESSING

# Each starts with its heading.
HeadedColumns = list[list[object]]


def frame_columns(frame: Any, table: str) -> HeadedColumns:
    """`table` says which of a shop's tables it is, on which the meaning of its index depends."""
    headings = list(frame.columns)
    if frame.columns.nlevels > 1 and any(frame.columns.names):
        if not _is_plain_matrix(frame.columns):
            return _unpivoted(frame, _index_columns(frame, table, [own[0] for own in headings]))
        headings = [own[1] if own[1] != "" else own[0] for own in headings]
    elif frame.columns.nlevels > 1:
        headings = labels_of(frame.columns)
    columns = [[heading, *_values(own)] for heading, (_, own) in zip(headings, frame.items())]
    index = _index_columns(frame, table, headings)
    if table == "operations" and len(index) < 2 and all(is_value(str(own)) for own in headings):
        # Only the corner tells a row of numbered machines from a row of times.
        down = index[0] if index else ["", *range(1, len(frame) + 1)]
        roles = meaning(str(down[0])).role, meaning(str(frame.columns.names[-1])).role
        if roles[0] == MACHINE or roles[1] == JOB:
            index = [["machine \\ job", *down[1:]]]
        elif roles[0] != JOB or meaning(str(down[0])).sure:
            index = [["job \\ machine", *down[1:]]]
    return index + columns


def _values(column: Any) -> Any:
    """pandas would widen a float32, and so add digits to it."""
    return column.to_numpy() if str(column.dtype) in ("float16", "float32") else column


def _index_columns(frame: Any, table: str, headings: list[Any]) -> HeadedColumns:
    """An index that has a name, or holds names, is a column.

    Bare numbers are mostly left over from sorting or filtering, so they count only where nothing
    else names the rows.
    """
    index = frame.index
    if any(index.names) or index.dtype.kind not in "iu":
        blank = ["index"] if index.nlevels == 1 else [f"level_{n}" for n in range(index.nlevels)]
        return [
            [name or blank[level], *index.get_level_values(level)]
            for level, name in enumerate(index.names)
        ]
    if table == "setups" and set(index) == set(headings):
        return [["from \\ to", *index]]
    if table not in ("operations", "jobs") or is_default(index) or not index.is_unique:
        return []
    # A product is no sure name of a job, but it does own its operations.
    owners = [found for own in headings if (found := meaning(str(own))).role == JOB]
    if any(found.sure or table == "operations" for found in owners):
        return []
    return [[JOB if owners else "index", *index]]


def _is_plain_matrix(columns: Any) -> bool:
    """Whether a pivot has one kind of value, whose name says nothing that would be lost."""
    if columns.nlevels > 2 or columns.names[0]:
        return False
    values = {str(own[0]) for own in columns if own[1] != ""}
    return len(values) == 1 and not any(
        says_time(name) or meaning(name).role == PROCESSING for name in values
    )


def _unpivoted(frame: Any, index: HeadedColumns) -> HeadedColumns:
    """The rows that `pivot` was given. The named levels of its headings were columns there."""
    levels = frame.columns.names
    groups: dict[tuple[object, ...], dict[str, list[object]]] = {}
    for heading, column in frame.items():
        key = tuple(part for part, level in zip(heading, levels) if level)
        name = " ".join(str(part) for part, level in zip(heading, levels) if not level)
        if all(part == "" for part in key):
            index.append([name, *_values(column)])
        else:
            groups.setdefault(key, {})[name or "time"] = list(_values(column))
    if not index and len(frame):
        index = [[JOB, *range(1, len(frame) + 1)]]
    keys = list(groups)
    # As text, M10 was sorted before M2.
    if numbers := numbering([" ".join(map(str, key)) for key in keys]):
        keys = [key for _, key in sorted(zip(numbers, keys))]
    names = list(dict.fromkeys(name for group in groups.values() for name in group))
    rows = [[*(own[0] for own in index), *filter(None, levels), *names]]
    for row in range(len(frame)):
        cells = {
            key: [groups[key][n][row] if n in groups[key] else "" for n in names] for key in keys
        }
        # A job without any time keeps one row.
        for key in [key for key in keys if any(map(cell_text, cells[key]))] or keys[:1]:
            rows.append([*(own[row + 1] for own in index), *key, *cells[key]])
    return [list(column) for column in zip(*rows)]
