"""The types of numpy arrays, and the narrowest integers that are known to fit. Needs numpy."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger]
Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]
IntType = type[np.signedinteger]

# Threads share a column in pieces. Much shorter ones would keep them waiting for the interpreter.
PIECE = 1 << 17


def pieces(length: int) -> list[slice]:
    """Slices of at most PIECE that cover the length. A short column gets shorter ones."""
    size = min(PIECE, max(PIECE // 4, length // 16))
    return [slice(first, min(first + size, length)) for first in range(0, length, size)]


def narrowest(top: int) -> IntType:
    """The smallest signed integer type that holds `top`. Narrow integers are faster."""
    kinds: tuple[IntType, ...] = (np.int16, np.int32, np.int64)
    return next(kind for kind in kinds if top <= np.iinfo(kind).max)


def narrowed(values: Ints) -> Ints:
    """More of a narrow column stays in the cache, which speeds up reading it out of order."""
    return values.astype(narrowest(int(values.max())), copy=False)
