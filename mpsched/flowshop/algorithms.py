"""Each flow shop algorithm by name."""

from __future__ import annotations

from contextlib import suppress

from ..engine.run import Run
from ..model.errors import InputError
from ..model.search import Stopped
from ..single.effort import require_affordable
from .auto import solve_automatically
from .bottleneck import Plan, choose_grain, raa_estimate, shifting_bottleneck
from .bounds import raise_bounds
from .graph import Shop
from .johnson import johnson
from .neh import neh


def solve_flowshop(shop: Shop, run: Run) -> None:
    """Run the chosen algorithm, leaving its schedule and a bound in the search."""
    search, options = run.search, run.options
    if options.algorithm == "johnson" and shop.machines > 2:
        raise InputError(
            f"johnson is for two machines, and this shop has {shop.machines}; use auto, psb or neh"
        )
    with suppress(Stopped):
        raise_bounds(shop, run)
    if options.algorithm == "auto":
        solve_automatically(shop, run)
    elif options.algorithm == "psb":
        plan = Plan(choose_grain(shop, run), (options.subsolver or "raa",), options.eps)
        if "raa" in plan.subsolvers:
            require_affordable("psb", options.eps, raa_estimate(shop))
        with search.stage(f"psb-{plan.grain}"):
            shifting_bottleneck(shop, plan, run)
    elif options.algorithm == "johnson":
        johnson(shop, run)
    else:
        with search.stage("neh"):
            search.offer([neh(shop, search)] * shop.machines)
