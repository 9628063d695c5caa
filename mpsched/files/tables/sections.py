"""The instances in a file: its sheets, or the blocks of its text."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ...model.errors import InputError, quoted
from ..grids.grid import Grid, Record, row_count, value_count
from ..values.meanings import meaning
from ..values.numerals import is_number
from ..values.vocabulary import MACHINE
from .size import TAILLARD_HEADING, small_integers

LISTED_NAMES = 50
_NAMED = re.compile(r"instance[ :]+(\S+?):?|((?:data|instance)[._-]?\d+):?", re.IGNORECASE)


@dataclass
class Section:
    """One instance. `name` is "" if the file has no other and does not name it."""

    name: str
    grid: Grid


def find_sections(grids: list[Grid]) -> list[Section]:
    """At least one. A sheet without times is none."""
    with_times = [grid for grid in grids if sum(map(value_count, grid.rows[:200])) > 1]
    if len(with_times) > 1:
        return [Section(grid.title, grid) for grid in with_times]
    grid = (with_times or grids)[0]
    parts = _marked(grid.rows) or _back_to_back(grid.rows)
    if not parts:
        return [Section("", grid)]
    return [
        Section(
            name or (_taillard_name(rows) or str(place) if len(parts) > 1 else ""),
            replace(grid, rows=rows, notes=list(grid.notes)),
        )
        for place, (name, rows) in enumerate(parts, 1)
    ]


def _taillard_name(rows: list[Record]) -> str:
    """The name by which the literature knows one of Taillard's instances, found from its seed."""
    numbers = next(filter(None, map(small_integers, rows[:2])), [])
    if len(numbers) < 3:
        return ""
    from ...generate import TAILLARD_SEEDS

    known = [[*size, seed] for size, seeds in TAILLARD_SEEDS.items() for seed in seeds]
    return f"ta{known.index(numbers[:3]) + 1:03d}" if numbers[:3] in known else ""


def _marked(rows: list[Record]) -> list[tuple[str, list[Record]]]:
    """Instances under lines such as "instance car1", "data.001:" or Taillard's heading."""
    starts = []
    for index, row in enumerate(rows):
        if row.cells[0][:1] not in "iIdDnN" or row.count > 1:
            continue
        text = " ".join(row.cells).strip()
        if named := _NAMED.fullmatch(text):
            starts.append((index, named[1] or named[2]))
        elif TAILLARD_HEADING.match(text) and not (starts and starts[-1][0] == index - 1):
            starts.append((index, ""))
    if len(starts) == 1 and not any(map(_is_numeric, rows[starts[0][0] :][:4])):
        return []
    ends = [index for index, _ in starts[1:]] + [len(rows)]
    parts = [(name, rows[start + bool(name) : end]) for (start, name), end in zip(starts, ends)]
    if not all(any(map(value_count, part)) for _, part in parts):
        return []
    return [(name, _without_results(part)) for name, part in parts]


def _without_results(rows: list[Record]) -> list[Record]:
    """Collections print known results under the times, after a label such as "carl:"."""
    for index in range(2, len(rows)):
        is_label = not is_number(rows[index].cells[0]) and value_count(rows[index]) < 2
        is_label = is_label and meaning(" ".join(rows[index].filled)).role != MACHINE
        if is_label and _is_numeric(rows[index - 1]) and _is_numeric(rows[index - 2]):
            announced = next(filter(None, map(small_integers, rows)), [])
            if sum(row.count for row in rows[:index] if _is_numeric(row)) - 1 in announced[:2]:
                return rows[:index]
    return rows


def _back_to_back(rows: list[Record]) -> list[tuple[str, list[Record]]]:
    """Instances that each have a size line and as many rows as it says, with nothing between."""
    parts, start = [], 0
    while start < len(rows):
        numbers = small_integers(rows[start])
        end = start + 1
        if not numbers or end == len(rows) or len(numbers) == rows[end].width:
            return []
        width = rows[end].width
        while end < len(rows) and rows[end].width == width:
            end += 1
        if len(numbers) not in (1, 2, 5) or row_count(rows[start + 1 : end]) not in numbers[:2]:
            return []
        parts.append(("", rows[start:end]))
        start = end
    return parts


def _is_numeric(row: Record) -> bool:
    return all(map(is_number, filter(None, row.cells)))


def chosen_section(name: str, sections: list[Section], instance: str | int | None) -> Section:
    """The one that --instance names, or else the only one."""
    wanted = "" if instance is None else str(instance).strip()
    if section := _find(sections, wanted) if wanted else len(sections) == 1 and sections[0]:
        return section
    names = [quoted(section.name or 1) for section in sections]
    listed = ", ".join(names[:LISTED_NAMES]) + (", ..." if len(names) > LISTED_NAMES else "")
    cause = (
        f"there is no instance {quoted(wanted)}" if wanted else f"it holds {len(names)} instances"
    )
    raise InputError(
        f"{name}: {cause}; choose one with --instance, by name or by place from 1: {listed}"
    )


def _find(sections: list[Section], wanted: str) -> Section | None:
    for fold in (str, str.lower):
        for section in sections:
            if fold(section.name or section.grid.title) == fold(wanted):
                return section
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(sections):
        return sections[int(wanted) - 1]
    return None
