"""Any shop as a graph: steps that have ways to run, and wait for other steps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import chain
from operator import itemgetter, sub

from .features import Feature, Features
from .hours import Hours

# A machine that may run a step, and how long the step takes there.
Way = tuple[int, int]
# A step that must end first, and the clock time that must then pass.
Arc = tuple[int, int]
# In an arc, this stands for time zero. So a release is a wait like any other.
ORIGIN = -1
NONE = -1


class Cost(Enum):
    """The five objectives come down to these. Completion time is tardiness with due dates of 0."""

    WORST = "the largest end - due"
    TARDINESS = "the sum of weight * max(0, end - due)"
    LATE = "the sum of the weights of the jobs with end > due"


@dataclass(eq=False)
class ShopGraph:
    """Steps are numbered through, job by job: job j has those from first[j] up to first[j + 1].

    `ways`, `waits` and `job` go by step. `endings` has what each job's end waits for. Every step
    and every end waits for something, if only for ORIGIN, whose arc comes last. At first, each
    machine is busy until `free`, and set for the family in `set_for`.
    """

    features: Features
    ways: list[tuple[Way, ...]]
    waits: list[tuple[Arc, ...]]
    job: list[int]
    first: list[int]
    endings: list[tuple[Arc, ...]]
    family: list[int]
    cost: Cost
    due: list[int]
    weight: list[int]
    changeovers: list[Mapping[tuple[int, int], int]]
    hours: list[Hours]
    free: list[int]
    set_for: list[int]

    def __post_init__(self) -> None:
        self.size, self.jobs, self.machines = len(self.ways), len(self.endings), len(self.hours)
        self.adds_up = self.cost is not Cost.WORST
        self.per_machine = max(1, self.size // self.machines)

    def __reduce__(self) -> tuple[type[ShopGraph], tuple[object, ...]]:
        """Leaves out the cached properties."""
        return ShopGraph, tuple(getattr(self, field.name) for field in fields(self))

    def of_job(self, job: int) -> range:
        return range(self.first[job], self.first[job + 1])

    def working_jobs(self) -> Iterator[tuple[int, range]]:
        """The jobs that have a step, each with its steps."""
        return ((job, steps) for job in range(self.jobs) if (steps := self.of_job(job)))

    def job_ends(self, ends: Sequence[int]) -> list[int]:
        """When each job is done, if the steps end then."""
        ends = [*ends[: self.size], 0]
        return [
            ends[arcs[0][0]] + arcs[0][1]
            if len(arcs) == 1
            else max([ends[step] + lag for step, lag in arcs])
            for arcs in self.endings
        ]

    def score(self, ends: Sequence[int]) -> int:
        """That of the objective, if the steps end then."""
        return self.score_of_jobs(self.job_ends(ends))

    def score_of_jobs(self, job_ends: Sequence[int]) -> int:
        lateness = map(sub, job_ends, self.due)
        if self.cost is Cost.WORST:
            return max(lateness)
        if self.cost is Cost.LATE:
            return sum([weight for weight, late in zip(self.weight, lateness) if late > 0])
        return sum([weight * late for weight, late in zip(self.weight, lateness) if late > 0])

    def times(self, machine: Sequence[int]) -> list[int]:
        """Each step's time on the machine chosen for it."""
        if not self.flexible:
            return self.quickest
        return [time_on(ways, chosen) for ways, chosen in zip(self.ways, machine)]

    def heads(self, times: Sequence[int]) -> list[int]:
        """The longest path from time zero to each step's start."""
        ends, waits = [0] * (self.size + 1), self.waits
        for step in self.topological:
            ready = 0
            for before, lag in waits[step]:
                if ends[before] + lag > ready:
                    ready = ends[before] + lag
            ends[step] = ready + times[step]
        return list(map(sub, ends, times))

    def tails(self, times: Sequence[int], after_job: Sequence[int]) -> list[int]:
        """The longest path from each step's end, through a job's end and the time after that."""
        tails, waits = [min(after_job)] * (self.size + 1), self.waits
        for arcs, more in zip(self.endings, after_job):
            for step, lag in arcs:
                tails[step] = max(tails[step], lag + more)
        for step in reversed(self.topological):
            rest = times[step] + tails[step]
            for before, lag in waits[step]:
                if lag + rest > tails[before]:
                    tails[before] = lag + rest
        return tails[:-1]

    def heads_and_tails(self, times: Sequence[int]) -> tuple[list[int], list[int]]:
        return self.heads(times), self.tails(times, self.tail)

    @cached_property
    def flexible(self) -> bool:
        return Feature.ALTERNATIVES in self.features

    @cached_property
    def rows(self) -> int:
        """The ways of all steps."""
        return sum(map(len, self.ways))

    @cached_property
    def release(self) -> list[int]:
        """By job, when its first step may start, or when it is done if it has none."""
        heads = self.heads(self.quickest)
        return [
            heads[step] if step < stop else arcs[-1][1]
            for step, stop, arcs in zip(self.first, self.first[1:], self.endings)
        ]

    @cached_property
    def ends_alone(self) -> list[int]:
        """When each step would end if none ever queued or needed a changeover."""
        ends, hours = [0] * (self.size + 1), self.hours
        always_open = not any(each.calendar for each in hours)
        for step in self.topological:
            ready = max([ends[before] + lag for before, lag in self.waits[step]])
            if always_open:
                ends[step] = ready + self.quickest[step]
            else:
                ways = {(hours[at], time) for at, time in self.ways[step]}
                ends[step] = min([own.after(ready, time) for own, time in ways])
        return ends[:-1]

    @cached_property
    def steps_on(self) -> list[list[int]]:
        """For each machine, the steps that it may run."""
        steps: list[list[int]] = [[] for _ in self.hours]
        for step, ways in enumerate(self.ways):
            for machine, _ in ways:
                steps[machine].append(step)
        return steps

    @cached_property
    def quickest(self) -> list[int]:
        return [min(ways, key=_TIME)[1] if ways[1:2] else ways[0][1] for ways in self.ways]

    @cached_property
    def mean_time(self) -> float:
        return sum(self.quickest) / self.size if self.size else 1

    @cached_property
    def horizon(self) -> int:
        """No schedule is longer, but for changeovers, closed time and needless idling."""
        release, lags = max(self.free), 0
        for arcs in chain(self.waits, self.endings):
            for step, lag in arcs:
                if step == ORIGIN:
                    release = max(release, lag)
                else:
                    lags += lag
        longest = (
            [max(ways, key=_TIME)[1] for ways in self.ways] if self.flexible else self.quickest
        )
        return 1 + release + sum(longest) + lags

    @cached_property
    def tail(self) -> list[int]:
        """What the score adds to each job's end. It is negative for one that cannot count."""
        if self.adds_up:
            return [0] * self.jobs
        return [-due if due <= 0 else -self.horizon for due in self.due]

    def counts(self, step: int) -> bool:
        """Whether its job's end bears on the score. A job without a due date has no lateness."""
        return self.tail[self.job[step]] >= 0

    @cached_property
    def followers(self) -> list[tuple[Arc, ...]]:
        """For each step, those that wait for it, each with the lag."""
        followers: list[tuple[Arc, ...]] = [()] * self.size
        for step, arcs in enumerate(self.waits):
            for before, lag in arcs:
                if before != ORIGIN:
                    followers[before] += ((step, lag),)
        return followers

    @cached_property
    def topological(self) -> Sequence[int]:
        """The steps, each after those that it waits for."""
        if Feature.LINKS not in self.features:
            return range(self.size)
        earlier = {step: [arc[0] for arc in arcs] for step, arcs in enumerate(self.waits)}
        return [step for step in TopologicalSorter(earlier).static_order() if step != ORIGIN]

    @cached_property
    def work_kinds(self) -> list[int]:
        """Machines of one kind differ at most in their hours. A kind is its first machine."""
        if not self.flexible:
            return list(range(self.machines))
        work: list[list[int]] = [[] for _ in self.hours]
        for number, ways in enumerate(dict.fromkeys(self.ways)):
            for machine, time in ways:
                work[machine] += number, time
        kinds: list[int] = []
        alike: dict[tuple[int, ...], list[int]] = {}
        for machine, (own, table) in enumerate(zip(work, self.changeovers)):
            firsts = alike.setdefault(tuple(own), [])
            same = (
                at for at in firsts if (other := self.changeovers[at]) is table or other == table
            )
            kinds.append(next(same, machine))
            firsts += [machine] * (kinds[-1] == machine)
        return kinds

    @cached_property
    def kinds(self) -> list[int]:
        """The same for machines that differ only in name."""
        first: dict[object, int] = {}
        traits = zip(self.work_kinds, self.hours)
        return [first.setdefault(each, machine) for machine, each in enumerate(traits)]


_TIME = itemgetter(1)


def time_on(ways: Sequence[Way], machine: int) -> int:
    """The time of the way on that machine."""
    for other, time in ways:
        if other == machine:
            return time
    raise KeyError(machine)
