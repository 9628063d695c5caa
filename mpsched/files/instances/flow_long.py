"""Reads a flow shop in long form: one row for each operation."""

from __future__ import annotations

import re
from decimal import Decimal
from itertools import groupby, islice

from ...model.errors import quoted
from ...model.names import Names
from ..grids.grid import Grid
from ..layouts.common_route import Visits, by_number, in_numbered_order
from ..layouts.operation_list import FLOW_SHOP, unheaded_columns
from ..layouts.other_shops import parallel_error, refuse_allowed_machines, refuse_choices
from ..tables.best_columns import best_fits, choose_columns
from ..tables.cells import Cells
from ..tables.raw_table import RawTable
from ..tables.table import Table
from ..values.headings import numbering
from ..values.meanings import LIKELY
from ..values.numerals import parse_number
from ..values.vocabulary import JOB, MACHINE, PROCESSING, STEP
from .flow_build import FlowTimes, read_machine_times


def long_form(raw: RawTable, given: str | None) -> FlowTimes | None:
    """The times, if each row is an operation. `given` is what the user says the rows are."""
    grid = raw.grid
    if not (raw.header and FLOW_SHOP.is_complete(raw.header.cells)):
        unheaded = not given and unheaded_columns(raw)
        return listed_times(Table(grid, unheaded)) if unheaded else None
    columns = raw.columns()
    if not best_fits(FLOW_SHOP[PROCESSING], columns):
        return None
    chosen = choose_columns(raw, columns, FLOW_SHOP)
    sure = chosen[MACHINE].meaning.sure and chosen[PROCESSING].meaning.rank >= LIKELY
    if not sure and chosen[JOB].is_distinct:
        return None
    _settle_machines(grid, columns, chosen)
    return listed_times(Table(grid, chosen, [c for c in columns if c not in chosen.values()]))


def _settle_machines(grid: Grid, columns: list[Cells], chosen: dict[str, Cells]) -> None:
    """Look again at the machine and the step, now by their cells."""
    refuse_allowed_machines(grid, columns)
    refuse_choices(grid, chosen[MACHINE])
    for cells in columns:
        if cells in chosen.values() or not FLOW_SHOP[MACHINE].rank(cells.heading):
            continue
        varies = _varies_within(chosen[MACHINE], cells)
        if varies and cells.meaning.role == MACHINE:
            raise parallel_error(
                grid, cells.first_line, f"{cells.label} splits {chosen[MACHINE].label}"
            )
        is_place = cells.meaning.role != STEP and _varies_within(chosen[JOB], cells)
        if varies and is_place and chosen[MACHINE].meaning.role == STEP:
            grid.warn(f"{cells.label} is taken as the machine; call it 'machine', or delete it")
            chosen[STEP], chosen[MACHINE] = chosen[MACHINE], cells
    if steps := chosen.get(STEP):
        is_text = steps.is_text and None in map(_step_number, steps.sample)
        # A number that is the same all through a job is its place in a plan.
        if is_text or (not _varies_within(chosen[JOB], steps) and len(set(steps.labels)) > 1):
            del chosen[STEP]


def _varies_within(groups: Cells, cells: Cells) -> bool:
    return len(set(zip(groups.labels, cells.labels))) > len(set(groups.labels))


def _step_number(text: str) -> Decimal | None:
    """Also that in a label such as "Op10"."""
    return parse_number(re.sub(r"^[^\W\d]+[ .-]?(?=\d)", "", text))


def listed_times(table: Table) -> FlowTimes:
    """From a table with a row for each operation."""
    jobs, machines = (table.labels(field, required=True) for field in (JOB, MACHINE))
    [digits], unit = read_machine_times(table.grid, [table.columns[PROCESSING]])
    steps = []
    for row, text in enumerate(table.labels(STEP)) if STEP in table else ():
        if (number := _step_number(text)) is None:
            raise table.error(row, f"{quoted(text)} in {table.columns[STEP].label} is not a number")
        steps.append(number)
    visits = Visits(table.grid, table.lines, {job: {} for job in jobs})
    for row in sorted(range(len(jobs)), key=steps.__getitem__) if steps else range(len(jobs)):
        visits.add(jobs[row], machines[row], row)
    route = _stepped_route(visits, steps) if steps else _listed_route(visits, jobs)
    visits.check_skips()
    names = Names(list(visits.rows)), Names(route)
    return FlowTimes(visits.times(route, digits), unit, *names, table.spare, table.columns[JOB])


def _stepped_route(visits: Visits, steps: list[Decimal]) -> list[str]:
    earliest: dict[str, Decimal] = {}
    for job, own in visits.rows.items():
        for row, following in zip(own.values(), islice(own.values(), 1, None)):
            if steps[row] == steps[following]:
                sign = f"job {quoted(job)} has two machines for step {steps[row]}"
                raise parallel_error(visits.grid, visits.lines[following], sign)
        for machine, row in own.items():
            earliest[machine] = min(steps[row], earliest.get(machine, steps[row]))
    if route := visits.common_route(sorted(by_number(visits.machines), key=earliest.__getitem__)):
        return route
    raise visits.conflict()


def _listed_route(visits: Visits, jobs: list[str]) -> list[str]:
    """Without steps, the order of a job's rows is its route, unless the rows are shuffled."""
    grid, machines = visits.grid, by_number(visits.machines)
    if route := visits.common_route(machines):
        return [route[place] for place in in_numbered_order(grid, route)]
    if not numbering(machines) or sum(1 for _ in groupby(jobs)) == len(visits.rows):
        raise visits.conflict("; if only the rows are out of order, add a step column")
    grid.warn(
        "the rows are in no one order, so the route follows the machines' numbers; "
        "a step column settles that"
    )
    return machines
