"""The sheets of an .xlsx workbook as grids, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from bisect import bisect_left
from contextlib import suppress
from typing import TYPE_CHECKING

from ...model.errors import InputError, quoted
from ..text.source import check_size
from ..values.clock import UNCALCULATED
from ..values.texts import cell_text
from .grid import Grid, Record, has_value
from .markup import SheetMarkup, column_letters, read_markups

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.workbook import Workbook
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

LISTED_HIDDEN = 5
# In a number format. "[$-409]" only names a language.
_NO_TIME_SIGN = re.compile(r"[%€£¥°]|\$(?!-)")


def read_workbook(data: bytes, name: str) -> list[Grid]:
    """One grid for each visible sheet. Formulas give the values that were saved with them."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if not any(member.startswith("xl/") for member in archive.namelist()):
                raise InputError(
                    f"{name}: this archive is not an .xlsx workbook; save the table as CSV or .xlsx"
                )
            check_size(sum(member.file_size for member in archive.infolist()), name)
            # openpyxl warns of styles and extensions that it skips.
            warnings.simplefilter("ignore")
            book, markups = _open(data, name), read_markups(archive)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            grids = []
            for sheet in sheets:
                place = f"{name}, sheet {quoted(sheet.title)}" if len(sheets) > 1 else name
                grids.append(Grid(place, [], title=sheet.title, day_zero=book.epoch))
                _fill(grids[-1], sheet, markups[sheet.title])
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
    rows = [Record(line, list(map(_text, cells))) for line, cells in enumerate(sheet.rows, 1)]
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
    _note_hidden(
        grid, "row", [str(row.line) for row in grid.rows if row.line in markup.hidden_rows]
    )
    hidden = [column for column in used if any(column in span for span in markup.hidden_columns)]
    _note_hidden(grid, "column", list(map(column_letters, hidden)))


def _text(cell: ReadOnlyCell) -> str:
    """A number that is shown as a percentage or a price keeps that sign, so it is no time."""
    text = cell_text(cell.value)
    if text and cell.data_type == "n" and cell.has_style:
        with suppress(IndexError):
            if sign := _NO_TIME_SIGN.search(cell.number_format):
                return f"{100 * cell.value:g}%" if sign[0] == "%" else text + sign[0]
    return text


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


def _note_hidden(grid: Grid, kind: str, names: list[str]) -> None:
    listed = ", ".join(names[:LISTED_HIDDEN]) + (", ..." if len(names) > LISTED_HIDDEN else "")
    if names:
        subject = f"{kind}s {listed} are" if len(names) > 1 else f"{kind} {listed} is"
        grid.note(f"{subject} hidden, but read like any other")
