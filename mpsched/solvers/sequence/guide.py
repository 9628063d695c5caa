"""The estimate by which the beam search ranks prefixes. It only steers, and proves nothing.

The jobs that a prefix leaves are imagined on one average machine, in that machine's best order.
That gives each level prices for idle time and for leaving each job open, and

    estimate = cost so far + Σ machines: price × idle time + Σ open jobs: price
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from ...model.calendar import Calendar
from .sequencing import Sequencing

# A job's usual changeover is the mean of so many of its shortest, from a sample of the families.
SHORTEST, SAMPLED_FAMILIES = 3, 100
# The average machine counts in this many parts of a tick.
FINER = 16


class GuideSettings(NamedTuple):
    """The guide's parameters. Pairs of them hold for the first level and the last."""

    # The log of how much more idle time costs than the delay that it causes at once.
    first_idle: float = 0.1
    last_idle: float = -0.3
    # The log of how much more the first machine's idle time costs than the last one's.
    first_tilt: float = 1.9
    last_tilt: float = 0.6
    # In the last few levels only the last machines matter.
    closing_tilt: float = 1.2
    # How much more a machine matters for having more work left.
    load: float = 0.8
    # The log of how far a due date is blurred, in mean times for the root of the jobs ahead.
    blur: float = -0.4
    # The part of a job's usual changeover that is charged for leaving it open.
    changeover: float = 1.0

    def varied(self, seed: int) -> GuideSettings:
        return GuideSettings(*map(random.Random(seed).gauss, self, SPREADS))


SPREADS = GuideSettings(0.2, 0.2, 0.4, 0.4, 0.3, 0.1, 0.3, 0.15)


class GuidePrices(NamedTuple):
    idle: list[float]  # by machine
    open_jobs: list[float]


class PrefixGuide:
    """For a problem of tardiness, whose jobs are numbered in the average machine's order.

    `makespan` is about when a good order ends. Time always costs at least `floor`.
    """

    def __init__(
        self, problem: Sequencing, makespan: int, floor: float, settings: GuideSettings
    ) -> None:
        self._problem, self._settings = problem, settings
        self._makespan, self._floor = makespan, floor
        self._loads = [sum(times) for times in problem.times]
        self._sizes = job_sizes(problem)
        self._changing = [settings.changeover * time for time in usual_changeovers(problem)]
        # From each job on: the work, and the weight that is late if it runs evenly.
        self._work_from = [*accumulate(reversed(self._sizes), initial=0.0)][::-1]
        stretch = makespan / (self._work_from[0] or 1)
        late = [
            weight * (makespan - stretch * left > due)
            for weight, due, left in zip(problem.weight, problem.due, self._work_from[1:])
        ]
        self._late_from = [*accumulate(reversed(late), initial=0)][::-1]

    def prices(
        self, level: int, jobs: Sequence[int], shares: Sequence[float], front: Sequence[float],
        worked: Sequence[float],
    ) -> GuidePrices:  # fmt: skip
        """`shares` of the level's nodes leave `jobs` open, and all leave the jobs after those.

        `front` and `worked` are by machine, for a typical node.
        """
        problem, settings, sizes = self._problem, self._settings, self._sizes
        left, beyond = problem.jobs - level, jobs[-1] + 1
        work = self._work_from[beyond] + sum([sizes[j] * share for j, share in zip(jobs, shares)])
        now, lag = front[-1], (front[-1] - front[0]) / 2
        gap = max(0.0, self._makespan - now - work) / left
        blur = math.exp(settings.blur) * problem.mean_time
        costs, slopes, ahead = [], [], 1.0
        for job, share in zip(jobs, shares):
            end = max(now + gap, problem.release[job] + lag) + sizes[job]
            now += share * min(end - now, sizes[job] + gap)
            ahead += share
            # A smooth max(0, late), and its slope.
            late, width = end - problem.due[job], blur * math.sqrt(ahead)
            root = math.hypot(late, width)
            costs.append(problem.weight[job] * (late + root) / 2)
            slopes.append(problem.weight[job] * share * (1 + late / root) / 2)
        behind = self._late_from[beyond] + self._floor
        time_price = behind + sum(slopes)
        for at in reversed(range(len(jobs))):
            job = jobs[at]
            costs[at] += (sizes[job] + gap + self._changing[job]) * behind - sizes[job] * time_price
            behind += slopes[at]
        return GuidePrices([time_price * part for part in self._idle_parts(left, worked)], costs)

    def _idle_parts(self, left: int, worked: Sequence[float]) -> list[float]:
        problem, settings = self._problem, self._settings
        if problem.machines == 1:
            return [1.0]
        early, last = left / problem.jobs, problem.machines - 1
        tilt = settings.last_tilt + early * (settings.first_tilt - settings.last_tilt)
        tilt -= settings.closing_tilt * problem.machines / (left + 2)
        noise = problem.mean_time * math.sqrt(left)
        mean = (sum(self._loads) - sum(worked)) / problem.machines / noise
        logs = [
            settings.load * math.asinh((load - done) / noise - mean) - tilt * machine / last
            for machine, (load, done) in enumerate(zip(self._loads, worked))
        ]
        top = max(logs)
        parts = [math.exp(log - top) for log in logs]
        whole = math.exp(settings.last_idle + early * (settings.first_idle - settings.last_idle))
        whole /= sum(parts)
        return [whole * part for part in parts]


def job_sizes(problem: Sequencing) -> list[float]:
    """Each job's mean time, in which the busier machines count for more."""
    loads = [sum(times) for times in problem.times]
    parts = [(load / (max(loads) or 1)) ** 4 or 1e-9 for load in loads]
    whole = sum(parts)
    return [
        sum([part * time for part, time in zip(parts, route)]) / whole for route in problem.routes
    ]


def usual_changeovers(problem: Sequencing) -> list[float]:
    """For each job, its part of a short changeover to its family, as a mean of the machines."""
    families, members = problem.families, Counter(problem.family)
    present = sorted(members)
    sample = present[:: len(present) // SAMPLED_FAMILIES + 1]
    usual = dict.fromkeys(present, 0.0)
    for family in present if problem.changeovers else ():
        times = sorted(
            sum([table[other * families + family] for table in problem.changeovers])
            for other in sample
            if other != family
        )[:SHORTEST]
        usual[family] = sum(times) / max(1, len(times)) / problem.machines
    return [usual[family] / members[family] for family in problem.family]


def average_machine(problem: Sequencing, order: Sequence[int]) -> Sequencing:
    """One plain machine on which the jobs of `order` end about when they do in the shop."""
    sizes, ends = job_sizes(problem), problem.ends(order)
    lag = round(problem.mean_time * (problem.machines - 1))
    busy = ends[-1] - lag - min(problem.release)
    gap = min(problem.mean_time, max(0.0, busy - sum(sizes)) / problem.jobs)
    return Sequencing(
        problem.cost, [[round(FINER * (size + gap)) for size in sizes]],
        [FINER * release for release in problem.release],
        [FINER * (due - lag) for due in problem.due],
        problem.weight, [0] * problem.jobs, 1, [], [None], [0],
    )  # fmt: skip


def without_calendars(problem: Sequencing) -> Sequencing:
    """A like problem in the open time of the busiest machine. Others run slower or faster."""
    if not any(problem.calendars):
        return problem
    calendars = [calendar or Calendar() for calendar in problem.calendars]
    needed = [each.end_at(sum(times)) for each, times in zip(calendars, problem.times)]
    span = max(1, *needed)
    clock = calendars[needed.index(max(needed))].open_time
    speeds = [max(1, each.open_time(span)) for each in calendars]
    return replace(
        problem,
        times=[
            [-(-time * max(1, clock(span)) // speed) for time in times]
            for times, speed in zip(problem.times, speeds)
        ],
        release=[clock(release) for release in problem.release],
        due=[clock(due) if due > 0 else due for due in problem.due],
        calendars=[None] * problem.machines,
    )
