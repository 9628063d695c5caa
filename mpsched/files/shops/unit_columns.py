"""Units that stand in a column of their own, as exports write them."""

from __future__ import annotations

import re

from ..tables.cells import Cells
from ..tables.fields import Holds, Schema, phrase
from ..tables.table import Table
from ..values.clock import parse_unit
from ..values.headings import heading_unit
from ..values.numerals import is_number


def holds_units(cells: Cells) -> bool:
    """A lone "m" is more often the metres of a quantity than minutes."""
    if not re.search(r"\b(units?|uom|unite|unidad|unita)\b|einheit", phrase(cells.heading)):
        return False
    texts = {text.lower() for text in cells.texts} - {""}
    return bool(texts - {"m"}) and all(map(parse_unit, texts))


def apply_units(table: Table, schema: Schema, units: list[Cells]) -> None:
    """Each column of lengths that names no unit takes the next column of units, or the last."""
    used = []
    for name, cells in table.columns.items() if units else ():
        if schema[name].holds is not Holds.LENGTHS or heading_unit(cells.heading):
            continue
        own = next((each for each in units if each.place > cells.place), units[-1])
        pairs = zip(cells.texts, own.texts)
        texts = [f"{text} {unit}".strip() if is_number(text) else text for text, unit in pairs]
        table.columns[name] = Cells.listed(cells.lines, texts, cells.heading)
        table.grid.note(f"{cells.label} is taken in the units of {own.label}")
        used.append(own)
    table.spare += [cells for cells in units if cells not in used]
