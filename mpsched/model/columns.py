"""Columns of times, and their exact conversion to 64-bit integer ticks."""

from __future__ import annotations

import numbers
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from datetime import timedelta
from decimal import ROUND_05UP, Context, Decimal
from typing import TYPE_CHECKING, NamedTuple, Protocol, SupportsFloat, Union, overload

from .errors import InputError, LimitError, quoted

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Self, TypeGuard

# Leaves room in an int64 for the sum of several schedule lengths.
MAX_HORIZON = 10**18
MAX_PLACES = 18
MAX_FIGURES = 4 * MAX_PLACES
MAX_OPERATIONS = 200_000_000


class Column(Protocol):
    """A flat run of integers: a numpy array, an array("q"), a list, a range or the like."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[int]: ...
    @overload
    def __getitem__(self, index: int, /) -> int: ...
    @overload
    def __getitem__(self, index: slice, /) -> Self: ...


class Native(Column, Protocol):
    """A column in a backend's own form, which `Kernels.column` gives: a numpy array or a list."""

    def __setitem__(self, index: int, value: int, /) -> None: ...
    def copy(self) -> Self: ...


@dataclass(frozen=True)
class Digits:
    """Exact decimals: entry i is values[i] / 10**places. A list may hold more than 64 bits."""

    values: Column
    places: int = 0


class ArrayLike(Protocol):
    """A numpy array, or a pandas column or frame."""

    def __array__(self) -> object: ...


# A column of times as a user or a reader gives it.
GivenColumn = Union[Iterable[SupportsFloat], ArrayLike, Digits]


def is_numpy(values: object) -> TypeGuard[NDArray[np.int64]]:
    return hasattr(values, "dtype")


def smallest(values: Column) -> int:
    return int(values.min() if is_numpy(values) else min(values))


def largest(values: Column) -> int:
    return int(values.max() if is_numpy(values) else max(values))


def total(values: Column) -> int:
    """The sum as a Python integer, which cannot overflow."""
    if not is_numpy(values):
        return sum(values)
    if len(values) == 0 or largest(values) * len(values) < 2**63:
        return int(values.sum())
    return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())


def as_list(values: Iterable[int]) -> list[int]:
    if isinstance(values, list):
        return values
    return values.tolist() if hasattr(values, "tolist") else list(values)


def to_digits(values: object, label: str) -> Digits:
    """Copy a list, numpy array or pandas column. A float counts as the decimal it prints as."""
    if isinstance(values, Digits):
        return values
    if hasattr(values, "__array__"):
        return _array_digits(values, label)
    if isinstance(values, (str, bytes, Mapping, Set)) or not hasattr(values, "__iter__"):
        raise InputError(f"{label} must be a list of numbers, not {quoted(values)}")
    items = list(values)
    if set(map(type, items)) <= {int}:
        return Digits(items)
    return common_places([_split(item, f"{label}[{index}]") for index, item in enumerate(items)])


def common_places(parts: Sequence[tuple[int, int]]) -> Digits:
    """Join (digits, places) pairs into one column."""
    places = max((own for _, own in parts), default=0)
    return Digits([digits * 10 ** (places - own) for digits, own in parts], places)


def split_decimal(value: Decimal) -> tuple[int, int]:
    """(digits, places) with no trailing zero after the point. Extreme exponents are clipped."""
    sign, figures, exponent = value.as_tuple()
    text = "".join(map(str, figures))
    kept = text.rstrip("0")
    if len(kept) > MAX_FIGURES:
        # The final 1 stands for what was cut, so that rounding still sees it.
        kept = kept[:MAX_FIGURES] + "1"
    if not kept:
        return 0, 0
    power = int(exponent) + len(text) - len(kept)
    digits = -int(kept) if sign else int(kept)
    # Either clip leaves a value that `to_ticks` refuses or rounds with a note.
    power = max(-10 * MAX_PLACES, min(power, 10 * MAX_PLACES))
    return (digits * 10**power, 0) if power >= 0 else (digits, -power)


def _split(item: object, label: str) -> tuple[int, int]:
    """One of a user's numbers as (digits, places)."""
    # numpy counts its timedelta64 among the integers.
    if isinstance(item, timedelta) or type(item).__name__ == "timedelta64":
        raise InputError(f"{label} is {quoted(str(item))}; convert it to a number in one unit")
    if isinstance(item, bool) or not isinstance(item, (numbers.Real, Decimal)):
        raise InputError(f"{label} is {quoted(item)}, which is not a number")
    if isinstance(item, numbers.Integral):
        return int(item), 0
    if isinstance(item, numbers.Rational):
        value = Context(MAX_FIGURES, ROUND_05UP).divide(int(item.numerator), int(item.denominator))
    else:
        value = Decimal(str(item))
    if not value.is_finite():
        raise InputError(f"{label} is {item}; a time must be a finite number")
    return split_decimal(value)


def _array_digits(values: object, label: str) -> Digits:
    """`to_digits` for numpy and pandas, without a Python loop where the values allow."""
    import numpy as np

    if np.ma.is_masked(values):
        raise InputError(f"{label} has missing (masked) values")
    data = np.asarray(values)
    if data.ndim != 1:
        raise InputError(f"{label} must be one column, but its shape is {data.shape}")
    if data.dtype.kind in "mM":
        raise InputError(f"{label} holds {data.dtype}; convert it to numbers in one unit")
    if data.dtype.kind == "i" or (data.dtype.kind == "u" and data.dtype.itemsize < 8):
        return Digits(data.astype(np.int64))
    if data.dtype == np.float64 and len(data) and np.isfinite(data).all():
        for places in range(10):
            if float(np.abs(data).max()) * 10**places >= 1e15:
                break
            digits = np.rint(data * 10**places)
            if (digits / 10**places == data).all():
                return Digits(digits.astype(np.int64), places)
    return to_digits(list(data), label)


class Ticks(NamedTuple):
    """Columns on one scale, where `per_unit` ticks make one of the user's units.

    With the times as they were given, no job would end or fall due `rounding` ticks differently.
    """

    columns: list[Column]
    per_unit: int
    rounding: int
    notes: list[str]


def to_ticks(
    summed: Sequence[Digits], single: Sequence[Digits] = (), deadlines: Sequence[Digits] = ()
) -> Ticks:
    """Bring columns to one scale on which no schedule can overflow, in the order given.

    A schedule is no longer than all of the `summed` columns plus one entry of each other one.
    What does not fit is rounded up, and deadlines down, so that a schedule holds for the original.
    """
    columns = [*summed, *single, *deadlines]
    exact = max(column.places for column in columns)
    horizon = sum(total(column.values) * 10 ** (exact - column.places) for column in summed)
    for column in (*single, *deadlines):
        spread = largest(column.values) - min(0, smallest(column.values))
        horizon += max(spread, -smallest(column.values)) * 10 ** (exact - column.places)
    if horizon > MAX_HORIZON * 10**exact:
        raise LimitError("the times add up to more than the limit of 10^18; use a larger unit")
    places = min(exact, MAX_PLACES)
    while horizon > MAX_HORIZON * 10 ** (exact - places):
        places -= 1
    ticks = [_rescale(column, places, up=True) for column in (*summed, *single)]
    ticks += [_rescale(column, places, up=False) for column in deadlines]
    if places == exact:
        return Ticks(ticks, 10**places, 0, [])
    added = sum(
        total(rounded) * 10 ** (exact - places) - total(given.values) * 10 ** (exact - given.places)
        for given, rounded in zip(summed, ticks)
    )
    rounding = added // 10 ** (exact - places) + 1 + len(single) + len(deadlines)
    note = f"times are rounded up to {places} decimal places, the most that fit in 64 bits"
    return Ticks(ticks, 10**places, rounding, [note])


def _rescale(column: Digits, places: int, up: bool) -> Column:
    """The column in ticks of that many decimal places, rounded up or else down."""
    values, shift = column.values, places - column.places
    if shift < 0:
        step = 10**-shift
        lift = step - 1 if up else 0
        return array("q", [(value + lift) // step for value in as_list(values)])
    if is_numpy(values):
        return values * 10**shift if shift else values
    return array("q", [value * 10**shift for value in values] if shift else values)
