"""Tables as the sheets of an .xlsx workbook, through openpyxl. Text stays text, and times exact."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple, Union

from ...model.units import Scale
from .csv_writer import defused

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet._write_only import WriteOnlyWorksheet

# Below the header.
MAX_ROWS = 2**20 - 1
# A spreadsheet keeps 15 digits of a number, and a date to the millisecond.
MAX_DIGITS = 15
FIRST_DATE = datetime(1900, 3, 1)
MEASURED_ROWS, MAX_WIDTH = 2000, 50
HEADER_FILL, LATE_FILL = "DDE3EC", "FBDDDD"

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# A spreadsheet shows _x000D_ as U+000D, unless its first underscore is escaped in turn.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_SHORT_UNITS = {"milliseconds": "ms", "seconds": "s", "minutes": "min", "hours": "h", "days": "d"}

Value = Union[str, int, float, Decimal, datetime, timedelta, None]


class Heading(NamedTuple):
    """A column's title, and the number format of those cells that are not text."""

    title: str
    format: str = "General"


class Sheet(NamedTuple):
    """A row is shaded if its value under the title `alarm` is above 0."""

    title: str
    headings: Sequence[Heading]
    rows: Iterable[Sequence[Value]]
    alarm: str | None = None


class TimeCells:
    """The values and formats for one scale. What a spreadsheet would round is given as text."""

    def __init__(self, scale: Scale) -> None:
        self._scale, clock = scale, scale.clock
        self.length_format = self.moment_format = "General"
        if clock:
            self.length_format = f'General" {_SHORT_UNITS.get(clock.unit, clock.unit)}"'
            whole_minutes = not (clock.unit_seconds / scale.per_unit % 60 or clock.origin.second)
            layout = "ddd yyyy-mm-dd hh:mm" if clock.has_date else "[hh]:mm"
            self.moment_format = layout if whole_minutes else layout + ":ss"

    def length(self, ticks: int) -> Value:
        text = self._scale.text(ticks)
        return text if sum(map(str.isdigit, text)) > MAX_DIGITS else self._scale.number(ticks)

    def moment(self, ticks: int) -> Value:
        if self._scale.clock is None:
            return self.length(ticks)
        when = self._scale.on_clock(ticks)
        if isinstance(when, timedelta):
            fits = not when.microseconds % 1000 and when.days >= 0
        else:
            # A sheet has no zones. The reader takes a bare date to be in the instance's own.
            when = when.replace(tzinfo=None)
            fits = not when.microsecond % 1000 and when >= FIRST_DATE
        return when if fits else self._scale.moment(ticks)


def storable(name: str) -> str:
    """The name, with the characters that a workbook cannot hold spelled out."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], name)


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook

    book, file = Workbook(write_only=True), io.BytesIO()
    book.properties.creator = "mpsched"
    for sheet in sheets:
        _fill(book.create_sheet(sheet.title), sheet)
    book.save(file)
    return file.getvalue()


def _fill(page: WriteOnlyWorksheet, sheet: Sheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.formatting.rule import FormulaRule
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    def cell(value: Value, heading: Heading) -> Cell | Value:
        if isinstance(value, str):
            made = WriteOnlyCell(page, _LIKE_AN_ESCAPE.sub("_x005F_", storable(value)))
            # openpyxl takes "=A1" for a formula, and so would a spreadsheet once it is edited.
            made.data_type = "s"
            if defused(value) != value:
                made.quotePrefix = True
        elif value is None or heading.format == "General":
            return value
        else:
            made = WriteOnlyCell(page, value)
            made.number_format = heading.format
        return made

    rows = iter(sheet.rows)
    first_rows = list(islice(rows, MEASURED_ROWS))
    letters, header = {}, []
    for place, heading in enumerate(sheet.headings):
        values = [row[place] for row in first_rows]
        letters[heading.title] = letter = get_column_letter(place + 1)
        page.column_dimensions[letter].width = _width(heading, values)
        title = WriteOnlyCell(page, heading.title)
        title.font, title.fill = (
            Font(name="Calibri", size=11, bold=True),
            PatternFill("solid", fgColor=HEADER_FILL),
        )
        if not any(isinstance(value, str) for value in values):
            # The indent keeps the title clear of the filter's button.
            title.alignment = Alignment(horizontal="right", indent=2)
        header.append(title)
    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0
    page.append(header)
    last = 1
    for row in chain(first_rows, rows):
        page.append(list(map(cell, row, sheet.headings)))
        last += 1
    page.auto_filter.ref = f"A1:{letter}{last}"
    if sheet.alarm in letters and last > 1:
        shade = PatternFill("solid", bgColor=LATE_FILL)
        rule = FormulaRule([f"N(${letters[sheet.alarm]}2)>0"], fill=shade)
        page.conditional_formatting.add(f"A2:{letter}{last}", rule)


def _width(heading: Heading, values: list[Value]) -> int:
    """In characters. Later rows may be longer, and a number that does not fit shows as ###."""
    unit = len(heading.format.partition('"')[2])
    lengths = [len(heading.title) + 2]
    for value in values:
        if isinstance(value, str):
            lengths.append(len(value) + sum(sign > "\u2e7f" for sign in value))
        elif isinstance(value, (datetime, timedelta)):
            lengths.append(len(heading.format))
        elif isinstance(value, (int, Decimal)):
            lengths.append(len(str(value)) + unit + 3 * (len(values) == MEASURED_ROWS))
    return min(MAX_WIDTH, max(lengths) + 3)
