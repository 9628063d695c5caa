"""RAA's DP for a block of Δ-vectors at a time, each in one lane of a big integer."""

from __future__ import annotations

from collections.abc import Iterator

from ..model.budget import Budget
from .lanes import Lanes
from .protocol import Rounded, VectorShare

# The block's integers fit in a second-level cache.
BLOCK = 1 << 12
# A vector's number, and its interval starts.
DeltaVector = tuple[int, tuple[int, ...]]


def best_vector(rounded: Rounded, share: VectorShare, budget: Budget) -> tuple[int, int] | None:
    """See `protocol.Kernels`."""
    horizon = rounded.releases[-1] + max(rounded.draws)
    horizon += sum(rounded.processing) + max(rounded.delivery)
    best = None
    for block in _valid_blocks(rounded, share, budget):
        numbers, starts = zip(*block)
        lanes = Lanes(len(block), horizon)
        values = _values(rounded, lanes, [lanes.pack(each) for each in zip(*starts)], budget)
        if values is None:
            break
        found = min(zip(lanes.unpack(values), numbers))
        best = found if best is None else min(best, found)
    return best


def _valid_blocks(
    rounded: Rounded, share: VectorShare, budget: Budget
) -> Iterator[list[DeltaVector]]:
    """The share's vectors whose starts never fall, about BLOCK at a time."""
    block: list[DeltaVector] = []
    for first in range(share.part * share.run, share.vectors, share.parts * share.run):
        if budget.is_over():
            return
        block += _valid_vectors(rounded, first, min(first + share.run, share.vectors) - 1)
        if len(block) >= BLOCK:
            yield block
            block = []
    if block:
        yield block


def _valid_vectors(rounded: Rounded, first: int, last: int) -> list[DeltaVector]:
    """Those from number `first` to `last`. They grow digit by digit, so a fall drops many."""
    draws, base = rounded.draws, len(rounded.draws)
    vectors: list[DeltaVector] = [(0, ())]
    below = rounded.vectors
    for release in rounded.releases:
        below //= base
        least, after = first // below, last // below + 1
        vectors = [
            (number, (*starts, start))
            for head, starts in vectors
            for number in range(max(least, head * base), min(after, head * base + base))
            if (start := release + draws[number % base]) >= (starts[-1] if starts else 0)
        ]
    return vectors


def _values(rounded: Rounded, lanes: Lanes, starts: list[int], budget: Budget) -> int | None:
    """Each vector's largest ρᵢ + Δᵢ + aᵢ + q. A lane's top bit says whether a job is unplaced."""
    # The last interval has room for every job.
    limits = [start | lanes.tops for start in (*starts[1:], lanes.fill(lanes.largest))]
    ends, value = starts[:], 0
    jobs = zip(rounded.first_interval, rounded.processing, rounded.delivery)
    for count, (first, length, tail) in enumerate(jobs):
        if count % 256 == 255 and budget.is_over():
            return None
        lengths, unplaced, job_ends = lanes.fill(length), lanes.tops, 0
        for interval in range(first, len(ends)):
            trial = ends[interval] + lengths
            fits = (limits[interval] - trial) & unplaced
            if fits == lanes.tops:
                job_ends = ends[interval] = trial
                break
            if fits:
                placed = fits - (fits >> lanes.top_bit)
                ends[interval] += lengths & placed
                job_ends |= trial & placed
                if fits == unplaced:
                    break
                unplaced ^= fits
        value = lanes.maximum(job_ends + lanes.fill(tail), value)
    return value
