"""`auto` for a flow shop: quick schedules first, then ever longer rounds of search.

Each round runs beams, favouring the kinds that have done best, and then iterated greedy from the
best schedule. Since each is several times the one before, the last has most of the time.
"""

from __future__ import annotations

import math
from itertools import count

from ..engine.run import Run
from ..single.raa import coarsened_eps
from .attempts import Attempt, Attempts
from .bottleneck import Plan, choose_grain, shifting_bottleneck
from .graph import Shop
from .johnson import johnson
from .neh import insertion_seconds, neh
from .slope import slope_order

# Shifting bottleneck rarely wins, so it runs only within this share of the time, unless asked for.
PSB_SHARE, ASKED_PSB_SHARE = 0.04, 0.5
NEH_SHARE = 0.01
# With no limit, shares are taken of this many seconds.
NOMINAL_SECONDS = 10
# From this many jobs for each machine, a shop is mostly decided at its two ends.
LONG_SHOP = 30
FIRST_ROUND, GROWTH = 0.1, 8
LONGEST_ROUND = 120
# The last round ends this early, to hand in its schedules.
HAND_IN = 0.03


def solve_automatically(shop: Shop, run: Run) -> None:
    search, attempts = run.search, Attempts(shop, run)
    if shop.machines > 2 or run.options.grain or run.options.subsolver:
        _bottleneck(shop, run)
    if shop.machines <= 2:
        johnson(shop, run)
    if not search.proved:
        with search.stage("slope"):
            attempts.offer_common(slope_order(shop))
    if run.vectorized and shop.jobs >= LONG_SHOP * shop.machines:
        _settle_ends(attempts, run)
    share = NEH_SHARE if run.vectorized else 0.9
    if _open(run) and shop.jobs * insertion_seconds(shop, shop.jobs / 2) < share * _horizon(run):
        with search.stage("neh"):
            attempts.offer_common(neh(shop, search))
    if _open(run):
        _Rounds(shop, attempts, run).run()


def _open(run: Run) -> bool:
    return not run.search.proved and not run.search.should_stop()


def _horizon(run: Run) -> float:
    remaining = run.search.remaining()
    return remaining if remaining < math.inf else NOMINAL_SECONDS


def _bottleneck(shop: Shop, run: Run) -> None:
    options = run.options
    asked = bool(options.grain or options.subsolver)
    default = ("raa", "schrage") if asked else ("schrage",)
    subsolvers = (options.subsolver,) if options.subsolver else default
    plan = Plan(choose_grain(shop, run) if asked else "cg", subsolvers, options.eps)
    seconds = (ASKED_PSB_SHARE if asked else PSB_SHARE) * _horizon(run)
    if "raa" in subsolvers:
        eps = coarsened_eps(plan.raa_estimate(shop), max(0.05, seconds / shop.machines**2), run)
        plan = Plan(plan.grain, subsolvers, eps)
    if asked or plan.seconds(shop, options.reopt) <= seconds:
        with run.search.stage(f"psb-{plan.grain}"):
            shifting_bottleneck(shop, plan, run, until=run.search.spent() + seconds)


def _settle_ends(attempts: Attempts, run: Run) -> None:
    """Look for ends that meet the bound, and where none exist, for the best ends."""
    search = run.search
    for share, exact in ((0.002, True), (0.002, False), (0.01, True), (0.02, False)):
        if _open(run) and attempts.best_common > search.common_order_bound:
            with search.stage("beam"):
                upper = search.common_order_bound + 1 if exact else None
                attempts.run([Attempt("ends")], share * _horizon(run), upper)


class _Rounds:
    def __init__(self, shop: Shop, attempts: Attempts, run: Run) -> None:
        self._shop, self._attempts, self._run = shop, attempts, run
        # A small shop is given up when nothing has been found for this long.
        self._patience = max(0.05, 4e-5 * shop.jobs**3 * shop.machines)
        self._variants = count(1000 * abs(run.options.seed))
        self._scores: dict[str, float] = {}

    def run(self) -> None:
        search = self._run.search
        seconds, improved_at = FIRST_ROUND, search.spent()
        while _open(self._run):
            if search.spent() - improved_at >= self._patience:
                return
            left = search.remaining() - HAND_IN
            seconds = min(seconds, self._patience, LONGEST_ROUND)
            last = left < 3 * seconds
            before = search.value, search.common_order_bound
            if left <= 0 or not self._round(left if last else seconds, last):
                search.run_out()
            if (search.value, search.common_order_bound) != before:
                improved_at = search.spent()
            seconds *= GROWTH

    def _round(self, seconds: float, last: bool) -> bool:
        """False if nothing more fits in the time."""
        search, workers = self._run.search, self._run.workers
        began = search.spent()
        lanes = workers.count_for_timed(seconds / 4)
        if search.repeatable:
            lanes = 2
        beams = self._beams(lanes, seconds * (1 - self._greedy_share()))
        if beams:
            with search.stage("beam"):
                values = self._attempts.run(beams, seconds * (1 - self._greedy_share()))
            self._scores.update({beam.method: value or math.inf for beam, value in zip(beams, values)})
        left = min(began + seconds - search.spent(), search.remaining() - HAND_IN)
        if left > 0 and _open(self._run):
            with search.stage("passing" if self._attempts.passing else "greedy"):
                self._attempts.run([Attempt("greedy", next(self._variants)) for _ in range(lanes)], left)
        return not last

    def _greedy_share(self) -> float:
        return 0.2

    def _beams(self, lanes: int, seconds: float) -> list[Attempt]:
        if not self._run.vectorized or self._attempts.best_common <= self._run.search.common_order_bound:
            return []
        return [Attempt(method, next(self._variants)) for method in ("guided", "bounded")][:lanes]
