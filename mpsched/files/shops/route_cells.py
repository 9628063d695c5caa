"""Cells that hold a route or a part of one: "M3[9] -> M1[6]", "M1(7)/M2(5)", "Saw > Mill"."""

from __future__ import annotations

import re

from ..grids.grid import Record
from ..layouts.other_shops import ARROW, COMPARISON, TAG, split_outside_tags, steps_in
from ..tables.cells import BLANKS, Cells
from ..values.clock import is_value

MAX_CELLS = 12
# Machines with their times. A route is a list of such alternatives.
Choice = list[tuple[str, str]]

_NAME = rf"(?:{TAG}|(?!{TAG})[^\[\](){{}}:=,;>→@]|{COMPARISON})+?"
# A comma is a decimal mark only inside brackets, and a word is a unit unless it starts a machine.
_FIGURES = r"\d[\d.]*(?:,\d+(?=\s?[a-z]*\s*[)\]}]))?(?::\d\d)*"
_TIME = _FIGURES + r"(?:\s?(?!or\b|oder\b|ou\b|then\b)[a-z]+\b(?![\s\d]*[(\[:=]))?"
_PAIR = re.compile(rf"[(\[]\s*['\"]?({_NAME})['\"]?\s*[,;:]\s*({_TIME})\s*[)\]]")
_TIMED = re.compile(rf"({_NAME})\s*(?:[(\[{{]\s*({_TIME})\s*[)\]}}]|(?<![<>])[:=@]\s*({_TIME}))")
_SPACED = re.compile(rf"([^\W\d]{_NAME})\s*[ ,/-]\s*({_TIME})")
# "Lathe 2" is a name, but "M2 13" and "Lathe 13 min" have a time.
_CLEARLY_SPACED = re.compile(r"[^\W\d]\w*(\d[ /,]\s?\d|[ /]\d+ ?(min|h|s)\b)")
_TIME_FIRST = re.compile(r"(?<![\w.])(\d[\d.]*) ?\(([^\W\d][\w -]*)\)(?!\s*[(\[:=])")
_OR = re.compile(r"[\s)\]}]*(?:[/|]|or\b|oder\b|ou\b)\s*")
_THEN = re.compile(r"(?:[\s,;>→=\[\]{}–-]|then\b)*")
_BETWEEN_SPACED = re.compile(rf"\s*(?:;|{ARROW}|,(?= [^\W\d]))\s*")
_ARROW = re.compile(rf"\s*{ARROW}\s*")


def timed_route(text: str) -> list[Choice] | None:
    """The steps in a cell, or None unless each has its time. / and | stand between alternatives."""
    route: list[Choice] = []
    text, at = _TIME_FIRST.sub(r"\2(\1)", re.sub(r"^\[(?=\s*[(\[])", "", text)), 0
    while at < len(text):
        choice = _OR.match(text, at) if route else None
        start = choice.end() if choice else at
        found = _PAIR.search(text, start)
        if not (found and _THEN.fullmatch(text, start, found.start())):
            gap = _THEN.match(text, start)
            start = gap.end() if gap else start
            if start == len(text) and not choice:
                break
            found = _TIMED.match(text, start)
        if not found:
            return None
        pair, at = (found[1].strip(" '\""), found[found.lastindex or 0]), found.end()
        if choice:
            route[-1].append(pair)
        else:
            route.append([pair])
    return route or None


def spaced_route(text: str) -> list[Choice] | None:
    """The same for "M1 7; M2 5", which only a column known to hold times can mean."""
    steps = list(map(_SPACED.fullmatch, split_outside_tags(_BETWEEN_SPACED, text)))
    return [[(found[1], found[2])] for found in steps if found] if all(steps) else None


def holds_timed_routes(cells: Cells) -> bool:
    filled = [text for text in cells.sample if text not in BLANKS]
    routes = sum(
        not is_value(text) and bool(timed_route(text) or _CLEARLY_SPACED.match(text))
        for text in filled[:20]
    )
    return 2 * routes > len(filled[:20])


def holds_spaced_steps(cells: Cells) -> bool:
    """Whether all cells are such as "Lathe, 5" or "M1-5". "M1" alone is not."""
    filled = [text for text in cells.sample if text not in BLANKS]
    return bool(filled) and all(map(spaced_route, filled))


def has_timed_route(row: Record) -> bool:
    return any(
        holds_timed_routes(Cells.across(row.line, [cell])) for cell in row.filled[:MAX_CELLS]
    )


def has_arrows(cells: Cells) -> bool:
    return any(split_outside_tags(_ARROW, text)[1:] for text in cells.sample)


def untimed_route(text: str) -> list[str]:
    """The steps in a cell. Between arrows, commas or semicolons, a step may offer a choice."""
    if len(steps := split_outside_tags(_ARROW, text)) > 1:
        return [step for step in steps if step]
    if re.search("[;,]", text) and re.search("[/|]", text):
        return re.split(r"\s*[;,]\s*", text)
    return [] if text in BLANKS else steps_in(text)
