"""What `auto` does for one job order in each round: beams and local search. A proof may follow."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import count

from ...model.features import BACK_TO_BACK, SCANNED
from ...model.graph import Cost
from ..rounds import Pacing, Turn, rounds, take_turns
from ..run import Run
from .beam_pass import beam_pass, pass_seconds, settings_for
from .exact import OrderAndBound, exact_search
from .incumbent import Incumbent
from .late_jobs import late_in_between, on_time_first
from .local_search import LocalMethod, improve, method_for
from .sequencing import Sequencing

FIRST_ROUND, GROWTH, LONGEST_ROUND = 0.1, 8, 120
# The last round ends early enough to hand in its orders. Changeovers and calendars slow that.
HAND_IN, OPERATION_SECONDS, SLOW_OPERATION_SECONDS = 0.03, 1e-6, 8e-6
# A search that cannot keep to its seconds is cut short this far past them.
OVERRUN = 0.3
# Seconds without gain, for each machine and cubed job, after which the searches have stalled.
PATIENCE = 2e-5
# A proof is tried up to so many jobs. Unless it is likely, the searches first get this share.
LIKELY_PROOF_JOBS, EXACT_JOBS, SEARCH_SHARE = 14, 30, 0.3
# Past this width for each job, several passes with varied settings beat a wider one.
USEFUL_WIDTH = 60
# The beams lose time once local search gains more than they did, and this share of the value.
NOTABLE_GAIN = 0.002


class OrderPortfolio:
    """Goes on from the run's best order."""

    def __init__(self, best: Incumbent, run: Run) -> None:
        self._best, self._run, self._problem = best, run, best.problem
        self._seeds = count(1 + 10**6 * abs(run.options.seed))
        self._beam_share = _first_beam_share(best.problem)
        each = OPERATION_SECONDS if best.problem.features <= SCANNED else SLOW_OPERATION_SECONDS
        self._handing = best.problem.jobs * (best.problem.machines + 2) * each

    def improve(self, until_stalled: bool) -> None:
        """Search until the budget is over. With no limit, a stall always ends it."""
        budget, problem = self._run.budget, self._problem
        patience = max(0.01, PATIENCE * problem.jobs**3 * problem.machines)
        if problem.jobs > LIKELY_PROOF_JOBS:
            patience = max(patience, SEARCH_SHARE * self._run.horizon())
        first, longest = max(FIRST_ROUND, 8 * self._handing), min(patience, LONGEST_ROUND)
        if not until_stalled and budget.remaining() < math.inf:
            patience = math.inf
        pacing = Pacing(first, GROWTH, longest, 3, HAND_IN + self._handing, self._handing, patience)
        for seconds, _ in rounds(self._run, pacing, self._is_open, lambda: self._best.value):
            self._round(seconds)

    def prove(self, seconds: float = math.inf, helped: bool = False) -> None:
        """The exact search. If it is `helped`, the other workers do local search beside it."""
        run, best = self._run, self._best
        seconds = min(seconds, run.budget.remaining() - HAND_IN - self._handing)
        if seconds <= 0:
            return
        # In a run that must repeat, nothing may depend on when the proof arrives.
        workers = run.side_by_side(seconds / 4) if helped and not run.budget.repeatable else 1
        known = self._problem, best.value, best.bound, run.memory_each(workers)
        turns: list[Turn] = [Turn(exact_search, known, seconds)]
        if workers > 1:
            beside, stretches = min(seconds, LONGEST_ROUND), [range(self._problem.jobs)]
            method = method_for(self._problem, beside, run.vectorized)
            turns += self._local_turns(method, self._start(), stretches * (workers - 1), beside)
        with run.search.stage("exact"):
            for index, found in take_turns(run, turns):
                order, bound = OrderAndBound(found, 0) if index else found
                self._offer(order)
                best.raise_bound(bound)

    def _is_open(self) -> bool:
        best = self._best
        return self._run.is_open() and best.value > best.bound and self._problem.jobs > 1

    def _round(self, seconds: float) -> None:
        budget, best, workers = self._run.budget, self._best, self._run.side_by_side(seconds / 4)
        ends_at, before = budget.spent() + seconds, best.value
        has_beams = self._beams(workers, seconds * self._beam_share)
        left, between = ends_at - budget.spent(), best.value
        if left > self._handing and self._is_open():
            self._local_searches(workers, left)
        if has_beams and between - best.value > max(before - between, NOTABLE_GAIN * between):
            self._beam_share /= 3

    def _beams(self, workers: int, seconds: float) -> bool:
        """Says whether there was time for any."""
        problem, vectorized = self._problem, self._run.vectorized
        if seconds < pass_seconds(problem, 1, vectorized):
            return False
        useful = pass_seconds(problem, USEFUL_WIDTH * problem.jobs, vectorized)
        passes = max(1, round(seconds / useful))
        usual, start = settings_for(problem), self._start()
        settings = [usual, *(usual.varied(next(self._seeds)) for _ in range(workers * passes - 1))]
        memory = self._run.memory_each(workers)
        turns = [
            Turn(beam_pass, (problem, start, each, vectorized, memory), seconds / passes, OVERRUN)
            for each in settings
        ]
        with self._run.search.stage("beam"):
            for _, order in take_turns(self._run, turns, workers):
                self._offer(order)
        return True

    def _local_searches(self, workers: int, seconds: float) -> None:
        """All workers search the whole order, unless it is so long that each takes a stretch."""
        problem, vectorized, jobs = self._problem, self._run.vectorized, self._problem.jobs
        method, stretches = method_for(problem, seconds, vectorized), [range(jobs)] * workers
        if method.size * workers < jobs:
            method = method_for(problem, seconds * workers, vectorized)
            method = method._replace(size=min(method.size, jobs // workers))
            edges = [at * jobs // workers for at in range(workers + 1)]
            stretches = list(map(range, edges, edges[1:]))
        with self._run.search.stage(method.stage):
            start = self._start()
            turns = self._local_turns(method, start, stretches, seconds)
            orders: Iterable[list[int]] = (order for _, order in take_turns(self._run, turns))
            if len(stretches[0]) < jobs:
                orders, before = list(orders), self._best.order
                self._offer(_joined(start, orders))
                # Only if the stretches are worse together is each tried alone.
                orders = orders if self._best.order is before else ()
            for order in orders:
                self._offer(order)

    def _local_turns(
        self, method: LocalMethod, start: list[int], stretches: list[range], seconds: float
    ) -> list[Turn[list[int]]]:
        known, bound = (self._problem, start, method), self._best.bound
        return [
            Turn(improve, (*known, stretch, next(self._seeds), bound), seconds, OVERRUN)
            for stretch in stretches
        ]

    def _start(self) -> list[int]:
        """The best order, as the searches want it."""
        problem, order = self._problem, self._best.order
        return late_in_between(problem, order) if problem.cost is Cost.LATE else order

    def _offer(self, order: list[int] | None) -> None:
        if order and self._problem.cost is Cost.LATE:
            # Among changeovers, a late job may shorten the way for others.
            order = min(on_time_first(self._problem, order), order, key=self._problem.value)
        if order:
            self._best.offer(order)


def _joined(start: list[int], orders: Iterable[list[int]]) -> list[int]:
    """One order with the changes of all, each of which changed its own stretch of `start`."""
    joined = start[:]
    for order in orders:
        for at, job in enumerate(order):
            if job != start[at]:
                joined[at] = job
    return joined


def _first_beam_share(problem: Sequencing) -> float:
    """Local search is worth most where jobs are few, and where the guide sees least."""
    if problem.machines == 1:
        return 0 if problem.features <= BACK_TO_BACK or problem.cost is Cost.LATE else 0.25
    if problem.cost is Cost.WORST and not problem.changeovers:
        return 0.1
    if problem.cost is not Cost.TARDINESS or any(problem.calendars):
        return 0.4
    return max(0.4, 1 - (20 if problem.changeovers else 8) / problem.jobs)
