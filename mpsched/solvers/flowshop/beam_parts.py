"""What the two beam searches share: the pace, the way back to an order, and picking the best."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...kernels.arrays import Flags, Floats, Ints
from ...model.budget import Budget

# A pass aims to end with this share of its budget unused, since a late one is cut short.
SPARE = 0.02
SMOOTHING = 0.3
MAX_GROWTH = 64

# A prefix and a suffix of a common order.
OrderEnds = tuple[list[int], list[int]]
TimeArray = TypeVar("TimeArray", Ints, Floats)


class Pace:
    """Sizes each level so that all get an equal part of the budget, whatever the CPU's speed."""

    def __init__(self, budget: Budget, levels: int, level_seconds: float, max_width: int) -> None:
        self._budget, self._levels_left = budget, levels
        self._level_seconds, self._max_width = level_seconds, max_width
        self._spare = SPARE * budget.remaining()
        # Recent real and nominal seconds, whose ratio is how slow this CPU is just now.
        self._real = self._nominal = 10 * level_seconds
        self._mark = budget.spent()

    def width(self, nodes: int, node_seconds: float) -> int:
        """How many children to keep at the end of a level that expanded `nodes`."""
        work = self._level_seconds + nodes * node_seconds
        self._budget.check()
        self._budget.spend(work)
        took, self._mark = self._budget.spent() - self._mark, self._budget.spent()
        self._real += SMOOTHING * (took - self._real)
        self._nominal += SMOOTHING * (work - self._nominal)
        self._levels_left -= 1
        share = (self._budget.remaining() - self._spare) / (max(0, self._levels_left) + 0.5)
        width = (share * self._nominal / max(self._real, 1e-9) - self._level_seconds) / node_seconds
        return int(max(1, min(width, self._max_width, MAX_GROWTH * nodes + 1000)))


class Trail:
    """Each level's parents, jobs and sides (0 for the prefix, 1 for the suffix)."""

    def __init__(self) -> None:
        self._levels: list[tuple[Ints, Ints, Ints]] = []

    def add(self, parents: Ints, jobs: Ints, sides: Ints | int) -> None:
        sides = np.broadcast_to(np.asarray(sides, np.int8), len(jobs))
        self._levels.append((parents.astype(np.int32), jobs.astype(np.int32), sides))

    def ends(self, node: int) -> OrderEnds:
        """The prefix and the suffix of a node of the last level."""
        inside_out: OrderEnds = ([], [])
        for parents, jobs, sides in reversed(self._levels):
            inside_out[sides[node]].append(int(jobs[node]))
            node = parents[node]
        return inside_out[0][::-1], inside_out[1]


def blocks(length: int, size: int, budget: Budget) -> Iterator[slice]:
    """Equal parts of at most `size`, with the budget asked before each."""
    parts = -(-length // max(1, size))
    for part in range(parts):
        budget.check()
        yield slice(part * length // parts, (part + 1) * length // parts)


def least(values: NDArray[np.number], count: int) -> Ints:
    """The rising indices of the `count` least values. Ties go to the lower index on every CPU."""
    if len(values) <= count:
        return np.arange(len(values))
    threshold = np.partition(values, count - 1)[count - 1]
    chosen = values < threshold
    ties = np.flatnonzero(values == threshold)
    chosen[ties[: count - np.count_nonzero(chosen)]] = True
    return np.flatnonzero(chosen)


def place_jobs(placed: Flags, open_jobs: Ints, parents: Ints, columns: Ints) -> tuple[Flags, Ints]:
    """The children's (nodes, open jobs) flags, without the jobs that all of them have placed."""
    placed = placed.take(parents, axis=0)
    placed[np.arange(len(parents)), columns] = True
    needed = ~placed.all(axis=0)
    # Dropping columns copies the flags, so it waits until it is worth it.
    if np.count_nonzero(needed) < 0.97 * len(open_jobs):
        return np.compress(needed, placed, axis=1), open_jobs[needed]
    return placed, open_jobs


def start_times(busy_until: TimeArray, times: TimeArray) -> TimeArray:
    """When a job starts on each machine after an end, in place. Both are (machines, nodes)."""
    ready = np.empty_like(times[0])
    for above, time, row in zip(busy_until, times, busy_until[1:]):
        np.maximum(row, np.add(above, time, ready), out=row)
    return busy_until
