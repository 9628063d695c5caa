"""A table whose columns have been given their fields."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from ...model.columns import Digits, smallest
from ...model.errors import InputError, quoted
from ..grids.grid import Grid
from ..values.cell_text import is_error
from ..values.clock import UNCALCULATED
from ..values.vocabulary import JOB, MACHINE, QUANTITY, STEP
from .cells import BLANKS, Cells
from .lengths import LengthReader

_PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|ea|units?|stk?|stück)\.?$", re.IGNORECASE)
# Many shops have no use for these, so a formula that failed in one does not stop the plan.
_DISPENSABLE = ("family", "predecessor", "successor")


@dataclass(eq=False)
class Table:
    """Equally long `columns` by field. A row is an index into them. `spare` are the others."""

    grid: Grid
    columns: dict[str, Cells]
    spare: list[Cells] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    @cached_property
    def lines(self) -> list[int]:
        return next(iter(self.columns.values() or self.spare)).lines

    def error(self, row: int, cause: str) -> InputError:
        return self.grid.error(self.lines[row], cause)

    def labels(self, name: str, required: bool = False) -> list[str]:
        """A field's cells, with "" for a dash, and throughout if it has no column."""
        if name not in self:
            return [""] * len(self.lines)
        cells = self.columns[name]
        texts = cells.texts
        if cells.failure and name in _DISPENSABLE:
            line, text = cells.failure
            self.grid.warn(
                f"line {line}: {quoted(text)} in {cells.label} counts as blank, as does any other "
                "error there; mend the formula that failed"
            )
            texts = ["" if is_error(text) else text for text in texts]
        else:
            cells.refuse_errors(self.grid, name if name in (JOB, MACHINE, STEP) else "")
        if not BLANKS.isdisjoint(texts):
            texts = ["" if text in BLANKS else text for text in texts]
        for unfit in [UNCALCULATED] + [""] * required:
            if unfit in texts:
                raise self.error(texts.index(unfit), f"the name is missing in {cells.label}")
        return texts

    def amounts(self, name: str) -> Digits:
        """A field of numbers such as quantities: 0 or more, and 1 where the cell is blank."""
        cells, blanks = self.columns[name].with_blanks_as("1")
        if blanks:
            text = f"{cells.label} is blank on line {blanks[0]}, so it counts as 1 there"
            if name == QUANTITY:
                self.grid.warn(f"{text}; fill in each quantity")
            else:
                self.grid.note(text)
        if not all(part.plain for part in cells.parts):
            texts = [_PIECES.sub("", text) for text in cells.texts]
            cells = Cells.listed(cells.lines, texts, cells.heading)
        reader = LengthReader(self.grid, [cells, *self.columns.values()])
        for part in cells.parts:
            plain = part.plain and smallest(part.plain.digits.values) >= 0
            for line, text in () if plain else zip(part.lines, part.texts()):
                if (number := reader.number(text)) is None or number < 0:
                    fault = "not a number" if number is None else "negative"
                    raise self.grid.error(line, f"{quoted(text)} in {cells.label} is {fault}")
        return reader.read(cells).digits
