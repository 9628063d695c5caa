"""`auto` for a flow shop: quick schedules and bounds first, and then rounds of search."""

from __future__ import annotations

import math

from ..engine.run import Run
from ..single.raa import coarsened_eps
from .attempts import Attempt, Attempts
from .bottleneck import Plan, choose_grain, raa_estimate, shifting_bottleneck
from .graph import Shop
from .johnson import johnson
from .neh import insertion_seconds, neh
from .openings import raise_opening_bound
from .rounds import Rounds
from .slope import slope_order

# Shifting bottleneck rarely wins, so it runs only within this share of the time, unless asked for.
PSB_SHARE, ASKED_PSB_SHARE = 0.04, 0.5
NEH_SHARE = 0.01
# With no limit, shares are taken of this many seconds.
NOMINAL_SECONDS = 10
# From this many jobs for each machine, a shop is mostly decided at its two ends.
LONG_SHOP = 40
END_SECONDS = 0.6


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
    if search.is_open():
        raise_opening_bound(shop, run)
    if search.is_open() and run.vectorized and shop.jobs >= LONG_SHOP * shop.machines:
        with search.stage("beam"):
            attempts.run([Attempt("ends", min(END_SECONDS, _horizon(run) / 3))])
    share = NEH_SHARE if run.vectorized else 0.9
    if search.is_open() and shop.jobs * insertion_seconds(shop, shop.jobs / 2) < share * _horizon(
        run
    ):
        with search.stage("neh"):
            attempts.offer_common(neh(shop, search))
    if search.is_open():
        Rounds(shop, attempts, run).run()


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
