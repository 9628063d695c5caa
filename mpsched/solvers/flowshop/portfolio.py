"""What `auto` does for a flow shop in each round: beam searches, and then iterated greedy."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count

from ... import kernels as backends
from ...engine.resources import MEGABYTE
from ...model.budget import Budget
from ...model.columns import Column, Native
from ...model.search import Orders
from ..rounds import Pacing, Turn, rounds, take_turns
from ..run import Run
from .beams import OVERRUN, BeamPass, bounded_search, guided_search, run_pass
from .greedy import iterated_greedy
from .incumbent import CommonOrder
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
# Once it has freed a block this large, glibc keeps smaller ones, and pages fault only once.
WORKING_MEMORY = 4 * MEGABYTE


class LinePortfolio:
    """Its searches take every job to queue everywhere. Skips can only shorten their schedules."""

    def __init__(self, line: Line, common: CommonOrder, run: Run) -> None:
        self._line, self._common, self._run = line, common, run
        self._passing, self._greedy_gains = not line.one_order_suffices, True
        self._variants = count(2 + 10**6 * abs(run.options.seed))
        # The best makespan that each kind of beam has found.
        self._reached: dict[str, int] = {}

    def run(self) -> None:
        run, patience = self._run, self._patience()
        longest = min(patience, LONGEST_ROUND)
        pacing = Pacing(FIRST_ROUND, GROWTH, longest, 3, HAND_IN, patience=patience)
        for seconds, is_last in rounds(
            run, pacing, standing=lambda: (run.search.value, self._common.bound)
        ):
            self._round(seconds, may_skip=not is_last and seconds < longest)

    def run_passes(self, passes: Sequence[BeamPass], workers: int) -> None:
        run, common = self._run, self._common
        known = common.value, common.bound, run.memory_each(workers)
        turns = [
            Turn(_beam_turn, (run.kernels.NAME, each, *known), each.seconds, OVERRUN)
            for each in passes
        ]
        times = _named("times", self._line.times)
        for index, (order, bound) in take_turns(run, turns, workers, times):
            if order is not None:
                kind, value = passes[index].kind, common.offer(order)
                self._reached[kind] = min(value, self._reached.get(kind, value))
            common.raise_bound(bound)

    def _patience(self) -> float:
        """Work without gain that ends the search. Time would give up sooner on a busy machine.

        Where one order suffices, no other search follows, and ever wider beams are the proof.
        """
        if not self._passing:
            return math.inf
        work = max(0.03, 4e-5 * self._line.jobs**3 * self._line.machines)
        return work if self._run.vectorized else 4 * work

    def _round(self, seconds: float, may_skip: bool) -> None:
        search, budget = self._run.search, self._run.budget
        ends_at, workers = budget.spent() + seconds, self._run.side_by_side(seconds / 4)
        if self._common.value > self._common.bound:
            beam_seconds = seconds * (1 - self._greedy_share())
            if may_skip and beam_seconds < self._guided_seconds(width=1):
                return
            if SETUP_SECONDS * self._line.jobs * self._line.machines < beam_seconds:
                with search.stage("beam"):
                    self._run_beams(workers, beam_seconds)
        left = ends_at - budget.spent()
        if left > 0 and self._run.is_open():
            before = search.value
            with search.stage("passing" if self._passing else "greedy"):
                self._run_greedy(workers, left)
            self._greedy_gains = search.value < before

    def _run_greedy(self, workers: int, seconds: float) -> None:
        run, line, passing = self._run, self._line, self._passing
        start = run.search.orders if passing else [self._common.order] * line.machines
        arrays = _named("times", line.times) | _named("order", map(run.kernels.column, start))
        known = run.kernels.NAME, passing, run.search.bound
        turns = [
            Turn(_greedy_turn, (*known, next(self._variants)), seconds, OVERRUN)
            for _ in range(workers)
        ]
        for _, orders in take_turns(run, turns, arrays=arrays):
            if passing:
                run.search.offer(orders)
            else:
                self._common.offer(orders[0])

    def _greedy_share(self) -> float:
        """Greedy is worth most where jobs are few, and far more with passing than without."""
        jobs = self._line.jobs
        if self._passing:
            return min(0.9 if jobs <= FEW_JOBS else 0.8, 25 / jobs)
        return min(0.5, 10 / jobs) * (1 if self._greedy_gains or jobs <= FEW_JOBS else IDLE_GREEDY)

    def _run_beams(self, workers: int, seconds: float) -> None:
        """Passes that keep each worker busy for `seconds`."""
        budget, common = self._run.budget, self._common
        if not self._bounded_pays(seconds):
            self.run_passes(self._guided_passes(workers, seconds, (0, 1)), workers)
            return
        ends_at, each = budget.spent() + seconds, seconds / 2 if workers == 1 else seconds
        guided = self._guided_passes(max(1, workers - 1), each, (0, 1))
        self.run_passes([BeamPass("bounded", each), *guided], workers)
        # A bounded pass that cannot win runs out of nodes early.
        spare = ends_at - budget.spent()
        unproved = self._run.is_open() and common.value > common.bound
        if unproved and spare > max(WORTH_USING * seconds, self._guided_seconds(width=1)):
            self.run_passes(self._guided_passes(workers, spare, ()), workers)

    def _guided_passes(self, workers: int, seconds: float, first: Iterable[int]) -> list[BeamPass]:
        """Where each worker has a single pass, the `first` variants are used."""
        machines = self._line.machines
        width = USEFUL_WIDTH * machines * max(machines, MANY_MACHINES) // MANY_MACHINES
        passes = max(1, round(seconds / self._guided_seconds(width)))
        variants = chain(first if passes == 1 else (), self._variants)
        return [
            BeamPass("guided", seconds / passes, next(variants)) for _ in range(workers * passes)
        ]

    def _bounded_pays(self, seconds: float) -> bool:
        jobs, machines = self._line.jobs, self._line.machines
        least = bounded_search(self._run.kernels.NAME).least_seconds(jobs, machines)
        close = self._common.value < (1 + CLOSE_GAP) * self._common.bound
        bounded, guided = self._reached.get("bounded"), self._reached.get("guided")
        keeps_up = bounded and guided and bounded < (1 + NEAR) * guided
        if close or keeps_up or jobs <= FEW_JOBS or machines <= FEW_MACHINES:
            return least < seconds
        return 4 * least < seconds < TRIAL_SECONDS

    def _guided_seconds(self, width: int) -> float:
        beam = guided_search(self._run.kernels.NAME)
        return beam.pass_seconds(self._line.jobs, self._line.machines, width)


def _named(name: str, columns: Iterable[Column]) -> dict[str, Column]:
    """A column for each machine, to go through shared memory."""
    return {f"{name} {machine}": column for machine, column in enumerate(columns)}


def _received(backend: str, arrays: Mapping[str, Column]) -> tuple[Line, list[Native]]:
    """On a worker: the shop, and any orders that came with it."""
    bytes(WORKING_MEMORY)
    kernels = backends.load(backend)
    times, orders = (
        [kernels.column(column) for key, column in arrays.items() if key.startswith(name)]
        for name in ("times", "order")
    )
    return Line(times, kernels), orders


def _beam_turn(
    backend: str, beam_pass: BeamPass, upper: int, bound: int, memory: int, budget: Budget,
    arrays: Mapping[str, Column],
) -> tuple[Column | None, int]:  # fmt: skip
    return run_pass(_received(backend, arrays)[0], beam_pass, upper, bound, memory, budget)


def _greedy_turn(
    backend: str, passing: bool, bound: int, seed: int, budget: Budget, arrays: Mapping[str, Column]
) -> Orders:
    return iterated_greedy(*_received(backend, arrays), passing, seed, budget, bound)
