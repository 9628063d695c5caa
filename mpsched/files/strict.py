"""Strict reading, which refuses where there would be a warning."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Callable

from ..model.errors import InputError
from ..model.notes import warnings_in
from ..model.problem import Problem


def refuse_warnings(notes: Iterable[str]) -> None:
    """Raise an error that lists the warnings among the notes, if there are any."""
    if warnings := list(dict.fromkeys(warnings_in(notes))):
        count = f"{len(warnings):,} warnings" if warnings[1:] else "a warning"
        raise InputError("\n  ".join([f"--strict refuses input with {count}:", *warnings]))


def hold_strictly(problem: Problem) -> None:
    """Refuse the problem's warnings: now, and when an objective has more columns read."""
    refuse_warnings(problem.notes)
    if problem.read_in_full:
        problem.read_in_full = partial(_read_strictly, problem.read_in_full)


def _read_strictly(read: Callable[[], Problem]) -> Problem:
    problem = read()
    refuse_warnings(problem.notes)
    return problem
