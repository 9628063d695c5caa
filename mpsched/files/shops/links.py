"""Columns of predecessors and successors, which may only repeat the order of a job's steps."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.errors import quoted
from ..layouts.other_shops import steps_in
from ..tables.cells import is_missing
from ..tables.table import Table
from ..values.vocabulary import STEP
from .job_schemas import PREDECESSOR, SUCCESSOR
from .routes import Route


def check_links(table: Table, routes: dict[str, Route]) -> None:
    """Refuse a link in the operations that leads to another job, or against the route."""
    places = {
        row: (owner, place)
        for owner, route in (routes.items() if PREDECESSOR in table or SUCCESSOR in table else ())
        for place, step in enumerate(route)
        for row in step.rows
    }
    for field, towards in ((PREDECESSOR, -1), (SUCCESSOR, 1)):
        if field not in table:
            continue
        links = dict(_links_in(table, field))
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
                    raise table.error(row, _linked_jobs(label, owner, other))
                if target is None:
                    raise table.error(
                        row, f"{quoted(name)} in {label} is no step of {quoted(owner)}"
                    )
                found.append((target[1] - place) * towards)
            if found and min(found) != 1:
                cause = f"{label} gives the steps of {quoted(owner)} another order than the table's"
                raise table.error(row, f"{cause}; steps run one after another, by step number")


def refuse_linked_jobs(jobs: Table, names: list[str]) -> None:
    """In the jobs table, a link can only lead to another job."""
    for field in jobs.columns.keys() & {PREDECESSOR, SUCCESSOR}:
        for row, others in _links_in(jobs, field):
            for other in others:
                if other != names[row] and (other in names or other not in ("0", "-1")):
                    raise jobs.error(
                        row, _linked_jobs(jobs.columns[field].label, names[row], other)
                    )


def _links_in(table: Table, field: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that names something in a column of links, with the names."""
    for row, text in enumerate(table.labels(field)):
        whole = not re.search(r"[,;|\[ ]", text)
        if not is_missing(text) and text.lower() not in ("start", "end", "[]"):
            yield row, [text] if whole else steps_in(text)


def _linked_jobs(label: str, job: str, other: str) -> str:
    cause = f"{label} links job {quoted(job)} to {quoted(other)}"
    return f"{cause}, but jobs cannot wait for each other; delete the column to plan without it"
