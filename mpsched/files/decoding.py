"""From bytes in any usual encoding to text with plain line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata

from ..model.errors import InputError

SAMPLE_BYTES = 1 << 16

# The mark of little-endian UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF-": "a PDF file",
    b"PAR1": "a Parquet file",
    b"\xfd7zXZ": "compressed with xz",
    b"BZh91AY": "compressed with bzip2",
}
_CONTROL_CODES = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Byte-order marks of joined files, padding, DOS's end mark, and marks of writing direction.
_INVISIBLE = "\ufeff\x00\x1a\u200b\u200e\u200f"


def decode(data: bytes, name: str, notes: list[str]) -> str:
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is {kind}; save the table as CSV or .xlsx")
    text = _characters(data, name, notes)
    sample = text[:SAMPLE_BYTES]
    if len(_CONTROL_CODES.findall(sample)) > 2 + len(sample) // 50:
        raise InputError(f"{name}: this is not a text file; save the table as CSV or .xlsx")
    for character in _INVISIBLE:
        if character in text:
            text = text.replace(character, "")
    if "\r" in text:
        # Python's csv module doubles the carriage return on Windows unless it is told not to.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    if "\uff0e" in text:
        # Python reads full-width digits, but not the point that is typed between them.
        text = re.sub(r"(?<=\d)\uff0e(?=\d)", ".", text)
    return unicodedata.normalize("NFC", text)


def _characters(data: bytes, name: str, notes: list[str]) -> str:
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name}: the {encoding.upper()} text is damaged") from None
    return _legacy_text(data, notes)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(data: bytes, notes: list[str]) -> str:
    """Digits and separators are the same in every code page, so only names depend on the guess."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.findall("[\udc80-\udcff]+", text)
    page = "cp1252"
    if 2 * sum(len(run) for run in stray if len(run) > 2) > sum(map(len, stray)):
        # Whole words outside ASCII are not a Western language.
        page = "cp1251"
        notes.append("the text is not UTF-8 and is read as Windows-1251, so names may look wrong")
    letters = {
        0xDC00 + byte: bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(128, 256)
    }
    if page == "cp1251":
        text = data.decode("ascii", "surrogateescape")
    return text.translate(letters)
