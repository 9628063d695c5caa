"""The moves of the tabu search, each estimated in constant time from the longest paths.

An estimate is the longest path through the steps that move (Balas and Vazacopoulos). A block
is a run of critical steps on one machine, listed from its last to its first.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from random import Random
from typing import Union

from .disjunctive_graph import StepNode

NEVER = -math.inf
# Less than one tick, so that chance decides only between equal estimates.
TIE_BREAK = 0.9

# A step, the one that it goes behind, its machine and its time there. Then, to keep the move
# from being undone: a step, and the step or machine that it may not go before or onto.
Move = tuple[StepNode, StepNode, int, float, StepNode, Union[StepNode, int]]


class Neighbourhood:
    """Finds the best allowed move of a schedule. A barred move is allowed if it beats `record`."""

    def __init__(
        self, machine_ends: list[StepNode], prices: Sequence[float], generator: Random
    ) -> None:
        self._machine_ends, self._prices, self._random = machine_ends, prices, generator.random

    def best(self, blocks: list[list[StepNode]], iteration: int, record: float) -> Move | None:
        """If all are barred, a random one of them."""
        self._iteration, self._record, self._limit = iteration, record, math.inf
        self._best: Move | None = None
        self._barred: list[Move] = []
        for block in blocks:
            if len(block) > 1:
                last, first = block[0], block[-1]
                # A new last step needs something after it to be of use, and so for a first.
                followed = last.rest != last.time
                if followed:
                    self._to_the_end(block)
                if first.end != first.time and not (followed and len(block) == 2):
                    self._to_the_start(block[::-1])
        if self._prices:
            self._to_other_machines(blocks)
        if self._best is None and self._barred:
            return self._barred[int(self._random() * len(self._barred))]
        return self._best

    def _to_the_end(self, block: list[StepNode]) -> None:
        """Each step behind the last. The ones that it passes are summed up as it goes back."""
        passed = last = block[0]
        following, limit = last.after.rest, self._limit
        # Of the passed ones: their work, their end by their own jobs alone, the longest path from
        # their start out through a job, and the longest that both enters and leaves through jobs.
        work, arrival, exit_path, inner = 0.0, NEVER, NEVER, NEVER
        for count, node in enumerate(block[1:], 1):
            head, tail, time = passed.job_before.end, passed.job_after.rest, passed.time
            work += time
            exit_path = (tail if tail > exit_path else exit_path) + time
            if head + work > arrival:
                arrival = head + work
            if head + exit_path > inner:
                inner = head + exit_path
                if inner > limit:
                    return
            passed, free, successor = node, node.before.end, node.job_after
            start, tail = free + work, successor.rest
            rest = node.time + (tail if tail > following else following)
            if (start if start > arrival else arrival) + rest > limit:
                continue
            estimate = max(max(start, arrival, node.job_before.end) + rest, free + exit_path, inner)
            # A path from its job's next step to the last one would close a cycle.
            linked = last.rest <= tail - successor.time and last.end - last.time >= successor.end
            if estimate <= limit and not linked and successor is not last:
                iteration = self._iteration
                barred = max([other.barred.get(node, 0) for other in block[:count]]) > iteration
                move = node, last, node.machine, node.time, node, last
                limit = self._weigh(move, estimate, barred)

    def _to_the_start(self, block: list[StepNode]) -> None:
        """The mirror image of `_to_the_end`, for a block listed from its first step."""
        passed = first = block[0]
        preceding, limit = first.before.end, self._limit
        work, departure, entry_path, inner = 0.0, NEVER, NEVER, NEVER
        for count, node in enumerate(block[1:], 1):
            head, tail, time = passed.job_before.end, passed.job_after.rest, passed.time
            work += time
            entry_path = (head if head > entry_path else entry_path) + time
            if tail + work > departure:
                departure = tail + work
            if tail + entry_path > inner:
                inner = tail + entry_path
                if inner > limit:
                    return
            passed, following, predecessor = node, node.after.rest, node.job_before
            behind, head = following + work, predecessor.end
            end = node.time + (head if head > preceding else preceding)
            if (behind if behind > departure else departure) + end > limit:
                continue
            estimate = max(
                max(behind, departure, node.job_after.rest) + end, following + entry_path, inner
            )
            linked = (
                first.end <= head - predecessor.time and first.rest - first.time >= predecessor.rest
            )
            if estimate <= limit and not linked and predecessor is not first:
                iteration, until = self._iteration, node.barred
                barred = max([until.get(other, 0) for other in block[:count]]) > iteration
                move = node, first.before, node.machine, node.time, first, node
                limit = self._weigh(move, estimate, barred)

    def _to_other_machines(self, blocks: list[list[StepNode]]) -> None:
        """Each critical step to its best place on each other machine.

        No cycle forms from the first step that ends after the job is ready, up to the first
        whose rest the job's covers (Mastrolilli and Gambardella).
        """
        limit, prices, iteration = self._limit, self._prices, self._iteration
        # On each machine, the first step to end after this one starts. It only moves back.
        cursors = self._machine_ends[:]
        for block in blocks:
            for node in block:
                if len(node.ways) == 1:
                    continue
                head, tail, own = node.job_before.end, node.job_after.rest, node.machine
                start = node.end - node.time
                closed_up, cost = node.before.end + node.after.rest, prices[own] * node.time
                for machine, time in node.ways:
                    surcharge = prices[machine] * time - cost
                    room = limit - surcharge
                    if head + time + tail > room or closed_up > room or machine == own:
                        continue
                    after = cursors[machine]
                    while after.before.end > start:
                        after = after.before
                    cursors[machine] = after
                    while after.before.end > head:
                        after = after.before
                    best = after
                    least = head + (after.rest if after.rest > tail else tail)
                    while after.rest > tail and after.end + tail < least:
                        end, after = after.end, after.after
                        through = end + (after.rest if after.rest > tail else tail)
                        if through < least:
                            least, best = through, after
                    if least + time <= room:
                        estimate = max(least + time, closed_up)
                        barred = node.barred.get(machine, 0) > iteration
                        move = node, best.before, machine, time, node, own
                        limit = self._weigh(move, estimate, barred, surcharge)

    def _weigh(self, move: Move, estimate: float, barred: bool, surcharge: float = 0) -> float:
        """Keep the move if it is the best so far, with ties by chance. Returns what to beat."""
        if barred and estimate >= self._record:
            if self._best is None:
                self._barred.append(move)
        elif (cost := estimate + surcharge + TIE_BREAK * self._random()) <= self._limit:
            self._best, self._limit = move, cost
        return self._limit
