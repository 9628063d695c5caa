"""Dates, times of day, and lengths of time that carry their unit."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from functools import lru_cache
from typing import Union

from ...model.errors import InputError, quoted
from .numerals import is_number, parse_number

# A date with its time, or a time since midnight.
ClockTime = Union[datetime, timedelta]

# Stands in a cell for a formula that has no value yet. It looks like a value, but reads as none.
UNCALCULATED = "=?"

DATE_ORDERS = ("dmy", "mdy")
MICROSECONDS = {
    "microseconds": 1,
    "milliseconds": 10**3,
    "seconds": 10**6,
    "minutes": 60 * 10**6,
    "hours": 3600 * 10**6,
    "days": 86400 * 10**6,
    "weeks": 7 * 86400 * 10**6,
}
_UNIT_WORDS = {
    "microseconds": "us µs μs usec microsecond",
    "milliseconds": "ms msec msecs millis millisecond",
    "seconds": "s sec secs second sek sekunden secondes segundos сек",
    "minutes": "m min mins mn minute minuten minutos minuti minuty мин 分 分钟",
    "hours": "h hr hrs hour std stunden heures horas ore godz ч",
    "days": "d day tage jours dias días giorni dni",
    "weeks": "w wk wks week wochen",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in (unit, *words.split())}
_MONTH_WORDS = (
    "january januar janvier janv enero", "february februar février févr febrero",
    "march märz mär mrz mars marzo", "april avril avr abril", "may mai mayo",
    "june juni juin junio", "july juli juillet juil julio", "august août agosto",
    "september sept septembre septiembre", "october oktober okt octobre octubre",
    "november novembre noviembre", "december dezember dez décembre déc diciembre",
)  # fmt: skip
_MONTHS = {
    word: number
    for number, words in enumerate(_MONTH_WORDS, 1)
    for word in (words[:3], *words.split())
}

_TIME = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,4})(?=:|\s?[ap]\.?m)"
    r"(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    r"\s?(?:(?P<half>[ap])\.?m\.?|uhr|h)?"
    r"\s?(?P<zone>z|(?:utc|gmt)?(?P<offset>[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)|utc|gmt)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_ZONED_DATE = re.compile(r"^(\d{4}-\d\d-\d\d)(z|[-+]\d\d:\d\d)$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年]\s?(\d\d?)[-/.月]\s?(\d\d?)[.日]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])\s?(\d\d?)\2\s?(\d{4}|\d\d)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/., ]{1,2}"
_NAMED_MONTH = (
    re.compile(f"{_DAY}(?:{_GAP})?{_MONTH}(?:{_GAP})?{_YEAR}"),
    re.compile(f"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
)
_STOPWATCH = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_AMOUNT = re.compile(r"(\d[\d.,]*)\s?([^\W\d_]+)\.?\s*")
_LONGEST_CELL = 60


def parse_unit(text: str) -> str | None:
    """The unit's full name, which is a key of MICROSECONDS, or None."""
    return _UNITS.get(text.strip(" .()[]").lower())


def parse_moment(text: str, date_order: str | None = None) -> ClockTime | None:
    """A date with any time and zone, or a bare time of day. None if it is neither.

    Without `date_order`, a date whose day and month could be swapped raises InputError.
    """
    if len(text) > _LONGEST_CELL:
        return None
    date_text, time = _split_moment(text)
    since_midnight = _time_of_day(time) if time else timedelta()
    if since_midnight is None or not (date_text or time):
        return None
    if time and not date_text:
        return None if time["zone"] else since_midnight
    date = _date(date_text, date_order)
    if date is None or since_midnight > timedelta(days=1):
        return None
    try:
        return datetime(*date, tzinfo=_zone(time) if time else None) + since_midnight
    except (ValueError, OverflowError):
        return None


def shown_date_order(texts: Iterable[str]) -> str | None:
    """The order of day and month, from the first date that can be read in only one way."""
    for text in texts:
        found = _YEAR_LAST.match(_WEEKDAY.sub("", text.lower()))
        if found and max(int(found[1]), int(found[3])) > 12:
            return "dmy" if int(found[1]) > 12 else "mdy"
    return None


def parse_duration(
    text: str, decimal_mark: str = ".", leading: str = "hours"
) -> list[tuple[Decimal, str]] | None:
    """The amounts and units of "9 min", "1h 30m", "PT90M" or "1:30:00", or None.

    `leading` is the unit of the first part of a two-part "1:30": hours or minutes.
    """
    if len(text) > _LONGEST_CELL:
        return None
    text = text.lower()
    if found := _STOPWATCH.fullmatch(text):
        days, *parts = found.groups()
        units = ["days", "hours", "minutes", "seconds"]
        if parts[2] is None and leading == "minutes":
            parts = [None, *parts[:2]]
        amounts = [Decimal((part or "0").replace(",", ".")) for part in (days, *parts)]
        return [pair for pair in zip(amounts, units) if pair[0] or pair[1] == "minutes"]
    text = re.sub(r"^p(\d+d)?t", r"\1", text)
    text = re.sub(r"^(\d+h)([0-5]\d)$", r"\1\2m", text)
    if not text or _AMOUNT.sub("", text):
        return None
    pairs = []
    for figures, word in _AMOUNT.findall(text):
        amount, unit = parse_number(figures, decimal_mark), parse_unit(word)
        if amount is None or unit is None:
            return None
        pairs.append((amount, unit))
    return pairs


def is_value(text: str) -> bool:
    """Whether a cell holds a number, a length of time or a moment, rather than a label."""
    if is_number(text) or text == UNCALCULATED:
        return True
    return len(text) <= _LONGEST_CELL and _is_time(text)


@lru_cache(maxsize=1024)
def _is_time(text: str) -> bool:
    return any(map(str.isdigit, text)) and bool(
        parse_duration(text) or any(parse_moment(text, order) is not None for order in DATE_ORDERS)
    )


def _split_moment(text: str) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", " ".join(text.lower().split()))
    text = _ZONED_DATE.sub(r"\1 00:00\2", text)
    time = _TIME.search(text)
    return (re.sub(r"(?<=\d)t$|,? (at )?$", "", text[: time.start()]) if time else text), time


def _time_of_day(time: re.Match[str]) -> timedelta | None:
    hour = int(time["hour"])
    if time["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if time["half"] == "p" else 0)
    fraction = (time["fraction"] or "").ljust(6, "0")
    if fraction[6:].strip("0"):
        raise InputError(f"{quoted(time[0])} is finer than a microsecond; round it")
    seconds = 60 * int(time["minute"] or 0) + int(time["second"] or 0)
    return timedelta(hours=hour, seconds=seconds, microseconds=int(fraction[:6]))


def _zone(time: re.Match[str]) -> timezone | None:
    if not time["offset"]:
        return timezone.utc if time["zone"] else None
    figures = time["offset"][1:].replace(":", "")
    offset = timedelta(hours=int(figures[:2]), minutes=int(figures[2:] or 0))
    return timezone(-offset if time["offset"][0] == "-" else offset)


def _date(text: str, date_order: str | None) -> tuple[int, int, int] | None:
    if found := _YEAR_FIRST.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        date_order = date_order or shown_date_order([text])
        if date_order is None and first != second:
            raise InputError(
                f"the day and month of {quoted(text)} could be swapped; "
                "give --date-order dmy or --date-order mdy"
            )
        day, month = (second, first) if date_order == "mdy" else (first, second)
        return _year(found[4]), month, day
    for form in _NAMED_MONTH:
        if (found := form.fullmatch(text)) and found["month"] in _MONTHS:
            return _year(found["year"]), _MONTHS[found["month"]], int(found["day"])
    return None


def _year(figures: str) -> int:
    year = int(figures)
    return year if len(figures) == 4 else year + (2000 if year < 69 else 1900)
