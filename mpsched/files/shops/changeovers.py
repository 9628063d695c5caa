"""The changeovers of each machine, from lists of pairs of families."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import chain, compress, product
from operator import mul
from typing import NamedTuple

from ...model.errors import quoted
from ...model.shop import NO_FAMILY
from ..tables.cells import BLANKS
from ..tables.table import Table
from ..values.vocabulary import MACHINE, PROCESSING, word_set
from .job_schemas import FAMILY
from .known_names import KnownNames, first_rows, listed, misspelled, nearest
from .limits import require_machine_pairs, require_pairs
from .machine_groups import EVERY, MachineGroups, Members
from .machine_schemas import AFTER, BEFORE

Changeovers = dict[tuple[int, int], int]
COMPARED_FAMILIES = 20
_FIRST = word_set("start initial init idle none empty first anfang leer début inicio") | {""}
_FORBIDDEN = word_set(
    "x xx xxx × ✗ ✘ ❌ inf infinity ∞ never forbidden impossible prohibited blocked verboten"
    " gesperrt interdit prohibido"
) | {"not allowed", "not possible", "no go"}


def is_forbidden(text: str) -> bool:
    return text.lower() in _FORBIDDEN


class Setups(NamedTuple):
    """A list of changeovers, and by row the `marks` that stood in place of a time, now blank."""

    table: Table
    marks: dict[int, str]


def without_marks(table: Table, is_matrix: bool) -> Setups:
    """A matrix has a cell for every pair, so a blank in it is no gap."""
    cells = table.columns[PROCESSING]
    if all(part.plain for part in cells.parts):
        return Setups(table, {})
    signs = {text for text in set(cells.texts) if is_forbidden(text) or text in BLANKS}
    signs -= {""} if is_matrix else set()
    marks = {row: text for row, text in enumerate(cells.texts) if text in signs}
    texts = ["" if text in signs else text for text in cells.texts]
    table.columns[PROCESSING] = cells.listed(table.lines, texts, cells.heading)
    return Setups(table, marks)


class ChangeoverRules:
    """The setups tables, for the jobs' `families`. The `spare` names are known, but unused.

    `running` has the numbers of the families that each machine may run.
    """

    def __init__(
        self,
        families: Sequence[str],
        spare: Collection[str],
        groups: MachineGroups,
        running: list[set[int]],
    ) -> None:
        self._groups, self._spare, self._running = groups, spare, running
        self._numbers = {family: number for number, family in enumerate(families)}
        self._known = KnownNames("family", families, "the jobs' families, products or names")
        # Rows that stand for fewer machines, or for fewer pairs, outrank the others.
        self._rules: dict[tuple[Members, int], Changeovers] = {}

    def add(self, setups: Setups, ticks: Sequence[int]) -> None:
        table = setups.table
        sides = table.labels(BEFORE), table.labels(AFTER, required=True)
        found = [self._families(table, texts, texts is sides[0]) for texts in sides]
        befores, afters = ([own[text] for text in side] for own, side in zip(found, sides))
        require_pairs(table.grid, sum(map(mul, map(len, befores), map(len, afters))))
        machines = [own or self._groups.every for own in self._groups.by_row(table)]
        self._check_marks(setups, machines, befores, afters)
        last: tuple[Members, int] = ((), 0)
        for row, (own, firsts, seconds, time) in enumerate(zip(machines, befores, afters, ticks)):
            wild = (len(firsts) > 1) + (len(seconds) > 1)
            # Looking up a large group for each row would take longer than all the rest.
            if own is not last[0] or wild != last[1]:
                last = own, wild
                rule = self._rules.setdefault(last, {})
            for pair in product(firsts, seconds):
                if not (wild and pair[0] == pair[1]) and rule.setdefault(pair, time) != time:
                    raise table.error(
                        row, f"{_changeover(table, row)} is repeated with another time"
                    )
        self._check_unused(table, sides, found, machines)

    def check_families(self, jobs: Table) -> None:
        """A job's family that no changeover has may be a typo for one that some have."""
        named = {*chain.from_iterable(chain.from_iterable(self._rules.values()))}
        known = KnownNames(
            "family", [own for own, at in self._numbers.items() if at in named], "the setups"
        )
        rows = first_rows(jobs.labels(FAMILY))
        unnamed = [own for own in rows if own in self._numbers and own not in known.names]
        for family in unnamed[:COMPARED_FAMILIES]:
            if misspelled(family, known.names):
                raise known.unknown(family, jobs, rows[family])

    def by_machine(self) -> list[Changeovers]:
        """Machines with the same rules share one dict."""
        require_machine_pairs(sum(len(own) * len(rule) for (own, _), rule in self._rules.items()))
        keys = sorted(self._rules, key=lambda key: (-len(key[0]), -key[1]))
        places: list[tuple[int, ...]] = [() for _ in self._groups.every]
        for place, (own, _) in enumerate(keys):
            for machine in own:
                places[machine] += (place,)
        merged: dict[tuple[int, ...], Changeovers] = {own: {} for own in places}
        for own, changeovers in merged.items():
            for place in own:
                changeovers.update(self._rules[keys[place]])
        return [merged[own] for own in places]

    def _check_marks(
        self,
        setups: Setups,
        machines: list[Members],
        befores: list[Sequence[int]],
        afters: list[Sequence[int]],
    ) -> None:
        """A mark counts as 0, which matters only where its two families can meet on a machine."""
        table, warned = setups.table, False
        for row, mark in setups.marks.items():
            if warned and mark in BLANKS:
                continue
            pairs = [pair for pair in product(befores[row], afters[row]) if pair[0] != pair[1]]
            running = (self._running[machine] for machine in machines[row])
            if not any(
                b in own and (a in own or a == NO_FAMILY) for own in running for a, b in pairs
            ):
                continue
            if mark not in BLANKS:
                raise table.error(
                    row,
                    f"{quoted(mark)} forbids {_changeover(table, row)}, which cannot be kept; "
                    "give it a time so long that no plan would choose it",
                )
            warned = True
            table.grid.warn(
                f"line {table.lines[row]} has no time for {_changeover(table, row)}, so it counts "
                "as 0, like any other such; write 0, or a long time to avoid it"
            )

    def _families(self, table: Table, texts: list[str], leads: bool) -> dict[str, Sequence[int]]:
        """The numbers of the families that each cell stands for."""
        found: dict[str, Sequence[int]] = {}
        for text, row in first_rows(texts).items():
            is_spare = text in self._spare and text not in self._numbers
            family = None if is_spare else self._known.find(text, table, row)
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
        self,
        table: Table,
        sides: Sequence[list[str]],
        found: Sequence[dict[str, Sequence[int]]],
        machines: list[Members],
    ) -> None:
        """A family that no job has is passed over, unless it looks like a typo."""
        unused = {text: side for side in (1, 0) for text, own in found[side].items() if not own}
        strange = [text for text in unused if text not in self._spare]
        none_used = not any(own for side in found for text, own in side.items() if text)
        for text in strange[:COMPARED_FAMILIES]:
            own, row = sides[unused[text]], sides[unused[text]].index(text)
            if none_used or self._fills_a_gap(
                own, table.labels(MACHINE), sides[1 - unused[text]], row
            ):
                raise self._known.unknown(text, table, row)
        if not unused:
            return
        passed = f"no job has the family {listed(unused)}, so its rows are passed over"
        doubted = (side for side in found if not side.keys().isdisjoint(strange))
        named = [{*chain.from_iterable(side.values())} for side in doubted]
        groups = {id(own): own for own in machines}.values()
        running = {family for own in groups for at in own for family in self._running[at]}
        running -= running.intersection(*named)
        lacking = [name for name, family in self._numbers.items() if family in running]
        if lacking:
            table.grid.warn(
                f"{passed}, while {listed(lacking)} has none; "
                "spell them alike if they are one, or else give it a row, with 0 if need be"
            )
        else:
            table.grid.note(passed)

    def _fills_a_gap(
        self, families: list[str], machines: list[str], others: list[str], row: int
    ) -> bool:
        """Whether a like name lacks this row. `others` have each row's other side."""
        alike = compress(range(len(others)), map(others[row].__eq__, others))
        present = {families[at] for at in alike if machines[at] == machines[row]}
        absent = [name for name in self._numbers if name not in present and name != others[row]]
        # In a table that is otherwise full, even another number is a typo.
        is_only_gap = len(absent) == 1 < len(present) and families.count(families[row]) == 1
        near = nearest(families[row], absent, 0.5) if is_only_gap else None
        return bool(near or misspelled(families[row], absent))


def _changeover(table: Table, row: int) -> str:
    before, after = (quoted(table.columns[side].texts[row]) for side in (BEFORE, AFTER))
    return f"the changeover from {before} to {after}"
