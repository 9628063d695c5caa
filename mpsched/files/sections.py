"""The instances in a file, and the line that announces an instance's size."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

from ..generate import TAILLARD_SEEDS
from ..model.columns import MAX_OPERATIONS
from ..model.errors import LimitError
from .frame import MAX_TITLE_ROWS, HeaderScore, usual_width, value_count
from .numerals import is_number
from .rows import Row, Table, row_count

_NAMED = re.compile(r"instance[ :]+(\S+?):?|((?:data|instance)[._-]?\d+):?", re.IGNORECASE)
_TAILLARD = re.compile(r"number of jobs\W+number of machines", re.IGNORECASE)
_STATED = re.compile(
    r"(?:number of |no\.? of |num_?|n_?|#)?(jobs|machines|n|m)[ :=]+(\d{1,18})", re.IGNORECASE
)


@dataclass
class Section:
    """One instance. `name` is "" if the file has no other and does not name it."""

    name: str
    table: Table


@dataclass(frozen=True)
class Size:
    """The first one or two numbers on a size line.

    `jobs_first`: the file shows which is which. `taillard`: it has his heading, so the rows are
    machines. `seeded`: it has his five numbers, so they probably are.
    """

    line: int
    numbers: list[int]
    jobs_first: bool = False
    taillard: bool = False
    seeded: bool = False


def find_sections(tables: list[Table]) -> list[Section]:
    with_times = [table for table in tables if sum(map(value_count, table.rows[:200])) > 1]
    if len(with_times) > 1:
        return [Section(table.sheet, table) for table in with_times]
    table = (with_times or tables)[0]
    parts = _marked(table.rows) or _back_to_back(table.rows)
    if not parts:
        return [Section("", table)]
    return [
        Section(
            name or (_taillard_name(rows) or str(place) if len(parts) > 1 else ""),
            replace(table, rows=rows, notes=list(table.notes)),
        )
        for place, (name, rows) in enumerate(parts, 1)
    ]


def _taillard_name(rows: list[Row]) -> str:
    """The name by which the literature knows one of Taillard's instances, found from its seed."""
    numbers = next(filter(None, map(_integers, rows[:2])), [])
    if len(numbers) < 3:
        return ""
    known = [[*size, seed] for size, seeds in TAILLARD_SEEDS.items() for seed in seeds]
    return f"ta{known.index(numbers[:3]) + 1:03d}" if numbers[:3] in known else ""


def _marked(rows: list[Row]) -> list[tuple[str, list[Row]]]:
    """Instances under lines such as "instance car1", "data.001:" or Taillard's heading."""
    starts = []
    for index, row in enumerate(rows):
        if row.cells[0][:1] not in "iIdDnN" or row.count > 1:
            continue
        text = " ".join(row.cells).strip()
        if named := _NAMED.fullmatch(text):
            starts.append((index, named[1] or named[2]))
        elif _TAILLARD.match(text) and not (starts and starts[-1][0] == index - 1):
            starts.append((index, ""))
    if len(starts) == 1 and not any(map(_is_numeric, rows[starts[0][0] :][:4])):
        return []
    ends = [index for index, _ in starts[1:]] + [len(rows)]
    parts = [(name, rows[start + bool(name) : end]) for (start, name), end in zip(starts, ends)]
    if not all(any(map(value_count, part)) for _, part in parts):
        return []
    return [(name, _without_results(part)) for name, part in parts]


def _without_results(rows: list[Row]) -> list[Row]:
    """Collections print known results under the times, after a label such as "carl:"."""
    for index in range(2, len(rows)):
        is_label = not is_number(rows[index].cells[0]) and value_count(rows[index]) < 2
        if is_label and _is_numeric(rows[index - 1]) and _is_numeric(rows[index - 2]):
            announced = next(filter(None, map(_integers, rows)), [])
            if sum(row.count for row in rows[:index] if _is_numeric(row)) - 1 in announced[:2]:
                return rows[:index]
    return rows


def _back_to_back(rows: list[Row]) -> list[tuple[str, list[Row]]]:
    """Instances that each have a size line and as many rows as it says, with nothing between."""
    parts, start = [], 0
    while start < len(rows):
        numbers = _integers(rows[start])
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


def take_size(
    table: Table, score: HeaderScore, fits: Callable[[list[int], int, int], bool]
) -> tuple[Size | None, list[Row]]:
    """The size line, if there is one, and the rows without it.

    A line as wide as the rest could be data. It is the size only if its numbers are such that
    `fits(numbers, rows below, their width)`.
    """
    rows = table.rows
    if stated := _stated_size(rows):
        return stated
    index = next((i for i, row in enumerate(rows[:MAX_TITLE_ROWS]) if _integers(row)), None)
    if index is None or index + 1 == len(rows):
        return None, rows
    titles, numbers, below = rows[:index], _integers(rows[index]), rows[index + 1 :]
    width = usual_width(below)
    if len(numbers) == 1 and len(below) > 1 and width > 1 and len(_integers(below[0])) == 1:
        numbers, below = numbers + _integers(below[0]), below[1:]
    heading = " ".join(cell for row in titles for cell in row.cells)
    taillard = bool(_TAILLARD.search(heading))
    headers = [row for row in titles if score(row.cells) > 1 and row.width == width]
    if any(value_count(row) > max(1, row.width // 2) for row in titles):
        return None, rows
    if not taillard and (len(numbers) == width or len(numbers) > 2 or headers):
        count = row_count([row for row in below if value_count(row)])
        if (titles and len(numbers) == width) or not fits(numbers, count, width):
            return None, rows
        if len(numbers) == width:
            table.note(f"line {rows[index].line} is taken as the size, not as times")
    size = Size(
        rows[index].line, numbers[:2], taillard or len(numbers) == 5, taillard, len(numbers) == 5
    )
    return _within_limit(table, size), below if taillard else headers + below


def _stated_size(rows: list[Row]) -> tuple[Size, list[Row]] | None:
    """A size in words: "jobs: 20" and "machines: 5", on a line each."""
    stated: dict[str, tuple[Row, int]] = {}
    for row in rows[:4]:
        if found := _STATED.fullmatch(" ".join(row.cells[:6]).strip()):
            kind = "machines" if found[1].lower().startswith("m") else "jobs"
            stated[kind] = row, int(found[2])
    if len(stated) < 2:
        return None
    (first, jobs), (second, machines) = stated["jobs"], stated["machines"]
    rest = [row for row in rows if row is not first and row is not second]
    return Size(first.line, [jobs, machines], jobs_first=True), rest


def _within_limit(table: Table, size: Size) -> Size:
    if max(size.numbers) > MAX_OPERATIONS:
        raise LimitError(
            f"{table.name}, line {size.line}: a size of {max(size.numbers):,} "
            f"exceeds the limit of {MAX_OPERATIONS:,} operations"
        )
    return size


def _is_numeric(row: Row) -> bool:
    return all(map(is_number, filter(None, row.cells)))


def _integers(row: Row) -> list[int]:
    """The row's numbers if it has at most five and all are whole, whatever separates them."""
    words: Sequence[str] = " ".join(row.cells[:12]).split()
    whole = all(word.isdecimal() and len(word) < 19 for word in words)
    fit = whole and row.cells[0] and len(words) <= 5 and row.width <= 12 and row.count == 1
    return [int(word) for word in words] if fit else []
