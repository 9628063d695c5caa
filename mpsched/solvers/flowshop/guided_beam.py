"""A bidirectional beam search for a common order, led by an estimate of the makespan. Needs numpy.

A node is a prefix and a suffix, and the levels add a job to each in turn. A cheap pass in 16-bit
integers shortlists the children, the guide ranks the shortlist, and the best go on. Times are
scaled floats that only steer: the order is scored exactly elsewhere, and nothing is proved.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Flags, Floats, Ints
from ...kernels.protocol import TimeMatrix
from ...model.budget import Budget, Stopped
from .beam_parts import OrderEnds, Pace, Trail, blocks, least, place_jobs, start_times
from .guide import MEAN_TIME, SHORTLIST_TRAITS, Guide, job_traits
from .shortlist import about_least, rough_scores, short_times

# The guide ranks this many children for each node, and one more for so many open jobs.
SHORTLIST, JOBS_PER_SHORTLISTED = 6, 30
# A block's working arrays stay in the cache.
BLOCK_OPERATIONS = 1 << 17

# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 7e-6
NODE_SECONDS = 50e-9
CELL_SECONDS = 0.35e-9
# The work that does not depend on the machines costs about as much as this many.
OVERHEAD_MACHINES = 10


class GuidedNodes(NamedTuple):
    """The suffix is held as the prefix of the mirrored shop, so that both ends grow alike."""

    near: Floats  # (machines, nodes): when the end that grows next frees each machine
    far: Floats  # the same for the other end, in its own machine order
    work: Floats  # (machines, nodes): unscheduled work, in the near end's machine order
    traits: Floats  # (traits, nodes), summed over the placed jobs
    placed: Flags  # (nodes, open jobs)
    open_jobs: Ints  # those that some node has yet to place

    def loads(self, part: slice) -> Floats:
        """Prefix + unscheduled work + suffix, for some of the nodes."""
        return self.near[:, part] + self.work[:, part] + self.far[::-1, part]


def pass_seconds(jobs: int, machines: int, width: int) -> float:
    """What a pass of this width nominally takes."""
    node_seconds = NODE_SECONDS + jobs / 2 * CELL_SECONDS
    return jobs * (machines + OVERHEAD_MACHINES) * (LEVEL_SECONDS + width * node_seconds)


def guided_beam(table: TimeMatrix, variant: int, budget: Budget, memory: int) -> OrderEnds:
    """One pass, as wide as the budget allows. Odd variants begin with the suffix.

    The two ends hold all jobs, unless the pass was cut short.
    """
    return _GuidedPass(np.asarray(table), variant, budget).run(memory)


class _GuidedPass:
    """`times`, `traits` and `short_times` hold the shop and its mirror image, by `side`."""

    def __init__(self, table: Ints, variant: int, budget: Budget) -> None:
        times = (table * (MEAN_TIME / max(table.mean(), 1e-9))).astype(np.float32)
        self.machines, self.jobs = times.shape
        self.times = [times, times[::-1].copy()]
        self.traits = [job_traits(side) for side in self.times]
        short = short_times(times)
        self.short_times = [short, short[::-1].copy()]
        self.block = BLOCK_OPERATIONS // self.machines
        self.guide, self.budget = Guide(self.machines, self.jobs, variant), budget
        self.side = variant % 2

    def run(self, memory: int) -> OrderEnds:
        nodes, trail = self._root(), Trail()
        steps = self.machines + OVERHEAD_MACHINES
        node_bytes = 40 * self.machines + 17 * self.jobs + 80 * SHORTLIST
        pace = Pace(self.budget, self.jobs, steps * LEVEL_SECONDS, memory // node_bytes)
        with suppress(Stopped):
            for level in range(self.jobs):
                self.guide.set_level(level, nodes.loads(slice(1))[:, 0])
                node_seconds = steps * (NODE_SECONDS + len(nodes.open_jobs) * CELL_SECONDS)
                width = pace.width(len(nodes.placed), node_seconds)
                parents, columns = self._best_children(nodes, width, level == self.jobs - 1)
                trail.add(parents, nodes.open_jobs[columns], self.side)
                nodes = self._grow(nodes, parents, columns)
                self.side ^= 1
        return trail.ends(int(nodes.loads(slice(None)).max(axis=0).argmin()))

    def _root(self) -> GuidedNodes:
        empty = np.zeros((self.machines, 1), np.float32)
        work = self.times[self.side].sum(axis=1, keepdims=True)
        traits = np.zeros((len(self.traits[0]), 1), np.float32)
        placed = np.zeros((1, self.jobs), bool)
        return GuidedNodes(empty, empty, work, traits, placed, np.arange(self.jobs))

    def _best_children(self, nodes: GuidedNodes, width: int, last: bool) -> tuple[Ints, Ints]:
        """Their parents, and their columns among the open jobs."""
        if last:
            return np.divmod(np.flatnonzero(~nodes.placed), len(nodes.open_jobs))
        beyond_near = nodes.work + nodes.far[::-1]  # (machines, nodes)
        credit = np.einsum("t,tn->n", self.guide.credits, self.traits[self.side])  # (jobs,)
        inherited, estimate = self._node_costs(nodes, beyond_near)
        count = width * (SHORTLIST + len(nodes.open_jobs) // JOBS_PER_SHORTLISTED)
        parents, columns = self._shortlist(nodes, estimate, credit, count)
        jobs = nodes.open_jobs.take(columns)
        costs = inherited.take(parents) - credit.take(jobs)
        for part in blocks(len(parents), self.block, self.budget):
            costs[part] += self._near_costs(nodes, beyond_near, parents[part], jobs[part])
        chosen = least(costs, width)
        return parents.take(chosen), columns.take(chosen)

    def _node_costs(self, nodes: GuidedNodes, beyond_near: Floats) -> tuple[Floats, Floats]:
        """The part of each node's estimate that its children share, and the whole estimate."""
        guide = self.guide
        inherited = -np.einsum("t,tn->n", guide.credits, nodes.traits)
        own = np.empty_like(inherited)
        for part in blocks(len(own), self.block, self.budget):
            near = nodes.near[:, part]
            inherited[part] += guide.end_cost(nodes.far[:, part], far=1)
            own[part] = guide.end_cost(near) + guide.load_cost(near + beyond_near[:, part])
        return inherited, own + inherited

    def _shortlist(
        self, nodes: GuidedNodes, estimate: Floats, credit: Floats, count: int
    ) -> tuple[Ints, Ints]:
        """About `count` children, by the parent's estimate, the job's price and the idle time."""
        price = np.einsum("t,tn->n", np.array(SHORTLIST_TRAITS), self.traits[self.side]) - credit
        in_idle_time = 1 / self.guide.idle_weight
        scores = rough_scores(
            node_cost=in_idle_time * estimate,
            job_cost=in_idle_time * price.take(nodes.open_jobs),
            busy_until=nodes.near,
            times=self.short_times[self.side].take(nodes.open_jobs, axis=1),
            placed=nodes.placed,
            probes=self.guide.probes,
            budget=self.budget,
        )
        return about_least(scores, count, nodes.placed)

    def _near_costs(
        self, nodes: GuidedNodes, beyond_near: Floats, parents: Ints, jobs: Ints
    ) -> Floats:
        """The part of each child's estimate that its job changes: the loads and the near end."""
        times = self.times[self.side].take(jobs, axis=1, mode="clip")
        start = start_times(nodes.near.take(parents, axis=1, mode="clip"), times)
        load = beyond_near.take(parents, axis=1, mode="clip")
        load += start
        end = np.add(start, times, out=start)
        return self.guide.load_cost(load) + self.guide.end_cost(end)

    def _grow(self, nodes: GuidedNodes, parents: Ints, columns: Ints) -> GuidedNodes:
        """The chosen children as nodes. The ends change places, so the other grows next."""
        jobs = nodes.open_jobs.take(columns)
        times = self.times[self.side].take(jobs, axis=1, mode="clip")
        grown = start_times(nodes.near.take(parents, axis=1, mode="clip"), times)
        grown += times
        work = np.subtract(nodes.work.take(parents, axis=1, mode="clip"), times, out=times)
        return GuidedNodes(
            nodes.far.take(parents, axis=1, mode="clip"),
            grown,
            work[::-1],
            nodes.traits.take(parents, axis=1) + self.traits[self.side].take(jobs, axis=1),
            *place_jobs(nodes.placed, nodes.open_jobs, parents, columns),
        )
