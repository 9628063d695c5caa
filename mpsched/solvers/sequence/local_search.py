"""Which local search suits a problem, and on how long a window of the order."""

from __future__ import annotations

import math
from itertools import count
from typing import Callable, NamedTuple

from ...model.budget import Budget
from ...model.features import BACK_TO_BACK
from ...model.graph import Cost
from .annealing import anneal, job_seconds
from .sequencing import Sequencing
from .windows import Windows

# From a problem, its order, how many of the first jobs may move, a seed, a budget and a bound.
OrderSearch = Callable[[Sequencing, list[int], int, int, Budget, int], list[int]]
LEAST_WINDOW = 12
DYNASEARCH_WINDOWS, GREEDY_WINDOW = (64, 300), 150
# With fewer steps for each window than this, arrays do not pay.
LEAST_STEPS = 40


class LocalMethod(NamedTuple):
    """`stage` is its name for users. A window has `size` jobs, and is worth `seconds` a visit."""

    stage: str
    search: OrderSearch
    size: int
    seconds: float = math.inf


def method_for(problem: Sequencing, seconds: float, vectorized: bool) -> LocalMethod:
    """The best one if the whole order gets so many seconds."""
    each = seconds / problem.jobs
    if vectorized:
        from . import array_annealing, dynasearch, greedy, order_arrays

        if problem.features <= BACK_TO_BACK and problem.cost is Cost.TARDINESS:
            least, most = DYNASEARCH_WINDOWS
            size = int(max(least, min(most, each / (100 * dynasearch.PAIR_SECONDS))))
            visit = 100 * size**2 * dynasearch.PAIR_SECONDS
            return LocalMethod("dynasearch", dynasearch.iterated_dynasearch, size, visit)
        if greedy.suits(problem) and each > 1e-4:
            size = problem.jobs if each > 2e-3 else GREEDY_WINDOW
            return LocalMethod("greedy", greedy.iterated_greedy, size)
        steps = each / order_arrays.position_seconds(problem, array_annealing.ORDERS)
        if steps >= LEAST_STEPS:
            size = max(LEAST_WINDOW, int(steps / 3))
            return LocalMethod("annealing", array_annealing.anneal_arrays, size)
    size = int(math.sqrt(each / job_seconds(problem)))
    return LocalMethod("annealing", anneal, max(LEAST_WINDOW, size))


def improve(
    problem: Sequencing, order: list[int], method: LocalMethod, stretch: range, seed: int,
    bound: int, budget: Budget,
) -> list[int]:  # fmt: skip
    """The order with its positions in `stretch` improved. A search may end on reaching `bound`."""
    if method.size >= problem.jobs:
        return method.search(problem, order, problem.jobs, seed, budget, bound)
    windows, seeds = Windows(problem, order, stretch), count(seed * 1000)

    def search(window: Sequencing, start: list[int], movable: int, share: Budget) -> list[int]:
        return method.search(window, start, movable, next(seeds), share, 0)

    while budget.remaining() > 0.1 * budget.allowed and not budget.is_over():
        windows.sweep(search, method.size, method.seconds, next(seeds), budget)
    return windows.order
