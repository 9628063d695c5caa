"""A shop whose schedule is one order of the jobs, as plain lists, and the timing of an order.

Every job takes its turn at every machine.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from operator import sub
from typing import Optional, Union

from ...model.calendar import Calendar
from ...model.columns import as_list
from ...model.features import JOB_ORDER, SCANNED, Feature, Features, allows
from ...model.graph import Cost
from ...model.objectives import Objective
from ...model.shop import NO_FAMILY, ShopView

# When each machine is free. With changeovers, the family that each is set for follows.
Front = list[int]
# One machine's times, at `family before * families + family after`. NO_FAMILY is the last row.
Changeovers = Union["array[int]", "Counter[int]"]
# Some jobs in order, as the last one and those before it. Longer ones share the shorter.
Linked = Optional[tuple[int, "Linked"]]
# Tables with more cells than this, in all, hold only the pairs that were given.
DENSE_CELLS = 8_000_000


@dataclass(frozen=True)
class Sequencing:
    """`times` is by machine and then by job. `changeovers` is empty, or has a table for each.

    An order begins at the front `start`. `origin` has the features of the shop that it came from.
    """

    cost: Cost
    times: list[list[int]]
    release: list[int]
    due: list[int]
    weight: list[int]
    family: list[int]
    families: int
    changeovers: list[Changeovers]
    calendars: list[Calendar | None]
    start: Front
    origin: Features = frozenset()

    def __reduce__(self) -> tuple[type[Sequencing], tuple[object, ...]]:
        """Leaves out the cached properties."""
        return Sequencing, tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def jobs(self) -> int:
        return len(self.release)

    @cached_property
    def machines(self) -> int:
        return len(self.times)

    @cached_property
    def routes(self) -> list[tuple[int, ...]]:
        """The times by job and then by machine."""
        return list(zip(*self.times))

    @cached_property
    def lengths(self) -> list[int]:
        return self.times[0] if self.machines == 1 else list(map(sum, self.routes))

    @cached_property
    def mean_time(self) -> float:
        return sum(self.lengths) / (self.jobs * self.machines) or 1.0

    @cached_property
    def features(self) -> Features:
        """A part or a stand-in may differ from its `origin` in these, and keeps all others."""
        has = {
            Feature.TWO_MACHINES: self.machines > 1,
            Feature.MANY_MACHINES: self.machines > 2,
            # A release that is over when work begins holds nothing up.
            Feature.RELEASES: max(self.release) > max(self.start[0], min(self.release)),
            Feature.SUM_OBJECTIVE: self.cost is not Cost.WORST,
            Feature.CHANGEOVERS: bool(self.changeovers),
            Feature.CALENDARS: any(self.calendars),
        }
        return self.origin.difference(has).union(feature for feature in has if has[feature])

    @cached_property
    def _is_scanned(self) -> bool:
        return self.features <= SCANNED

    @cached_property
    def busiest(self) -> int:
        return max(range(self.machines), key=lambda machine: sum(self.times[machine]))

    @cached_property
    def busiest_changeovers(self) -> dict[tuple[int, int], int]:
        """By family before and after. Every family is listed, if only with 0 after itself."""
        families, table = self.families, self.changeovers[self.busiest] if self.changeovers else ()
        pairs = {(family, family): 0 for family in range(families)}
        for cell, time in table.items() if isinstance(table, Counter) else enumerate(table):
            if time:
                before, after = divmod(cell, families)
                pairs[before if before < families else NO_FAMILY, after] = time
        return pairs

    @cached_property
    def horizon(self) -> int:
        """No order ends later: here each machine waits until the one before has done all."""
        now = max(*self.start[: self.machines], *self.release)
        for machine, (times, calendar) in enumerate(zip(self.times, self.calendars)):
            table = self.changeovers[machine] if self.changeovers else ()
            longest = max(table.values() if isinstance(table, Counter) else table, default=0)
            now = max(now, end_of(calendar, now, 0, now, sum(times) + self.jobs * longest))
        return now

    def after(self, front: Front, job: int) -> Front:
        """The front once the job has run. It ends when the last machine is free."""
        now, route = self.release[job], self.routes[job]
        if self._is_scanned:
            return [now := (now if now > free else free) + time for free, time in zip(front, route)]
        front, family, tables = front[:], self.family[job], self.changeovers
        for machine, time in enumerate(route):
            free = front[machine]
            if time:
                changeover, calendar = 0, self.calendars[machine]
                if tables:
                    set_for = machine + self.machines
                    changeover = tables[machine][front[set_for] * self.families + family]
                    front[set_for] = family
                if calendar:
                    front[machine] = now = end_of(calendar, free, changeover, now, time)
                    continue
                free += changeover
            front[machine] = now = (now if now > free else free) + time
        return front

    def charged(self, cost: int, job: int, end: int) -> int:
        """The cost so far, with one more job that ends then."""
        late = end - self.due[job]
        if late <= 0:
            return cost
        if self.cost is Cost.TARDINESS:
            return cost + self.weight[job] * late
        return max(cost, late) if self.cost is Cost.WORST else cost + self.weight[job]

    def ends(self, order: Iterable[int]) -> list[int]:
        """By position."""
        front, last, after = self.start, self.machines - 1, self.after
        return [(front := after(front, job))[last] for job in order]

    def value(self, order: Sequence[int]) -> int:
        late = list(map(sub, self.ends(order), map(self.due.__getitem__, order)))
        if self.cost is Cost.WORST:
            return max(0, max(late, default=0))
        weights = map(self.weight.__getitem__, order)
        if self.cost is Cost.LATE:
            return sum([weight for weight, by in zip(weights, late) if by > 0])
        return sum([weight * by for weight, by in zip(weights, late) if by > 0])

    def split_late(
        self, order: Iterable[int], front: Front | None = None
    ) -> tuple[list[int], list[int]]:
        """The jobs that are on time and the others, if each that would be late is passed over."""
        front, last, on_time, late = front or self.start, self.machines - 1, [], []
        for job in order:
            following = self.after(front, job)
            if following[last] <= self.due[job]:
                front = following
                on_time.append(job)
            else:
                late.append(job)
        return on_time, late

    def part(self, jobs: Sequence[int]) -> Sequencing:
        """These jobs alone, numbered from 0."""

        def of(column: list[int]) -> list[int]:
            return [column[job] for job in jobs]

        return replace(
            self, times=[of(times) for times in self.times], release=of(self.release),
            due=of(self.due), weight=of(self.weight), family=of(self.family),
        )  # fmt: skip


def jobs_in(linked: Linked) -> list[int]:
    backwards = []
    while linked:
        job, linked = linked
        backwards.append(job)
    return backwards[::-1]


def end_of(calendar: Calendar | None, free: int, changeover: int, ready: int, time: int) -> int:
    """When a job leaves a machine, if that is `free` and the job `ready` at those moments."""
    if calendar is None:
        return max(free + changeover, ready) + time
    start = max(calendar.open_time(free) + changeover, calendar.open_time(ready))
    return calendar.end_at(start + time)


@allows(JOB_ORDER)
def sequencing_of(objective: Objective) -> Sequencing:
    """The problem of a shop that is in line. Its values are the objective's scores."""
    shop = objective.shop
    jobs, machines = shop.jobs, len(shop.machines)
    family, families, changeovers = _changeovers(shop)
    return Sequencing(
        objective.cost,
        [as_list(machine.time) for machine in shop.machines],
        [0] * jobs if shop.release is None else as_list(shop.release),
        objective.dates(),
        [1] * jobs if shop.weight is None or objective.cost is Cost.WORST else as_list(shop.weight),
        family,
        families,
        changeovers,
        [machine.calendar for machine in shop.machines],
        [0] * machines + [NO_FAMILY] * len(changeovers),
        objective.features,
    )


def _changeovers(shop: ShopView) -> tuple[list[int], int, list[Changeovers]]:
    """Each job's family, their number and the tables. Families without changeovers become one."""
    if shop.family is None or not any(machine.changeovers for machine in shop.machines):
        return [0] * shop.jobs, 1, []
    named = {family for each in shop.machines for pair in each.changeovers for family in pair}
    given = as_list(shop.family)
    numbers = {family: number for number, family in enumerate(sorted(named.intersection(given)))}
    family = [numbers.get(each, len(numbers)) for each in given]
    families, numbers[NO_FAMILY] = max(family) + 1, NO_FAMILY
    cells, tables = (families + 1) * families, []
    for machine in shop.machines:
        dense = cells * len(shop.machines) <= DENSE_CELLS
        table: Changeovers = array("q", bytes(8 * cells)) if dense else Counter()
        for (before, after), time in machine.changeovers.items():
            if before in numbers and after in numbers:
                table[numbers[before] * families + numbers[after]] = time
        tables.append(table)
    return family, families, tables
