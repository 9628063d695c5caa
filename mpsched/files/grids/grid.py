"""A file or a sheet as rows of text, in which many regular lines count as a single row."""

from __future__ import annotations

import copy
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from ...model.errors import InputError
from ...model.notes import WarningText
from ..values.clock import is_value
from ..values.numerals import PlainNumbers

if TYPE_CHECKING:
    import numpy as np
from .separators import split_columns

# How many rows, or cells of a row, are enough to show a layout.
SAMPLE_CELLS = 200
_COMMENT = re.compile(r"^[ \t\"]*(?:#|//|%)", re.MULTILINE)


class Record:
    """The stripped cells of one record, and the line on which it starts."""

    __slots__ = ("line", "cells")
    count = 1

    def __init__(self, line: int, cells: list[str]) -> None:
        self.line = line
        self.cells = cells

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cut(self, start: int, stop: int | None) -> Record:
        """The same record with only these columns."""
        return Record(self.line, self.cells[start:stop])


class Caption(Record):
    """The name of a table that is known to start here, such as a key in JSON."""


class Excerpt(NamedTuple):
    """Whole lines of a file, from `line` on. They are not copied until they are needed."""

    whole: str
    start: int
    end: int
    line: int
    separator: str

    @property
    def text(self) -> str:
        return self.whole[self.start : self.end]

    @property
    def has_comments(self) -> bool:
        text = self.text
        return any(sign in text for sign in "#/%") and bool(_COMMENT.search(text))

    def columns(self) -> list[list[str]]:
        return split_columns(self.text, self.separator)


class Bulk(Record):
    """Many lines with the same number of cells, held without an object for each.

    `cells` has the first filled cell of each column, so code that looks for a table's layout
    treats it like any row. `numbers` has the columns that are already parsed.
    """

    def __init__(
        self, excerpt: Excerpt, cells: list[str], numbers: list[PlainNumbers | None]
    ) -> None:
        super().__init__(excerpt.line, cells)
        self.excerpt = excerpt
        self.numbers = numbers
        self.places = range(len(cells))
        self.count = next(len(plain.digits.values) for plain in numbers if plain)

    def texts(self, column: int) -> list[str]:
        return self.excerpt.columns()[self.places[column]]

    def letters(self, column: int) -> np.ndarray | None:
        """With numpy, a column's bytes as places × cells, with 0 after the end of each cell."""
        return None

    def cut(self, start: int, stop: int | None) -> Bulk:
        part = copy.copy(self)
        part.cells, part.numbers = self.cells[start:stop], self.numbers[start:stop]
        part.places = self.places[start:stop]
        return part

    def rows(self) -> list[Record]:
        numbered = enumerate(
            zip(*self.excerpt.columns()[self.places.start : self.places.stop]), self.line
        )
        return [Record(line, list(cells)) for line, cells in numbered]


@dataclass(eq=False)
class Grid:
    """The filled rows of a file or a sheet. Its `notes` collect the guesses made about it.

    `title` is the name of its sheet, or the line above it. `caveat` may explain any error in it.
    `day_zero` is the day from which its spreadsheet counts dates.
    """

    name: str
    rows: list[Record]
    separator: str = ","
    comments: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    title: str = ""
    caveat: str = ""
    day_zero: datetime = datetime(1899, 12, 30)

    def error(self, line: int | None, cause: str) -> InputError:
        caveat = f" ({self.caveat})" if self.caveat else ""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}{caveat}")

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """The model's own refusals do not know where the data came from."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.name}: {error}") from None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """Say that the plan may be wrong, and how to settle it."""
        self.note(WarningText(text))


def row_count(rows: Iterable[Record]) -> int:
    return sum(row.count for row in rows)


def single_rows(rows: Sequence[Record]) -> list[Record]:
    """The same rows with every bulk spelled out."""
    return [each for row in rows for each in (row.rows() if isinstance(row, Bulk) else [row])]


def value_count(row: Record) -> int:
    """How many of a row's first cells hold values rather than labels."""
    return sum(map(is_value, row.cells[:SAMPLE_CELLS]))


def has_value(row: Record) -> bool:
    return any(map(str.isdecimal, row.cells)) or any(map(is_value, reversed(row.cells)))


def usual_width(rows: Sequence[Record]) -> int:
    """The commonest width of the rows that hold values; the larger one in a tie."""
    widths = Counter(row.width for row in rows[:SAMPLE_CELLS] if has_value(row))
    return max(widths, key=lambda width: (widths[width], width), default=1)
