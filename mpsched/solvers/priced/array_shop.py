"""A shop whose jobs are chains, as the arrays that pricing needs."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.calendar import Calendar
from ...model.graph import Cost, ShopGraph

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


class Prices(NamedTuple):
    """A tick of each pool's open time costs `rates[pool, i]` from `points[i]` to the next point.

    From the last point on, time is free.
    """

    points: Ints
    rates: Floats


class ArrayHours:
    """A calendar's two maps for arrays. After `horizon` the machine is taken to be always open."""

    def __init__(self, calendar: Calendar | None, horizon: int) -> None:
        spans = list(calendar.open_spans(0, horizon)) if calendar else [(0, horizon)]
        self.opens = np.array([start for start, _ in spans] + [horizon])
        self.lengths = np.array([end - start for start, end in spans] + [2**61])
        self._totals = self.lengths.cumsum() - self.lengths
        self.total = int(self._totals[-1])

    def open_time(self, clock: Ints) -> Ints:
        span = np.maximum(self.opens.searchsorted(clock, "right") - 1, 0)
        return self._totals[span] + np.clip(clock - self.opens[span], 0, self.lengths[span])

    def end_at(self, open_time: Ints) -> Ints:
        span = np.maximum(self._totals.searchsorted(open_time) - 1, 0)
        return self.opens[span] + open_time - self._totals[span]


class Usage(NamedTuple):
    """What a step takes on a machine: a changeover, its time, and then a lag off the machine."""

    machine: int
    changeover: int
    time: int
    lag: int


class NodeBatch(NamedTuple):
    """Different jobs' steps that have the same place in their routes, each with one usage."""

    steps: Ints
    usages: Ints


class ArrayShop:
    """Nodes are the steps, and then the jobs' ends. Prices reach from time zero to `horizon`.

    A pool is machines that differ at most in downtime, and they share their prices.
    """

    def __init__(self, graph: ShopGraph, horizon: int) -> None:
        self.graph, self.features, self.horizon = graph, graph.features, horizon
        arrays = {each: ArrayHours(each.calendar, horizon) for each in graph.hours}
        self.hours = [arrays[each] for each in graph.hours]
        self.pool = pools_of(graph)
        self.members: list[list[int]] = [[] for _ in range(max(self.pool) + 1)]
        for machine, pool in enumerate(self.pool):
            self.members[pool].append(machine)
        # The one that is open longest stands for its pool.
        self.leaders = [max(own, key=lambda at: self.hours[at].total) for own in self.members]
        self.successor, self.lag = np.arange(graph.size + graph.jobs), [0] * graph.size
        for node, arcs in enumerate([*graph.waits, *graph.endings]):
            if (before := arcs[0][0]) >= 0:
                self.successor[before], self.lag[before] = node, arcs[0][1]
        firsts = enumerate(zip(graph.first, graph.first[1:]))
        self.first = np.array([at if at < stop else graph.size + job for job, (at, stop) in firsts])
        self.longest_route = int(np.diff(graph.first).max())
        self.job = np.array([*graph.job, *range(graph.jobs)])
        self.release, self.weight = np.array(graph.release), np.array(graph.weight)
        self.due = np.minimum(graph.due, 4 * horizon)
        # A usual step's length on the clock, and what a usual job's delay costs for each tick.
        self.step_ticks = graph.mean_time * float(np.mean([each.stretch for each in graph.hours]))
        self.tick_cost = float(self.weight.mean()) or 1.0
        if graph.cost is Cost.LATE:
            self.tick_cost /= 3 * self.step_ticks

    def job_costs(self, ends: Ints, jobs: Ints | slice = slice(None)) -> Ints:
        """By job, what it costs if it ends at each of these moments."""
        late = ends - self.due[jobs, None]
        return self.weight[jobs, None] * (
            late > 0 if self.graph.cost is Cost.LATE else late.clip(0)
        )

    def points(self, cells: int) -> Ints:
        """Moments from 0 to the horizon, with about as much open time from each to the next."""
        if cells >= self.horizon:
            return np.arange(self.horizon + 1)
        hours = [self.hours[machine] for machine in self.leaders]
        edges = [np.zeros(1, np.int64), *[each.opens for each in hours]]
        edges += [each.opens[:-1] + each.lengths[:-1] for each in hours]
        clock = np.unique(np.concatenate(edges))
        opened = clock / 1000 + sum([each.open_time(clock).astype(float) for each in hours])
        inner = np.interp(np.linspace(0, opened[-1], cells + 1), opened, clock).round()
        return np.unique([0, *inner[1:-1].astype(np.int64).clip(0, self.horizon), self.horizon])

    def batches(
        self, machines: Collection[int], changeovers: Sequence[dict[int, int]]
    ) -> tuple[list[Usage], list[NodeBatch]]:
        """The different usages of these machines, and the steps from the routes' starts on.

        `changeovers` has, by machine and family, the time that is counted before each step.
        """
        graph = self.graph
        numbers: dict[tuple[int, int, int, int], int] = {}
        rows: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for step, (ways, job) in enumerate(zip(graph.ways, graph.job)):
            for choice, (at, time) in enumerate([way for way in ways if way[0] in machines]):
                usage = at, changeovers[at].get(graph.family[job], 0), time, self.lag[step]
                row = step, numbers.setdefault(usage, len(numbers))
                rows.setdefault((step - graph.first[job], choice), []).append(row)
        batches = [NodeBatch(*np.array(own).T) for _, own in sorted(rows.items())]
        return list(map(Usage._make, numbers)), batches


def pools_of(graph: ShopGraph) -> list[int]:
    """Each machine's pool."""
    numbers: dict[object, int] = {}
    weeks = (
        each.calendar and (each.calendar.period, *each.calendar.shifts) for each in graph.hours
    )
    return [numbers.setdefault(each, len(numbers)) for each in zip(graph.work_kinds, weeks)]
