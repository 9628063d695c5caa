"""The jobs of a shop: the route that each one follows, and where its other columns stand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import InputError
from ..layouts.job_fields import one_for_each
from ..tables.cells import Cells
from ..tables.table import Table
from ..values.vocabulary import JOB, PRODUCT, QUANTITY, RELEASE, STEP
from .job_schemas import JOBS, PREDECESSOR, SUCCESSOR
from .known_names import KnownNames, first_rows, listed, misspelled, nearest
from .links import check_links, refuse_linked_jobs
from .machine_groups import Members
from .misnamed_steps import are_parts, refuse_split_routes, split_route, warn_of_misnamed_steps
from .routes import Route, find_routes, owners_of, refuse_merged_routes

COMPARED_JOBS = 20


class OrderBook(NamedTuple):
    """By job: its name and its route. Each of `columns` is a table with a row for each job.

    `owners` has the job or product of each row of the operations. `spare` are the unused columns
    that may be about the jobs.
    """

    names: list[str]
    routes: list[Route]
    columns: dict[str, Table]
    owners: list[str]
    spare: list[Cells]


def find_orders(operations: Table, jobs: Table | None, machines: list[Members]) -> OrderBook:
    owners = owners_of(operations)
    by_product = JOB not in operations and PRODUCT in operations
    if jobs and by_product:
        _name_order_lines(jobs)
    names = _job_names(jobs) if jobs else []
    if jobs and not by_product:
        owners = _as_listed(operations, owners, names)
    routes = find_routes(operations, owners)
    refuse_split_routes(operations, routes, machines)
    refuse_merged_routes(operations, owners)
    check_links(operations, routes)
    if jobs is None:
        names = followed = list(routes)
    elif by_product or (PRODUCT in jobs and routes.keys().isdisjoint(names)):
        followed = _products(jobs, names, routes, operations)
    else:
        names = followed = names + _unlisted(operations, jobs, names, routes, machines)
    ordered = {*followed[: len(jobs.lines)]} if jobs else set()
    warn_of_misnamed_steps(operations, routes, machines, ordered, set(followed))
    own = [routes.get(owner, []) for owner in followed]
    columns = {}
    for field in (own.name for own in JOBS.fields if own.name not in (JOB, PREDECESSOR, SUCCESSOR)):
        if jobs and field in jobs:
            columns[field] = _padded(jobs, field, len(names))
            if field in operations and field != PRODUCT:
                _note_outranked(operations, field, columns[field], own)
        elif field in operations and field != QUANTITY:
            columns.update(_of_routes(operations, field, followed, own))
    return OrderBook(names, own, columns, owners, (jobs or operations).spare)


def _note_outranked(operations: Table, field: str, jobs: Table, routes: Sequence[Route]) -> None:
    """For a column that the jobs table has too."""
    text = f"{operations.columns[field].label} is ignored: the jobs table has that column too"
    texts = operations.labels(field)
    for route, wanted in zip(routes, jobs.labels(field)):
        for row in (row for step in route for row in step.rows if texts[row] not in ("", wanted)):
            line = operations.lines[row]
            operations.grid.warn(f"{text}, and differs from line {line}; delete the wrong one")
            return
    operations.grid.note(text)


def _name_order_lines(jobs: Table) -> None:
    """An order for several products is a job for each."""
    if JOB not in jobs or PRODUCT not in jobs or jobs.columns[JOB].is_distinct:
        return
    pairs = list(zip(jobs.labels(JOB, required=True), jobs.labels(PRODUCT, required=True)))
    if len(set(pairs)) == len(pairs):
        counts = Counter(job for job, _ in pairs)
        names = [f"{job}/{product}" if counts[job] > 1 else job for job, product in pairs]
        jobs.columns[JOB] = Cells.listed(jobs.lines, names, jobs.columns[JOB].heading)
        jobs.grid.note("an order for several products is taken as a job for each: order/product")


def _job_names(jobs: Table) -> list[str]:
    if JOB in jobs or (PRODUCT in jobs and jobs.columns[PRODUCT].is_distinct):
        names = list(jobs.columns[JOB if JOB in jobs else PRODUCT].names(jobs.grid, "job"))
    elif PRODUCT in jobs:
        jobs.grid.note("no column names the jobs, so they are numbered from 1")
        names = [str(row) for row in range(1, len(jobs.lines) + 1)]
    else:
        raise jobs.grid.error(jobs.lines[0], "the jobs table needs a column named job")
    refuse_linked_jobs(jobs, names)
    return names


def _as_listed(operations: Table, owners: list[str], names: list[str]) -> list[str]:
    """The operations' jobs as the jobs table spells them."""
    known, rows = KnownNames("job", names, "the jobs table"), first_rows(owners)
    spelled = {owner: known.find(owner, operations, row) or owner for owner, row in rows.items()}
    return [spelled[owner] for owner in owners]


def _products(
    jobs: Table, names: list[str], routes: dict[str, Route], operations: Table
) -> list[str]:
    """The product whose routing each job follows."""
    texts = jobs.labels(PRODUCT, required=True) if PRODUCT in jobs else names
    known, found = KnownNames("product", routes, "the operations, so it has no routing"), {}
    for text, row in first_rows(texts).items():
        if (product := known.find(text, jobs, row)) is None:
            raise known.unknown(text, jobs, row)
        found[text] = product
    used = dict.fromkeys(found.values())
    unused = [product for product in routes if product not in used]
    for product in unused[:COMPARED_JOBS]:
        near = misspelled(product, used)
        if near and STEP in operations and are_parts(operations, routes[near], routes[product], []):
            raise split_route(operations, routes, near, product)
    if unused:
        operations.grid.note(f"no job needs the routing of {listed(unused)}")
    products = [found[text] for text in texts]
    jobs.columns[PRODUCT] = Cells.listed(jobs.lines, products, PRODUCT)
    return products


def _unlisted(
    operations: Table,
    jobs: Table,
    names: list[str],
    routes: dict[str, Route],
    machines: list[Members],
) -> list[str]:
    """The jobs that only the operations have. Any that may be a typo is refused."""
    known = KnownNames("job", names, "the jobs table")
    extra = [owner for owner in routes if owner not in known.names]
    idle = [name for name in names if name not in routes]
    if idle and (extra or PRODUCT in jobs):
        routed = KnownNames("job", extra or routes, "the operations")
        raise routed.unknown(idle[0], jobs, names.index(idle[0]))
    for owner in extra[:COMPARED_JOBS]:
        near = nearest(owner, names) or ""
        stepped = STEP in operations and len({route[0].name for route in routes.values()}) > 1
        lone = len(routes[owner]) == 1 < len(routes[near])
        part = (stepped or lone) and are_parts(operations, routes[near], routes[owner], machines)
        if part or lone or misspelled(owner, names):
            raise known.unknown(owner, operations, routes[owner][0].rows[0])
    if idle:
        jobs.grid.warn(
            f"there are no operations for {listed(idle)}, which is done at its release; "
            "add them, or delete its row"
        )
    if extra:
        jobs.grid.warn(
            f"the jobs table lacks {listed(extra)}, which is planned without its columns; "
            "add it, or delete its operations"
        )
    return extra


def _padded(jobs: Table, field: str, count: int) -> Table:
    cells, more = jobs.columns[field], count - len(jobs.lines)
    if more:
        lines = jobs.lines + jobs.lines[-1:] * more
        cells = Cells.listed(lines, cells.texts + [""] * more, cells.heading)
    return Table(jobs.grid, {field: cells})


def _of_routes(
    operations: Table, field: str, owners: Sequence[str], routes: Sequence[Route]
) -> dict[str, Table]:
    cells, grid = operations.columns[field], operations.grid
    rows = ([row for step in route for row in step.rows] or [0] for route in routes)
    try:
        return {field: Table(grid, {field: one_for_each(grid, cells, list(zip(owners, rows)))})}
    except InputError:
        # These may well be each step's material, and its start in another plan.
        if field != PRODUCT and (field != RELEASE or cells.meaning.sure):
            raise
    text = f"{cells.label} is ignored: it differs between a job's steps"
    if field == RELEASE:
        grid.warn(f"{text}; give each job one 'release', or delete the column")
    else:
        grid.note(text)
    return {}
