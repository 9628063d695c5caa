"""Exact decimals by the column: joining and multiplying them without overflow."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from typing import Any

from ...model.columns import Column, Digits, as_list, is_numpy, largest, smallest


def join_digits(parts: Sequence[Digits]) -> Digits:
    """The parts end to end, with the fewest decimal places that hold them all."""
    places = max(part.places for part in parts)
    scaled = [(part.values, 10 ** (places - part.places)) for part in parts]
    fits = all(_fits(values, factor) for values, factor in scaled)
    joined: Column
    if fits and any(is_numpy(part.values) for part in parts):
        import numpy as np

        pieces: list[Any] = [
            values if factor == 1 else np.asarray(values, np.int64) * factor
            for values, factor in scaled
        ]
        joined = np.concatenate(pieces, dtype=np.int64)
        while places and not (joined[:100] % 10).any() and not (joined % 10).any():
            joined, places = joined // 10, places - 1
        return Digits(joined, places)
    joined = array("q") if fits else []
    for values, factor in scaled:
        own = as_list(values)
        joined.extend(own if factor == 1 else [value * factor for value in own])
    while places and not any(value % 10 for value in joined):
        joined, places = [value // 10 for value in joined], places - 1
    return Digits(joined, places)


def _fits(values: Column, factor: int) -> bool:
    if not isinstance(values, list):
        return factor == 1 or max(1, largest(values), -smallest(values)) * factor < 2**63
    return max(1, max(values), -min(values)) * factor < 2**63


def multiplied(digits: Digits, factor: int) -> Digits:
    if factor == 1:
        return digits
    if is_numpy(digits.values) and _fits(digits.values, factor):
        return join_digits([Digits(digits.values.astype("int64") * factor, digits.places)])
    values = [value * factor for value in as_list(digits.values)]
    return join_digits([Digits(values, digits.places)])


def common_divisor(digits: Digits) -> int:
    if not is_numpy(digits.values):
        return math.gcd(*digits.values)
    import numpy as np

    # numpy divides by one number far faster than it takes remainders or runs Euclid's algorithm.
    divisor = math.gcd(*digits.values[:100].tolist())
    if divisor and (digits.values // divisor * divisor == digits.values).all():
        return divisor
    return int(np.gcd.reduce(digits.values))


def divided(digits: Digits, divisor: int) -> Digits:
    """By a number that divides every entry."""
    values = digits.values
    values = values // divisor if is_numpy(values) else [value // divisor for value in values]
    return join_digits([Digits(values, digits.places)]) if digits.places else Digits(values)


def shifted(values: Column, offset: int, from_zero: bool) -> Column:
    """Each entry plus the offset. With `from_zero`, none is less than 0."""
    if is_numpy(values):
        return (values + offset).clip(0, None) if from_zero else values + offset
    return [max(0, value + offset) if from_zero else value + offset for value in values]


def aligned(first: Digits, second: Digits) -> tuple[list[int], list[int], int]:
    """The values of both columns with as many decimal places as either has, and that number."""
    places = max(first.places, second.places)
    one, other = (10 ** (places - each.places) for each in (first, second))
    firsts, seconds = as_list(first.values), as_list(second.values)
    return [value * one for value in firsts], [value * other for value in seconds], places
