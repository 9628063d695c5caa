"""The kernels in numpy. Columns are int64 arrays. `protocol.Kernels` describes each function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..model.columns import Column
from .vectorized_dp import best_vector as best_vector

NAME = "numpy"
DP_STEP_SECONDS = 2e-9
DP_MIN_VECTORS = 3000
# Long columns go in pieces that stay in the cache, with no full-size temporary.
CHUNK = 1 << 15


def chunks(length: int) -> Iterator[slice]:
    return (slice(first, min(first + CHUNK, length)) for first in range(0, length, CHUNK))


def column(values: Any) -> Column:
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    return np.ascontiguousarray(values, dtype=np.int64)


def take(values: Column, order: Column) -> Column:
    return values.take(order)


def add(first: Column, second: Column) -> Column:
    return first + second


def concatenate(parts: Sequence[Column]) -> Column:
    return np.concatenate([column(part) for part in parts])


def running_total(values: Column, order: Column) -> Column:
    taken = values.take(order)
    return np.cumsum(taken, out=taken)


def order_by(keys: Column, falling: bool = False) -> Column:
    ranks = keys.max() - keys if falling else keys - keys.min()
    return _sorted_indices(ranks)


def _sorted_indices(ranks: Column) -> Column:
    """A stable argsort that overwrites `ranks`."""
    index_bits = _sort_packed(ranks, ranks)
    if not index_bits:
        return np.argsort(ranks, kind="stable").astype(np.int64, copy=False)
    ranks &= (1 << index_bits) - 1
    return ranks


def sorted_with_order(keys: Column) -> tuple[Column, Column]:
    """The stable sorting order of keys that are 0 or more, and the keys in that order."""
    packed = np.empty_like(keys)
    index_bits = _sort_packed(keys, packed)
    if not index_bits:
        order = order_by(keys)
        return order, keys.take(order)
    order = np.empty(len(keys), np.int32)
    np.bitwise_and(packed, (1 << index_bits) - 1, out=order, casting="unsafe")
    packed >>= index_bits
    return order, packed


def _sort_packed(keys: Column, packed: Column) -> int:
    """Sort key and index as one integer, which is stable and takes numpy's far faster plain sort.

    Returns the bits that the index takes, or 0, with nothing done, if the two do not fit.
    """
    index_bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + index_bits > 63:
        return 0
    for part in chunks(len(keys)):
        piece = np.left_shift(keys[part], index_bits, out=packed[part])
        piece |= np.arange(part.start, part.stop)
    packed.sort()
    return index_bits


def narrowest(top: int) -> Any:
    """The smallest signed integer type that holds `top`."""
    return next(kind for kind in (np.int16, np.int32, np.int64) if top <= np.iinfo(kind).max)


def order_by_class(
    release: Column, thresholds: Sequence[int], delivery: Column
) -> tuple[Column, list[int]]:
    top = int(delivery.max())
    if (top + 1) * (len(thresholds) + 1) >= 2**63:
        delivery = np.unique(delivery, return_inverse=True)[1].astype(np.int64)
        top = int(delivery.max())
    ranks = np.empty(len(release), np.int64)
    reaching = [len(release)] + [0] * (len(thresholds) + 1)
    for part in chunks(len(release)):
        classes = np.zeros(part.stop - part.start, np.int16)
        for level, threshold in enumerate(thresholds, 1):
            reached = release[part] >= threshold
            reaching[level] += int(np.count_nonzero(reached))
            classes += reached
        ranks[part] = classes.astype(np.int64) * (top + 1) + (top - delivery[part])
    return _sorted_indices(ranks), [many - few for many, few in zip(reaching, reaching[1:])]


def is_permutation(order: Column, jobs: int) -> bool:
    if len(order) != jobs or order.min() < 0 or order.max() >= jobs:
        return False
    seen = np.zeros(jobs, bool)
    seen[order] = True
    return bool(seen.all())


def ends_in_turn(ready: Column, processing: Column, free_at: int = 0) -> Column:
    """End times of jobs run as listed: S + running max(ready − S + p), with S the running sum."""
    worked = np.cumsum(processing, dtype=np.int64)
    idle = ready - worked
    idle += processing
    idle[0] = max(idle[0], free_at)
    np.maximum.accumulate(idle, out=idle)
    idle += worked
    return idle


def finish_times(ready: Column, processing: Column, order: Column) -> Column:
    finish = np.empty(len(order), np.int64)
    now = 0
    for part in chunks(len(order)):
        jobs = order[part]
        finish[jobs] = ends = ends_in_turn(ready.take(jobs), processing.take(jobs), now)
        now = ends[-1]
    return finish


def latest_delivery(
    release: Column, processing: Column, delivery: Column, order: Column
) -> tuple[int, int, int]:
    now = value = critical = 0
    for part in chunks(len(order)):
        jobs = order[part]
        ends = ends_in_turn(release.take(jobs), processing.take(jobs), now)
        now = int(ends[-1])
        ends += delivery.take(jobs)
        latest = int(ends.max())
        if latest >= value:
            value, critical = latest, part.start + int(np.flatnonzero(ends == latest)[-1])
    return value, critical, now


def table(times: Sequence[Column]) -> Any:
    return np.array([column(machine) for machine in times])


def best_insertion(table: Any, order: list[int], job: int) -> tuple[int, int]:
    placed = table.take(np.array(order, np.int64), axis=1)
    heads, tails = completions(np.stack([placed, placed[::-1, ::-1]], axis=1)).swapaxes(0, 1)
    # The job's own passage down the machines is the same scan, across the other axis.
    worked = np.cumsum(table[:, job])[:, None]
    ends = np.maximum.accumulate(heads - (worked - table[:, job, None]), axis=0) + worked
    makespans = (ends + tails[::-1, ::-1]).max(axis=0)
    position = int(makespans.argmin())
    return int(makespans[position]), position


def completions(times: Any) -> Any:
    """When each machine has finished the first 0, 1, 2 … jobs. `times` is (machines, …, jobs)."""
    worked = np.zeros((*times.shape[:-1], times.shape[-1] + 1), np.int64)
    np.cumsum(times, axis=-1, out=worked[..., 1:])
    idle = np.zeros_like(worked)
    idle[1:, ..., 1:] = worked[:-1, ..., 1:] - worked[1:, ..., :-1]
    for above, row in zip(idle, idle[1:]):
        row += above
        np.maximum.accumulate(row, axis=-1, out=row)
    return idle + worked
