"""Stable sorting of keys that are 0 or more, with the same result on every CPU.

Key and index are packed into one integer, which makes any sort stable. Millions of them are
first split by their leading byte, so that the rest of the work stays in the cache. That also
avoids numpy's AVX-512 partition step, which is five times slower than its AVX2 one on AMD Zen 4.
"""

from __future__ import annotations

import numpy as np

from ..model.columns import Column

SPLIT_FROM = 1 << 19
PIECE = 1 << 16
# numpy sorts rows this short in registers.
ROW = 64


def sorted_order(keys: Column, sorted_keys: Column | None = None) -> Column:
    """The indices that sort `keys`. The keys in that order go to `sorted_keys`, if given."""
    key_bits, index_bits = int(keys.max()).bit_length(), len(keys).bit_length()
    if key_bits + index_bits > 63:
        order = np.argsort(keys, kind="stable").astype(np.int64, copy=False)
        if sorted_keys is not None:
            sorted_keys[:] = keys.take(order)
        return order
    if len(keys) < SPLIT_FROM:
        packed = _pack(keys, 0, index_bits)
        packed.sort()
        return _unpack(packed, packed, sorted_keys, index_bits)
    rest_bits = max(0, key_bits - 8)
    # One array holds the buckets and then the order: fresh memory is slow to come by.
    order, ends = _by_leading_byte(keys, rest_bits, index_bits)
    for part in map(slice, [0, *ends], ends):
        packed = _sort_bucket(order[part], rest_bits, index_bits)
        _unpack(packed, order[part], None if sorted_keys is None else sorted_keys[part], index_bits)
    return order


def _pack(keys: Column, first: int, index_bits: int) -> Column:
    """Each key above its index, which counts from `first`."""
    packed = np.left_shift(keys, index_bits, dtype=np.int64)
    packed |= np.arange(first, first + len(keys))
    return packed


def _unpack(packed: Column, order: Column, keys: Column | None, index_bits: int) -> Column:
    """Write the indices to `order` and the keys to `keys`. Returns `order`."""
    if keys is not None:
        keys[:] = packed >> index_bits
    return np.bitwise_and(packed, (1 << index_bits) - 1, out=order)


def _by_leading_byte(keys: Column, rest_bits: int, index_bits: int) -> tuple[Column, list[int]]:
    """The packed keys in 256 buckets, each in index order, and where each bucket ends."""
    firsts = range(0, len(keys), PIECE)
    leading = [(keys[first : first + PIECE] >> rest_bits).astype(np.uint8) for first in firsts]
    counts = np.array([np.bincount(piece, minlength=256) for piece in leading])
    ends = counts.sum(axis=0).cumsum()
    # For each piece and byte, how far its keys move from the sorted piece to their bucket.
    shifts = ends - counts[::-1].cumsum(axis=0)[::-1] - (counts.cumsum(axis=1) - counts)
    buckets, places = np.empty(len(keys), np.int64), np.arange(PIECE)
    for first, piece, count, shift in zip(firsts, leading, counts, shifts):
        packed = _pack(keys[first : first + PIECE], first, index_bits)
        buckets[shift.repeat(count) + places[: len(piece)]] = packed.take(
            piece.argsort(kind="stable")
        )
    return buckets, ends.tolist()


def _sort_bucket(packed: Column, rest_bits: int, index_bits: int) -> Column:
    """A radix pass over the next 16 bits leaves so little to do that short rows finish it."""
    if rest_bits:
        digits = packed >> (index_bits + max(0, rest_bits - 16))
        digits = digits.astype(np.uint8 if rest_bits <= 8 else np.uint16)
        packed = packed.take(digits.argsort(kind="stable"))
    if rest_bits > 16:
        for shifted in (packed, packed[ROW // 2 :]):
            whole = len(shifted) // ROW * ROW
            shifted[:whole].reshape(-1, ROW).sort(axis=1)
            shifted[whole:].sort()
        if (packed[1:] < packed[:-1]).any():
            packed.sort()
    return packed
