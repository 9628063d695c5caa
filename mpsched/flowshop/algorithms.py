"""Each flow shop algorithm by name."""

from __future__ import annotations

from ..engine.run import Run
from ..single.algorithms import lower_bound
from .bottleneck import Plan, shifting_bottleneck
from .graph import Shop


def solve_flowshop(shop: Shop, run: Run) -> None:
    options = run.options
    plan = Plan(options.grain or "cg", (options.subsolver or "raa",), options.eps)
    with run.search.stage(f"psb-{plan.grain}"):
        for jobs in shop.subproblems([None] * shop.machines):
            run.search.raise_bound(lower_bound(jobs, run))
        shifting_bottleneck(shop, plan, run)
