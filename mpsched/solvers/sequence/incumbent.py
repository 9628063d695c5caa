"""The best job order so far, which hands orders and bounds on to the run's search."""

from __future__ import annotations

from ...model.columns import as_list
from ...model.graph import Cost
from ...model.objectives import Objective
from ...model.schedule import orders_of
from ..run import Run
from .sequencing import sequencing_of


class Incumbent:
    """`order`, `value` and `bound` are those of `problem`.

    That problem lacks the jobs which skip a lone machine, since they are done at their release.
    """

    def __init__(self, objective: Objective, run: Run) -> None:
        self._run, self.objective, shop = run, objective, objective.shop
        self.problem = whole = sequencing_of(objective)
        self._jobs: list[int] | None = None
        self._idle: list[int] = []
        idle_cost = 0
        if whole.machines == 1 and shop.has_skips:
            self._jobs = [job for job, time in enumerate(whole.lengths) if time]
            self._idle = [job for job, time in enumerate(whole.lengths) if not time]
            self.problem = whole.part(self._jobs)
            for job in self._idle:
                idle_cost = whole.charged(idle_cost, job, whole.release[job])
        self.order: list[int] = []
        self.value = 0
        self._added = 0 if whole.cost is Cost.WORST else idle_cost
        run.search.raise_bound(idle_cost)
        if run.search.best:
            self.order = as_list(orders_of(objective, run.search.best)[0])
            if self._jobs is not None:
                numbers = {job: number for number, job in enumerate(self._jobs)}
                self.order = [numbers[job] for job in self.order if job in numbers]
            self.value = self.problem.value(self.order)

    @property
    def bound(self) -> int:
        """No order needs to do better."""
        return self._run.search.bound - self._added

    def offer(self, order: list[int], value: int | None = None) -> None:
        """Keep the order unless it is worse, so that the searches drift.

        The search sees it if it is better, or comes with its `value` as a stage's result.
        """
        is_result, is_first = value is not None, not self.order
        value = self.problem.value(order) if value is None else value
        if is_result or is_first or value < self.value:
            jobs = order if self._jobs is None else [self._jobs[at] for at in order] + self._idle
            self._run.search.offer([self._run.kernels.column(jobs)] * self.problem.machines)
        if is_first or value <= self.value:
            self.order, self.value = order, value

    def raise_bound(self, bound: int) -> None:
        """Only for a shop whose schedules all have one order."""
        self._run.search.raise_bound(bound + self._added)
