"""Columns of times and names as CSV, a block of rows at a time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Union, cast

from ...model.columns import Column, as_list, is_numpy
from ...model.names import Names
from ...model.units import Scale

# Small enough for a block's arrays to stay in the processor's cache.
BLOCK_ROWS = 2**14

# Names that already begin with apostrophes get one more, so that no two are spelled alike.
_FORMULA = re.compile(r"'*(?:\s*[-=+@]|[\t\r])")
# Any separator, and any beginning that would make the line a comment.
_NEEDS_QUOTES = re.compile(r'[,;"|\t\r\n]|^[\s#%/]|\s$')


class Numbers(NamedTuple):
    """A column of ticks. Where `scale` has a clock, they are written as points in time."""

    ticks: Column
    scale: Scale = Scale()


# Text cells are given as they stand in the file.
CsvColumn = Union[Numbers, Sequence[str]]


def blocks(rows: int) -> Iterator[slice]:
    return (slice(first, min(rows, first + BLOCK_ROWS)) for first in range(0, rows, BLOCK_ROWS))


def defused(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + name if _FORMULA.match(name) else name


def text_cell(name: str) -> str:
    name = defused(name)
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name


def name_field(names: Names, indices: Column) -> CsvColumn:
    labels = names.labels
    if is_numpy(indices) and isinstance(labels, range):
        return Numbers(labels.start + labels.step * indices)
    if is_numpy(labels):
        return Numbers(labels[cast(Any, indices)])
    picked: list[Any] = [labels[index] for index in as_list(indices)]
    return Numbers(picked) if isinstance(labels[0], int) else list(map(text_cell, picked))


def header(titles: Iterable[str]) -> bytes:
    return _encoded([map(text_cell, titles)])


def rows(fields: Sequence[CsvColumn]) -> bytes:
    """The lines for fields of equal length."""
    arrays = [field for field in fields if isinstance(field, Numbers) and _fits_arrays(field)]
    if len(arrays) < len(fields):
        return _encoded(zip(*map(_cells, fields)))

    from .digit_writer import number_rows

    return number_rows(
        [(ticks, len(str(scale.per_unit)) - 1) for ticks, scale in arrays if is_numpy(ticks)]
    )


def _fits_arrays(field: Numbers) -> bool:
    decimal = str(field.scale.per_unit).rstrip("0") == "1"
    return is_numpy(field.ticks) and decimal and field.scale.clock is None


def _cells(field: CsvColumn) -> Iterable[str]:
    if not isinstance(field, Numbers):
        return field
    return map(str if field.scale == Scale() else field.scale.moment, as_list(field.ticks))


def _encoded(lines: Iterable[Iterable[str]]) -> bytes:
    return ("\n".join(map(",".join, lines)) + "\n").encode("utf-8", "replace")
