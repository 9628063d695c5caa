"""Finds the instance's jobs, machines and steps under the names that a schedule gives them."""

from __future__ import annotations

import re
import unicodedata
from itertools import count

from ...model.columns import Column, is_numpy, largest, smallest
from ...model.errors import quoted
from ...model.listed_schedule import Violations
from ...model.names import Names
from ...model.shop import ShopView
from ..grids.grid import Grid
from ..tables.cells import Cells
from ..values.headings import is_total
from ..values.numerals import parse_number
from ..write.csv_writer import defused
from ..write.sheets import storable

UNKNOWN = -1
_STEM = re.compile(r"(?:job|j|machine|m)?[ _#-]?0*(\d{1,12})(?:\.0+)?")


def name_indices(grid: Grid, cells: Cells, names: Names, kind: str, unknown: Violations) -> Column:
    """The index of each cell in `names`. One that is UNKNOWN is added to `unknown`."""
    if (numbered := _number_indices(cells.labels, names.labels)) is not None:
        return numbered
    texts = list(map(str, cells.labels))
    places = _places(list(names), texts)
    indices = [places.get(text, UNKNOWN) for text in texts]
    if UNKNOWN in indices:
        indices = _respelled(grid, texts, names, kind) or indices
    for (line, text), index in zip(cells, indices) if UNKNOWN in indices else ():
        if index == UNKNOWN and is_total(text):
            grid.note(f"line {line} is ignored: it holds totals")
        elif index == UNKNOWN:
            unknown.add(f"line {line}: the instance has no {kind} {quoted(text)}")
    return indices


def step_names(grid: Grid, cells: Cells, shop: ShopView) -> list[str]:
    """Each as the instance spells it. One that it lacks is left for the checker to word."""
    known = {name for machine in shop.machines for name in machine.step_names or ()} - {""}
    names, texts = list(known), list(map(str, cells.labels))
    places = _places(names, list(filter(None, texts)))
    texts = [names[places[text]] if text in places else text for text in texts]
    used = set(texts) - {""}
    if used <= known:
        return texts
    by_key = {_step_key(name): name for name in known}
    from_zero = "0" in used and "0" not in by_key and all(map(str.isdecimal, used))
    keys = {text: str(int(text[:18]) + 1) if from_zero else _step_key(text) for text in used}
    if len(by_key) < len(known) or not by_key.keys() >= set(keys.values()):
        return texts
    if from_zero:
        grid.warn("steps are matched as numbered from 0; write the instance's own numbers")
    else:
        grid.note("steps are matched without regard to case or zeros")
    return [text and by_key[keys[text]] for text in texts]


def _places(names: list[str], texts: list[str]) -> dict[str, int]:
    """Each name's index, under as many of our own files' spellings as the texts need."""
    places = dict(zip(names, count()))
    for spelling in (storable, defused):
        if not all(map(places.__contains__, texts)):
            places.update(zip(map(spelling, names), count()))
    return places


def _respelled(grid: Grid, texts: list[str], names: Names, kind: str) -> list[int] | None:
    """The indices, if another case, "M3" for 3, or counting from 0 explains every name."""
    keys = {text: _key(text) for text in set(texts)}
    used = set(keys.values())
    places = {_key(name): index for index, name in enumerate(names)}
    if len(places) == len(names) and used <= places.keys():
        grid.note(f"{kind} names are matched without regard to case or to J, M and zeros")
        return [places[keys[text]] for text in texts]
    for first in (0, 1):
        numbers = {str(first + index): index for index in range(len(names))}
        # Where the instance has numbers of its own, only its 1, 2, 3 can mean places.
        unnumbered = not any(map(str.isdecimal, places))
        counted = list(places) == [str(index + 1) for index in range(len(names))]
        if used == numbers.keys() and (unnumbered or counted):
            guess = f"{kind}s are taken as numbered from {first}, in instance order"
            grid.warn(f"{guess}; write the instance's own names")
            return [numbers[keys[text]] for text in texts]
    return None


def _number_indices(labels: Column | list[str], known: Column | list[str]) -> Column | None:
    """The place of each label in `known`, if both are whole numbers and none is unknown."""
    if isinstance(labels, list) or isinstance(known, list):
        return None
    if isinstance(known, range) and known.step == 1:
        if smallest(labels) not in known or largest(labels) not in known:
            return None
        if isinstance(labels, range):
            return range(labels.start - known.start, labels.stop - known.start)
        return labels - known.start if is_numpy(labels) else [n - known.start for n in labels]
    if not (is_numpy(labels) and is_numpy(known)):
        return None
    order = known.argsort()
    indices = order[known[order].searchsorted(labels).clip(0, len(known) - 1)]
    return indices if (known[indices] == labels).all() else None


def _step_key(name: str) -> str:
    """Programs write step 10 as 10.0, 10,00 or 1.0E+01."""
    number = parse_number(name.replace(",", "."))
    is_whole = number is not None and 0 <= number < 10**12 and number == int(number)
    return str(int(number or 0)) if is_whole else _key(name)


def _key(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).strip().casefold()
    numbered = _STEM.fullmatch(name)
    return numbered[1] if numbered else name
