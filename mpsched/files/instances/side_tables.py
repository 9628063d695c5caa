"""Tables beside the times that make the problem another: routes, changeovers, machine counts."""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from ..grids.grid import SAMPLE_CELLS, Grid, Record, has_value, row_count, value_count
from ..tables.fields import counts_up
from ..tables.parts import header_of
from ..tables.size import stated_counts
from ..values.clock import is_value
from ..values.headings import LONGEST_HEADING, heading_words, label_kind, numbering
from ..values.meanings import meaning
from ..values.numerals import parse_number
from ..values.vocabulary import JOB, MACHINE, ROUTE, SETUP_WORDS, STEP
from .other_shops import USE_SHOP, job_shop_error, refuse_machine_counts, steps_in
from .pairs import is_permutation

MAX_HEADER_ROWS = 4

Route = tuple[str, ...]


class RouteRow(NamedTuple):
    """A job's row in a block of machines. `name` is "" if it has none."""

    line: int
    name: str
    machines: Route


def without_routes(tables: Sequence[Grid]) -> list[Grid]:
    """The tables but for one that gives all jobs the route of the columns. Any other is refused."""
    return [table for table in tables if not is_plain_routing(table, tables)]


def is_plain_routing(table: Grid, tables: Sequence[Grid]) -> bool:
    """Whether a table gives the jobs of another one route, in order. Other routes are refused."""
    heights = [row_count(filter(has_value, other.rows)) for other in tables if other is not table]
    routes = route_rows(table) if any(heights) else []
    # Size lines, numbered headers and totals add a few rows to the times.
    if not routes or not any(
        -1 <= height - len(routes) <= 3 or height >= 2 * len(routes) for height in heights
    ):
        return False
    _refuse_unless_plain(table, routes)
    return True


def refuse_routes_below(grid: Grid, body: Sequence[Record]) -> None:
    """A matrix of times may be followed by one of machines with nothing between them."""
    half, odd = divmod(len(body), 2)
    if odd or half < 2 or body[0].width < 3 or half * body[0].width < 9:
        return
    halves = [
        [(row.line, tuple(row.filled)) for row in rows[:SAMPLE_CELLS]]
        for rows in (body[:half], body[half:])
    ]
    routed = [rows for rows in halves if all(is_permutation(route) for _, route in rows)]
    if len(routed) == 1:
        cause = "half of the rows hold machine numbers, not times, so this is a job shop"
        raise grid.error(routed[0][0][0], f"{cause}; {USE_SHOP}, or give --rows")


def refuse_constraints(table: Grid) -> None:
    """A second table may not hold a matrix of changeovers, or the sizes of groups of machines."""
    stated = [row for row, _ in stated_counts(table.rows[:2]).values()]
    rows = [row for row in table.rows[:SAMPLE_CELLS] if row not in stated] or stated
    headings = header_of(rows) or ([] if has_value(rows[0]) else rows[0].filled)
    words = heading_words(" ".join([table.title, *headings[:3]])[:LONGEST_HEADING])
    paired = {"from", "to"} <= set(words) or sum(value_count(row) > 2 for row in rows) > 2
    if paired and SETUP_WORDS.intersection(words):
        raise table.error(rows[0].line, f"this table holds changeovers; {USE_SHOP}")
    body = [row for row in rows if has_value(row)]
    lists = [(row.line, row.filled[0], row.filled[1:]) for row in body if row.width > 2]
    lists.append((rows[0].line, table.title, [cell for row in body for cell in row.filled]))
    for place, heading in enumerate(headings):
        counts = meaning(headings[0]).role == MACHINE and heading.lower() in ("count", "number")
        texts = [row.filled[place] for row in body if place < len(row.filled)]
        lists.append((rows[0].line, "machine count" if counts else heading, texts))
    refuse_machine_counts(table, lists)


def _refuse_unless_plain(table: Grid, routes: list[RouteRow]) -> None:
    first_line, _, first = routes[0]
    for line, _, route in routes:
        if route != first:
            raise job_shop_error(table, line, first_line)
    numbers = numbering(first)
    if len(set(first)) < len(first) or (numbers and numbers != sorted(numbers)):
        cause = "this route is not the order of the times; put those in its order"
        raise table.error(first_line, f"{cause}, or {USE_SHOP}")


def route_rows(table: Grid) -> list[RouteRow]:
    """Each job's line and machines, or nothing if the table holds something else."""
    stated = [row for row, _ in stated_counts(table.rows[:4]).values()]
    rows = [row for row in table.rows if row not in stated]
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


def _steps(cells: list[str]) -> Route:
    return tuple(steps_in(cells[0]) if len(cells) == 1 else cells)


def _are_routes(routes: list[Route], titled: bool) -> bool:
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
