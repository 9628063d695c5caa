"""Changeovers between families, from a list of pairs or from square matrices."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from ...model.errors import quoted
from ...model.shop import NO_FAMILY
from ..grids.grid import Grid, Record, has_value, single_rows
from ..tables.cells import BLANKS, Cells
from ..tables.table import Table
from ..values.clock import is_value
from ..values.headings import BRACKETS, heading_unit, heading_words, label_kind
from ..values.meanings import meaning
from ..values.vocabulary import MACHINE, PROCESSING, SETUP_WORDS, word_set
from .layouts import AFTER, BEFORE, FAMILY
from .naming import Directory, first_rows, listed
from .park import EVERY, Members, Park

Changeovers = dict[tuple[int, int], int]
COMPARED_FAMILIES = 20
_FIRST = word_set("start initial init idle none empty first anfang leer début inicio") | {""}
_CORNER = SETUP_WORDS | word_set(
    "from to time times matrix family families product products job jobs on for of von nach de a"
    " vers min minutes h hours s seconds index sheet table"
)


def matrix_table(grid: Grid, park: Park) -> Table:
    """The matrices in a grid as a list of pairs. Each row is what the machine changes from.

    A matrix is for the machine in its first column, its corner, its caption or its table's name.
    """
    lines: list[int] = []
    cells: dict[str, list[str]] = {field: [] for field in (MACHINE, BEFORE, AFTER, PROCESSING)}
    unit = heading_unit(grid.title)
    for captions, header, body in _blocks(grid):
        names_machines = meaning(header.cells[0]).role == MACHINE and not is_value(body[0].cells[1])
        start = 1 + names_machines
        captions = [*header.cells[start - 1 : start], *captions]
        machine = "" if names_machines else _machine_in(grid, header, captions, park)
        unit = next(filter(None, map(heading_unit, captions)), unit)
        for row in body:
            if len(row.cells) < header.width or row.width > header.width:
                cause = f"the header has {header.width} cells, but this row has {row.width}"
                raise grid.error(row.line, cause)
            for after, time in zip(header.cells[start : header.width], row.cells[start:]):
                lines.append(row.line)
                own = (row.cells[0] if names_machines else machine, row.cells[start - 1], after)
                for column, text in zip(cells.values(), (*own, "" if time in ("x", "X") else time)):
                    column.append(text)
    if not lines:
        cause = "changeovers need the columns from, to and time, or a matrix with named sides"
        raise grid.error(grid.rows[0].line, cause)
    headings = {PROCESSING: f"time ({unit})" if unit else "time"}
    columns = {key: Cells.listed(lines, own, headings.get(key, key)) for key, own in cells.items()}
    return Table(grid, columns)


def _blocks(grid: Grid) -> Iterator[tuple[list[str], Record, list[Record]]]:
    """Each matrix: the lines above it from the nearest on, its header and its rows."""
    captions, header, body = [grid.title], None, []
    for row in single_rows(grid.rows):
        is_family = header is not None and row.filled[0] in header.cells[1:]
        is_caption = len(row.filled) == 1 and not (is_family or is_value(row.filled[0]))
        is_header = not is_caption and row.width > 2 and (header is None or _heads(row, header))
        if (is_header or is_caption) and header and body:
            yield captions, header, body
            captions, header, body = [grid.title], None, []
        if is_header:
            header = row
        elif is_caption:
            captions.insert(0, row.filled[0])
        elif header:
            body.append(row)
    if header and body and not all(map(is_value, header.cells[: header.width])):
        yield captions, header, body


def _heads(row: Record, earlier: Record) -> bool:
    """Where families are numbers, a further header is known only by its empty corner."""
    names = not has_value(row) and BLANKS.isdisjoint(row.cells[1 : row.width])
    return names or not (row.cells[0] or earlier.cells[0])


def _machine_in(grid: Grid, header: Record, captions: list[str], park: Park) -> str:
    """The first caption is the matrix's corner. "" stands for every machine."""
    for place, caption in enumerate(captions):
        words = re.split(r"[\s_:\\/]+", BRACKETS.sub("", caption))
        rest = [
            word
            for word in words
            if word.isdecimal() or not _CORNER.issuperset(heading_words(word))
        ]
        names = (caption, " ".join(rest), "_".join(rest), " ".join(rest[1:]))
        if name := next((name for name in names if name and park.knows(name)), None):
            return name
        strange = place == 0 and len(words) == 1 and not meaning(caption).role
        numbered = label_kind(names[1]) == MACHINE
        if rest and (strange or numbered or park.directory.misspelled(names[1])):
            raise grid.error(header.line, park.directory.lacks(names[1]))
    grid.note(f"the matrix on line {header.line} is taken for every machine, from row to column")
    return ""


class ChangeoverRules:
    """The setups tables, for the jobs' `families`. The `spare` names are known, but unused."""

    def __init__(self, families: Sequence[str], spare: Collection[str], park: Park) -> None:
        self._park, self._spare = park, spare
        self._numbers = {family: number for number, family in enumerate(families)}
        self._directory = Directory("family", families, "the jobs' families, products or names")
        # Rows that stand for fewer machines, or for fewer pairs, outrank the others.
        self._rules: dict[tuple[Members, int], Changeovers] = {}

    def add(self, table: Table, ticks: Sequence[int]) -> None:
        sides = table.labels(BEFORE), table.labels(AFTER, required=True)
        found = [self._families(table, texts, texts is sides[0]) for texts in sides]
        machines = [own or self._park.every for own in self._park.by_row(table)]
        for row, (own, before, after, time) in enumerate(zip(machines, *sides, ticks)):
            firsts, seconds = found[0][before], found[1][after]
            wild = (len(firsts) > 1) + (len(seconds) > 1)
            rule = self._rules.setdefault((own, wild), {})
            for pair in product(firsts, seconds):
                if not (wild and pair[0] == pair[1]) and rule.setdefault(pair, time) != time:
                    cause = f"the changeover from {quoted(before)} to {quoted(after)}"
                    raise table.error(row, f"{cause} is repeated with another time")
        self._check_unused(table, sides, found)

    def check_families(self, jobs: Table) -> None:
        """A job's family that no changeover has may be a slip for one that some have."""
        named = {family for rule in self._rules.values() for pair in rule for family in pair}
        known = Directory(
            "family", [own for own, at in self._numbers.items() if at in named], "the setups"
        )
        rows = first_rows(jobs.labels(FAMILY))
        unnamed = [own for own in rows if own in self._numbers and own not in known.names]
        for family in unnamed[:COMPARED_FAMILIES]:
            if known.misspelled(family):
                raise known.unknown(family, jobs, rows[family])

    def by_machine(self) -> list[Changeovers]:
        changeovers: list[Changeovers] = [{} for _ in self._park.every]
        for own, wild in sorted(self._rules, key=lambda key: (-len(key[0]), -key[1])):
            for machine in own:
                changeovers[machine].update(self._rules[own, wild])
        return changeovers

    def _families(self, table: Table, texts: list[str], leads: bool) -> dict[str, Sequence[int]]:
        """The numbers of the families that each cell stands for."""
        found: dict[str, Sequence[int]] = {}
        for text, row in first_rows(texts).items():
            is_spare = text in self._spare and text not in self._numbers
            family = None if is_spare else self._directory.find(text, table, row)
            if family is not None:
                found[text] = [self._numbers[family]]
            elif leads and text.lower() in _FIRST:
                found[text] = [NO_FAMILY]
                if text:
                    table.grid.note(f"from {quoted(text)} is taken as before a machine's first job")
            else:
                found[text] = range(len(self._numbers) if text.lower() in EVERY else 0)
        return found

    def _check_unused(
        self, table: Table, sides: Sequence[list[str]], found: Sequence[dict[str, Sequence[int]]]
    ) -> None:
        """A family that no job has is passed over, unless it looks like a slip."""
        unused = {text: side for side in (1, 0) for text, own in found[side].items() if not own}
        strange = [text for text in unused if text not in self._spare]
        none_used = not any(own for side in found for text, own in side.items() if text)
        for text in strange[:COMPARED_FAMILIES]:
            own, other = sides[unused[text]], sides[1 - unused[text]]
            row = own.index(text)
            if none_used or self._fills_a_gap(own, list(zip(table.labels(MACHINE), other)), row):
                raise self._directory.unknown(text, table, row)
        if unused:
            table.grid.note(f"no job has the family {listed(unused)}, so its rows are passed over")

    def _fills_a_gap(self, families: list[str], rests: list[tuple[str, str]], row: int) -> bool:
        """Whether a like name lacks this row. `rests` have each row's machine and other side."""
        present = {family for family, rest in zip(families, rests) if rest == rests[row]}
        absent = [name for name in self._numbers if name not in present and name != rests[row][1]]
        candidates = Directory("family", absent, "")
        # In a table that is otherwise full, even another number is a slip.
        is_only_gap = len(absent) == 1 < len(present) and families.count(families[row]) == 1
        near = candidates.nearest(families[row], 0.5) if is_only_gap else None
        return bool(near or candidates.misspelled(families[row]))
