"""The sheets of an .xlsx workbook as grids, through openpyxl."""

from __future__ import annotations

import io
import warnings
import zipfile
from bisect import bisect_left
from datetime import datetime, time
from decimal import Decimal
from typing import TYPE_CHECKING

from ...model.errors import InputError, quoted
from ..text.source import check_size
from ..values.cell_text import cell_text, unambiguous
from ..values.clock import UNCALCULATED
from ..values.meanings import meaning
from ..values.vocabulary import DETAIL, QUANTITY
from .grid import Grid, Record, has_value
from .number_formats import Shown, shown_by
from .sheet_xml import SheetMarkup, column_letters, for_openpyxl, read_markups, unescaped

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.workbook import Workbook
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

LISTED_HIDDEN = 5


def read_workbook(data: bytes, name: str) -> list[Grid]:
    """A grid for each sheet, without rows if it is hidden. Formulas give their saved values."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if not any(member.startswith("xl/") for member in archive.namelist()):
                raise InputError(
                    f"{name}: this archive is not an .xlsx workbook; save the table as CSV or .xlsx"
                )
            check_size(sum(member.file_size for member in archive.infolist()), name)
            # openpyxl warns of styles and extensions that it skips.
            warnings.simplefilter("ignore")
            book, markups = _open(for_openpyxl(archive) or data, name), read_markups(archive)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = []
            for sheet in sheets:
                title = unescaped(sheet.title)
                place = f"{name}, sheet {quoted(title)}" if len(sheets) > 1 else name
                grids.append(Grid(place, [], title=title, day_zero=book.epoch))
                _fill(grids[-1], sheet, markups[sheet.title])
            for title in (title for title, markup in markups.items() if markup.is_hidden):
                caveat = f"is on the hidden sheet {quoted(title)}"
                grids.append(Grid(name, [], title=title, caveat=caveat))
            return grids
    except (InputError, MemoryError):
        raise
    # A damaged workbook fails anywhere in the zip, XML and openpyxl layers.
    except Exception as error:
        raise InputError(f"{name}: the workbook is damaged: {quoted(error, 80)}") from None


def _open(data: bytes, name: str) -> Workbook:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{name}: reading .xlsx needs openpyxl; run 'pip install openpyxl', "
            "or save the sheet as CSV"
        ) from None
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def _fill(grid: Grid, sheet: ReadOnlyWorksheet, markup: SheetMarkup) -> None:
    # Some programs record a wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    reader = _CellReader(grid.day_zero)
    rows = [Record(line, list(map(reader.text, cells))) for line, cells in enumerate(sheet.rows, 1)]
    for line, column in markup.uncalculated:
        rows[line - 1].cells[column] = UNCALCULATED
    if markup.uncalculated:
        line, column = markup.uncalculated[0]
        grid.caveat = (
            f"the formula in {column_letters(column)}{line} was never calculated; "
            "open the file in a spreadsheet program and save it"
        )
    grid.rows = [row for row in rows if row.width]
    width = max((row.width for row in grid.rows), default=0)
    for row in grid.rows:
        row.cells = (row.cells + [""] * width)[:width]
    used = [column for column in range(width) if any(row.cells[column] for row in grid.rows)]
    _spread_merged(grid.rows, used, markup.merged)
    if lines := [str(row.line) for row in grid.rows if row.line in markup.hidden_rows]:
        grid.warn(f"{_hidden('row', lines)}; unhide what belongs to the plan, and delete the rest")
    hidden = [column for column in used if any(column in span for span in markup.hidden_columns)]
    if hidden:
        grid.note(_hidden("column", list(map(column_letters, hidden))))


class _CellReader:
    """Gives a sheet's cells as text, from the top down. A number keeps what its format shows."""

    def __init__(self, day_zero: datetime) -> None:
        self._day_zero = day_zero
        # By column, the last text above the first unit, and the last unit.
        self._headings: dict[int, str] = {}
        self._units: dict[int, str] = {}

    def text(self, cell: ReadOnlyCell) -> str:
        value = cell.value
        if isinstance(value, str):
            if cell.column not in self._units:
                self._headings[cell.column] = value
            return unescaped(value).strip()
        if value is None or not cell.has_style:
            return cell_text(value)
        try:
            number_format = cell.number_format
        except IndexError:
            return cell_text(value)
        if cell.data_type == "n":
            return self._number(value, shown_by(number_format), cell.column)
        if isinstance(value, (datetime, time)) and "[h" in number_format.lower():
            # A strict workbook stores 26:00 as a moment on the first days of its calendar.
            from openpyxl.utils.datetime import from_excel, to_excel

            value = from_excel(to_excel(value, self._day_zero), timedelta=True)
        elif isinstance(value, datetime) and value.time() == time() and ":" not in number_format:
            value = value.date()
        return cell_text(value)

    def _number(self, value: float, shown: Shown, column: int) -> str:
        """With its sign, a percentage or a price can never be taken for a time."""
        unit = "" if shown.unit and self._is_amount(column) else shown.unit
        # Only a bare number can be negative, and it then has the unit of its column.
        if not (unit or shown.sign) or (value < 0 and unit and self._units.get(column) == unit):
            return cell_text(value)
        text = cell_text(value)
        if shown.power or "e" in text:
            text = unambiguous(f"{Decimal(text).scaleb(shown.power).normalize():f}")
        if unit:
            self._units[column] = unit
        return f"{text} {unit}" if unit else text + shown.sign

    def _is_amount(self, column: int) -> bool:
        """An order may be for 40 "m" of cable, or for 8 "h" of work, and that is its quantity."""
        return meaning(self._headings.get(column, "")).role in (QUANTITY, DETAIL)


def _spread_merged(rows: list[Record], used: list[int], merged: list[tuple[range, range]]) -> None:
    """Copy each merged cell to those that it covers, in the rows and columns that are in use."""
    lines = [row.line for row in rows]
    for down, across in merged:
        covered = rows[bisect_left(lines, down.start) : bisect_left(lines, down.stop)]
        if not covered or covered[0].line != down.start or across.start not in used:
            continue
        text = covered[0].cells[across.start]
        # A title, or a heading over several others, is still only one.
        is_data = has_value(covered[0]) and len(covered[0].filled) > 1
        columns = [column for column in used if column in across] if is_data else [across.start]
        for row in covered:
            for column in columns:
                row.cells[column] = text


def _hidden(kind: str, names: list[str]) -> str:
    listed = ", ".join(names[:LISTED_HIDDEN]) + (", ..." if len(names) > LISTED_HIDDEN else "")
    subject = f"{kind}s {listed} are" if len(names) > 1 else f"{kind} {listed} is"
    return f"{subject} hidden, but read like any other"
