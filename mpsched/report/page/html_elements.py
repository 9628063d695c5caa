"""The few HTML shapes that the report uses. Plain strings are escaped, and `Markup` is not."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple


class Markup(str):
    """Text that is HTML already."""


class TableHeading(NamedTuple):
    """A table's column. Numbers stand on the right."""

    title: str
    is_number: bool = False


def joined(parts: Iterable[str], glue: str = "") -> Markup:
    return Markup(glue.join(part if isinstance(part, Markup) else escape(part) for part in parts))


def tag(name: str, /, *inside: str, **attributes: object) -> Markup:
    """An element. In an attribute's name, _ stands for -, and one at its end is dropped."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{joined(inside)}</{name}>")


def section(anchor: str, title: str, *inside: str) -> Markup:
    return tag("section", joined([tag("h2", title), *inside], "\n"), id=anchor)


def remark(text: str) -> Markup:
    return tag("p", text, class_="remark")


def table(headings: Sequence[TableHeading], rows: Iterable[Markup], running: str = "") -> Markup:
    """`rows` come from `row`. In print, the `running` title stands above it on every page."""
    head = tag("tr", *(tag("th", heading.title) for heading in headings))
    if running:
        title = tag("tr", tag("td", running, colspan=len(headings)), class_="running")
        head = joined([title, head])
    # The style sheet aligns the columns that these classes number.
    numbers = [f"n{place}" for place, heading in enumerate(headings, 1) if heading.is_number]
    body = tag("tbody", joined(rows, "\n"))
    whole = tag("table", tag("thead", head), body, class_=" ".join(numbers) or None)
    return tag("div", whole, class_="table")


def row(cells: Iterable[str], **attributes: object) -> Markup:
    return tag("tr", *(tag("td", cell) for cell in cells), **attributes)


def percent(share: float) -> str:
    """A place across the chart, exact to a pixel at the deepest zoom."""
    return f"{100 * share:.5f}".rstrip("0").rstrip(".") + "%"
