"""RAA's DP for a block of Δ-vectors at a time. Arrays are (intervals, vectors) or (vectors,)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

import numpy as np

from ..model.budget import Budget
from .arrays import Ints, IntType, narrowest
from .protocol import Rounded, VectorShare

# The block and its scratch rows fit in a second-level cache.
BLOCK = 1 << 14


def best_vector(rounded: Rounded, share: VectorShare, budget: Budget) -> tuple[int, int] | None:
    """See `protocol.Kernels`."""
    first_interval, processing, delivery, releases, draws = cast("tuple[Ints, ...]", rounded)
    horizon = int(releases[-1] + draws.max()) + int(processing.sum() + delivery.max())
    dtype = narrowest(horizon)
    # Zero-dimensional arrays spare numpy a conversion in every call.
    lengths, tails = processing.astype(dtype), delivery.astype(dtype)
    jobs = [
        (first, lengths[job, ...], tails[job, ...])
        for job, first in enumerate(first_interval.tolist())
    ]
    best = None
    for numbers, starts in _valid_blocks(rounded, share, dtype, budget):
        values = _values(jobs, starts, budget)
        if values is None:
            break
        place = int(values.argmin())
        if best is None or values[place] < best[0]:
            best = int(values[place]), int(numbers[place])
    return best


def _valid_blocks(
    rounded: Rounded, share: VectorShare, dtype: IntType, budget: Budget
) -> Iterator[tuple[Ints, Ints]]:
    """Numbers and interval starts of the vectors whose starts never fall, about BLOCK at a time."""
    choices = (cast(Ints, rounded.releases)[:, None] + cast(Ints, rounded.draws)).astype(dtype)
    runs = range(share.part * share.run, share.vectors, share.parts * share.run)
    step = max(1, BLOCK // 2 // share.run)
    held_numbers, held_starts, held = [], [], 0
    for first in range(0, len(runs), step):
        if budget.is_over():
            return
        firsts = np.array(runs[first : first + step], np.int64)
        numbers = (firsts[:, None] + np.arange(share.run)).ravel()
        numbers = numbers[numbers < share.vectors]
        starts = _decode(numbers, choices)
        valid = np.flatnonzero((starts[1:] >= starts[:-1]).all(axis=0))
        held_numbers.append(numbers[valid])
        held_starts.append(starts.take(valid, axis=1))
        held += len(valid)
        if held >= BLOCK or (held and first + step >= len(runs)):
            yield np.concatenate(held_numbers), np.concatenate(held_starts, axis=1)
            held_numbers, held_starts, held = [], [], 0


def _decode(numbers: Ints, choices: Ints) -> Ints:
    """The vectors' interval starts. `choices` is (intervals, draws)."""
    intervals, base = choices.shape
    starts = np.empty((intervals, len(numbers)), choices.dtype)
    for interval in reversed(range(intervals)):
        higher = numbers // base
        starts[interval] = choices[interval].take(numbers - higher * base)
        numbers = higher
    return starts


def _values(jobs: list[tuple[int, Ints, Ints]], starts: Ints, budget: Budget) -> Ints | None:
    """Each vector's largest ρᵢ + Δᵢ + aᵢ + q. Masks multiply, which is faster than selecting."""
    limits, ends = list(starts[1:]), list(starts.copy())
    last = len(ends) - 1
    value = np.zeros_like(ends[0])
    unplaced, placed, trial = (np.empty_like(value) for _ in range(3))
    fits = np.empty(len(value), bool)

    def place(end: Ints, where: Ints, length: Ints, tail: Ints) -> None:
        np.add(end, np.multiply(where, length, trial), end)
        np.multiply(np.add(end, tail, trial), where, trial)
        np.maximum(value, trial, out=value)

    for count, (first, length, tail) in enumerate(jobs):
        if count % 256 == 255 and budget.is_over():
            return None
        unplaced.fill(1)
        for interval in range(first, last):
            np.less_equal(np.add(ends[interval], length, trial), limits[interval], fits)
            np.multiply(unplaced, fits, placed)
            np.subtract(unplaced, placed, unplaced)
            place(ends[interval], placed, length, tail)
        place(ends[last], unplaced, length, tail)
    return value
