"""What openpyxl's streaming reader leaves out: merged, hidden and uncalculated cells."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

_WORTH_PARSING = re.compile(rb"""hidden=["'][1t]|mergeCell|[<:]f[ >/]|(?:ht|width)=["']0["']""")
_CELL_NAME = re.compile(r"\$?([A-Z]+)\$?(\d+)")
_TRUE = ("1", "true")


@dataclass
class SheetMarkup:
    """Lines count from 1 and columns from 0. A merged area is its lines and its columns."""

    merged: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)


def read_markups(archive: zipfile.ZipFile) -> dict[str, SheetMarkup]:
    """The markup of each sheet, by its title."""
    links = next(name for name in archive.namelist() if re.fullmatch(r"xl/_rels/.*\.rels", name))
    book = ElementTree.fromstring(archive.read(links.replace("_rels/", "").removesuffix(".rels")))
    targets = {
        link.get("Id"): link.attrib["Target"]
        for link in ElementTree.fromstring(archive.read(links))
    }
    recalculates = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    markups = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        if link := next((own for key, own in sheet.items() if key.endswith("}id")), None):
            path = posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
            markups[sheet.attrib["name"]] = _sheet_markup(archive.read(path), recalculates)
    return markups


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def _sheet_markup(xml: bytes, recalculates: bool) -> SheetMarkup:
    markup, line = SheetMarkup(), 0
    if not _WORTH_PARSING.search(xml):
        return markup
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        hidden = element.get("hidden") in _TRUE or "0" in (element.get("ht"), element.get("width"))
        if tag == "row":
            line, column = int(element.get("r", line + 1)), -1
            if hidden:
                markup.hidden_rows.add(line)
            for cell in element:
                column = _place(cell.attrib["r"])[1] if cell.get("r") else column + 1
                if _is_uncalculated(cell, recalculates):
                    markup.uncalculated.append((line, column))
            element.clear()
        elif tag == "col" and hidden:
            markup.hidden_columns.append(
                range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
            )
        elif tag == "mergeCell":
            corners = element.attrib["ref"].split(":")
            (top, left), (bottom, right) = _place(corners[0]), _place(corners[-1])
            markup.merged.append((range(top, bottom + 1), range(left, right + 1)))
    return markup


def _is_uncalculated(cell: ElementTree.Element, recalculates: bool) -> bool:
    """Libraries that write formulas store no value, or store 0 and ask for a recalculation."""
    if cell.find("{*}f") is None:
        return False
    stored = cell.findtext("{*}v")
    if cell.get("t") in ("str", "inlineStr") and stored != "0":
        return cell.get("t") == "str" and stored is None
    return not stored or (recalculates and stored in ("0", "0.0"))


def _place(name: str) -> tuple[int, int]:
    """The line and the column of a cell such as B3."""
    [(letters, line)] = _CELL_NAME.findall(name)
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(line), column - 1
