"""How a shop's time is shared out: in rounds, after each of which the workers share their best."""

from __future__ import annotations

import math
from itertools import count

from ..run import Run
from .breeding import Stock
from .routes import Lineup, Routes
from .turns import Improver, ImprovingTurn, Outset, Prover, take_turn

# Rounds grow until a run has this many, or so many turns for each schedule in the stock.
FIRST_ROUND, GROWTH, FEWEST_ROUNDS, TURNS_PER_MEMBER = 0.02, 4, 5, 6
# The stock's size is the root of a run's steps for each operation, over this number.
STOCK_DIVISOR, LARGEST_STOCK = 7.5, 30
# The last round ends early enough to hand in its schedules.
HAND_IN, OPERATION_SECONDS, ROW_SECONDS = 0.02, 6e-6, 2e-6
# Trials of the proof between rounds take these seconds, and this share of the time.
FIRST_TRIALS, TRIAL_SHARE = 0.05, 0.01
# A proof is in sight if it looks at most this many times too slow.
OPTIMISM = 2
# Seconds without gain, for each cubed operation, after which the local search has stalled.
PATIENCE = 2.4e-6
# Up to this many operations, all time after the first round goes to the proof, in long turns.
TINY = 12


class Rounds:
    """The rounds of one run, which go on from the best schedule that its search holds."""

    def __init__(
        self, routes: Routes, improver: Improver | None, prover: Prover | None, run: Run
    ) -> None:
        self._routes, self._improver, self._prover, self._run = routes, improver, prover, run
        self._seeds = count(10**6 * abs(run.options.seed))
        self._gained_at = self._began = run.budget.spent()
        self._horizon, self._tried = max(FIRST_ROUND, run.horizon()), 0.0
        lanes = run.lanes(self._horizon)
        steps = lanes * self._horizon / improver.step_seconds / routes.size if improver else 0
        size = max(1, min(LARGEST_STOCK, round(math.sqrt(steps) / STOCK_DIVISOR)))
        self._longest = self._horizon / max(FEWEST_ROUNDS, TURNS_PER_MEMBER * size / lanes)
        first = routes.lineup(run.search.orders)
        self._stock = Stock(routes, run.search.value, first, size, next(self._seeds))

    def run(self) -> None:
        budget, routes = self._run.budget, self._routes
        handing = routes.size * OPERATION_SECONDS + routes.objective.shop.rows * ROW_SECONDS
        seconds = max(FIRST_ROUND, 8 * handing)
        longest = max(seconds, self._longest)
        while self._run.is_open():
            left = budget.remaining() - HAND_IN - handing
            last = left < 1.5 * seconds
            if left > handing:
                self._round(left if last else seconds)
            if last and not self._run.search.proved:
                budget.run_out()
            self._try_proof()
            seconds = longest if routes.size <= TINY else min(GROWTH * seconds, longest)

    def _round(self, seconds: float) -> None:
        lanes, share = self._run.lanes(seconds / 2), self._proving_share()
        if lanes > 1 and 0 < share < 1:
            self._work(lanes - lanes // 2, lanes // 2, seconds)
        else:
            self._work(lanes, 0, seconds * (1 - share))
            self._work(0, lanes, seconds * share)

    def _try_proof(self) -> None:
        """A better schedule may have brought the proof into sight."""
        budget = self._run.budget
        seconds = FIRST_TRIALS + TRIAL_SHARE * (budget.spent() - self._began) - self._tried
        if seconds >= FIRST_ROUND and not self._proving_share():
            seconds = min(FIRST_ROUND, budget.remaining() - HAND_IN)
            self._tried += seconds
            self._work(0, 1, seconds)

    def _proving_share(self) -> float:
        """Half if a proof is in sight or the local search has stalled, and all if both hold."""
        prover = self._prover
        if not (prover and self._improver):
            return float(bool(prover))
        if self._routes.size <= TINY and self._run.budget.spent() > self._began + FIRST_ROUND / 2:
            return 1
        in_sight = prover.seconds_left < OPTIMISM * self._run.horizon()
        stalled = self._run.budget.spent() - self._gained_at > PATIENCE * self._routes.size**3
        return (in_sight + stalled) / 2

    def _work(self, improving: int, proving: int, seconds: float) -> None:
        """So many workers of each kind, side by side."""
        run, search, improver, prover = self._run, self._run.search, self._improver, self._prover
        if seconds <= 0 or not run.is_open():
            return
        proofs = prover.deal(proving, search.value - 1) if prover else []
        turns = [self._turn(improver, seconds) for _ in range(improving)] if improver else []
        if not (proofs or turns):
            return
        tasks = [(turn, self._routes, seconds) for turn in (*proofs, *turns)]
        budget = run.budget.share(until=lambda: search.proved)
        finished = run.workers.as_finished(take_turn, tasks, budget=budget, side_by_side=len(tasks))
        # A turn that is stopped before it begins leaves all its branches.
        hands = [turn.branches for turn in proofs]
        with search.stage(improver.stage if improver and turns else "exact"):
            # In a run that must repeat, the order of arrival may not decide a tie.
            for index, found in sorted(finished) if budget.repeatable else finished:
                proved = index < len(hands)
                if found and found[0]:
                    self._offer(found[0], None if proved else turns[index - len(hands)].outset)
                if found and proved:
                    hands[index] = found[1]
                    if not any(hands):
                        search.raise_bound(search.value)
        if prover and proofs:
            prover.collect(hands, seconds)
        if turns:
            # A search with no move left must not keep a counted run going for ever.
            budget.spend(max(0, seconds - budget.work))

    def _turn(self, improver: Improver, seconds: float) -> ImprovingTurn:
        begin = (self._run.budget.spent() - self._began) / self._horizon % 1
        span = begin, min(1, begin + seconds / self._horizon)
        lineup = self._stock.draw(sum(span) / 2)
        outset = Outset(lineup, next(self._seeds), self._run.search.bound, span)
        return ImprovingTurn(improver.improve, outset)

    def _offer(self, lineup: Lineup, outset: Outset | None) -> None:
        search = self._run.search
        before = search.value
        score = search.offer(self._routes.orders(lineup))
        self._stock.add(score, lineup, outset.lineup if outset else None)
        if score < before:
            self._gained_at = self._run.budget.spent()
