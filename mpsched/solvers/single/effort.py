"""Refusing at once an ε at which a scheme cannot finish, and finding one at which it can."""

from __future__ import annotations

from fractions import Fraction
from typing import Callable

from ...model.errors import LimitError
from ...model.run_options import Options

# Estimated seconds on one process, past which a named scheme refuses.
MAX_SECONDS = 120
ROUND_VALUES = [Fraction(step, 20) for step in (*range(1, 21), 25, 30, 40, 60, 80)]

Estimate = Callable[[Fraction], float]


def power(base: int, exponent: int) -> float:
    """base ** exponent, capped far above anything that could be enumerated."""
    return 1e30 if (base.bit_length() - 1) * exponent > 100 else float(base**exponent)


def affordable_eps(eps: Fraction, seconds: Estimate, allowed: float) -> Fraction | None:
    """`eps`, or else the next round value above it whose estimate is within `allowed`."""
    choices = [eps, *(value for value in ROUND_VALUES if value > eps)]
    return next((value for value in choices if seconds(value) <= allowed), None)


def require_affordable(name: str, seconds: Estimate, options: Options) -> None:
    """Refuse the options' ε if the estimate is too long, and say what would work."""
    works = affordable_eps(options.eps, seconds, MAX_SECONDS)
    if works != options.eps:
        coarser = f"--eps {float(works):g}, or " if works else ""
        other = "--subsolver carlier" if options.subsolver else "--algorithm auto"
        raise LimitError(
            f"{name} cannot finish this instance at eps {float(options.eps):g} "
            f"(it refuses work estimated at over {MAX_SECONDS} s); "
            f"use {coarser}{other}, which takes any eps"
        )
