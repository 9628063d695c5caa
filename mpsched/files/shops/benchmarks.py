"""The literature's layouts: a size line, and then pairs, .fjs lines, or times and machines."""

from __future__ import annotations

from typing import NamedTuple

from ...model.errors import quoted
from ...model.general_shop import require_rows
from ..grids.grid import Grid, Record
from ..layouts.matrix_size import rewrapped
from ..layouts.other_shops import refuse_open_shop
from ..layouts.pairs import (
    Steps,
    are_machines,
    flexible_job,
    guess_pairs,
    is_count,
    is_flexible_job,
    is_paired,
    is_permutation,
    machine_names,
    no_machine,
    read_pairs,
)
from ..layouts.unpivot import OperationRows, unpivoted_pairs
from ..tables.cells import Cells
from ..tables.table import Table
from ..values.numerals import is_number
from ..values.vocabulary import JOB, MACHINE, PROCESSING, STEP
from .limits import require_machines
from .number_lines import number_lines

MAX_SIZE_NUMBERS = 6


class Block(NamedTuple):
    """The lines of numbers below a size line."""

    grid: Grid
    size_line: int
    jobs: int
    machines: int
    lines: list[Record]


def benchmark_table(grid: Grid) -> Table | None:
    """The operations, unless the rows are something else, such as a flow shop's matrix."""
    refuse_open_shop(grid)
    lines = number_lines(grid)
    if len(lines) < 2:
        return None
    return _unsized(grid, lines) if _is_data(lines) else _sized(grid, lines[0], lines[1:])


def _is_data(lines: list[Record]) -> bool:
    """Whether the first line is no size. Taillard's has four more numbers after the two."""
    first, count = lines[0].cells, len(lines) - 1
    is_sized = 2 <= len(first) <= MAX_SIZE_NUMBERS and all(map(is_count, first[:2]))
    if not is_sized or "0" in first[:2]:
        return True
    widths = {line.width for line in lines[1:]}
    if count == 2 * int(first[0]) and widths == {int(first[1])}:
        return False
    return widths == {len(first)} or (len(first) > 3 and count != int(first[0]))


def _unsized(grid: Grid, lines: list[Record]) -> Table | None:
    if machines := guess_pairs(grid, lines):
        return _pairs(Block(grid, lines[0].line, len(lines), machines, lines))
    rows, half = [line.cells for line in lines], len(lines) // 2
    routed = [all(map(is_permutation, own)) for own in (rows[:half], rows[half:])]
    if len(rows) % 2 or len(set(map(len, rows))) > 1 or half * len(rows[0]) < 9 or sum(routed) != 1:
        return None
    grid.warn(
        "half of the rows are taken as the machines of the others; --rows overrides this, "
        "and a first line with the numbers of jobs and machines confirms it"
    )
    return _two_matrices(Block(grid, lines[0].line, half, len(rows[0]), lines))


def _sized(grid: Grid, size: Record, lines: list[Record]) -> Table | None:
    jobs, machines = map(int, size.cells[:2])
    block, widths = Block(grid, size.line, jobs, machines, lines), [line.width for line in lines]
    if len(lines) == 2 * jobs and widths[:jobs] == widths[jobs:] and max(widths) == machines:
        if 2 < size.width == machines < MAX_SIZE_NUMBERS:
            grid.warn(
                f"line {size.line} is taken as the size, above times and their machines; "
                "if it is a job, add a header; if not, keep only its first two numbers"
            )
        return _listed(block) or _two_matrices(block)
    is_fjs = grid.name.lower().removesuffix(".gz").endswith(".fjs") or size.width == 3
    # A matrix may run either way, and its rows may start with their numbers.
    shapes = ({jobs, machines}, {jobs, machines + 1})
    is_matrix = len(set(widths)) == 1 and {len(lines), widths[0]} in shapes
    if not is_fjs and not is_matrix and (table := _listed(block)):
        return table
    if not is_fjs and (is_matrix or set(widths) == {machines}):
        return None
    if len(lines) != jobs and (table := _unwrapped(block)):
        return table
    return _job_lines(block, is_fjs)


def _job_lines(block: Block, is_fjs: bool) -> Table | None:
    """A line for each job, in the layout that suits the most. Of equals, the first is taken."""
    grid, size_line, jobs, machines, lines = block
    layouts = [is_flexible_job, is_paired, _is_counted]
    if not is_fjs and all(line.width == 2 * machines for line in lines):
        layouts[:2] = is_paired, is_flexible_job
    misfits = {fits: [line for line in lines if not fits(line.cells, machines)] for fits in layouts}
    best = min(layouts, key=lambda fits: len(misfits[fits]))
    if 2 * len(misfits[best]) > len(lines) and not is_fjs:
        return None
    if best is is_paired:
        table = _pairs(block)
    elif misfits[best]:
        raise grid.error(misfits[best][0].line, _fault(misfits[best][0].cells, machines))
    elif best is _is_counted:
        table = _pairs(block._replace(lines=[line.cut(1, None) for line in lines]))
    else:
        steps = [flexible_job(line.cells, 0, machines)[0] for line in lines]
        table = _flexible(block, [line.line for line in lines], steps)
    if len(lines) != jobs:
        raise grid.error(size_line, f"it announces {jobs} jobs, but {len(lines)} follow")
    return table


def _is_counted(words: list[str], machines: int) -> bool:
    """Pairs after the number of steps."""
    return words[0] == str(len(words) // 2) and len(words) > 1 and is_paired(words[1:], machines)


def _listed(block: Block) -> Table | None:
    """A line for each operation, if just the jobs and the machines that are announced appear."""
    lines = block.lines
    fields = {3: (JOB, MACHINE, PROCESSING), 4: (JOB, STEP, MACHINE, PROCESSING)}.get(
        lines[0].width
    )
    if not fields or len(lines) <= block.jobs or any(line.width != len(fields) for line in lines):
        return None
    columns = {field: Cells.down(lines, place, field) for place, field in enumerate(fields)}
    for field, count in ((JOB, block.jobs), (MACHINE, block.machines)):
        if len(numbers := list(set(columns[field].texts))) != count or not is_permutation(numbers):
            return None
    if all(is_permutation(line.cells) for line in lines[block.jobs :]):
        return None
    taken = ", ".join(fields[:-1])
    block.grid.warn(f"the columns are taken as {taken} and time; a header confirms that")
    return Table(block.grid, columns)


def _unwrapped(block: Block) -> Table | None:
    """The jobs, if their lines were wrapped or run together."""
    words = [word for line in block.lines for word in line.cells]
    if len(words) == 2 * block.machines * block.jobs and is_paired(words, block.machines):
        return _pairs(block._replace(lines=rewrapped(block.lines, 2 * block.machines)))
    numbers = [line.line for line in block.lines for _ in line.cells]
    starts, routes, at = [], [], 0
    while 0 <= at < len(words):
        starts.append(numbers[at])
        steps, at = flexible_job(words, at, block.machines)
        routes.append(steps)
    return _flexible(block, starts, routes) if at > 0 and len(routes) == block.jobs else None


def _fault(words: list[str], machines: int) -> str:
    """Why a line is no job in the .fjs layout."""
    for word in words:
        if not is_number(word):
            return f"{quoted(word)} is not a number"
    steps, end = flexible_job(words, 0, machines)
    if end > 0:
        return (
            f"the count of {len(steps)} steps does not match: {len(words) - end} numbers are left"
        )
    if is_flexible_job(words):
        return f"step {len(steps) + 1} names none of the {machines} machines that are announced"
    return f"step {len(steps) + 1} of {words[0]} has no machine, or fewer than its count says"


def _pairs(block: Block) -> Table:
    _require_size(block, sum(line.width // 2 for line in block.lines))
    machines, times = read_pairs(block.grid, block.lines, block.machines, block.size_line)
    return unpivoted_pairs(block.grid, machines, times, {})


def _two_matrices(block: Block) -> Table:
    """Taillard's layout: the times of each job's steps, and then their machines."""
    times, routes = block.lines[: block.jobs], block.lines[block.jobs :]

    def fit(lines: list[Record]) -> int:
        return sum(
            are_machines(line.cells, block.machines) * (1 + (len(set(line.cells)) == line.width))
            for line in lines
        )

    if fit(times) > fit(routes):
        times, routes = routes, times
    for route in routes:
        for word in route.cells:
            if not are_machines([word], block.machines):
                raise block.grid.error(route.line, no_machine(word, block.machines))
    lines = [
        Record(own.line, [word for pair in zip(route.cells, own.cells) for word in pair])
        for route, own in zip(routes, times)
    ]
    return _pairs(block._replace(lines=lines))


def _flexible(block: Block, lines: list[int], jobs: list[Steps]) -> Table:
    words = [word for steps in jobs for machines, _ in steps for word in machines]
    _require_size(block, len(words))
    names = machine_names(block.grid, set(words), block.machines, block.size_line)
    operations = OperationRows(block.grid, lines)
    for row, steps in enumerate(jobs):
        for step, (machines, times) in enumerate(steps, 1):
            operations.add(row, [names[word] for word in machines], times, step)
    return operations.table({})


def _require_size(block: Block, operations: int) -> None:
    with block.grid.named_in_errors():
        require_machines(block.machines)
        require_rows(operations)
