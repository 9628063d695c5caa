"""One column of a table, whose cells can be had as text or as names, each with its line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, groupby, islice
from typing import TYPE_CHECKING

from ...model.columns import Column, is_numpy
from ...model.errors import quoted
from ...model.names import Names
from ..grids.grid import SAMPLE_CELLS, Bulk, Grid, Record
from ..values.cell_text import is_error
from ..values.clock import UNCALCULATED, is_value
from ..values.digits import join_digits
from ..values.meanings import Meaning, meaning
from ..values.numerals import PlainNumbers, parse_number, plain_numbers

if TYPE_CHECKING:
    import numpy as np

BLANKS = frozenset(["", "-", "--", "\u2013", "\u2014"])
_MISSING = re.compile(r"|-+|\?+|n/?a|nan|null|none|tbd|[-+]?inf(inity)?|#n/a", re.I)
_TOTALS = ("Total", "TOTAL", "total", "Subtotal", "SUBTOTAL", "subtotal", "Grand Total")


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or stands in for a value as "n/a" and "#REF!" do."""
    return bool(_MISSING.fullmatch(text)) or is_error(text)


class LooseCells:
    """Cells that were read one by one."""

    def __init__(self, lines: Sequence[int], texts: list[str]) -> None:
        self.lines = lines
        self._texts = texts

    def texts(self) -> list[str]:
        return self._texts

    @cached_property
    def plain(self) -> PlainNumbers | None:
        return plain_numbers(self._texts)


class BulkCells:
    """One column of a bulk."""

    def __init__(self, bulk: Bulk, column: int) -> None:
        self.lines = range(bulk.line, bulk.line + bulk.count)
        self.plain = bulk.numbers[column]
        self._bulk, self._column = bulk, column

    def texts(self) -> list[str]:
        return self._bulk.texts(self._column)

    def letters(self) -> np.ndarray | None:
        return self._bulk.letters(self._column)


class Cells:
    """A column under its `heading`, which is "" if it has none. `place` counts from 1."""

    unit_place = "its heading"

    def __init__(self, heading: str, place: int, parts: Sequence[LooseCells | BulkCells]) -> None:
        self.heading = heading
        self.place = place
        self.parts = parts

    @classmethod
    def down(cls, rows: Sequence[Record], column: int, heading: str) -> Cells:
        parts: list[LooseCells | BulkCells] = []
        by_kind = groupby(rows, lambda row: isinstance(row, Bulk) and column < len(row.cells))
        for in_bulk, alike in by_kind:
            group = list(alike)
            if in_bulk:
                parts += [BulkCells(bulk, column) for bulk in group if isinstance(bulk, Bulk)]
                continue
            lines = [line for row in group for line in range(row.line, row.line + row.count)]
            texts = [
                row.cells[column] if column < len(row.cells) else ""
                for row in group
                for _ in range(row.count)
            ]
            parts.append(LooseCells(lines, texts))
        return cls(heading, column + 1, parts)

    @classmethod
    def across(cls, line: int, texts: list[str], heading: str = "", place: int = 1) -> Cells:
        """Cells that stand side by side on one line."""
        return cls(heading, place, [LooseCells([line] * len(texts), texts)])

    @classmethod
    def listed(cls, lines: Sequence[int], texts: list[str], heading: str = "") -> Cells:
        return cls(heading, 1, [LooseCells(lines, texts)])

    def taken(self, rows: Sequence[int]) -> Cells:
        """The cells at these places."""
        lines, texts = self.lines, self.texts
        part = LooseCells([lines[row] for row in rows], [texts[row] for row in rows])
        return Cells(self.heading, self.place, [part])

    def __len__(self) -> int:
        return sum(len(part.lines) for part in self.parts)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """The line and the text of each cell."""
        for part in self.parts:
            yield from zip(part.lines, part.texts())

    @property
    def first_line(self) -> int:
        return self.parts[0].lines[0]

    @property
    def lines(self) -> list[int]:
        return [line for part in self.parts for line in part.lines]

    @cached_property
    def texts(self) -> list[str]:
        return list(chain.from_iterable(part.texts() for part in self.parts))

    @property
    def meaning(self) -> Meaning:
        return meaning(self.heading)

    def with_blanks_as(self, filler: str) -> tuple[Cells, list[int]]:
        """The column with `filler` in each blank or dashed cell, and the lines of those."""
        parts, lines = list(self.parts), []
        for index, part in enumerate(parts):
            texts = [] if part.plain else part.texts()
            if not BLANKS.isdisjoint(texts):
                lines += [line for line, text in zip(part.lines, texts) if text in BLANKS]
                parts[index] = LooseCells(part.lines, [filler if t in BLANKS else t for t in texts])
        return type(self)(self.heading, self.place, parts), lines

    @property
    def label(self) -> str:
        return f"column {quoted(self.heading) if self.heading else self.place}"

    @cached_property
    def sample(self) -> list[str]:
        return [text for _, text in islice(self, SAMPLE_CELLS)]

    @cached_property
    def is_text(self) -> bool:
        """Whether it holds labels. A column of times with a few bad cells does not."""
        filled = [text for text in self.sample if not is_missing(text)]
        return 2 * sum(map(is_value, filled)) < len(filled)

    @property
    def counts_rows(self) -> bool:
        """Whether it starts 0, 1, 2, ... or 1, 2, 3, ... and never repeats."""
        numbers = [parse_number(text) for text in self.sample]
        if not any(numbers == [*range(first, first + len(numbers))] for first in (0, 1)):
            return False
        return self.is_distinct

    @cached_property
    def labels(self) -> range | list[str] | Column:
        """The cells as a range, a column of integers or a list of text: the smallest that fits."""
        plains = [part.plain for part in self.parts if part.plain and part.plain.verbatim]
        if len(plains) == len(self.parts):
            values = join_digits([plain.digits for plain in plains]).values
            if not isinstance(values, list):
                return _as_range(values) or values
        return self.texts

    @cached_property
    def is_distinct(self) -> bool:
        labels = self.labels
        if isinstance(labels, range):
            return True
        if is_numpy(labels):
            ordered = labels.copy()
            ordered.sort()
            return bool((ordered[1:] != ordered[:-1]).all())
        return len(set(labels)) == len(labels)

    @cached_property
    def failure(self) -> tuple[int, str] | None:
        """The line and the text of the first cell in which a formula failed."""
        if all(part.plain for part in self.parts) or "#" not in "".join(self.texts):
            return None
        return next((cell for cell in self if is_error(cell[1])), None)

    def refuse_errors(self, grid: Grid, kind: str = "") -> None:
        """`kind` is what each cell should name."""
        if self.failure:
            line, text = self.failure
            place = f"among the {kind}s" if kind else f"in {self.label}"
            raise grid.error(line, f"{quoted(text)} stands {place}; mend the formula that failed")

    def names(self, grid: Grid, kind: str) -> Names:
        """The cells as the names of jobs or machines, which must be there and must differ."""
        if isinstance(self.labels, list):
            self._check_text_names(grid, kind)
        if not self.is_distinct:
            first_lines: dict[str, int] = {}
            for line, text in self:
                if text in first_lines:
                    cause = f"the {kind} name {quoted(text)} is repeated"
                    if first_lines[text] != line:
                        cause += f" from line {first_lines[text]}"
                    raise grid.error(line, cause)
                first_lines[text] = line
        return Names(self.labels)

    def _check_text_names(self, grid: Grid, kind: str) -> None:
        self.refuse_errors(grid, kind)
        for unfit in sorted({"", UNCALCULATED, *_TOTALS}.intersection(self.labels)):
            line = next(line for line, text in self if text == unfit)
            if unfit in _TOTALS:
                raise grid.error(line, f"{quoted(unfit)} stands among the {kind}s; delete the row")
            raise grid.error(line, f"a {kind} has no name; name it, or delete a row of totals")


def _as_range(values: Column) -> range | None:
    steps = range(int(values[0]), int(values[0]) + len(values))
    if values[-1] != steps[-1]:
        return None
    if is_numpy(values):
        return steps if (values[1:] > values[:-1]).all() else None
    return steps if all(map(int.__eq__, values, steps)) else None
