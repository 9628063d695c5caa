"""From bytes in any usual encoding to text with plain line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata
from contextlib import suppress

from ...model.errors import InputError, quoted

SAMPLE_BYTES = 1 << 16

# The mark of little-endian UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, None),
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
_JAPANESE_WORD = re.compile(rb"(?:[\x81-\x9f][\x40-\xfc]){2,}")
_CONTROL_CODES = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Byte-order marks of joined files, padding, DOS's end mark, and marks of writing direction.
_INVISIBLE = "\ufeff\x00\x1a\u200b\u200e\u200f"


def check_encoding(encoding: str | None) -> None:
    """Refuse an --encoding that Python does not know."""
    try:
        if encoding is not None:
            "a".encode(encoding)
    except (LookupError, TypeError, ValueError):
        cause = f"--encoding {quoted(encoding)} is unknown"
        raise InputError(f"{cause}; give one such as utf-8, cp1250, shift_jis or gbk") from None


def is_utf8(data: bytes) -> bool:
    """Whether the bytes are UTF-8, and not UTF-16 or ISO 2022 that merely passes for it."""
    with suppress(UnicodeDecodeError):
        return not re.search("[\x00\x1b]", data.decode()[:SAMPLE_BYTES])
    return False


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and a note if its encoding was a guess. A byte-order mark outranks `encoding`."""
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is {kind}; save the table as CSV or .xlsx")
    encoding = next((own for mark, own in _MARKS if data.startswith(mark)), encoding)
    text, guess = (_strictly(data, name, encoding), "") if encoding else _guessed(data, name)
    sample = text[:SAMPLE_BYTES]
    if len(_CONTROL_CODES.findall(sample)) > 2 + len(sample) // 50:
        raise InputError(f"{name}: this is not a text file; save the table as CSV or .xlsx")
    note = f"the text is not UTF-8 and is read as {guess}; --encoding overrides this"
    return _tidied(text), note if guess else ""


def _tidied(text: str) -> str:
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


def _strictly(data: bytes, name: str, encoding: str) -> str:
    try:
        # What Windows calls Shift-JIS has more characters than the standard.
        return data.decode("cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"the text is damaged, or is not {encoding.upper()}; see --encoding"
        raise InputError(f"{name}, line {line}: {cause}") from None


def _guessed(data: bytes, name: str) -> tuple[str, str]:
    """The text, and the name of its encoding unless that is UTF-8."""
    sample = data[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 > 4 * min(even, odd):
        return _strictly(data, name, "utf-16-be" if even > odd else "utf-16-le"), "UTF-16"
    with suppress(UnicodeDecodeError):
        return data.decode(), ""
    with suppress(UnicodeDecodeError):
        # Other code pages keep punctuation where Shift-JIS starts its kana and common kanji.
        if sum(map(len, _JAPANESE_WORD.findall(data))) > len(re.findall(rb"[\x80-\xff]", data)) / 2:
            return data.decode("cp932"), "Shift-JIS"
    return _code_page_text(data)


def _code_page_text(data: bytes) -> tuple[str, str]:
    """Windows-1252, even where it is mixed with UTF-8, or else Windows-1251."""
    text, page = data.decode("utf-8", "surrogateescape"), 1252
    stray = re.findall("[\udc80-\udcff]+", text)
    if 2 * sum(len(word) for word in stray if len(word) > 2) > sum(map(len, stray)):
        # Whole words outside ASCII are not a Western language.
        text, page = data.decode("ascii", "surrogateescape"), 1251
    letters = {
        0xDC00 + byte: bytes([byte]).decode(f"cp{page}", "ignore") or chr(byte)
        for byte in range(128, 256)
    }
    return text.translate(letters), f"Windows-{page}"
