"""What a size line says of the matrix below it, as in the flow shop benchmarks."""

from __future__ import annotations

from ..grids.grid import Grid, Record, single_rows
from ..tables.raw_table import RawTable
from ..tables.size import Size
from ..values.numerals import is_number

ROWS_AS_JOBS = (
    "the rows are taken as jobs; --rows machines overrides this, "
    "and --rows jobs or a column headed 'job' confirms it"
)


def size_fits(numbers: list[int], count: int, width: int) -> bool:
    """Whether a line of numbers could be the size of so many rows of such a width."""
    if len(numbers) == 1:
        return numbers[0] == count
    shapes = [[count, width], [width, count]] + [[count, width // 2]] * (len(numbers) > 2)
    return numbers[:2] in shapes


def unwrapped(grid: Grid, size: Size, rows: list[Record], given: str | None) -> list[Record]:
    """Rejoin rows that were wrapped over several lines, or run together on one."""
    if size.taillard:
        rows = [row for row in rows if is_number(next(filter(None, row.cells)))]
    if len(size.numbers) < 2 or sum(row.count for row in rows) in size.numbers:
        return rows
    jobs, machines = size.numbers
    cell_count = sum(row.width * row.count for row in rows)
    if not cell_count or cell_count not in (jobs * machines, 2 * jobs * machines):
        return rows
    if not all(is_number(cell) for row in single_rows(rows) for cell in row.cells[: row.width]):
        return rows
    if cell_count == 2 * jobs * machines:
        width = 2 * machines
    elif given or size.taillard:
        width = machines if given == "jobs" else jobs
    else:
        raise grid.error(
            size.line,
            "the lines do not show whether the times run job by job or machine by machine; "
            "give --rows jobs or --rows machines",
        )
    return rewrapped(rows, width)


def rewrapped(rows: list[Record], width: int) -> list[Record]:
    """The same cells in rows of that width."""
    cells = [(row.line, cell) for row in single_rows(rows) for cell in row.cells[: row.width]]
    return [
        Record(cells[start][0], [cell for _, cell in cells[start : start + width]])
        for start in range(0, len(cells), width)
    ]


def rows_by_size(raw: RawTable, size: Size, labelled: bool, known: str | None) -> str | None:
    """What the rows are. `known` is what the user or the labels say."""
    grid, first = raw.grid, raw.body[0]
    if len(size.numbers) == 1:
        return known or ("jobs" if size.numbers[0] == raw.count else "machines")
    if raw.header:
        width = sum(map(bool, raw.header.cells[labelled:]))
    else:
        width = sum(map(bool, first.cells)) - labelled
    jobs, machines = size.numbers
    if sorted(size.numbers) != sorted([raw.count, width]):
        if raw.header:
            return known
        raw.check_widths()
        raise grid.error(
            size.line,
            f"it announces {jobs} jobs and {machines} machines, "
            f"but {raw.count} rows of {width} times follow",
        )
    if known:
        return known
    if jobs == machines > 1 and size.stated:
        grid.warn(ROWS_AS_JOBS)
    elif jobs == machines > 1:
        if not (size.taillard or size.seeded):
            raise grid.error(
                size.line,
                f"with {jobs} jobs and {jobs} machines the rows could be either; "
                "give --rows jobs or --rows machines",
            )
        if not size.taillard:
            grid.note("the rows are taken as machines, as Taillard's are; --rows overrides this")
        return "machines"
    if jobs < machines and not size.jobs_first:
        jobs, machines = machines, jobs
        own, other = ("jobs", "machines") if raw.count == jobs else ("machines", "jobs")
        grid.warn(
            f"the size line is taken as machines ({machines}), then jobs ({jobs}); "
            f"--rows {other} overrides this, --rows {own} confirms it"
        )
    return "jobs" if raw.count == jobs else "machines"
