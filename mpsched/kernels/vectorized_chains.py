"""Many flow shop schedules side by side, for iterated greedy. `protocol.Chains` describes them.

Orders and times are (machines, positions, chains). Place k lies before position k.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model.columns import Column
from . import vectorized_paths as paths
from .arrays import Ints, narrowest

# Operations in all chains together, so that the working arrays stay in the cache.
OPERATIONS = 50_000
MAX_CHAINS = 256
# How many places further back a job may be above and below the machine where it changes places.
# It goes straight through, lets the next job pass, or overtakes one or two.
SHIFTS = np.array([(0, 0), (0, 1), (1, 0), (2, 0)])


class _Band(NamedTuple):
    """The machines being rebuilt, and the (jobs, chains) times that the others need around them."""

    table: Ints
    release: Ints
    delivery: Ints


class VectorizedChains:
    """As many chains as keep the working arrays in the cache."""

    def __init__(self, table: Ints, orders: Sequence[Column], passing: bool, seed: int) -> None:
        machines, jobs = table.shape
        self.count = max(1, min(MAX_CHAINS, OPERATIONS // table.size))
        seconds = 1e-4 + machines * 35e-6 + self.count * table.size * 13e-9
        self.insertion_seconds = seconds * (1.8 if passing else 1)
        # An operation may follow the whole of the machine before it.
        self._table = table.astype(narrowest(int(table.sum()) + 1))
        self._forbidden = self._table.dtype.type(np.iinfo(self._table.dtype).max)
        self._passing = passing
        self._generator = np.random.default_rng(seed)
        self._held = np.array(orders, narrowest(jobs * self.count))[:, :, None].repeat(
            self.count, 2
        )
        self._rebuilt = self._held
        self._chains = np.arange(self.count)

    def rebuild(self, removed: Sequence[Sequence[int]], machines: range) -> list[int]:
        first, last = machines.start, machines.stop
        band, orders = self._band(first, last), self._held[first:last]
        taken = np.array(removed, orders.dtype).T.copy()
        for jobs in taken:
            orders = _without(orders, jobs)
        for jobs in taken:
            makespans, places = self._best_places(band, orders, jobs)
            orders = _with(orders, jobs, places.astype(orders.dtype))
        self._rebuilt = np.concatenate([self._held[:first], orders, self._held[last:]])
        if self._passing:
            ends = paths.finish_times(band.table, orders, band.release)
            makespans = (ends + band.delivery).max(axis=0)
        return makespans.tolist()

    def orders(self, chain: int) -> list[list[int]]:
        return self._rebuilt[:, :, chain].tolist()

    def go_on_from(self, sources: Sequence[int]) -> None:
        self._held = np.concatenate([self._held, self._rebuilt], axis=2).take(sources, axis=2)

    def _band(self, first: int, last: int) -> _Band:
        table, held = self._table, self._held
        release = delivery = np.zeros(held.shape[1:], table.dtype)
        if first:
            release = paths.finish_times(table[:first], held[:first], release)
        if last < len(table):
            delivery = paths.finish_times(table[last:][::-1], held[last:][::-1, ::-1], delivery)
        return _Band(table[first:last], release, delivery)

    def _best_places(self, band: _Band, orders: Ints, jobs: Ints) -> tuple[Ints, Ints]:
        """Each chain's least makespan with its job inserted, and the (machines, chains) places.

        With passing, the makespan may be too low.
        """
        machines, places = len(orders), orders.shape[1] + 1
        times = paths.times_in_order(band.table, orders)
        source, crossings = self._crossings(orders)
        release = band.release.take(paths.cells(orders[0]))
        delivery = band.delivery.take(paths.cells(orders[-1]))
        heads, tails = paths.heads_and_tails(times, source, release, delivery)
        without_job = (heads[-1, 1:] + delivery).max(axis=0)
        np.maximum(heads[0], band.release[jobs, self._chains], out=heads[0])
        np.maximum(tails[-1], band.delivery[jobs, self._chains], out=tails[-1])
        own = band.table.take(jobs, axis=1)[:, None, :].repeat(places, axis=1)
        options = self._options(heads, tails, times, own, crossings)
        makespans = np.maximum(options.min(axis=1).reshape(-1, self.count), without_job)

        # Ties go to a random straight place, and only then to another.
        least = makespans.min(axis=0)
        preference = self._generator.integers(1, 2**14, makespans.shape, np.int16)
        preference[:places] += 2**14 - 1
        shift, place = np.divmod((preference * (makespans == least)).argmax(axis=0), places)
        last_above = options[shift, :, place, self._chains].argmin(axis=1)
        return least, place + np.where(np.arange(machines)[:, None] <= last_above, *SHIFTS[shift].T)

    def _crossings(self, orders: Ints) -> tuple[Ints | None, Ints]:
        """Each operation's cell on the machine before, unless the order is common.

        Also, from each machine to the next, how far behind each place a job has come from.
        """
        machines, length, count = orders.shape
        crossings = np.zeros((machines - 1, length + 1, count), orders.dtype)
        if not self._passing:
            return None, crossings
        each_machine = self._table.shape[1] * count
        slots = paths.cells(orders).astype(np.intp)
        slots += np.arange(0, machines * each_machine, each_machine)[:, None, None]
        position = np.empty(machines * each_machine, orders.dtype)
        position[slots] = _positions(length, orders.dtype)
        slots -= each_machine
        before = position.take(slots[1:], mode="clip")
        crossings[:, 1:] = paths.scan(np.maximum, before.swapaxes(0, 1)).swapaxes(0, 1)
        crossings[:, 1:] -= _positions(length, orders.dtype)
        return paths.cells(before).astype(np.intp), crossings

    def _options(self, heads: Ints, tails: Ints, times: Ints, own: Ints, crossings: Ints) -> Ints:
        """The longest path through the job, as (SHIFTS, last machine above, places, chains)."""
        machines, places, count = heads.shape
        crossed = np.zeros((machines + 1, places, count), own.dtype)
        np.multiply(crossings > 0, self._forbidden, out=crossed[1:-1])
        ends, above = paths.passage(heads, tails, own, crossed[:-1])
        if not self._passing or machines == 1:
            return above[None, -1:]
        rests, below = paths.passage(tails[::-1], heads[::-1], own[::-1], crossed[:0:-1])
        rests, below = rests[::-1], below[::-1]
        options = np.full((len(SHIFTS), machines - 1, places, count), self._forbidden)
        options[0, 0] = above[-1]
        for option, (up, down) in zip(options[1:], SHIFTS[1:].tolist()):
            fitting = places - up - down
            upper, lower = np.s_[:-1, up : up + fitting], np.s_[1:, down : down + fitting]
            option = np.maximum(above[upper], below[lower], out=option[:, :fitting])
            np.maximum(option, ends[upper] + rests[lower], out=option)
            if up:
                np.maximum(option, (crossings[:, :fitting] > up) * self._forbidden, out=option)
        # A path may also leave the job and come back to it, along the job that passes. That is
        # taken to be one job on all machines, so this is only a lower bound.
        passer_ends = paths.ends_after(ends[:-1, :-1], times[:-1])
        passer_rests = paths.ends_after(rests[:0:-1, 1:], times[:0:-1])[::-1]
        np.maximum(passer_ends, heads[:-1, 1:], out=passer_ends)
        passer_ends += np.maximum(passer_rests, tails[1:, :-1], out=passer_rests)
        np.maximum(options[1, :, :-1], passer_ends, out=options[1, :, :-1])
        return options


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
