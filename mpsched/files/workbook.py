"""The sheets of an .xlsx workbook as tables of text, through openpyxl."""

from __future__ import annotations

import io
import warnings
import zipfile
from datetime import datetime, time, timedelta
from typing import Any

from ..model.errors import InputError, quoted
from .rows import Row, Table
from .source import check_size


def read_workbook(data: bytes, name: str) -> list[Table]:
    """One table for each visible sheet. Formulas give the values that were saved with them."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not any(member.startswith("xl/") for member in archive.namelist()):
                raise InputError(
                    f"{name}: this archive is not an .xlsx workbook; save the table as CSV or .xlsx"
                )
            check_size(sum(member.file_size for member in archive.infolist()), name)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips.
            warnings.simplefilter("ignore")
            book = _open(data, name)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [_table(sheet, name, len(sheets) > 1) for sheet in sheets]
    except (InputError, MemoryError):
        raise
    # A damaged workbook fails anywhere in the zip, XML and openpyxl layers.
    except Exception as error:
        raise InputError(f"{name}: the workbook is damaged: {quoted(error, 80)}") from None


def _open(data: bytes, name: str) -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{name}: reading .xlsx needs openpyxl; run 'pip install openpyxl', "
            "or save the sheet as CSV"
        ) from None
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def _table(sheet: Any, name: str, one_of_several: bool) -> Table:
    # Some programs record a wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    numbered = enumerate(sheet.iter_rows(values_only=True), 1)
    rows = [Row(line, [_text(value) for value in values]) for line, values in numbered]
    rows = [row for row in rows if row.width]
    width = max((row.width for row in rows), default=0)
    for row in rows:
        row.cells = (row.cells + [""] * width)[:width]
    place = f"{name}, sheet {quoted(sheet.title)}" if one_of_several else name
    return Table(place, rows, sheet=sheet.title)


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        # A spreadsheet keeps 15 digits; the rest is noise from binary arithmetic.
        text = f"{value:.15g}"
        # A fourth decimal keeps 1.125 from ever being taken for 1125.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' if value.days < 0 else ''}{hours}{str(rest)[1:]}"
    return value.isoformat() if isinstance(value, time) else str(value).strip()
