"""The parts of an .xlsx file that openpyxl leaves out or misreads.

It leaves out merged, hidden and uncalculated cells, and misreads the strict form and escaped text.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from xml.etree import ElementTree

_WORTH_PARSING = re.compile(rb"""hidden=["'][1t]|mergeCell|[<:]f[ >/]|(?:ht|width)=["']0["']""")
_CELL_NAME = re.compile(r"\$?([A-Z]+)\$?(\d+)")
_TRUE = ("1", "true")
_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(rb"""(?<=["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_LONG_TIME = re.compile(rb"(?<=v>)(\d{4}-\d\d-\d\dT)?(\d\d):(\d\d):(\d\d\.\d{4,})(?=Z?<)")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# openpyxl deletes each "x005F_", after which "_x000D_" as a name and as an escape look alike.
# This character, which Unicode keeps for a program's own use, hides it until the text is decoded.
_GUARD = "\ufdd0"


@dataclass
class SheetMarkup:
    """Lines count from 1 and columns from 0. A merged area is its lines and its columns."""

    merged: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)
    is_hidden: bool = False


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
            markups[sheet.attrib["name"]] = own = _sheet_markup(archive.read(path), recalculates)
            own.is_hidden = sheet.get("state", "visible") != "visible"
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


def for_openpyxl(archive: zipfile.ZipFile) -> bytes | None:
    """The workbook in a form that openpyxl reads correctly. None if it already has one."""
    names = archive.namelist()
    is_strict = any(_STRICT in archive.read(name) for name in names if name.endswith(".rels"))
    shared = [name for name in names if "sharedstrings" in name.lower()]
    if not is_strict and not any(b"x005F_" in archive.read(name) for name in shared):
        return None
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name in names:
            part = archive.read(name)
            if name in shared:
                part = part.replace(b"x005F_", f"x005F{_GUARD}_".encode())
            if is_strict:
                part = _STRICT_NAMESPACE.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part)
                part = _LONG_TIME.sub(_to_the_millisecond, part)
            copy.writestr(name, part)
    return file.getvalue()


def _to_the_millisecond(found: re.Match[bytes]) -> bytes:
    """A strict workbook may spell 14:00 as 13:59:59.99999999999680, which openpyxl cuts short."""
    day = datetime.fromisoformat(found[1][:-1].decode()) if found[1] else datetime.min
    seconds = 3600 * int(found[2]) + 60 * int(found[3]) + float(found[4])
    moment = day + timedelta(milliseconds=round(1000 * seconds))
    return (moment if found[1] else moment.time()).isoformat(timespec="milliseconds").encode()


def unescaped(text: str) -> str:
    """A cell's text, in which _x000D_ stands for U+000D. Lines end as those of a text file do."""
    if "x0" not in text and "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text.replace(_GUARD, ""))
    # A character beyond U+FFFF is escaped as two halves.
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return re.sub("\r\n?", "\n", text)
