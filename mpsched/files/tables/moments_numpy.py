"""`read_moments` in numpy. It declines whatever it might read differently."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Callable

import numpy as np

from ..values.clock import ClockTime

MAX_SPELLINGS = 60
ZERO = np.uint8(ord("0"))
_DAY = 86400
_RUNS = re.compile(r"\d+")
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)? ?(?P<half>[AaPp][Mm])?(?P<zone>Z|\+00:00)?$")


def array_microseconds(
    letters: np.ndarray, parse: Callable[[str], ClockTime | None], date_order: str | None
) -> np.ndarray | None:
    """Since 1970, from the bytes of some cells as places × cells, with 0 after each cell's end.

    Cells that differ only in their digits have one spelling, which `parse` is asked about once.
    """
    letters = letters if letters[-1].all() else _two_digits_each(letters)
    digits = letters - ZERO
    shapes = letters - digits * (digits < 10)
    seconds, left = np.empty(letters.shape[1], np.int64), np.arange(letters.shape[1])
    for _ in range(MAX_SPELLINGS):
        alike = (shapes == shapes[:, :1]).all(axis=0)
        text = letters[:, left[0]].tobytes().rstrip(b"\0").decode("latin-1")
        model = parse(text) if text.isascii() else None
        own = digits if alike.all() else digits.compress(alike, axis=1)
        found = _seconds(own, text, model, date_order) if isinstance(model, datetime) else None
        if found is None:
            return None
        seconds[left[alike]] = found
        if own is digits:
            return seconds * 10**6
        left = left[~alike]
        shapes, digits = (each.compress(~alike, axis=1) for each in (shapes, digits))
    return None


def _two_digits_each(letters: np.ndarray) -> np.ndarray:
    """With "03/05/2027 06:00" for "3/5/2027 6:00", so that the cells have fewer spellings."""
    padded = np.zeros((len(letters) + 5, letters.shape[1]), np.uint8)
    padded[1:-4] = letters
    place = 0
    # Each step moves the rest of the cells that need it on by one place.
    while True:
        other = padded[place:] - ZERO > 9
        lone = other[:-2] & ~other[1:-1] & other[2:]
        found = np.flatnonzero(lone.any(axis=1))
        if not len(found):
            return padded[1:]
        place, moved = place + 1 + found[0], lone[found[0]]
        if place > 1:
            # A minute or a year of one digit is a mistake, and must stay one.
            before, after = padded[place - 1], padded[place + 1]
            moved &= (before != ord(":")) & ((after > ord(" ")) | (before == ord(" ")))
        if (padded[-1] * moved).any():
            return letters
        padded[place + 1 :] += (padded[place:-1] - padded[place + 1 :]) * moved
        padded[place] += (ZERO - padded[place]) * moved


def _seconds(
    digits: np.ndarray, text: str, model: datetime, order: str | None
) -> np.ndarray | None:
    """For cells that are spelled like `text`, which means `model`."""
    time = _TIME.search(text)
    runs = [
        run.span()
        for run in _RUNS.finditer(text[: time.start("zone")] if time and time["zone"] else text)
    ]
    if max(end - start for start, end in runs) > 4:
        return None
    numbers = [_number(digits[start:end]) for start, end in runs]
    count = sum(start < time.start() for start, _ in runs) if time else len(runs)
    year_first = runs[0][1] - runs[0][0] == 4
    if count not in (2, 3) or (count == 3 and not year_first and order is None):
        return None
    date = numbers[:count]
    year = date.pop(0 if year_first else -1)
    if not year_first and runs[count - 1][1] - runs[count - 1][0] == 2:
        year = year + np.where(year < 69, 2000, 1900)
    if count == 2:
        date.insert(0, np.full_like(year, model.month))
    month, day = date[::-1] if count == 3 and not year_first and order == "dmy" else date
    hour, minute, second = (*numbers[count:], *[np.zeros(1, np.int32)] * 3)[:3]
    half = time and (time["half"] or "").lower()
    limits = (year, 1, 9999), (month, 1, 12), (day, 1, 31), (hour, 0, 12 if half else 23)
    if any(own.min() < low or own.max() > high for own, low, high in limits):
        return None
    months = (year - 1970) * 12 + month - 1
    firsts = (
        np.arange(months.min(), months.max() + 2).astype("M8[M]").astype("M8[D]").view(np.int64)
    )
    months -= months.min()
    if (day > np.diff(firsts).take(months)).any() or max(minute.max(), second.max()) > 59:
        return None
    if half:
        hour = hour % 12 + 12 * (half == "pm")
    seconds = (firsts.take(months) + (day - 1)) * _DAY + (hour * 3600 + minute * 60 + second)
    expected = (model.replace(tzinfo=None) - datetime(1970, 1, 1)).total_seconds()
    return seconds if seconds[0] == expected and not model.utcoffset() else None


def _number(digits: np.ndarray) -> np.ndarray:
    value = digits[0].astype(np.int32)
    for digit in digits[1:]:
        value = value * 10 + digit
    return value
