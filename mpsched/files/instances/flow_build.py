"""What the layouts of a flow shop have in common: the machines' order, and the last step."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.columns import Digits
from ...model.errors import quoted
from ...model.names import Names
from ...model.problems import ByMachine, FlowShop
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..tables.lengths import LengthReader, in_one_unit, note_unmarked_totals
from ..values.headings import numbering


def build_shop(
    grid: Grid, machines: Sequence[Cells], job_names: Cells | None, machine_names: Cells | None
) -> FlowShop:
    """From a column of times for each machine. A blank cell is a skip."""
    if not machines:
        raise grid.error(grid.rows[0].line, "there are names but no times")
    times = read_machine_times(grid, machines)
    note_unmarked_totals(grid, times, machines[0].parts[-1].lines[-1])
    jobs = job_names.names(grid, "job") if job_names else None
    return make_shop(
        grid, times, jobs, machine_names.names(grid, "machine") if machine_names else None
    )


def read_machine_times(grid: Grid, machines: Sequence[Cells]) -> list[Digits]:
    """The columns in one unit, with 0 for each blank cell."""
    filled = [cells.with_blanks_as("0") for cells in machines]
    note_blanks(grid, [line for _, lines in filled for line in lines])
    reader = LengthReader(grid, [cells for cells, _ in filled])
    return in_one_unit(grid, [reader.read(cells) for cells, _ in filled])[0]


def note_blanks(grid: Grid, lines: Sequence[int]) -> None:
    if lines:
        more = f", like {len(lines) - 1:,} more" if len(lines) > 1 else ""
        grid.note(f"line {min(lines)} has a blank time, so the job skips that machine{more}")


def make_shop(
    grid: Grid, times: Sequence[Digits], job_names: Names | None, machine_names: Names | None
) -> FlowShop:
    with grid.named_in_errors():
        return FlowShop(ByMachine(times), job_names=job_names, machine_names=machine_names)


def in_numbered_order(grid: Grid, machines: Sequence[str]) -> list[int]:
    """The machines' places in route order. M1, M10, M2 were sorted as text, not by route."""
    places = list(range(len(machines)))
    numbers = numbering(machines)
    if numbers and numbers != sorted(numbers):
        places.sort(key=numbers.__getitem__)
        first, last = quoted(machines[places[0]]), quoted(machines[places[-1]])
        grid.note(f"the route is taken to follow the machines' numbers, from {first} to {last}")
    return places
