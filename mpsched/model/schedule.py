"""The schedule of a result, which programs see as a job order for each machine."""

from __future__ import annotations

from array import array
from functools import cached_property
from typing import SupportsIndex, overload

from .columns import as_list, is_numpy
from .objectives import Objective
from .plan import Plan
from .problem import Problem
from .search import Offer, Orders


class Order(array):
    """Job indices from 0: as compact as an array, but it prints and compares like a list."""

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (list, tuple)):
            return self.tolist() == list(other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...

    @overload
    def __getitem__(self, index: slice) -> Order: ...

    def __getitem__(self, index: SupportsIndex | slice) -> int | Order:
        if isinstance(index, slice):
            return Order(self.typecode, super().__getitem__(index))
        return super().__getitem__(index)

    def __copy__(self) -> Order:
        return self[:]

    def __deepcopy__(self, memo: object) -> Order:
        return self[:]

    def __repr__(self) -> str:
        return repr(self.tolist())


def orders_of(objective: Objective, schedule: Offer) -> Orders:
    return objective.numbering.orders(schedule) if isinstance(schedule, Plan) else schedule


class Schedule:
    """`orders` has one job order for each machine. `order` is the one they share.

    `given` is the schedule as it was found: a plan with its times, or else each machine's rows.
    """

    def __init__(self, given: Offer, problem: Problem, objective: Objective) -> None:
        self.given, self.problem, self.objective = given, problem, objective

    @cached_property
    def columns(self) -> Orders:
        """The orders as rows of the machines' workloads, in the shop of `objective`."""
        return orders_of(self.objective, self.given)

    @cached_property
    def orders(self) -> list[Order]:
        shop, orders = self.objective.shop, []
        lists_skips = self.problem.lists_skips or shop.zeros_wait
        for machine, rows in zip(shop.machines, self.columns):
            if not (shop.in_line and lists_skips):
                rows = [machine.job[at] for at in as_list(rows) if lists_skips or machine.time[at]]
            data = rows.astype("int64", copy=False).tobytes() if is_numpy(rows) else rows
            orders.append(Order("q", data))
        return orders

    @property
    def order(self) -> Order | None:
        """The running order, or None where the machines' orders differ."""
        first = self.orders[0]
        return first if all(order == first for order in self.orders[1:]) else None

    def __repr__(self) -> str:
        return f"Schedule({self.problem.jobs} jobs, {self.problem.machines} machines)"
