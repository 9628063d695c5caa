"""How `auto` shares out its time: rounds of beams, each followed by iterated greedy.

Each round is several times as long as the one before, so the last has most of the time.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import chain, count

from ..run import Run
from .attempts import Attempt, Attempts
from .beams import bounded_search, guided_search
from .line import Line

FIRST_ROUND, GROWTH, LONGEST_ROUND = 0.1, 8, 120
# The last round ends this early, to hand in its schedules.
HAND_IN = 0.03
# The bounded beam pays where the bound is this close, or the jobs or machines are this few.
CLOSE_GAP, FEW_JOBS, FEW_MACHINES = 0.012, 25, 12
# Elsewhere it is tried in rounds up to this long, and stays while it is this near the guided beam.
TRIAL_SECONDS, NEAR = 2.5, 0.002
# Time that the beams leave goes to more of them, if it is this share of theirs.
WORTH_USING = 0.15
# Past this width for each machine, several guided passes with varied weights beat a wider one.
# It grows in proportion from MANY_MACHINES on.
USEFUL_WIDTH, MANY_MACHINES = 35, 25
# What is left of greedy's share on a larger shop, after a round in which it gained nothing.
IDLE_GREEDY = 0.3
# For each operation, to set up a guided pass.
SETUP_SECONDS = 1e-6


class LinePortfolio:
    """The rounds of one run."""

    def __init__(self, line: Line, attempts: Attempts, run: Run) -> None:
        self._line, self._attempts, self._run = line, attempts, run
        self._variants = count(2 + 10**6 * abs(run.options.seed))
        self._greedy_gains = True

    def run(self) -> None:
        search, budget, patience = self._run.search, self._run.budget, self._patience()
        longest = min(patience, LONGEST_ROUND)
        seconds, improved_at = min(FIRST_ROUND, longest), budget.work
        while self._run.is_open() and budget.work - improved_at < patience:
            left = budget.remaining() - HAND_IN
            last = left < 3 * seconds
            before = search.value, self._attempts.common_bound
            if left > 0:
                self._round(left if last else seconds, may_skip=not last and seconds < longest)
            if last and not search.proved:
                budget.run_out()
            if (search.value, self._attempts.common_bound) != before:
                improved_at = budget.work
            seconds = min(seconds * GROWTH, longest)

    def _patience(self) -> float:
        """Work without gain that ends the search. Time would give up sooner on a busy machine.

        Where one order suffices, no other search follows, and ever wider beams are the proof.
        """
        if not self._attempts.passing:
            return math.inf
        work = max(0.03, 4e-5 * self._line.jobs**3 * self._line.machines)
        return work if self._run.vectorized else 4 * work

    def _round(self, seconds: float, may_skip: bool) -> None:
        search, budget, attempts = self._run.search, self._run.budget, self._attempts
        ends_at = budget.spent() + seconds
        workers = 2 if budget.repeatable else self._run.workers.count_for_timed(seconds / 4)
        if attempts.best_common > attempts.common_bound:
            beam_seconds = seconds * (1 - self._greedy_share())
            if may_skip and beam_seconds < self._guided_seconds(width=1):
                return
            if SETUP_SECONDS * self._line.jobs * self._line.machines < beam_seconds:
                with search.stage("beam"):
                    self._run_beams(workers, beam_seconds)
        left = ends_at - budget.spent()
        if left > 0 and self._run.is_open():
            before = search.value
            with search.stage("passing" if attempts.passing else "greedy"):
                attempts.run(
                    [Attempt("greedy", left, next(self._variants)) for _ in range(workers)]
                )
            self._greedy_gains = search.value < before

    def _greedy_share(self) -> float:
        """Greedy is worth most where jobs are few, and far more with passing than without."""
        jobs = self._line.jobs
        if self._attempts.passing:
            return min(0.9 if jobs <= FEW_JOBS else 0.8, 25 / jobs)
        return min(0.5, 10 / jobs) * (1 if self._greedy_gains or jobs <= FEW_JOBS else IDLE_GREEDY)

    def _run_beams(self, workers: int, seconds: float) -> None:
        """Passes that fill each worker for `seconds`."""
        budget, attempts = self._run.budget, self._attempts
        if not self._bounded_pays(seconds):
            attempts.run(self._guided_passes(workers, seconds, (0, 1)), workers)
            return
        ends_at, each = budget.spent() + seconds, seconds / 2 if workers == 1 else seconds
        guided = self._guided_passes(max(1, workers - 1), each, (0, 1))
        attempts.run([Attempt("bounded", each), *guided], workers)
        # A bounded pass that cannot win runs out of nodes early.
        spare = ends_at - budget.spent()
        unproved = self._run.is_open() and attempts.best_common > attempts.common_bound
        if unproved and spare > max(WORTH_USING * seconds, self._guided_seconds(width=1)):
            attempts.run(self._guided_passes(workers, spare, ()), workers)

    def _guided_passes(self, workers: int, seconds: float, first: Iterable[int]) -> list[Attempt]:
        """Where each worker has a single pass, the `first` variants are used."""
        machines = self._line.machines
        width = USEFUL_WIDTH * machines * max(machines, MANY_MACHINES) // MANY_MACHINES
        passes = max(1, round(seconds / self._guided_seconds(width)))
        variants = chain(first if passes == 1 else (), self._variants)
        return [
            Attempt("guided", seconds / passes, next(variants)) for _ in range(workers * passes)
        ]

    def _bounded_pays(self, seconds: float) -> bool:
        jobs, machines = self._line.jobs, self._line.machines
        least = bounded_search(self._run.kernels.NAME).least_seconds(jobs, machines)
        close = self._attempts.best_common < (1 + CLOSE_GAP) * self._attempts.common_bound
        bounded, guided = (self._attempts.reached.get(method) for method in ("bounded", "guided"))
        keeps_up = bounded and guided and bounded < (1 + NEAR) * guided
        if close or keeps_up or jobs <= FEW_JOBS or machines <= FEW_MACHINES:
            return least < seconds
        return 4 * least < seconds < TRIAL_SECONDS

    def _guided_seconds(self, width: int) -> float:
        beam = guided_search(self._run.kernels.NAME)
        return beam.pass_seconds(self._line.jobs, self._line.machines, width)
