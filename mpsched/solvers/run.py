"""`Run`, which every algorithm is handed: the search state, the budget, workers and options."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..engine.resources import MEGABYTE, usable_memory
from ..engine.workers import Workers
from ..kernels.protocol import Kernels, Spread, in_turn
from ..model.budget import Budget
from ..model.run_options import Options
from ..model.search import Search

# With no limit, shares are taken of this many seconds.
NOMINAL_SECONDS = 10
# Searches that run side by side take at most this together, or half of what can be had.
SEARCH_MEMORY = 500 * MEGABYTE


@dataclass(frozen=True)
class Run:
    """Where schedules go, what may be spent on them, and what there is to work with."""

    search: Search
    budget: Budget
    workers: Workers
    kernels: Kernels
    options: Options
    spread: Spread = in_turn

    @property
    def vectorized(self) -> bool:
        return self.kernels.NAME == "numpy"

    def is_open(self) -> bool:
        """Whether there is both something to find and leave to look for it."""
        return not self.search.proved and not self.budget.is_over()

    def horizon(self) -> float:
        """The seconds to plan with."""
        remaining = self.budget.remaining()
        return remaining if remaining < math.inf else NOMINAL_SECONDS

    def side_by_side(self, seconds: float) -> int:
        """How many timed searches to run side by side. A run that must repeat always has two."""
        return 2 if self.budget.repeatable else self.workers.count_for_timed(seconds)

    def memory_each(self, searches: int) -> int:
        """The bytes that each of so many searches side by side may take."""
        usable = usable_memory() or 2 * SEARCH_MEMORY
        return max(MEGABYTE, min(SEARCH_MEMORY, usable // 2) // searches)

    def within(self, amount: float, grace: float = 0) -> Run:
        """The same run on a share of its budget."""
        return replace(self, budget=self.budget.share(amount, grace))
