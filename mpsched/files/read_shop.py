"""The front door to the general shop: from files, or from tables in memory."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time
from numbers import Integral
from typing import Union

from ..model.errors import InputError, quoted
from ..model.general_shop import GeneralShop
from ..model.notes import prefixed
from ..model.run_options import one_of, whole_number
from .grids.grid import Grid
from .grids.load import read_grids
from .grids.memory import memory_grid
from .layouts.job_list import parse_columns
from .layouts.matrix import JOB_ROWS, MACHINE_ROWS
from .layouts.other_shops import USE_SHOP
from .read import reading
from .shops.build import build_shop
from .shops.find_tables import find_tables, shop_sections, tables_of
from .shops.job_schemas import OPERATIONS
from .shops.operation_layouts import LayoutOptions
from .shops.recognise import Candidate, is_output, kind_by_name
from .shops.shop_tables import TABLES, ShopTables
from .shops.table_files import TABLE_FILE, file_stem, titled_grids, unread_tables
from .strict import hold_strictly
from .text.source import Readable, Source, load
from .times.time_options import TimeOptions, time_options

# A data frame, a list of dicts or a dict of columns.
TableData = Union[Iterable[object], Mapping[str, Iterable[object]]]
Paths = Union[Readable, Sequence[Readable]]


class Shop(GeneralShop):
    """Jobs that go through steps, each of which runs on one of the machines allowed for it.

    Each table is a data frame, a list of dicts or a dict of columns. Each guess is in `notes`.

    Parameters
    ----------
    operations
        job or product, machine, duration; perhaps step and setup.
    jobs
        job; perhaps product, quantity, release, due, weight and family.
    products
        product, family.
    machines
        machine with group or count, or a dict of counts. Or a number of like machines.
    setups
        machine, from, to, time; or a square matrix.
    shifts
        machine, days, start, end.
    downtime
        machine, start, end.
    now, due_at, unit, date_order, strict
        As in `read_single`.
    """

    def __init__(
        self,
        operations: TableData,
        *,
        jobs: TableData | None = None,
        products: TableData | None = None,
        machines: TableData | int | None = None,
        setups: TableData | None = None,
        shifts: TableData | None = None,
        downtime: TableData | None = None,
        now: str | datetime | None = None,
        due_at: str | time | None = None,
        unit: str | None = None,
        date_order: str | None = None,
        strict: bool = False,
    ) -> None:
        times, count = time_options(unit, date_order, now, due_at), None
        if isinstance(machines, Integral):
            count, machines = whole_number("machines", machines, 1), None
        # Each kind of table is the argument of its name.
        given, kinds = dict(locals(), machines=_machine_rows(machines)), {k.name: k for k in TABLES}
        main = memory_grid(OPERATIONS.name, given.pop(OPERATIONS.name))
        if not main.rows:
            raise main.error(None, "the table is empty")
        others = [
            Candidate(memory_grid(name, data), kinds[name], True)
            for name, data in given.items()
            if name in kinds and data is not None
        ]
        tables = tables_of(main, others, LayoutOptions())
        self._build(tables, [main, *(each.grid for each in others)], times, count)
        if strict:
            hold_strictly(self)

    def _build(
        self, tables: ShopTables, grids: Sequence[Grid], times: TimeOptions, machines: int | None
    ) -> None:
        vars(self).update(vars(build_shop(tables, times, machines)))
        self.notes[:0] = [
            prefixed(grid.title, note) if grids[1:] else note
            for grid in grids
            for note in grid.notes
        ]


def _machine_rows(machines: object) -> object:
    """The machines may also be just a list of names, or a dict of counts."""
    if isinstance(machines, Mapping) and all(isinstance(n, Integral) for n in machines.values()):
        return [{"machine": name, "count": count} for name, count in machines.items()]
    if isinstance(machines, (list, tuple)) and all(isinstance(n, (str, int)) for n in machines):
        return {"machine": machines}
    return machines


def read_shop(
    path: Paths,
    *more: Readable,
    instance: str | int | None = None,
    now: str | datetime | None = None,
    due_at: str | time | None = None,
    machines: int | None = None,
    unit: str | None = None,
    date_order: str | None = None,
    rows: str | None = None,
    columns: str | Sequence[str] | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> Shop:
    """Read a shop's tables. Each guess that could change the answer is in `notes`.

    Parameters
    ----------
    path, more
        A file, several files or a list of them, a folder of tables, or a workbook.
    machines
        The number of like machines, for jobs that name none.
    instance, now, due_at, unit, date_order, columns, encoding, strict
        As in `read_single`.
    rows
        As in `read_flowshop`.
    """
    times = time_options(unit, date_order, now, due_at)
    count = None if machines is None else whole_number("--machines", machines, 1)
    layout = LayoutOptions(
        None if rows is None else one_of("--rows", rows, (JOB_ROWS, MACHINE_ROWS)),
        None if columns is None else parse_columns(columns),
    )
    paths = [*(path if isinstance(path, (list, tuple)) else [path]), *more]
    shop = Shop.__new__(Shop)
    with reading():
        sources = load_tables(paths)
        name = (
            str(paths[0]) if len(paths) == 1 and sources[1:] else ", ".join(s.name for s in sources)
        )
        try:
            grids = titled_grids(sources, encoding)
            shop._build(*find_tables(name, grids, instance, layout), times, count)
        except InputError as error:
            # The readers of the special shops send users here.
            advice = "give each operation a row, under the headings job, step, machine and duration"
            raise type(error)(str(error).replace(USE_SHOP, advice)) from None
    if strict:
        hold_strictly(shop)
    return shop


def shop_names(sources: Sequence[Source], encoding: str | None = None) -> list[str]:
    """What to pass as `instance` for each shop in these files; [""] for a single unnamed one."""
    with reading():
        sections = shop_sections(titled_grids(sources, encoding))[0]
        return [section.name for section in sections] or [""]


def has_several_tables(sources: Sequence[Source]) -> bool:
    """Whether these are several files, or a workbook with operations and another table."""
    if len(sources) > 1 or not sources[0].data.startswith(b"PK"):
        return len(sources) > 1
    named = (kind_by_name(grid.title) for grid in read_grids(sources[0]))
    kinds = {kind for kind, exact in named if exact}
    return OPERATIONS in kinds and len(kinds) > 1


def table_files(paths: Iterable[Readable]) -> list[Readable]:
    """The paths, with each folder replaced by its files, but for those that mpsched wrote."""
    files: list[Readable] = []
    for path in paths:
        if not isinstance(path, (str, os.PathLike)) or not os.path.isdir(path):
            files.append(path)
            continue
        try:
            inside = [os.path.join(path, name) for name in sorted(os.listdir(path))]
        except OSError as error:
            raise InputError(f"{quoted(path, 200)}: cannot be read: {error.strerror}") from None
        inside = [each for each in inside if TABLE_FILE.fullmatch(os.path.basename(each))]
        # A link to nothing is kept, so that reading it says what is wrong.
        inside = [each for each in inside if os.path.isfile(each) or not os.path.exists(each)]
        inside = [each for each in inside if not _is_ours(each)]
        if not inside:
            raise InputError(f"{os.fspath(path)}: the folder has no table, such as operations.csv")
        files += inside
    return files


def load_tables(paths: Sequence[Readable]) -> list[Source]:
    sources = list(dict.fromkeys(map(load, table_files(paths))))
    if not sources:
        raise InputError("no file is given")
    folders = [path for path in paths if not isinstance(path, Source) and os.path.isdir(path)]
    return [*sources, *(each for folder in folders for each in unread_tables(folder))]


def _is_ours(path: str) -> bool:
    """Whether a file is a schedule or a result, even as a spreadsheet saved it again."""
    if kind_by_name(file_stem(path)) == (OPERATIONS, True):
        return False
    with suppress(InputError, OSError):
        with open(path, "rb") as file:
            start = file.read(1 << 12)
        if start.startswith(b'{"problem": '):
            return True
        is_packed = start.startswith((b"PK", b"\x1f\x8b"))
        grids = read_grids(path if is_packed else Source(path, start.partition(b"\n")[0]))
        return is_output(grids[0].rows[0].cells)
    return False
