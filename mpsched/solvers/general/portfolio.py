"""Runs a local search and an exact search side by side, and gives the time to whichever pays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from typing import Callable, Generic, NamedTuple, Protocol, TypeVar

from ...model.budget import Budget
from ...model.graph import ShopGraph
from ...model.objectives import Objective
from ...model.plan import Plan
from ...plans.timing import plan_of
from ..rounds import Pacing, Turn, rounds, take_turns
from ..run import Run
from .elite_pool import Blend, ElitePool

# Rounds grow until a run has this many, or so many turns for each plan in the elite pool.
FIRST_ROUND, GROWTH, FEWEST_ROUNDS, TURNS_PER_MEMBER = 0.02, 4, 5, 6
# More plans pay only if the run can make more moves: the pool grows with the root of their number.
POOL_FACTOR, LARGEST_POOL = 1 / 7.5, 30
# The last round ends early enough to hand in its plans.
HAND_IN, STEP_SECONDS, ROW_SECONDS = 0.02, 6e-6, 2e-6
# Between rounds, the exact search is sampled for these seconds and this share of the time.
FIRST_SAMPLES, SAMPLE_SHARE = 0.05, 0.01
# A proof is in sight if it looks at most this many times too slow.
OPTIMISM = 2
# The local search has stalled after these seconds without gain, times the number of steps cubed.
PATIENCE = 2.4e-6
# Up to this many steps, all time after the first round goes to the proof, in long turns.
TINY = 12


class SearchStart(NamedTuple):
    """What a local search starts from. It may end at a score of `enough`.

    `span` is the part of the whole run that its turn covers, as fractions from 0 to 1.
    """

    plan: Plan
    seed: int
    enough: int
    span: tuple[float, float]


class LocalSearch(NamedTuple):
    """With a `blend` of two plans, and the seconds that a move takes, it gets an elite pool."""

    stage: str
    improve: Callable[[ShopGraph, SearchStart, Budget], Plan]
    blend: Blend | None = None
    move_seconds: float = math.inf


class Subtree(Protocol):
    """A branch of an exact search, which knows its share of the whole tree."""

    @property
    def share(self) -> float: ...


Branch = TypeVar("Branch", bound=Subtree)
# Searches some branches for plans within a target. Gives the best, and the branches left.
Explore = Callable[[ShopGraph, list[Branch], int, Budget], tuple["Plan | None", list[Branch]]]


class ExactSearch(Generic[Branch]):
    """A tree search that can be put down and taken up again, on any number of workers."""

    def __init__(self, explore: Explore[Branch], root: Branch) -> None:
        self.explore, self.branches = explore, [root]
        # If the rest goes as the last turns did.
        self.seconds_left = math.inf

    def split(self, workers: int) -> list[list[Branch]]:
        return [own for at in range(workers) if (own := self.branches[at::workers])]

    def collect(self, left: Sequence[Sequence[Branch]], seconds: float) -> None:
        """Take back the branches that each worker left, after it had `seconds`."""
        before = math.fsum(branch.share for branch in self.branches)
        self.branches = [branch for own in left for branch in own]
        after = math.fsum(branch.share for branch in self.branches)
        done = before - after
        self.seconds_left = len(left) * seconds * after / done if done > 0 else math.inf


class Portfolio:
    """Goes on from the best schedule that the run's search holds."""

    def __init__(
        self,
        objective: Objective,
        local: LocalSearch | None,
        exact: ExactSearch | None,
        run: Run,
    ) -> None:
        graph = self._graph = objective.graph
        self._local, self._exact, self._run = local, exact, run
        self._seeds = count(10**6 * abs(run.options.seed))
        self._gained_at = self._began = run.budget.spent()
        self._horizon, self._sampled = max(FIRST_ROUND, run.horizon()), 0.0
        workers = run.side_by_side(self._horizon)
        moves = workers * self._horizon / local.move_seconds / graph.size if local else 0
        size = max(1, min(LARGEST_POOL, round(POOL_FACTOR * math.sqrt(moves))))
        self._longest = self._horizon / max(FEWEST_ROUNDS, TURNS_PER_MEMBER * size / workers)
        first = run.search.value, plan_of(objective, run.search.best)
        self._pool = ElitePool(graph, first, size, local and local.blend, next(self._seeds))

    def run(self) -> None:
        graph = self._graph
        handing = graph.size * STEP_SECONDS + graph.rows * ROW_SECONDS
        first = max(FIRST_ROUND, 8 * handing)
        growth, longest = math.inf if graph.size <= TINY else GROWTH, max(first, self._longest)
        pacing = Pacing(first, growth, longest, 1.5, HAND_IN + handing, handing)
        for seconds, is_last in rounds(self._run, pacing):
            workers, share = self._run.side_by_side(seconds / 2), self._proving_share()
            if workers > 1 and 0 < share < 1:
                self._work(workers - workers // 2, workers // 2, seconds)
            else:
                self._work(workers, 0, seconds * (1 - share))
                self._work(0, workers, seconds * share)
            if not is_last:
                self._sample_proof()

    def _sample_proof(self) -> None:
        """A better plan may have brought the proof into sight."""
        budget = self._run.budget
        seconds = FIRST_SAMPLES + SAMPLE_SHARE * (budget.spent() - self._began) - self._sampled
        if seconds >= FIRST_ROUND and not self._proving_share():
            seconds = min(FIRST_ROUND, budget.remaining() - HAND_IN)
            self._sampled += seconds
            self._work(0, 1, seconds)

    def _proving_share(self) -> float:
        """Half if a proof is in sight or the local search has stalled, and all if both hold."""
        exact, spent = self._exact, self._run.budget.spent()
        if not (exact and self._local):
            return float(bool(exact))
        if self._graph.size <= TINY and spent > self._began + FIRST_ROUND / 2:
            return 1
        in_sight = exact.seconds_left < OPTIMISM * self._run.horizon()
        stalled = spent - self._gained_at > PATIENCE * self._graph.size**3
        return (in_sight + stalled) / 2

    def _work(self, improving: int, proving: int, seconds: float) -> None:
        """So many workers of each kind, side by side."""
        run, search, local, exact = self._run, self._run.search, self._local, self._exact
        if seconds <= 0 or not run.is_open():
            return
        turns: list[Turn] = []
        # A turn that is stopped before it begins leaves all its branches.
        left = exact.split(proving) if exact else []
        if exact:
            target = search.value - 1
            turns += [Turn(exact.explore, (self._graph, own, target), seconds) for own in left]
        starts = [self._start(seconds) for _ in range(improving if local else 0)]
        if local:
            turns += [Turn(local.improve, (self._graph, start), seconds) for start in starts]
        if not turns:
            return
        work_before = run.budget.work
        with search.stage(local.stage if local and starts else "exact"):
            for index, found in take_turns(run, turns):
                if index >= len(left):
                    self._offer(found, starts[index - len(left)].plan)
                    continue
                plan, left[index] = found
                if plan:
                    self._offer(plan, None)
                if not any(left):
                    search.raise_bound(search.value)
        if exact and left:
            exact.collect(left, seconds)
        if starts:
            # A search with no move left must not keep a counted run going for ever.
            run.budget.spend(max(0, seconds - (run.budget.work - work_before)))

    def _start(self, seconds: float) -> SearchStart:
        begin = (self._run.budget.spent() - self._began) / self._horizon % 1
        span = begin, min(1, begin + seconds / self._horizon)
        plan = self._pool.draw(sum(span) / 2)
        return SearchStart(plan, next(self._seeds), self._run.search.bound, span)

    def _offer(self, plan: Plan, origin: Plan | None) -> None:
        before = self._run.search.value
        score = self._run.search.offer(plan)
        self._pool.add(score, plan, origin)
        if score < before:
            self._gained_at = self._run.budget.spent()
