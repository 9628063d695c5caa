"""Exact decimals by the column: joining and multiplying them without overflow."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ...model.columns import Column, Digits, as_list, is_numpy, largest


def join_digits(parts: Sequence[Digits]) -> Digits:
    """The parts end to end, with the fewest decimal places that hold them all."""
    places = max(part.places for part in parts)
    scaled = [(part.values, 10 ** (places - part.places)) for part in parts]
    fits = all(_fits(values, factor) for values, factor in scaled)
    joined: Column
    if fits and any(is_numpy(part.values) for part in parts):
        import numpy as np

        pieces = [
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
        return factor == 1 or max(1, largest(values)) * factor < 2**63
    return max(1, max(values), -min(values)) * factor < 2**63


def multiplied(digits: Digits, factor: int) -> Digits:
    if factor == 1:
        return digits
    values = [value * factor for value in as_list(digits.values)]
    return join_digits([Digits(values, digits.places)])
