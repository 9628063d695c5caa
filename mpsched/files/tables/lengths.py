"""Turns columns of cells into exact times, with one decimal mark and one unit for the table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import MAX_PREC, Context, Decimal, localcontext
from functools import cached_property
from typing import NamedTuple

from ...model.columns import (
    MAX_HORIZON,
    Digits,
    common_places,
    largest,
    smallest,
    split_decimal,
    total,
)
from ...model.errors import InputError, LimitError, quoted
from ..grids.grid import Grid
from ..grids.separators import is_spaced
from ..values.clock import MICROSECONDS, UNCALCULATED, is_value, parse_duration
from ..values.digits import join_digits, multiplied
from ..values.headings import heading_unit
from ..values.numerals import OTHER_MARK, is_swappable, parse_number, proven_mark
from .cells import BulkCells, Cells, LooseCells

_FIGURES = re.compile(r"[\d.,]+")


class Lengths(NamedTuple):
    """Lengths of time, in a unit if the file gives one. The cells `named` these units."""

    digits: Digits
    unit: str | None
    named: frozenset[str] = frozenset()


class Units(NamedTuple):
    """Of several columns: the smallest, and a column of zeros that names units as they do."""

    finest: str | None
    sample: Cells


class LengthReader:
    """Reads the `columns` of one table, which together show what 1,234 means in it."""

    def __init__(self, grid: Grid, columns: Sequence[Cells]) -> None:
        self.grid = grid
        self._columns = columns

    def read(self, cells: Cells, signed: bool = False, usual: str | None = None) -> Lengths:
        """A column in its smallest unit. Only with `signed` may a time be negative.

        A bare number among cells with units has the heading's unit, or else the `usual` one.
        """
        unit = heading_unit(cells.heading)
        parts = [self._part(cells, part, signed, unit or usual) for part in cells.parts]
        units = {part.unit for part in parts if part.unit}
        if units:
            unit, named = unit or usual, frozenset().union(*(part.named for part in parts))
            finest = min(units | {unit} if unit else units, key=MICROSECONDS.__getitem__)
            if unit is None:
                is_clear = len(named) == 1 and not any(":" in text for text in cells.sample)
                self._check_bare_numbers(cells, finest if is_clear else None)
            if unit not in (None, finest):
                self.grid.note(f"the units differ, so all times are converted to {finest}")
            digits = [in_unit(Lengths(part.digits, part.unit or unit), finest) for part in parts]
            times = Lengths(join_digits(digits), finest, named)
        else:
            times = Lengths(join_digits([part.digits for part in parts]), unit)
        if largest(times.digits.values) > MAX_HORIZON * 10**times.digits.places:
            line, text = max(cells, key=lambda cell: parse_number(cell[1]) or 0)
            cause = f"{quoted(text)} is above the limit of 10^18; use a larger unit"
            raise LimitError(str(self.grid.error(line, cause)))
        return times

    def number(self, text: str) -> Decimal | None:
        return parse_number(text, self._mark_for(text))

    def _mark_for(self, text: str) -> str:
        return self.decimal_mark if "." in text or "," in text else "."

    def _part(
        self, cells: Cells, part: LooseCells | BulkCells, signed: bool, bare_unit: str | None
    ) -> Lengths:
        plain = part.plain
        usable = plain and (signed or plain.verbatim or smallest(plain.digits.values) >= 0)
        if plain and usable and (not plain.mark or plain.mark == self.decimal_mark):
            return Lengths(plain.digits, None)
        amounts = [
            self._amounts(cells, line, text, signed) for line, text in zip(part.lines, part.texts())
        ]
        units = {unit for pairs in amounts for _, unit in pairs if unit}
        if not units:
            return Lengths(common_places([split_decimal(pairs[0][0]) for pairs in amounts]), None)
        if bare_unit:
            units.add(bare_unit)
        finest = min(units, key=MICROSECONDS.__getitem__)
        sizes = {unit: MICROSECONDS[unit or bare_unit or finest] for unit in (*units, None)}
        # The default context would round at 28 digits.
        with localcontext(Context(prec=MAX_PREC)):
            sums = [
                Decimal(sum(amount * (sizes[unit] // sizes[finest]) for amount, unit in pairs))
                for pairs in amounts
            ]
        return Lengths(common_places(list(map(split_decimal, sums))), finest, frozenset(units))

    def _amounts(
        self, cells: Cells, line: int, text: str, signed: bool
    ) -> Sequence[tuple[Decimal, str | None]]:
        """A cell as a sum of amounts, each with its unit if it has one."""
        number = self.number(text)
        if number is not None:
            if number < 0 and not signed:
                raise self.fault(cells, line, text, "is negative; times must be 0 or more")
            return [(number, None)]
        in_minutes = heading_unit(cells.heading) in ("minutes", "seconds")
        pairs = parse_duration(text, self._mark_for(text), "minutes" if in_minutes else "hours")
        if pairs is None:
            kind = "a length of time" if is_value(text) else "a number"
            raise self.fault(cells, line, text, f"is not {kind}")
        if text.count(":") == 1 and ":" not in cells.heading:
            guess = "times with one colon are taken as " + (
                "minutes:seconds" if in_minutes else "hours:minutes"
            )
            if heading_unit(cells.heading) == "hours":
                self.grid.note(guess)
            else:
                self.grid.warn(f"{guess}; put '(h:mm)' or '(mm:ss)' in the heading, as the unit")
        return pairs

    def _check_bare_numbers(self, cells: Cells, unit: str | None) -> None:
        """They have the `unit` of the other cells, if those agree on one."""
        for line, text in cells:
            if self.number(text):
                if unit is None:
                    raise self.fault(cells, line, text, "has no unit, unlike the other cells")
                self.grid.warn(
                    f"{quoted(text)} on line {line} has no unit, and is taken as {unit} like the "
                    f"other cells; put the unit in the heading of {cells.label}"
                )
                return

    def fault(self, cells: Cells, line: int, text: str, cause: str) -> InputError:
        """The error for a cell that cannot be read."""
        if text in ("", UNCALCULATED):
            return self.grid.error(line, f"a time is missing in {cells.label}")
        return self.grid.error(line, f"{quoted(text)} in {cells.label} {cause}")

    @cached_property
    def decimal_mark(self) -> str:
        """From the first cell that shows it, or else from how the other numbers are written."""
        doubtful, short, long = "", False, False
        for cells in self._columns:
            for part in cells.parts:
                if part.plain and not part.plain.mark:
                    top = largest(part.plain.digits.values)
                    short, long = short or top > 0, long or top >= 1000
                    continue
                if part.plain and part.plain.mark == "." and self._point_is_decimal:
                    return "."
                for text in part.texts():
                    figures = _FIGURES.match(text.lstrip("+-"))
                    text = figures[0] if figures and text[-1].isalpha() else text
                    if mark := proven_mark(text):
                        return mark
                    if is_swappable(text):
                        doubtful = doubtful if doubtful.endswith("0") else text
                    elif text.isdecimal() and text.strip("0"):
                        short, long = True, long or len(text) > 3
        return self._guess_mark(doubtful, short and not long) if doubtful else "."

    @property
    def _point_is_decimal(self) -> bool:
        return self.grid.separator == "," or is_spaced(self.grid.separator)

    def _guess_mark(self, text: str, among_small_integers: bool) -> str:
        mark, separator = text[-4], self.grid.separator
        if mark == "." and self._point_is_decimal:
            return "."
        usual = mark == ("," if separator == ";" else ".")
        # A program that prints 12 without decimals does not print 1.2 as 1.200.
        grouped = among_small_integers and (text.endswith("0") or not usual)
        if grouped or (mark == "," and separator == ","):
            mark = OTHER_MARK[mark]
        self.grid.warn(
            f"{quoted(text)} is read as {parse_number(text, mark)}, and others likewise; write "
            "thousands without a separator, or give one number a fourth decimal"
        )
        return mark


def in_unit(times: Lengths, unit: str) -> Digits:
    """The same times in a unit that is no larger than their own."""
    return multiplied(times.digits, MICROSECONDS[times.unit or unit] // MICROSECONDS[unit])


def in_one_unit(reader: LengthReader, given: Sequence[Cells]) -> tuple[list[Digits], Units]:
    """All columns in the smallest of their units."""
    grid, columns = reader.grid, list(map(reader.read, given))
    units = {times.unit for times in columns if times.unit}
    if not units:
        return [times.digits for times in columns], Units(None, Cells.listed([0], ["0"], "times"))
    stated = {heading_unit(cells.heading) for cells in given} - {None}
    heading = f"times ({stated.pop()})" if len(stated) == 1 else "times"
    zeros = [f"0 {unit}" for unit in units.union(*(times.named for times in columns))]
    sample = Cells.listed([0] * len(zeros), zeros, heading)
    finest = min(units, key=MICROSECONDS.__getitem__)
    if len(units) > 1:
        if any(not each.unit and any(each.digits.values) for each in columns):
            cause = "the columns have different units, and one has none; add it to the heading"
            raise grid.error(None, cause)
        grid.note(f"the units differ, so all times are converted to {finest}")
    return [in_unit(times, finest) for times in columns], Units(finest, sample)


def note_unmarked_totals(grid: Grid, columns: Sequence[Digits], last_line: int) -> None:
    """Point out a last row that sums the others."""
    if len(columns[0].values) > 3 and all(
        0 < 2 * int(column.values[-1]) == total(column.values) for column in columns
    ):
        grid.warn(
            f"line {last_line} is taken as a job, though it is the sum of the rows above; "
            "delete it, or move it up if it is a job"
        )


def note_blanks(grid: Grid, lines: Sequence[int]) -> None:
    if lines:
        more = f", like {len(lines) - 1:,} more" if len(lines) > 1 else ""
        grid.note(f"line {min(lines)} has a blank time, so the job skips that machine{more}")
