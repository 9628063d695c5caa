"""The options of a run, checked once."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat

from .errors import InputError, quoted

BACKENDS = ("auto", "numpy", "python")
DEFAULT_EPS = 0.8
DEFAULT_TIME_LIMIT = 10.0


@dataclass(frozen=True)
class Options:
    """What the algorithms need to know. `grain` is "cg", "fg", or None to let the run choose."""

    algorithm: str = "auto"
    eps: Fraction = Fraction(str(DEFAULT_EPS))
    seed: int = 0
    grain: str | None = None
    reopt: bool = True
    subsolver: str | None = None


def one_of(label: str, value: object, choices: tuple[str, ...]) -> str:
    """The value if it is among the choices, and otherwise a refusal that names `label`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{label} is {quoted(value)}; choose from {', '.join(choices)}")
    return value


def whole_number(label: str, value: object, least: float = -math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{label} must be a whole number, not {quoted(value)}")
    if int(value) < least:
        raise InputError(f"{label} must be at least {least}, not {value}")
    return int(value)


def limit(label: str, value: SupportsFloat) -> float:
    """A time or work limit: 0 or more, where infinity means none."""
    if not _is_number(value) or not float(value) >= 0:
        raise InputError(f"{label} must be a number, 0 or more, not {quoted(value)}")
    return float(value)


def exact_eps(value: SupportsFloat) -> Fraction:
    """The decimal that the user wrote, so that 0.8 is 4/5 on every machine."""
    if not _is_number(value) or not 0 < float(value) < math.inf:
        raise InputError(f"eps must be a number above 0, not {quoted(value)}")
    return Fraction(str(value))


def _is_number(value: object) -> bool:
    return isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool)
