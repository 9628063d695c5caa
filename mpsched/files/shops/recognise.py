"""Which of a shop's tables a file or a sheet is: by its name, or else by its headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..grids.grid import Grid, Record, has_value, usual_width, value_count
from ..layouts.operation_list import FLOW_SHOP
from ..layouts.route_blocks import route_rows
from ..tables.cells import Cells
from ..tables.header import MAX_TITLE_ROWS, header_rows
from ..tables.moments import holds_moments
from ..tables.split import could_serve
from ..values.headings import heading_words, label_kind
from ..values.vocabulary import (
    ALLOWED,
    DUE,
    JOB,
    MACHINE,
    PROCESSING,
    PRODUCT,
    QUANTITY,
    RELEASE,
    STEP,
    folded,
    word_set,
)
from .job_schemas import FAMILY, JOBS, OPERATIONS, PRODUCTS
from .machine_schemas import (
    BEFORE,
    COUNT,
    DAYS,
    DOWNTIME,
    END,
    GROUP,
    MACHINES,
    SETUPS,
    SHIFTS,
    START,
)
from .route_cells import has_timed_route
from .schemas import ShopSchema
from .shop_tables import TABLES

# Jobs with their durations, which are the operations unless another table is.
JOB_LIST = ShopSchema((), name="job list")
# Each job's machines, to go with a block of times.
ROUTES = ShopSchema((), name="routes")
# A schedule, or a batch's results.
OUTPUT = ShopSchema((), name="output")

_ASSEMBLIES = word_set(
    "bom billofmaterials stückliste precedence precedences precedenceconstraints dependencies"
    " predecessors assemblies"
)
_OUTPUT_HEADINGS = re.compile(r"job,(step,)?(machine,)?start,end(,|$)|file,instance,jobs,machines,")


@dataclass(eq=False)
class Candidate:
    """A table, the kind that it is taken for, and whether its name says just that."""

    grid: Grid
    kind: ShopSchema | None
    named: bool = False


def recognise_tables(grids: Sequence[Grid]) -> list[Candidate]:
    """A name outranks the headings, unless the shop would then be left without operations."""
    empty = [Candidate(grid, *kind_by_name(grid.title)) for grid in grids if not grid.rows]
    found = [_candidate(grid) for grid in grids if grid.rows]
    unknown = [each for each in found if each.kind is None]
    lists = [each for each in found if each.kind in (JOBS, JOB_LIST)]
    blocks = [each for each in found if each.kind == ROUTES]
    for stand_ins in (
        [each for each in found if each.kind == OPERATIONS],
        [each for each in lists if kind_by_headings(each.grid) in (OPERATIONS, JOB_LIST)],
        [each for each in unknown if could_serve(each.grid, FLOW_SHOP)],
        [each for each in blocks if kind_by_name(each.grid.title)[0] == OPERATIONS],
        [each for each in lists if could_serve(each.grid, FLOW_SHOP)],
        [each for each in unknown if any(map(has_value, each.grid.rows))],
    ):
        for each in stand_ins:
            each.kind = OPERATIONS
        if stand_ins:
            break
    for each in found:
        each.kind = JOBS if each.kind == JOB_LIST else each.kind
        if each.kind in (JOBS, None) and not each.named and _gives_families(each.grid):
            each.kind = PRODUCTS
    return found + empty


def _gives_families(grid: Grid) -> bool:
    """Whether a table has products with their families, and nothing of an order."""
    for headings in header_rows(grid):
        if PRODUCTS.places(headings).keys() == {PRODUCT, FAMILY}:
            own = JOBS.places(headings).keys()
            is_list = PRODUCT in own or _letters(grid.title) in word_set("products items parts")
            has_jobs = {JOB, PRODUCT} <= own and "product" not in folded(grid.title)
            return is_list and not has_jobs and not own & {QUANTITY, RELEASE, DUE}
    return False


def _candidate(grid: Grid) -> Candidate:
    if _letters(grid.title) in _ASSEMBLIES and len(grid.rows) > 1:
        cause = "this table makes jobs or steps wait for each other, which cannot be kept"
        raise grid.error(grid.rows[0].line, f"{cause}; take it away to plan without it")
    (by_name, exact), by_headings = kind_by_name(grid.title), kind_by_headings(grid)
    kind = by_name if exact and by_headings != OUTPUT else by_headings or by_name
    if by_headings is None and kind in (None, OPERATIONS, JOBS, MACHINES) and route_rows(grid):
        return Candidate(grid, ROUTES)
    return Candidate(grid, kind, exact and kind == by_name)


def is_output(header: list[str]) -> bool:
    """Whether these are the headings of a file that mpsched writes."""
    return bool(_OUTPUT_HEADINGS.match(",".join(header[:6])))


def kind_by_name(title: str) -> tuple[ShopSchema | None, bool]:
    """The kind of table, and whether the title has no other word."""
    for kind in TABLES:
        if _letters(title) in word_set(kind.called):
            return kind, True
    words = heading_words(title)
    found = (kind for kind in TABLES if word_set(kind.called).intersection(words))
    return next(found, None), False


def _letters(title: str) -> str:
    return re.sub(r"[\W\d_]+", "", folded(title))


def kind_by_headings(grid: Grid) -> ShopSchema | None:
    top = grid.rows[:MAX_TITLE_ROWS]
    for place, row in enumerate(top):
        if value_count(row) > 1:
            break
        if is_output(row.cells):
            return OUTPUT
        if len(row.filled) > 1 and not has_value(row):
            body = top[place + 1 :]
            # The "from" and "to" of setups may as well head downtime, so their cells decide.
            for sure in (each for each in TABLES if each != SETUPS):
                if any(field.required for field in sure.fields) and sure.is_complete(row.cells):
                    return sure
            if _has_jobs(row, body):
                return _kind_with_jobs(row, body)
            if kind := _kind_without_jobs(row, body):
                return kind
    return OPERATIONS if has_timed_route(top[-1]) else None


def _has_jobs(header: Record, body: list[Record]) -> bool:
    fields = OPERATIONS.places(header.cells)
    owners = [header.cells[fields[key]].lower() for key in (JOB, PRODUCT) if key in fields]
    # An id or a name may be that of a machine, or of a shift.
    vague = all(name in ("id", "name") for name in owners)
    is_title = len(header.filled) < usual_width(body) - 1
    return bool(owners) and not is_title and not (vague and _kind_without_jobs(header, body))


def _kind_with_jobs(header: Record, body: list[Record]) -> ShopSchema | None:
    headings = header.cells
    fields = OPERATIONS.places(headings)
    if SETUPS.is_complete(headings) and STEP not in fields:
        return SETUPS
    if PROCESSING in fields:
        return OPERATIONS if fields.keys() & {MACHINE, ALLOWED, STEP} else JOB_LIST
    numbered = sum(label_kind(cell) == MACHINE for cell in headings) > 1
    if body and (has_timed_route(body[0]) or numbered):
        return OPERATIONS if has_timed_route(body[0]) else None
    if {START, END} <= SHIFTS.places(headings).keys() and not fields.keys() & {DUE, QUANTITY}:
        return OUTPUT
    if MACHINE in fields:
        return None
    return JOBS if len(JOBS.places(headings)) > 1 else None


def _kind_without_jobs(header: Record, body: list[Record]) -> ShopSchema | None:
    places = {kind: kind.places(header.cells) for kind in TABLES}
    if body and {START, END} <= places[SHIFTS].keys():
        starts = Cells.down(body, places[SHIFTS][START], "")
        columns = (Cells.down(body, place, "") for place in range(header.width))
        if any(holds_moments(cells, with_date=True) for cells in columns):
            return DOWNTIME
        if holds_moments(starts) or DAYS in places[SHIFTS]:
            return SHIFTS
        if not starts.is_text and PROCESSING not in places[SETUPS]:
            return DOWNTIME
    before = header.cells[places[SETUPS][BEFORE]] if BEFORE in places[SETUPS] else ""
    if SETUPS.is_complete(header.cells) or re.search(r"[\\/]", before):
        return SETUPS
    described = len(places[MACHINES]) > 1 and places[MACHINES].keys() & {GROUP, COUNT}
    numbered = any(label_kind(cell) for cell in header.cells)
    return MACHINES if described and not numbered and PROCESSING not in places[OPERATIONS] else None
