"""The end of the pipe: chosen columns, read as the types that their fields declare."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ...model.columns import Digits
from ...model.errors import quoted
from ...model.names import Names
from ..grids.grid import Grid
from ..values.clock import UNCALCULATED, ClockTime
from ..values.numerals import parse_number
from ..values.vocabulary import DUE
from .cells import Cells
from .fields import Field, Holds, Layout
from .lengths import LengthReader, Lengths, in_one_unit
from .moments import Stamp, holds_moments, read_moments, stamp_kind, stamped_moments

_PREFIX = re.compile(r"^[^\W\d]+[ .-]?(?=\d)")


@dataclass
class TypedColumns:
    """Values by field. A field of MOMENTS is in `moments` if on the clock, else in `lengths`.

    All `lengths` are in `unit`. `work_unit` is the one given for the first field of LENGTHS.
    `blanks` has the lines on which a field's stand-in for a blank cell was used.
    """

    names: dict[str, Names] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    numbers: dict[str, list[Decimal]] = field(default_factory=dict)
    lengths: dict[str, Digits] = field(default_factory=dict)
    moments: dict[str, list[ClockTime]] = field(default_factory=dict)
    blanks: dict[str, list[int]] = field(default_factory=dict)
    unit: str | None = None
    work_unit: str | None = None


def read_columns(
    grid: Grid,
    layout: Layout,
    chosen: Mapping[str, Cells],
    unit: str | None = None,
    date_order: str | None = None,
) -> TypedColumns:
    """`unit` and `date_order` are the user's options."""
    typed, times = TypedColumns(), {}
    for each in layout.fields:
        if (cells := chosen.get(each.name)) is None:
            continue
        if each.blank is not None:
            cells, typed.blanks[each.name] = cells.with_blanks_as(each.blank)
        if each.holds is Holds.NAMES:
            typed.names[each.name] = cells.names(grid, each.name)
        elif each.holds is Holds.LABELS:
            typed.labels[each.name] = _labels(grid, cells, each)
        elif each.holds is Holds.NUMBERS:
            typed.numbers[each.name] = [_number(grid, cells, each, *cell) for cell in cells]
        else:
            times[each] = cells
    if times:
        _read_times(grid, times, unit, date_order, typed)
    return typed


def _labels(grid: Grid, cells: Cells, declared: Field) -> list[str]:
    texts = [text for part in cells.parts for text in part.texts()]
    for unfit in [UNCALCULATED] + [""] * (declared.blank is None):
        if unfit in texts:
            raise grid.error(
                cells.lines[texts.index(unfit)], f"the name is missing in {cells.label}"
            )
    return texts


def without_prefix(text: str) -> str:
    """The number in a label such as "Op10"."""
    return _PREFIX.sub("", text)


def _number(grid: Grid, cells: Cells, declared: Field, line: int, text: str) -> Decimal:
    number = parse_number(without_prefix(text))
    if number is None or (number < 0 and not declared.signed):
        fault = "not a number" if number is None else "negative"
        raise grid.error(line, f"{quoted(text)} in {cells.label} is {fault}")
    return number


def _read_times(
    grid: Grid,
    columns: dict[Field, Cells],
    unit: str | None,
    date_order: str | None,
    typed: TypedColumns,
) -> None:
    points = [each for each in columns if each.holds is Holds.MOMENTS]
    on_clock = {each.name: columns[each] for each in points if holds_moments(columns[each])}
    counted = {each: cells for each, cells in columns.items() if each.name not in on_clock}
    reader = LengthReader(grid, list(counted.values()))
    times = {each: reader.read(cells, each.signed) for each, cells in counted.items()}
    if work := next((each for each in times if each.holds is Holds.LENGTHS), None):
        if unit and times[work].unit not in (None, unit):
            cause = f"--unit says {unit}, but {columns[work].label} is in {times[work].unit}"
            raise grid.error(None, f"{cause}; leave --unit out")
        unit = times[work].unit or unit
        times[work] = Lengths(times[work].digits, unit)
    typed.work_unit, typed.moments = unit, read_moments(reader, on_clock, date_order)
    for each in points:
        stamp = stamp_kind(grid, times[each]) if each in times else None
        if stamp and (
            typed.moments or _needs_clock(grid, stamp, each, columns[each], times[each], unit)
        ):
            digits = times.pop(each).digits
            typed.moments[each.name] = stamped_moments(grid, columns[each], digits, stamp)
    lengths, typed.unit = in_one_unit(grid, list(times.values()), unit)
    typed.lengths = {each.name: digits for each, digits in zip(times, lengths)}


def _needs_clock(
    grid: Grid, stamp: Stamp, declared: Field, cells: Cells, times: Lengths, work_unit: str | None
) -> bool:
    """Stamps in the processing times' own unit work as they are, and so they stay numbers."""
    # Numbers near 45,000 are ordinary times as well as dates.
    dated = times.digits.places or "date" in cells.heading.lower()
    if stamp.unit == "days" and (declared.name == DUE or not dated):
        return False
    if work_unit is None:
        grid.note(
            f"the dates look like {stamp.name}, so the processing times are taken as "
            f"{stamp.unit} too; --unit overrides this"
        )
    return work_unit not in (None, stamp.unit)
