"""The beam search of `bounded_beam.py` without numpy, on big integers with a lane for each job.

The lanes are as wide as the instance needs, so bounds are exact and a pass proves what
`bounded_beam.py` does. docs/algorithms.md has the formulas.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from operator import add, floordiv, mul, sub
from typing import NamedTuple

from ...kernels.protocol import TimeMatrix
from ...model.budget import Budget, Stopped
from ..beam_width import WidthControl
from .pass_result import PassResult
from .plain_beam_parts import OpenJobs, Placements, ends_of

# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 4e-6
NODE_SECONDS = 2.5e-6
CELL_SECONDS = 40e-9
OVERHEAD_MACHINES = 6
# The weights of idle time are whole numbers of at least about this size.
PRECISION = 64


class BoundedNode(NamedTuple):
    """Side 0 is the prefix. Side 1 is the suffix, held as the prefix of the mirrored shop."""

    busy_until: Sequence[list[int]]  # by side and machine
    idle: Sequence[list[int]]  # the same
    load: list[int]  # prefix + unscheduled work + suffix
    steps: Placements


# A child's rank, parent, slot among the open jobs, side and bound.
Ranked = tuple[float, int, int, int, int]


def least_seconds(jobs: int, machines: int) -> float:
    """What a pass of width 1 takes."""
    node_seconds = NODE_SECONDS + jobs * CELL_SECONDS / 2
    return jobs * (machines + OVERHEAD_MACHINES) * (LEVEL_SECONDS + node_seconds)


def bounded_beam(
    table: TimeMatrix, upper: int, levels: int, budget: Budget, memory: int
) -> PassResult:
    """One pass that places `levels` jobs, in search of a makespan below `upper`."""
    return _PlainBoundedPass(list(table), upper, budget).run(levels, memory)


class _PlainBoundedPass:
    """`least_dropped` is the least bound of any child that was left out for lack of width."""

    def __init__(self, table: list[list[int]], upper: int, budget: Budget) -> None:
        self.machines, self.jobs = len(table), len(table[0])
        self.tables, self.budget = [table, table[::-1]], budget
        self.upper = self.least_dropped = upper
        work = list(map(sum, table))
        self.typical_time = max(1, sum(work) // (self.machines * self.jobs))
        # No job makes a machine idle for longer than this.
        self.longest = max(map(sum, zip(*table)))
        empty = [_least_reach(side) for side in self.tables]
        load = list(map(sum, zip(empty[0], work, reversed(empty[1]))))
        self.root = BoundedNode(empty, [[0] * self.machines] * 2, load, None)
        ceiling = max(upper, *load) + self.longest
        self.one = PRECISION * ceiling
        most_waste = self.machines * self.longest * (self.one // self.typical_time)
        self.open_jobs = OpenJobs(table, max(ceiling, most_waste))

    def run(self, levels: int, memory: int) -> PassResult:
        nodes, steps = [self.root], self.machines + OVERHEAD_MACHINES
        node_bytes = 400 * self.machines + 4 * self.jobs * self.open_jobs.lanes.size + 2000
        control = WidthControl(self.budget, levels, steps * LEVEL_SECONDS, memory // node_bytes)
        with suppress(Stopped):
            for _ in range(levels):
                node_seconds = steps * (NODE_SECONDS + len(self.open_jobs.jobs) * CELL_SECONDS)
                children = self._best_children(nodes, control.width(len(nodes), node_seconds))
                if not children:
                    return PassResult(None, self.least_dropped)
                nodes = [self._grow(nodes[at], slot, side) for _, at, slot, side, _ in children]
                self.open_jobs.place([child[1:3] for child in children])
        best = min(nodes, key=lambda node: max(node.load))
        return PassResult(ends_of(best.steps), min(self.least_dropped, max(best.load)))

    def _best_children(self, nodes: list[BoundedNode], width: int) -> list[Ranked]:
        """The `width` best. Once that many are held, their worst rank cuts off later ones."""
        held: list[Ranked] = []
        upper, cutoff = self.upper, math.inf
        for parent, (node, placed) in enumerate(zip(nodes, self.open_jobs.placed)):
            if parent % (1 + 2000 // self.jobs) == 0:
                self.budget.check()
            side, bounds, wastes = self._narrower_side(node, placed)
            for slot, bound in enumerate(bounds):
                if bound < upper:
                    gap = (upper - bound) / upper
                    rank = bound * (1 / gap + gap * wastes[slot])
                    if rank <= cutoff:
                        held.append((rank, parent, slot, side, bound))
                    elif bound < self.least_dropped:
                        self.least_dropped = bound
            if len(held) > 3 * width:
                held = self._narrow(held, width)
                cutoff = held[-1][0]
        return self._narrow(held, width)

    def _narrow(self, held: list[Ranked], width: int) -> list[Ranked]:
        """The `width` best of those held, noting the least bound of the rest."""
        held.sort()
        self.least_dropped = min([self.least_dropped, *(child[-1] for child in held[width:])])
        return held[:width]

    def _narrower_side(
        self, node: BoundedNode, placed: int
    ) -> tuple[int, Sequence[int], list[float]]:
        """The side with fewer live children, or else larger bounds; and each child's B and W."""
        lanes, ones = self.open_jobs.lanes, [self.one] * self.machines
        so_far, tried = 0, []
        for side, (end, idle) in enumerate(zip(node.busy_until, node.idle)):
            # Idle time weighs by its share of the time that the machine has been in use.
            weights = list(map(floordiv, ones, map(self.typical_time.__add__, end)))
            so_far += sum(map(mul, idle, weights))
            bound, waste = self._try_jobs(side, end, node.load[:: -1 if side else 1], weights)
            bounds = lanes.unpack(bound | placed)
            alive = [each for each in bounds if each < self.upper]
            if not alive:
                return side, [], []
            tried.append((len(alive), -sum(alive), side, bounds, waste))
        *_, side, bounds, waste = min(tried)
        return side, bounds, [(so_far + own) / self.one for own in lanes.unpack(waste)]

    def _try_jobs(
        self, side: int, end: list[int], load: list[int], weights: list[int]
    ) -> tuple[int, int]:
        """In lanes: each child's bound, and the weighted sum of the idle time that it adds."""
        lanes, longest, peak = self.open_jobs.lanes, self.longest, max(load)
        ones, tops, top_bit = lanes.ones, lanes.tops, lanes.top_bit
        bound, idle, waste = lanes.fill(peak), 0, 0
        leads, times = map(sub, end[1:], end), self.open_jobs.times[side]
        for lead, time, own, weight in zip(leads, times, load[1:], weights[1:]):
            # Lanes.excess(idle + time, lead), written out for speed.
            idle += time - lead * ones
            kept = idle & tops
            idle &= kept - (kept >> top_bit)
            if idle:
                waste += weight * idle
                if own + longest > peak:
                    bound = lanes.maximum(bound, idle + own * ones)
        return bound, waste

    def _grow(self, parent: BoundedNode, slot: int, side: int) -> BoundedNode:
        job, ready, end, added = self.open_jobs.jobs[slot], 0, [], []
        for busy_until, times in zip(parent.busy_until[side], self.tables[side]):
            start = ready if ready > busy_until else busy_until
            added.append(start - busy_until)
            end.append(ready := start + times[job])
        ends, idle = list(parent.busy_until), list(parent.idle)
        ends[side], idle[side] = end, list(map(add, idle[side], added))
        load = list(map(add, parent.load, reversed(added) if side else added))
        return BoundedNode(ends, idle, load, (job, side, parent.steps))


def _least_reach(table: list[list[int]]) -> list[int]:
    """An empty end already costs each machine the least time that any job takes to reach it."""
    reach = accumulate(table[:-1], lambda before, times: list(map(add, before, times)))
    return [0, *map(min, reach)]
