"""A long order is improved one window at a time, each as a small problem of its own.

A window begins at the front that the jobs before it leave. A few fixed jobs follow it, and the
last of those stands for all the rest: it carries their weight, or their tail.
"""

from __future__ import annotations

import random
from dataclasses import replace
from typing import Callable

from ...model.budget import Budget
from ...model.graph import Cost
from .sequencing import Front, Sequencing

# From a problem, its order, how many of the first jobs may move and a budget, to a better order.
WindowImprover = Callable[[Sequencing, list[int], int, Budget], list[int]]
# Up to this many operations, each window's gain is confirmed on the whole order.
CONFIRMED_OPERATIONS = 20_000
MOST_FOLLOWERS = 12
OPERATION_SECONDS = 4e-7


class Windows:
    """The sweeps over the positions in `stretch`. Where late jobs count, they are passed over."""

    def __init__(self, problem: Sequencing, order: list[int], stretch: range) -> None:
        self._problem, self.order, self._stretch = problem, order[:], stretch
        self._confirms = problem.jobs * problem.machines <= CONFIRMED_OPERATIONS
        self._pass_seconds = problem.jobs * (problem.machines + 2) * OPERATION_SECONDS

    def sweep(
        self, improve: WindowImprover, size: int, seconds: float, seed: int, budget: Budget
    ) -> None:
        """Give each window of `size` jobs up to `seconds`, and less if the budget is short."""
        problem, stretch, generator = self._problem, self._stretch, random.Random(seed)
        ends, rest = self._look_back()
        value = self._value(self.order) if self._confirms else 0
        cuts = range(stretch.start + generator.randint(size // 3, size), stretch.stop - 2, size)
        edges = [stretch.start, *cuts, stretch.stop]
        front = self._advanced(problem.start, self.order[: stretch.start])
        budget.spend(2 * self._pass_seconds)
        for first, last in zip(edges, edges[1:]):
            if budget.is_over() or budget.remaining() <= 0:
                break
            closer = last + min(problem.machines, MOST_FOLLOWERS) - 1
            while problem.cost is Cost.LATE and closer < problem.jobs and ends[closer] is None:
                closer += 1
            after = range(last, min(closer + 1, problem.jobs))
            jobs = self.order[first:last] + [self.order[at] for at in after if ends[at] is not None]
            window = replace(problem.part(jobs), start=front)
            if closer < problem.jobs:
                self._close(window, ends[closer] or 0, rest[closer])
            share = min(seconds, budget.remaining() * (last - first) / (stretch.stop - first))
            found = improve(window, list(range(len(jobs))), last - first, budget.share(share, 1))
            before = self.order[first:last]
            self.order[first:last] = [jobs[at] for at in found if at < last - first]
            if self._confirms and self.order[first:last] != before:
                budget.spend(self._pass_seconds)
                if (new := self._value(self.order)) > value:
                    self.order[first:last] = before
                value = min(value, new)
            front = self._advanced(front, self.order[first:last])

    def _close(self, window: Sequencing, end: int, rest: int) -> None:
        """Let the window's last job, which now ends at `end`, stand for all that come after."""
        if window.cost is Cost.WORST:
            window.due[-1] = end - rest
        elif window.cost is Cost.LATE:
            window.due[-1], window.weight[-1] = end, sum(window.weight)
        else:
            window.due[-1], window.weight[-1] = (0, rest) if rest else (end, window.weight[-1])

    def _look_back(self) -> tuple[list[int | None], list[int]]:
        """By position: the end, if it runs, and the late weight or worst lateness from there on.

        A job that waits for nothing but its release cuts off those after it.
        """
        problem, order = self._problem, self.order
        if problem.cost is Cost.LATE:
            on_time = problem.split_late(order)[0]
            by_job = dict(zip(on_time, problem.ends(on_time)))
            return [by_job.get(job) for job in order], [0] * len(order)
        ends, rest, carried = problem.ends(order), [], None
        for job, end in zip(reversed(order), reversed(ends)):
            late = end - problem.due[job]
            if problem.cost is Cost.WORST:
                rest.append(late if carried is None else max(late, carried))
            else:
                rest.append(problem.weight[job] * (late > 0) + (carried or 0))
            carried = None if end == problem.release[job] + problem.lengths[job] else rest[-1]
        return [*ends], rest[::-1]

    def _advanced(self, front: Front, jobs: list[int]) -> Front:
        problem = self._problem
        if problem.cost is Cost.LATE:
            jobs = problem.split_late(jobs, front)[0]
        for job in jobs:
            front = problem.after(front, job)
        return front

    def _value(self, order: list[int]) -> int:
        problem = self._problem
        if problem.cost is Cost.LATE:
            return sum([problem.weight[job] for job in problem.split_late(order)[1]])
        return problem.value(order)
