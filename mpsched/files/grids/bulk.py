"""Reads many regular lines of a large file column by column, with numpy if that is there."""

from __future__ import annotations

from array import array

from ...model.column_math import NUMPY_ROWS, numpy_pays
from ...model.columns import Digits
from ..values.numerals import PlainNumbers, plain_numbers
from .grid import Bulk, Excerpt
from .separators import GAPS

# Below this size, importing numpy takes longer than it saves.
NUMPY_CHARACTERS = 1 << 20


def wants_numpy(characters: int) -> bool:
    """Whether a text is long enough for numpy to pay, and numpy can be had."""
    return characters >= NUMPY_CHARACTERS and numpy_pays(NUMPY_ROWS)


def read_bulk(excerpt: Excerpt, use_numpy: bool) -> Bulk | None:
    """Whole lines as one bulk, if they are equally wide and one column is all plain numbers.

    That rules out blank lines, titles and headers, which must be seen one by one.
    """
    if use_numpy and excerpt.separator != GAPS:
        from .bulk_numpy import read_array_bulk

        if bulk := read_array_bulk(excerpt):
            return bulk
    if excerpt.has_comments:
        return None
    columns = excerpt.columns()
    numbers = [_compact(plain_numbers(column)) for column in columns]
    if not any(numbers):
        return None
    cells = [next(filter(None, column), "") for column in columns]
    return Bulk(excerpt, cells, numbers)


def _compact(plain: PlainNumbers | None) -> PlainNumbers | None:
    if plain is None or max(plain.digits.values) >= 2**63 or min(plain.digits.values) <= -(2**63):
        return plain
    return plain._replace(digits=Digits(array("q", plain.digits.values), plain.digits.places))
