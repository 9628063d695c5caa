"""A one-machine instance as the algorithms see it, and the value of an order."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ...engine.resources import require_memory
from ...kernels.protocol import Kernels
from ...model.columns import Native, as_list
from ...model.search import Orders
from ...plans.timing import whole_order

# Long loops ask the budget after this many steps.
CHECK_EVERY = 1 << 14
# Three lists of Python integers, and the sorted copies that a pass over them makes.
LISTED_JOB_BYTES = 300


class Jobs(NamedTuple):
    """The columns r, p and q. A due date has become a delivery time by now."""

    release: Native
    processing: Native
    delivery: Native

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


def order_scorer(jobs: Jobs, kernels: Kernels) -> Callable[[Orders], int]:
    """The score for a search of a subproblem."""
    value = kernels.valuer(*jobs)
    return lambda orders: value(whole_order(orders[0], jobs.size, kernels))
