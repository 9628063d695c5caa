"""A chart's time axis: marks at round numbers, or at round times on the clock."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from itertools import count

from ..model.units import Scale
from .gantt_layout import Panel

# 1, 2, 5, 10, 15 and 30 seconds; as many minutes; 1, 2, 3, 6 and 12 hours.
CLOCK_STEPS = [
    *(step * unit for unit in (1, 60) for step in (1, 2, 5, 10, 15, 30)),
    *(hours * 3600 for hours in (1, 2, 3, 6, 12)),
]
DAY = 86_400


def axis_marks(panel: Panel, scale: Scale, characters: int) -> list[tuple[float, str]]:
    """(share, label) at round times, as many as fit in a line of `characters`."""
    span = panel.end - panel.begin
    for step, offset in _steps(scale):
        if span > 12 * step:
            continue
        numbers = range(-((-panel.begin - offset) // step), (panel.end + offset) // step + 1)
        times = [number * step - offset for number in numbers]
        labels = _labels(times, scale)
        if len(times) < 2 or _room(labels) * span <= characters * step:
            return list(zip(map(panel.share, times), labels))
    raise AssertionError("the steps never end")


def _room(labels: list[str]) -> int:
    """The characters from one mark to the next that keep their centred labels apart."""
    return max((len(first) + len(second) + 5) // 2 for first, second in zip(labels, labels[1:]))


def round_steps() -> Iterator[int]:
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def _steps(scale: Scale) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever longer round steps, each with how far time zero lies past a round time, in ticks."""
    clock = scale.clock
    if clock is None:
        yield from ((Fraction(step), Fraction(0)) for step in round_steps())
        return
    second = scale.per_unit / Fraction(clock.unit_seconds)
    since_midnight = clock.origin - clock.midnight
    offset = (since_midnight.seconds + Fraction(since_midnight.microseconds, 10**6)) * second
    yield from ((seconds * second, offset) for seconds in CLOCK_STEPS)
    yield from ((days * DAY * second, offset) for days in (1, 2))
    since_monday = offset + clock.origin.weekday() * DAY * second
    yield from ((weeks * 7 * DAY * second, since_monday) for weeks in round_steps())


def _labels(times: list[Fraction], scale: Scale) -> list[str]:
    """On the clock, a date stands only at midnight and at the first mark."""
    exact = [
        (Scale(scale.per_unit * time.denominator, scale.clock), time.numerator) for time in times
    ]
    if scale.clock is None or not scale.clock.has_date:
        texts = [own.moment(ticks) for own, ticks in exact]
        whole_minutes = scale.clock and all(text.endswith(":00") for text in texts)
        return [text[:-3] for text in texts] if whole_minutes else texts
    moments = [when for own, ticks in exact if isinstance(when := own.on_clock(ticks), datetime)]
    digits = len("00:00:00" if any(when.second for when in moments) else "00:00")
    labels = []
    for place, when in enumerate(moments):
        # Unlike strftime, ctime does not depend on the locale.
        weekday, month, day, hour, year = when.ctime().split()
        date = f"{weekday} {day} {month}" + f" {year}" * (when.year != moments[0].year)
        if hour == "00:00:00":
            labels.append(date)
        else:
            labels.append(hour[:digits] if place else f"{date} {hour[:digits]}")
    return labels
