"""Tells dates from moments. Most programs store a date as the midnight at which it begins."""

from __future__ import annotations

import re
from collections.abc import Collection

from .numerals import parse_number

_MIDNIGHT = re.compile(
    r"[ T](?:0?0:00(?::00(?:[.,]0+)?)?|12:00(?::00)? ?AM)(?= ?(?:Z|UTC|GMT|[-+]\d|$))",
    re.IGNORECASE,
)
_TIME_OF_DAY = re.compile(r"(?<![-+\d])\d+:|[\d ][ap]\.?m\b", re.IGNORECASE)


def is_midnight(text: str) -> bool:
    """Whether a cell that holds a moment is at the start of its day, on its own clock."""
    number = parse_number(text.replace(",", "."))
    if number is None:
        return not _TIME_OF_DAY.search(text) or bool(_MIDNIGHT.search(text))
    # A count of days, of seconds or of milliseconds.
    return not number % (1 if number < 10**5 else 86_400 if number < 10**10 else 86_400_000)


def dates_among(texts: Collection[str]) -> set[str]:
    """A column's cells that name a day. Midnight among other times of day is a time as they are."""
    if all(map(is_midnight, texts)):
        return set(texts)
    return {text for text in texts if not _TIME_OF_DAY.search(text) and not _is_count(text)}


def is_typed_time(text: str) -> bool:
    """People write midnight as 00:00, while programs pad a date to 00:00:00."""
    return bool(_TIME_OF_DAY.search(text)) and ":00:00" not in text


def at_time(date: str, time: str) -> str:
    """A date with a time of day in place of any midnight, and with its own offset."""
    if time and (midnight := _MIDNIGHT.search(date)):
        return f"{date[: midnight.start()]} {time}{date[midnight.end() :]}"
    return f"{date} {time}".strip()


def _is_count(text: str) -> bool:
    return parse_number(text.replace(",", ".")) is not None
