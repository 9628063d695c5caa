"""What the two numpy beam searches share: reading an order back, and picking the best nodes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...kernels.arrays import Flags, Floats, Ints
from ...model.budget import Budget
from .pass_result import OrderEnds

TimeArray = TypeVar("TimeArray", Ints, Floats)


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


def place_jobs(placed: Flags, open_jobs: Ints, parents: Ints, slots: Ints) -> tuple[Flags, Ints]:
    """The children's (nodes, open jobs) flags, without the jobs that all of them have placed."""
    placed = placed.take(parents, axis=0)
    placed[np.arange(len(parents)), slots] = True
    needed = ~placed.all(axis=0)
    # Dropping jobs copies the flags, so it waits until it is worth it.
    if np.count_nonzero(needed) < 0.97 * len(open_jobs):
        return np.compress(needed, placed, axis=1), open_jobs[needed]
    return placed, open_jobs


def start_times(busy_until: TimeArray, times: TimeArray) -> TimeArray:
    """When a job starts on each machine after an end, in place. Both are (machines, nodes)."""
    ready = np.empty_like(times[0])
    for above, time, row in zip(busy_until, times, busy_until[1:]):
        np.maximum(row, np.add(above, time, ready), out=row)
    return busy_until
