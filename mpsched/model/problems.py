"""The problems as users give them, held as constant columns of integer ticks."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Callable, SupportsFloat

from .columns import (
    MAX_OPERATIONS,
    ArrayLike,
    Column,
    Digits,
    GivenColumn,
    as_list,
    is_numpy,
    largest,
    smallest,
    to_digits,
    to_ticks,
)
from .errors import InputError, LimitError, quoted
from .frames import is_frame, is_shuffled, names_on
from .names import Names
from .notes import WarningText, warnings_in
from .objectives import OBJECTIVES, Makespan, MaxLateness, Objective
from .options import one_of
from .shop import NEVER_DUE, ShopView, Workload
from .units import Scale


class Problem(ABC):
    """What the problem classes share. All that sets one apart is declared here, as data.

    `kind` is its command, and `figures` are the extra keys of its results. Its schedule file has
    `schedule_columns`, and a row for each skip if it `lists_skips`. `rounding` is as in `Ticks`.
    """

    kind: str
    figures: tuple[str, ...] = ()
    schedule_columns: tuple[str, ...]
    lists_skips = True
    jobs: int
    machines: int
    job_names: Names
    machine_names: Names
    scale: Scale
    rounding: int
    notes: list[str]
    _default_objective = Makespan.name
    # From a reader: the problem with the columns that count only where an objective is chosen.
    # They are read only then, since they may be faulty or need another scale.
    fuller: Callable[[], Problem] | None = None

    @property
    def warnings(self) -> list[str]:
        """Those of the `notes` which say that the plan may be wrong."""
        return warnings_in(self.notes)

    def under(self, objective: str | None) -> Problem:
        """The problem to solve, and to report on, for that objective or for the default one."""
        return self if objective is None or self.fuller is None else self._fuller

    @cached_property
    def _fuller(self) -> Problem:
        assert self.fuller
        problem = self.fuller()
        kept = [note for note in self.notes if "unless --objective" not in note]
        problem.notes = list(dict.fromkeys(kept + problem.notes))
        return problem

    def objective(self, name: str | None = None, permutation: bool = False) -> Objective:
        """The objective of that name, or the default one. Its `shop` is the view to work on."""
        wanted = self._default_objective if name is None else name
        kind = OBJECTIVES[one_of("the objective", wanted, tuple(OBJECTIVES))]
        problem = self.under(name)
        return kind(problem._view(permutation, chosen=name is not None), problem.scale)

    def view(self) -> ShopView:
        """The shop with every column that this problem holds."""
        return self._view(permutation=False, chosen=True)

    @abstractmethod
    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        """Some columns count only where an objective was `chosen`."""


class SingleMachine(Problem):
    """Jobs for one machine: 1|r,q|Cmax with `delivery`, or 1|r|Lmax with `due`.

    Parameters
    ----------
    release
        When each job may start. Left out, all may start at 0.
    processing
        How long each job holds the machine.
    delivery
        How long each job needs after it leaves the machine. Left out, 0.
    due
        When each job should be finished, in place of `delivery`.
    weight
        How much each job counts in an objective that adds up over the jobs. Left out, 1.
    names
        A name for each job. Left out, jobs are numbered from 1.
    """

    kind = "single"
    figures = ("within_eps",)
    machines = 1
    machine_names = Names(range(1, 2))

    def __init__(
        self,
        release: GivenColumn | None = None,
        processing: GivenColumn | None = None,
        delivery: GivenColumn | None = None,
        *,
        due: GivenColumn | None = None,
        weight: GivenColumn | None = None,
        names: Iterable[object] | None = None,
    ) -> None:
        if processing is None:
            raise InputError("processing times are required")
        if delivery is not None and due is not None:
            raise InputError("give delivery times or due dates, not both")
        work = _times(processing, "processing")
        self.jobs = len(work.values)
        _check_size(self.jobs, 1)
        heads = _optional_times(release, "release", work)
        if due is None:
            ticks = to_ticks([work], [heads, _optional_times(delivery, "delivery", work)])
        else:
            ticks = to_ticks([work], [heads], [_same_length(to_digits(due, "due"), "due", work)])
        (times, head_ticks, last), per_unit, self.rounding, self.notes = ticks
        shop = ShopView(self.jobs, (Workload.in_line(0, times),), head_ticks, zeros_wait=True)
        shop = _with_weights(shop, weight)
        self._shop = replace(shop, delivery=last) if due is None else replace(shop, due=last)
        self._default_objective = Makespan.name if due is None else MaxLateness.name
        self.schedule_columns = ("job", "start", "end", "delivered" if due is None else "lateness")
        self.scale = Scale(per_unit)
        self.job_names = _names(names, self.jobs, "job")

    def weighted(self, weight: GivenColumn) -> SingleMachine:
        """The same jobs with these weights."""
        problem = copy(self)
        problem._shop, problem.fuller = _with_weights(self._shop, weight), None
        return problem

    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        return self._shop if chosen else replace(self._shop, weight=None, weight_unit=1)

    @property
    def ticks(self) -> tuple[Column, Column, Column]:
        """Release, processing and delivery. A due date d is given as `latest_due` - d."""
        shop = self._shop
        tails = shop.delivery if shop.due is None else MaxLateness(shop, self.scale).tails
        return shop.release, shop.machines[0].time, tails

    @property
    def latest_due(self) -> int | None:
        """What callers need to read `ticks`."""
        return None if self._shop.due is None else largest(self._shop.due)

    def __repr__(self) -> str:
        return f"SingleMachine({self.jobs} jobs)"


class FlowShop(Problem):
    """Jobs that go through the machines in the machines' order: F||Cmax. A time of 0 is a skip.

    Parameters
    ----------
    times
        ``times[job][machine]``, as nested lists, a numpy array or a pandas frame.
    job_names, machine_names
        Left out, they are a frame's index and headings, or else numbers from 1.
    release, due, weight
        By job, as for `SingleMachine`. They count only where an objective is chosen.
    """

    kind = "flowshop"
    figures = ("best_common_order",)
    schedule_columns = ("job", "machine", "start", "end")
    # Released as an attribute of both classes.
    latest_due = None

    def __init__(
        self,
        times: Iterable[Iterable[SupportsFloat]] | ArrayLike,
        *,
        job_names: Iterable[object] | None = None,
        machine_names: Iterable[object] | None = None,
        release: GivenColumn | None = None,
        due: GivenColumn | None = None,
        weight: GivenColumn | None = None,
    ) -> None:
        columns = [
            _times(column, f"times[:, {machine}]")
            for machine, column in enumerate(_machine_columns(times))
        ]
        self.machines = len(columns)
        self.jobs = len(columns[0].values) if columns else 0
        _check_size(self.jobs, self.machines)
        heads = [] if release is None else [_optional_times(release, "release", columns[0])]
        dates = [] if due is None else [_same_length(to_digits(due, "due"), "due", columns[0])]
        ticks, per_unit, self.rounding, self.notes = to_ticks(columns, heads, dates)
        # One column for each machine.
        self.ticks = ticks[: self.machines]
        machines = tuple(Workload.in_line(place, time) for place, time in enumerate(self.ticks))
        shop = ShopView(self.jobs, machines, ticks[self.machines] if heads else None)
        self._shop = _with_weights(replace(shop, due=ticks[-1] if dates else None), weight)
        self.scale = Scale(per_unit)
        if is_frame(times):
            job_names = names_on(times.index) if job_names is None else job_names
            machine_names = names_on(times.columns) if machine_names is None else machine_names
            self.notes += [
                WarningText(
                    f"{label} is matched by place, not by its index; sort it like the times"
                )
                for label, given in (("release", release), ("due", due), ("weight", weight))
                if is_shuffled(given, times)
            ]
        self.job_names = _names(job_names, self.jobs, "job")
        self.machine_names = _names(machine_names, self.machines, "machine")

    def leave_undated(self, jobs: Iterable[int]) -> None:
        """For a reader, whose column of due dates may have blanks."""
        due = list(as_list(self._shop.due))
        for job in jobs:
            due[job] = NEVER_DUE
        self._shop = replace(self._shop, due=None if min(due) == NEVER_DUE else due)

    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        shop = self._shop if chosen else ShopView(self.jobs, self._shop.machines)
        return replace(shop, zeros_wait=permutation, common_order=permutation)

    def __repr__(self) -> str:
        return f"FlowShop({self.jobs} jobs, {self.machines} machines)"


class ByMachine(list):
    """Marks a flow shop's times as already split into one column for each machine."""


def _machine_columns(times: Iterable[Iterable[SupportsFloat]] | ArrayLike) -> Sequence[GivenColumn]:
    if isinstance(times, ByMachine):
        return times
    if is_frame(times):
        # As one array, the columns would share a type, and a float32 would gain digits.
        return [column for _, column in times.items()]
    if hasattr(times, "__array__"):
        import numpy as np

        table = np.asanyarray(times)
        if table.ndim != 2:
            raise InputError(f"times must be jobs by machines, but its shape is {table.shape}")
        return [np.ravel(column) for column in table.T]
    try:
        rows = [list(row) for row in times]
    except TypeError:
        raise InputError("times must be a table: a list of times for each job") from None
    for job, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"times[{job}] has {len(row)} times, but times[0] has {len(rows[0])}")
    return list(zip(*rows))


def _times(values: GivenColumn, label: str) -> Digits:
    column = to_digits(values, label)
    if len(column.values) and smallest(column.values) < 0:
        job = next(job for job, value in enumerate(as_list(column.values)) if value < 0)
        raise InputError(f"{label} is negative at index {job}; times must be 0 or more")
    return column


def _optional_times(values: GivenColumn | None, label: str, work: Digits) -> Digits:
    if values is None:
        return Digits(work.values * 0 if is_numpy(work.values) else [0] * len(work.values))
    return _same_length(_times(values, label), label, work)


def _same_length(column: Digits, label: str, work: Digits) -> Digits:
    if len(column.values) != len(work.values):
        raise InputError(
            f"{label} has {len(column.values)} values, but processing has {len(work.values)}"
        )
    return column


def _with_weights(shop: ShopView, weight: GivenColumn | None) -> ShopView:
    if weight is None:
        return shop
    digits = to_digits(weight, "weight")
    if len(digits.values) != shop.jobs:
        raise InputError(f"weight has {len(digits.values)} values for {shop.jobs} jobs")
    if smallest(digits.values) < 0:
        raise InputError("a weight is negative; weights must be 0 or more")
    return replace(shop, weight=as_list(digits.values), weight_unit=10**digits.places)


def _check_size(jobs: int, machines: int) -> None:
    if jobs == 0:
        raise InputError("the instance is empty: it needs at least one job and one machine")
    if jobs * machines > MAX_OPERATIONS:
        raise LimitError(f"{jobs * machines:,} operations exceed the limit of {MAX_OPERATIONS:,}")


def _names(given: Iterable[object] | Names | None, count: int, kind: str) -> Names:
    if given is None:
        return Names(range(1, count + 1))
    if isinstance(given, Names):
        return given
    labels = [str(name) for name in given]
    if len(labels) != count:
        raise InputError(f"there are {len(labels)} {kind} names for {count} {kind}s")
    if len(set(labels)) < count:
        raise InputError(f"the {kind} name {quoted(Counter(labels).most_common(1)[0][0])} repeats")
    return Names(labels)
