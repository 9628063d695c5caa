"""The bidirectional beam search of Libralesso, Focke, Secardin and Jost. Needs numpy.

A node is a prefix and a suffix of a common order. Its bound is the largest, over the machines,
of prefix + unscheduled work + suffix. Each node grows on the side where fewer children have a
bound below the best makespan. Bounds are exact integers, so a pass also proves something: no
common order beats the least bound among the children that it dropped for lack of width.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...kernels.widths import narrowest
from ...model.budget import Budget, Stopped
from .beam_parts import Ends, Pace, Trail, least, place_jobs, start_times

BLOCK_CELLS = 1 << 15
# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 12e-6
NODE_SECONDS = 40e-9
CELL_SECONDS = 2.5e-9
OVERHEAD_MACHINES = 8


class Nodes(NamedTuple):
    """Side 0 is the prefix. Side 1 is the suffix, held as the prefix of the mirrored shop."""

    busy_until: Any  # (machines, sides, nodes)
    idle: Any  # (machines, sides, nodes)
    work: Any  # (machines, nodes): unscheduled
    placed: Any  # (nodes, open jobs)
    open_jobs: Any


class Children(NamedTuple):
    guide: Any
    bound: Any
    parent: Any
    column: Any
    side: Any


class PassResult(NamedTuple):
    """The ends of the best node, if any survived, and a bound on every common order."""

    ends: Ends | None
    bound: int


def least_seconds(jobs: int, machines: int) -> float:
    """What a pass of width 1 takes."""
    return jobs * (machines + OVERHEAD_MACHINES) * (LEVEL_SECONDS + jobs * CELL_SECONDS / 2)


def bounded_beam(table: Any, upper: int, levels: int, budget: Budget, memory: int) -> PassResult:
    """One pass that places `levels` jobs, in search of a makespan below `upper`."""
    return _Pass(table, upper, budget).run(levels, memory)


class _Pass:
    def __init__(self, table: Any, upper: int, budget: Budget) -> None:
        self.machines, self.jobs = table.shape
        longest = max(upper, int(table.sum(axis=1).max()))
        self.dtype = narrowest(2 * longest + int(table.sum(axis=0).max()))
        self.times = np.stack([table, table[::-1]], axis=1).astype(self.dtype)
        self.typical_time = max(float(table.mean()), 1e-9)
        self.upper = self.least_dropped = upper
        self.budget = budget

    def run(self, levels: int, memory: int) -> PassResult:
        # An empty end already costs each machine the least time that any job takes to reach it.
        empty = (
            (self.times.cumsum(axis=0) - self.times).min(axis=2, keepdims=True).astype(self.dtype)
        )
        work = self.times[:, 0].sum(axis=1, keepdims=True, dtype=self.dtype)
        nodes = Nodes(empty, 0 * empty, work, np.zeros((1, self.jobs), bool), np.arange(self.jobs))
        steps, trail = self.machines + OVERHEAD_MACHINES, Trail()
        node_bytes = 16 * self.machines * empty.itemsize + 3 * self.jobs + 9 * levels + 300
        pace = Pace(self.budget, levels, steps * LEVEL_SECONDS, memory // node_bytes)
        with suppress(Stopped):
            for _ in range(levels):
                node_seconds = steps * (NODE_SECONDS + len(nodes.open_jobs) * CELL_SECONDS)
                width = pace.width(len(nodes.placed), node_seconds)
                children = self._best_children(nodes, width)
                if not len(children.bound):
                    return PassResult(None, self.least_dropped)
                trail.add(children.parent, nodes.open_jobs[children.column], children.side)
                nodes = self._grow(nodes, children)
        bounds = (nodes.busy_until[:, 0] + nodes.work + nodes.busy_until[::-1, 1]).max(axis=0)
        return PassResult(
            trail.ends(int(bounds.argmin())), min(self.least_dropped, int(bounds.min()))
        )

    def _best_children(self, nodes: Nodes, width: int) -> Children:
        times = self.times.take(nodes.open_jobs, axis=2)[:, :, None, :]
        step = max(1, BLOCK_CELLS // len(nodes.open_jobs))
        held: list[Children] = []
        count, cutoff = 0, np.inf
        for first in range(0, len(nodes.placed), step):
            self.budget.check()
            held.append(self._expand(nodes, slice(first, first + step), times, cutoff))
            count += len(held[-1].bound)
            if count > 3 * width:
                held, count = [self._narrow(held, width)], width
                cutoff = held[0].guide.max()
        return self._narrow(held, width)

    def _narrow(self, held: list[Children], width: int) -> Children:
        children = Children(*map(np.concatenate, zip(*held))) if len(held) > 1 else held[0]
        if len(children.bound) <= width:
            return children
        kept = least(children.guide, width)
        self.least_dropped = min(self.least_dropped, int(np.delete(children.bound, kept).min()))
        return Children(*(column.take(kept) for column in children))

    def _expand(self, nodes: Nodes, part: slice, times: Any, cutoff: float) -> Children:
        """The children of a block of nodes. Arrays are (sides, nodes, open jobs)."""
        busy_until, work = nodes.busy_until[:, :, part], nodes.work[:, part]
        rest = np.stack([work, work[::-1]], axis=1) + busy_until[::-1, ::-1]
        # Idle time weighs by its share of the time that the machine has been in use.
        weight = (1 / (busy_until + self.typical_time)).astype(np.float32)
        wasted = np.einsum("msn,msn->sn", nodes.idle[:, :, part], weight, dtype=np.float64)
        wasted = wasted.sum(axis=0) - np.einsum("msn,msn->sn", busy_until, weight, dtype=np.float64)
        start = _zeros(wasted.shape[1], times.shape[-1], self.dtype)
        bound, load = np.zeros_like(start), np.empty_like(start)
        waste, share = np.zeros_like(start, np.float32), np.empty_like(start, np.float32)
        for time, busy, after, each in zip(
            times, *(x[..., None] for x in (busy_until, rest, weight))
        ):
            np.maximum(start, busy, out=start)
            np.maximum(bound, np.add(start, after, load), out=bound)
            np.add(waste, np.multiply(start, each, share, dtype=np.float32), waste)
            np.add(start, time, start)

        alive = (bound < self.upper) & ~nodes.placed[part]
        side = self._sides(bound, alive)
        rows = np.arange(len(side))
        bound, alive = bound[side, rows], alive[side, rows]
        gap = np.maximum(self.upper - bound, 1) / self.upper
        guide = bound * (1 / gap + gap * (waste[side, rows] + wasted[side, rows, None]))
        if cutoff < np.inf:
            wanted = guide <= cutoff
            dropped = bound.min(initial=self.upper, where=alive & ~wanted)
            self.least_dropped = min(self.least_dropped, int(dropped))
            alive &= wanted
        cells = np.flatnonzero(alive)
        row, column = np.divmod(cells, alive.shape[1])
        return Children(guide.take(cells), bound.take(cells), row + part.start, column, side[row])

    def _sides(self, bound: Any, alive: Any) -> Any:
        """The side with fewer children, or else larger bounds."""
        counts = np.count_nonzero(alive, axis=2)
        sums = (bound * alive).sum(axis=2, dtype=np.float64)
        return np.where(counts[0] == counts[1], sums[1] > sums[0], counts[1] < counts[0]).astype(
            int
        )

    def _grow(self, nodes: Nodes, children: Children) -> Nodes:
        parent, side = children.parent, children.side
        jobs, rows = nodes.open_jobs.take(children.column), np.arange(len(parent))
        busy_until, idle = nodes.busy_until.take(parent, axis=2), nodes.idle.take(parent, axis=2)
        flat, cells = busy_until.reshape(self.machines, -1), side * len(rows) + rows
        times = self.times.reshape(self.machines, -1).take(side * self.jobs + jobs, axis=1)
        before = flat.take(cells, axis=1)
        start = start_times(before.copy(), times)
        idle.reshape(self.machines, -1)[:, cells] += start - before
        flat[:, cells] = start + times
        work = nodes.work.take(parent, axis=1) - self.times[:, 0].take(jobs, axis=1)
        placed = place_jobs(nodes.placed, nodes.open_jobs, parent, children.column)
        return Nodes(busy_until, idle, work, *placed)


def _zeros(nodes: int, jobs: int, dtype: Any) -> Any:
    """(sides, nodes, jobs), stored along the longer axis, which makes numpy's inner loops long."""
    if nodes > jobs:
        return np.zeros((2, jobs, nodes), dtype).swapaxes(1, 2)
    return np.zeros((2, nodes, jobs), dtype)
