"""Columns of times, and their exact conversion to 64-bit integer ticks."""

from __future__ import annotations

import numbers
from array import array
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .errors import InputError, LimitError, quoted

# A flat run of integers: a numpy int64 array, an array("q") or a list, by origin and backend.
Column = Any

# Leaves room in an int64 for the sum of several schedule lengths.
MAX_HORIZON = 10**18
MAX_PLACES = 18
MAX_OPERATIONS = 200_000_000


@dataclass(frozen=True)
class Digits:
    """Exact decimals: entry i is values[i] / 10**places. A list may hold more than 64 bits."""

    values: Column
    places: int = 0


def is_numpy(values: Column) -> bool:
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


def as_list(values: Column) -> list[int]:
    return values if isinstance(values, list) else values.tolist()


def to_digits(values: Any, label: str) -> Digits:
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
    kept = text.rstrip("0")[: 4 * MAX_PLACES]
    if not kept:
        return 0, 0
    power = int(exponent) + len(text) - len(kept)
    digits = -int(kept) if sign else int(kept)
    # Either clip leaves a value that `to_ticks` refuses or rounds with a note.
    power = max(-10 * MAX_PLACES, min(power, 10 * MAX_PLACES))
    return (digits * 10**power, 0) if power >= 0 else (digits, -power)


def _split(item: Any, label: str) -> tuple[int, int]:
    if isinstance(item, bool) or not isinstance(item, (numbers.Real, Decimal)):
        raise InputError(f"{label} is {quoted(item)}, which is not a number")
    if isinstance(item, numbers.Integral):
        return int(item), 0
    if isinstance(item, numbers.Rational):
        value = Decimal(int(item.numerator)) / int(item.denominator)
    else:
        value = Decimal(str(item))
    if not value.is_finite():
        raise InputError(f"{label} is {item}; a time must be a finite number")
    return split_decimal(value)


def _array_digits(values: Any, label: str) -> Digits:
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


def to_ticks(
    summed: Sequence[Digits], single: Sequence[Digits]
) -> tuple[list[Column], int, list[str]]:
    """Bring columns to one scale on which no schedule can overflow.

    A schedule is no longer than all of the `summed` columns plus one entry of each `single`
    one. Returns the columns in that order, the ticks in a unit, and a note if any was rounded.
    """
    columns = [*summed, *single]
    exact = max(column.places for column in columns)
    horizon = sum(total(column.values) * 10 ** (exact - column.places) for column in summed)
    for column in single:
        spread = largest(column.values) - min(0, smallest(column.values))
        horizon += max(spread, -smallest(column.values)) * 10 ** (exact - column.places)
    if horizon > MAX_HORIZON * 10**exact:
        raise LimitError("the times add up to more than the limit of 10^18; use a larger unit")
    places = min(exact, MAX_PLACES)
    while horizon > MAX_HORIZON * 10 ** (exact - places):
        places -= 1
    notes = []
    if places < exact:
        notes.append(f"times are rounded to {places} decimal places, the most that fit in 64 bits")
    return [_rescale(column, places) for column in columns], 10**places, notes


def _rescale(column: Digits, places: int) -> Column:
    values, shift = column.values, places - column.places
    if shift < 0:
        step = 10**-shift
        return array("q", [(2 * value + step) // (2 * step) for value in as_list(values)])
    if is_numpy(values):
        return values * 10**shift if shift else values
    return array("q", [value * 10**shift for value in values] if shift else values)
