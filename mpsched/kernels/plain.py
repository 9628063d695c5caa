"""The kernels in plain Python. Columns are lists. `protocol.Kernels` describes each function."""

from __future__ import annotations

import operator
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, count
from typing import Callable

from ..model.columns import Column
from .plain_chains import PlainChains, best_places
from .plain_dp import best_vector as best_vector
from .protocol import Spread, StretchSummary, TimeMatrix, in_turn

NAME = "python"
# Several times what lanes need, but a seed's schedule under a work limit depends on it.
DP_STEP_SECONDS = 1e-7
DP_MIN_VECTORS = 1
INSERTION_STEP_SECONDS = 2.5e-7
INSERTION_MIN_JOBS = 10
CHUNK = 2048
COMPACT_FROM = 50_000


def column(values: Iterable[int]) -> list[int]:
    if isinstance(values, list):
        return values
    return values.tolist() if hasattr(values, "tolist") else list(values)


def zeros(length: int) -> list[int]:
    return [0] * length


def with_work(order: Column, times: Column) -> list[int]:
    return list(filter(times.__getitem__, order))


def compacted(values: list[int]) -> list[int]:
    """Shuffled integers lie all over memory. Fresh ones lie in order, and read far faster."""
    return array("q", values).tolist() if len(values) > COMPACT_FROM else values


def take(values: Column, order: Column) -> list[int]:
    # One call fetches scattered values several times as fast as a loop does.
    return (
        list(operator.itemgetter(*order)(values)) if len(order) > 1 else [values[i] for i in order]
    )


def add(first: Column, second: Column) -> list[int]:
    return list(map(operator.add, first, second))


def weighted_sum(columns: Sequence[Column], weights: Sequence[int]) -> list[int]:
    return [sum(map(operator.mul, row, weights)) for row in zip(*columns)]


def concatenate(parts: Sequence[Column], spread: Spread = in_turn) -> list[int]:
    return list(chain.from_iterable(parts))


def running_total(values: Column, order: Column) -> list[int]:
    return list(accumulate(take(values, order)))


def order_by(keys: Column, falling: bool = False) -> list[int]:
    return compacted(sorted(range(len(keys)), key=keys.__getitem__, reverse=falling))


def order_by_class(
    release: Column,
    processing: Column,
    delivery: Column,
    thresholds: Sequence[int],
    spread: Spread = in_turn,
) -> tuple[list[int], Column, list[int]]:
    classes: list[list[int]] = [[] for _ in range(len(thresholds) + 1)]
    for job, date in enumerate(release):
        classes[bisect_right(thresholds, date)].append(job)
    for members in classes:
        members.sort(key=delivery.__getitem__, reverse=True)
    order = compacted(concatenate(classes))
    return order, running_total(processing, order), [len(members) for members in classes]


def is_permutation(order: Column, jobs: int, spread: Spread = in_turn) -> bool:
    if len(order) != jobs or min(order) < 0 or max(order) >= jobs:
        return False
    seen = bytearray(jobs)
    for job in order:
        seen[job] = 1
    return 0 not in seen


def finish_times(ready: Column, processing: Column, order: Column) -> list[int]:
    finish = list(ready)
    now = 0
    for job in order:
        earliest = ready[job]
        finish[job] = now = (now if now > earliest else earliest) + processing[job]
    return finish


def latest_delivery(
    release: Column, processing: Column, delivery: Column, order: Column, now: int = 0
) -> tuple[int, int, int]:
    value = critical = 0
    for first in range(0, len(order), CHUNK):
        jobs = order[first : first + CHUNK]
        rows = zip(count(first), *(take(times, jobs) for times in (release, processing, delivery)))
        for position, earliest, length, tail in rows:
            now = (now if now > earliest else earliest) + length
            if now + tail >= value:
                value, critical = now + tail, position
    return value, critical, now


def span(release: Column, processing: Column, delivery: Column, order: Column) -> StretchSummary:
    work = idle = longest = value = 0
    rows = zip(*(take(times, order) for times in (release, processing, delivery)))
    for earliest, length, tail in rows:
        if earliest > work + idle:
            idle = earliest - work
        work += length
        tail += work
        if tail > longest:
            longest = tail
        if idle + tail > value:
            value = idle + tail
    return StretchSummary(work, work + idle, longest, value)


def valuer(
    release: Column, processing: Column, delivery: Column, spread: Spread = in_turn
) -> Callable[[Column], int]:
    if len(release) > COMPACT_FROM:
        release, processing, delivery = (
            array("q", each) for each in (release, processing, delivery)
        )
    return lambda order: latest_delivery(release, processing, delivery, order)[0]


def table(times: Sequence[Column]) -> TimeMatrix:
    return [column(machine) for machine in times]


def chains(table: TimeMatrix, orders: Sequence[Column], passing: bool, seed: int) -> PlainChains:
    return PlainChains(list(table), orders, passing, seed)


def best_insertion(table: TimeMatrix, order: list[int], job: int) -> tuple[int, int]:
    rows = list(table)
    makespan, places = best_places(rows, [order] * len(rows), job, passing=False)
    return makespan, places[0]
