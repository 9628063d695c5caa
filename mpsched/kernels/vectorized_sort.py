"""A stable radix sort that takes other columns along, with the same result on every CPU.

Millions of keys are first dealt into buckets by their leading bits, so that the rest of the work
stays in the cache, and both steps can be spread over threads. It needs only numpy's sort of 8 and
16 bits: the others' speed varies fivefold between CPUs and versions.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..model.columns import largest, smallest
from .arrays import Ints, narrowest, pieces
from .protocol import Spread, in_turn, measured

SPLIT_FROM = 1 << 18
# Buckets are made about this long, as far as one byte of the keys can tell them apart.
BUCKET = 1 << 15
# Keys this short need only be dealt, each into a bucket of its own.
WHOLE_KEY_BITS = 12


def sorted_order(keys: Ints) -> Ints:
    """The indices that sort `keys`. Equal keys stay in index order."""
    return sorted_with(keys, ())[0]


def sorted_with(
    keys: Ints, columns: Sequence[Ints], spread: Spread = in_turn
) -> tuple[Ints, list[Ints]]:
    """The same order, and each column of values from 0 in that order, in its narrowest type."""
    # The keys themselves may be one of the columns, and are then moved only once.
    at = next((at for at, column in enumerate(columns) if column is keys), len(columns))
    moving = list(columns) if at < len(columns) else [*columns, keys]
    least, *tops = measured(spread, (smallest, keys), *((largest, each) for each in moving))
    bits = (tops[at] - least).bit_length()
    if len(keys) < SPLIT_FROM:
        order = _radix_order(keys - least, bits)
        return order, [each.astype(narrowest(top)).take(order) for each, top in zip(columns, tops)]

    leading_bits = min(8, (len(keys) // BUCKET).bit_length() - 1)
    rest_bits = 0 if bits <= WHOLE_KEY_BITS else bits - leading_bits
    moving = moving if rest_bits else list(columns)
    order = np.empty(len(keys), np.int64)
    moved = [np.empty(len(keys), narrowest(top)) for top in tops[: len(moving)]]
    buckets = _deal(
        _BucketBits(keys, least, rest_bits, bits), order, list(zip(moving, moved)), spread
    )

    def finish(bucket: slice) -> None:
        rest = moved[at][bucket] - least
        # Keys that crowd into one bucket are dealt again.
        within = _radix_order(rest, rest_bits) if len(rest) < SPLIT_FROM else sorted_order(rest)
        for column in (order, *moved):
            column[bucket] = column[bucket].take(within, mode="clip")

    if rest_bits:
        spread(finish, buckets)
    return order, moved[: len(columns)]


def _radix_order(keys: Ints, bits: int) -> Ints:
    """The order by the lowest `bits`, in passes of up to 16 from the lowest up."""
    order = None
    for shift in range(0, max(1, bits), 16):
        digits = (keys >> shift if shift else keys).astype(_digit_type(bits - shift))
        if order is None:
            order = digits.argsort(kind="stable")
        else:
            order = order.take(digits.take(order, mode="clip").argsort(kind="stable"), mode="clip")
    assert order is not None
    return order.astype(np.int64, copy=False)


def _digit_type(bits: int) -> type[np.unsignedinteger]:
    return np.uint8 if bits <= 8 else np.uint16


class _BucketBits:
    """The bits of key - `least` from `low` up to `high`, which name a key's bucket."""

    def __init__(self, keys: Ints, least: int, low: int, high: int) -> None:
        self._keys, self._least, self._low = keys, least, low
        self._values = np.empty(len(keys), _digit_type(high - low))
        self._buckets = 1 << high - low

    def count(self, piece: slice) -> Ints:
        """How many keys of the piece go into each bucket."""
        digits = self._keys[piece] - self._least
        digits >>= self._low
        self._values[piece] = digits
        return np.bincount(digits, minlength=self._buckets)

    def order(self, piece: slice) -> Ints:
        """The indices that sort a counted piece by bucket."""
        return self._values[piece].argsort(kind="stable")


def _deal(
    digits: _BucketBits, order: Ints, moves: Sequence[tuple[Ints, Ints]], spread: Spread
) -> list[slice]:
    """Fill `order`, and each move's second column from its first. Returns the buckets in use."""
    parts = pieces(len(order))
    counts = np.array(spread(digits.count, parts))  # (pieces, buckets)
    ends = counts.sum(axis=0).cumsum()
    # How far each run of equal digits moves, from the sorted piece to its bucket.
    shifts = ends - counts[::-1].cumsum(axis=0)[::-1] - (counts.cumsum(axis=1) - counts)
    in_piece = np.arange(parts[0].stop)

    def deal(index: int) -> None:
        piece = parts[index]
        within, places = digits.order(piece), shifts[index].repeat(counts[index])
        places += in_piece[: len(places)]
        for source, target in moves:
            target[places] = source[piece].astype(target.dtype).take(within, mode="clip")
        within += piece.start
        order[places] = within

    spread(deal, range(len(parts)))
    return [slice(first, after) for first, after in zip([0, *ends], ends) if first < after]
