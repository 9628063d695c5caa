"""Many flow shop schedules side by side, for iterated greedy. `protocol.Chains` describes them.

Orders and times are (machines, positions, chains). With the chains last, every step of a scan
is one long contiguous operation. Place k lies before position k.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..model.columns import Column
from .arrays import Ints, narrowest

# Operations in all chains together, so that the working arrays stay in the cache.
OPERATIONS = 50_000
MAX_CHAINS = 256


class VectorizedChains:
    """As many chains as keep the working arrays in the cache."""

    def __init__(self, table: Ints, orders: Sequence[Column], passing: bool, seed: int) -> None:
        machines, jobs = table.shape
        self.count = max(1, min(MAX_CHAINS, OPERATIONS // table.size))
        self.insertion_seconds = 1e-4 + machines * 35e-6 + self.count * table.size * 13e-9
        # An operation may follow the whole of the machine before it.
        self._table = table.astype(narrowest(int(table.sum()) + 1))
        self._forbidden = self._table.dtype.type(np.iinfo(self._table.dtype).max)
        self._passing = passing
        self._generator = np.random.default_rng(seed)
        self._held = np.repeat(np.array(orders, narrowest(jobs))[:, :, None], self.count, axis=2)
        self._rebuilt = self._held
        self._chains = np.arange(self.count)

    def rebuild(self, removed: Sequence[Sequence[int]]) -> list[int]:
        orders, taken = self._held, np.array(removed, self._held.dtype).T.copy()
        for jobs in taken:
            orders = _without(orders, jobs)
        for jobs in taken:
            makespans, places = self._best_places(orders, jobs)
            orders = _with(orders, jobs, places.astype(orders.dtype))
        self._rebuilt = orders
        return makespans.tolist()

    def orders(self, chain: int) -> list[list[int]]:
        return self._rebuilt[:, :, chain].tolist()

    def go_on_from(self, sources: Sequence[int]) -> None:
        self._held = np.concatenate([self._held, self._rebuilt], axis=2).take(sources, axis=2)

    def _best_places(self, orders: Ints, jobs: Ints) -> tuple[Ints, Ints]:
        """Each chain's least makespan with its job inserted, and the (machines, chains) places."""
        machines, places = len(orders), orders.shape[1] + 1
        heads, tails, crossings = self._graph(orders)
        own = self._table.take(jobs, axis=1)[:, None, :].repeat(places, axis=1)
        crossed = np.zeros((machines + 1, places, self.count), own.dtype)
        np.multiply(crossings > 0, self._forbidden, out=crossed[1:-1])
        ends, above = _passage(heads, tails, own, crossed[:-1])
        rests, below = _passage(tails[::-1], heads[::-1], own[::-1], crossed[:0:-1])
        makespans = above[-1]
        if self._passing:
            # After machine i the job moves up one place, overtaking the job before it.
            overtaking = np.maximum(above[:-1, 1:], below[-2::-1, :-1])
            np.maximum(overtaking, ends[:-1, 1:] + rests[-2::-1, :-1], out=overtaking)
            np.maximum(overtaking, (crossings[:, :-1] > 1) * self._forbidden, out=overtaking)
            makespans = np.concatenate([makespans, overtaking.min(axis=0)])
        makespans = np.maximum(makespans, heads[-1, -1])

        # Ties go to a random straight place, and only then to an overtaking one.
        least = makespans.min(axis=0)
        preference = self._generator.integers(1, 2**14, makespans.shape, np.int16)
        preference[:places] += 2**14 - 1
        choice = (preference * (makespans == least)).argmax(axis=0)
        if not self._passing:
            return least, np.broadcast_to(choice, (machines, self.count))
        last_behind = overtaking[:, np.maximum(choice - places, 0), self._chains].argmin(axis=0)
        overtaken = choice - places + (np.arange(machines)[:, None] <= last_behind)
        return least, np.where(choice < places, choice, overtaken)

    def _graph(self, orders: Ints) -> tuple[Ints, Ints, Ints]:
        """For each place: the end of the work before it, and the longest path after it.

        Also, from each machine to the next, how far behind the place a job has come from.
        """
        machines, length, count = orders.shape
        jobs = self._table.shape[1]
        slots = orders + np.arange(0, machines * jobs, jobs)[:, None, None]
        times = self._table.take(slots, mode="clip")
        crossings = np.zeros((machines - 1, length + 1, count), orders.dtype)
        source = None
        if self._passing:
            slots *= count
            slots += self._chains
            position = np.empty(machines * jobs * count, orders.dtype)
            position[slots] = np.arange(length, dtype=orders.dtype)[:, None]
            before = position.take(slots[1:] - jobs * count, mode="clip")
            source = before * np.intp(count) + self._chains
            crossings[:, 1:] = _scan(np.maximum, before.swapaxes(0, 1)).swapaxes(0, 1)
            crossings[:, 1:] -= np.arange(length, dtype=orders.dtype)[:, None]
        return (*_heads_and_tails(times, source), crossings)


def _heads_and_tails(times: Ints, source: Ints | None) -> tuple[Ints, Ints]:
    """`source` has each operation's cell on the machine before, or is None for a common order."""
    machines, length, count = times.shape
    worked = np.zeros((machines, length + 1, count), times.dtype)
    worked[:, 1:] = _scan(np.add, times.swapaxes(0, 1)).swapaxes(0, 1)
    left = worked[:, -1:] - worked
    heads, tails = worked.copy(), left.copy()
    # Heads scan forwards and tails backwards, so both share one array, with the tails upside down.
    idle = np.empty((length, 2, count), times.dtype)
    moved = np.empty((length, count), times.dtype)
    for machine in range(1, machines):
        mirror = machines - 1 - machine
        ready, after = heads[machine - 1, 1:], tails[mirror + 1, :-1]
        if source is not None:
            ready = ready.take(source[machine - 1], mode="clip")
            moved.ravel()[source[mirror]] = after
            after = moved
        np.subtract(ready, worked[machine, :-1], out=idle[:, 0])
        np.subtract(after, left[mirror, 1:], out=idle[::-1, 1])
        most = _scan(np.maximum, idle)
        heads[machine, 1:] += most[:, 0]
        tails[mirror, :-1] += most[::-1, 1]
    return heads, tails


def _scan(operation: np.ufunc, values: Ints) -> Ints:
    """`operation.accumulate` down the first axis, in doubling steps, which numpy vectorizes."""
    if values[:1].size < 16:
        return operation.accumulate(values, axis=0, dtype=values.dtype)
    values, spare, step = values.copy(), np.empty(values.shape, values.dtype), 1
    while step < len(values):
        spare[:step] = values[:step]
        operation(values[step:], values[:-step], out=spare[step:])
        values, spare, step = spare, values, 2 * step
    return values


def _passage(heads: Ints, tails: Ints, own: Ints, crossed: Ints) -> tuple[Ints, Ints]:
    """For a job at each place: its end on each machine, and the longest path that it has left by.

    Where two jobs swap across the place, the sums would miss a path, so the place is ruled out.
    """
    ends = heads + own
    for above, time, row in zip(ends, own[1:], ends[1:]):
        np.maximum(row, above + time, out=row)
    longest = np.maximum(ends + tails, crossed)
    for above, row in zip(longest, longest[1:]):
        np.maximum(row, above, out=row)
    return ends, longest


def _positions(length: int, dtype: np.dtype[np.signedinteger]) -> Ints:
    return np.arange(length, dtype=dtype)[:, None]


def _without(orders: Ints, jobs: Ints) -> Ints:
    """Each chain's orders with its one of `jobs` taken out."""
    positions = _positions(orders.shape[1], orders.dtype)
    at = ((orders == jobs) * positions).max(axis=1, keepdims=True)
    return orders[:, :-1] + (orders[:, 1:] - orders[:, :-1]) * (positions[:-1] >= at)


def _with(orders: Ints, jobs: Ints, places: Ints) -> Ints:
    """Each chain's orders with its one of `jobs` put in, at the (machines, chains) `places`."""
    machines, length, count = orders.shape
    positions, places = _positions(length + 1, orders.dtype), places[:, None, :]
    longer = (positions == places) * jobs
    longer[:, :-1] += orders * (positions[:-1] < places)
    longer[:, 1:] += orders * (positions[1:] > places)
    return longer
