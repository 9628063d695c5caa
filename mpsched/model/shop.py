"""`ShopView`, the form of every problem: jobs, and each machine's possible operations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from .calendar import Calendar
from .columns import Column, as_list, largest, smallest
from .features import Feature, Features
from .names import Names

# The due date of a job that has none. No schedule is this long.
NEVER_DUE = 2**62
# The family that a machine is set for before its first operation.
NO_FAMILY = -1
# The place in a job's route before its first step. The place after its last stands for its end.
RELEASE = -1


class Wait(NamedTuple):
    """A place in a job's route that must be passed, and the clock time that must then go by."""

    job: int
    place: int
    lag: int = 0


@dataclass(frozen=True)
class Repeated:
    """A column that holds one value throughout, and takes no memory. It has no slices."""

    value: int
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> int:
        return self.value

    def __iter__(self) -> Iterator[int]:
        return repeat(self.value, self.length)


@dataclass(frozen=True)
class Workload:
    """The operations that one machine may run, as columns of ticks. A row is an index into them.

    `step` is the operation's place in its job's route, from 0 and without gaps. A step that has
    rows on several machines runs on one of them. `changeovers` maps (family before, family after)
    to a time, which is 0 for a missing pair. Without a calendar, the machine is always open.
    """

    job: Column
    step: Column | Repeated
    time: Column
    step_names: Names | None = None
    changeovers: Mapping[tuple[int, int], int] = field(default_factory=dict)
    calendar: Calendar | None = None

    @classmethod
    def in_line(cls, place: int, time: Column) -> Workload:
        """The machine that every job visits as step `place`, so that rows are job indices."""
        return cls(range(len(time)), Repeated(place, len(time)), time)

    def step_name(self, row: int) -> str:
        """What users call the row's step, or "" if it has no name."""
        return "" if self.step_names is None else self.step_names[row]


@dataclass(frozen=True)
class ShopView:
    """What solvers, timing, checker, charts and writers see. It shares the problem's columns.

    A schedule is one order for each machine: the rows of its workload that it runs, in turn.
    The optional columns go by job. `weight_unit` of a weight count as 1.

    An operation of length zero is a skip: the job neither waits for the machine nor holds it up.
    Under `zeros_wait` it takes its turn instead, but needs no changeover and no open time.

    Each place in a job's route waits for the one before, unless `waits` lists it by job and place.
    Through its waits, each step comes after its job's release and before its job's end.
    """

    jobs: int
    machines: tuple[Workload, ...]
    release: Column | None = None
    delivery: Column | None = None
    due: Column | None = None
    weight: Column | None = None
    weight_unit: int = 1
    family: Column | None = None
    zeros_wait: bool = False
    common_order: bool = False
    waits: Mapping[tuple[int, int], tuple[Wait, ...]] = field(default_factory=dict)

    def waits_of(self, job: int, place: int) -> tuple[Wait, ...]:
        return self.waits.get((job, place)) or (Wait(job, place - 1),)

    @property
    def due_dates(self) -> Column:
        """`due`, for a caller that knows that there is one."""
        assert self.due is not None
        return self.due

    @cached_property
    def features(self) -> Features:
        """Those that do not depend on the objective."""
        machines, waits = self.machines, self.waits.items()
        has = {
            Feature.TWO_MACHINES: len(machines) > 1,
            Feature.MANY_MACHINES: len(machines) > 2,
            Feature.ROUTES: not self.in_line,
            Feature.ALTERNATIVES: self.rows > self.operations,
            Feature.SKIPS: self.has_skips,
            Feature.COMMON_ORDER: self.zeros_wait,
            Feature.RELEASES: self.release is not None and largest(self.release) > 0,
            Feature.CHANGEOVERS: any(machine.changeovers for machine in machines),
            Feature.CALENDARS: any(machine.calendar for machine in machines),
            Feature.LAGS: self.total_lag > 0,
            Feature.LINKS: any(
                [wait[:2] for wait in own] != [(job, place - 1)] for (job, place), own in waits
            ),
        }
        return frozenset(feature for feature, present in has.items() if present)

    @cached_property
    def total_lag(self) -> int:
        return sum(wait.lag for own in self.waits.values() for wait in own)

    @cached_property
    def rows(self) -> int:
        """Those of all workloads, so a step counts once for each machine that may run it."""
        return sum(len(machine.time) for machine in self.machines)

    @cached_property
    def in_line(self) -> bool:
        """Whether machine k is step k of every job, and so each row is its job's index."""
        return all(
            machine.step == Repeated(place, self.jobs)
            for place, machine in enumerate(self.machines)
        )

    @cached_property
    def steps(self) -> Column | Repeated:
        """How many steps each job has."""
        if self.in_line:
            return Repeated(len(self.machines), self.jobs)
        counts = [0] * self.jobs
        for machine in self.machines:
            for job, step in zip(machine.job, machine.step):
                if step >= counts[job]:
                    counts[job] = step + 1
        return counts

    @cached_property
    def operations(self) -> int:
        """The steps of all jobs, each counted once however many machines may run it."""
        return self.rows if self.in_line else sum(self.steps)

    @property
    def working_operations(self) -> int:
        """The same without those of length zero."""
        return self.operations - sum(as_list(machine.time).count(0) for machine in self.machines)

    @cached_property
    def has_skips(self) -> bool:
        timed = (machine.time for machine in self.machines if len(machine.time))
        return not self.zeros_wait and any(smallest(time) == 0 for time in timed)

    @cached_property
    def has_undated_jobs(self) -> bool:
        return self.due is not None and largest(self.due) == NEVER_DUE
