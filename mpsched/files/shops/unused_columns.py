"""The columns that a shop's table does not use: refused, warned of, or harmless."""

from __future__ import annotations

import re

from ...model.errors import quoted
from ..tables.cells import Cells, is_missing
from ..tables.fields import Holds, phrase
from ..tables.moments import holds_moments
from ..tables.table import Table
from ..tables.unused import NOTHING, ONE, asks_for_more, note_unused, why_it_matters
from ..values.meanings import POSSIBLE
from ..values.vocabulary import ALLOWED, DUE, MACHINE
from .schemas import DOWNTIME, JOBS, MACHINES, OPERATIONS, SCHEMAS, SHIFTS
from .shifts import day_columns

_PIECE = re.compile(r"(1([.,]0*)?)?")
_RUNNING = re.compile(r"(?!down|broken|maint|repair|inactive|offline|out of|defekt).*", re.I | re.S)
_ALWAYS = re.compile(r"(0|1|y|yes|true|ja|24/7|100\s?%?)?", re.IGNORECASE)
# What a heading asks for, the cells under it that ask for nothing, and what to do about the others.
_UNKEPT = {
    OPERATIONS: (
        (
            r"\blag\b|(min|max)\w* (wait|delay|queue)|(transfer|transport|move|travel|cooling"
            r"|curing|drying) (time|min|h)|liegezeit|transportzeit|ubergangszeit"
            r"|overlap|no wait|^nowait",
            NOTHING,
            "a time between steps; make it a step on a group with enough machines",
        ),
        (r"tear ?down|abrust", NOTHING, "a time after each step; add it to the setup"),
        (
            r"(requir|need|second|shared)\w* (operator|worker|tool|fixture|mou?ld|skill)"
            r"|(operator|worker|tool|fixture|mou?ld|skill)s? (requir|need)|second\w* resource",
            NOTHING,
            "a second resource, but a step takes only its machine",
        ),
        (r"^(fixed|pinned|locked|frozen)\b", NOTHING, "a fixed place in the plan"),
        (r"^base (qty|quantity)|basismenge", _PIECE, "a time for several pieces; give it for one"),
    ),
    MACHINES: (
        (r"speed|effici|\boee\b|factor|nutzungsgrad", ONE, "a speed; give each machine its times"),
        (r"^(capacity|kapazitat)$", ONE, "a capacity; call it 'count' if it counts like machines"),
        (r"^(status|state)$", _RUNNING, "a machine out of service; give it a row of downtime"),
        (r"batch|buffer", ONE, "a limit on how many jobs a machine holds"),
        (
            r"shift|schicht|calendar|availab|^(start|end|open|close)|hours|downtime|maintenance",
            _ALWAYS,
            "working hours; give them in a shifts or downtime table",
        ),
        (r"set ?up|changeover", NOTHING, "a changeover; give it in a setups table"),
    ),
    SHIFTS: (
        (r"break|lunch|pause", NOTHING, "a break; give the hours before and after it a row each"),
        (
            r"^(date|datum|fecha|data)$",
            NOTHING,
            "one date, but shifts repeat each week; name weekdays, and give days off as downtime",
        ),
    ),
}
_UNKEPT[JOBS] = _UNKEPT[OPERATIONS]
# The same for columns that may well be mere remarks, and so get a warning.
_DOUBTFUL = {
    OPERATIONS: (
        (r"^(per|price unit|time basis)$", _PIECE, "times may be for so many pieces"),
        (r"^(pause|pre ?empt\w*|interrupt\w*)$", _ALWAYS, "any step may pause between shifts"),
    ),
    MACHINES: ((r"capacit|kapazit", ONE, "it may count like machines, as 'count' does"),),
    SHIFTS: ((r"day|week|woche|date|valid|until", NOTHING, "each row holds every week"),),
    DOWNTIME: ((r"repeat|recur|every|frequen|weekly|daily", NOTHING, "each row holds only once"),),
}
_STAMP = re.compile(r"creat|modif|chang|updat|enter|print|export|erstellt|angelegt|ge(a|ae)ndert")


def check_unused(table: Table, kind: str) -> None:
    """Refuse a column that is a constraint, and say that the others are ignored."""
    grid = table.grid
    for cells in table.spare:
        for pattern, harmless, what in _UNKEPT.get(kind, ()):
            for line, text in cells if re.search(pattern, phrase(cells.heading)) else ():
                if not is_missing(text) and not harmless.fullmatch(text):
                    cause = f"{quoted(text)} in {cells.label} cannot be kept: it is {what}"
                    raise grid.error(line, f"{cause}, or delete the column to plan without it")
    days = day_columns(table.spare) if kind == SHIFTS else ()
    note_unused(grid, {c: _why_it_matters(c, table, kind) for c in table.spare if c not in days})


def _why_it_matters(cells: Cells, table: Table, kind: str) -> str:
    heading = phrase(cells.heading)
    if not asks_for_more(cells) or any(re.search(p, heading) for p, *_ in _UNKEPT.get(kind, ())):
        return ""
    for pattern, harmless, what in _DOUBTFUL.get(kind, ()):
        if re.search(pattern, heading) and asks_for_more(cells, harmless):
            return f"{what}; delete the column to plan without it"
    for field in SCHEMAS[kind].fields:
        counts = field.holds in (Holds.NUMBERS, Holds.MOMENTS)
        if counts and field.name not in table and field.rank(cells.heading) >= POSSIBLE:
            return f"it may be the {field.name}; fill it with plain values, or delete it"
    if kind not in (OPERATIONS, JOBS):
        return "it may change the plan; delete it to plan without it" * bool(why_it_matters(cells))
    return why_it_matters(cells) or _lacking(cells, table, kind)


def _lacking(cells: Cells, table: Table, kind: str) -> str:
    """An unknown column may be what the table has no other column for."""
    role = cells.meaning.role
    if role not in (None, MACHINE, ALLOWED):
        return ""
    if holds_moments(cells, with_date=True):
        is_due = DUE not in table and not _STAMP.search(phrase(cells.heading))
        return "it may hold the due dates; call it 'due', or else delete it" * is_due
    unplaced = kind == OPERATIONS and MACHINE not in table and ALLOWED not in table
    if unplaced and cells.is_text and not cells.is_distinct:
        return "it may name the machines; call it 'machine', or else delete it"
    return ""
