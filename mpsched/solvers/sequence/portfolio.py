"""How the time is shared out: rounds of beams and local search, and the rest for a proof.

Each round is several times as long as the one before, so the last has most of the time.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from ...engine.resources import MEGABYTE, usable_memory
from ..run import Run
from .attempts import (
    BeamAttempt,
    ExactAttempt,
    LocalAttempt,
    SequenceAttempt,
    SequenceTerms,
    make_attempt,
)
from .beam_pass import pass_seconds, settings_for
from .exact import OrderAndBound
from .incumbent import Incumbent
from .late_jobs import late_in_between, on_time_first
from .local_search import method_for
from .sequencing import Cost, Sequencing

FIRST_ROUND, GROWTH, LONGEST_ROUND = 0.1, 8, 120
# The last round ends early enough to hand in its orders. Changeovers and calendars slow that.
HAND_IN, OPERATION_SECONDS, SLOW_OPERATION_SECONDS = 0.03, 1e-6, 8e-6
# All attempts together take at most this, or half of the memory that can be had.
MEMORY = 500 * MEGABYTE
# Seconds without gain, for each machine and cubed job, after which the searches have stalled.
PATIENCE = 2e-5
# A proof is tried up to so many jobs. Unless it is likely, the searches first get this share.
LIKELY_PROOF_JOBS, EXACT_JOBS, SEARCH_SHARE = 14, 30, 0.3
# Past this width for each job, several passes in varied varied beat a wider one.
USEFUL_WIDTH = 60
# The beams lose time once local search gains more than they did, and this share of the value.
NOTABLE_GAIN = 0.002


class OrderPortfolio:
    """The rounds of one run, which go on from its best order."""

    def __init__(self, best: Incumbent, run: Run) -> None:
        self._best, self._run, self._problem = best, run, best.problem
        self._seeds = count(1 + 10**6 * abs(run.options.seed))
        self._beam_share = _first_beam_share(best.problem)
        self._start: list[int] = []
        each = OPERATION_SECONDS if best.problem.is_plain else SLOW_OPERATION_SECONDS
        self._handing = best.problem.jobs * (best.problem.machines + 2) * each

    def improve(self, until_stalled: bool) -> None:
        """Search until the budget is over. With no limit, a stall always ends it."""
        budget, problem = self._run.budget, self._problem
        patience = max(0.01, PATIENCE * problem.jobs**3 * problem.machines)
        if problem.jobs > LIKELY_PROOF_JOBS:
            patience = max(patience, SEARCH_SHARE * self._run.horizon())
        longest, gained_at = min(patience, LONGEST_ROUND), budget.work
        seconds = min(max(FIRST_ROUND, 8 * self._handing), longest)
        while self._is_open():
            left, before = self._left(), self._best.value
            last = left < 3 * seconds
            if left > self._handing:
                self._round(left if last else seconds)
            if last and self._is_open():
                budget.run_out()
            gained_at = budget.work if self._best.value < before else gained_at
            if budget.work - gained_at >= patience and (until_stalled or left == math.inf):
                return
            seconds = min(seconds * GROWTH, longest)

    def prove(self, seconds: float = math.inf, helped: bool = False) -> None:
        """The exact search, beside which other workers may have `helped` with local search."""
        seconds = min(seconds, self._left())
        if seconds <= 0:
            return
        workers, beside = (
            self._run.side_by_side(seconds / 4) if helped else 1,
            min(seconds, LONGEST_ROUND),
        )
        attempts: list[SequenceAttempt] = [ExactAttempt(seconds)]
        # In a run that must repeat, nothing may depend on when the proof arrives.
        if workers > 1 and not self._run.budget.repeatable:
            attempts += self._local_attempts(workers - 1, beside, split=False)[1]
        with self._run.search.stage("exact"):
            for found in self._results(attempts, len(attempts)):
                self._offer(found.order)
                self._best.raise_bound(found.bound)

    def _left(self) -> float:
        return self._run.budget.remaining() - HAND_IN - self._handing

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
        settings = settings_for(problem)
        varied = [
            settings,
            *(settings.varied(next(self._seeds)) for _ in range(workers * passes - 1)),
        ]
        with self._run.search.stage("beam"):
            for found in self._results([BeamAttempt(seconds / passes, s) for s in varied], workers):
                self._offer(found.order)
        return True

    def _local_attempts(
        self, workers: int, seconds: float, split: bool = True
    ) -> tuple[str, list[LocalAttempt]]:
        """All workers search the whole order, unless it is so long that each takes a stretch."""
        problem, vectorized, jobs = self._problem, self._run.vectorized, self._problem.jobs
        method, stretches = method_for(problem, seconds, vectorized), [range(jobs)] * workers
        if split and method.size * workers < jobs:
            method = method_for(problem, seconds * workers, vectorized)
            method = method._replace(size=min(method.size, jobs // workers))
            stretches = [
                range(at * jobs // workers, (at + 1) * jobs // workers) for at in range(workers)
            ]
        attempts = [LocalAttempt(seconds, method, each, next(self._seeds)) for each in stretches]
        return method.stage, attempts

    def _local_searches(self, workers: int, seconds: float) -> None:
        stage, attempts = self._local_attempts(workers, seconds)
        with self._run.search.stage(stage):
            results = self._results(attempts, workers)
            if len(attempts[0].stretch) < self._problem.jobs:
                results = self._joined(list(results))
            for found in results:
                self._offer(found.order)

    def _joined(self, results: list[OrderAndBound]) -> Iterator[OrderAndBound]:
        """All stretches together, and only if that is worse each alone."""
        start, joined = self._start, self._start[:]
        for found in results:
            for at, job in enumerate(found.order or ()):
                if job != start[at]:
                    joined[at] = job
        before = self._best.order
        yield OrderAndBound(joined, 0)
        if self._best.order is before:
            yield from results

    def _results(
        self, attempts: Sequence[SequenceAttempt], workers: int
    ) -> Iterator[OrderAndBound]:
        run, best = self._run, self._best
        self._start = best.order
        if self._problem.cost is Cost.LATE:
            self._start = late_in_between(self._problem, best.order)
        memory = max(MEGABYTE, min(MEMORY, (usable_memory() or 2 * MEMORY) // 2) // workers)
        terms = SequenceTerms(
            self._problem, self._start, best.value, best.bound, run.vectorized, memory
        )
        budget = run.budget.share(until=lambda: run.search.proved)
        finished: Iterable[tuple[int, OrderAndBound | None]] = run.workers.as_finished(
            make_attempt, [(attempt, terms) for attempt in attempts],
            at_once=workers, budget=budget, side_by_side=workers,
        )  # fmt: skip
        # In a run that must repeat, the order of arrival may not decide a tie.
        return (
            found for _, found in (sorted(finished) if budget.repeatable else finished) if found
        )

    def _offer(self, order: list[int] | None) -> None:
        if order and self._problem.cost is Cost.LATE:
            # Among changeovers, a late job may shorten the way for others.
            order = min(on_time_first(self._problem, order), order, key=self._problem.value)
        if order:
            self._best.offer(order)


def _first_beam_share(problem: Sequencing) -> float:
    """Local search is worth most where jobs are few, and where the guide sees least."""
    if problem.machines == 1:
        return 0 if problem.never_waits or problem.cost is Cost.LATE else 0.25
    if problem.cost is Cost.WORST and not problem.changeovers:
        return 0.1
    if problem.cost is not Cost.TARDINESS or any(problem.calendars):
        return 0.4
    return max(0.4, 1 - (20 if problem.changeovers else 8) / problem.jobs)
