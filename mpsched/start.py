"""Schedules that no algorithm made: the caller's start, and the jobs as they were listed."""

from __future__ import annotations

from collections.abc import Collection
from typing import Union

from .kernels.protocol import Kernels
from .model.columns import Column, as_list, largest, smallest, to_digits
from .model.errors import InputError, quoted
from .model.schedule import Schedule
from .model.search import Orders
from .model.shop import ShopView

Start = Union[Schedule, Collection[int], Collection[Collection[int]]]


def start_orders(start: Start, shop: ShopView, kernels: Kernels) -> Orders:
    """The caller's start as machine orders."""
    given: Collection[object] = start.columns if isinstance(start, Schedule) else start
    if not hasattr(given, "__len__"):
        raise InputError(f"start must be a job order or one for each machine, not {quoted(start)}")
    if not hasattr(next(iter(given), None), "__len__"):
        given = [given]
    machines = len(shop.machines)
    if len(given) not in (1, machines):
        raise InputError(f"start has {len(given)} orders for {machines} machines")
    orders = [_job_order(order, shop.jobs, kernels) for order in given]
    if shop.common_order and any(as_list(order) != as_list(orders[0]) for order in orders[1:]):
        raise InputError("the start schedule has no common job order, which --permutation needs")
    return orders * (machines // len(orders))


def input_orders(shop: ShopView, kernels: Kernels) -> Orders:
    """What a run falls back on if it is stopped before it has anything better."""
    return [kernels.column(range(shop.jobs))] * len(shop.machines)


def _job_order(order: object, jobs: int, kernels: Kernels) -> Column:
    digits = to_digits(order, "start")
    whole = not digits.places and len(digits.values) == jobs
    in_range = whole and 0 <= smallest(digits.values) <= largest(digits.values) < jobs
    if not in_range or not kernels.is_permutation(kernels.column(digits.values), jobs):
        raise InputError(f"start must hold each job index from 0 to {jobs - 1} once")
    return kernels.column(digits.values)
