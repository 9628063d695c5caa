"""The best value and the lower bound over the time of a run, as SVG."""

from __future__ import annotations

import math
from decimal import Decimal

from ..model.objectives import OBJECTIVES
from ..model.solution import Progress, Solution
from . import svg
from .axis import round_steps
from .progress import describe
from .svg import CHARACTER, GRID, MUTED, WIDTH

TOP, BOTTOM, RIGHT, HEIGHT = 34, 220, WIDTH - 30, 250
MAX_POINTS = 300
VALUE_COLOUR, BOUND_COLOUR = "#1f63b5", "#b45f06"


def history_chart(result: Solution) -> str:
    points = _points(result)
    high = points[0].value or 0
    # An early bound may be next to nothing, and would squeeze all the rest into a thin band.
    floor = result.lower_bound - 2 * (high - result.lower_bound)
    low = min(point.lower_bound for point in points if point.lower_bound >= floor)
    pad = Decimal(high - low or 10) / 10
    levels = _levels(low - pad, high + pad)
    left = 24 + CHARACTER * max(len(f"{level:f}") for level in levels)
    first = points[0].seconds
    last = max(first + 0.001, points[-1].seconds)

    def x(seconds: float) -> float:
        return left + (RIGHT - left) * (seconds - first) / (last - first)

    def y(value: int | Decimal) -> float:
        return BOTTOM - (BOTTOM - TOP) * float((value - low + pad) / (high - low + 2 * pad))

    parts = [svg.line(left, BOTTOM, RIGHT, BOTTOM, MUTED)]
    for level in levels:
        parts.append(svg.line(left, y(level), RIGHT, y(level), GRID))
        parts.append(svg.text(left - 8, y(level) + 4, f"{level:f}", text_anchor="end", fill=MUTED))
    for seconds in _levels(Decimal(first), Decimal(last)):
        at, label = x(float(seconds)), f"{seconds:f} s"
        parts.append(svg.line(at, TOP, at, BOTTOM + 5, GRID))
        parts.append(svg.text(at, BOTTOM + 18, label, text_anchor="middle", fill=MUTED))
    series = [
        ("best value", VALUE_COLOUR, [point.value or 0 for point in points]),
        ("lower bound", BOUND_COLOUR, [point.lower_bound for point in points]),
    ]
    for place, (name, colour, values) in enumerate(series):
        spots = [
            (x(point.seconds), y(value), describe(point, OBJECTIVES[result.objective]))
            for point, value in zip(points, values)
            if value >= low
        ]
        parts.append(svg.text(left + 90 * place, 18, name, fill=colour, font_weight="bold"))
        parts += _staircase(spots, colour)
    return svg.document(parts, HEIGHT, "The best value and the lower bound over time")


def _points(result: Solution) -> list[Progress]:
    """The moments with a schedule, thinned evenly, and the end of the run."""
    known = [point for point in result.history if point.value is not None]
    end = Progress("end", result.value, result.lower_bound, result.gap, result.seconds)
    return [*known[: -1 : len(known) // MAX_POINTS + 1], *known[-1:], end]


def _levels(low: Decimal, high: Decimal) -> list[Decimal]:
    """Two to six round values between `low` and `high`."""
    unit = Decimal(1).scaleb((high - low).adjusted() - 1)
    step = next(unit * size for size in round_steps() if high - low < 6 * unit * size)
    numbers = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(number * step).normalize() for number in numbers]


def _staircase(spots: list[tuple[float, float, str]], colour: str) -> list[str]:
    steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y, _ in spots[1:])
    path = f"M{spots[0][0]:.1f} {spots[0][1]:.1f}{steps}"
    parts = [svg.element("path", d=path, fill="none", stroke=colour, stroke_width=2)]
    for place, (x, y, words) in enumerate(spots):
        if place in (0, len(spots) - 1) or y != spots[place - 1][1]:
            details = svg.tooltip(" ".join(words.split()))
            parts.append(svg.element("circle", details, cx=x, cy=y, r=3.5, fill=colour))
    return parts
