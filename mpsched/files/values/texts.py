"""Values from a spreadsheet or a program, as the text of a cell."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import cast


def cell_text(value: object) -> str:
    """The text that reads back as the same value. A missing one is blank."""
    if type(value) in (str, int):
        return str(value).strip()
    if isinstance(value, (list, tuple, set)) or getattr(value, "ndim", 0) != 0:
        return ";".join(map(cell_text, cast("Iterable[object]", value)))
    if value is None or str(value) in ("<NA>", "NaT") or value != value:
        return ""
    if isinstance(value, float):
        # 0.30000000000000004 is noise from binary arithmetic, but other long numbers are meant.
        text = f"{value:.12g}"
        if text != f"{value:.15g}" or abs(value) >= 1e11:
            text = repr(float(value)).removesuffix(".0")
        # A fourth decimal keeps 1.125 from ever being taken for 1125.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        clock = str(timedelta(seconds=rest.seconds, microseconds=rest.microseconds))
        return f"{'-' if value.days < 0 else ''}{hours}{clock[1:]}"
    return str(value).strip()
