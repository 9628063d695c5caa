"""A bidirectional beam search for a common order, led by an estimate of the makespan. Needs numpy.

A node is a prefix and a suffix, and each level adds a job to one of them. A cheap pass in 16-bit
integers shortlists the children, the guide ranks the shortlist, and the best go on. Times are
scaled floats that only steer: the order is scored exactly elsewhere, and nothing is proved.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Flags, Floats, Ints
from ...model.budget import Budget, Stopped
from ..beam_width import WidthControl
from .beam_parts import Trail, blocks, least, place_jobs, start_times
from .guide import FEWEST_PROBES, LEADS, EndWeights, Guide, Level
from .pass_result import OrderEnds
from .shortlist import about_least, rough_scores, short_times

# The guide ranks this many children for each node, and one more for so many open jobs.
SHORTLIST, JOBS_PER_SHORTLISTED = 6, 30
# A block's working arrays stay in the cache.
BLOCK_OPERATIONS = 1 << 17

# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 9e-6
NODE_SECONDS = 60e-9
CELL_SECONDS = 0.4e-9
# The work that does not depend on the machines costs about as much as this many.
OVERHEAD_MACHINES = 10


class GuidedNodes(NamedTuple):
    """The suffix is held as the prefix of the mirrored shop, so that both ends grow alike."""

    near: Floats  # (machines, nodes): when the growing end frees each machine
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


def guided_beam(guide: Guide, budget: Budget, memory: int) -> OrderEnds:
    """One pass, as wide as the budget allows. The ends hold all jobs, unless it was cut short."""
    return _GuidedPass(guide, budget).run(memory)


class _Costs:
    """One level's weights as arrays. Loads and ends are (machines, nodes), and costs (nodes,)."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.credits = np.array(level.credits, np.float32)
        self._loads = np.array(level.loads, np.float32)
        self._near, self._far = self._arrays(level.near), self._arrays(level.far)

    @staticmethod
    def _arrays(end: EndWeights) -> list[Floats]:
        return [np.array(weights, np.float32) for weights in (end.tilt, *end.thin)]

    def of_loads(self, load: Floats) -> Floats:
        """The weighted mean, the maximum and the spread. Overwrites `load`."""
        cost = np.einsum("m,mn->n", self._loads, load)
        cost += self.level.max_load * load.max(axis=0)
        load -= load.sum(axis=0) / len(load)
        spread = np.sqrt(np.einsum("mn,mn->n", load, load) / len(load))
        return cost + self.level.load_spread * spread

    def of_end(self, busy_until: Floats, far: bool = False) -> Floats:
        """An end's tilt and thin leads. The far end is given in its own machine order."""
        tilt, *thin = self._far if far else self._near
        cost, spare = np.einsum("m,mn->n", tilt, busy_until), np.empty_like(busy_until)
        for (lag, offset), weights in zip(LEADS.values(), thin):
            leads = np.subtract(busy_until[lag:], busy_until[:-lag], out=spare[lag:])
            leads += offset
            cost += np.divide(weights[:, None], leads, out=leads).sum(axis=0)
        return cost


class _GuidedPass:
    """`times`, `traits` and `short_times` hold the shop and its mirror image, by `side`."""

    def __init__(self, guide: Guide, budget: Budget) -> None:
        times = np.array(guide.times, np.float32)
        self.times = [times, times[::-1].copy()]
        self.traits = [np.array(side, np.float32).T.copy() for side in guide.traits]
        # More probes count in a coarser unit, so that their sum still fits in 16 bits.
        self.unit = guide.probes / FEWEST_PROBES
        short = short_times(times / self.unit)
        self.short_times = [short, short[::-1].copy()]
        self.block = BLOCK_OPERATIONS // guide.machines
        self.guide, self.budget, self.side = guide, budget, 0

    def run(self, memory: int) -> OrderEnds:
        machines, jobs = self.guide.machines, self.guide.jobs
        nodes, trail, best = self._root(), Trail(), 0
        steps = machines + OVERHEAD_MACHINES
        node_bytes = 40 * machines + 17 * jobs + 80 * SHORTLIST
        control = WidthControl(self.budget, jobs, steps * LEVEL_SECONDS, memory // node_bytes)
        with suppress(Stopped):
            for placed in range(jobs):
                if self.side != self.guide.side(placed):
                    self.side ^= 1
                    nodes = nodes._replace(near=nodes.far, far=nodes.near, work=nodes.work[::-1])
                typical_load = nodes.loads(slice(best, best + 1))[:, 0].tolist()
                costs = _Costs(self.guide.level(placed, typical_load))
                node_seconds = steps * (NODE_SECONDS + len(nodes.open_jobs) * CELL_SECONDS)
                width = control.width(len(nodes.placed), node_seconds)
                if placed < jobs - 1:
                    parents, slots, best = self._best_children(nodes, width, costs)
                else:
                    parents, slots = np.nonzero(~nodes.placed)
                trail.add(parents, nodes.open_jobs[slots], self.side)
                nodes = self._grow(nodes, parents, slots)
        return trail.ends(int(nodes.loads(slice(None)).max(axis=0).argmin()))

    def _root(self) -> GuidedNodes:
        empty = np.zeros((self.guide.machines, 1), np.float32)
        work = self.times[0].sum(axis=1, keepdims=True)
        traits = np.zeros((len(self.traits[0]), 1), np.float32)
        placed = np.zeros((1, self.guide.jobs), bool)
        return GuidedNodes(empty, empty, work, traits, placed, np.arange(self.guide.jobs))

    def _best_children(
        self, nodes: GuidedNodes, width: int, costs: _Costs
    ) -> tuple[Ints, Ints, int]:
        """Their parents, their slots among the open jobs, and which of them is the best."""
        beyond_near = nodes.work + nodes.far[::-1]  # (machines, nodes)
        inherited, estimate = self._node_costs(nodes, beyond_near, costs)
        count = width * (SHORTLIST + len(nodes.open_jobs) // JOBS_PER_SHORTLISTED)
        parents, slots = self._shortlist(nodes, estimate, costs.level, count)
        jobs = nodes.open_jobs.take(slots)
        credit = np.einsum("t,tn->n", costs.credits, self.traits[self.side])  # (jobs,)
        ranks = inherited.take(parents) - credit.take(jobs)
        for part in blocks(len(parents), self.block, self.budget):
            ranks[part] += self._near_costs(nodes, beyond_near, parents[part], jobs[part], costs)
        chosen = least(ranks, width)
        return parents.take(chosen), slots.take(chosen), int(ranks.take(chosen).argmin())

    def _node_costs(
        self, nodes: GuidedNodes, beyond_near: Floats, costs: _Costs
    ) -> tuple[Floats, Floats]:
        """The part of each node's estimate that its children share, and the whole estimate."""
        inherited = -np.einsum("t,tn->n", costs.credits, nodes.traits)
        own = np.empty_like(inherited)
        for part in blocks(len(own), self.block, self.budget):
            near = nodes.near[:, part]
            inherited[part] += costs.of_end(nodes.far[:, part], far=True)
            own[part] = costs.of_end(near) + costs.of_loads(near + beyond_near[:, part])
        return inherited, own + inherited

    def _shortlist(
        self, nodes: GuidedNodes, estimate: Floats, level: Level, count: int
    ) -> tuple[Ints, Ints]:
        """About `count` children, by the parent's estimate, the job's price and the idle time."""
        price = np.einsum("t,tn->n", np.array(level.prices), self.traits[self.side])
        scores = rough_scores(
            node_cost=estimate / (level.idle_weight * self.unit),
            job_cost=price.take(nodes.open_jobs) / (level.idle_weight * self.unit),
            busy_until=nodes.near / self.unit,
            times=self.short_times[self.side].take(nodes.open_jobs, axis=1),
            placed=nodes.placed,
            probes=level.probes,
            budget=self.budget,
        )
        return about_least(scores, count, nodes.placed)

    def _near_costs(
        self, nodes: GuidedNodes, beyond_near: Floats, parents: Ints, jobs: Ints, costs: _Costs
    ) -> Floats:
        """The part of each child's estimate that its job changes: the loads and the near end."""
        times = self.times[self.side].take(jobs, axis=1, mode="clip")
        start = start_times(nodes.near.take(parents, axis=1, mode="clip"), times)
        load = beyond_near.take(parents, axis=1, mode="clip")
        load += start
        end = np.add(start, times, out=start)
        return costs.of_loads(load) + costs.of_end(end)

    def _grow(self, nodes: GuidedNodes, parents: Ints, slots: Ints) -> GuidedNodes:
        """The chosen children as nodes."""
        jobs = nodes.open_jobs.take(slots)
        times = self.times[self.side].take(jobs, axis=1, mode="clip")
        grown = start_times(nodes.near.take(parents, axis=1, mode="clip"), times)
        grown += times
        return GuidedNodes(
            grown,
            nodes.far.take(parents, axis=1, mode="clip"),
            np.subtract(nodes.work.take(parents, axis=1, mode="clip"), times, out=times),
            nodes.traits.take(parents, axis=1) + self.traits[self.side].take(jobs, axis=1),
            *place_jobs(nodes.placed, nodes.open_jobs, parents, slots),
        )
