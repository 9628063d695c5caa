"""Rows of exact decimals as CSV, in numpy.

Each line is first laid out at a fixed width, in groups of four bytes with zero bytes for
padding. Dropping the padding then leaves the text.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

GROUP = 10_000


def _groups(texts: Sequence[str]) -> np.ndarray:
    return np.array(texts, dtype="S4").view(np.uint32)


_PADDED = [f"{number:04d}" for number in range(GROUP)]
# Entry n is n with all its zeros, and entry GROUP + n is n at the outer end of a number.
_WHOLE = _groups(_PADDED + [text.lstrip("0") for text in _PADDED])
_FRACTION = _groups(_PADDED + [text.rstrip("0") for text in _PADDED])
_UNITS = _groups(_PADDED + [str(number) for number in range(GROUP)])
_MINUS, _POINT, _COMMA, _LINE_END = _groups(["-", ".", ",", "\n"])


def number_rows(columns: Sequence[tuple[np.ndarray, int]]) -> bytes:
    """The lines for columns of (digits, decimal places)."""
    groups: list[np.ndarray] = []
    for digits, places in columns:
        if digits.min() < 0:
            groups.append((digits < 0) * _MINUS)
            digits = np.abs(digits)
        if places:
            whole, fraction = np.divmod(digits, 10**places)
            groups += _whole_groups(whole) + _fraction_groups(fraction, places)
        else:
            groups += _whole_groups(digits)
        groups.append(_COMMA)
    groups[-1] = _LINE_END
    lines = np.empty((len(columns[0][0]), len(groups)), np.uint32)
    for place, group in enumerate(groups):
        lines[:, place] = group
    return lines.tobytes().translate(None, b"\0")


def _whole_groups(rest: np.ndarray) -> list[np.ndarray]:
    groups: list[np.ndarray] = []
    while not groups or rest.any():
        higher = rest // GROUP
        entry = rest - GROUP * (higher - (higher == 0))
        groups.append((_WHOLE if groups else _UNITS).take(entry))
        rest = higher
    return groups[::-1]


def _fraction_groups(rest: np.ndarray, places: int) -> list[np.ndarray]:
    groups = [(rest > 0) * _POINT]
    for lower in range(places - 4, -4, -4):
        entry, rest = np.divmod(rest * 10 ** max(0, -lower), 10 ** max(0, lower))
        groups.append(_FRACTION.take(entry + GROUP * (rest == 0)))
    return groups
