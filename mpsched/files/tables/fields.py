"""How a reader declares its table: the columns, their synonyms and their types."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from ..values.clock import is_value
from ..values.headings import BRACKETS, LONGEST_HEADING, heading_words, kinds_named, label_kind
from ..values.meanings import LAST_RESORT, LIKELY, STAND_IN, SURE, meaning
from ..values.vocabulary import FILLERS, JOB, MACHINE, STEP, word_set

MAX_HEADINGS = 200
AXES = (JOB, MACHINE, STEP)


class Holds(Enum):
    """The type of a column."""

    # A different name in each row.
    NAMES = auto()
    # Names that may repeat.
    LABELS = auto()
    # Numbers without a unit.
    NUMBERS = auto()
    # Lengths of time.
    LENGTHS = auto()
    # Points in time, as numbers or on the clock.
    MOMENTS = auto()


@dataclass(frozen=True)
class Field:
    """A column that a table may have. If `name` is a role, the vocabulary's headings fit it.

    `synonyms` are further sure headings, and `vague` ones serve only if nothing else does; both
    are spelled as in the vocabulary. A column whose role is in `stand_ins` serves in between.
    A heading in which `pattern` is found is likely, and one in which `unless` is found never
    fits; both look at its words in lower case, with spaces between them. Of several that fit,
    those that match the earliest pattern in `first` are preferred.
    In a shop, a field with `beside` is looked for only if the table has one of those earlier ones.
    `blank` is what an empty cell counts as; without it, one is refused.
    """

    name: str
    holds: Holds
    help: str = ""
    required: bool = False
    synonyms: str = ""
    vague: str = ""
    pattern: str = ""
    unless: str = ""
    stand_ins: tuple[str, ...] = ()
    first: tuple[str, ...] = ()
    beside: tuple[str, ...] = ()
    signed: bool = False
    blank: str | None = None

    @property
    def is_time(self) -> bool:
        return self.holds in (Holds.LENGTHS, Holds.MOMENTS)

    def rank(self, heading: str) -> int:
        """How well a heading fits, from 0 to SURE."""
        role, rank = meaning(heading)
        keys = _spellings(heading[:LONGEST_HEADING])
        if self.unless and re.search(self.unless, phrase(heading)):
            return 0
        if keys & word_set(self.synonyms):
            return SURE
        if self.pattern and re.search(self.pattern, phrase(heading)):
            return LIKELY
        if role == self.name:
            return rank
        if role in self.stand_ins:
            return STAND_IN
        return LAST_RESORT if keys & word_set(self.vague) else 0


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. Its fields take their columns in this order.

    `advice` says how the user can name the columns. With `matrix`, the table may also have a
    column for each machine or job, under any heading.
    """

    fields: tuple[Field, ...]
    advice: str = ""
    matrix: bool = False

    def __getitem__(self, name: str) -> Field:
        return next(each for each in self.fields if each.name == name)

    def places(self, headings: Sequence[str]) -> dict[str, int]:
        """Where each field is, going by the headings alone. Of two, the plainer heading wins."""
        places: dict[str, int] = {}
        for each in self.fields:
            free = [place for place in range(len(headings)) if place not in places.values()]
            ranks = {place: each.rank(headings[place]) for place in free[:MAX_HEADINGS]}
            fits = [place for place, rank in ranks.items() if rank]
            plain = [place for place in fits if headings[place].lower().startswith(each.name)]
            if fits:
                places[each.name] = max(plain or fits, key=ranks.__getitem__)
        return places

    def is_complete(self, headings: Sequence[str]) -> bool:
        places = self.places(headings)
        return all(each.name in places for each in self.fields if each.required)

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like this table's header. 0 for a row of data."""
        cells = cells[:MAX_HEADINGS]
        values = sum(map(is_value, cells))
        if not self.matrix:
            labels = [cell for cell in cells if cell and not is_value(cell)]
            known = len(self.places(labels)) if values < min(len(labels), len(self.fields)) else 0
            return known if known > values else 0
        if values:
            return 2 if values > 1 and _heads_numbered_columns(cells) else 0
        axes = sum(bool(label_kind(cell)) or meaning(cell).role in AXES for cell in cells)
        return axes + 1 + self.is_complete(cells) if axes and sum(map(bool, cells)) > 1 else 0


@lru_cache(maxsize=1024)
def _spellings(heading: str) -> frozenset[str]:
    words = heading_words(BRACKETS.sub(" ", heading))
    return frozenset(["".join(words), "".join(word for word in words if word not in FILLERS)])


@lru_cache(maxsize=1024)
def phrase(heading: str) -> str:
    """A heading as patterns see it."""
    return " ".join(heading_words(heading[:LONGEST_HEADING]))


def is_axis(corner: str) -> bool:
    """Whether the corner cell of a matrix says what its rows or its columns are."""
    found = meaning(corner)
    named = found.sure and found.role in (JOB, MACHINE) and len(corner) > 1
    return named or len(kinds_named(corner)) == 2


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == [*map(str, range(n, n + len(cells)))] for n in (0, 1))


def _heads_numbered_columns(cells: Sequence[str]) -> bool:
    """Above numbered columns, only the corner shows that a row is a header."""
    filled = [cell for cell in cells if cell]
    if not any(map(str.isdigit, filled[0])) and is_axis(filled[0]):
        return True
    return not cells[0] and counts_up(filled)
