"""`Line`, a flow shop as columns of times, with the makespan, heads and tails of given orders."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Optional

from ...kernels.protocol import Kernels, TimeMatrix
from ...model.columns import Native, as_list, largest, smallest
from ...model.features import QUEUEING_FLOW_SHOP, TWO_MACHINE_FLOW_SHOP, Feature, Features
from ..single.jobs import Jobs

# A machine without an order has no limit yet: it takes all jobs at once.
PartialOrders = Sequence[Optional[Native]]
# What one scan costs beyond its jobs, and for each of them.
SCAN_SECONDS = 2e-5
SCAN_JOB_SECONDS = 2e-8


class Line:
    """`times` has one column for each machine.

    With `skips`, a job passes a machine where its time is 0. Without, it queues there too, which
    can only take longer. `common_order` says that only schedules with one job order count.
    """

    def __init__(
        self,
        times: Sequence[Native],
        kernels: Kernels,
        features: Features = QUEUEING_FLOW_SHOP,
        common_order: bool = False,
    ) -> None:
        self.times, self.kernels, self.features = times, kernels, features
        self.skips, self.common_order = Feature.SKIPS in features, common_order
        self.machines, self.jobs = len(times), len(times[0])
        # What it costs to time all machines once.
        self.pass_seconds = self.machines * (SCAN_SECONDS + self.jobs * SCAN_JOB_SECONDS)
        self._zeros = kernels.zeros(self.jobs)

    @cached_property
    def table(self) -> TimeMatrix:
        """The times as the backend's searches read them: a (machines, jobs) array, or lists."""
        return self.kernels.table(self.times)

    @property
    def one_order_suffices(self) -> bool:
        """Whether the best common order, with every job queueing everywhere, is the optimum.

        For two machines that is Jackson's rule. For three it needs every job on every machine.
        """
        if self.common_order or self.features <= TWO_MACHINE_FLOW_SHOP:
            return True
        return self.machines <= 3 and self.features <= QUEUEING_FLOW_SHOP

    @cached_property
    def visitors(self) -> list[Native | None]:
        """For each machine, the jobs that need it, or None where all do."""
        jobs = self.kernels.column(range(self.jobs if self.skips else 0))
        return [
            self.kernels.with_work(jobs, times) if self.skips and not smallest(times) else None
            for times in self.times
        ]

    def longest_path(self, orders: PartialOrders) -> int:
        """The makespan under these orders."""
        return largest(self._ready(self.times, orders)[-1])

    def heads_and_tails(self, orders: PartialOrders) -> list[Jobs]:
        """For each machine and job, the time that the other machines' orders need around it."""
        backwards = [None if order is None else order[::-1] for order in reversed(orders)]
        heads = self._ready(self.times[:-1], orders)
        tails = self._ready(self.times[:0:-1], backwards)
        return [Jobs(*columns) for columns in zip(heads, self.times, reversed(tails))]

    def subproblem(self, machine: int, jobs: Jobs) -> Jobs:
        """A machine's entry of `heads_and_tails`, without the jobs that skip it."""
        visitors = self.visitors[machine]
        if visitors is None:
            return jobs
        return Jobs(*(self.kernels.take(column, visitors) for column in jobs))

    def whole_order(self, machine: int, order: Native) -> Native:
        """An order of the machine's subproblem as one of all jobs, with those that skip it last."""
        visitors = self.visitors[machine]
        if visitors is None:
            return order
        skipping = [job for job, time in enumerate(as_list(self.times[machine])) if not time]
        return self.kernels.concatenate([self.kernels.take(visitors, order), skipping])

    def _ready(self, times: Sequence[Native], orders: PartialOrders) -> list[Native]:
        """When each job has passed the first 0, 1, 2 … of these machines."""
        kernels, ready = self.kernels, [self._zeros]
        for column, order in zip(times, orders):
            if order is None:
                ready.append(kernels.add(ready[-1], column))
            else:
                queue = kernels.with_work(order, column) if self.skips else order
                ready.append(kernels.finish_times(ready[-1], column, queue))
        return ready
