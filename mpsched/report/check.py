"""Judges a schedule from anywhere. It shares no code with the solvers, so it can catch them out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, chain, islice
from operator import add, sub
from typing import Any, NamedTuple

from ..files.schedule_reader import Entry, Listing
from ..files.schedule_times import Time
from ..model.errors import quoted
from ..model.objectives import percent
from ..model.problems import FlowShop, Problem
from ..model.units import Number, Scale

MAX_LISTED = 1000


@dataclass(frozen=True)
class Verdict:
    """The keys of ``check --json``. An infeasible schedule has no value and no gap."""

    problem: str
    jobs: int
    machines: int
    feasible: bool
    objective: str
    makespan: Number | None
    max_lateness: Number | None
    lower_bound: Number
    gap: float | None
    status: str
    violation_count: int
    violations: list[str]

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __str__(self) -> str:
        if self.gap is None:
            count, unlisted = self.violation_count, self.violation_count - len(self.violations)
            lines = [f"infeasible: {count:,} violation{'s' * (count > 1)}", *self.violations]
            return "\n  ".join(lines + [f"and {unlisted:,} more"] * (unlisted > 0))
        facts = [
            ("status", "feasible" + " and optimal" * (self.status == "optimal")),
            ("max lateness", self.max_lateness),
            ("makespan", self.makespan),
            ("lower bound", f"{self.lower_bound}{' (solving may prove more)' * (self.gap > 0)}"),
            ("gap", f"{'at most ' * (self.gap > 0)}{percent(self.gap)}"),
        ]
        return "\n".join(f"{label:<14}{text}" for label, text in facts if text is not None)


def check_schedule(problem: Problem, listing: Listing, permutation: bool = False) -> Verdict:
    """Entries without times run in the order listed, each as early as it can."""
    checker = _Checker(problem, listing.slack)
    found = chain(listing.strangers, checker.violations(listing.lanes, permutation))
    violations = list(islice(found, MAX_LISTED))
    count = len(violations) + sum(1 for _ in found)
    bound, latest_due = checker.lower_bound(), problem.latest_due
    makespan = lateness = gap = None
    if not count:
        ends = [entry.end for entry in checker.placed[-1] if entry]
        value = max(map(add, ends, checker.delivery))
        gap = max(0.0, float((value - bound) / max(1, bound)))
        makespan = checker.number(value if latest_due is None else max(ends))
        lateness = None if latest_due is None else checker.number(value - latest_due)
    return Verdict(
        problem="flowshop" if isinstance(problem, FlowShop) else "single",
        jobs=problem.jobs,
        machines=problem.machines,
        feasible=not count,
        objective="makespan" if latest_due is None else "max_lateness",
        makespan=makespan,
        max_lateness=lateness,
        lower_bound=checker.number(bound - (latest_due or 0)),
        gap=gap,
        status="infeasible" if count else "feasible" if gap else "optimal",
        violation_count=count,
        violations=violations,
    )


class _Operation(NamedTuple):
    start: Time
    end: Time
    job: int
    line: int


class _Checker:
    """Treats both problems alike: jobs are released, visit each machine, and are delivered."""

    def __init__(self, problem: Problem, slack: Time) -> None:
        self.problem, self.slack = problem, slack
        columns: list[list[int]] = [column.tolist() for column in problem.ticks]
        if isinstance(problem, FlowShop):
            self.release = self.delivery = [0] * problem.jobs
            self.lengths = columns
        else:
            self.release, self.lengths, self.delivery = columns[0], columns[1:2], columns[2]
        # For each machine checked so far, each job's operation there.
        self.placed: list[list[_Operation | None]] = []

    def violations(self, lanes: Sequence[list[Entry]], permutation: bool) -> Iterator[str]:
        for machine, entries in enumerate(lanes):
            yield from self._place(machine, entries)
            yield from self._missing(machine)
            yield from self._early_starts(machine)
            yield from self._overlaps(machine)
        if permutation:
            yield from self._overtaking()

    def lower_bound(self) -> int:
        """The best that each machine allows, given every job's work before it and after it."""
        before, after = self.release, self.delivery
        for lengths in self.lengths:
            after = list(map(add, after, lengths))
        bound = max(map(add, before, after))
        for lengths in self.lengths:
            after = list(map(sub, after, lengths))
            bound = max(bound, _backlog(before, lengths, after), _backlog(after, lengths, before))
            before = list(map(add, before, lengths))
        return bound

    def number(self, time: Time) -> Number:
        scale, ticks = self._exact(time)
        return scale.number(ticks)

    def _place(self, machine: int, entries: list[Entry]) -> Iterator[str]:
        """Record each job's operation, and say where a row disagrees with the instance."""
        placed: list[_Operation | None] = [None] * self.problem.jobs
        self.placed.append(placed)
        free: Time = 0
        for line, job, start, end in entries:
            earlier, length = placed[job], self.lengths[machine][job]
            if earlier:
                yield (
                    f"line {line}: {self._job(job)} is listed twice{self._on(machine)}, "
                    f"first on line {earlier.line}"
                )
                continue
            if start is None:
                start = max(free, self._ready(machine, job)) if end is None else end - length
            free = start + length if end is None else end
            placed[job] = _Operation(start, free, job, line)
            if not -self.slack <= free - start - length <= self.slack:
                yield (
                    f"line {line}: {self._job(job)} runs for {self.number(free - start)}"
                    f"{self._on(machine)}, but it takes {self.number(length)}"
                )

    def _ready(self, machine: int, job: int) -> Time:
        previous = self.placed[machine - 1][job] if machine else None
        return previous.end if previous else self.release[job]

    def _missing(self, machine: int) -> Iterator[str]:
        for job, operation in enumerate(self.placed[machine]):
            if operation is None:
                yield f"{self._job(job)} is missing{self._on(machine)}"

    def _early_starts(self, machine: int) -> Iterator[str]:
        for operation in filter(None, self.placed[machine]):
            job = operation.job
            ready = self._ready(machine, job)
            if operation.start + self.slack < ready:
                if machine and self.placed[machine - 1][job]:
                    cause = f"it ends{self._on(machine - 1)}"
                else:
                    cause = "the shop opens" if self._on(machine) else "its release"
                yield (
                    f"line {operation.line}: {self._job(job)} starts{self._on(machine)} at "
                    f"{self._at(operation.start)}, before {cause} at {self._at(ready)}"
                )

    def _overlaps(self, machine: int) -> Iterator[str]:
        """An operation of length zero may touch either end of another, but not lie inside it."""
        holder = None
        for operation in sorted(filter(None, self.placed[machine]), key=_times):
            if holder and operation.start + self.slack < holder.end:
                yield (
                    f"line {operation.line}: {self._job(operation.job)} starts{self._on(machine)} "
                    f"at {self._at(operation.start)} and overlaps {self._job(holder.job)}, which "
                    f"runs from {self._at(holder.start)} to {self._at(holder.end)}"
                )
            if holder is None or operation.end > holder.end:
                holder = operation

    def _overtaking(self) -> Iterator[str]:
        """If any one order fits all machines, the order by times on each machine in turn does."""
        routes = [list(filter(None, route)) for route in zip(*self.placed) if all(route)]
        routes.sort(key=lambda route: list(map(_times, route)))
        for ahead, behind in zip(routes, routes[1:]):
            for machine, (first, second) in enumerate(zip(ahead, behind)):
                if _times(second) < _times(first):
                    yield (
                        f"line {second.line}: {self._job(second.job)} passes "
                        f"{self._job(first.job)}{self._on(machine)}, so there is no common order"
                    )
                    break

    def _job(self, job: int) -> str:
        return f"job {_name(self.problem.job_names[job])}"

    def _on(self, machine: int) -> str:
        if isinstance(self.problem, FlowShop):
            return f" on machine {_name(self.problem.machine_names[machine])}"
        return ""

    def _at(self, time: Time) -> str:
        scale, ticks = self._exact(time)
        try:
            return scale.moment(ticks)
        except OverflowError:
            return "a time outside the years 1 to 9999"

    def _exact(self, time: Time) -> tuple[Scale, int]:
        """A schedule's times may be finer than the instance's ticks."""
        scale, ticks = self.problem.scale, Fraction(time)
        return Scale(scale.per_unit * ticks.denominator, scale.clock), ticks.numerator


def _backlog(before: list[int], lengths: list[int], after: list[int]) -> int:
    """The jobs that cannot start before a time must all run after it, and one of them is last."""
    jobs = sorted(range(len(before)), key=before.__getitem__, reverse=True)
    work = accumulate(map(lengths.__getitem__, jobs))
    least_after = accumulate(map(after.__getitem__, jobs), min)
    return max(map(add, map(before.__getitem__, jobs), map(add, work, least_after)))


def _times(operation: _Operation) -> tuple[Time, Time]:
    return operation.start, operation.end


def _name(name: str) -> str:
    return name if name.isdigit() else quoted(name)
