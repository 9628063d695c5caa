"""Schrage's rule in batches, so that no Python loop touches each job. Needs numpy.

A batch is the most urgent waiting jobs, topped up in release order. It is kept if it pushes no
job past the target, neither its own nor those released while it runs. Otherwise it is halved.
If the shortest batch still holds up a newcomer, the machine waits for that one, where it has the
time to spare. Jobs go by their position in release order.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.arrays import Ints, narrowest
from ...kernels.protocol import Spread, in_turn
from ...kernels.vectorized import CHUNK, chunks, latest_delivery
from ...model.budget import Budget
from .arrivals import Arrivals
from .jobs import Jobs

MAX_RUNS = 32
# The smallest batch grows by one after this many batches, which bounds their number.
BATCHES_PER_FLOOR = 256


def dispatch(jobs: Jobs, budget: Budget, spread: Spread = in_turn) -> tuple[Ints, int]:
    """A job order, and a lower bound that it comes close to and as a rule meets."""
    arrivals = Arrivals(jobs, budget, spread)
    # Schrage's rule keeps the least urgent jobs for the end, but topping up would use them.
    reserve = arrivals.reserve()
    settled, picked, arrived, now = arrivals.unhurried(reserve)
    machine, waiting = _Dispatched(arrivals, settled, now), _Waiting(arrivals.delivery)
    machine.run(machine.timed(picked))
    target, size, batches = arrivals.bound, CHUNK, 0
    spare = target - arrivals.machine_end - int(arrivals.delivery.min())
    while arrived < arrivals.size:
        budget.check()
        urgent = waiting.most_urgent(size)
        topped_up = min(arrivals.size, arrived + size - len(urgent))
        batch = machine.timed(np.concatenate([urgent, _between(arrived, topped_up, reserve)]))
        released = max(topped_up, arrivals.released_by(batch.end))
        newcomers = waiting.sorted_keys(_between(topped_up, released, reserve))
        following = machine.timed(waiting.positions(newcomers[:CHUNK]), after=batch)
        latest = max(batch.latest, following.latest)
        if latest > target and size > 1 + batches // BATCHES_PER_FLOOR:
            size //= 2
            continue
        if batch.latest <= target < latest and batch.end - machine.now <= spare:
            waiting.replace(0, waiting.sorted_keys(_between(arrived, released, reserve)))
            spare -= batch.end - machine.now
        else:
            waiting.replace(len(urgent), newcomers)
            machine.run(batch)
            target, size = max(target, latest), min(2 * size, 2 * CHUNK)
        arrived, batches = released, batches + 1
    waiting.replace(0, waiting.sorted_keys(reserve))
    for positions in waiting.drain():
        budget.check()
        machine.run(machine.timed(positions))
    bound = arrivals.bound
    if machine.latest > bound:
        bound = max(bound, arrivals.urgent_bound(machine.critical_tail))
    return machine.whole_order(), bound


def _between(first: int, after: int, reserve: Ints) -> Ints:
    """The positions from `first` up to `after` that are not reserved."""
    positions = np.arange(first, after, dtype=np.int64)
    skipped = reserve[reserve.searchsorted(first) : reserve.searchsorted(after)]
    return np.delete(positions, skipped - first) if len(skipped) else positions


class _Batch(NamedTuple):
    """Jobs in a row: their latest delivery, the index in the row that has it, and their end."""

    positions: Ints
    latest: int
    critical: int
    end: int


class _Dispatched:
    """What has been run. The first `settled` jobs go in release order, and end at `now`."""

    def __init__(self, arrivals: Arrivals, settled: int, now: int) -> None:
        self.now, self.latest, self.critical_tail = now, 0, 0
        self._arrivals, self._settled, self._count = arrivals, settled, 0
        self._jobs = np.empty(arrivals.size - settled, narrowest(arrivals.size))

    def timed(self, positions: Ints, after: _Batch | None = None) -> _Batch:
        """Those jobs, if they came next or after that batch."""
        columns = self._arrivals.release, self._arrivals.processing, self._arrivals.delivery
        start = self.now if after is None else after.end
        return _Batch(positions, *latest_delivery(*columns, positions, start))

    def run(self, batch: _Batch) -> None:
        first, self._count = self._count, self._count + len(batch.positions)
        self._jobs[first : self._count] = self._arrivals.job.take(batch.positions)
        self.now = batch.end
        if len(batch.positions) and batch.latest >= self.latest:
            self.latest = batch.latest
            self.critical_tail = int(self._arrivals.delivery[batch.positions[batch.critical]])

    def whole_order(self) -> Ints:
        """It takes over the arrivals' job column, whose start it shares."""
        self._arrivals.job[self._settled :] = self._jobs
        return self._arrivals.job


class _Waiting:
    """Released jobs, as sorted runs of keys that pack urgency and position. Low keys go first."""

    def __init__(self, delivery: Ints) -> None:
        self._position_bits = len(delivery).bit_length()
        if int(delivery.max()).bit_length() + self._position_bits > 63:
            delivery = np.unique(delivery, return_inverse=True)[1]
        self._delivery = delivery
        self._runs: list[Ints] = []
        self._front = np.empty(0, np.int64)

    def sorted_keys(self, positions: Ints) -> Ints:
        keys = self._delivery.take(positions).astype(np.int64, copy=False)
        keys <<= self._position_bits
        np.subtract(positions, keys, out=keys)
        keys.sort()
        return keys

    def positions(self, keys: Ints) -> Ints:
        return keys & ((1 << self._position_bits) - 1)

    def most_urgent(self, count: int) -> Ints:
        """Up to `count` jobs in falling urgency. They stay until `replace` takes them out."""
        # No run can add a key beyond the point where one run alone fills the count.
        limit = min((run[count - 1] for run in self._runs if len(run) >= count), default=2**62)
        fronts = [run[: run.searchsorted(limit, "right")] for run in self._runs]
        self._front = np.sort(np.concatenate([self._front[:0], *fronts]))[:count]
        return self.positions(self._front)

    def replace(self, started: int, newcomers: Ints) -> None:
        """Take out the first `started` of the last `most_urgent`, and add the newcomers' keys."""
        if started:
            last = self._front[started - 1]
            self._runs = [run[run.searchsorted(last, "right") :] for run in self._runs]
        self._runs = sorted((run for run in (*self._runs, newcomers) if len(run)), key=len)
        if len(self._runs) > MAX_RUNS:
            self._runs[: MAX_RUNS // 2] = [np.sort(np.concatenate(self._runs[: MAX_RUNS // 2]))]

    def drain(self) -> Iterator[Ints]:
        """Take out all jobs, batch by batch in falling urgency."""
        keys = np.concatenate([self._front[:0], *self._runs])
        self._runs = []
        keys.sort()
        return (self.positions(keys[part]) for part in chunks(len(keys)))
