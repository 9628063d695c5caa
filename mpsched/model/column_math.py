"""Whole-column arithmetic in numpy's notation, which also runs on lists of unbounded integers.

It is for reading, checking and reporting schedules. Solvers have `kernels/` instead.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, compress, count, repeat
from typing import Any, Callable, Protocol, overload

from .columns import Column, as_list, is_numpy

# Below this many rows, importing numpy takes longer than it saves.
NUMPY_ROWS = 20_000


class Vector(Protocol):
    """A numpy array or a `ListVector`, with only what both can do."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[int]: ...
    @overload
    def __getitem__(self, index: int, /) -> int: ...
    @overload
    def __getitem__(self, index: Vector | slice, /) -> Vector: ...
    def __setitem__(self, places: Vector, values: Vector | int, /) -> None: ...
    def __add__(self, other: Vector | int, /) -> Vector: ...
    def __sub__(self, other: Vector | int, /) -> Vector: ...
    def __mul__(self, other: Vector | int, /) -> Vector: ...
    def __and__(self, other: Vector | int, /) -> Vector: ...
    def __or__(self, other: Vector | int, /) -> Vector: ...
    def __lt__(self, other: Vector | int, /) -> Vector: ...
    def __le__(self, other: Vector | int, /) -> Vector: ...
    def __gt__(self, other: Vector | int, /) -> Vector: ...
    def __ge__(self, other: Vector | int, /) -> Vector: ...
    def __eq__(self, other: Vector | int, /) -> Vector: ...  # type: ignore[override]
    def __ne__(self, other: Vector | int, /) -> Vector: ...  # type: ignore[override]


def _elementwise(operation: Callable[[int, int], int]) -> Callable[..., Any]:
    """The operation on a list and either a list or one number."""

    def apply(first: list[int], second: list[int] | int) -> ListVector:
        others = second if isinstance(second, list) else repeat(second)
        return ListVector(map(operation, first, others))

    return apply


class ListVector(list):
    """A list whose operators work entry by entry, and which can be indexed by a list of places."""

    __add__ = __iadd__ = _elementwise(operator.add)
    __sub__ = _elementwise(operator.sub)
    __mul__ = _elementwise(operator.mul)
    __and__ = _elementwise(operator.and_)
    __or__ = _elementwise(operator.or_)
    __lt__ = _elementwise(operator.lt)
    __le__ = _elementwise(operator.le)
    __gt__ = _elementwise(operator.gt)
    __ge__ = _elementwise(operator.ge)
    __eq__ = _elementwise(operator.eq)
    __ne__ = _elementwise(operator.ne)

    def __getitem__(self, index: Any) -> Any:
        entry = super().__getitem__
        if isinstance(index, list):
            return ListVector(map(entry, index))
        return ListVector(entry(index)) if isinstance(index, slice) else entry(index)

    def __setitem__(self, places: Any, values: Any) -> None:
        put = super().__setitem__
        for place, value in zip(places, values if isinstance(values, list) else repeat(values)):
            put(place, value)


def numpy_pays(rows: int) -> bool:
    """Whether numpy can be imported, and is worth it for so many rows."""
    if rows < NUMPY_ROWS:
        return False
    try:
        import numpy  # noqa: F401
    # Not only ImportError: on a CPU too old for it, numpy raises RuntimeError.
    except Exception:
        return False
    return True


def _numpy() -> Any:
    """Imported on first use. Its own types would not let an array pass as a `Vector`."""
    import numpy

    return numpy


def vector(values: Column, in_numpy: bool) -> Vector:
    """The column as a vector, which may share its memory."""
    if not in_numpy:
        return values if isinstance(values, ListVector) else ListVector(as_list(values))
    if isinstance(values, range):
        return _numpy().arange(values.start, values.stop, values.step, dtype="int64")
    return _numpy().asarray(values, dtype="int64")


def zeros(length: int, in_numpy: bool, narrow: bool = False) -> Vector:
    """A `narrow` vector takes half the memory, and holds only indices."""
    if not in_numpy:
        return ListVector(repeat(0, length))
    return _numpy().zeros(length, dtype="int32" if narrow else "int64")


def indices(length: int, in_numpy: bool) -> Vector:
    """From 0 up to `length`, in a narrow vector."""
    if not in_numpy:
        return ListVector(range(length))
    return _numpy().arange(length, dtype="int32")


def joined(parts: Sequence[Column]) -> Vector:
    if not is_numpy(parts[0]):
        return ListVector(chain.from_iterable(parts))
    return _numpy().concatenate(parts)


def where(mask: Iterable[int]) -> Vector:
    """The places that hold anything but 0."""
    return _numpy().nonzero(mask)[0] if is_numpy(mask) else ListVector(compress(count(), mask))


def at_least(values: Vector, floor: Vector | int) -> Vector:
    return (_numpy().maximum if is_numpy(values) else _elementwise(max))(values, floor)


def at_most(values: Vector, ceiling: int) -> Vector:
    return (_numpy().minimum if is_numpy(values) else _elementwise(min))(values, ceiling)


def running_total(values: Vector) -> Vector:
    return _numpy().cumsum(values) if is_numpy(values) else ListVector(accumulate(values))


def running_max(values: Vector) -> Vector:
    if not is_numpy(values):
        return ListVector(accumulate(values, max))
    return _numpy().maximum.accumulate(values)


def running_min(values: Vector) -> Vector:
    if not is_numpy(values):
        return ListVector(accumulate(values, min))
    return _numpy().minimum.accumulate(values)


def order_by(*keys: Vector) -> Vector:
    """The places, sorted by the first key, then by the second, and so on. Ties keep their order."""
    if not is_numpy(keys[0]):
        rows: list[Any] = list(keys[0] if len(keys) == 1 else zip(*keys))
        return ListVector(sorted(range(len(rows)), key=rows.__getitem__))
    return _numpy().lexsort(keys[::-1])


def groups(keys: Vector, kinds: int) -> Iterable[Vector]:
    """For each key from 0 up to `kinds`, the places that hold it."""
    if is_numpy(keys):
        np = _numpy()
        return np.split(np.lexsort([keys]), np.bincount(keys, minlength=kinds).cumsum()[:-1])
    places = [ListVector() for _ in range(kinds)]
    for place, key in enumerate(keys):
        places[key].append(place)
    return places
