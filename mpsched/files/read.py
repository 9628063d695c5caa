"""Reads instances. docs/formats.md describes the layouts, the guesses and the limits.

source -> table (rows of text) -> sections (instances) -> frame (header and body)
       -> cells (columns) -> times -> single_table or flow_table -> a problem
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..model.errors import InputError, LimitError, quoted
from ..model.options import one_of
from ..model.problems import FlowShop, SingleMachine
from .clock import DATE_ORDERS, MICROSECONDS, parse_unit
from .flow_table import JOBS, MACHINES, flowshop_from_table
from .rows import Table
from .sections import Section, find_sections
from .single_table import parse_columns, single_from_table
from .source import Readable, Source, load
from .table import read_tables

__all__ = ["Source", "instance_names", "load", "read_flowshop", "read_single"]

LISTED_NAMES = 50


def read_single(
    path: Readable,
    *,
    instance: str | int | None = None,
    columns: str | Sequence[str] | None = None,
    unit: str | None = None,
    date_order: str | None = None,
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
    """
    roles = None if columns is None else parse_columns(columns)
    if unit is not None:
        unit = parse_unit(str(unit)) or one_of("--unit", unit, tuple(MICROSECONDS))
    if date_order is not None:
        one_of("--date-order", date_order, DATE_ORDERS)
    with _memory_refused():
        table = _choose(path, instance)
        problem = single_from_table(table, roles, unit, date_order)
    problem.notes[:0] = table.notes
    return problem


def read_flowshop(
    path: Readable, *, instance: str | int | None = None, rows: str | None = None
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
    """
    if rows is not None:
        one_of("--rows", rows, (JOBS, MACHINES))
    with _memory_refused():
        table = _choose(path, instance)
        problem = flowshop_from_table(table, rows)
    problem.notes[:0] = table.notes
    return problem


def instance_names(source: Readable, kind: str) -> list[str]:
    """What to pass as `instance` for each one in the file; [""] for a single unnamed one."""
    one_of("kind", kind, ("single", "flowshop"))
    with _memory_refused():
        return [section.name for section in find_sections(read_tables(source))]


@contextmanager
def _memory_refused() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise LimitError("the file is too large for the memory that can be used here") from None


def _choose(path: Readable, instance: str | int | None) -> Table:
    source = load(path)
    sections = find_sections(read_tables(source))
    wanted = "" if instance is None else str(instance).strip()
    if not wanted and len(sections) == 1:
        return sections[0].table
    if wanted and (section := _find(sections, wanted)):
        return section.table
    names = [quoted(section.name or 1) for section in sections]
    listed = ", ".join(names[:LISTED_NAMES]) + (", ..." if len(names) > LISTED_NAMES else "")
    cause = (
        f"there is no instance {quoted(wanted)}" if wanted else f"it holds {len(names)} instances"
    )
    raise InputError(
        f"{source.name}: {cause}; choose one with --instance, by name or by place from 1: {listed}"
    )


def _find(sections: list[Section], wanted: str) -> Section | None:
    for fold in (str, str.lower):
        for section in sections:
            if fold(section.name) == fold(wanted):
                return section
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(sections):
        return sections[int(wanted) - 1]
    return None
