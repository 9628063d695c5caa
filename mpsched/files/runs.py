"""Reads a regular stretch of a large file column by column, with numpy if that is there."""

from __future__ import annotations

import re
from array import array

from ..model.columns import Digits
from .numerals import Plain, plain_numbers
from .rows import Run, Stretch
from .separators import GAPS

# Below this size, importing numpy takes longer than it saves.
NUMPY_CHARACTERS = 1 << 20

_COMMENT = re.compile(r"^[ \t\"]*(?:#|//|%)", re.MULTILINE)


def wants_numpy(characters: int) -> bool:
    if characters < NUMPY_CHARACTERS:
        return False
    try:
        import numpy  # noqa: F401
    # Not only ImportError: on a CPU too old for it, numpy raises RuntimeError.
    except Exception:
        return False
    return True


def read_run(stretch: Stretch, use_numpy: bool) -> Run | None:
    """Whole lines as a run, if they are equally wide and one column is all plain numbers.

    That rules out blank lines, titles and headers, which must be seen one by one.
    """
    text = stretch.text
    if any(sign in text for sign in "#/%") and _COMMENT.search(text):
        return None
    if use_numpy and stretch.separator != GAPS:
        from .runs_numpy import read_array_run

        if run := read_array_run(stretch):
            return run
    columns = stretch.columns()
    numbers = [_compact(plain_numbers(column)) for column in columns]
    if not any(numbers):
        return None
    cells = [next(filter(None, column), "") for column in columns]
    return Run(stretch, cells, numbers)


def _compact(plain: Plain | None) -> Plain | None:
    if plain is None or max(plain.digits.values) >= 2**63:
        return plain
    return plain._replace(digits=Digits(array("q", plain.digits.values), plain.digits.places))
