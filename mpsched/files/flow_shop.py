"""What the layouts of a flow shop have in common: the machines' order, and the last step."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.columns import Digits
from ..model.errors import InputError, quoted
from ..model.names import Names
from ..model.problems import ByMachine, FlowShop
from .cells import Cells
from .headings import numbering
from .rows import Table
from .times import TimeReader, in_one_unit, note_unmarked_totals


def build_shop(
    table: Table, machines: Sequence[Cells], job_names: Cells | None, machine_names: Cells | None
) -> FlowShop:
    if not machines:
        raise table.error(table.rows[0].line, "there are names but no times")
    reader = TimeReader(table, machines)
    times, _ = in_one_unit(table, [reader.read(cells) for cells in machines])
    note_unmarked_totals(table, times, machines[0].parts[-1].lines[-1])
    jobs = job_names.names(table, "job") if job_names else None
    return make_shop(
        table, times, jobs, machine_names.names(table, "machine") if machine_names else None
    )


def make_shop(
    table: Table, times: Sequence[Digits], job_names: Names | None, machine_names: Names | None
) -> FlowShop:
    with table.named_in_errors():
        return FlowShop(ByMachine(times), job_names=job_names, machine_names=machine_names)


def in_numbered_order(table: Table, machines: Sequence[str]) -> list[int]:
    """The machines' places in route order. M1, M10, M2 were sorted as text, not by route."""
    places = list(range(len(machines)))
    numbers = numbering(machines)
    if numbers and numbers != sorted(numbers):
        places.sort(key=numbers.__getitem__)
        first, last = quoted(machines[places[0]]), quoted(machines[places[-1]])
        table.note(f"the route is taken to follow the machines' numbers, from {first} to {last}")
    return places


def job_shop_error(table: Table, line: int, first_line: int, advice: str = "") -> InputError:
    return table.error(
        line,
        f"this job visits the machines in another order than the job on line {first_line}, "
        f"so this is a job shop, not a flow shop{advice}",
    )
