"""The line that announces an instance's size."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Callable

from ...model.columns import MAX_OPERATIONS
from ...model.errors import LimitError
from ..grids.grid import Grid, Record, has_value, row_count, usual_width, value_count
from ..values.vocabulary import JOB, MACHINE
from .fields import Schema
from .header import MAX_TITLE_ROWS, is_data

TAILLARD_HEADING = re.compile(r"(?:number|nb) of jobs\W+(?:number|nb) of machines", re.IGNORECASE)
_STATED = re.compile(
    r"(?:number of |no\.? of |num_?|n_?|#)?(jobs|machines|n|m)[ :=]+(\d{1,18})", re.IGNORECASE
)
# Whether the numbers of a size line suit so many rows of such a width.
SizeTest = Callable[[list[int], int, int], bool]
YEARS = range(1990, 2100)


@dataclass(frozen=True)
class Size:
    """The first one or two numbers on a size line.

    `jobs_first`: the file shows which is which, and `stated`: in words.
    `taillard`: it has his heading, so the rows are machines.
    `seeded`: it has his five numbers, so they probably are.
    """

    line: int
    numbers: list[int]
    jobs_first: bool = False
    taillard: bool = False
    seeded: bool = False
    stated: bool = False


def take_size(grid: Grid, schema: Schema, fits: SizeTest) -> tuple[Size | None, list[Record]]:
    """The size line, if there is one, and the rows without it.

    A line as wide as the rest could be data. It is the size only if its numbers are such that
    `fits(numbers, rows below, their width)`.
    """
    rows = grid.rows
    if stated := _stated_size(rows):
        return stated
    index = next((i for i, row in enumerate(rows[:MAX_TITLE_ROWS]) if small_integers(row)), None)
    if index is None or index + 1 == len(rows):
        return None, rows
    titles, numbers, below = rows[:index], small_integers(rows[index]), rows[index + 1 :]
    width = usual_width(below)
    if len(numbers) == 1 and (rest := _without_lone_numbers(grid, index, width, fits)):
        return None, rest
    if len(numbers) == 1 and len(below) > 1 and width > 1 and len(small_integers(below[0])) == 1:
        numbers, below = numbers + small_integers(below[0]), below[1:]
    heading = " ".join(cell for row in titles for cell in row.cells)
    taillard = bool(TAILLARD_HEADING.search(heading))
    headers = [row for row in titles if schema.score(row.cells) > 1 and row.width == width]
    if any(value_count(row) > max(1, row.width // 2) for row in titles):
        return None, rows
    if not taillard and (len(numbers) == width or len(numbers) > 2 or headers):
        count = row_count([row for row in below if value_count(row)])
        if (titles and len(numbers) == width) or not fits(numbers, count, width):
            return None, rows
        if len(numbers) == width:
            taken = f"line {rows[index].line} is taken as the size, not as times"
            # The standard size lines are as wide as the rows of two machines, or of five.
            if width in (2, 5):
                grid.note(taken)
            else:
                grid.warn(f"{taken}; if it is a job, put a header above it, and if not, delete it")
    size = Size(
        rows[index].line, numbers[:2], taillard or len(numbers) == 5, taillard, len(numbers) == 5
    )
    return _within_limit(grid, size), below if taillard else headers + below


def _without_lone_numbers(grid: Grid, first: int, width: int, fits: SizeTest) -> list[Record]:
    """The rows, if the number in row `first` is a title such as a week, and not a count."""
    rows = grid.rows[:MAX_TITLE_ROWS]
    start = next((index for index, row in enumerate(rows) if is_data(row, width)), 0)
    if start - 1 <= first or has_value(rows[start - 1]) or rows[start - 1].width < width:
        return []
    top, rest = rows[: start - 1], grid.rows[start:]
    lone = [row for row in top if len(small_integers(row)) == 1]
    numbers = [small_integers(row)[0] for row in lone]
    count = row_count(filter(has_value, rest))
    if fits(numbers[:1], count, width) or (len(top) == len(lone) and numbers[0] not in YEARS):
        return []
    for row in lone:
        grid.note(f"line {row.line} is taken as a title, not as the number of jobs")
    return [row for row in grid.rows if row not in lone]


def stated_counts(rows: Sequence[Record]) -> dict[str, tuple[Record, int]]:
    """The numbers of JOB and MACHINE from lines such as "jobs: 20", each with its row."""
    stated = {}
    for row in rows:
        if found := _STATED.fullmatch(" ".join(row.cells[:6]).strip()):
            stated[MACHINE if found[1].lower().startswith("m") else JOB] = row, int(found[2])
    return stated


def without_stated_counts(rows: list[Record], among: int = 4) -> list[Record]:
    stated = [row for row, _ in stated_counts(rows[:among]).values()]
    return [row for row in rows if row not in stated]


def _stated_size(rows: list[Record]) -> tuple[Size, list[Record]] | None:
    stated = stated_counts(rows[:4])
    if len(stated) < 2:
        return None
    (first, jobs), (_, machines) = stated[JOB], stated[MACHINE]
    size = Size(first.line, [jobs, machines], jobs_first=True, stated=True)
    return size, without_stated_counts(rows)


def _within_limit(grid: Grid, size: Size) -> Size:
    if max(size.numbers) > MAX_OPERATIONS:
        raise LimitError(
            f"{grid.name}, line {size.line}: a size of {max(size.numbers):,} "
            f"exceeds the limit of {MAX_OPERATIONS:,} operations"
        )
    return size


def small_integers(row: Record) -> list[int]:
    """The row's numbers if it has at most five and all are whole, whatever separates them."""
    words: Sequence[str] = " ".join(row.cells[:12]).split()
    whole = all(word.isdecimal() and len(word) < 19 for word in words)
    is_short = len(words) <= 5 and row.width <= 12 and row.count == 1
    fit = whole and is_short and all(row.cells[: row.width])
    return [int(word) for word in words] if fit else []
