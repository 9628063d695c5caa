"""The one order of the machines that all jobs follow, perhaps with skips."""

from __future__ import annotations

import heapq
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import combinations, repeat

from ...engine.resources import require_memory
from ...model.columns import Digits, as_list
from ...model.errors import InputError, quoted
from ..grids.grid import Grid
from ..values.headings import numbering
from ..values.vocabulary import folded
from .other_shops import USE_SHOP, job_shop_error, parallel_error

COMPARED_ROUTES = 200
LISTED_MACHINES = 30
BYTES_PER_OPERATION = 16


@dataclass
class Visits:
    """For each job, the row of its operation on each machine, in the order of its visits."""

    grid: Grid
    lines: Sequence[int]
    rows: dict[str, dict[str, int]] = field(default_factory=dict)

    def add(self, job: str, machine: str, row: int) -> None:
        earlier = self.rows.setdefault(job, {}).setdefault(machine, row)
        if earlier != row:
            cause = f"job {quoted(job)} on machine {quoted(machine)} is repeated"
            cause += f" from line {self.lines[earlier]}; if it returns there, {USE_SHOP}"
            raise self.grid.error(self.lines[row], cause)

    @property
    def machines(self) -> list[str]:
        return list(dict.fromkeys(machine for own in self.rows.values() for machine in own))

    def routes(self) -> dict[tuple[str, ...], int]:
        """Each different route, with the first line of a job that takes it."""
        routes: dict[tuple[str, ...], int] = {}
        for own in self.rows.values():
            if own and tuple(own) not in routes:
                routes[tuple(own)] = self.lines[min(own.values())]
        return routes

    def common_route(self, preferred: Sequence[str]) -> list[str] | None:
        """An order of the machines that suits every job. `preferred` settles what is left open."""
        places = {machine: place for place, machine in enumerate(preferred)}
        later: dict[str, set[str]] = {machine: set() for machine in preferred}
        for own in self.routes():
            for machine, following in zip(own, own[1:]):
                later[machine].add(following)
        waits = Counter(machine for following in later.values() for machine in following)
        ready = [places[machine] for machine in preferred if not waits[machine]]
        route, open_pairs = [], []
        while ready:
            route.append(preferred[heapq.heappop(ready)])
            open_pairs += [(route[-1], preferred[place]) for place in ready[:1]]
            for machine in later[route[-1]]:
                waits[machine] -= 1
                if not waits[machine]:
                    heapq.heappush(ready, places[machine])
        if len(route) < len(preferred):
            return None
        for first, second in open_pairs[:1]:
            self.grid.warn(
                f"no job shows whether {quoted(first)} or {quoted(second)} comes first, "
                f"so the route is taken as {', '.join(map(quoted, route[:LISTED_MACHINES]))}; "
                "a job with rows for both, even at a time of 0, settles that"
            )
        return route

    def conflict(self, advice: str = "") -> InputError:
        """The refusal for routes that no one order suits."""
        routes = list(self.routes().items())
        for (first, first_line), (second, line) in combinations(routes[:COMPARED_ROUTES], 2):
            if [each for each in first if each in second] != [
                each for each in second if each in first
            ]:
                return job_shop_error(self.grid, line, first_line, advice)
        cause = "no one order of the machines suits all jobs, so this is a job shop"
        return self.grid.error(routes[-1][1], f"{cause}; {USE_SHOP}{advice}")

    def check_skips(self) -> None:
        """Note the operations that are left out, unless a typo in a name may explain them."""
        machines, longest = self.machines, max(map(len, self.rows.values()))
        size = len(self.rows) * len(machines)
        missing = size - sum(map(len, self.rows.values()))
        if not missing:
            return
        if longest == 1:
            raise parallel_error(
                self.grid, self.lines[0], "each job is on only one of the machines"
            )
        self._refuse_twins("machine", machines)
        self._refuse_twins(
            "job", [job for job, own in self.rows.items() if len(own) < len(machines)]
        )
        self._warn_of_rare_machine()
        require_memory(size * BYTES_PER_OPERATION, f"{self.grid.name}: a flow shop of this size")
        job, own = next(pair for pair in self.rows.items() if len(pair[1]) < len(machines))
        machine = next(machine for machine in machines if machine not in own)
        more = f"; {missing:,} operations are missing in all" if missing > 1 else ""
        self.grid.note(f"job {quoted(job)} has no time on {quoted(machine)}, so it skips it{more}")

    def _warn_of_rare_machine(self) -> None:
        visitors = Counter(machine for own in self.rows.values() for machine in own)
        rare_ones = [machine for machine, count in visitors.items() if count == 1]
        for rare in rare_ones[:LISTED_MACHINES]:
            own = next(own for own in self.rows.values() if rare in own)
            unvisited = [each for each in visitors if each not in own]
            for near in get_close_matches(rare, unvisited, 1, 0.7):
                self.grid.warn(
                    f"only line {self.lines[own[rare]]} has machine {quoted(rare)}, "
                    f"which is taken as another than {quoted(near)}; if they are one, "
                    "spell them alike, and if not, give that job a time of 0 on the other"
                )

    def _refuse_twins(self, kind: str, names: Iterable[str]) -> None:
        for twin, name in twins(names):
            visits = ((job, *visit) for job, own in self.rows.items() for visit in own.items())
            row = next((row for job, machine, row in visits if name in (job, machine)), 0)
            cause = f"the {kind}s {quoted(twin)} and {quoted(name)} each have part of a route"
            raise self.grid.error(self.lines[row], f"{cause}; if they are one, spell them alike")

    def times(self, route: Sequence[str], digits: Digits) -> list[Digits]:
        """A column for each machine of the route, from a time for each row."""
        values = [*as_list(digits.values), 0]
        return [
            Digits([values[own.get(machine, -1)] for own in self.rows.values()], digits.places)
            for machine in route
        ]


def _twin_key(name: str) -> str:
    """Alike for names that differ only in case, accents, spacing, punctuation or leading zeros."""
    plain = name.lower() if name.isascii() else folded(name)
    return (
        re.sub(r"[^\w<>≤≥]|_|(?<!\d)0+(?=\d)", "", re.sub(r"(?<=\d)\W(?=\d)", "x", plain)) or name
    )


def twins(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of an earlier name and a later one that is nearly the same."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(_twin_key(name), name)) != name:
            yield first, name


def by_number(machines: Sequence[str]) -> list[str]:
    """Such as M1, M2, M10 in that order. Other names keep theirs."""
    numbers = dict(zip(machines, numbering(machines) or repeat(0)))
    return sorted(machines, key=numbers.__getitem__)


def in_numbered_order(grid: Grid, machines: Sequence[str]) -> list[int]:
    """The machines' places in route order. M1, M10, M2 were sorted as text, not by route."""
    places = list(range(len(machines)))
    numbers = numbering(machines)
    if numbers and numbers != sorted(numbers):
        places.sort(key=numbers.__getitem__)
        first, last = quoted(machines[places[0]]), quoted(machines[places[-1]])
        taken = f"the route is taken to follow the machines' numbers, from {first} to {last}"
        if list(machines) == sorted(machines):
            grid.note(taken)
        else:
            grid.warn(f"{taken}; list them in that order, or number them in the route's")
    return places
