"""Reads a schedule, ours or another program's, or a bare list of job names."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence
from itertools import chain, compress

from ..model.columns import Column, as_list, is_numpy, largest, smallest
from ..model.errors import InputError, quoted
from ..model.listing import Listing, Violations
from ..model.matching import Matching
from ..model.names import Names
from ..model.objectives import Objective
from ..model.problems import Problem
from ..model.schedule import Schedule
from ..model.shop import ShopView
from ..model.vectors import numpy_pays
from ..start import following
from .cells import Cells, Loose
from .frame import MAX_TITLE_ROWS, Frame
from .headings import INDEX, JOB, MACHINE, STEP, is_total, meaning
from .rows import Table, single_rows
from .schedule_times import read_times
from .source import Readable
from .table import read_tables
from .write.csv_writer import defused

START, END = "start", "end"
_TIME_HEADINGS = {
    START: re.compile(r"\b(start|begin|anfang|d[eé]but|inicio)|^(s|st|from|von)$"),
    END: re.compile(r"\b(ende?(s|time)?\b|finish|complet|stop)|^(c|e|ct|to|bis|fin)$"),
}
# "Earliest start" is a limit on the schedule, not a part of it.
_LIMIT = re.compile(r"earliest|latest|due")
# A place in a machine's queue is no step of a route.
_QUEUE_PLACE = re.compile(r"seq|pos")
_UNKNOWN = -1
_STEM = re.compile(r"(?:job|j|machine|m)?[ _#-]?0*(\d{1,12})(?:\.0+)?")


class ScheduleFile:
    """A schedule's columns, which can be looked at before the instance is read."""

    def __init__(self, path: Readable) -> None:
        self.table = read_tables(path)[0]
        self.columns = _find_columns(self.table)

    @property
    def has_times(self) -> bool:
        return START in self.columns or END in self.columns

    @property
    def machines_named(self) -> int:
        """0, 1, or 2 for any more."""
        if MACHINE not in self.columns:
            return 0
        labels = self.columns[MACHINE].labels
        return 1 + (
            smallest(labels) < largest(labels) if is_numpy(labels) else len(set(labels)) > 1
        )

    def listing(self, problem: Problem, shop: ShopView, date_order: str | None = None) -> Listing:
        """The entries, with names and times as the problem has them."""
        columns = self.columns or {JOB: self._bare_list(problem.job_names)}
        unknown = Violations()
        found = {"line": _lines(columns[JOB])}
        found[JOB] = self._indices(columns[JOB], problem.job_names, JOB, unknown)
        if MACHINE in columns and MACHINE in problem.schedule_columns:
            found[MACHINE] = self._indices(
                columns[MACHINE], problem.machine_names, MACHINE, unknown
            )
        elif self.has_times and problem.machines > 1:
            raise self.table.error(None, "times on several machines need a column named machine")
        if STEP in columns and STEP in problem.schedule_columns:
            found[STEP] = self._step_names(columns[STEP], shop)
        timed = {role: columns[role] for role in (START, END) if role in columns}
        times = read_times(self.table, list(timed.values()), problem.scale, date_order)
        found.update(zip(timed, times.columns))
        named = [found[role] for role in (JOB, MACHINE) if role in found]
        if min(map(smallest, named)) == _UNKNOWN:
            known = [_UNKNOWN not in indices for indices in zip(*map(as_list, named))]
            found = {role: list(compress(as_list(each), known)) for role, each in found.items()}
        return Listing(**found, fineness=times.fineness, slack=times.slack, unknown=unknown)

    def _bare_list(self, names: Names) -> Cells:
        """Names one to a line, or several to a line between commas or spaces."""
        rows, known = single_rows(self.table.rows), set(names)
        if rows[0].cells[0] not in known and meaning(" ".join(rows[0].cells)).role == JOB:
            rows = rows[1:]
        cells = []
        for row in rows:
            # A name may have been cut at a space or a comma of its own.
            whole = (glue.join(row.cells) for glue in (" ", ", ", ","))
            name = next((name for name in whole if name in known), None)
            cells += [(row.line, text) for text in ([name] if name else row.cells) if text]
        if not cells or len(cells) >= 2 * len(names):
            cause = "a schedule needs a header, such as job,start,end or job,machine,start,end"
            raise self.table.error(None, f"{cause}; a list without one names each job once")
        return Cells("", 1, [Loose([line for line, _ in cells], [text for _, text in cells])])

    def _indices(self, cells: Cells, names: Names, kind: str, unknown: Violations) -> Column:
        if (numbered := _number_indices(cells.labels, names.labels)) is not None:
            return numbered
        texts = list(map(str, cells.labels))
        places = {name: index for index, name in enumerate(names)}
        if not isinstance(names.labels, range):
            places.update({defused(name): index for index, name in enumerate(names)})
        indices = [places.get(text, _UNKNOWN) for text in texts]
        if _UNKNOWN in indices:
            indices = self._respelled(texts, names, kind) or indices
        for (line, text), index in zip(cells, indices) if _UNKNOWN in indices else ():
            if index == _UNKNOWN and is_total(text):
                self.table.note(f"line {line} is ignored: it holds totals")
            elif index == _UNKNOWN:
                unknown.add(f"line {line}: the instance has no {kind} {quoted(text)}")
        return indices

    def _step_names(self, cells: Cells, shop: ShopView) -> list[str]:
        """Each as the instance spells it. One that it lacks is left for the checker to word."""
        known = {name for machine in shop.machines for name in machine.step_names or ()} - {""}
        spellings = {defused(name): name for name in known}
        texts = [spellings.get(text, text) for text in map(str, cells.labels)]
        used = set(texts) - {""}
        if used <= known:
            return texts
        by_key = {_key(name): name for name in known}
        keys, how = {text: _key(text) for text in used}, "without regard to case or zeros"
        if "0" in used and "0" not in by_key and all(map(str.isdecimal, used)):
            keys, how = {text: str(int(text[:18]) + 1) for text in used}, "as numbered from 0"
        if len(by_key) < len(known) or not by_key.keys() >= set(keys.values()):
            return texts
        self.table.note(f"steps are matched {how}")
        return [text and by_key[keys[text]] for text in texts]

    def _respelled(self, texts: list[str], names: Names, kind: str) -> list[int] | None:
        """The indices, if another case, "M3" for 3, or counting from 0 explains every name."""
        keys = {text: _key(text) for text in set(texts)}
        used = set(keys.values())
        places = {_key(name): index for index, name in enumerate(names)}
        if len(places) == len(names) and used <= places.keys():
            self.table.note(f"{kind} names are matched without regard to case or to J, M and zeros")
            return [places[keys[text]] for text in texts]
        for first in (0, 1):
            numbers = {str(first + index): index for index in range(len(names))}
            # Where the instance has numbers of its own, only its 1, 2, 3 can mean places.
            unnumbered = not any(map(str.isdecimal, places))
            counted = list(places) == [str(index + 1) for index in range(len(names))]
            if used == numbers.keys() and (unnumbered or counted):
                self.table.note(f"{kind}s are taken as numbered from {first}, in instance order")
                return [numbers[keys[text]] for text in texts]
        return None


def read_start(
    path: Readable, problem: Problem, objective: Objective, date_order: str | None = None
) -> tuple[Schedule, list[str]]:
    """The schedule for the shop of `objective`, and the notes. Times only set the order."""
    file, shop = ScheduleFile(path), objective.shop
    listing = file.listing(problem, shop, date_order)
    if listing.machine is None and shop.rows > shop.operations:
        # A list of jobs leaves the choice of machines open.
        jobs = as_list(listing.job)
        if listing.unknown.count or sorted(jobs) != list(range(shop.jobs)):
            cause = "a start without a column named machine must name each job once"
            raise file.table.error(None, "; ".join([*listing.unknown.texts[:1], cause]))
        return Schedule(following(jobs, shop), problem, objective), file.table.notes
    fits = all(max(largest(each), -smallest(each)) < 2**63 for each in listing.times if len(each))
    matching = Matching(listing, problem, shop, fits and numpy_pays(shop.rows))
    for violation in matching.violations.texts:
        glue = "," if violation.startswith("line ") else ":"
        raise InputError(f"{file.table.name}{glue} {violation}")
    return Schedule(matching.orders(), problem, objective), file.table.notes


def _lines(cells: Cells) -> Column:
    """The line of each cell, as a range where they follow each other."""
    parts = [part.lines for part in cells.parts]
    lines = range(parts[0][0], parts[-1][-1] + 1)
    rising = all(isinstance(part, range) or len(set(part)) == len(part) for part in parts)
    return lines if rising and len(lines) == len(cells) else array("q", chain(*parts))


def _number_indices(labels: Column, known: Column) -> Column | None:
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


def _find_columns(table: Table) -> dict[str, Cells]:
    """The columns by role, or none if there is no header."""
    top = enumerate(table.rows[:MAX_TITLE_ROWS])
    index = max(top, key=lambda pair: _header_score(pair[1].cells))[0]
    header, body = table.rows[index], table.rows[index + 1 :]
    if not _header_score(header.cells):
        return {}
    roles = _roles(header.cells)
    if JOB not in roles:
        raise table.error(header.line, "no column names the jobs; give one the heading 'job'")
    # Only a gap marks a footer: a job may well be called "Total".
    needed = [place for role, place in roles.items() if role != STEP]
    while body and not all(any(body[-1].cells[place : place + 1]) for place in needed):
        table.note(f"line {body.pop().line} is incomplete, so it is ignored as a footer")
    if not body:
        raise table.error(header.line, "the schedule has no complete row below its header")
    Frame(table, header, body).check_widths()
    return {role: Cells.down(body, place, header.cells[place]) for role, place in roles.items()}


def _roles(headings: Sequence[str]) -> dict[str, int]:
    """The place of each column that matters. Of two candidates, the plainer heading wins."""
    ranked = []
    for place, heading in enumerate(headings):
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", heading[:80]).lower().strip()
        role, sure = meaning(heading)
        timed = [name for name, form in _TIME_HEADINGS.items() if form.search(words)]
        if timed and not _LIMIT.search(words):
            role, sure = timed[0], True
        elif words == "m":
            role = MACHINE
        if role in (JOB, MACHINE, START, END) or (role == STEP and not _QUEUE_PLACE.match(words)):
            ranked.append((not words.startswith(role), not sure, place, role))
        if role == INDEX or (role == STEP and words.startswith("op")):
            ranked.append((True, True, len(headings) + place, JOB if role == INDEX else MACHINE))
    roles = {role: place % len(headings) for *_, place, role in sorted(ranked, reverse=True)}
    if roles.get(STEP) == roles.get(MACHINE):
        roles.pop(STEP, None)
    return roles


def _header_score(cells: list[str]) -> int:
    """0 unless the row could head a schedule. A long row of job names never does."""
    if len(cells) < 2 or len(cells) > 100 or any(cell.isdecimal() for cell in cells):
        return 0
    roles = _roles(cells)
    plain = sum(cell.lower() in (JOB, MACHINE, START, END) for cell in cells)
    return len(roles) if plain or len(roles) > 1 else 0


def _key(name: str) -> str:
    name = name.strip().casefold()
    numbered = _STEM.fullmatch(name)
    return numbered[1] if numbered else name
