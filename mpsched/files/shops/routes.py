"""The rows of the operations table, gathered into a route for each job or product."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from ...model.errors import quoted
from ..tables.cells import is_missing
from ..tables.fields import phrase
from ..tables.table import Table
from ..values.headings import is_total
from ..values.numerals import is_number, parse_number
from ..values.vocabulary import JOB, MACHINE, PRODUCT, STEP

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
    ranks = _step_ranks(names, owners)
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


def _step_ranks(names: Sequence[str], owners: Sequence[str]) -> list[int] | None:
    """The order of steps that are numbers, or that in each route differ only in a last number."""
    keys: dict[str, Any] = {name: parse_number(name) for name in set(names)}
    if len(set(keys.values())) < len(keys) and all(map(_OUTLINED.fullmatch, keys)):
        # 1.10 beside 1.1 is the tenth of an outline.
        keys = {name: tuple(map(int, name.split("."))) for name in keys}
    elif None in keys.values():
        parts = {name: found for name in keys if (found := _NUMBERED.fullmatch(name))}
        if len(parts) < len(keys):
            return None
        if len({(owner, parts[name][1]) for owner, name in zip(owners, names)}) > len(set(owners)):
            return None
        keys = {name: int(found[2]) for name, found in parts.items()}
    places = {key: place for place, key in enumerate(sorted(set(keys.values())))}
    return [places[keys[name]] for name in names]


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
