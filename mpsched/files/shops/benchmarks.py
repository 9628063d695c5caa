"""The literature's layouts: a size line, and then pairs, .fjs lines, or times and machines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import quoted
from ...model.general import require_rows
from ..grids.grid import Caption, Grid, Record, single_rows
from ..instances.flow_long import FLOW_SHOP
from ..instances.other_shops import is_permutation
from ..instances.stacking import Stack
from ..tables.header import MAX_TITLE_ROWS
from ..tables.size import TAILLARD_HEADING, stated_counts
from ..tables.table import Table
from ..values.meanings import meaning
from ..values.numerals import is_number
from ..values.vocabulary import JOB, MACHINE, PROCESSING, ROUTE
from .layouts import LAYOUTS, OPERATIONS
from .park import require_machines

MAX_SIZE_NUMBERS = 6
# For each step, its machines and their times.
Steps = list[tuple[list[str], list[str]]]


class NumberLine(NamedTuple):
    number: int
    words: list[str]


class Block(NamedTuple):
    """The lines of numbers below a size line."""

    grid: Grid
    size: NumberLine
    jobs: int
    machines: int
    lines: list[NumberLine]


def benchmark_table(grid: Grid) -> Table | None:
    """The operations, unless the rows are something else, such as a flow shop's matrix."""
    stated = stated_counts([*grid.rows[:4], *grid.comments[:8]])
    lines = _number_lines(
        [row for row in grid.rows if all(row is not own for own, _ in stated.values())]
    )
    if len(stated) == 2:
        size = NumberLine(stated[JOB][0].line, [str(stated[kind][1]) for kind in (JOB, MACHINE)])
        lines = [size, *(lines[1:] if lines[:1] and lines[0].words == size.words else lines)]
    elif len(lines) > 2 and len(lines[0].words) == len(lines[1].words) == 1:
        lines[:2] = [NumberLine(lines[0].number, lines[0].words + lines[1].words)]
    if len(lines) < 2:
        return None
    return _unsized(grid, lines) if _is_data(lines) else _sized(grid, lines[0], lines[1:])


def _number_lines(rows: list[Record]) -> list[NumberLine]:
    """None of them, if there is anything else but titles and captions."""
    lines: list[NumberLine] = []
    for place, row in enumerate(each for own in rows for each in single_rows([own])):
        words = " ".join(row.cells).split()
        if isinstance(row, Caption) or place > len(lines) + MAX_TITLE_ROWS:
            return []
        if is_number(words[0]):
            # Some copies end each route with -1.
            while len(words) > 2 and words[-1] == "-1":
                words.pop()
            lines.append(NumberLine(row.line, words))
        elif meaning(" ".join(words)).role not in (PROCESSING, MACHINE, ROUTE):
            is_header = len(row.filled) > 2 and (
                FLOW_SHOP.score(row.cells) > 2 or LAYOUTS[OPERATIONS].score(row.cells) > 1
            )
            if lines or (is_header and not TAILLARD_HEADING.match(" ".join(words))):
                return []
    return lines


def _is_data(lines: list[NumberLine]) -> bool:
    """Whether the first line is no size. Taillard's has four more numbers after the two."""
    first, count = lines[0].words, len(lines) - 1
    if (
        not 2 <= len(first) <= MAX_SIZE_NUMBERS
        or not all(map(_is_count, first[:2]))
        or "0" in first[:2]
    ):
        return True
    widths = {len(line.words) for line in lines[1:]}
    if count == 2 * int(first[0]) and widths == {int(first[1])}:
        return False
    return widths == {len(first)} or (len(first) > 3 and count != int(first[0]))


def _unsized(grid: Grid, lines: list[NumberLine]) -> Table | None:
    """Without a size line, only routes that never return to a machine show the layout."""
    rows, half = [line.words for line in lines], len(lines) // 2
    machines = {word for words in rows for word in words[::2]}
    block = Block(grid, lines[0], len(rows), len(machines), lines)
    paired = all(2 * len(set(words[::2])) == len(words) for words in rows)
    if paired and 2 < 2 * len(machines) in map(len, rows) and is_permutation(list(machines)):
        grid.note("each row is taken as pairs of a machine and a time; --rows jobs overrides this")
        return _table(
            block, [line.number for line in lines], [_pairs(own, len(machines)) for own in rows]
        )
    routed = [all(map(is_permutation, own)) for own in (rows[:half], rows[half:])]
    if len(rows) % 2 or len(set(map(len, rows))) > 1 or half * len(rows[0]) < 9 or sum(routed) != 1:
        return None
    grid.note("half of the rows are taken as the machines of the others; --rows overrides this")
    return _two_matrices(block._replace(jobs=half, machines=len(rows[0])))


def _sized(grid: Grid, size: NumberLine, lines: list[NumberLine]) -> Table | None:
    jobs, machines = map(int, size.words[:2])
    block, widths = Block(grid, size, jobs, machines, lines), [len(line.words) for line in lines]
    if len(lines) == 2 * jobs and widths[:jobs] == widths[jobs:] and max(widths) == machines:
        return _two_matrices(block)
    is_fjs = grid.name.lower().removesuffix(".gz").endswith(".fjs") or len(size.words) == 3
    # A matrix may run either way, and its rows may start with their numbers.
    shapes = ({jobs, machines}, {jobs, machines + 1})
    is_matrix = len(set(widths)) == 1 and (
        {len(lines), widths[0]} in shapes or widths[0] == machines
    )
    if is_matrix and not is_fjs:
        return None
    if len(lines) != jobs and (wrapped := _unwrapped(block)):
        return _table(block, *wrapped)
    # Of equally good readings, the first is taken.
    pairs_lead = not is_fjs and set(widths) == {2 * machines}
    readers = (_pairs, _flexible, _counted) if pairs_lead else (_flexible, _pairs, _counted)
    readings = {read: [read(line.words, machines) for line in lines] for read in readers}
    best = max(readers, key=lambda read: sum(map(bool, readings[read])))
    if 2 * sum(map(bool, readings[best])) < len(lines) and not is_fjs:
        return None
    for line, steps in zip(lines, readings[best]):
        if not steps:
            raise grid.error(line.number, _fault(line.words, machines, best is _pairs))
    if len(lines) != jobs:
        raise grid.error(size.number, f"it announces {jobs} jobs, but {len(lines)} follow")
    return _table(block, [line.number for line in lines], readings[best])


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 19


def _are_machines(words: Sequence[str], machines: int) -> bool:
    return all(map(_is_count, set(words))) and max(map(int, words), default=0) <= machines


def _pairs(words: list[str], machines: int) -> Steps:
    """OR-Library's layout: machine, time, machine, time."""
    if len(words) % 2 or not _are_machines(words[::2], machines):
        return []
    return [(words[::2], words[1::2])]


def _counted(words: list[str], machines: int) -> Steps:
    """The same after the number of steps."""
    return _pairs(words[1:], machines) if words[0] == str(len(words) // 2) and words[1:] else []


def _flexible(words: list[str], machines: int) -> Steps:
    steps, end = _flexible_job(words, 0, machines)
    return [([], []), *steps] if end == len(words) else []


def _flexible_job(words: list[str], start: int, machines: int) -> tuple[Steps, int]:
    """The number of steps, and for each a count and that many pairs. The end is -1 if not."""
    steps: Steps = []
    at = start + 1
    for _ in range(int(words[start]) if _is_count(words[start]) else len(words)):
        count = int(words[at]) if at < len(words) and _is_count(words[at]) else 0
        pairs = _pairs(words[at + 1 : at + 1 + 2 * count], machines)
        if not count or not pairs or len(pairs[0][0]) < count:
            return steps, -1
        steps += pairs
        at += 1 + 2 * count
    return steps, at


def _unwrapped(block: Block) -> tuple[list[int], list[Steps]] | None:
    """The jobs, if their lines were wrapped or run together."""
    words = [word for line in block.lines for word in line.words]
    numbers = [line.number for line in block.lines for _ in line.words]
    width = 2 * block.machines
    if len(words) == width * block.jobs:
        routes = [
            _pairs(words[at : at + width], block.machines) for at in range(0, len(words), width)
        ]
        if all(routes):
            return numbers[::width], routes
    starts, routes, at = [], [], 0
    while 0 <= at < len(words):
        starts.append(numbers[at])
        steps, at = _flexible_job(words, at, block.machines)
        routes.append([([], []), *steps])
    return (starts, routes) if at > 0 and len(routes) == block.jobs else None


def _fault(words: list[str], machines: int, is_pairs: bool) -> str:
    for word in words:
        if not is_number(word):
            return f"{quoted(word)} is not a number"
    if is_pairs and len(words) % 2:
        return f"each operation has a machine and a time, but this row has {len(words)} numbers"
    if is_pairs:
        wrong = next(word for word in words[::2] if not _are_machines([word], machines))
        return f"{quoted(wrong)} is none of the {machines} machines that are announced"
    steps, end = _flexible_job(words, 0, machines)
    if end > 0:
        return (
            f"the count of {len(steps)} steps does not match: {len(words) - end} numbers are left"
        )
    if _flexible_job(words, 0, 10**18)[1] == len(words):
        return f"step {len(steps) + 1} names none of the {machines} machines that are announced"
    return f"step {len(steps) + 1} of {words[0]} has no machine, or fewer than its count says"


def _two_matrices(block: Block) -> Table:
    """Taillard's layout: the times of each job's steps, and then their machines."""
    times, routes = block.lines[: block.jobs], block.lines[block.jobs :]

    def fit(lines: list[NumberLine]) -> int:
        return sum(
            _are_machines(words, block.machines) * (1 + (len(set(words)) == len(words)))
            for _, words in lines
        )

    if fit(times) > fit(routes):
        times, routes = routes, times
    for number, words in routes:
        for word in words:
            if not _are_machines([word], block.machines):
                cause = (
                    f"{quoted(word)} is none of the {block.machines} machines that are announced"
                )
                raise block.grid.error(number, cause)
    jobs = [[(route.words, own.words)] for route, own in zip(routes, times)]
    return _table(block, [line.number for line in times], jobs)


def _table(block: Block, lines: list[int], jobs: list[Steps]) -> Table:
    """The first entry of a job is a route, and each further one has a step's alternatives."""
    grid = block.grid
    with grid.named_in_errors():
        require_machines(block.machines)
        require_rows(sum(len(machines) for steps in jobs for machines, _ in steps))
    numbers = {word: int(word) for word in {w for steps in jobs for own, _ in steps for w in own}}
    from_zero = 0 in numbers.values()
    if from_zero and block.machines in numbers.values():
        cause = (
            f"it announces {block.machines} machines, but they are numbered 0 to {block.machines}"
        )
        raise grid.error(block.size.number, cause)
    names = {word: str(number + from_zero) for word, number in numbers.items()}
    stack = Stack(grid, lines)
    for row, steps in enumerate(jobs):
        for step, (machines, times) in enumerate(steps):
            stack.add(row, [names[word] for word in machines], times, step)
    return stack.table({})
