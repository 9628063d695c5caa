"""How a shop's time is shared out: in rounds, after each of which the workers share their best."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from ..run import Run
from .routes import Lineup, Routes
from .turns import Improve, ImprovingTurn, Outset, Prover, take_turn

FIRST_ROUND, GROWTH, ROUNDS = 0.02, 4, 5
# The last round ends early enough to hand in its schedules.
HAND_IN, HAND_IN_OPERATION = 0.02, 5e-6
# Each round ends with a trial of the proof, of this share of its time.
TRIAL_SHARE = 0.01
# A proof is in sight if it looks at most this many times too slow.
OPTIMISM = 2
# Seconds without gain, for each cubed operation, after which the local search has stalled.
PATIENCE = 2.4e-6


class Improver(NamedTuple):
    """A local search, and its stage's name."""

    stage: str
    improve: Improve


class Rounds:
    """The rounds of one run, which go on from the best schedule that its search holds."""

    def __init__(
        self, routes: Routes, improver: Improver | None, prover: Prover | None, run: Run
    ) -> None:
        self._routes, self._improver, self._prover, self._run = routes, improver, prover, run
        self._best = routes.lineup(run.search.orders)
        self._seeds = count(10**6 * abs(run.options.seed))
        self._gained_at = self._began = run.budget.spent()
        self._horizon = run.horizon()

    def run(self) -> None:
        budget, handing = self._run.budget, self._routes.size * HAND_IN_OPERATION
        seconds = max(FIRST_ROUND, 8 * handing)
        longest = max(seconds, self._horizon / ROUNDS)
        while self._run.is_open():
            left = budget.remaining() - HAND_IN - handing
            last = left < 1.5 * seconds
            if left > handing:
                self._round(left if last else seconds, last)
            if last and not self._run.search.proved:
                budget.run_out()
            seconds = min(GROWTH * seconds, longest)

    def _round(self, seconds: float, last: bool) -> None:
        run = self._run
        lanes = 2 if run.budget.repeatable else run.workers.count_for_timed(seconds / 2)
        share = self._proving_share()
        if lanes > 1 and 0 < share < 1:
            self._work(lanes - lanes // 2, lanes // 2, seconds)
            return
        self._work(lanes, 0, seconds * (1 - share))
        self._work(0, lanes, seconds * share)
        if not share and not last:
            trial = max(FIRST_ROUND, TRIAL_SHARE * seconds)
            self._work(0, 1, min(trial, run.budget.remaining() - HAND_IN))

    def _proving_share(self) -> float:
        """Half if a proof is in sight or the local search has stalled, and all if both hold."""
        prover = self._prover
        if not (prover and self._improver):
            return float(bool(prover))
        in_sight = prover.seconds_left < OPTIMISM * self._run.horizon()
        stalled = self._run.budget.spent() - self._gained_at > PATIENCE * self._routes.size**3
        return (in_sight + stalled) / 2

    def _work(self, improving: int, proving: int, seconds: float) -> None:
        """So many workers of each kind, side by side."""
        run, search, improver, prover = self._run, self._run.search, self._improver, self._prover
        proofs = prover.deal(proving, search.value - 1) if prover else []
        turns = [
            ImprovingTurn(improver.improve, self._outset(seconds))
            for _ in range(improving)
            if improver
        ]
        if seconds <= 0 or not (proofs or turns) or not run.is_open():
            return
        tasks = [(turn, self._routes, seconds) for turn in (*proofs, *turns)]
        budget = run.budget.share(until=lambda: search.proved)
        finished = run.workers.as_finished(take_turn, tasks, budget=budget, side_by_side=len(tasks))
        # A turn that is stopped before it begins leaves all its branches.
        hands = [turn.branches for turn in proofs]
        with search.stage(improver.stage if improver and turns else "exact"):
            # In a run that must repeat, the order of arrival may not decide a tie.
            for index, found in sorted(finished) if budget.repeatable else finished:
                if found and found[0]:
                    self._offer(found[0])
                if found and index < len(hands):
                    hands[index] = found[1]
                    if not any(hands):
                        search.raise_bound(search.value)
        if prover and proofs:
            prover.collect(hands, seconds)

    def _outset(self, seconds: float) -> Outset:
        begin = (self._run.budget.spent() - self._began) / self._horizon % 1
        span = begin, min(1, begin + seconds / self._horizon)
        return Outset(self._best, next(self._seeds), self._run.search.bound, span)

    def _offer(self, lineup: Lineup) -> None:
        """A schedule that only equals the best takes its place, so that the search drifts."""
        search = self._run.search
        before = search.value
        if search.offer(self._routes.orders(lineup)) <= before:
            self._best = lineup
        if search.value < before:
            self._gained_at = self._run.budget.spent()
