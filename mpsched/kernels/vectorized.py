"""The kernels in numpy. Columns are int64 arrays. `protocol.Kernels` describes each function."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import numpy as np

from ..model.columns import Column
from .arrays import Ints, narrowed, narrowest
from .protocol import TimeMatrix
from .vectorized_chains import VectorizedChains
from .vectorized_dp import best_vector as best_vector
from .vectorized_single import PACK_FROM
from .vectorized_single import concatenate as concatenate
from .vectorized_single import is_permutation as is_permutation
from .vectorized_single import order_by_class as order_by_class
from .vectorized_single import span as span
from .vectorized_single import valuer as valuer
from .vectorized_sort import sorted_order

NAME = "numpy"
DP_STEP_SECONDS = 2e-9
DP_MIN_VECTORS = 3000
INSERTION_STEP_SECONDS = 2e-8
INSERTION_MIN_JOBS = 200
# Long columns go in pieces that stay in the cache, with no full-size temporary.
CHUNK = 1 << 15


def chunks(length: int) -> Iterator[slice]:
    """Slices of at most CHUNK that cover the length."""
    return (slice(first, min(first + CHUNK, length)) for first in range(0, length, CHUNK))


def column(values: Iterable[int]) -> Ints:
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    return np.ascontiguousarray(values, dtype=np.int64)


def zeros(length: int) -> Ints:
    return np.zeros(length, np.int64)


def with_work(order: Ints, times: Ints) -> Ints:
    return order[times.take(order) > 0]


def take(values: Ints, order: Ints) -> Ints:
    return values.take(order)


def add(first: Ints, second: Ints) -> Ints:
    return first + second


def weighted_sum(columns: Sequence[Ints], weights: Sequence[int]) -> Ints:
    return cast(Ints, sum(values * weight for values, weight in zip(columns, weights)))


def running_total(values: Ints, order: Ints) -> Ints:
    narrow = narrowed(values)
    totals = np.empty(
        len(order), narrowest(int(values.sum())) if len(order) >= PACK_FROM else np.int64
    )
    for part in chunks(len(order)):
        np.cumsum(narrow.take(order[part]), dtype=totals.dtype, out=totals[part])
        totals[part] += totals[part.start - 1] if part.start else 0
    return totals


def order_by(keys: Ints, falling: bool = False) -> Ints:
    return sorted_order(keys.max() - keys if falling else keys - keys.min())


def ends_in_turn(ready: Ints, processing: Ints, free_at: int = 0) -> Ints:
    """End times of jobs run as listed: S + running max(ready − S + p), with S the running sum."""
    worked = np.cumsum(processing, dtype=np.int64)
    idle = ready - worked
    idle += processing
    if len(idle) == CHUNK and idle.max() <= free_at:
        # A busy machine needs no running maximum, the slowest step.
        return worked + free_at
    idle[0] = max(idle[0], free_at)
    np.maximum.accumulate(idle, out=idle)
    idle += worked
    return idle


def finish_times(ready: Ints, processing: Ints, order: Ints) -> Ints:
    finish = np.empty(len(order), np.int64) if len(order) == len(ready) else ready.copy()
    now = 0
    for part in chunks(len(order)):
        jobs = order[part]
        finish[jobs] = ends = ends_in_turn(ready.take(jobs), processing.take(jobs), now)
        now = ends[-1]
    return finish


def latest_delivery(
    release: Ints, processing: Ints, delivery: Ints, order: Ints, now: int = 0
) -> tuple[int, int, int]:
    value = critical = 0
    for part in chunks(len(order)):
        jobs = order[part]
        ends = ends_in_turn(release.take(jobs), processing.take(jobs), now)
        now = int(ends[-1])
        ends += delivery.take(jobs)
        latest = int(ends.max())
        if latest >= value:
            value, critical = latest, part.start + int(np.flatnonzero(ends == latest)[-1])
    return value, critical, now


def table(times: Sequence[Column]) -> Ints:
    return np.array([column(machine) for machine in times])


def chains(
    table: TimeMatrix, orders: Sequence[Column], passing: bool, seed: int
) -> VectorizedChains:
    return VectorizedChains(np.asarray(table), orders, passing, seed)


def best_insertion(table: TimeMatrix, order: list[int], job: int) -> tuple[int, int]:
    times = np.asarray(table)
    placed = times.take(np.array(order, np.int64), axis=1)
    heads, tails = completions(np.stack([placed, placed[::-1, ::-1]], axis=1)).swapaxes(0, 1)
    # The job's own passage down the machines is the same scan, across the other axis.
    worked = np.cumsum(times[:, job])[:, None]
    ends = np.maximum.accumulate(heads - (worked - times[:, job, None]), axis=0) + worked
    makespans = (ends + tails[::-1, ::-1]).max(axis=0)
    position = int(makespans.argmin())
    return int(makespans[position]), position


def completions(times: Ints) -> Ints:
    """When each machine has finished the first 0, 1, 2 … jobs. `times` is (machines, …, jobs)."""
    worked = np.zeros((*times.shape[:-1], times.shape[-1] + 1), np.int64)
    np.cumsum(times, axis=-1, out=worked[..., 1:])
    idle = np.zeros_like(worked)
    idle[1:, ..., 1:] = worked[:-1, ..., 1:] - worked[1:, ..., :-1]
    for above, row in zip(idle, idle[1:]):
        row += above
        np.maximum.accumulate(row, axis=-1, out=row)
    return idle + worked
