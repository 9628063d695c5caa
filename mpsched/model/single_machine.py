"""Jobs for one machine, as users give them, held as constant columns of integer ticks."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import replace

from . import given_columns as given
from .columns import Column, GivenColumn, largest, to_ticks
from .errors import InputError
from .names import Names
from .objectives import Makespan, MaxLateness
from .problem import Problem
from .shop import ShopView, Workload
from .units import Scale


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
        work = given.time_column(processing, "processing")
        self.jobs = len(work.values)
        given.check_size(self.jobs, 1)
        heads = given.optional_time_column(release, "release", work)
        if due is None:
            tails = given.optional_time_column(delivery, "delivery", work)
            ticks = to_ticks([work], [heads, tails])
        else:
            ticks = to_ticks([work], [heads], [given.due_column(due, work)])
        (times, head_ticks, last), per_unit, self.rounding, self.notes = ticks
        shop = ShopView(self.jobs, (Workload.in_line(0, times),), head_ticks, zeros_wait=True)
        shop = given.with_weights(shop, weight)
        self._shop = replace(shop, delivery=last) if due is None else replace(shop, due=last)
        self._default_objective = Makespan.name if due is None else MaxLateness.name
        self.schedule_columns = ("job", "start", "end", "delivered" if due is None else "lateness")
        self.scale = Scale(per_unit)
        self.job_names = given.checked_names(names, self.jobs, "job")

    def weighted(self, weight: GivenColumn) -> SingleMachine:
        """The same jobs with these weights."""
        problem = copy(self)
        problem._shop, problem.read_in_full = given.with_weights(self._shop, weight), None
        return problem

    def _view(self, permutation: bool, chosen: bool) -> ShopView:
        return self._shop if chosen else replace(self._shop, weight=None, weight_unit=1)

    @property
    def ticks(self) -> tuple[Column, Column, Column]:
        """Release, processing and delivery. A due date d is given as `latest_due` - d."""
        shop = self._shop
        tails = shop.delivery if shop.due is None else MaxLateness(shop, self.scale).tails
        assert shop.release is not None and tails is not None
        return shop.release, shop.machines[0].time, tails

    @property
    def latest_due(self) -> int | None:
        """What callers need to read `ticks`."""
        return None if self._shop.due is None else largest(self._shop.due)

    def __repr__(self) -> str:
        return f"SingleMachine({self.jobs} jobs)"
