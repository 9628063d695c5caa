"""The parts of the .xlsx standard that openpyxl misreads: its strict form, and escaped text."""

from __future__ import annotations

import io
import re
import zipfile
from datetime import datetime, timedelta

_STRICT = b"http://purl.oclc.org/ooxml/"
_STRICT_NAMESPACE = re.compile(rb"""(?<=["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_LONG_TIME = re.compile(rb"(?<=v>)(\d{4}-\d\d-\d\dT)?(\d\d):(\d\d):(\d\d\.\d{4,})(?=Z?<)")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
# openpyxl deletes each "x005F_", after which "_x000D_" as a name and as an escape look alike.
# This character, which Unicode keeps for a program's own use, hides it until the text is decoded.
_GUARD = "\ufdd0"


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
