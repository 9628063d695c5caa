"""A one-machine instance as the algorithms see it, and the value of an order."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ..engine.resources import require_memory
from ..kernels.protocol import Kernels
from ..model.columns import Column, as_list
from ..model.errors import MpschedError
from ..model.search import Orders

# Raises Stopped when the run must end. Long loops call it every CHECK_EVERY steps.
Check = Callable[[], object]
CHECK_EVERY = 1 << 14
# Three lists of Python integers, and the sorted copies that a pass over them makes.
LISTED_JOB_BYTES = 300


class Jobs(NamedTuple):
    release: Column
    processing: Column
    delivery: Column

    @property
    def size(self) -> int:
        return len(self.processing)

    def reverse(self) -> Jobs:
        """The mirror image. An order and its reverse have the same value in the two."""
        return Jobs(self.delivery, self.processing, self.release)

    def as_lists(self) -> Jobs:
        """For job-by-job loops, which are several times as fast on lists as on arrays."""
        if not isinstance(self.release, list):
            require_memory(self.size * LISTED_JOB_BYTES, f"going through {self.size:,} jobs singly")
        return Jobs(*map(as_list, self))


def checked_order(order: Column, jobs: int, kernels: Kernels) -> Column:
    order = kernels.column(order)
    if not kernels.is_permutation(order, jobs):
        raise MpschedError("internal error: an order does not hold each job once")
    return order


def scorer(jobs: Jobs, kernels: Kernels) -> Callable[[Orders], int]:
    value = kernels.valuer(*jobs)
    return lambda orders: value(checked_order(orders[0], jobs.size, kernels))
