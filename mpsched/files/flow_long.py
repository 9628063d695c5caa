"""Reads a flow shop in long form: one row for each operation."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from ..model.columns import Digits, as_list
from ..model.errors import quoted
from ..model.names import Names
from ..model.problems import FlowShop
from .cells import Cells
from .flow_shop import in_numbered_order, job_shop_error, make_shop
from .frame import Frame
from .headings import JOB, MACHINE, PROCESSING, STEP, meaning, numbering
from .numerals import parse_number
from .rows import Table
from .times import TimeReader

# For each job, the row of its operation on each machine, in the order of the rows.
Operations = dict[str, dict[str, int]]


def long_roles(headings: Sequence[str]) -> dict[str, int]:
    """The places of the job, machine, time and any step column; empty if it is no long form."""
    meanings = [meaning(heading) for heading in headings[:50]]
    places: dict[str, int] = {}
    for wanted in (True, False):
        for place, (role, sure) in enumerate(meanings):
            if sure == wanted and role in (JOB, MACHINE, STEP, PROCESSING) and role:
                places.setdefault(role, place)
    if MACHINE not in places and STEP in places:
        places[MACHINE] = places.pop(STEP)
    return places if {JOB, MACHINE, PROCESSING} <= set(places) else {}


def long_form(frame: Frame, told: str | None) -> FlowShop | None:
    table = frame.table
    if frame.header and long_roles(frame.header.cells):
        columns = frame.columns()
        places = long_roles([cells.heading for cells in columns])
        chosen = {role: columns[place] for role, place in places.items()}
        for cells in columns:
            if cells not in chosen.values():
                table.note(f"{cells.label} is ignored")
    elif not told and _lists_every_pair(frame):
        chosen = dict(zip((JOB, MACHINE, PROCESSING), frame.columns()))
        table.note("the columns are taken as job, machine and time; --rows jobs overrides this")
    else:
        return None
    return _shop(table, chosen)


def _lists_every_pair(frame: Frame) -> bool:
    """Whether the first two of three columns hold each job with each machine exactly once."""
    if frame.count < 4 or any(row.width != 3 for row in frame.body):
        return False
    first, second = frame.body[0].cells, frame.body[1].cells
    if (first[0] == second[0]) == (first[1] == second[1]):
        return False
    jobs, machines = ([text for _, text in cells] for cells in frame.columns()[:2])
    counts = len(set(jobs)), len(set(machines))
    complete = len(set(zip(jobs, machines))) == len(jobs) == counts[0] * counts[1]
    columns = zip(frame.columns(), (jobs, machines))
    named = all(cells.is_text or numbering(list(set(texts))) for cells, texts in columns)
    return complete and named and min(counts) > 1


def _shop(table: Table, columns: dict[str, Cells]) -> FlowShop:
    lines = [line for part in columns[JOB].parts for line in part.lines]
    operations = _operations(table, columns[JOB], columns[MACHINE], lines)
    machines = list(dict.fromkeys(name for own in operations.values() for name in own))
    for job, own in operations.items():
        if len(own) < len(machines):
            missing = next(machine for machine in machines if machine not in own)
            cause = f"job {quoted(job)} has no time on machine {quoted(missing)}"
            raise table.error(
                lines[min(own.values())], f"{cause}; add a row, with 0 if it skips it"
            )
    if STEP in columns:
        operations = _in_step_order(table, operations, columns[STEP])
    route = _route(table, operations, lines, STEP in columns)
    digits = TimeReader(table, [columns[PROCESSING]]).read(columns[PROCESSING]).digits
    values = as_list(digits.values)
    times = [
        Digits([values[own[machine]] for own in operations.values()], digits.places)
        for machine in route
    ]
    return make_shop(table, times, Names(list(operations)), Names(route))


def _operations(table: Table, jobs: Cells, machines: Cells, lines: list[int]) -> Operations:
    operations: Operations = {}
    for row, ((line, job), (_, machine)) in enumerate(zip(jobs, machines)):
        if not job or not machine:
            raise table.error(line, f"the name is missing in {(machines if job else jobs).label}")
        earlier = operations.setdefault(job, {}).setdefault(machine, row)
        if earlier != row:
            cause = f"job {quoted(job)} on machine {quoted(machine)} is repeated"
            raise table.error(line, f"{cause} from line {lines[earlier]}")
    return operations


def _in_step_order(table: Table, operations: Operations, steps: Cells) -> Operations:
    numbers: list[Decimal] = []
    for line, text in steps:
        number = parse_number(text.lstrip("OoPpSsTtEe _-"))
        if number is None and steps.is_text:
            table.note(f"{steps.label} is ignored")
            return operations
        if number is None:
            raise table.error(line, f"{quoted(text)} in {steps.label} is not a number")
        numbers.append(number)
    return {
        job: dict(sorted(own.items(), key=lambda operation: numbers[operation[1]]))
        for job, own in operations.items()
    }


def _route(table: Table, operations: Operations, lines: list[int], stepped: bool) -> list[str]:
    first = next(iter(operations.values()))
    route = list(first)
    other = next((own for own in operations.values() if list(own) != route), None)
    if other and (stepped or _grouped_by_job(operations) or not numbering(route)):
        advice = "" if stepped else "; if only the rows are out of order, add a step column"
        raise job_shop_error(table, lines[min(other.values())], lines[min(first.values())], advice)
    if other:
        table.note("the rows are in no one order, so the route follows the machines' numbers")
    return route if stepped else [route[place] for place in in_numbered_order(table, route)]


def _grouped_by_job(operations: Operations) -> bool:
    owners = sorted((row, job) for job, own in operations.items() for row in own.values())
    return sum(1 for _ in groupby(job for _, job in owners)) == len(operations)
