"""A table as rows of text, in which a long regular stretch counts as a single row."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..model.errors import InputError
from .numerals import Plain
from .separators import records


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


class Run(Row):
    """Many lines with the same number of cells, held without an object for each.

    `cells` has the first filled cell of each column, so code that looks for a table's layout
    treats a run like any row. `numbers` has the columns that are already parsed.
    """

    def __init__(
        self, line: int, cells: list[str], numbers: list[Plain | None], text: str, separator: str
    ) -> None:
        super().__init__(line, cells)
        self.numbers = numbers
        self.text = text
        self.separator = separator
        self.count = next(len(plain.digits.values) for plain in numbers if plain)

    def texts(self, column: int) -> list[str]:
        return [cells[column].strip() for cells in self._records()]

    def rows(self) -> list[Row]:
        numbered = enumerate(self._records(), self.line)
        return [Row(line, [cell.strip() for cell in cells]) for line, cells in numbered]

    def _records(self) -> Iterable[list[str]]:
        return records(self.text.split("\n")[:-1], self.separator)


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

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def row_count(rows: Iterable[Row]) -> int:
    return sum(row.count for row in rows)


def single_rows(rows: Sequence[Row]) -> list[Row]:
    """The same rows with every run spelled out."""
    return [each for row in rows for each in (row.rows() if isinstance(row, Run) else [row])]
