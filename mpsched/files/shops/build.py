"""Builds the shop from its tables: numbered jobs and machines, and all times in ticks."""

from __future__ import annotations

from ...model.columns import Digits, as_list, to_ticks
from ...model.general_shop import GeneralShop, Machine, Operation
from ...model.names import Names
from ...model.shop import NEVER_DUE, Wait
from ...model.units import Scale
from ..grids.grid import Grid
from ..layouts.job_fields import WEIGHT
from ..tables.unused import asks_for_more
from ..times.time_options import TimeOptions
from ..times.time_reader import TimeReader
from ..values.vocabulary import DELIVERY, DUE, PROCESSING, RELEASE
from .calendars import WorkingHours, settle_downtime_columns
from .changeover_matrices import matrix_table
from .changeovers import ChangeoverRules, without_marks
from .families import families_of
from .job_schemas import FAMILY, JOBS, LAG, OPERATIONS, PRODUCTS
from .known_names import listed
from .limits import require_operations
from .machine_groups import MachineGroups, check_machine_names, machines_of
from .machine_schemas import DOWNTIME, MACHINES, SETUPS, SHIFTS
from .operations import count_rows, job_operations
from .order_book import find_orders
from .shop_tables import ShopTables

_DATES = (RELEASE, DELIVERY, DUE)


def build_shop(tables: ShopTables, options: TimeOptions, like_machines: int | None) -> GeneralShop:
    """The notes go to the tables' grids, but for those on rounding."""
    [operations], products = tables[OPERATIONS], tables.one(PRODUCTS)
    grid = operations.grid
    groups = MachineGroups(tables.one(MACHINES), operations, like_machines)
    allowed = machines_of(operations, groups)
    orders = find_orders(operations, tables.one(JOBS), allowed)
    if not tables[MACHINES]:
        check_machine_names(operations, groups.names, orders.owners, allowed)
    steps, rows = count_rows(orders, allowed)
    require_operations(grid, steps, rows)
    marked = [
        without_marks(each if each.columns else matrix_table(each.grid, groups), not each.columns)
        for each in tables[SETUPS]
    ]
    tables[SETUPS] = setups = [each.table for each in marked]
    for table in tables[DOWNTIME]:
        settle_downtime_columns(table)
    if (lags := operations.columns.get(LAG)) and not (lags.failure or asks_for_more(lags)):
        # A column of 0 or "no" must not change the shop's unit.
        del operations.columns[LAG]
    reader = TimeReader(options, tables.time_columns(orders.columns.values()))
    ways = job_operations(operations, orders, allowed, reader)
    hours = WorkingHours(tables[SHIFTS], tables[DOWNTIME], groups, reader)
    changes = [reader[table.columns[PROCESSING]] for table in setups]
    dates = {key: reader[own.columns[key]] for key in _DATES if (own := orders.columns.get(key))}
    lengths = [ways.times, *changes, *[ways.lags] * bool(ways.lagged)]
    ticks = _CommonScale(grid, reader, lengths, [*hours.columns, *dates.values()], DUE in dates)
    if ticks.rounding and hours.columns:
        raise grid.error(
            None, "beside shifts or downtime, times cannot be rounded; give fewer decimals"
        )

    families = families_of(orders, products) if setups else []
    numbers = {name: number for number, name in enumerate(dict.fromkeys(families))}
    known = {*orders.owners, *operations.labels(FAMILY)}
    known.update(products.labels(FAMILY) if products else ())
    family = [numbers[name] for name in families]
    running: list[set[int]] = [set() for _ in groups.every]
    for job, machine in zip(ways.jobs, ways.machines) if setups else ():
        running[machine].add(family[job])
    rules = ChangeoverRules(list(numbers), known, groups, running)
    for each, digits in zip(marked, changes):
        rules.add(each, ticks[digits])
    if FAMILY in orders.columns:
        rules.check_families(orders.columns[FAMILY])
    changeovers = rules.by_machine()
    places = {machine: place for place, machine in enumerate(sorted(set(ways.machines)))}
    if idle := [name for machine, name in enumerate(groups.names) if machine not in places]:
        (tables.one(MACHINES) or operations).grid.note(f"no job needs the machine {listed(idle)}")
    calendars = zip(places, hours.calendars(places, ticks.__getitem__))
    machines = [Machine(groups.names[at], changeovers[at], own) for at, own in calendars]
    by_job = {key: ticks[digits] for key, digits in dates.items()}
    if DUE in by_job:
        texts = orders.columns[DUE].labels(DUE)
        by_job[DUE] = [due if text else NEVER_DUE for due, text in zip(by_job[DUE], texts)]
    weights = orders.columns[WEIGHT].amounts(WEIGHT) if WEIGHT in orders.columns else None
    fields = ways.jobs, ways.steps, map(places.__getitem__, ways.machines), ticks[ways.times]
    lagged = zip(ways.lagged, ticks[ways.lags]) if ways.lagged else ()
    with grid.named_in_errors():
        shop = GeneralShop(
            Names(orders.names),
            machines,
            list(map(Operation._make, zip(*fields, ways.names))),
            release=by_job.get(RELEASE),
            delivery=by_job.get(DELIVERY),
            due=by_job.get(DUE),
            weight=as_list(weights.values) if weights else None,
            weight_unit=10**weights.places if weights else 1,
            family=family or None,
            waits={(job, at): (Wait(job, at - 1, lag),) for (job, at), lag in lagged},
            scale=Scale(ticks.per_unit),
            # Each operation may follow a changeover that was rounded.
            rounding=ticks.rounding and ticks.rounding + rows * len(setups),
        )
    reader.put_on_clock(shop, ticks.parts)
    shop.notes += ticks.notes
    return shop


class _CommonScale:
    """Lengths and points in time on one scale. With `dated`, the last points are due dates."""

    def __init__(
        self,
        grid: Grid,
        reader: TimeReader,
        lengths: list[Digits],
        points: list[Digits],
        dated: bool,
    ) -> None:
        self._given = [*lengths, *points]
        exact, self.parts = reader.reduced(self._given)
        last = len(exact) - dated
        with grid.named_in_errors():
            ticks = to_ticks(exact[: len(lengths)], exact[len(lengths) : last], exact[last:])
        self._columns, self.per_unit, self.rounding, self.notes = ticks

    def __getitem__(self, given: Digits) -> list[int]:
        return next(as_list(own) for each, own in zip(self._given, self._columns) if each is given)
