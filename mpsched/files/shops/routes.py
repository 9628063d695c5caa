"""The rows of the operations table, gathered into a route for each job or product."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...model.errors import InputError, quoted
from ..layouts.common_route import twins
from ..layouts.other_shops import steps_in
from ..tables.cells import is_missing
from ..tables.fields import phrase
from ..tables.table import Table
from ..values.headings import is_total
from ..values.numerals import is_number, parse_number
from ..values.vocabulary import ALLOWED, JOB, MACHINE, PRODUCT, STEP
from .job_schemas import PREDECESSOR, SUCCESSOR
from .known_names import KnownNames
from .machine_groups import MachineGroups, Members

CHECKED_JOBS, CHECKED_MACHINES = 10, 200
_NUMBERED = re.compile(r"(.*?)(\d{1,18})")
_OUTLINED = re.compile(r"\d{1,9}(\.\d{1,9})+")
_VERSION = re.compile(r"((rout\w+|production) )?(version|variante?)|rout\w+ (alternat\w+|rev\w*)")
_ORDER_LINE = re.compile(r"((order|so) )?(line|item)( (no|number))?")


class Step(NamedTuple):
    """What users call a step, and its rows. Several rows are alternatives."""

    name: str
    rows: list[int]


Route = list[Step]


def owners_of(table: Table) -> list[str]:
    """The job or product of each row. Without such a column, each row is a job."""
    field = JOB if JOB in table else PRODUCT
    if field not in table:
        return [str(row) for row in range(1, len(table.lines) + 1)]
    owners = list(table.labels(field))
    steps = table.labels(STEP if STEP in table else MACHINE)
    # Where names are repeated on other rows, a blank is a gap and no ditto.
    repeats = any(name and name == below for name, below in zip(owners, owners[1:]))
    say, advice = (table.grid.warn, "; fill it in") if repeats else (table.grid.note, "")
    for row in range(len(owners)) if "" in owners else ():
        if not owners[row] and not (row and steps[row]):
            raise table.error(row, f"the name is missing in {table.columns[field].label}")
        if not owners[row]:
            owners[row] = owners[row - 1]
            say(f"a row with a blank {field} is taken to belong to the one above it{advice}")
    for name in dict.fromkeys(owners):
        if is_missing(name) or ("otal" in name.lower() and is_total(name)):
            raise table.error(owners.index(name), f"{quoted(name)} stands among the {field}s")
    return owners


def machines_of(table: Table, groups: MachineGroups) -> list[Members]:
    """The machines that may run each row."""
    if MACHINE not in table and ALLOWED not in table:
        return [groups.every] * len(table.lines)
    named = groups.by_row(table)
    if ALLOWED in table:
        pairs = zip(named, groups.by_row(table, ALLOWED))
        named = [tuple(dict.fromkeys(own + more)) for own, more in pairs]
    return named


def find_routes(table: Table, owners: Sequence[str]) -> dict[str, Route]:
    """Steps run in rising number, or else in row order."""
    rows_of: dict[str, list[int]] = {}
    for row, owner in enumerate(owners):
        rows_of.setdefault(owner, []).append(row)
    if STEP not in table:
        counted = [str(place) for place in range(1, max(map(len, rows_of.values())) + 1)]
        return {
            owner: [Step(name, [row]) for name, row in zip(counted, rows)]
            for owner, rows in rows_of.items()
        }
    names = table.labels(STEP, required=True)
    ranks = step_ranks(names, owners)
    if ranks is None:
        words = [row for row, name in enumerate(names) if not is_number(name)]
        if 2 * len(words) < len(names):
            cause = f"{quoted(names[words[0]])} in {table.columns[STEP].label} is not a number"
            raise table.error(words[0], f"{cause}, unlike most of the steps")
        return {owner: _named_steps(table, names, rows) for owner, rows in rows_of.items()}
    rank = ranks.__getitem__
    return {
        owner: [
            Step(names[same[0]], same)
            for same in (list(group) for _, group in groupby(sorted(rows, key=rank), rank))
        ]
        for owner, rows in rows_of.items()
    }


def step_ranks(names: Sequence[str], owners: Sequence[str]) -> list[int] | None:
    """The order of steps that are numbers, or that in each route differ only in a last number."""
    numbers = {name: parse_number(name) for name in set(names)}
    if len(set(numbers.values())) < len(numbers) and all(map(_OUTLINED.fullmatch, numbers)):
        # 1.10 beside 1.1 is the tenth of an outline.
        levels = {name: tuple(map(int, name.split("."))) for name in numbers}
        order = {level: place for place, level in enumerate(sorted(set(levels.values())))}
        return [order[levels[name]] for name in names]
    if None in numbers.values():
        parts = {name: found for name in numbers if (found := _NUMBERED.fullmatch(name))}
        if len(parts) < len(numbers):
            return None
        if len({(owner, parts[name][1]) for owner, name in zip(owners, names)}) > len(set(owners)):
            return None
        numbers = {name: parse_number(found[2]) for name, found in parts.items()}
    places = {
        number: place for place, number in enumerate(sorted({n or 0 for n in numbers.values()}))
    }
    ranks = {name: places[number or 0] for name, number in numbers.items()}
    return [ranks[name] for name in names]


def _named_steps(table: Table, names: Sequence[str], rows: list[int]) -> Route:
    """Neighbouring rows of one name are alternatives. A name that comes again is another step."""
    route = [Step(name, list(same)) for name, same in groupby(rows, names.__getitem__)]
    label = table.columns[STEP].label
    if len(route) < len(rows):
        text = f"neighbouring rows with one name in {label} are taken as alternatives"
        if phrase(table.columns[STEP].heading) == STEP:
            table.grid.note(text)
        else:
            table.grid.warn(f"{text}; if so, call it 'step', and otherwise number the steps")
    if len({step.name for step in route}) == len(route):
        return route
    table.grid.warn(
        f"a name that comes again in {label} is taken as a further step; number the steps"
    )
    return [Step(str(place), step.rows) for place, step in enumerate(route, 1)]


def refuse_split_routes(table: Table, routes: dict[str, Route], machines: list[Members]) -> None:
    """Near twins stay apart only where both have the same step, and so each has its own route."""
    if max(map(len, routes.values())) == 1 and STEP not in table:
        return
    for twin, owner in twins(routes):
        if are_parts(table, routes[twin], routes[owner], machines):
            raise split_route(table, routes, twin, owner)
    longer = KnownNames("job", (owner for owner, route in routes.items() if len(route) > 1), "")
    for owner in [owner for owner in routes if owner not in longer.names][:CHECKED_JOBS]:
        near = longer.misspelled(owner)
        if near and are_parts(table, routes[near], routes[owner], machines):
            if STEP in table:
                raise split_route(table, routes, near, owner)
            line = table.lines[routes[owner][0].rows[0]]
            table.grid.warn(
                f"only line {line} has {quoted(owner)}, which is not taken for {quoted(near)}; "
                "spell them alike if they are one, or else number the steps"
            )


def refuse_merged_routes(table: Table, owners: Sequence[str]) -> None:
    """An order's several lines, or a routing's versions, would pass for one route."""
    for cells in table.spare:
        heading = phrase(cells.heading)
        is_line = STEP in table and _ORDER_LINE.fullmatch(heading) and not cells.is_text
        if not is_line and not _VERSION.fullmatch(heading):
            continue
        seen: dict[tuple[str, str], str] = {}
        for row, (owner, step, text) in enumerate(zip(owners, table.labels(STEP), cells.texts)):
            if text and seen.setdefault((owner, step), text) != text:
                cause = f"{cells.label} gives {quoted(owner)} more than one route"
                raise table.error(row, f"{cause}; keep one, or give each a name of its own")


def split_route(table: Table, routes: dict[str, Route], first: str, second: str) -> InputError:
    cause = f"{quoted(first)} and {quoted(second)} each have part of a route"
    return table.error(routes[second][0].rows[0], f"{cause}; if they are one, spell them alike")


def are_parts(table: Table, first: Route, second: Route, machines: list[Members]) -> bool:
    """Whether two routes could be the parts of one."""
    if STEP in table:
        return {step.name for step in first}.isdisjoint(step.name for step in second)
    visited = [{machines[step.rows[0]] for step in route} for route in (first, second)]
    return visited[0].isdisjoint(visited[1]) or min(len(first), len(second)) == 1


def check_machine_names(
    table: Table, names: list[str], owners: Sequence[str], machines: list[Members]
) -> None:
    """For machines that only the operations define. One job that visits both keeps twins apart."""

    def visitors(machine: int) -> dict[str, int]:
        return {owners[row]: row for row, own in enumerate(machines) if machine in own}

    for twin, name in twins(names):
        if visitors(names.index(twin)).keys().isdisjoint(own := visitors(names.index(name))):
            cause = f"the machines {quoted(twin)} and {quoted(name)} each have part of the work"
            raise table.error(min(own.values()), f"{cause}; if they are one, spell them alike")
    doubted: set[str] = set()
    uses = Counter(machine for own in machines for machine in own)
    for machine in [machine for machine in uses if uses[machine] == 1][:CHECKED_MACHINES]:
        name = names[machine]
        others = KnownNames(
            "machine", (each for each in names[:CHECKED_MACHINES] if each != name), ""
        )
        if (near := others.misspelled(name)) and near not in doubted:
            doubted.add(name)
            [row] = visitors(machine).values()
            table.grid.warn(
                f"only line {table.lines[row]} has machine {quoted(name)}, "
                f"which is taken as another than {quoted(near)}; "
                "spell them alike if they are one, or else list both in a machines table"
            )


def check_links(table: Table, routes: dict[str, Route]) -> None:
    """A column of predecessors or successors may only repeat the order of each job's steps."""
    places = {
        row: (owner, place)
        for owner, route in (routes.items() if PREDECESSOR in table or SUCCESSOR in table else ())
        for place, step in enumerate(route)
        for row in step.rows
    }
    for field, towards in ((PREDECESSOR, -1), (SUCCESSOR, 1)):
        if field not in table:
            continue
        links = dict(links_in(table, field))
        wanted = {name for names in links.values() for name in names}
        columns = [*filter(None, [table.columns.get(STEP)]), *table.spare]
        ids = max(columns, key=lambda cells: len(wanted.intersection(cells.texts)), default=None)
        anywhere = {text: places[row] for row, text in enumerate(ids.texts if ids else ())}
        within = {
            (places[row][0], text): places[row] for row, text in enumerate(ids.texts if ids else ())
        }
        label = table.columns[field].label
        for row, names in links.items():
            owner, place = places[row]
            found = []
            for name in names:
                target = within.get((owner, name)) or anywhere.get(name)
                if target is None and name in ("0", "-1"):
                    continue
                other = target[0] if target else name
                if other != owner and other in routes:
                    raise table.error(row, linked_jobs(label, owner, other))
                if target is None:
                    raise table.error(
                        row, f"{quoted(name)} in {label} is no step of {quoted(owner)}"
                    )
                found.append((target[1] - place) * towards)
            if found and min(found) != 1:
                cause = f"{label} gives the steps of {quoted(owner)} another order than the table's"
                raise table.error(row, f"{cause}; steps run one after another, by step number")


def links_in(table: Table, field: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that names something in a column of links, with the names."""
    for row, text in enumerate(table.labels(field)):
        whole = not re.search(r"[,;|\[ ]", text)
        if not is_missing(text) and text.lower() not in ("start", "end", "[]"):
            yield row, [text] if whole else steps_in(text)


def linked_jobs(label: str, job: str, other: str) -> str:
    cause = f"{label} links job {quoted(job)} to {quoted(other)}"
    return f"{cause}, but jobs cannot wait for each other; delete the column to plan without it"
