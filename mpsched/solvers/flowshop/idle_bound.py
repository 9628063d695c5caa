"""A bound from the busiest machine's idle time at its start and end. It holds with job passing.

The one-machine bound lets the first jobs reach that machine without hindering each other. Here
they share the machines above it, in whatever orders suit them best.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import accumulate, permutations, product
from operator import le, sub

from ...model.budget import Stopped
from ...model.columns import Column, Native, as_list, total
from ...model.features import FLOW_SHOP, allows
from ..run import Run
from .line import Line

# The busiest MACHINES are examined, each for its first and last DEPTH jobs.
MACHINES, DEPTH = 2, 3
MAX_STEPS = 5000
STEP_SECONDS = 2e-6


@allows(FLOW_SHOP)
def raise_idle_bound(line: Line, run: Run) -> None:
    """A machine's load, plus the idle time that its first and its last jobs must cause."""
    around = line.heads_and_tails([None] * line.machines)
    loads = [total(column) for column in line.times]
    for busy in sorted(range(line.machines), key=loads.__getitem__)[-MACHINES:]:
        heads, work, tails = line.subproblem(busy, around[busy])
        if len(work) >= 2 * DEPTH:
            times, visitors = line.times, line.visitors[busy]
            if visitors is not None:
                times = [line.kernels.take(column, visitors) for column in times]
            opening = _Opening(times[:busy], work).least_idle(heads, run)
            closing = _Opening(times[:busy:-1], work).least_idle(tails, run)
            run.search.raise_bound(opening + loads[busy] + closing)


class _Opening:
    """The start of one machine's `work`, whose jobs first pass the machines `above` it."""

    def __init__(self, above: Sequence[Column], work: Column) -> None:
        self._above, self._work = above, work
        self._steps = 0

    def least_idle(self, heads: Native, run: Run) -> int:
        """The least idle time before the machine's first DEPTH jobs, by a best-first search."""
        soonest = as_list(run.kernels.order_by(heads))
        # An entry stands for the openings that go on from `chosen` with soonest[at] or a later job.
        queue: list[tuple[int, int, tuple[int, ...], int]] = [(int(heads[soonest[0]]), 0, (), 0)]

        def push(idle: int, chosen: tuple[int, ...], at: int) -> None:
            if at < len(soonest):
                wait = int(heads[soonest[at]]) - sum(int(self._work[job]) for job in chosen)
                heappush(queue, (max(idle, wait), -len(chosen), chosen, at))

        with suppress(Stopped):
            while True:
                idle, _, chosen, at = heappop(queue)
                if len(chosen) == DEPTH:
                    break
                push(idle, chosen, at + 1)
                if soonest[at] not in chosen:
                    longer = (*chosen, soonest[at])
                    push(max(idle, self._idle(longer)), longer, 0)
        run.budget.spend(self._steps * STEP_SECONDS)
        return idle

    def _idle(self, jobs: tuple[int, ...]) -> int:
        """The least idle time if the machine begins with these jobs, in this order."""
        arrivals = [(0,) * len(jobs)]
        for column in self._above:
            arrivals = self._pass_machine(arrivals, [int(column[job]) for job in jobs])
        worked = list(accumulate((int(self._work[job]) for job in jobs), initial=0))
        return min(max(map(sub, times, worked)) for times in arrivals)

    def _pass_machine(
        self, arrivals: list[tuple[int, ...]], times: list[int]
    ) -> list[tuple[int, ...]]:
        """When the jobs can leave a machine, under every order that no other beats for all."""
        found = set()
        # A time of 0 never waits here, which is right for a skip and only lowers the bound else.
        working = [job for job, time in enumerate(times) if time]
        for ready, order in product(arrivals, permutations(working)):
            ends, now = list(ready), 0
            for job in order:
                ends[job] = now = max(now, ready[job]) + times[job]
            found.add(tuple(ends))
            self._steps += 1
        if self._steps > MAX_STEPS:
            raise Stopped
        best: list[tuple[int, ...]] = []
        for leaving in sorted(found):
            if not any(all(map(le, other, leaving)) for other in best):
                best.append(leaving)
        return best
