"""The bidirectional beam search of Libralesso, Focke, Secardin and Jost. Needs numpy.

A node is a prefix and a suffix of a common order. Its bound is the largest, over the machines,
of prefix + unscheduled work + suffix. Each node grows on the side where fewer children have a
bound below the best makespan. Bounds are exact integers, so a pass also proves something: no
common order beats the least bound among the children that it dropped for lack of width.
docs/algorithms.md has the formulas.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Flags, Floats, Ints, IntType, narrowest
from ...kernels.protocol import TimeMatrix
from ...model.budget import Budget, Stopped
from ..beam_width import WidthControl
from .beam_parts import Trail, least, place_jobs, start_times
from .pass_result import PassResult

BLOCK_CELLS = 1 << 15
# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 12e-6
NODE_SECONDS = 40e-9
CELL_SECONDS = 2.5e-9
OVERHEAD_MACHINES = 8


class BoundedNodes(NamedTuple):
    """Side 0 is the prefix. Side 1 is the suffix, held as the prefix of the mirrored shop."""

    busy_until: Ints  # (machines, sides, nodes)
    idle: Ints  # (machines, sides, nodes)
    work: Ints  # (machines, nodes): unscheduled
    placed: Flags  # (nodes, open jobs)
    open_jobs: Ints  # those that some node has yet to place


class Children(NamedTuple):
    """One entry for each child. `slot` is its job's place among the open jobs."""

    rank: Floats
    bound: Ints
    parent: Ints
    slot: Ints
    side: Ints


def least_seconds(jobs: int, machines: int) -> float:
    """What a pass of width 1 takes."""
    return jobs * (machines + OVERHEAD_MACHINES) * (LEVEL_SECONDS + jobs * CELL_SECONDS / 2)


def bounded_beam(
    table: TimeMatrix, upper: int, levels: int, budget: Budget, memory: int
) -> PassResult:
    """One pass that places `levels` jobs, in search of a makespan below `upper`."""
    return _BoundedPass(np.asarray(table), upper, budget).run(levels, memory)


class _BoundedPass:
    """`least_dropped` is the least bound of any child that was left out for lack of width."""

    def __init__(self, table: Ints, upper: int, budget: Budget) -> None:
        self.machines, self.jobs = table.shape
        longest = max(upper, int(table.sum(axis=1).max()))
        self.dtype = narrowest(2 * longest + int(table.sum(axis=0).max()))
        self.times = np.stack([table, table[::-1]], axis=1).astype(self.dtype)
        self.typical_time = max(float(table.mean()), 1e-9)
        self.upper = self.least_dropped = upper
        self.budget = budget

    def run(self, levels: int, memory: int) -> PassResult:
        # An empty end already costs each machine the least time that any job takes to reach it.
        reach = self.times.cumsum(axis=0) - self.times
        empty = reach.min(axis=2, keepdims=True).astype(self.dtype)
        work = self.times[:, 0].sum(axis=1, keepdims=True, dtype=self.dtype)
        placed = np.zeros((1, self.jobs), bool)
        nodes = BoundedNodes(empty, 0 * empty, work, placed, np.arange(self.jobs))
        steps, trail = self.machines + OVERHEAD_MACHINES, Trail()
        node_bytes = 16 * self.machines * empty.itemsize + 3 * self.jobs + 9 * levels + 300
        control = WidthControl(self.budget, levels, steps * LEVEL_SECONDS, memory // node_bytes)
        with suppress(Stopped):
            for _ in range(levels):
                node_seconds = steps * (NODE_SECONDS + len(nodes.open_jobs) * CELL_SECONDS)
                width = control.width(len(nodes.placed), node_seconds)
                children = self._best_children(nodes, width)
                if not len(children.bound):
                    return PassResult(None, self.least_dropped)
                trail.add(children.parent, nodes.open_jobs[children.slot], children.side)
                nodes = self._grow(nodes, children)
        bounds = (nodes.busy_until[:, 0] + nodes.work + nodes.busy_until[::-1, 1]).max(axis=0)
        best = int(bounds.argmin())
        return PassResult(trail.ends(best), min(self.least_dropped, int(bounds[best])))

    def _best_children(self, nodes: BoundedNodes, width: int) -> Children:
        """The `width` best. Once that many are held, their worst rank cuts off later blocks."""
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
                cutoff = held[0].rank.max()
        return self._narrow(held, width)

    def _narrow(self, held: list[Children], width: int) -> Children:
        """The `width` best of those held, noting the least bound of the rest."""
        children = Children(*map(np.concatenate, zip(*held))) if len(held) > 1 else held[0]
        if len(children.bound) <= width:
            return children
        kept = least(children.rank, width)
        self.least_dropped = min(self.least_dropped, int(np.delete(children.bound, kept).min()))
        return Children._make(each.take(kept) for each in children)

    def _expand(self, nodes: BoundedNodes, part: slice, times: Ints, cutoff: float) -> Children:
        """The children of a block of nodes that may beat `upper` and rank within `cutoff`.

        Arrays are (sides, nodes, open jobs) until each node has its side, then (nodes, open jobs).
        """
        busy_until = nodes.busy_until[:, :, part]
        # Idle time weighs by its share of the time that the machine has been in use.
        idle_weight = (1 / (busy_until + self.typical_time)).astype(np.float32)
        bound, weighted_start = _try_jobs(busy_until, nodes.work[:, part], times, idle_weight)
        alive = (bound < self.upper) & ~nodes.placed[part]
        side = _narrower_side(bound, alive)
        rows = np.arange(len(side))
        bound, alive = bound[side, rows], alive[side, rows]
        waste_offset = _waste_offset(busy_until, nodes.idle[:, :, part], idle_weight)
        rank = self._rank(bound, weighted_start[side, rows] + waste_offset[side, rows, None])
        if cutoff < np.inf:
            alive = self._drop(alive, rank <= cutoff, bound)
        cells = np.flatnonzero(alive)
        row, slot = np.divmod(cells, alive.shape[1])
        return Children(rank.take(cells), bound.take(cells), row + part.start, slot, side[row])

    def _rank(self, bound: Ints, waste: Floats) -> Floats:
        """B·(1/g + g·W): the bound decides where the gap g is small, and else the waste."""
        gap = np.maximum(self.upper - bound, 1) / self.upper
        return bound * (1 / gap + gap * waste)

    def _drop(self, alive: Flags, wanted: Flags, bound: Ints) -> Flags:
        """Those both alive and wanted. The bounds of the others limit what the pass proves."""
        dropped = bound.min(initial=self.upper, where=alive & ~wanted)
        self.least_dropped = min(self.least_dropped, int(dropped))
        return alive & wanted

    def _grow(self, nodes: BoundedNodes, children: Children) -> BoundedNodes:
        """The children as the next level's nodes."""
        parent, side = children.parent, children.side
        jobs, rows = nodes.open_jobs.take(children.slot), np.arange(len(parent))
        busy_until, idle = nodes.busy_until.take(parent, axis=2), nodes.idle.take(parent, axis=2)
        flat, cells = busy_until.reshape(self.machines, -1), side * len(rows) + rows
        times = self.times.reshape(self.machines, -1).take(side * self.jobs + jobs, axis=1)
        before = flat.take(cells, axis=1)
        start = start_times(before.copy(), times)
        idle.reshape(self.machines, -1)[:, cells] += start - before
        flat[:, cells] = start + times
        work = nodes.work.take(parent, axis=1) - self.times[:, 0].take(jobs, axis=1)
        placed = place_jobs(nodes.placed, nodes.open_jobs, parent, children.slot)
        return BoundedNodes(busy_until, idle, work, *placed)


def _try_jobs(
    busy_until: Ints, work: Ints, times: Ints, idle_weight: Floats
) -> tuple[Ints, Floats]:
    """Each child's bound B, and the sum over the machines of its job's start times `idle_weight`.

    `times` is (machines, sides, 1, open jobs), and both results are (sides, nodes, open jobs).
    """
    beyond_end = np.stack([work, work[::-1]], axis=1) + busy_until[::-1, ::-1]
    start = _zeros(work.shape[1], times.shape[-1], times.dtype.type)
    bound, load = np.zeros_like(start), np.empty_like(start)
    weighted_start, term = np.zeros_like(start, np.float32), np.empty_like(start, np.float32)
    by_machine = zip(times, busy_until[..., None], beyond_end[..., None], idle_weight[..., None])
    for time, busy, beyond, weight in by_machine:
        np.maximum(start, busy, out=start)
        np.maximum(bound, np.add(start, beyond, load), out=bound)
        np.add(weighted_start, np.multiply(start, weight, term, dtype=np.float32), weighted_start)
        np.add(start, time, start)
    return bound, weighted_start


def _waste_offset(busy_until: Ints, idle: Ints, idle_weight: Floats) -> Floats:
    """What turns a weighted start into the waste W, as (sides, nodes).

    It adds the idle time of both ends so far, and takes off the time at which this end is free.
    """
    so_far = np.einsum("msn,msn->sn", idle, idle_weight, dtype=np.float64).sum(axis=0)
    return so_far - np.einsum("msn,msn->sn", busy_until, idle_weight, dtype=np.float64)


def _narrower_side(bound: Ints, alive: Flags) -> Ints:
    """For each node, the side with fewer children, or else with larger bounds."""
    counts = np.count_nonzero(alive, axis=2)
    sums = (bound * alive).sum(axis=2, dtype=np.float64)
    return np.where(counts[0] == counts[1], sums[1] > sums[0], counts[1] < counts[0]).astype(int)


def _zeros(nodes: int, jobs: int, dtype: IntType) -> Ints:
    """(sides, nodes, jobs), stored along the longer axis, which makes numpy's inner loops long."""
    if nodes > jobs:
        return np.zeros((2, jobs, nodes), dtype).swapaxes(1, 2)
    return np.zeros((2, nodes, jobs), dtype)
