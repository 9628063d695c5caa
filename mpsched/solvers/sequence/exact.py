"""An exact search over prefixes, one length at a time, with bounds and dominance.

Ever wider passes keep the prefixes with the least bounds. What a pass leaves aside bounds the
optimum, and the last pass comes back to all that it has left.
"""

from __future__ import annotations

from contextlib import suppress
from operator import itemgetter, le, sub
from typing import NamedTuple

from ...model.budget import Budget, Stopped
from ...model.features import DELAYS_DO_NOT_GROW, JOB_ORDER, LATER_IS_NO_SOONER, allows
from ...model.graph import Cost
from .sequencing import Front, Linked, Sequencing, jobs_in
from .suffix_bounds import SuffixBounds

GROWTH = 12
# A prefix is compared with so many of the best that have the same jobs.
RIVALS = 12
CHILD_SECONDS, CELL_SECONDS = 4e-6, 1.2e-6
# A prefix's bytes: at least, and for each machine.
PREFIX_BYTES, MACHINE_BYTES = 300, 200


class OrderAndBound(NamedTuple):
    """An order that is better than what was known, if any, and a bound."""

    order: list[int] | None
    bound: int


class _Prefix(NamedTuple):
    bound: int
    cost: int
    front: Front
    left: int  # a bit for each job
    jobs: Linked


@allows(JOB_ORDER)
def exact_search(
    problem: Sequencing, upper: int, bound: int, memory: int, budget: Budget
) -> OrderAndBound:
    """`upper` is the value of a known order, and `bound` a known bound."""
    search, width = _PrefixSearch(problem, upper, bound, budget), 1
    prefix_bytes = PREFIX_BYTES + MACHINE_BYTES * problem.machines
    widest = max(1, memory // (prefix_bytes * problem.jobs))
    with suppress(Stopped):
        while width < GROWTH * widest:
            search.run(min(width, widest), is_last=False)
            width *= GROWTH
        # This pass holds the children of every length at once.
        search.run(max(1, 3 * widest // problem.jobs), is_last=True)
    return OrderAndBound(search.best, min(search.bound, search.upper))


class _PrefixSearch:
    def __init__(self, problem: Sequencing, upper: int, bound: int, budget: Budget) -> None:
        self._problem, self._budget, self._suffix_bounds = problem, budget, SuffixBounds(problem)
        self.upper, self.bound = upper, bound
        self.best: list[int] | None = None
        self._child_seconds = CHILD_SECONDS + CELL_SECONDS * problem.machines

    def run(self, width: int, is_last: bool) -> None:
        problem = self._problem
        prefixes = [_Prefix(0, 0, problem.start, (1 << problem.jobs) - 1, None)]
        # Sorted lists of prefixes of one length. Only the last pass needs more than their first.
        aside: list[list[_Prefix]] = []
        while prefixes and self.bound < self.upper:
            self._suffix_bounds.forget()
            prefixes = self._undominated([child for each in prefixes for child in self._grow(each)])
            while is_last and aside and not prefixes:
                prefixes = aside.pop()
            if len(prefixes) > width:
                aside.append(prefixes[width:] if is_last else [prefixes[width]])
                del prefixes[width:]
            firsts = [each[0].bound for each in (*aside, prefixes) if each]
            self.bound = max(self.bound, min(firsts, default=self.upper))

    def _grow(self, prefix: _Prefix) -> list[_Prefix]:
        """The children that may still beat the best order. A whole order becomes the best."""
        if prefix.bound >= self.upper:
            return []
        problem, last, bound = self._problem, self._problem.machines - 1, prefix.bound
        jobs = [job for job in range(problem.jobs) if prefix.left >> job & 1]
        self._budget.check(len(jobs) * self._child_seconds)
        choices = [(job, problem.after(prefix.front, job)) for job in jobs]
        # With changeovers, the jobs put between could shorten a job's own.
        if problem.features <= LATER_IS_NO_SOONER:
            alone = prefix.cost
            for job, front in choices:
                alone = problem.charged(alone, job, front[last])
            bound = max(bound, alone)
            if problem.cost is Cost.LATE:
                on_time = [each for each in choices if each[1][last] <= problem.due[each[0]]]
                choices = on_time or choices[:1]
        children = []
        for job, front in choices if bound < self.upper else ():
            cost, left = problem.charged(prefix.cost, job, front[last]), prefix.left ^ 1 << job
            rest = self._suffix_bounds.least_cost(left, front) if left else 0
            least = max(bound, max(cost, rest) if problem.cost is Cost.WORST else cost + rest)
            if least < self.upper:
                children.append(_Prefix(least, cost, front, left, (job, prefix.jobs)))
        if len(jobs) == 1 and children:
            self.upper, self.best = children[0].cost, jobs_in(children.pop().jobs)
        return children

    def _undominated(self, prefixes: list[_Prefix]) -> list[_Prefix]:
        """By rising bound, without those that can do no better than one before them."""
        machines, kept = self._problem.machines, []
        by_state: dict[tuple[int, ...], list[_Prefix]] = {}
        prefixes.sort(key=itemgetter(0, 1, 2))
        for count, prefix in enumerate(prefixes):
            rivals = by_state.setdefault((prefix.left, *prefix.front[machines:]), [])
            if not any(self._dominates(rival, prefix) for rival in rivals):
                kept.append(prefix)
                if len(rivals) < RIVALS:
                    rivals.append(prefix)
            if count % 256 == 0:
                self._budget.check()
        return kept

    def _dominates(self, one: _Prefix, other: _Prefix) -> bool:
        """For two with the same jobs and families, of which `one` has no higher bound."""
        problem = self._problem
        if problem.cost is not Cost.WORST and one.cost > other.cost:
            return False
        if problem.cost is Cost.TARDINESS and problem.features <= DELAYS_DO_NOT_GROW:
            # No job ends later by more than the front is behind on any machine.
            delay = max(map(sub, one.front, other.front))
            return delay * self._suffix_bounds.weight(one.left) <= other.cost - one.cost
        return all(map(le, one.front, other.front))
