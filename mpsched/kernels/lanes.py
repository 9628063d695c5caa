"""Python's big integers as a vector unit: one integer holds many values, each in its own lane.

`+`, `-` and `*` by a plain number work on all lanes at once, at about 1 ns for 30 bits. Carries
between lanes cancel out, so only a sum's final values must lie from 0 to `Lanes.largest`.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence

# Values in lanes, the first in the lowest bits.
Packed = int

_TYPECODES = {array(code).itemsize: code for code in "BHIQ"}


class Lanes:
    """`count` lanes of whole bytes, wide enough for `largest` with the top bit kept clear."""

    def __init__(self, count: int, largest: int) -> None:
        self.count = count
        self.size = largest.bit_length() // 8 + 1
        self.top_bit = 8 * self.size - 1
        self.largest = (1 << self.top_bit) - 1
        self.ones = int.from_bytes((1).to_bytes(self.size, "little") * count, "little")
        self.tops = self.ones << self.top_bit
        self._item_size = min((size for size in _TYPECODES if size >= self.size), default=0)

    def fill(self, value: int) -> Packed:
        return value * self.ones

    def pack(self, values: Iterable[int]) -> Packed:
        if not self._item_size:
            parts = (value.to_bytes(self.size, "little") for value in values)
            return int.from_bytes(b"".join(parts), "little")
        items = _little_endian(array(_TYPECODES[self._item_size], values))
        return int.from_bytes(_resized(items.tobytes(), self._item_size, self.size), "little")

    def unpack(self, packed: Packed) -> Sequence[int]:
        data, size = self.to_bytes(packed), self.size
        if not self._item_size:
            starts = range(0, len(data), size)
            return [int.from_bytes(data[at : at + size], "little") for at in starts]
        data = _resized(data, size, self._item_size)
        return _little_endian(array(_TYPECODES[self._item_size], data))

    def to_bytes(self, packed: Packed) -> bytes:
        return packed.to_bytes(self.count * self.size, "little")

    def at_least(self, first: Packed, second: Packed) -> Packed:
        """A mask for `&`: `largest` in the lanes where first ≥ second, and 0 in the others."""
        kept = ((first | self.tops) - second) & self.tops
        return kept - (kept >> self.top_bit)

    def excess(self, first: Packed, second: Packed) -> Packed:
        """max(first - second, 0)."""
        difference = (first | self.tops) - second
        kept = difference & self.tops
        return difference & (kept - (kept >> self.top_bit))

    def maximum(self, first: Packed, second: Packed) -> Packed:
        return second + self.excess(first, second)

    def minimum(self, first: Packed, second: Packed) -> Packed:
        return first - self.excess(first, second)


def _little_endian(items: array[int]) -> array[int]:
    if sys.byteorder == "big":
        items.byteswap()
    return items


def _resized(data: bytes, old: int, new: int) -> bytes:
    """Little-endian items of `old` bytes, cut or padded to `new` bytes."""
    if old == new:
        return data
    resized = bytearray(len(data) // old * new)
    for byte in range(min(old, new)):
        resized[byte::new] = data[byte::old]
    return bytes(resized)
