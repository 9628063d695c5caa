"""Turns the caller's `start`, or the jobs as they were listed, into an order for each machine."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Union

from ..kernels.protocol import Kernels
from ..model.columns import Column, as_list, largest, smallest, to_digits
from ..model.errors import InputError, quoted
from ..model.features import JOB_ORDER
from ..model.objectives import Objective
from ..model.schedule import Schedule
from ..model.search import Orders
from ..model.shop import ShopView, Workload
from ..model.wait_order import Place, in_wait_order
from .timing import InvalidOrders, plan_of

Start = Union[Schedule, Collection[int], Collection[Collection[int]]]


def start_orders(start: Start, objective: Objective, kernels: Kernels) -> Orders:
    """The caller's start as machine orders."""
    shop = objective.shop
    given: Collection[object] = start.columns if isinstance(start, Schedule) else start
    if isinstance(given, bytes) or not hasattr(given, "__len__"):
        raise InputError(f"start must be a job order or one for each machine, not {quoted(start)}")
    if not hasattr(next(iter(given), None), "__len__"):
        given = [given]
    machines = len(shop.machines)
    if len(given) not in (1, machines):
        raise InputError(f"start has {len(given)} orders for {machines} machines")
    # On a line, any order of the jobs on each machine is a schedule.
    is_line = shop.features <= JOB_ORDER
    if is_line:
        orders = [_job_order(order, shop.jobs, kernels) for order in given]
        orders *= machines // len(orders)
    elif isinstance(start, Schedule):
        orders = list(start.columns)
    elif len(given) < machines:
        return following(as_list(_job_order(next(iter(given)), shop.jobs, kernels)), shop)
    else:
        turn = {place: at for at, place in enumerate(in_wait_order(shop, range(shop.jobs)))}
        orders = [_rows_of(order, each, turn, shop) for order, each in zip(given, shop.machines)]
    if shop.common_order and any(as_list(order) != as_list(orders[0]) for order in orders[1:]):
        raise InputError("the start schedule has no common job order, which --permutation needs")
    if not is_line:
        try:
            plan_of(objective, orders)
        except InvalidOrders as error:
            raise InputError(f"the start is no schedule of this shop: {error}") from None
    return orders


def input_orders(shop: ShopView, kernels: Kernels) -> Orders:
    """What a run falls back on if it is stopped before it has anything better."""
    if shop.features <= JOB_ORDER:
        return [kernels.column(range(shop.jobs))] * len(shop.machines)
    return following(range(shop.jobs), shop)


def following(jobs: Iterable[int], shop: ShopView) -> Orders:
    """All machines take the jobs in this order, but for what an earlier one must wait for.

    A step goes where it leaves the least load.
    """
    ways: dict[Place, list[tuple[int, int]]] = {}
    for index, machine in enumerate(shop.machines):
        for row, place in enumerate(zip(machine.job, machine.step)):
            ways.setdefault(place, []).append((index, row))
    orders: list[list[int]] = [[] for _ in shop.machines]
    loads, times = [0] * len(orders), [machine.time for machine in shop.machines]
    for own in filter(None, map(ways.get, in_wait_order(shop, jobs))):
        load, index, row = min((loads[at] + times[at][row], at, row) for at, row in own)
        loads[index] = load
        orders[index].append(row)
    return orders


def _rows_of(order: object, machine: Workload, turn: dict[Place, int], shop: ShopView) -> list[int]:
    """A machine's job order as rows. A job's visits are taken in `turn`, and skips are added."""
    skips = [] if shop.zeros_wait else [row for row, time in enumerate(machine.time) if not time]
    visits = set(range(len(machine.time))).difference(skips)
    waiting: dict[int, list[int]] = {}
    for row in sorted(visits, key=lambda row: -turn[machine.job[row], machine.step[row]]):
        waiting.setdefault(machine.job[row], []).append(row)
    digits, rows = to_digits(order, "start"), []
    for job in as_list(digits.values):
        if digits.places or not waiting.get(job):
            raise InputError("start names a job on a machine that has no step left for it")
        rows.append(waiting[job].pop())
    return rows + skips


def _job_order(order: object, jobs: int, kernels: Kernels) -> Column:
    digits = to_digits(order, "start")
    whole = not digits.places and len(digits.values) == jobs
    in_range = whole and 0 <= smallest(digits.values) <= largest(digits.values) < jobs
    if not in_range or not kernels.is_permutation(kernels.column(digits.values), jobs):
        raise InputError(f"start must hold each job index from 0 to {jobs - 1} once")
    return kernels.column(digits.values)
