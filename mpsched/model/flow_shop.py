"""A flow shop as users give it, held as one constant column of integer ticks for each machine."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import SupportsFloat

from . import given_columns as given
from .columns import ArrayLike, GivenColumn, as_list, to_ticks
from .errors import InputError
from .notes import WarningText
from .pandas_labels import is_frame, is_shuffled, names_on
from .problem import Problem
from .shop import NEVER_DUE, ShopView, Workload
from .units import Scale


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
            given.time_column(column, f"times[:, {machine}]")
            for machine, column in enumerate(_machine_columns(times))
        ]
        self.machines = len(columns)
        self.jobs = len(columns[0].values) if columns else 0
        given.check_size(self.jobs, self.machines)
        work = columns[0]
        heads = [] if release is None else [given.optional_time_column(release, "release", work)]
        dates = [] if due is None else [given.due_column(due, work)]
        ticks, per_unit, self.rounding, self.notes = to_ticks(columns, heads, dates)
        # One column for each machine.
        self.ticks = ticks[: self.machines]
        machines = tuple(Workload.in_line(place, time) for place, time in enumerate(self.ticks))
        shop = ShopView(self.jobs, machines, ticks[self.machines] if heads else None)
        self._shop = given.with_weights(replace(shop, due=ticks[-1] if dates else None), weight)
        self.scale = Scale(per_unit)
        if is_frame(times):
            job_names = names_on(times.index) if job_names is None else job_names
            machine_names = names_on(times.columns) if machine_names is None else machine_names
            self.notes += [
                WarningText(
                    f"{label} is matched by place, not by its index; sort it like the times"
                )
                for label, column in (("release", release), ("due", due), ("weight", weight))
                if is_shuffled(column, times)
            ]
        self.job_names = given.checked_names(job_names, self.jobs, "job")
        self.machine_names = given.checked_names(machine_names, self.machines, "machine")

    def leave_undated(self, jobs: Iterable[int]) -> None:
        """For a reader, whose column of due dates may have blanks."""
        due = list(as_list(self._shop.due_dates))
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
