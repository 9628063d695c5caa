"""`auto` for a flow shop: quick schedules first, then ever longer rounds of search.

Each round runs beams, and then iterated greedy from the best schedule. Since each is several
times the one before, the last has most of the time.
"""

from __future__ import annotations

import math
from itertools import chain, count

from ..engine.run import Run
from ..single.raa import coarsened_eps
from .attempts import Attempt, Attempts
from .bottleneck import Plan, choose_grain, raa_estimate, shifting_bottleneck
from .graph import Shop
from .johnson import johnson
from .neh import insertion_seconds, neh
from .openings import raise_opening_bound
from .slope import slope_order

# Shifting bottleneck rarely wins, so it runs only within this share of the time, unless asked for.
PSB_SHARE, ASKED_PSB_SHARE = 0.04, 0.5
NEH_SHARE = 0.01
# With no limit, shares are taken of this many seconds.
NOMINAL_SECONDS = 10
# From this many jobs for each machine, a shop is mostly decided at its two ends.
LONG_SHOP = 40
END_SECONDS = 0.6
# The bounded beam pays where the bound is this close, or the jobs or machines this few.
CLOSE_GAP, FEW_JOBS, FEW_MACHINES = 0.008, 25, 12
# Past this width for each machine, several guided passes with varied weights beat a wider one.
USEFUL_WIDTH = 35
FIRST_ROUND, GROWTH = 0.1, 8
LONGEST_ROUND = 120
# The last round ends this early, to hand in its schedules.
HAND_IN = 0.03


def solve_automatically(shop: Shop, run: Run) -> None:
    search = run.search
    if shop.machines > 2 or run.options.grain or run.options.subsolver:
        _bottleneck(shop, run)
    if shop.machines <= 2:
        johnson(shop, run)
    if search.proved:
        return
    attempts = Attempts(shop, run)
    with search.stage("slope"):
        attempts.offer_common(slope_order(shop))
    if _open(run):
        raise_opening_bound(shop, run)
    if _open(run) and run.vectorized and shop.jobs >= LONG_SHOP * shop.machines:
        with search.stage("beam"):
            attempts.run([Attempt("ends", min(END_SECONDS, _horizon(run) / 3))])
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
        eps = coarsened_eps(raa_estimate(shop), seconds, run)
        plan = Plan(plan.grain, subsolvers, eps)
    if asked or plan.seconds(shop, options.reopt) <= seconds:
        with run.search.stage(f"psb-{plan.grain}"):
            shifting_bottleneck(shop, plan, run, until=run.search.spent() + seconds)


class _Rounds:
    def __init__(self, shop: Shop, attempts: Attempts, run: Run) -> None:
        self._shop, self._attempts, self._run = shop, attempts, run
        # Counted in work, so that a busy machine does not give up sooner.
        self._patience = max(0.03, 4e-5 * shop.jobs**3 * shop.machines) * (
            1 if run.vectorized else 4
        )
        self._variants = count(2 + 10**6 * abs(run.options.seed))

    def run(self) -> None:
        search = self._run.search
        seconds, improved_at = FIRST_ROUND, search.work
        while _open(self._run) and search.work - improved_at < self._patience:
            left = search.remaining() - HAND_IN
            seconds = min(seconds, self._patience, LONGEST_ROUND)
            last = left < 3 * seconds
            before = search.value, search.common_order_bound
            if left > 0:
                self._round(left if last else seconds, last)
            if last and not search.proved:
                search.run_out()
            if (search.value, search.common_order_bound) != before:
                improved_at = search.work
            seconds *= GROWTH

    def _round(self, seconds: float, last: bool) -> None:
        search, attempts = self._run.search, self._attempts
        ends_at = search.spent() + seconds
        lanes = 2 if search.repeatable else self._run.workers.count_for_timed(seconds / 4)
        if self._run.vectorized and attempts.best_common > search.common_order_bound:
            beams = self._beams(lanes, seconds * (1 - self._greedy_share()), last)
            if not beams:
                return
            with search.stage("beam"):
                attempts.run(beams, lanes)
        left = ends_at - search.spent()
        if left > 0 and _open(self._run):
            with search.stage("passing" if attempts.passing else "greedy"):
                attempts.run([Attempt("greedy", left, next(self._variants)) for _ in range(lanes)])

    def _greedy_share(self) -> float:
        """Greedy is worth most where jobs are few, and far more with passing than without."""
        jobs = self._shop.jobs
        return min(0.8, 25 / jobs) if self._attempts.passing else min(0.5, 10 / jobs)

    def _beams(self, lanes: int, seconds: float, last: bool) -> list[Attempt]:
        """Passes that fill each lane for `seconds`. None if even the narrowest would not fit."""
        from . import bounded_beam, guided_beam

        jobs, machines = self._shop.jobs, self._shop.machines
        if seconds < guided_beam.pass_seconds(jobs, machines, 1) and not last:
            return []
        beams = []
        gap = self._attempts.best_common / max(1, self._run.search.common_order_bound) - 1
        if (
            gap < CLOSE_GAP or jobs <= FEW_JOBS or machines <= FEW_MACHINES
        ) and bounded_beam.least_seconds(jobs, machines) < seconds:
            if lanes == 1:
                seconds /= 2
            beams, lanes = [Attempt("bounded", seconds)], max(1, lanes - 1)
        passes = max(
            1, round(seconds / guided_beam.pass_seconds(jobs, machines, USEFUL_WIDTH * machines))
        )
        variants = chain((0, 1) if passes == 1 else (), self._variants)
        return beams + [
            Attempt("guided", seconds / passes, next(variants)) for _ in range(lanes * passes)
        ]
