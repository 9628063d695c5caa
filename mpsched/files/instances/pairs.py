"""OR-Library's rows of machine, time, machine, time, and the .fjs rows that are made of such."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ...engine.resources import require_memory
from ...model.errors import quoted
from ..grids.grid import Grid, Record
from ..tables.cells import Cells
from ..tables.fields import counts_up

BYTES_PER_CELL = 32
# For each step, its machines and their times.
Steps = list[tuple[list[str], list[str]]]


def is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 19


def is_permutation(cells: Sequence[str]) -> bool:
    """Whether the cells number the machines, from 0 or 1, in any order."""
    return counts_up(sorted(cells, key=lambda cell: (len(cell), cell)))


def are_machines(words: Sequence[str], machines: int) -> bool:
    return all(map(is_count, set(words))) and max(map(int, words), default=0) <= machines


def is_paired(words: Sequence[str], machines: int) -> bool:
    return not len(words) % 2 and are_machines(words[::2], machines)


def guess_pairs(grid: Grid, rows: Sequence[Record]) -> int:
    """The number of machines, if rows without a size line are pairs, and else 0.

    Only routes that never return to a machine show that, and one of them must visit all.
    """
    routes = [row.cells[: row.width : 2] for row in rows]
    used = {machine for route in routes for machine in route}
    if (
        any(2 * len(set(route)) != row.width for route, row in zip(routes, rows))
        or min(len(used), len(rows)) < 2
        or len(used) not in map(len, routes)
        or not is_permutation(list(used))
    ):
        return 0
    grid.warn(
        "each row is taken as pairs of a machine and a time; --rows jobs overrides this, "
        "and a first line with the numbers of jobs and machines confirms it"
    )
    return len(used)


def read_pairs(
    grid: Grid, rows: Sequence[Record], machines: int, size_line: int
) -> tuple[list[list[str]], list[Cells]]:
    """For each step, every job's machine and the column of times. A short route ends in blanks."""
    for row in rows:
        if row.width % 2 and len(row.cells) == row.width:
            cause = f"each operation has a machine and a time, but this row has {row.width} cells"
            raise grid.error(row.line, cause)
    width = max(row.width + row.width % 2 for row in rows)
    require_memory(BYTES_PER_CELL * width * len(rows), f"{grid.name}: routes of this length")
    columns = [Cells.down(rows, index, "") for index in range(width)]
    words = {word for cells in columns[::2] for word in cells.texts} - {""}
    if not are_machines(list(words), machines):
        line, word = min(
            (line, text)
            for cells in columns[::2]
            for line, text in cells
            if text and not are_machines([text], machines)
        )
        raise grid.error(line, no_machine(word, machines))
    names = {"": "", **machine_names(grid, words, machines, size_line)}
    return [[names[text] for text in cells.texts] for cells in columns[::2]], columns[1::2]


def no_machine(word: str, machines: int) -> str:
    return f"{quoted(word)} is none of the {machines} machines"


def machine_names(
    grid: Grid, words: Collection[str], machines: int, size_line: int
) -> dict[str, str]:
    """The name for each of the file's machine numbers. Names count from 1, even if those do not."""
    numbers = set(map(int, words))
    if {0, machines} <= numbers:
        cause = f"there are {machines} machines, but they are numbered 0 to {machines}"
        raise grid.error(size_line, cause)
    return {word: str(int(word) + (0 in numbers)) for word in words}


def flexible_job(words: list[str], start: int, machines: int) -> tuple[Steps, int]:
    """The number of steps, and for each a count and that many pairs. The end is -1 if not."""
    steps: Steps = []
    at = start + 1
    for _ in range(int(words[start]) if is_count(words[start]) else len(words)):
        count = int(words[at]) if at < len(words) and is_count(words[at]) else 0
        pairs = words[at + 1 : at + 1 + 2 * count]
        if not count or len(pairs) < 2 * count or not is_paired(pairs, machines):
            return steps, -1
        steps.append((pairs[::2], pairs[1::2]))
        at += 1 + 2 * count
    return steps, at


def is_flexible_job(words: list[str], machines: int = 10**18) -> bool:
    return flexible_job(words, 0, machines)[1] == len(words)
