"""A table that gives each job's machines, to go with another that has the times."""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

from ..grids.grid import SAMPLE_CELLS, Grid, Record
from ..tables.fields import counts_up
from ..tables.size import without_stated_counts
from ..values.clock import is_value
from ..values.headings import label_kind
from ..values.meanings import meaning
from ..values.numerals import parse_number
from ..values.vocabulary import JOB, MACHINE, ROUTE, STEP
from .other_shops import steps_in
from .pairs import is_permutation

MAX_HEADER_ROWS = 4

MachineNames = tuple[str, ...]


class RouteRow(NamedTuple):
    """A job's row in a block of machines. `name` is "" if it has none."""

    line: int
    name: str
    machines: MachineNames


def route_rows(table: Grid) -> list[RouteRow]:
    """Each job's line and machines, or nothing if the table holds something else."""
    rows = without_stated_counts(table.rows)
    if not rows or any(row.count > 1 for row in rows):
        return []
    if listed := _listed_routes(rows):
        return listed
    for start in range(min(MAX_HEADER_ROWS, len(rows) - 1)):
        captions = [table.title, *(" ".join(row.filled) for row in rows[:start] if row.width < 3)]
        titled = any(meaning(text).role in (ROUTE, MACHINE, STEP) for text in captions)
        body = rows[start : start + SAMPLE_CELLS]
        if start == 0 and any(meaning(cell).role == JOB for cell in body[0].cells[:1]):
            continue
        numbered = counts_up([row.filled[0] for row in body]) and not is_permutation(body[0].filled)
        for labelled in (True,) if numbered else (False, True):
            if _are_routes([_steps(row.filled[labelled:]) for row in body], titled):
                return [
                    RouteRow(row.line, row.filled[0] * labelled, _steps(row.filled[labelled:]))
                    for row in rows[start:]
                ]
    return []


def _listed_routes(rows: list[Record]) -> list[RouteRow]:
    """From a table of job, step and machine, with a row for each operation."""
    roles = [meaning(cell).role for cell in rows[0].cells[: rows[0].width]]
    if not {JOB, MACHINE} <= set(roles) <= {JOB, STEP, MACHINE}:
        return []
    routes: dict[str, RouteRow] = {}
    at = roles.index(STEP) if STEP in roles else len(roles)
    steps = [parse_number("".join(row.cells[at : at + 1])) or 0 for row in rows[1:]]
    for _, row in sorted(zip(steps, rows[1:]), key=itemgetter(0)):
        cells = dict(zip(roles, row.cells))
        line, job, route = routes.get(cells.get(JOB, ""), (row.line, cells.get(JOB, ""), ()))
        routes[job] = RouteRow(line, job, (*route, cells.get(MACHINE, "")))
    return list(routes.values())


def _steps(cells: list[str]) -> MachineNames:
    return tuple(steps_in(cells[0]) if len(cells) == 1 else cells)


def _are_routes(routes: list[MachineNames], titled: bool) -> bool:
    longest = max(map(len, routes))
    steps = {step for route in routes for step in route}
    if longest < 2 or not all(routes):
        return False
    if all(label_kind(step) == MACHINE for step in steps):
        return True
    if all(map(str.isdecimal, steps)):
        small = all(len(step) < 5 and int(step) <= 2 * longest for step in steps)
        sure = longest > 2 and len(routes) > 2 and min(map(len, routes)) == longest
        return (titled and small) or (sure and all(map(is_permutation, routes)))
    recurring = 2 * len(steps) <= sum(map(len, routes)) and not any(map(is_value, steps))
    return (
        recurring
        and len(steps) <= (2 * longest if titled else longest)
        and all(set(route) & set(routes[-1]) for route in routes[:1])
    )
