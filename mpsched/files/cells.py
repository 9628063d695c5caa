"""One column of a table, whose cells can be had as text or as names, each with its line."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice
from typing import Any

from ..model.columns import Digits, as_list, is_numpy, largest
from ..model.errors import quoted
from ..model.names import Names
from .clock import is_value
from .headings import INDEX, JOB, meaning
from .numerals import Plain, parse_number, plain_numbers
from .rows import Row, Run, Table

SAMPLE_CELLS = 200
_MISSING = re.compile(r"|-+|\?+|n/?a|nan|null|none|tbd|[-+]?inf(inity)?|#[\w/]+[!?]|#n/a", re.I)
_TOTALS = ("Total", "TOTAL", "total", "Subtotal", "SUBTOTAL", "subtotal", "Grand Total")


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or stands in for a value as "n/a" and "#REF!" do."""
    return bool(_MISSING.fullmatch(text))


class Loose:
    """Cells that were read one by one."""

    def __init__(self, lines: Sequence[int], texts: list[str]) -> None:
        self.lines = lines
        self._texts = texts

    def texts(self) -> list[str]:
        return self._texts

    @cached_property
    def plain(self) -> Plain | None:
        return plain_numbers(self._texts)


class InRun:
    """One column of a run."""

    def __init__(self, run: Run, column: int) -> None:
        self.lines = range(run.line, run.line + run.count)
        self.plain = run.numbers[column]
        self._run, self._column = run, column

    def texts(self) -> list[str]:
        return self._run.texts(self._column)


class Cells:
    """A column under its `heading`, which is "" if it has none. `place` counts from 1."""

    def __init__(self, heading: str, place: int, parts: Sequence[Loose | InRun]) -> None:
        self.heading = heading
        self.place = place
        self.parts = parts

    @classmethod
    def down(cls, rows: Sequence[Row], column: int, heading: str) -> Cells:
        parts: list[Loose | InRun] = []
        by_kind = groupby(rows, lambda row: isinstance(row, Run) and column < len(row.cells))
        for in_runs, alike in by_kind:
            group = list(alike)
            if in_runs:
                parts += [InRun(run, column) for run in group if isinstance(run, Run)]
                continue
            lines = [line for row in group for line in range(row.line, row.line + row.count)]
            texts = [
                row.cells[column] if column < len(row.cells) else ""
                for row in group
                for _ in range(row.count)
            ]
            parts.append(Loose(lines, texts))
        return cls(heading, column + 1, parts)

    @classmethod
    def across(cls, line: int, texts: list[str], heading: str = "", place: int = 1) -> Cells:
        """Cells that stand side by side on one line."""
        return cls(heading, place, [Loose([line] * len(texts), texts)])

    def __len__(self) -> int:
        return sum(len(part.lines) for part in self.parts)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """The line and the text of each cell."""
        for part in self.parts:
            yield from zip(part.lines, part.texts())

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
    def labels(self) -> Any:
        """The cells as a range, a column of integers or a list of text: the smallest that fits."""
        plains = [part.plain for part in self.parts if part.plain and part.plain.verbatim]
        if len(plains) == len(self.parts):
            values = join_digits([plain.digits for plain in plains]).values
            if not isinstance(values, list):
                return _as_range(values) or values
        texts: list[str] = []
        for part in self.parts:
            texts += part.texts()
        return texts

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

    def names(self, table: Table, kind: str) -> Names:
        """The cells as the names of jobs or machines, which must be there and must differ."""
        if isinstance(self.labels, list):
            self._check_text_names(table, kind)
        if not self.is_distinct:
            first_lines: dict[str, int] = {}
            for line, text in self:
                if text in first_lines:
                    cause = f"the {kind} name {quoted(text)} is repeated"
                    if first_lines[text] != line:
                        cause += f" from line {first_lines[text]}"
                    raise table.error(line, cause)
                first_lines[text] = line
        return Names(self.labels)

    def _check_text_names(self, table: Table, kind: str) -> None:
        for unfit in sorted({"", *_TOTALS}.intersection(self.labels)):
            line = next(line for line, text in self if text == unfit)
            if unfit:
                raise table.error(line, f"{quoted(unfit)} stands among the {kind}s; delete the row")
            raise table.error(line, f"a {kind} has no name; name it, or delete a row of totals")
        hashed = [text for text in self.sample if text.startswith("#")]
        if 0 < len(hashed) < len(self.sample):
            table.note(f"{quoted(hashed[0])} is taken as a {kind}; a comment starts with '# '")


def name_column(table: Table, columns: list[Cells]) -> Cells | None:
    """The column that names the jobs, among those that hold no times."""
    meanings = {cells: meaning(cells.heading) for cells in columns if any(cells.sample)}
    sure = [cells for cells, found in meanings.items() if found == (JOB, True)]
    if sure:
        return next((cells for cells in sure if cells.is_distinct), sure[0])
    for cells, (role, _) in meanings.items():
        likely = role == JOB or (role is None and cells.is_text)
        if likely and (not cells.heading or (cells.is_distinct and all(cells.sample))):
            return cells
    for cells, (role, _) in meanings.items():
        numbers = role == INDEX or (cells.place == 1 and (not cells.heading or cells.counts_rows))
        if numbers and cells.is_distinct:
            table.note(f"{cells.label} is taken as job numbers")
            return cells
    return None


def _as_range(values: Any) -> range | None:
    steps = range(int(values[0]), int(values[0]) + len(values))
    if values[-1] != steps[-1]:
        return None
    if is_numpy(values):
        return steps if (values[1:] > values[:-1]).all() else None
    return steps if all(map(int.__eq__, values, steps)) else None


def join_digits(parts: Sequence[Digits]) -> Digits:
    """The parts end to end, with the fewest decimal places that hold them all."""
    places = max(part.places for part in parts)
    scaled = [(part.values, 10 ** (places - part.places)) for part in parts]
    fits = all(_fits(values, factor) for values, factor in scaled)
    joined: Any
    if fits and any(is_numpy(part.values) for part in parts):
        import numpy as np

        pieces = [
            values if factor == 1 else np.asarray(values, np.int64) * factor
            for values, factor in scaled
        ]
        joined = np.concatenate(pieces, dtype=np.int64)
        while places and not (joined[:SAMPLE_CELLS] % 10).any() and not (joined % 10).any():
            joined, places = joined // 10, places - 1
        return Digits(joined, places)
    joined = array("q") if fits else []
    for values, factor in scaled:
        own = as_list(values)
        joined.extend(own if factor == 1 else [value * factor for value in own])
    while places and not any(value % 10 for value in joined):
        joined, places = [value // 10 for value in joined], places - 1
    return Digits(joined, places)


def _fits(values: Any, factor: int) -> bool:
    if not isinstance(values, list):
        return factor == 1 or max(1, largest(values)) * factor < 2**63
    return max(1, max(values), -min(values)) * factor < 2**63
