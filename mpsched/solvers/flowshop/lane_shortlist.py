"""The guided beam's first cut in plain Python: a rough score for every child.

It takes one node at a time, with a lane for each open job. docs/algorithms.md has the formula.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import compress, islice
from operator import and_, sub

from ...kernels.lanes import Lanes, Packed
from ...model.budget import Budget
from .guide import Level

# A node's and a job's part of a score are clipped to this.
LARGEST_TERM = 4000
# A sample of the scores is to hold this many of those wanted.
SAMPLED = 30
CHECK_EVERY = 64

# A node's number, and a place among the open jobs.
Child = tuple[int, int]


class OpenJobs:
    """The `jobs` that some node of a level has yet to place, and which nodes have placed them."""

    def __init__(self, times: list[list[int]], probes: int) -> None:
        self._all_times = times
        # No machine idles for longer than the job takes to reach it.
        self._longest = max(map(sum, zip(*times)))
        self._largest_score = probes * self._longest + 2 * LARGEST_TERM
        self._keep(list(range(len(times[0]))))
        # For each node, a mask of the lanes that it has placed.
        self._placed = [0]

    def _keep(self, jobs: list[int]) -> None:
        self.jobs = jobs
        self._lanes = lanes = Lanes(len(jobs), self._largest_score + 1)
        rows = [lanes.pack(map(row.__getitem__, jobs)) | lanes.tops for row in self._all_times]
        self._times = [rows, rows[::-1]]

    def place(self, children: list[Child]) -> None:
        """Make these children the nodes."""
        lanes = self._lanes
        self._placed = [
            self._placed[node] | lanes.largest << 8 * lanes.size * column
            for node, column in children
        ]
        needed = [not mask for mask in lanes.unpack(reduce(and_, self._placed))]
        # Dropping jobs packs everything anew, so it waits until it is worth it.
        if sum(needed) < 0.9 * len(needed) - 4:
            self._keep(list(compress(self.jobs, needed)))
            pack = self._lanes.pack
            self._placed = [pack(compress(lanes.unpack(mask), needed)) for mask in self._placed]

    def shortlist(
        self,
        nodes: Sequence[tuple[float, Sequence[int]]],
        side: int,
        traits: list[tuple[float, ...]],
        level: Level,
        count: int,
        budget: Budget,
    ) -> list[Child]:
        """About `count` children. A node is its estimate and near end, and the best is first."""
        lanes, job_term = self._lanes, self._job_term(traits, level)
        repeats = [level.probes.count(machine) for machine in range(1, level.probes[-1] + 1)]
        scores = []
        for number, ((estimate, end), placed) in enumerate(zip(nodes, self._placed)):
            if number % CHECK_EVERY == 0:
                budget.check()
            node_term = min(LARGEST_TERM, int((estimate - nodes[0][0]) / level.idle_weight))
            idle = self._idle_times(end, self._times[side], repeats)
            scores.append(idle + job_term + lanes.fill(node_term) | placed)
        return list(islice(self._at_most(scores, self._threshold(scores, count)), 2 * count))

    def _job_term(self, traits: list[tuple[float, ...]], level: Level) -> Packed:
        a, b, c, d, e = (price / level.idle_weight for price in level.prices)
        own = map(traits.__getitem__, self.jobs)
        prices = [int(a * v + b * w + c * x + d * y + e * z) for v, w, x, y, z in own]
        least = min(prices)
        dearest = least + LARGEST_TERM
        return self._lanes.pack([(each if each < dearest else dearest) - least for each in prices])

    def _idle_times(self, end: Sequence[int], times: list[Packed], repeats: list[int]) -> Packed:
        """The idle time that each job would cause after `end`, summed over the probes."""
        ones, tops, top_bit = self._lanes.ones, self._lanes.tops, self._lanes.top_bit
        longest, idle, total = self._longest, 0, 0
        for lead, time, repeat in zip(map(sub, end[1:], end), times, repeats):
            # Lanes.excess(idle + time, lead), written out: half of a pass is spent here.
            idle += time - (lead if lead < longest else longest) * ones
            kept = idle & tops
            idle &= kept - (kept >> top_bit)
            if repeat:
                total += idle if repeat == 1 else repeat * idle
        return total

    def _threshold(self, scores: list[Packed], count: int) -> int:
        """A score that about `count` children reach."""
        stride, columns = max(1, count // SAMPLED), len(self.jobs)
        # Any stride that shares a factor with the row length would miss whole columns.
        while math.gcd(stride, columns) > 1:
            stride += 1
        sample: list[int] = []
        for number, score in enumerate(scores):
            if (first := -number * columns % stride) < columns:
                sample += self._lanes.unpack(score)[first::stride]
        return sorted(sample)[min(len(sample) - 1, count // stride)]

    def _at_most(self, scores: list[Packed], threshold: int) -> Iterator[Child]:
        """Never a job that its node has placed."""
        lanes = self._lanes
        limit = lanes.fill(min(threshold, lanes.largest - 1)) | lanes.tops
        for node, score in enumerate(scores):
            hits = (limit - score) & lanes.tops
            while hits:
                bit = hits.bit_length() - 1
                hits ^= 1 << bit
                yield node, bit // (8 * lanes.size)
