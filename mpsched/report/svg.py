"""The few SVG elements that the charts use. All text is escaped here."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

WIDTH = 1000
# The widest that a character of the 11-pixel font is on average.
CHARACTER = 6.8
INK, MUTED, GRID, LATE = "#1c2430", "#5d6878", "#e3e7ec", "#b3121f"
CRITICAL = INK


def element(tag: str, inside: str = "", /, **attributes: object) -> str:
    """`inside` is markup. In an attribute's name, _ stands for -."""
    written = "".join(
        f' {name.replace("_", "-")}="{_value(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{inside}</{tag}>" if inside else f"<{tag}{written}/>"


def text(x: float, y: float, words: str, **attributes: object) -> str:
    return element("text", escape(words), x=x, y=y, **attributes)


def line(x1: float, y1: float, x2: float, y2: float, stroke: str, **attributes: object) -> str:
    return element("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **attributes)


def tooltip(words: str) -> str:
    return element("title", escape(words))


def document(parts: Iterable[str], height: float, label: str) -> str:
    background = element("rect", width="100%", height="100%", fill="#fff")
    return element(
        "svg",
        "\n".join(["", background, *parts, ""]),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {height:.0f}",
        width=WIDTH,
        height=round(height),
        font_family="Helvetica, Arial, sans-serif",
        font_size=11,
        fill=INK,
        role="img",
        aria_label=label,
    )


def _value(value: object) -> str:
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else escape(str(value))
