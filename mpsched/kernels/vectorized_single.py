"""The numpy kernels for one machine's columns, which may be ten million long.

Each goes through them in pieces, with no full-size temporary, and can spread those over threads.
A scan that converts or overwrites its input would keep the interpreter from the other threads.
`protocol.Kernels` describes the public functions.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from typing import Callable

import numpy as np

from ..model.columns import Column, largest, smallest
from .arrays import Ints, narrowest, pieces
from .protocol import Spread, StretchSummary, in_turn, measured
from .vectorized_sort import sorted_with

PACK_FROM = 1 << 19
# Some jobs' release, processing and delivery times.
Fetch = Callable[[Ints], Sequence[Ints]]


def concatenate(parts: Sequence[Ints | list[int]], spread: Spread = in_turn) -> Ints:
    starts = [0, *accumulate(map(len, parts))]
    if spread is in_turn:
        return np.concatenate([np.asarray(part, np.int64) for part in parts])
    joined = np.empty(starts[-1], np.int64)

    def fill(piece: slice) -> None:
        covering = range(bisect_right(starts, piece.start) - 1, bisect_left(starts, piece.stop))
        for index in covering:
            first, after = max(piece.start, starts[index]), min(piece.stop, starts[index + 1])
            joined[first:after] = parts[index][first - starts[index] : after - starts[index]]

    spread(fill, pieces(len(joined)))
    return joined


def order_by_class(
    release: Ints,
    processing: Ints,
    delivery: Ints,
    thresholds: Sequence[int],
    spread: Spread = in_turn,
) -> tuple[Ints, Column, list[int]]:
    parts, classes = pieces(len(release)), len(thresholds) + 1
    step = 1 + max(spread(lambda piece: largest(delivery[piece]), parts))
    if step * classes >= 2**63:
        delivery, step = np.unique(delivery, return_inverse=True)[1], len(delivery)
    ranks = np.empty(len(release), narrowest(step * classes))

    def rank(piece: slice) -> list[int]:
        """Also counts the jobs that reach each class."""
        own, reaching = ranks[piece], [piece.stop - piece.start]
        own[:] = delivery[piece]
        np.subtract(step - 1, own, out=own)
        for threshold in thresholds:
            reached = release[piece] >= threshold
            reaching.append(int(np.count_nonzero(reached)))
            own += np.multiply(reached, step, dtype=own.dtype)
        return reaching

    reaching = [*map(sum, zip(*spread(rank, parts))), 0]
    order, (lengths,) = sorted_with(ranks, [processing], spread)
    sizes = [many - few for many, few in zip(reaching, reaching[1:])]
    # A buffer is searched faster than an array, whose entries are numpy's own objects.
    return order, _running_sum(lengths, spread).data, sizes


def _running_sum(values: Ints, spread: Spread) -> Ints:
    parts = pieces(len(values))
    before = [0, *accumulate(spread(lambda piece: int(values[piece].sum(dtype=np.int64)), parts))]
    totals = np.empty(len(values), narrowest(before[-1]))

    def fill(index: int) -> None:
        worked = values[parts[index]].astype(totals.dtype).cumsum(dtype=totals.dtype)
        np.add(worked, before[index], out=totals[parts[index]])

    spread(fill, range(len(parts)))
    return totals


def is_permutation(order: Ints, jobs: int, spread: Spread = in_turn) -> bool:
    seen = np.zeros(jobs, bool)

    def mark(piece: slice) -> None:
        # An index out of range leaves some job unseen. Negative ones are huge when unsigned.
        if order[piece].view(np.uint64).max() < jobs:
            seen[order[piece]] = True

    if len(order) == jobs:
        spread(mark, pieces(jobs))
    return len(order) == jobs and bool(seen.all())


def span(release: Ints, processing: Ints, delivery: Ints, order: Ints) -> StretchSummary:
    return _span(_fetch_each(release, processing, delivery), order, in_turn)


def valuer(
    release: Ints, processing: Ints, delivery: Ints, spread: Spread = in_turn
) -> Callable[[Ints], int]:
    columns = release, processing, delivery
    if len(release) >= PACK_FROM:
        least_tail, *tops = measured(spread, (smallest, delivery), *zip([largest] * 3, columns))
        bits = [top.bit_length() for top in tops]
        if least_tail >= 0 and bits[0] + bits[2] <= 63:
            # Packing is quick, so the words are not kept while the search needs the memory.
            return lambda order: _span(_fetch_packed(columns, bits, spread), order, spread).value
    return lambda order: _span(_fetch_each(*columns), order, spread).value


def _span(fetch: Fetch, order: Ints, spread: Spread) -> StretchSummary:
    def of_piece(piece: slice) -> StretchSummary:
        release, processing, delivery = fetch(order[piece])
        worked = processing.astype(np.int64, copy=False).cumsum()
        idle = np.subtract(release, worked, out=release)
        idle += processing
        idle = np.maximum.accumulate(idle)
        work, end = int(worked[-1]), int(worked[-1] + idle[-1])
        worked += delivery
        idle += worked
        return StretchSummary(work, end, int(worked.max()), int(idle.max()))

    return reduce(StretchSummary.then, spread(of_piece, pieces(len(order))), StretchSummary())


def _fetch_each(*columns: Ints) -> Fetch:
    return lambda jobs: [column.take(jobs) for column in columns]


def _fetch_packed(columns: Sequence[Ints], bits: Sequence[int], spread: Spread) -> Fetch:
    """With a job's times in one word, fetching it is one cache miss and not three.

    Processing times that do not fit stay apart, in a column that is narrow enough to be cached.
    """
    release, processing, delivery = columns
    _, length_bits, tail_bits = bits
    apart = sum(bits) > 63
    words = np.empty_like(release)
    lengths = np.empty(len(release) if apart else 0, np.min_scalar_type(-1 << length_bits))

    def pack(piece: slice) -> None:
        own = np.left_shift(release[piece], tail_bits, out=words[piece])
        own |= delivery[piece]
        if apart:
            lengths[piece] = processing[piece]
        else:
            own <<= length_bits
            own |= processing[piece]

    def fetch(jobs: Ints) -> Sequence[Ints]:
        own = words.take(jobs, mode="clip")
        if apart:
            own_lengths = lengths.take(jobs, mode="clip")
        else:
            own_lengths = own & (1 << length_bits) - 1
            own >>= length_bits
        tails = own & (1 << tail_bits) - 1
        own >>= tail_bits
        return own, own_lengths, tails

    spread(pack, pieces(len(words)))
    return fetch
