"""Rows of machine, time, machine, time: under headings, as OR-Library has them, or in .fjs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ...engine.resources import require_memory
from ...model.errors import quoted
from ..grids.grid import Grid, Record
from ..tables.cells import Cells
from ..tables.fields import MAX_HEADINGS, counts_up
from ..tables.raw_table import RawTable
from ..values.clock import is_value
from ..values.meanings import meaning
from ..values.vocabulary import MACHINE, PROCESSING, STEP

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


def paired_columns(raw: RawTable) -> tuple[list[Cells], list[Cells], list[Cells]] | None:
    """Machines, times and the rest, under such as machine 1, time 1, ... or M1, M2, T1, T2."""
    headings = raw.header.cells if raw.header else []
    roles = Counter(map(_role, headings[:MAX_HEADINGS]))
    if roles[PROCESSING] < 2 or roles[MACHINE] + roles[STEP] < 2:
        return None
    for row in raw.body:
        # A short route leaves out whole pairs at the end.
        rest = list(map(_role, headings[len(row.cells) :]))
        are_pairs = rest and rest == [rest[0], PROCESSING] * (len(rest) // 2) != rest[::-1]
        if are_pairs and row.count == 1:
            row.cells += [""] * len(rest)
    columns = raw.columns()
    times = [cells for cells in columns if _role(cells.heading) == PROCESSING]
    machines = [cells for cells in columns if _role(cells.heading) == MACHINE] or [
        cells for cells in columns if _role(cells.heading) == STEP
    ]
    named = {text for cells in machines for text in cells.sample}
    # Under "M1" there may as well be times, which are many and varied.
    are_times = all(map(is_value, filter(None, named))) and len(named) > 3 * len(machines) + 1
    if len(machines) != len(times) or are_times or not (_are_alike(machines) and _are_alike(times)):
        return None
    return machines, times, [cells for cells in columns if cells not in machines + times]


def _are_alike(columns: Sequence[Cells]) -> bool:
    """Machine and Work centre, with Run time and Total time, are no pairs."""
    return len({re.sub(r"\(.*|\[.*|[\W_]", "", _bare(cells.heading)) for cells in columns}) == 1


def _bare(heading: str) -> str:
    bare = re.sub(r"\d+(?:st|nd|rd|th)?|(?i:first|second\b|third)", " ", heading)
    return bare.strip(" _.#")


def _role(heading: str) -> str | None:
    """The role of a heading without its number, which may be that of a step: "Op1 machine"."""
    bare = re.sub(r"^(?i:op|operation|step|task)[ _]+(?=\w\w)", "", _bare(heading))
    return {"m": MACHINE, "mc": MACHINE, "d": PROCESSING}.get(bare.lower()) or meaning(bare).role
