"""The benchmark layouts of a flow shop: a size line, then a matrix or machine-time pairs."""

from __future__ import annotations

import re

from ..model.errors import quoted
from ..model.problems import FlowShop
from .cells import Cells
from .flow_shop import build_shop, job_shop_error
from .frame import Frame
from .headings import MACHINE, PROCESSING, meaning
from .numerals import is_number
from .rows import Row, Table, single_rows
from .sections import Size


def size_fits(numbers: list[int], count: int, width: int) -> bool:
    if len(numbers) == 1:
        return numbers[0] == count
    shapes = [[count, width], [width, count]] + [[count, width // 2]] * (len(numbers) > 2)
    return numbers[:2] in shapes


def unwrapped(table: Table, size: Size, rows: list[Row], told: str | None) -> list[Row]:
    """Rejoin rows that were wrapped over several lines, or run together on one."""
    if size.taillard:
        rows = [row for row in rows if is_number(next(filter(None, row.cells)))]
    if len(size.numbers) < 2 or sum(row.count for row in rows) in size.numbers:
        return rows
    jobs, machines = size.numbers
    cell_count = sum(row.width * row.count for row in rows)
    if not cell_count or cell_count not in (jobs * machines, 2 * jobs * machines):
        return rows
    cells = [(row.line, cell) for row in single_rows(rows) for cell in row.cells[: row.width]]
    if not all(is_number(cell) for _, cell in cells):
        return rows
    if cell_count == 2 * jobs * machines:
        width = 2 * machines
    elif told or size.taillard:
        width = machines if told == "jobs" else jobs
    else:
        raise table.error(
            size.line,
            "the lines do not show whether the times run job by job or machine by machine; "
            "give --rows jobs or --rows machines",
        )
    return [
        Row(cells[start][0], [cell for _, cell in cells[start : start + width]])
        for start in range(0, cell_count, width)
    ]


def pair_form(frame: Frame, size: Size | None, told: str | None) -> FlowShop | None:
    """The shop, if each row lists a job's operations as machine, time, machine, time."""
    if frame.header:
        return _headed_pairs(frame, frame.header)
    table, first = frame.table, frame.body[0]
    machines, odd = divmod(first.width, 2)
    route = first.cells[: first.width : 2]
    if odd or sorted(route) not in [sorted(map(str, range(n, n + machines))) for n in (0, 1)]:
        return None
    if size and len(size.numbers) == 2:
        is_matrix = sorted(size.numbers) == sorted([frame.count, first.width])
        if is_matrix or machines not in size.numbers:
            return None
    else:
        alike = all(sorted(row.cells[: row.width : 2]) == sorted(route) for row in frame.body)
        if told or min(machines, frame.count) < 2 or not alike:
            return None
        table.note("each row is taken as pairs of a machine and a time; --rows jobs overrides this")
    columns = frame.columns()
    _check_one_route(table, columns[::2])
    if size and sorted(size.numbers) not in ([frame.count], sorted([frame.count, machines])):
        jobs = size.numbers[-1] if size.numbers[0] == machines else size.numbers[0]
        raise table.error(size.line, f"it announces {jobs} jobs, but {frame.count} follow")
    names = [str(int(machine) + ("0" in route)) for machine in route]
    return build_shop(table, columns[1::2], None, Cells.across(first.line, names))


def _headed_pairs(frame: Frame, header: Row) -> FlowShop | None:
    """Pairs under headings such as job, machine 1, time 1, machine 2, time 2."""
    start = header.width % 2
    roles = [meaning(re.sub(r"\d+", "", cell)).role for cell in header.cells[start : start + 4]]
    if roles != [MACHINE, PROCESSING] * 2:
        return None
    columns = frame.columns()
    if len(columns) != header.width:
        return None
    route = _check_one_route(frame.table, columns[start::2])
    machines = Cells.across(frame.body[0].line, route)
    return build_shop(frame.table, columns[start + 1 :: 2], columns[0] if start else None, machines)


def _check_one_route(table: Table, columns: list[Cells]) -> list[str]:
    """The machines that the first job visits, and that all the others must visit in turn."""
    route = [cells.sample[0] for cells in columns]
    for machine, cells in zip(route, columns):
        for line, text in cells:
            if text != machine and text in route:
                raise job_shop_error(table, line, cells.parts[0].lines[0])
            if text != machine:
                cause = f"{cells.label} has {quoted(text)} in place of machine {quoted(machine)}"
                raise table.error(line, cause)
    return route


def rows_by_size(frame: Frame, size: Size, labelled: bool, known: str | None) -> str | None:
    """What the rows are. `known` is what the user or the labels say."""
    table, first = frame.table, frame.body[0]
    if len(size.numbers) == 1:
        return known or ("jobs" if size.numbers[0] == frame.count else "machines")
    if frame.header:
        width = sum(map(bool, frame.header.cells[labelled:]))
    else:
        width = sum(map(bool, first.cells)) - labelled
    jobs, machines = size.numbers
    if sorted(size.numbers) != sorted([frame.count, width]):
        if frame.header:
            return known
        frame.check_widths()
        raise table.error(
            size.line,
            f"it announces {jobs} jobs and {machines} machines, "
            f"but {frame.count} rows of {width} times follow",
        )
    if known:
        return known
    if jobs == machines > 1:
        if not (size.taillard or size.seeded):
            raise table.error(
                size.line,
                f"with {jobs} jobs and {jobs} machines the rows could be either; "
                "give --rows jobs or --rows machines",
            )
        if not size.taillard:
            table.note("the rows are taken as machines, as Taillard's are; --rows overrides this")
        return "machines"
    if jobs < machines and not size.jobs_first:
        jobs, machines = machines, jobs
        other = "machines" if frame.count == jobs else "jobs"
        table.note(
            f"the size line is taken as machines ({machines}), then jobs ({jobs}); "
            f"--rows {other} overrides this"
        )
    return "jobs" if frame.count == jobs else "machines"
