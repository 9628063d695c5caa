"""Stable sorting of keys that are 0 or more, with the same result on every CPU.

Key and index are packed into one integer, which makes any sort stable. Millions of them are
first split by their leading byte, so that the rest of the work stays in the cache. That also
avoids numpy's AVX-512 partition step, which is five times slower than its AVX2 one on AMD Zen 4.
"""

from __future__ import annotations

from collections.abc import Iterator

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
            keys.take(order, out=sorted_keys)
        return order
    order, done = np.empty(len(keys), np.int64), 0
    for packed in _sorted_parts(keys, key_bits, index_bits):
        part = slice(done, done + len(packed))
        np.bitwise_and(packed, (1 << index_bits) - 1, out=order[part])
        if sorted_keys is not None:
            np.right_shift(packed, index_bits, out=sorted_keys[part], casting="unsafe")
        done = part.stop
    return order


def _pack(keys: Column, first: int, index_bits: int) -> Column:
    packed = np.left_shift(keys, index_bits, dtype=np.int64)
    packed |= np.arange(first, first + len(keys))
    return packed


def _sorted_parts(keys: Column, key_bits: int, index_bits: int) -> Iterator[Column]:
    if len(keys) < SPLIT_FROM:
        yield np.sort(_pack(keys, 0, index_bits))
        return
    rest_bits = max(0, key_bits - 8)
    grouped, edges = np.empty(len(keys), np.int64), []
    for first in range(0, len(keys), PIECE):
        piece = keys[first : first + PIECE]
        leading = (piece >> rest_bits).astype(np.uint8)
        moves = leading.argsort(kind="stable")
        _pack(piece, first, index_bits).take(moves, out=grouped[first : first + PIECE], mode="clip")
        ends = leading.take(moves).searchsorted(np.arange(256, dtype=np.uint8), "right")
        edges.append([first, *(first + ends).tolist()])
    for byte in range(256):
        bucket = np.concatenate([grouped[edge[byte] : edge[byte + 1]] for edge in edges])
        yield _sort_bucket(bucket, rest_bits, index_bits)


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
