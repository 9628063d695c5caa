"""The marks of an SVG Gantt chart apart from its bars, and the legend that explains them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

from . import svg
from .svg import CRITICAL, GRID, LATE, MUTED

CROWD, CLOSED = "#a9b8cb", "#d4d8de"
LATE_BAND = 4
_HATCHING = svg.element(
    "pattern",
    svg.line(1, 0, 1, 4, MUTED, stroke_width=1.4),
    id="changeover",
    width=4,
    height=4,
    patternUnits="userSpaceOnUse",
    patternTransform="rotate(45)",
)


def hatched(left: float, right: float, top: float, height: float, details: str = "") -> str:
    """A changeover."""
    box = {"x": left, "y": top + 1, "width": right - left, "height": height - 2}
    return svg.element("rect", details and svg.tooltip(details), fill="url(#changeover)", **box)


def closed_time(edges: Sequence[tuple[float, float]], top: float, height: float) -> str:
    """A veil over each (left, right), through which a paused operation still shows."""
    boxes = "".join(
        f"M{left:.1f} {top:.0f}H{right:.1f}v{height:.0f}H{left:.1f}z" for left, right in edges
    )
    return svg.element("path", d=boxes, fill=CLOSED, fill_opacity=0.8, pointer_events="none")


def late_mark(left: float, right: float, bottom: float) -> str:
    """A red band along the foot of a bar."""
    box = {"x": left, "y": bottom - LATE_BAND, "width": right - left, "height": LATE_BAND}
    return svg.element("rect", fill=LATE, pointer_events="none", **box)


def delivery_line(left: float, right: float, y: float, critical: bool) -> str:
    colour, width = (CRITICAL, 2.5) if critical else (MUTED, 1)
    return svg.line(left, y, right, y, colour, stroke_width=width, stroke_dasharray="4 3")


def due_mark(x: float, y: float) -> str:
    return svg.element("circle", cx=x, cy=y, r=2.5)


# Each draws its sample from (x, y) to 20 pixels further right.
_SAMPLES: dict[str, Callable[[float, float], str]] = {
    "critical path": lambda x, y: svg.line(x, y, x + 20, y, CRITICAL, stroke_width=2.5),
    "changeover": lambda x, y: _HATCHING + hatched(x, x + 20, y - 6, 12),
    "closed": lambda x, y: closed_time([(x, x + 20)], y - 5, 10),
    "late job": lambda x, y: (
        svg.line(x, y, x + 20, y, GRID, stroke_width=10) + late_mark(x, x + 20, y + 5)
    ),
    "many jobs": lambda x, y: svg.line(x, y, x + 20, y, CROWD, stroke_width=10),
    "released and waiting": lambda x, y: svg.line(x, y, x + 20, y, CROWD),
    "delivery": lambda x, y: delivery_line(x, x + 20, y, critical=False),
    "last delivery": lambda x, y: delivery_line(x, x + 20, y, critical=True),
    "last lag": lambda x, y: delivery_line(x, x + 20, y, critical=True),
    "due date": lambda x, y: due_mark(x + 14, y),
}
_REMARKS = {"many jobs": " (the height is the share of time busy)"}


def legend(used: set[str], x: float, y: float, remark: str) -> list[str]:
    """Explains only the marks that the chart has `used`."""
    parts = []
    for name, sample in _SAMPLES.items():
        if name in used:
            label = name + _REMARKS.get(name, "")
            parts += [sample(x, y), svg.text(x + 26, y + 4, label, fill=MUTED)]
            x += 50 + 5.2 * len(label)
    return parts + [svg.text(x, y + 4, remark, fill=MUTED)] * bool(remark)
