"""Matches the columns of a shop's table to the fields of its schema."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..grids.grid import Grid
from ..layouts.job_fields import WEIGHT, note_vague_times
from ..tables.best_columns import best_fits, name_column
from ..tables.cells import Cells
from ..tables.fields import Field, Holds, Schema, phrase
from ..tables.moments import holds_moments, joined_moments
from ..tables.table import Table
from ..values.clock import is_value, parse_unit
from ..values.headings import heading_unit
from ..values.meanings import LIKELY, SURE, is_per_piece
from ..values.numerals import is_number
from ..values.vocabulary import (
    ALLOWED,
    DELIVERY,
    DUE,
    INDEX,
    JOB,
    MACHINE,
    PROCESSING,
    PRODUCT,
    QUANTITY,
    STEP,
)
from .job_schemas import JOBS, OPERATIONS
from .machine_schemas import COUNT
from .schemas import ShopSchema
from .unused_input import check_unused


def declared_table(
    grid: Grid, columns: Sequence[Cells], kind: ShopSchema, counted: bool = False
) -> Table:
    """The columns by field. `counted` says that another table has quantities."""
    units = list(filter(_holds_units, columns))
    table = Table(grid, {}, [cells for cells in columns if cells not in units])
    for field in kind.fields:
        fits = _best(field, table, counted or QUANTITY in table)
        timed = field.holds is Holds.MOMENTS or kind in (OPERATIONS, JOBS)
        if len(fits) > 1 and field.is_time and timed and grid.name:
            fits = [_one_of(table, field, fits)]
        if fits:
            table.columns[field.name] = fits[0]
            table.spare.remove(fits[0])
    if kind in (OPERATIONS, JOBS):
        _settle_job_columns(table)
    _apply_units(table, kind, units if grid.name else [])
    return table


def trial_table(columns: Sequence[Cells], kind: ShopSchema) -> Table:
    """The same without notes or refusals, for a look at a table whose shape is still unknown."""
    return declared_table(Grid("", []), columns, kind)


def note_choices(table: Table, kind: ShopSchema) -> None:
    """Say what becomes of the spare columns, and which of the others were guessed."""
    grid = table.grid
    check_unused(table, kind)
    for key in (JOB, MACHINE) if kind == OPERATIONS else ():
        if key in table and kind[key].rank(table.columns[key].heading) < LIKELY:
            grid.warn(f"{table.columns[key].label} is taken as the {key}; if so, call it '{key}'")
    weights = table.columns.get(WEIGHT)
    if weights and re.search("(penalty|cost)(?! weight)", phrase(weights.heading)):
        grid.warn(f"{weights.label} is taken as the weight; if so, call it 'weight'")
    for field in kind.fields if kind in (OPERATIONS, JOBS) else ():
        cells = table.columns.get(field.name) if field.is_time else None
        if cells and not phrase(cells.heading).startswith((field.name, "time", "run time")):
            note_vague_times(grid, field, cells, f"call it '{field.name}', or else delete it")


def _best(field: Field, table: Table, counted: bool) -> list[Cells]:
    """The spare columns that fit a field best, by their headings and then by their cells."""
    if field.beside and not any(name in table for name in field.beside):
        return []
    columns = [c for c in table.spare if field.rank(c.heading) and (field.required or any(c.texts))]
    if field.name == PROCESSING:
        # Of a time for each piece and one for the job, the first serves if there is a quantity.
        timed = [cells for cells in columns if not cells.is_text]
        columns = [cells for cells in timed if is_per_piece(cells.heading) == counted] or columns
    elif field.name == MACHINE:
        columns = _machine_columns(table, columns)
        if columns and not field.rank(columns[0].heading):
            return columns
    elif field.name == JOB and not columns and PRODUCT not in table:
        # Under any heading, a first column that repeats beside one of machines names the jobs.
        has_machines = any(cells.meaning == (MACHINE, SURE) for cells in table.spare)
        first = [c for c in table.spare if c.place == 1 and c.meaning.role in (None, INDEX)]
        return [cells for cells in first if has_machines and not cells.is_distinct]
    elif field.name == STEP:
        columns = _step_columns(table, columns)
    elif field.name == COUNT:
        # "Machines" may count them, list them or number them.
        columns = [c for c in columns if not c.is_text and not (c.place == 1 and c.counts_rows)]
    elif field.holds is Holds.NUMBERS:
        columns = [c for c in columns if not c.is_text or field.rank(c.heading) == SURE]
    for pattern in field.first:
        if leading := [cells for cells in columns if re.search(pattern, phrase(cells.heading))]:
            return best_fits(field, leading)
    return best_fits(field, columns)


def _machine_columns(table: Table, columns: list[Cells]) -> list[Cells]:
    """A column of steps names the machines only if nothing else can, as in a flow shop."""
    steps = [cells for cells in columns if cells.meaning.role == STEP]
    others = [cells for cells in columns if cells not in steps]
    if any(OPERATIONS[MACHINE].rank(cells.heading) >= LIKELY for cells in others):
        return others
    if ALLOWED in table:
        return []
    steps = [cells for cells in steps if not cells.is_distinct]
    varying = _varying(table, others) if steps else others
    unknown = [c for c in table.spare if c.meaning.role is None and c.is_text and not c.is_distinct]
    named = varying or [cells for cells in steps if cells.is_text]
    if named or steps:
        return named or _varying(table, unknown) or steps
    # Steps that seem to name no machine have it in the one column of names that is left.
    left = _varying(table, unknown)
    timed = any(cells.meaning.role == PROCESSING for cells in table.spare)
    return left if timed and len(left) == 1 and all(map(_is_name, left[0].sample)) else []


def _is_name(text: str) -> bool:
    return bool(re.fullmatch(r"[\w-]+( \w{1,2})?", text))


def _varying(table: Table, columns: list[Cells]) -> list[Cells]:
    """Those that differ between the rows of some job."""
    owner = table.columns.get(JOB) or table.columns.get(PRODUCT)
    owners = owner.texts if owner else []
    return [cells for cells in columns if len(set(zip(owners, cells.texts))) > len(set(owners))]


def _step_columns(table: Table, columns: list[Cells]) -> list[Cells]:
    """Numbers serve before names. A place in a plan is the same all through each job."""
    # But a job with one step may have several rows for it, which are alternatives.
    sure = [cells for cells in columns if cells.meaning == (STEP, SURE)]
    plain = [cells for cells in sure if not re.match("seq|pos", phrase(cells.heading))]
    columns = _varying(table, columns) or [cells for cells in plain if not cells.is_text]
    numbered = [cells for cells in columns if all(map(is_value, filter(None, cells.sample)))]
    # A number that no two rows share is an id, and those need not rise along a route.
    return [cells for cells in numbered if not cells.is_distinct] or numbered or columns


def _one_of(table: Table, field: Field, fits: list[Cells]) -> Cells:
    """Of two columns of times with equally good headings. A date and its time of day are joined."""
    first, second = fits[:2]
    on_clock = field.holds is Holds.MOMENTS and holds_moments(second)
    if on_clock and holds_moments(first, True) and not holds_moments(second, True):
        table.spare = [cells for cells in table.spare if cells not in (first, second)]
        table.spare.append(joined_moments(first, second))
        return table.spare[-1]
    if first.texts == second.texts or field.name != PROCESSING and field.rank(first.heading) < SURE:
        return first
    for pattern in ("machine|maschine", "run|proc"):
        named = [cells for cells in fits if re.search(pattern, phrase(cells.heading))]
        if len(named) == 1 and field.name == PROCESSING and len(fits) == 2:
            return named[0]
    cause = f"{first.label} and {second.label} could both be the {field.name} times"
    raise table.grid.error(first.first_line, f"{cause}; rename or delete one")


def _settle_job_columns(table: Table) -> None:
    columns, grid = table.columns, table.grid
    if delivery := columns.get(DELIVERY):
        if holds_moments(delivery, with_date=True) and DUE not in table:
            grid.note(f"{delivery.label} holds dates, so it is taken as due dates")
            columns[DUE] = columns.pop(DELIVERY)
        elif holds_moments(delivery, with_date=True) or (
            not delivery.meaning.sure and STEP in table
        ):
            table.spare.append(columns.pop(DELIVERY))
    if JOB not in table and PRODUCT not in table and (names := name_column(grid, table.spare)):
        columns[JOB] = names
        table.spare.remove(names)


def _holds_units(cells: Cells) -> bool:
    """As exports write them, in a column. A lone "m" is more often metres than minutes."""
    if not re.search(r"\b(units?|uom|unite|unidad|unita)\b|einheit", phrase(cells.heading)):
        return False
    texts = {text.lower() for text in cells.texts} - {""}
    return bool(texts - {"m"}) and all(map(parse_unit, texts))


def _apply_units(table: Table, schema: Schema, units: list[Cells]) -> None:
    """Each column of lengths that names no unit takes the next column of units, or the last."""
    used = []
    for name, cells in table.columns.items() if units else ():
        if schema[name].holds is not Holds.LENGTHS or heading_unit(cells.heading):
            continue
        own = next((each for each in units if each.place > cells.place), units[-1])
        pairs = zip(cells.texts, own.texts)
        texts = [f"{text} {unit}".strip() if is_number(text) else text for text, unit in pairs]
        table.columns[name] = Cells.listed(cells.lines, texts, cells.heading)
        table.grid.note(f"{cells.label} is taken in the units of {own.label}")
        used.append(own)
    table.spare += [cells for cells in units if cells not in used]
