"""Finds a step that is filed under the wrong name, such as "Gear (new)" for "Gear"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator

from ...model.errors import InputError, quoted
from ..layouts.common_route import twins
from ..tables.table import Table
from ..values.vocabulary import STEP
from .known_names import misspelled
from .machine_groups import Members
from .routes import Route

CHECKED_JOBS, MOST_WARNINGS = 10, 5
_WORD = re.compile(r"[^\W\d_]+|\d+")


def refuse_split_routes(table: Table, routes: dict[str, Route], machines: list[Members]) -> None:
    """Near twins stay apart only where both have the same step, and so each has its own route."""
    if max(map(len, routes.values())) == 1 and STEP not in table:
        return
    for twin, owner in twins(routes):
        if are_parts(table, routes[twin], routes[owner], machines):
            raise split_route(table, routes, twin, owner)
    longer = [owner for owner, route in routes.items() if len(route) > 1]
    for owner in [owner for owner in routes if len(routes[owner]) == 1][:CHECKED_JOBS]:
        near = misspelled(owner, longer)
        if near and are_parts(table, routes[near], routes[owner], machines):
            if STEP in table:
                raise split_route(table, routes, near, owner)
            line = table.lines[routes[owner][0].rows[0]]
            table.grid.warn(
                f"only line {line} has {quoted(owner)}, which is not taken for {quoted(near)}; "
                "spell them alike if they are one, or else number the steps"
            )


def split_route(table: Table, routes: dict[str, Route], first: str, second: str) -> InputError:
    cause = f"{quoted(first)} and {quoted(second)} each have part of a route"
    return table.error(routes[second][0].rows[0], f"{cause}; if they are one, spell them alike")


def are_parts(table: Table, first: Route, second: Route, machines: list[Members]) -> bool:
    """Whether two routes could be the parts of one."""
    if STEP in table:
        return {step.name for step in first}.isdisjoint(step.name for step in second)
    visited = [{machines[step.rows[0]] for step in route} for route in (first, second)]
    return visited[0].isdisjoint(visited[1]) or min(len(first), len(second)) == 1


def warn_of_misnamed_steps(
    table: Table,
    routes: dict[str, Route],
    machines: list[Members],
    ordered: Collection[str],
    planned: Collection[str],
) -> None:
    """A name that the jobs table has `ordered` is meant. One that is not `planned` loses work."""
    if all(owner in ordered for owner in routes):
        return
    uses = Counter(step.name for route in routes.values() for step in route)
    # Steps that are numbered through the whole table never meet, whoever they belong to.
    is_shared = STEP in table and max(uses.values()) > 1
    misnamed: dict[str, str] = {}
    for stray, host in sorted(_namesakes(routes), key=lambda pair: len(routes[pair[0]])):
        if stray in ordered or host not in planned or misnamed.get(host) == stray:
            continue
        lone = len(routes[stray]) == 1 < len(routes[host])
        lost = stray not in planned and _apart(routes, stray, host, machines)
        if (is_shared or lone or lost) and are_parts(table, routes[host], routes[stray], machines):
            misnamed.setdefault(stray, host)
    for stray, host in _neighbours(table, routes, planned):
        if are_parts(table, routes[host], routes[stray], machines):
            misnamed.setdefault(stray, host)
    for stray, host in list(misnamed.items())[:MOST_WARNINGS]:
        outcome = "is planned as another job" if stray in planned else "no job needs"
        table.grid.warn(
            f"line {table.lines[_rows(routes[stray])[0]]} has {quoted(stray)}, which {outcome}, "
            f"but it looks like a step of {quoted(host)}; if they are one, spell them alike, "
            "or else delete the row or list both as jobs"
        )


def _namesakes(routes: dict[str, Route]) -> Iterator[tuple[str, str]]:
    """Pairs of which one name is the other with words before or after it, both ways round."""
    by_words = {tuple(_WORD.findall(owner.casefold())): owner for owner in routes}
    for words, longer in by_words.items():
        for cut in range(1, min(len(words), 8)):
            # The 2 of "Gear 2" is no name in it.
            ends = (words[:-cut], () if words[cut].isdecimal() else words[cut:])
            for shorter in (by_words[end] for end in ends if end and end in by_words):
                yield from ((longer, shorter), (shorter, longer))


def _neighbours(
    table: Table, routes: dict[str, Route], planned: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Each unused routing with a used one that it touches, and seems to be cut out of."""
    unused = [owner for owner in routes if owner not in planned]
    if not unused:
        return
    owners = {row: owner for owner, route in routes.items() for row in _rows(route)}
    starts = Counter(route[0].name for route in routes.values())
    for stray in unused:
        rows = _rows(routes[stray])
        above, below = owners.get(rows[0] - 1), owners.get(rows[-1] + 1)
        for host in (name for name in (above, below) if name is not None and name in planned):
            # Routings begin with the same step number, so one that does not has lost its head.
            counts = sorted(starts[routes[name][0].name] for name in (stray, host))
            headless = STEP in table and counts[0] == 1 < counts[1]
            alike = STEP in table and misspelled(stray, [host])
            if above == below or headless or alike:
                yield stray, host


def _apart(routes: dict[str, Route], first: str, second: str, machines: list[Members]) -> bool:
    """Whether two routes share no machine."""
    visited = [{machines[row] for row in _rows(routes[name])} for name in (first, second)]
    return visited[0].isdisjoint(visited[1])


def _rows(route: Route) -> list[int]:
    return sorted(row for step in route for row in step.rows)
