"""The checker's own scores for the five objectives, and a quick bound on each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, chain
from operator import mul
from typing import Any, Union

from ..model.column_math import (
    Vector,
    at_least,
    at_most,
    indices,
    order_by,
    running_min,
    running_total,
    vector,
    where,
    zeros,
)
from ..model.columns import Column, as_list, is_numpy, largest, smallest, total
from ..model.features import CHAINS, EARLY_IS_BEST, JOB_ORDER
from ..model.shop import NEVER_DUE, ShopView
from .route_times import JOB_END, releases, route_times

EVERY_JOB = slice(None)
# Sums over a sorted column go block by block, so that they need no second copy of it.
BLOCK_ROWS = 2**16
# Some steps of one machine: their jobs, and the times before, on and after it.
Load = tuple[Union[Vector, slice], Vector, Vector, Vector]


class CheckScorer:
    """Scores are counted as `Objective.number` expects them: lateness from the last due date."""

    def __init__(self, shop: ShopView, in_numpy: bool) -> None:
        self._shop, self._in_numpy = shop, in_numpy

    def score(self, objective: str, ends: Vector) -> int:
        if objective in ("makespan", "max_lateness"):
            return largest((ends + self._tails(objective))[self._counted(objective)])
        if objective == "total_completion":
            return self._weighted(ends, EVERY_JOB)
        lateness = self._lateness(ends)
        costs = (lateness > 0) * 1 if objective == "late_jobs" else at_least(lateness, 0)
        return self._weighted(costs, self._dated)

    def late_count(self, ends: Vector) -> int:
        return len(where(self._lateness(ends) > 0))

    def bound(self, objective: str, score: int | None) -> int:
        """From each job's own length and, where the worst job counts, each machine's load.

        No bound can pass the `score` of a feasible schedule, so the work ends on reaching it.
        """
        bound, features = 0, self._shop.features
        in_chains = self._chain_bounds(objective) if features <= CHAINS | JOB_ORDER else ()
        by_waits = self._wait_bounds(objective) if features <= EARLY_IS_BEST else ()
        for candidate in chain(in_chains, by_waits):
            bound = max(bound, candidate)
            if score is not None and bound >= score:
                break
        return bound

    def _chain_bounds(self, objective: str) -> Iterator[int]:
        """These take each job's steps one after another, and leave out lags."""
        work, heads = self._job_lengths(), self._heads()
        yield self.score(objective, heads + work)
        if objective not in ("makespan", "max_lateness"):
            return
        counted, tails = self._counted(objective), self._tails(objective)
        shared = -(-total(work[counted]) // len(self._shop.machines))
        yield smallest(heads[counted]) + shared + smallest(tails[counted])
        loads = self._machine_loads(heads, work + tails)
        del tails
        yield from self._backlogs(loads, counted)

    def _wait_bounds(self, objective: str) -> Iterator[int]:
        """These follow the waits that the shop lists, as if no step ever had to queue."""
        if not self._shop.waits:
            return
        quickest = [[*map(min, route), 0] for route in self._routes]
        passed = route_times(self._shop, lambda job, place, ready: ready + quickest[job][place])
        yield self.score(objective, self._vector([times[JOB_END] for times in passed]))
        if objective in ("makespan", "max_lateness"):
            tails, loads = self._tails(objective), []
            for own, jobs, lengths in self._sole_steps():
                ends = self._vector([passed[job][step] for job, step in own])
                loads.append((jobs, ends - lengths, lengths, tails[jobs]))
            yield from self._backlogs(loads, self._counted(objective))

    def _backlogs(self, loads: Iterable[Load], counted: Vector | slice) -> Iterator[int]:
        for jobs, before, lengths, after in loads:
            counts = lengths > 0
            if counted is not EVERY_JOB:
                counts = counts & (self._vector(self._shop.due_dates)[jobs] != NEVER_DUE)
            if total(counts) < len(lengths):
                kept = where(counts)
                before, lengths, after = before[kept], lengths[kept], after[kept]
            if len(lengths):
                yield _backlog(before, lengths, after)
                yield _backlog(after, lengths, before)

    @cached_property
    def _dated(self) -> Vector | slice:
        dated = where(self._vector(self._shop.due_dates) != NEVER_DUE)
        return EVERY_JOB if len(dated) == self._shop.jobs else dated

    def _counted(self, objective: str) -> Vector | slice:
        return EVERY_JOB if objective == "makespan" else self._dated

    def _tails(self, objective: str) -> Vector:
        shop = self._shop
        if objective == "max_lateness":
            due = self._vector(shop.due_dates)
            return due * -1 + largest(due[self._dated])
        if shop.delivery is None:
            return zeros(shop.jobs, self._in_numpy)
        return self._vector(shop.delivery)

    def _lateness(self, ends: Vector) -> Vector:
        """Of the jobs that have a due date."""
        return (ends - self._vector(self._shop.due_dates))[self._dated]

    def _weighted(self, costs: Vector, jobs: Vector | slice) -> int:
        if self._shop.weight is None:
            return total(costs)
        listed = jobs if isinstance(jobs, slice) else vector(jobs, False)
        return sum(map(mul, vector(self._shop.weight, False)[listed], as_list(costs)))

    @cached_property
    def _routes(self) -> list[list[list[int]]]:
        """For each job and each of its steps, the time on each machine that may run it."""
        routes: list[list[list[int]]] = [[[] for _ in range(steps)] for steps in self._shop.steps]
        for machine in self._shop.machines:
            for job, step, time in zip(machine.job, machine.step, as_list(machine.time)):
                routes[job][step].append(time)
        return routes

    def _heads(self) -> Vector:
        """When each job may start, if possible in the instance's own column."""
        release = self._shop.release
        if release is None or smallest(release) < 0:
            return releases(self._shop, self._in_numpy)
        return self._vector(release)

    def _job_lengths(self) -> Vector:
        if not self._shop.in_line:
            return self._vector([sum(map(min, route)) for route in self._routes])
        first, *others = (self._vector(machine.time) for machine in self._shop.machines)
        return sum(others, first)

    def _machine_loads(self, heads: Vector, rest: Vector) -> Iterator[Load]:
        """Of the steps that only one machine may run. `rest` is each job's length with its tail."""
        if self._shop.in_line:
            for machine in self._shop.machines:
                lengths = self._vector(machine.time)
                rest = rest - lengths
                yield EVERY_JOB, heads, lengths, rest
                heads = heads + lengths
            return
        done = [[0, *accumulate(map(min, route))] for route in self._routes]
        for own, jobs, lengths in self._sole_steps():
            before = self._vector([done[job][step] for job, step in own])
            yield jobs, heads[jobs] + before, lengths, rest[jobs] - before - lengths

    def _sole_steps(self) -> Iterator[tuple[list[tuple[int, int]], Vector, Vector]]:
        """For each machine, the steps that only it may run, with their jobs and their times."""
        routes = self._routes
        for machine in self._shop.machines:
            own = [(j, s) for j, s in zip(machine.job, machine.step) if len(routes[j][s]) == 1]
            lengths = self._vector([routes[job][step][0] for job, step in own])
            yield own, self._vector([job for job, _ in own]), lengths

    def _vector(self, column: Column) -> Vector:
        return vector(column, self._in_numpy)


def _backlog(before: Vector, lengths: Vector, after: Vector) -> int:
    """The steps that cannot start before a time must all run after it, and one of them is last."""
    order, bound, work, last = _falling_order(before), 0, 0, largest(after)
    for first in range(0, len(order), BLOCK_ROWS):
        block = order[first : first + BLOCK_ROWS]
        totals = running_total(lengths[block]) + work
        tails = at_most(running_min(after[block]), last)
        bound = max(bound, largest(before[block] + totals + tails))
        work, last = int(totals[-1]), int(tails[-1])
    return bound


def _falling_order(keys: Vector) -> Vector:
    """Ties may fall either way, which lets numpy use its fastest sort."""
    if not is_numpy(keys):
        return order_by(keys)[::-1]
    low, bits = smallest(keys), len(keys).bit_length()
    if (largest(keys) - low) << bits >= 2**63:
        return vector(keys.argsort(), True)[::-1]
    # Sorting the numbers themselves, each with its place in its low bits, is several times faster.
    packed: Any = keys - low
    packed <<= bits
    packed |= indices(len(keys), True)
    packed.sort()
    packed &= 2**bits - 1
    return packed[::-1]
