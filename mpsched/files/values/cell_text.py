"""Values from a spreadsheet or a program, as the text of a cell."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, cast

# As spreadsheets in several languages spell them: #DIV/0!, #NAME?, #N/A, #¡REF!, #NV.
_ERROR = re.compile(r"#(?:[¡¿]?[^\W\d][\w/]*[!?]|N/[ABD]|NV|Н/Д|GETTING_DATA)")


def is_error(text: str) -> bool:
    """Whether a cell holds what a formula gives when it fails."""
    return bool(_ERROR.fullmatch(text))


def cell_text(value: object) -> str:
    """The text that reads back as the same value. A missing one is blank."""
    if type(value) in (str, int):
        return str(value).strip()
    if isinstance(value, (list, tuple, set)) or getattr(value, "ndim", 0) != 0:
        return ";".join(map(cell_text, cast("Iterable[object]", value)))
    if value is None or str(value) in ("<NA>", "NaT") or value != value:
        return ""
    if hasattr(value, "dtype"):
        value = _from_numpy(value)
    if isinstance(value, float):
        return unambiguous(_float_text(value))
    if isinstance(value, datetime):
        # Only its column can show whether a midnight is a date or a time.
        return value.isoformat(" ")
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        clock = str(timedelta(seconds=rest.seconds, microseconds=rest.microseconds))
        return f"{'-' if value.days < 0 else ''}{hours}{clock[1:]}"
    return str(value).strip()


def unambiguous(number: str) -> str:
    """A fourth decimal keeps 1.125 from ever being taken for 1125."""
    return number + "0" if number[-4:-3] == "." and "e" not in number else number


def _float_text(value: float) -> str:
    """0.30000000000000004 is noise from binary arithmetic, but other long numbers are meant."""
    text = f"{value:.12g}"
    if abs(value) < 1e11 and text == f"{value:.15g}":
        return text
    # A float32's 0.1 turns into 0.10000000149011612 when a frame is made a list or a dict.
    short = f"{value:.7g}"
    if abs(value) < 1e7 and struct.unpack("f", struct.pack("f", float(short)))[0] == value:
        return short
    return repr(float(value)).removesuffix(".0")


def _from_numpy(value: Any) -> object:
    """A numpy scalar as Python's own. A float is the decimal that it prints as."""
    kind = value.dtype.kind
    if kind == "f":
        return float(str(value))
    # Any coarser timedelta64 prints with its unit, as "5 hours".
    if kind == "M" or value.dtype.name == "timedelta64[ns]":
        coarser = value.astype(f"{kind}8[us]")
        return coarser.item() if coarser == value else value
    return value
