"""One level of the beam search in numpy. Times are floats in mean times, and only steer."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from ...kernels.arrays import Floats, Ints
from ...model.budget import Budget
from .beam import SHORTLIST
from .guide import GuidePrices
from .order_arrays import changeover_table
from .sequencing import Sequencing

# A block's working arrays stay in the cache.
BLOCK_CHILDREN = 1 << 15
SAMPLED_NODES = 128
PLACED = np.float32(1e30)
# Nominal seconds: of a level and of its machines, and of a child and of its machines.
LEVEL_SECONDS, MACHINE_SECONDS = 1.5e-4, 1e-5
CHILD_SECONDS, CELL_SECONDS, CHANGEOVER_SECONDS = 3e-9, 0.6e-9, 1e-9
# Keeping a node costs as much as this many children.
KEPT_CHILDREN = 25


class ArrayLevel:
    """A `PrefixLevel`. Arrays by node have the nodes last."""

    REACH: ClassVar[int] = 400
    BYTES: ClassVar[int] = 24

    def __init__(self, problem: Sequencing) -> None:
        self._unit, self._weight_unit = problem.mean_time, max(problem.weight) or 1
        self._times, self._release = self._scaled(problem.times), self._scaled(problem.release)
        self._due = self._scaled(problem.due)
        self._weight = np.array([each / self._weight_unit for each in problem.weight], np.float32)
        table, self._family, set_for = changeover_table(problem)
        self._changeovers = None if table is None else self._scaled(table)
        self._codes = np.random.default_rng(0).integers(2**62, size=(2, problem.jobs))
        self.jobs, self.width = list(range(min(problem.jobs, self.REACH))), 1

        self._front = self._scaled(problem.start[: problem.machines])[:, None]  # (machines, nodes)
        self._worked = np.zeros_like(self._front)
        self._cost = np.zeros(1)
        self._set_for = set_for[:1]
        self._code = np.zeros(1, np.int64)  # of the set of placed jobs
        self._placed = np.zeros((len(self.jobs), 1), bool)  # (jobs, nodes)
        self._trail: list[tuple[Ints, Ints]] = []  # each level's parents and jobs

    def _scaled(self, ticks: object) -> Floats:
        return (np.asarray(ticks) / self._unit).astype(np.float32)

    def typical(self) -> tuple[list[float], list[float], list[float]]:
        sample = slice(None, None, self.width // SAMPLED_NODES + 1)
        placed, front, worked = (
            rows[:, sample].mean(axis=1, dtype=float)
            for rows in (self._placed, self._front, self._worked)
        )
        return (1 - placed).tolist(), (front * self._unit).tolist(), (worked * self._unit).tolist()

    @staticmethod
    def seconds(problem: Sequencing, jobs: int) -> tuple[float, float]:
        cell = CELL_SECONDS + bool(problem.changeovers) * CHANGEOVER_SECONDS
        each = (jobs + KEPT_CHILDREN) * (CHILD_SECONDS + problem.machines * cell)
        return LEVEL_SECONDS + problem.machines * MACHINE_SECONDS, each

    def grow(self, prices: GuidePrices, width: int, newcomer: int | None, budget: Budget) -> None:
        jobs = np.array(self.jobs)
        estimates = self._estimates(jobs, prices, budget)
        cells = _least(estimates.ravel(), SHORTLIST * width)
        rows, parents = np.divmod(cells, self.width)
        codes = self._code[parents] ^ self._codes[0, jobs[rows]]
        firsts = np.unique(codes ^ self._codes[1, jobs[rows]], return_index=True)[1]
        kept = np.sort(firsts)[:width]
        rows, parents, self._code = rows[kept], parents[kept], codes[kept]
        self._place(parents, jobs[rows])
        placed = self._placed.take(parents, axis=1)
        placed[rows, np.arange(len(rows))] = True
        needed = ~placed.all(axis=1)
        self.jobs, self._placed, self.width = jobs[needed].tolist(), placed[needed], len(rows)
        if newcomer is not None:
            self.jobs.append(newcomer)
            self._placed = np.vstack([self._placed, np.zeros(self.width, bool)])

    def _estimates(self, jobs: Ints, prices: GuidePrices, budget: Budget) -> Floats:
        """The guide's estimate of each child, as (jobs, nodes), less a constant."""
        idle = (np.array(prices.idle) / self._weight_unit).astype(np.float32)
        open_prices = self._scaled(prices.open_jobs) / np.float32(self._weight_unit)
        # Times count from the first node's front, where floats are finest.
        origin = self._front[0, 0]
        times = self._times[:, jobs, None]
        release, due = (each[jobs, None] - origin for each in (self._release, self._due))
        weight = self._weight[jobs, None]
        saved = (open_prices + np.einsum("m,mj->j", idle, times[:, :, 0]))[:, None]
        by_node = self._cost - np.einsum("m,mn->n", idle, self._worked - self._worked[:, :1])
        by_node = (by_node - by_node[0]).astype(np.float32)
        changeovers = self._changeovers
        if changeovers is not None:
            changeovers = changeovers[:, self._family[jobs]]
        estimates = np.empty((len(jobs), self.width), np.float32)
        size = max(64, BLOCK_CHILDREN // len(jobs))
        for first in range(0, self.width, size):
            budget.check()
            nodes = slice(first, first + size)
            total = self._placed[:, nodes].astype(np.float32)
            base = by_node[nodes] - np.einsum("j,jn->n", open_prices, total)
            total *= PLACED
            total += base
            total -= saved
            end, spare = release.repeat(total.shape[1], axis=1), np.empty_like(total)
            for machine, free in enumerate(self._front[:, nodes] - origin):
                if changeovers is not None:
                    changeovers[machine].take(self._set_for[nodes], 1, spare, mode="clip")
                    free = np.add(spare, free, out=spare)
                np.maximum(end, free, out=end)
                end += times[machine]
                total += np.multiply(end, idle[machine], out=spare)
            np.maximum(end, due, out=end)
            end -= due
            end *= weight
            np.add(total, end, out=estimates[:, nodes])
        return estimates

    def _place(self, parents: Ints, jobs: Ints) -> None:
        """Make the nodes these children."""
        front, times = self._front.take(parents, axis=1), self._times.take(jobs, axis=1)
        if self._changeovers is not None:
            before, self._set_for = self._set_for[parents], self._family[jobs]
            front += self._changeovers[:, self._set_for, before]
        end = self._release[jobs]
        for free, time in zip(front, times):
            end = np.add(np.maximum(end, free), time, out=free)
        self._front, self._worked = front, self._worked.take(parents, axis=1) + times
        self._cost = self._cost[parents] + self._weight[jobs] * np.maximum(end - self._due[jobs], 0)
        self._trail.append((parents.astype(np.int32), jobs.astype(np.int32)))

    def best(self, count: int) -> list[list[int]]:
        nodes, backwards = np.argsort(self._cost, kind="stable")[:count], []
        for parents, jobs in reversed(self._trail):
            backwards.append(jobs[nodes])
            nodes = parents[nodes]
        return np.array(backwards[::-1]).reshape(-1, len(nodes)).T.tolist()


def _least(values: Floats, count: int) -> Ints:
    """The places of about the `count` least values, the least first, and none that is PLACED."""
    # A prime stride seldom keeps in step with the rows.
    stride = next((each for each in (211, 61, 17, 5) if 30 * each <= count), 1)
    sample = values[::stride]
    rank, threshold = count // stride, PLACED / 2
    if rank < len(sample):
        threshold = min(threshold, np.partition(sample, rank)[rank])
    cells = np.flatnonzero(values <= threshold)
    return cells[np.argsort(values[cells], kind="stable")[: 2 * count]]
