"""Picks the children that the guided beam will rank, by a rough score, without numpy.

It takes one node at a time, with a lane for each open job. docs/algorithms.md has the formula.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import sub

from ...kernels.lanes import Packed
from ...model.budget import Budget
from .guide import Level
from .plain_beam_parts import Child, OpenJobs

# A node's and a job's part of a score are clipped to this.
LARGEST_TERM = 4000
# A sample of the scores is to hold this many of those wanted.
SAMPLED = 30
CHECK_EVERY = 64


class Shortlist:
    """Picks among the children that `open_jobs` allows."""

    def __init__(self, table: list[list[int]], probes: int) -> None:
        # No machine idles for longer than the job takes to reach it.
        self._longest = max(map(sum, zip(*table)))
        self.open_jobs = OpenJobs(table, probes * self._longest + 2 * LARGEST_TERM)

    def children(
        self,
        nodes: Sequence[tuple[float, Sequence[int]]],
        side: int,
        traits: list[tuple[float, ...]],
        level: Level,
        count: int,
        budget: Budget,
    ) -> list[Child]:
        """About `count` children. A node is its estimate and near end, and the best is first."""
        lanes, job_term = self.open_jobs.lanes, self._job_term(traits, level)
        repeats = [level.probes.count(machine) for machine in range(1, level.probes[-1] + 1)]
        scores = []
        for number, ((estimate, end), placed) in enumerate(zip(nodes, self.open_jobs.placed)):
            if number % CHECK_EVERY == 0:
                budget.check()
            node_term = min(LARGEST_TERM, int((estimate - nodes[0][0]) / level.idle_weight))
            idle = self._idle_times(end, self.open_jobs.times[side], repeats)
            scores.append(idle + job_term + lanes.fill(node_term) | placed)
        return list(islice(self._at_most(scores, self._threshold(scores, count)), 2 * count))

    def _job_term(self, traits: list[tuple[float, ...]], level: Level) -> Packed:
        # Written out, since a long shop prices thousands of jobs at every level.
        a, b, c, d, e = (price / level.idle_weight for price in level.prices)
        own = map(traits.__getitem__, self.open_jobs.jobs)
        prices = [int(a * v + b * w + c * x + d * y + e * z) for v, w, x, y, z in own]
        least = min(prices)
        dearest = least + LARGEST_TERM
        return self.open_jobs.lanes.pack(
            [(each if each < dearest else dearest) - least for each in prices]
        )

    def _idle_times(self, end: Sequence[int], times: list[Packed], repeats: list[int]) -> Packed:
        """The idle time that each job would cause after `end`, summed over the probes."""
        lanes = self.open_jobs.lanes
        ones, tops, top_bit = lanes.ones, lanes.tops, lanes.top_bit
        longest, idle, total = self._longest, 0, 0
        for lead, time, repeat in zip(map(sub, end[1:], end), times, repeats):
            # Lanes.excess(idle + time, lead), written out: over a third of a pass is spent here.
            idle += time - (lead if lead < longest else longest) * ones
            kept = idle & tops
            idle &= kept - (kept >> top_bit)
            if repeat:
                total += idle if repeat == 1 else repeat * idle
        return total

    def _threshold(self, scores: list[Packed], count: int) -> int:
        """A score that about `count` children reach."""
        stride, columns = max(1, count // SAMPLED), len(self.open_jobs.jobs)
        # Any stride that shares a factor with the row length would miss whole columns.
        while math.gcd(stride, columns) > 1:
            stride += 1
        sample: list[int] = []
        for number, score in enumerate(scores):
            if (first := -number * columns % stride) < columns:
                sample += self.open_jobs.lanes.unpack(score)[first::stride]
        return sorted(sample)[min(len(sample) - 1, count // stride)]

    def _at_most(self, scores: list[Packed], threshold: int) -> Iterator[Child]:
        """Never a job that its node has placed."""
        lanes = self.open_jobs.lanes
        limit = lanes.fill(min(threshold, lanes.largest - 1)) | lanes.tops
        for node, score in enumerate(scores):
            hits = (limit - score) & lanes.tops
            while hits:
                bit = hits.bit_length() - 1
                hits ^= 1 << bit
                yield node, bit // (8 * lanes.size)
