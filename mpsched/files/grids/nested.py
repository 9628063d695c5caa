"""Lists and mappings as a grid, with a caption above each table among them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..values.cell_text import cell_text
from ..values.headings import heading_words
from ..values.meanings import meaning
from ..values.vocabulary import INDEX, JOB, MACHINE, PROCESSING, ROUTE, STEP
from .grid import Caption, Grid, Record
from .literals import Scalar

if TYPE_CHECKING:
    from typing_extensions import TypeGuard

# The key of what stands second in a bare pair, until it is known to be the time or the machine.
_SECOND = object()
_COUNT = re.compile(r"(?:n|nb|num|number|no)?(?:of)?(jobs|machines|stages)(?:count)?|(n|m)")


def fill_from_data(grid: Grid, data: object) -> None:
    """Set the rows of an empty grid from a matrix, a list of mappings, or a mapping of columns."""
    for title, rows in sorted(_tables(grid, data, ""), key=lambda table: table[0] is not None):
        records = [
            Record(_line(row, place), [cell_text(cell) for cell in row])
            for place, row in enumerate(rows, 1)
        ]
        records = [record for record in records if record.width]
        if records and title is not None:
            grid.rows.append(Caption(records[0].line, [title]))
        grid.rows += records


Rows = list[list[object]]


def _tables(grid: Grid, data: object, title: str) -> Iterator[tuple[str | None, Rows]]:
    """Each table with its title. Lines that state the size have none."""
    if isinstance(data, Mapping) and _is_flat_mapping(data) and _has_roles([title]):
        yield "", [[JOB, title], *map(list, data.items())]
    elif isinstance(data, Mapping) and _holds_routes_by_job(data):
        yield title, _from_records(grid, [{JOB: key, "steps": own} for key, own in data.items()])
    elif isinstance(data, Mapping):
        yield from _from_mapping(grid, data, title)
    elif not _is_list(data):
        raise grid.error(None, "a table must be a list of rows, or a mapping of columns")
    elif _is_flat(data):
        yield title, [list(data)]
    elif all(map(_is_flat, data)):
        yield title, [list(row) for row in data]
    elif all(isinstance(item, Mapping) for item in data):
        yield title, _from_records(grid, data)
    else:
        yield title, _from_records(grid, [{"steps": own} for own in data])


def _from_mapping(
    grid: Grid, data: Mapping[Any, Any], title: str
) -> Iterator[tuple[str | None, Rows]]:
    """Single values may state the size, and lists are columns or name the sides of a matrix."""
    lists = {str(key): list(own) for key, own in data.items() if _is_list(own) and _is_flat(own)}
    for key, own in data.items():
        if _is_scalar(own) and (count := _COUNT.fullmatch("".join(heading_words(str(key))))):
            kind = "jobs" if count[1] == "jobs" or count[2] == "n" else "machines"
            yield None, [[kind, cell_text(own).removesuffix(".0")]]
    nested = {key: own for key, own in data.items() if not _is_scalar(own)}
    if len(nested) > 1 and all(map(_is_flat_mapping, nested.values())):
        rows = _from_records(grid, [{"": key, **own} for key, own in nested.items()])
        yield title, [list(row) for row in zip(*rows)] if _has_roles(nested) else rows
        return
    for key, own in nested.items():
        if str(key) not in lists:
            for name, rows in _tables(grid, own, str(key)):
                yield name, _labelled(rows, lists) if _is_list(own) and _is_flat(own[0]) else rows
    for key in [key for key in lists if key.lower() == "machines"]:
        # A list of the machines is no column of the jobs, unless it is as long as one.
        if [len(own) for own in lists.values()].count(len(lists[key])) == 1:
            yield None, [["machines", len(lists.pop(key))]]
    if lists and not _has_roles(lists):
        yield title, [[key, *own] for key, own in lists.items()]
        return
    for length in dict.fromkeys(map(len, lists.values())):
        columns = [[key, *own] for key, own in lists.items() if len(own) == length]
        yield title, [list(row) for row in zip(*columns)]


def _labelled(matrix: Rows, lists: dict[str, list[object]]) -> Rows:
    """The matrix with the names of its jobs and machines, which are taken out of `lists`."""

    def take(roles: tuple[str, ...], length: int) -> list[object]:
        for key, names in lists.items():
            role = MACHINE if key in ("columns", "stages") else meaning(key).role
            if role in roles and len(names) == length and len(set(names)) == length:
                return lists.pop(key)
        return []

    height, width = len(matrix), len(matrix[0])
    for down, across in ((JOB, MACHINE), (MACHINE, JOB)):
        labels, headings = take((down, INDEX), height), take((across,), width)
        if labels or headings:
            labels = labels or list(range(1, height + 1))
            headings = headings or [f"{across} {place}" for place in range(1, width + 1)]
            return [[down, *headings], *([label, *row] for label, row in zip(labels, matrix))]
    return matrix


def _from_records(grid: Grid, items: Sequence[Mapping[object, object]]) -> Rows:
    """A row for each mapping, or for each of its operations if it lists some."""
    records = [row for place, item in enumerate(items, 1) for row in _flat(grid, item, place)]
    if len({STEP in record for record in records}) > 1:
        # One job's alternatives call for step numbers in all jobs.
        records = [row for at, item in enumerate(items, 1) for row in _flat(grid, item, at, True)]
    _name_pairs(grid, [record for record in records if _SECOND in record])
    headings = list(dict.fromkeys(key for record in records for key in record))
    return [list(headings), *([record.get(key) for key in headings] for record in records)]


def _name_pairs(grid: Grid, pairs: list[dict[object, object]]) -> None:
    """A pair is a machine and a time, unless only its second numbers count up from 0."""
    firsts, seconds = ({cell_text(pair.get(key)) for pair in pairs} for key in (MACHINE, _SECOND))
    counted = len(seconds) > 1 and seconds == set(map(str, range(len(seconds))))
    from_one = firsts == set(map(str, range(1, len(firsts) + 1)))
    swapped = counted and not from_one and "0" not in firsts and all(map(str.isdecimal, firsts))
    if swapped:
        grid.warn(
            "each pair is taken as a time and then a machine; "
            "the keys 'machine' and 'time' settle that"
        )
    for pair in pairs:
        pair["time"] = pair.pop(_SECOND)
        if swapped:
            pair[MACHINE], pair["time"] = pair["time"], pair[MACHINE]


def _flat(
    grid: Grid, item: Mapping[object, object], place: int, numbered: bool = False
) -> list[dict[object, object]]:
    own: dict[object, object] = {}
    steps: list[dict[object, object]] = []
    for key, value in item.items():
        if _is_scalar(value):
            own[key] = value
        elif isinstance(value, Mapping) and _is_flat_mapping(value):
            own.update(value)
        elif _is_list(value) and _is_flat(value) and meaning(str(key)).role == PROCESSING:
            is_routed = any(meaning(str(each)).role in (MACHINE, ROUTE) for each in item)
            stem = "time " if is_routed else "M"
            own.update({f"{stem}{number}": each for number, each in enumerate(value, 1)})
        elif _is_list(value) and _is_flat(value):
            role = meaning(str(key)).role
            # Beside a single time, a list of machines is a choice.
            timed = any(meaning(str(k)).role == PROCESSING and _is_scalar(item[k]) for k in item)
            own[ROUTE if role in (MACHINE, STEP) and not timed else key] = ";".join(
                map(cell_text, value)
            )
        elif _is_list(value) and _is_route(value) and not steps:
            ways = list(map(_ways, value))
            has_choice = numbered or any(len(own) > 1 for own in ways)
            steps = [
                {STEP: number, **way} if has_choice else way
                for number, own in enumerate(ways, 1)
                for way in own
            ]
        else:
            raise grid.error(None, "this data is nested too deeply for a table")
    if steps and not any(meaning(str(key)).role == JOB for key in own):
        own[JOB] = place
    # The id of an operation must not replace that of its job.
    steps = [{f"step {key}" if key in own else key: step[key] for key in step} for step in steps]
    return [{**own, **step} for step in steps] or [own]


def _holds_routes_by_job(data: Mapping[object, object]) -> bool:
    return len(data) > 1 and not _has_roles(data) and all(map(_is_route, data.values()))


def _has_roles(keys: Iterable[object]) -> bool:
    """Whether keys are headings, not names. Among A, B and C, "D" is no due date."""
    texts = [str(key) for key in keys]
    return any(meaning(text).role for text in texts if "A" not in texts or len(text) > 1)


def _is_route(value: object) -> bool:
    return _is_list(value) and bool(value) and all(map(_ways, value))


def _ways(step: object) -> list[dict[object, object]]:
    """The ways to run one step, each as a row. Empty if it is no step."""
    if _is_list(step) and _is_flat(step):
        return [dict(zip((MACHINE, _SECOND), step))] * (len(step) == 2)
    if _is_list(step):
        ways = list(map(_ways, step))
        return [way for own in ways for way in own] * all(ways)
    if not isinstance(step, Mapping):
        return []
    if _is_flat_mapping(step) and not any(meaning(str(key)).role == PROCESSING for key in step):
        return [{MACHINE: key, "time": time} for key, time in step.items()]
    own = {key: value for key, value in step.items() if _is_scalar(value) or _is_flat(value)}
    lists = {key: value for key, value in own.items() if _is_list(value)}
    timed = any(meaning(str(key)).role == PROCESSING for key in lists)
    if timed and len(own) == len(step) and len(lists) > 1:
        # Machines with a time for each.
        if len(set(map(len, lists.values()))) > 1:
            return []
        return [{**own, **dict(zip(lists, way))} for way in zip(*lists.values())]
    inner = [value for key, value in step.items() if key not in own]
    if len(inner) > 1:
        return []
    return [{**own, **way} for way in _ways(inner[0])] if inner else [own]


def _is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, (list, tuple))


def _is_scalar(value: object) -> bool:
    return not isinstance(value, (list, tuple, Mapping))


def _is_flat(value: object) -> bool:
    return _is_list(value) and all(map(_is_scalar, value))


def _is_flat_mapping(value: object) -> bool:
    return isinstance(value, Mapping) and all(map(_is_scalar, value.values()))


def _line(row: list[object], place: int) -> int:
    return next((cell.line for cell in row if isinstance(cell, Scalar)), place)
