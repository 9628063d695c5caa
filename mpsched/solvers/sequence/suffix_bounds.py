"""Quick bounds on what the jobs after a prefix will cost, from each machine alone."""

from __future__ import annotations

from itertools import accumulate, repeat
from operator import add, sub
from typing import NamedTuple

from ...model.graph import Cost
from ...model.shop import NO_FAMILY
from ..rules import exact_ratios
from .bounds import least_changeovers, times_after
from .sequencing import Front, Sequencing


class _MachineBound(NamedTuple):
    """If the machine begins the jobs at `start`, they cost no less than

    - for the worst job, start + offset;
    - for tardiness, slope × start + offset, and the least weight × Σ max(0, start + hinge).
    """

    least_time: int
    least_with_changeover: int
    most_changeover: int
    slope: int
    offset: int
    hinges: list[int]


class _Suffix(NamedTuple):
    machines: list[_MachineBound]
    release: int
    least_weight: int
    weight: int


class SuffixBounds:
    """A set has a bit for each job. Calendars are left out, since they only delay."""

    def __init__(self, problem: Sequencing) -> None:
        self._problem = problem
        self._changeovers = [least_changeovers(problem, at) for at in range(problem.machines)]
        self._times = [list(map(add, *each)) for each in zip(problem.times, self._changeovers)]
        # When each job must leave each machine to be on time.
        self._due = [list(map(sub, problem.due, tails)) for tails in times_after(problem)]
        self._has_dates = max(problem.due) > 0
        self._ratios = [exact_ratios(times, problem.weight) for times in self._times]
        self._suffixes: dict[int, _Suffix] = {}

    def forget(self) -> None:
        """What depends on a set alone is kept until then."""
        self._suffixes.clear()

    def weight(self, jobs: int) -> int:
        """Of a set that `least_cost` has seen."""
        return self._suffixes[jobs].weight

    def least_cost(self, jobs: int, front: Front) -> int:
        if self._problem.cost is Cost.LATE:
            return 0
        if (rest := self._suffixes.get(jobs)) is None:
            rest = self._suffixes[jobs] = self._suffix(jobs, front)
        arrival, bound, families = rest.release, 0, front[len(rest.machines) :] or repeat(0)
        for free, set_for, machine in zip(front, families, rest.machines):
            time, changed, changeover, slope, offset, hinges = machine
            # A machine's first job may need no changeover, and any may be done before it arrives.
            start = max(free - changeover * (set_for == NO_FAMILY), arrival - changeover)
            arrival = max(arrival + time, start + changed)
            bound = max(bound, slope * start + offset)
            if hinges and start + hinges[-1] > 0:
                late = sum([start + hinge for hinge in hinges if hinge > -start])
                bound = max(bound, rest.least_weight * late)
        return bound

    def _suffix(self, bits: int, front: Front) -> _Suffix:
        problem = self._problem
        jobs = [job for job in range(problem.jobs) if bits >> job & 1]
        machines = [
            _MachineBound(
                min(map(problem.times[at].__getitem__, jobs)),
                min(map(self._times[at].__getitem__, jobs)),
                max(map(self._changeovers[at].__getitem__, jobs)),
                *self._line(jobs, at, front[at]),
                self._hinges(jobs, at),
            )
            for at in range(problem.machines)
        ]
        weights = [problem.weight[job] for job in jobs]
        release = min(map(problem.release.__getitem__, jobs))
        return _Suffix(machines, release, min(weights), sum(weights))

    def _line(self, jobs: list[int], machine: int, start: int) -> tuple[int, int]:
        """Jackson's rule, or Smith's for the jobs that are late if the machine begins then."""
        times, due, weight = self._times[machine], self._due[machine], self._problem.weight
        worked = slope = offset = 0
        if self._problem.cost is Cost.WORST:
            by_due = sorted(jobs, key=due.__getitem__)
            return 1, max([(worked := worked + times[job]) - due[job] for job in by_due])
        for job in sorted(jobs, key=self._ratios[machine].__getitem__):
            if start + worked + times[job] > due[job]:
                worked += times[job]
                slope += weight[job]
                offset += weight[job] * (worked - due[job])
        return slope, offset

    def _hinges(self, jobs: list[int], machine: int) -> list[int]:
        """The earliest ends, in turn, against the due dates in turn. They are sorted."""
        if self._problem.cost is Cost.WORST or not self._has_dates:
            return []
        times, due = (map(each[machine].__getitem__, jobs) for each in (self._times, self._due))
        return sorted(map(sub, accumulate(sorted(times)), sorted(due)))
