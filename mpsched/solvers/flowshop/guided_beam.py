"""A bidirectional beam search for a common order, led by an estimate of the makespan. Needs numpy.

A node is a prefix and a suffix, and the levels add a job to each in turn. A cheap pass in 16-bit
integers shortlists the children, the guide ranks the shortlist, and the best go on. Times are
scaled floats that only steer: the order is scored exactly elsewhere, and nothing is proved.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...model.budget import Budget, Stopped
from .beam_parts import Ends, Pace, Trail, least, place_jobs, start_times
from .guide import MEAN_TIME, SHORTLIST_TRAITS, Guide, job_traits

# The guide ranks this many children for each node, and one more for so many open jobs.
SHORTLIST, JOBS_PER_SHORTLISTED = 6, 30
SAMPLE = 8192
# Blocks whose working arrays stay in the cache.
BLOCK_CELLS = 1 << 16
BLOCK_OPERATIONS = 1 << 17
# The 16-bit pass clips its terms to this, so that their sum cannot overflow.
FAR = 8000

# Nominal seconds for each machine: of a level, of a node, and of each of a node's open jobs.
LEVEL_SECONDS = 7e-6
NODE_SECONDS = 50e-9
CELL_SECONDS = 0.35e-9
# The work that does not depend on the machines costs about as much as this many.
OVERHEAD_MACHINES = 10


class Nodes(NamedTuple):
    """The suffix is held as the prefix of the mirrored shop, so that both ends grow alike."""

    near: Any  # (machines, nodes): when the end that grows next frees each machine
    far: Any  # the same for the other end, in its own machine order
    work: Any  # (machines, nodes): unscheduled work, in the near end's machine order
    traits: Any  # (traits, nodes), summed over the placed jobs
    placed: Any  # (nodes, open jobs)
    open_jobs: Any

    def loads(self, part: slice) -> Any:
        return self.near[:, part] + self.work[:, part] + self.far[::-1, part]


def pass_seconds(jobs: int, machines: int, width: int) -> float:
    node_seconds = NODE_SECONDS + jobs / 2 * CELL_SECONDS
    return jobs * (machines + OVERHEAD_MACHINES) * (LEVEL_SECONDS + width * node_seconds)


def guided_beam(table: Any, variant: int, budget: Budget, memory: int) -> Ends:
    """One pass, as wide as the budget allows. Odd variants begin with the suffix.

    The two ends hold all jobs, unless the pass was cut short.
    """
    return _Pass(table, variant, budget).run(memory)


class _Pass:
    def __init__(self, table: Any, variant: int, budget: Budget) -> None:
        times = (table * (MEAN_TIME / max(table.mean(), 1e-9))).astype(np.float32)
        self.machines, self.jobs = times.shape
        self.times = [times, times[::-1].copy()]
        self.traits = [job_traits(side) for side in self.times]
        shrink = np.minimum(1, FAR / np.maximum(1, times.sum(axis=0)))
        self.whole_times = [np.rint(side * shrink).astype(np.int16) for side in self.times]
        self.guide, self.budget = Guide(self.machines, self.jobs, variant), budget
        self.side = variant % 2

    def run(self, memory: int) -> Ends:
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

    def _root(self) -> Nodes:
        empty = np.zeros((self.machines, 1), np.float32)
        work = self.times[self.side].sum(axis=1, keepdims=True)
        traits = np.zeros((len(self.traits[0]), 1), np.float32)
        placed = np.zeros((1, self.jobs), bool)
        return Nodes(empty, empty, work, traits, placed, np.arange(self.jobs))

    def _blocks(self, length: int, size: int) -> Iterator[slice]:
        parts = -(-length // max(1, size))
        for part in range(parts):
            self.budget.check()
            yield slice(part * length // parts, (part + 1) * length // parts)

    def _best_children(self, nodes: Nodes, width: int, last: bool) -> tuple[Any, Any]:
        """Their parents, and their columns among the open jobs."""
        if last:
            return np.divmod(np.flatnonzero(~nodes.placed), len(nodes.open_jobs))
        guide, block = self.guide, BLOCK_OPERATIONS // self.machines
        rest = nodes.work + nodes.far[::-1]
        credit = np.einsum("t,tn->n", guide.credits, self.traits[self.side])
        inherited = -np.einsum("t,tn->n", guide.credits, nodes.traits)
        estimate = np.empty_like(inherited)
        for part in self._blocks(len(estimate), block):
            near = nodes.near[:, part]
            inherited[part] += guide.end_cost(nodes.far[:, part], far=1)
            estimate[part] = guide.end_cost(near) + guide.load_cost(near + rest[:, part])
        count = width * (SHORTLIST + len(nodes.open_jobs) // JOBS_PER_SHORTLISTED)
        parents, columns = self._shortlist(nodes, estimate + inherited, credit, count)

        jobs = nodes.open_jobs.take(columns)
        costs = inherited.take(parents) - credit.take(jobs)
        for part in self._blocks(len(parents), block):
            times = self.times[self.side].take(jobs[part], axis=1, mode="clip")
            start = start_times(nodes.near.take(parents[part], axis=1, mode="clip"), times)
            load = rest.take(parents[part], axis=1, mode="clip")
            load += start
            start += times
            costs[part] += guide.load_cost(load) + guide.end_cost(start)
        chosen = least(costs, width)
        return parents.take(chosen), columns.take(chosen)

    def _shortlist(self, nodes: Nodes, estimate: Any, credit: Any, count: int) -> tuple[Any, Any]:
        """About `count` children, by the parent's estimate, the job's credit and the idle time."""
        probes, scale = self.guide.probes, 1 / self.guide.idle_weight
        price = np.einsum("t,tn->n", np.array(SHORTLIST_TRAITS), self.traits[self.side]) - credit
        job_score = _whole(scale * price.take(nodes.open_jobs))
        ahead = np.minimum(nodes.near - nodes.near[0] + 0.5, FAR).astype(np.int16)
        # Sums of start times may wrap around, but their differences, the idle times, are right.
        node_score = _whole(scale * estimate) - ahead[probes].sum(axis=0, dtype=np.int16)
        times = self.whole_times[self.side].take(nodes.open_jobs, axis=1)
        scores = np.empty(nodes.placed.shape, np.int16)
        for part in self._blocks(len(scores), BLOCK_CELLS // len(job_score)):
            score = np.add(node_score[part, None], job_score, out=scores[part])
            start = np.zeros_like(score)
            for machine, busy in enumerate(ahead[1 : probes[-1] + 1, part, None], 1):
                np.maximum(np.add(start, times[machine - 1], start), busy, out=start)
                for _ in range(probes.count(machine)):
                    np.add(score, start, score)
            score |= np.negative(nodes.placed[part], dtype=np.int16)
        return np.divmod(_about_least(scores.view(np.uint16).ravel(), count, nodes), len(job_score))

    def _grow(self, nodes: Nodes, parents: Any, columns: Any) -> Nodes:
        jobs = nodes.open_jobs.take(columns)
        times = self.times[self.side].take(jobs, axis=1, mode="clip")
        grown = start_times(nodes.near.take(parents, axis=1, mode="clip"), times)
        grown += times
        work = np.subtract(nodes.work.take(parents, axis=1, mode="clip"), times, out=times)
        return Nodes(
            nodes.far.take(parents, axis=1, mode="clip"),
            grown,
            work[::-1],
            nodes.traits.take(parents, axis=1) + self.traits[self.side].take(jobs, axis=1),
            *place_jobs(nodes.placed, nodes.open_jobs, parents, columns),
        )


def _whole(values: Any) -> Any:
    return np.minimum(values - values.min(), FAR).astype(np.int16)


def _about_least(scores: Any, count: int, nodes: Nodes) -> Any:
    """Cells of about the `count` least scores, by a threshold from a sample. Never a placed job."""
    # Any stride that shares a factor with the row length would miss whole columns.
    stride = len(scores) // min(SAMPLE, 200 * len(scores) // count + 1) + 1
    while np.gcd(stride, len(nodes.open_jobs)) > 1:
        stride += 1
    sample = np.sort(scores[:: stride if count >= 20 * stride else 1], kind="stable")
    threshold = sample[min(len(sample) - 1, count * len(sample) // len(scores))]
    cells = np.flatnonzero(scores <= min(threshold, 2**16 - 2))
    if not len(cells):
        cells = np.flatnonzero(~nodes.placed)
    return cells if len(cells) < 2 * count else cells[least(scores.take(cells), count)]
