"""Heads and tails. Any set of machine orders is free of cycles, so scans replace the graph."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Optional

from ..kernels.protocol import Kernels
from ..model.columns import Column, largest
from ..model.search import Orders
from ..single.jobs import Jobs, checked_order

# A machine without an order has no limit yet: it takes all jobs at once.
PartialOrders = Sequence[Optional[Column]]


class Shop:
    """`times` has one column for each machine."""

    def __init__(self, times: Sequence[Column], kernels: Kernels) -> None:
        self.times, self.kernels = times, kernels
        self.machines, self.jobs = len(times), len(times[0])
        self._zeros = kernels.column([0] * self.jobs)

    @cached_property
    def table(self) -> Any:
        """The times as the backend's searches read them: a (machines, jobs) array, or lists."""
        return self.kernels.table(self.times)

    def makespan(self, orders: Orders) -> int:
        return self.longest_path(
            [checked_order(order, self.jobs, self.kernels) for order in orders]
        )

    def longest_path(self, orders: PartialOrders) -> int:
        return largest(self._ready(self.times, orders)[-1])

    def subproblems(self, orders: PartialOrders) -> list[Jobs]:
        """For each machine, the one-machine problem that the other machines' orders leave it."""
        backwards = [None if order is None else order[::-1] for order in reversed(orders)]
        heads = self._ready(self.times[:-1], orders)
        tails = self._ready(self.times[:0:-1], backwards)
        return [Jobs(*columns) for columns in zip(heads, self.times, reversed(tails))]

    def _ready(self, times: Sequence[Column], orders: PartialOrders) -> list[Column]:
        """When each job has passed the first 0, 1, 2 … of these machines."""
        ready = [self._zeros]
        for column, order in zip(times, orders):
            if order is None:
                ready.append(self.kernels.add(ready[-1], column))
            else:
                ready.append(self.kernels.finish_times(ready[-1], column, order))
        return ready
