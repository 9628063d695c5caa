"""The beam search of `guided_beam.py` without numpy, with big integers as its vectors.

The shortlist takes one node at a time, with a lane for each open job. The ranking has a lane for
each child. Times are scaled and rounded, so they only steer, and nothing is proved.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import add, mul
from typing import NamedTuple

from ...model.budget import Budget, Stopped
from ..beam_width import WidthControl
from .guide import MEAN_TIME, TRAITS, Guide, Level
from .pass_result import OrderEnds
from .plain_beam_parts import Placements, ends_of
from .plain_ranking import LARGEST, ChildBlock, Ranking
from .plain_shortlist import Shortlist

# The guide ranks this many children for each node, and one more for so many open jobs.
SHORTLIST, JOBS_PER_SHORTLISTED = 4, 40
BLOCK_CHILDREN = 1024

# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 18e-6
NODE_SECONDS = 700e-9
CELL_SECONDS = 6e-9
# The work that does not depend on the machines costs about as much as this many.
OVERHEAD_MACHINES = 15
# Of each open job in a level.
JOB_SECONDS = 5e-7


class GuidedNode(NamedTuple):
    """The suffix is held as the prefix of the mirrored shop, so that both ends grow alike."""

    estimate: float
    near: array[int]  # when the growing end frees each machine
    far: array[int]  # the same for the other end, in its own machine order
    load: array[int]  # prefix + unscheduled work + suffix, in the near end's machine order
    near_cost: float
    far_cost: float  # as it was weighed when that end last grew
    traits: Sequence[float]  # summed over the placed jobs
    steps: Placements

    def turned(self) -> GuidedNode:
        ends = self.far, self.near, self.load[::-1], self.far_cost, self.near_cost
        return GuidedNode(self.estimate, *ends, self.traits, self.steps)


def pass_seconds(jobs: int, machines: int, width: int) -> float:
    """What a pass of this width nominally takes."""
    node_seconds = (machines + OVERHEAD_MACHINES) * (NODE_SECONDS + jobs / 2 * CELL_SECONDS)
    return jobs * (_level_seconds(jobs, machines) + width * node_seconds)


def _level_seconds(jobs: int, machines: int) -> float:
    return (machines + OVERHEAD_MACHINES) * LEVEL_SECONDS + jobs / 2 * JOB_SECONDS


def guided_beam(guide: Guide, budget: Budget, memory: int) -> OrderEnds:
    """One pass, as wide as the budget allows. The ends hold all jobs, unless it was cut short."""
    return ends_of(_PlainGuidedPass(guide, budget).run(memory).steps)


class _PlainGuidedPass:
    """`times` has each job's times in the shop and in its mirror image, by `side`."""

    def __init__(self, guide: Guide, budget: Budget) -> None:
        shrink = min(1, LARGEST / 4 / (MEAN_TIME * guide.jobs * guide.machines))
        rows = [[round(time * shrink) for time in row] for row in guide.times]
        forward = [array("I", times) for times in zip(*rows)]
        self.times = [forward, [times[::-1] for times in forward]]
        self.shortlist = Shortlist(rows, guide.probes)
        self.open_jobs = self.shortlist.open_jobs
        empty, work = array("I", [0] * guide.machines), array("I", map(sum, rows))
        self.root = GuidedNode(0, empty, empty, work, 0, 0, [0] * len(TRAITS), None)
        self.longest_job = max(map(sum, forward))
        self.guide, self.budget, self.side = guide, budget, 0

    def run(self, memory: int) -> GuidedNode:
        """The best node of the last level reached."""
        machines, jobs = self.guide.machines, self.guide.jobs
        nodes, node_bytes = [self.root], 100 * machines + 30 * jobs + 4000
        control = WidthControl(
            self.budget, jobs, _level_seconds(jobs, machines), memory // node_bytes
        )
        with suppress(Stopped):
            for placed in range(jobs):
                if self.side != self.guide.side(placed):
                    self.side ^= 1
                    nodes = [node.turned() for node in nodes]
                node_seconds = NODE_SECONDS + len(self.open_jobs.jobs) * CELL_SECONDS
                width = control.width(len(nodes), (machines + OVERHEAD_MACHINES) * node_seconds)
                level = self.guide.level(placed, nodes[0].load)
                nodes = self._next_level(nodes, width if placed < jobs - 1 else len(nodes), level)
        return min(nodes, key=lambda node: max(node.load))

    def _next_level(self, nodes: list[GuidedNode], width: int, level: Level) -> list[GuidedNode]:
        """The `width` best children, the best first."""
        traits, open_jobs = self.guide.traits[self.side], self.open_jobs
        count = width * (SHORTLIST + len(open_jobs.jobs) // JOBS_PER_SHORTLISTED)
        ends = [(node.estimate, node.near) for node in nodes]
        children = self.shortlist.children(ends, self.side, traits, level, count, self.budget)
        ceiling = max(max(node.load) for node in nodes) + self.longest_job
        parents = [nodes[parent] for parent, _ in children]
        jobs = [open_jobs.jobs[slot] for _, slot in children]
        blocks = list(self._blocks(parents, jobs, Ranking(level, nodes[0].load, ceiling)))

        inherited = [node.far_cost - sum(map(mul, level.credits, node.traits)) for node in nodes]
        credit = {job: sum(map(mul, level.credits, traits[job])) for job in set(jobs)}
        own = (cost for block in blocks for cost in map(add, block.near_costs, block.load_costs))
        estimates = [
            cost + inherited[parent] - credit[job]
            for cost, (parent, _), job in zip(own, children, jobs)
        ]
        chosen, grown = sorted(range(len(jobs)), key=estimates.__getitem__)[:width], []
        for child in chosen:
            parent, job = parents[child], jobs[child]
            block, lane = blocks[child // BLOCK_CHILDREN], child % BLOCK_CHILDREN
            own_times = slice(lane, None, len(block.near_costs))
            node = GuidedNode(
                estimates[child], block.near[own_times], parent.far, block.load[own_times],
                block.near_costs[lane], parent.far_cost,
                list(map(add, parent.traits, traits[job])), (job, self.side, parent.steps),
            )  # fmt: skip
            grown.append(node)
        open_jobs.place([children[child] for child in chosen])
        return grown

    def _blocks(
        self, parents: list[GuidedNode], jobs: list[int], ranking: Ranking
    ) -> Iterator[ChildBlock]:
        for first in range(0, len(jobs), BLOCK_CHILDREN):
            self.budget.check()
            part = slice(first, first + BLOCK_CHILDREN)
            yield ranking.weigh(
                [parent.near for parent in parents[part]],
                [parent.load for parent in parents[part]],
                [self.times[self.side][job] for job in jobs[part]],
            )
