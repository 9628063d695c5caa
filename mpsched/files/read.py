"""The front door to the readers. docs/formats.md describes the layouts, guesses and limits.

Reading is a one-way pipe, and each stage imports only from those before it:

    text/ (characters) -> values/ (one cell) -> grids/ (rows of cells)
        -> tables/ (headers and typed columns) -> times/ (one unit and one time zero)
        -> layouts/ (lists, matrices, pairs) -> instances/, shops/ or schedules/
"""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time

from ..model.errors import InputError, LimitError
from ..model.flow_shop import FlowShop
from ..model.run_options import one_of
from ..model.single_machine import SingleMachine
from .grids.grid import Grid
from .grids.load import read_grids
from .instances.selection import instance_tables
from .instances.single import single_from_tables
from .layouts.job_list import SINGLE, parse_columns
from .layouts.other_shops import USE_SHOP, shop_hint
from .strict import hold_strictly
from .tables.fields import Schema
from .tables.sections import find_sections
from .text.source import Readable, Source, load
from .times.time_options import time_options

__all__ = ["Source", "instance_names", "load", "read_flowshop", "read_single"]


def read_single(
    path: Readable,
    *,
    instance: str | int | None = None,
    columns: str | Sequence[str] | None = None,
    unit: str | None = None,
    date_order: str | None = None,
    now: str | datetime | None = None,
    due_at: str | time | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> SingleMachine:
    """Read jobs for one machine. Each guess that could change the answer is in `notes`.

    Parameters
    ----------
    path
        A text table, a benchmark file or an .xlsx workbook, maybe gzipped; "-" for standard input.
    instance
        In a file that holds several: the name of one, or its place from 1.
    columns
        What the columns are, such as "p,r,d", from job, r, p, q, d, and - to skip one.
    unit
        The unit of the processing times, such as "minutes", beside clock times.
    date_order
        "dmy" or "mdy", for dates such as 03/04/2027.
    now
        Time zero, such as "2027-03-15 06:00", or "now". Left out, it is the earliest release.
    due_at
        The time of day, such as "17:00", of a due date that has none. Left out, 00:00.
    encoding
        That of a text file, such as "shift_jis". Left out, it is recognised or guessed.
    strict
        Raise `InputError` where there would be a warning.
    """
    roles = None if columns is None else parse_columns(columns)
    options = time_options(unit, date_order, now, due_at)
    with _tables(path, instance, encoding, SINGLE) as (grid, others):
        problem = single_from_tables(grid, others, roles, options)
    problem.notes[:0] = grid.notes
    if strict:
        hold_strictly(problem)
    return problem


def read_flowshop(
    path: Readable,
    *,
    instance: str | int | None = None,
    rows: str | None = None,
    unit: str | None = None,
    date_order: str | None = None,
    now: str | datetime | None = None,
    due_at: str | time | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> FlowShop:
    """Read a flow shop. Each guess that could change the answer is in `notes`.

    Parameters
    ----------
    path
        A text table, a benchmark file or an .xlsx workbook, maybe gzipped; "-" for standard input.
    instance
        In a file that holds several: the name of one, or its place from 1.
    rows
        What the table's rows are: "jobs" or "machines".
    unit, date_order, now, due_at
        As in `read_single`. Releases and due dates count only where an objective is chosen.
    encoding
        That of a text file, such as "shift_jis". Left out, it is recognised or guessed.
    strict
        Raise `InputError` where there would be a warning, also once an objective is chosen.
    """
    # Imported here, so that reading one machine's jobs starts sooner.
    from .instances.flow import flowshop_from_tables
    from .layouts.matrix import JOB_ROWS, MACHINE_ROWS
    from .layouts.operation_list import FLOW_SHOP

    if rows is not None:
        one_of("--rows", rows, (JOB_ROWS, MACHINE_ROWS))
    options = time_options(unit, date_order, now, due_at)
    with _tables(path, instance, encoding, FLOW_SHOP) as (grid, others):
        problem = flowshop_from_tables(grid, others, rows, options)
    problem.notes[:0] = grid.notes
    if strict:
        hold_strictly(problem)
    return problem


def instance_names(source: Readable, kind: str, encoding: str | None = None) -> list[str]:
    """What to pass as `instance` for each one in the file; [""] for a single unnamed one."""
    one_of("kind", kind, ("single", "flowshop"))
    with reading():
        return [section.name for section in find_sections(read_grids(source, encoding))]


@contextmanager
def reading() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some would take a third of the time."""
    collects = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise LimitError("the file is too large for the memory that can be used here") from None
    finally:
        if collects:
            gc.enable()


@contextmanager
def _tables(
    path: Readable, instance: str | int | None, encoding: str | None, schema: Schema
) -> Iterator[tuple[Grid, list[Grid]]]:
    """The instance's main table and those beside it, for as long as they are being read."""
    with reading():
        source = load(path)
        grid, others = instance_tables(source.name, read_grids(source, encoding), instance, schema)
        # The bytes of a large file must not stay in memory beside its text.
        del source
        try:
            yield grid, others
        except InputError as error:
            hint = "" if USE_SHOP in str(error) else shop_hint(grid)
            raise type(error)(f"{error}{hint}") from None
