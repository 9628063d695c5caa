"""Reads a schedule, ours or another program's, or a bare list of job names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

from ..model.errors import InputError, quoted
from ..model.names import Names
from ..model.problems import FlowShop, Problem
from .cells import Cells, Loose
from .csv_writer import defused
from .frame import MAX_TITLE_ROWS, Frame
from .headings import INDEX, JOB, MACHINE, STEP, is_total, meaning
from .rows import Table, single_rows
from .schedule_times import Time, read_times, rounding_slack
from .source import Readable
from .table import read_tables

START, END = "start", "end"
_TIME_HEADINGS = {
    START: re.compile(r"\b(start|begin|anfang|d[eé]but|inicio)|^(s|st|from|von)$"),
    END: re.compile(r"\b(ende?(s|time)?\b|finish|complet|stop)|^(c|e|ct|to|bis|fin)$"),
}
# "Earliest start" is a limit on the schedule, not a part of it.
_LIMIT = re.compile(r"earliest|latest|due")
_STEM = re.compile(r"(?:job|j|machine|m)?[ _#-]?0*(\d{1,12})(?:\.0+)?")


class Entry(NamedTuple):
    """One row. Either time is None where the file has no column for it."""

    line: int
    job: int
    start: Time | None
    end: Time | None


@dataclass
class Listing:
    """Each machine's rows in file order, and a complaint for each row with an unknown name.

    Times closer together than `slack` count as equal.
    """

    lanes: list[list[Entry]]
    strangers: list[str]
    slack: Time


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
        return len(set(self.columns[MACHINE].labels)) if MACHINE in self.columns else 0

    def listing(self, problem: Problem, date_order: str | None = None) -> Listing:
        """Without a machine column, there is one lane whatever the problem."""
        columns = self.columns or {JOB: self._bare_list(problem.job_names)}
        strangers: list[str] = []
        jobs = self._indices(columns[JOB], problem.job_names, JOB, strangers)
        lanes: list[list[Entry]] = [[]]
        machines: Iterable[int | None] = repeat(0)
        if isinstance(problem, FlowShop) and MACHINE in columns:
            lanes = [[] for _ in range(problem.machines)]
            machines = self._indices(columns[MACHINE], problem.machine_names, MACHINE, strangers)
        timed = {role: columns[role] for role in (START, END) if role in columns}
        read = read_times(self.table, list(timed.values()), problem.scale, date_order)
        times: dict[str, Iterable[Time | None]] = {START: repeat(None), END: repeat(None)}
        times.update(zip(timed, read))
        lines = (line for part in columns[JOB].parts for line in part.lines)
        for line, job, machine, start, end in zip(lines, jobs, machines, times[START], times[END]):
            if job is not None and machine is not None:
                lanes[machine].append(Entry(line, job, start, end))
        return Listing(lanes, strangers, rounding_slack(problem.scale))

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

    def _indices(
        self, cells: Cells, names: Names, kind: str, strangers: list[str]
    ) -> list[int | None]:
        texts = list(map(str, cells.labels))
        places = {name: index for index, name in enumerate(names)}
        if not isinstance(names.labels, range):
            places.update({defused(name): index for index, name in enumerate(names)})
        indices = list(map(places.get, texts))
        if None in indices:
            indices = self._respelled(texts, names, kind) or indices
        for (line, text), index in zip(cells, indices) if None in indices else ():
            if index is None and is_total(text):
                self.table.note(f"line {line} is ignored: it holds totals")
            elif index is None:
                strangers.append(f"line {line}: the instance has no {kind} {quoted(text)}")
        return indices

    def _respelled(self, texts: list[str], names: Names, kind: str) -> list[int | None] | None:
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
    path: Readable, problem: Problem, date_order: str | None = None
) -> tuple[list[list[int]], list[str]]:
    """The job order, or one for each machine, and the notes. Times only set the order."""
    file = ScheduleFile(path)
    listing = file.listing(problem, date_order)
    if listing.strangers:
        raise InputError(f"{file.table.name}, {listing.strangers[0]}")
    orders = []
    for machine, entries in enumerate(listing.lanes):
        where = ""
        if isinstance(problem, FlowShop) and len(listing.lanes) > 1:
            where = f" on machine {quoted(problem.machine_names[machine])}"
        seen = bytearray(problem.jobs)
        for entry in entries:
            if seen[entry.job]:
                name = quoted(problem.job_names[entry.job])
                raise file.table.error(entry.line, f"job {name} is listed twice{where}")
            seen[entry.job] = 1
        if 0 in seen:
            name = quoted(problem.job_names[seen.index(0)])
            raise file.table.error(None, f"job {name} is missing{where}")
        entries.sort(key=lambda entry: (entry.start or 0, entry.end or 0))
        orders.append([entry.job for entry in entries])
    return orders, file.table.notes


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
    while body and not all(any(body[-1].cells[place : place + 1]) for place in roles.values()):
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
        if role in (JOB, MACHINE, START, END):
            ranked.append((not words.startswith(role), not sure, place, role))
        elif role == INDEX or (role == STEP and words.startswith("op")):
            ranked.append((True, True, len(headings) + place, JOB if role == INDEX else MACHINE))
    return {role: place % len(headings) for *_, place, role in sorted(ranked, reverse=True)}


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
