"""What a schedule is judged by. An objective scores the jobs' ends, and words the result.

A score is a whole number, 0 or more, and less is better. Searches and bounds work in scores, and
only `number` turns one into the user's value.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import repeat
from operator import add, gt, mul, sub

from .column_math import vector
from .columns import Column, as_list, is_numpy, largest, total
from .errors import InputError
from .features import Feature, Features
from .graph import Cost, ShopGraph
from .numbering import Numbering
from .shop import NEVER_DUE, ShopView
from .units import Number, Scale


class Objective(ABC):
    """One measure, tied to one shop. Ending a job later never makes a score better."""

    name: str
    cost: Cost
    needs_due_dates = True
    measures_time = True

    def __init__(self, shop: ShopView, scale: Scale) -> None:
        if self.needs_due_dates and shop.due is None:
            raise InputError(f"{self.name} needs due dates, and the instance has none")
        self.shop, self.scale = shop, scale

    @cached_property
    def features(self) -> Features:
        """Those of the shop, with those that this objective brings."""
        tails = self.tails if isinstance(self, WorstJob) else None
        has = {
            Feature.TAILS: tails is not None and largest(tails) > 0,
            Feature.UNDATED_JOBS: self.needs_due_dates and self.shop.has_undated_jobs,
            Feature.SUM_OBJECTIVE: self.cost is not Cost.WORST,
        }
        return self.shop.features | {feature for feature, present in has.items() if present}

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.shop)

    @cached_property
    def graph(self) -> ShopGraph:
        """The shop as the placer and the general solvers see it. Its scores are this one's."""
        return self.numbering.graph(self.features, self.cost, self.dates())

    def dates(self) -> list[int]:
        """By job, the due dates with which `cost` gives the score."""
        return as_list(self.shop.due_dates) if self.needs_due_dates else [0] * self.shop.jobs

    @abstractmethod
    def score(self, ends: Column) -> int:
        """The score if each job's last operation ends then."""

    @abstractmethod
    def number(self, score: int) -> Number:
        """The value in the user's units."""

    @abstractmethod
    def rounding_error(self, ticks: int) -> int:
        """How much lower the score could be, if each job ended up to `ticks` sooner."""

    def unrounded(self, bound: int, ticks: int) -> int:
        """A bound on rounded times, lowered to hold for given ones that are `ticks` off at most."""
        return max(0, bound - self.rounding_error(ticks))

    def gap(self, score: int, bound: int) -> float | None:
        """How far the score lies above the bound, as a fraction of the bound."""
        return (score - bound) / bound if bound else None if score else 0.0

    def is_within(self, eps: Fraction, score: int, bound: int) -> bool:
        """Whether the bound proves the score within 1+ε of optimal."""
        return score <= (1 + eps) * bound

    @classmethod
    def label(cls) -> str:
        return cls.name.replace("_", " ")

    @classmethod
    def gap_text(cls, value: Number, bound: Number, gap: float | None) -> str:
        """The distance to the bound, for people."""
        return str(value - bound) if gap is None else percent(gap)


class WorstJob(Objective):
    """The score is the largest end + tail of any job."""

    cost = Cost.WORST

    @property
    @abstractmethod
    def tails(self) -> Column | None:
        """By job, or None where all are 0. A job that cannot count has a very negative one."""

    def dates(self) -> list[int]:
        tails = self.tails
        return [0] * self.shop.jobs if tails is None else [-tail for tail in as_list(tails)]

    def score(self, ends: Column) -> int:
        tails = self.tails
        if tails is None:
            return largest(ends)
        if is_numpy(ends):
            return largest(vector(ends, True) + vector(tails, True))
        return max(map(add, ends, as_list(tails)))

    def rounding_error(self, ticks: int) -> int:
        return ticks

    def gap(self, score: int, bound: int) -> float:
        return (score - bound) / max(1, bound)


class Makespan(WorstJob):
    """When the last job is delivered."""

    name = "makespan"
    needs_due_dates = False

    @property
    def tails(self) -> Column | None:
        return self.shop.delivery

    def number(self, score: int) -> Number:
        return self.scale.number(score)


class MaxLateness(WorstJob):
    """Scores count from the last due date, since a ratio of latenesses would mean nothing."""

    name = "max_lateness"

    @cached_property
    def _origin(self) -> int:
        """The last due date."""
        if not self.shop.has_undated_jobs:
            return largest(self.shop.due_dates)
        return max(date for date in as_list(self.shop.due_dates) if date != NEVER_DUE)

    @cached_property
    def tails(self) -> Column:
        due, origin = self.shop.due_dates, self._origin
        return origin - due if is_numpy(due) else array("q", map(sub, repeat(origin), due))

    def number(self, score: int) -> Number:
        return self.scale.number(score - self._origin)

    def unrounded(self, bound: int, ticks: int) -> int:
        # The last due date was rounded down too, so the true score may lie below 0.
        return bound - self.rounding_error(ticks)

    def is_within(self, eps: Fraction, score: int, bound: int) -> bool:
        """One far-off due date makes any ratio small, so the work itself is a second yardstick."""
        work = sum(total(machine.time) for machine in self.shop.machines)
        return super().is_within(eps, score, bound) and score - bound <= eps * work

    @classmethod
    def gap_text(cls, value: Number, bound: Number, gap: float | None) -> str:
        return str(value - bound)


class WeightedSum(Objective):
    """The score adds up each job's weight times its cost, in Python's unbounded integers."""

    cost = Cost.TARDINESS

    @abstractmethod
    def costs(self, ends: list[int]) -> Iterable[int]:
        """For each job, before its weight."""

    @cached_property
    def weights(self) -> list[int]:
        return [1] * self.shop.jobs if self.shop.weight is None else as_list(self.shop.weight)

    def score(self, ends: Column) -> int:
        return sum(map(mul, self.weights, self.costs(as_list(ends))))

    def number(self, score: int) -> Number:
        return Scale(self.scale.per_unit * self.shop.weight_unit).number(score)

    def rounding_error(self, ticks: int) -> int:
        return ticks * sum(self.weights)


class TotalTardiness(WeightedSum):
    """A job costs the time by which it misses its due date."""

    name = "total_tardiness"

    def costs(self, ends: list[int]) -> Iterable[int]:
        return map(max, map(sub, ends, as_list(self.shop.due_dates)), repeat(0))


class TotalCompletion(WeightedSum):
    """A job costs the time from time zero to its end."""

    name = "total_completion"
    needs_due_dates = False

    def costs(self, ends: list[int]) -> Iterable[int]:
        return ends


class LateJobs(WeightedSum):
    """A job costs 1 if it misses its due date."""

    name = "late_jobs"
    cost = Cost.LATE
    measures_time = False

    def costs(self, ends: list[int]) -> Iterable[int]:
        return map(gt, ends, as_list(self.shop.due_dates))

    def number(self, score: int) -> Number:
        return Scale(self.shop.weight_unit).number(score)


OBJECTIVES: dict[str, type[Objective]] = {
    kind.name: kind for kind in (Makespan, MaxLateness, TotalTardiness, TotalCompletion, LateJobs)
}


def percent(fraction: float) -> str:
    """A gap in percent, never shown as zero unless it is zero."""
    exact = fraction == 0 or fraction >= 1e-4
    return f"{100 * fraction:.2f}%" if exact else f"{100 * fraction:.1g}%"
