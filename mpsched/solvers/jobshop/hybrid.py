"""A local search for hybrid flow shops, whose jobs go through the same stages of like machines.

A schedule is dispatched again and again from its other end, with its own times as priorities (Li
and Willis, 1992), and then pushed to either side (Valls, Ballestín and Quintanilla, 2005). The
priorities are blurred, and a worse result is accepted as in annealing.
"""

from __future__ import annotations

import random
from heapq import heappop, heappush, heapreplace
from operator import add
from typing import NamedTuple

from ...model.budget import Budget
from ...model.features import LONGEST_PATH, allows
from ...model.graph import NONE, ShopGraph
from ...model.plan import Plan
from ...plans.placer import earliest_plan
from ..general.portfolio import SearchStart

# In mean times: the most that a job's priority is blurred by, the longest that a machine waits
# for a more urgent job, and the first temperature.
BLUR, WAIT, TEMPERATURE = 0.6, 0.15, 0.16
STEP_SECONDS, STAGE_SECONDS = 1.1e-6, 1e-5

# By stage and job. A job that skips a stage has its end from the stage before.
StageEnds = list[list[int]]


class HybridStage(NamedTuple):
    """Like machines side by side."""

    machines: tuple[int, ...]
    steps: dict[int, int]  # by job, for those that come here
    times: list[int]  # by job


class StageLine(NamedTuple):
    """The stages in one direction of time."""

    stages: list[HybridStage]
    release: list[int]
    tail: list[int]

    def mirrored(self) -> StageLine:
        return StageLine(self.stages[::-1], self.tail, self.release)

    def value(self, ends: StageEnds) -> int:
        return max(map(add, ends[-1], self.tail))

    def pushed(self, mirror: StageEnds) -> StageEnds:
        """A schedule of the mirrored line, with everything as early as it can be in this one."""
        ends, ready = [], self.release
        for (machines, jobs, times), latest in zip(self.stages, reversed(mirror)):
            free, ready = [min(self.release)] * len(machines), ready[:]
            for job in sorted(jobs, key=latest.__getitem__, reverse=True):
                start = ready[job] if ready[job] > free[0] else free[0]
                ready[job] = end = start + times[job]
                heapreplace(free, end)
            ends.append(ready)
        return ends

    def dispatched(
        self, mirror: StageEnds, blur: list[float], quickness: float, wait: float
    ) -> StageEnds:
        """Each free machine takes the job that ends last in the mirror, of those within `wait`.

        `quickness` is the part of a step's own time that does not count.
        """
        ends, ready = [], self.release
        for (machines, jobs, times), latest in zip(self.stages, reversed(mirror)):
            free, ready = [min(self.release)] * len(machines), ready[:]
            coming = sorted(jobs, key=ready.__getitem__, reverse=True)
            waiting: list[tuple[float, int]] = []
            for _ in jobs:
                now = free[0] if waiting else max(free[0], ready[coming[-1]])
                while coming and ready[coming[-1]] - now <= wait:
                    job = coming.pop()
                    heappush(waiting, (blur[job] - latest[job] + quickness * times[job], job))
                job = heappop(waiting)[1]
                start = ready[job] if ready[job] > free[0] else free[0]
                ready[job] = end = start + times[job]
                heapreplace(free, end)
            ends.append(ready)
        return ends


@allows(LONGEST_PATH)
def stages_of(graph: ShopGraph) -> StageLine | None:
    """The shop as stages, if it has several, and they are those of its longest route."""
    if not graph.flexible:
        return None
    longest = max(map(graph.of_job, range(graph.jobs)), key=len)
    pools = [tuple(machine for machine, _ in graph.ways[step]) for step in longest]
    if len(pools) < 2 or sum(map(len, pools)) > len(set().union(*pools)):
        return None
    places = {pool: place for place, pool in enumerate(pools)}
    stages = [HybridStage(pool, {}, [0] * graph.jobs) for pool in pools]
    for job, steps in graph.working_jobs():
        before = NONE
        for step in steps:
            machines, times = zip(*graph.ways[step])
            place = places.get(machines, NONE)
            if place <= before or min(times) < max(times):
                return None
            stages[place].steps[job], stages[place].times[job] = step, times[0]
            before = place
    return StageLine(stages, graph.release, graph.tail)


@allows(LONGEST_PATH)
def justify(graph: ShopGraph, start: SearchStart, budget: Budget) -> Plan:
    """The best schedule found, for a shop that has a `stages_of`."""
    forward, generator = stages_of(graph), random.Random(start.seed)
    assert forward
    draw, mean_time = generator.random, graph.mean_time
    line, ends = forward, _ends_of(start.plan, forward)
    held = least = line.value(ends)
    best, (begin, end) = ends, start.span
    while least > start.enough and budget.remaining() > 0 and not budget.is_over():
        mirror, spread = line.mirrored(), BLUR * mean_time * draw()
        blur = [spread * draw() for _ in range(graph.jobs)]
        found = mirror.dispatched(ends, blur, draw(), WAIT * mean_time * draw())
        found = mirror.pushed(line.pushed(found))
        value = mirror.value(found)
        progress = end - (end - begin) * budget.remaining() / budget.allowed
        if value - held <= TEMPERATURE * mean_time * (1 - progress) * generator.expovariate(1):
            line, ends, held = mirror, found, value
        if value <= least:
            best = found if mirror.stages[0] is forward.stages[0] else forward.pushed(found)
            least = forward.value(best)
        budget.spend(graph.size * STEP_SECONDS + len(line.stages) * STAGE_SECONDS)
    return _plan_of(best, forward, graph)


def _ends_of(plan: Plan, line: StageLine) -> StageEnds:
    ends = [line.release]
    for stage in line.stages:
        ends.append(ends[-1][:])
        for job, step in stage.steps.items():
            ends[-1][job] = plan.end[step]
    return ends[1:]


def _plan_of(ends: StageEnds, line: StageLine, graph: ShopGraph) -> Plan:
    """In the order of their starts, a stage's steps take the machine that is free first."""
    order, chosen = [], [NONE] * graph.size
    for (machines, steps, times), by_job in zip(line.stages, ends):
        free = [(0, machine) for machine in machines]
        for _, job in sorted((by_job[job] - times[job], job) for job in steps):
            order.append(steps[job])
            chosen[steps[job]] = machine = free[0][1]
            heapreplace(free, (by_job[job], machine))
    return earliest_plan(graph, order, chosen)
