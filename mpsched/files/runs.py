"""Reads a regular stretch of a large file column by column, with numpy if that is there."""

from __future__ import annotations

import csv
import re
from array import array

from ..model.columns import Digits
from .numerals import Plain, plain_numbers
from .rows import Run
from .separators import GAPS, records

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


def read_run(text: str, line: int, separator: str, use_numpy: bool) -> Run | None:
    """Whole lines as a run, if they are equally wide and one column is all plain numbers.

    That rules out blank lines, titles and headers, which must be seen one by one.
    """
    if any(sign in text for sign in "#/%") and _COMMENT.search(text):
        return None
    if use_numpy and separator != GAPS:
        from .runs_numpy import read_array_run

        if run := read_array_run(text, line, separator):
            return run
    lines = text.split("\n")[:-1]
    try:
        table = list(records(lines, separator, strict=True))
    except csv.Error:
        return None
    if len(table) != len(lines) or len(set(map(len, table))) != 1:
        return None
    columns = [list(map(str.strip, column)) for column in zip(*table)]
    numbers = [_compact(plain_numbers(column)) for column in columns]
    if not any(numbers):
        return None
    cells = [next(filter(None, column), "") for column in columns]
    return Run(line, cells, numbers, text, separator)


def _compact(plain: Plain | None) -> Plain | None:
    if plain is None or max(plain.digits.values) >= 2**63:
        return plain
    return plain._replace(digits=Digits(array("q", plain.digits.values), plain.digits.places))
