"""A chart's time axis: marks at round numbers, or at round times on the clock."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime
from fractions import Fraction
from itertools import count

from ..model.units import Scale
from .layout import Panel

# 1, 2, 5, 10, 15 and 30 seconds; as many minutes; 1, 2, 3, 6 and 12 hours.
CLOCK_STEPS = [
    *(step * unit for unit in (1, 60) for step in (1, 2, 5, 10, 15, 30)),
    *(hours * 3600 for hours in (1, 2, 3, 6, 12)),
]
DAY = 86_400
_ZONE = re.compile(r"[-+]\d\d:\d\d$")


def axis_marks(panel: Panel, scale: Scale, characters: int) -> list[tuple[float, str]]:
    """(share, label) at round times, as many as fit in a line of `characters`."""
    span = panel.end - panel.begin
    for step, offset in _steps(scale):
        if span > 12 * step:
            continue
        numbers = range(-((-panel.begin - offset) // step), (panel.end + offset) // step + 1)
        times = [number * step - offset for number in numbers]
        labels = _shortened([_exact_moment(time, scale) for time in times], scale)
        if len(times) < 2 or (max(map(len, labels)) + 2) * span <= characters * step:
            return list(zip(map(panel.share, times), labels))
    raise AssertionError("the steps never end")


def round_steps() -> Iterator[int]:
    return (digit * 10**power for power in count() for digit in (1, 2, 5))


def _steps(scale: Scale) -> Iterator[tuple[Fraction, Fraction]]:
    """Ever longer round steps, each with how far time zero lies past a round time, in ticks."""
    clock = scale.clock
    if clock is None:
        yield from ((Fraction(step), Fraction(0)) for step in round_steps())
        return
    second = scale.per_unit / Fraction(clock.unit_seconds)
    since_midnight = clock.origin - datetime.combine(clock.origin, datetime.min.time())
    offset = (since_midnight.seconds + Fraction(since_midnight.microseconds, 10**6)) * second
    yield from ((seconds * second, offset) for seconds in CLOCK_STEPS)
    yield from ((days * DAY * second, offset) for days in round_steps())


def _exact_moment(time: Fraction, scale: Scale) -> str:
    return Scale(scale.per_unit * time.denominator, scale.clock).moment(time.numerator)


def _shortened(labels: list[str], scale: Scale) -> list[str]:
    """Clock labels without their zone, the parts that are zero in all, or a repeated date."""
    if scale.clock is None:
        return labels
    labels = [_ZONE.sub("", label) for label in labels]
    for zeros in (":00", " 00:00"):
        if all(label.endswith(zeros) for label in labels):
            labels = [label.removesuffix(zeros) for label in labels]
    dates = [label[: label.find(" ") + 1] for label in labels]
    return [label.removeprefix(date) for label, date in zip(labels, ["", *dates])]
