"""A table as rows of text, in which a long regular stretch counts as a single row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.errors import InputError
from .numerals import Plain
from .separators import split_columns


class Row:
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

    def __repr__(self) -> str:
        return f"Row({self.line}, {self.cells})"


class Stretch(NamedTuple):
    """Whole lines of a file, from `line` on. They are not copied until they are needed."""

    whole: str
    start: int
    end: int
    line: int
    separator: str

    @property
    def text(self) -> str:
        return self.whole[self.start : self.end]

    def columns(self) -> list[list[str]]:
        return split_columns(self.text, self.separator)


class Run(Row):
    """Many lines with the same number of cells, held without an object for each.

    `cells` has the first filled cell of each column, so code that looks for a table's layout
    treats a run like any row. `numbers` has the columns that are already parsed.
    """

    def __init__(self, stretch: Stretch, cells: list[str], numbers: list[Plain | None]) -> None:
        super().__init__(stretch.line, cells)
        self.stretch = stretch
        self.numbers = numbers
        self.count = next(len(plain.digits.values) for plain in numbers if plain)

    def texts(self, column: int) -> list[str]:
        return self.stretch.columns()[column]

    def rows(self) -> list[Row]:
        numbered = enumerate(zip(*self.stretch.columns()), self.line)
        return [Row(line, list(cells)) for line, cells in numbered]


@dataclass
class Table:
    """The filled rows of a file or a sheet. Its `notes` collect the guesses made about it."""

    name: str
    rows: list[Row]
    separator: str = ","
    comments: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheet: str = ""

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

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


def row_count(rows: Iterable[Row]) -> int:
    return sum(row.count for row in rows)


def single_rows(rows: Sequence[Row]) -> list[Row]:
    """The same rows with every run spelled out."""
    return [each for row in rows for each in (row.rows() if isinstance(row, Run) else [row])]
