"""PSB, the parallel shifting bottleneck procedure (Badri, Algorithm 1).

Coarse-grained, each unscheduled machine is one task that runs the serial subsolver, and
re-optimization is serial. Fine-grained, the workers form one group for each machine's RAA, and
all of them serve the one subproblem of a re-optimization.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from .. import kernels as backends
from ..engine.run import Run
from ..engine.serve import Task
from ..engine.workers import Workers
from ..model.columns import Column
from ..model.options import DEFAULT_EPS, Options
from ..model.search import Search, Stopped
from ..single.algorithms import offer_orders
from ..single.effort import Estimate
from ..single.jobs import Jobs, scorer
from ..single.raa import raa_orders, raa_seconds
from .graph import Shop

# Rounding for RAA or sorting for Schrage, and the scans around them, for each job.
JOB_SECONDS = 1.5e-6
CALL_SECONDS = 1e-4


@dataclass(frozen=True)
class Plan:
    """Each subproblem takes the best order that any of `subsolvers` gives it."""

    grain: str
    subsolvers: tuple[str, ...]
    eps: Fraction

    def seconds(self, shop: Shop, reopt: bool) -> float:
        """An estimate for the whole procedure on one process."""
        solves = shop.machines**2 if reopt else shop.machines * (shop.machines + 1) / 2
        return solves * (self.subproblem_seconds(shop) + shop.machines * CALL_SECONDS / 4)

    def subproblem_seconds(self, shop: Shop) -> float:
        seconds = len(self.subsolvers) * (CALL_SECONDS + shop.jobs * JOB_SECONDS)
        return seconds + (_raa_seconds(shop, self.eps) if "raa" in self.subsolvers else 0)


def raa_estimate(shop: Shop) -> Estimate:
    """The part of the whole procedure's time that a coarser ε could save."""
    floor = _raa_seconds(shop, Fraction(str(DEFAULT_EPS)))
    return lambda eps: shop.machines**2 * (_raa_seconds(shop, eps) - floor)


def _raa_seconds(shop: Shop, eps: Fraction) -> float:
    return raa_seconds(shop.jobs, min(shop.jobs, int(2 / eps) + 1), eps, shop.kernels)


def choose_grain(shop: Shop, run: Run) -> str:
    """Fine-grained where there are more workers than machines, since only it can use them."""
    return run.options.grain or ("fg" if run.workers.limit > shop.machines else "cg")


def shifting_bottleneck(shop: Shop, plan: Plan, run: Run, until: float = math.inf) -> None:
    """Offer PSB's schedule, or what it has when the search has spent `until`."""
    orders: list[Column | None] = [None] * shop.machines
    with suppress(Stopped):
        for _ in _steps(shop, orders, plan, run):
            if run.search.spent() > until:
                break
    if any(order is not None for order in orders):
        _offer(shop, orders, run)


def _steps(shop: Shop, orders: list[Column | None], plan: Plan, run: Run) -> Iterator[None]:
    """Fill in `orders`, pausing after each change."""
    workers = run.workers.count_for(plan.seconds(shop, run.options.reopt) / 4)
    fixed: list[int] = []
    while len(fixed) < shop.machines:
        subproblems = shop.subproblems(orders)
        unscheduled = [machine for machine, order in enumerate(orders) if order is None]
        solved = _solve([subproblems[machine] for machine in unscheduled], shop, plan, workers, run)
        bottleneck = max(range(len(solved)), key=lambda index: solved[index][0])
        orders[unscheduled[bottleneck]] = solved[bottleneck][1]
        yield
        if run.options.reopt:
            yield from _reoptimize(shop, orders, fixed, plan, run)
        fixed.append(unscheduled[bottleneck])


def _reoptimize(
    shop: Shop, orders: list[Column | None], earlier: list[int], plan: Plan, run: Run
) -> Iterator[None]:
    """Solve each earlier machine again, and keep its new order only if the makespan falls."""
    makespan = shop.longest_path(orders)
    for machine in earlier:
        [(_, order)] = _solve([shop.subproblems(orders)[machine]], shop, plan, 1, run)
        trial = shop.longest_path([*orders[:machine], order, *orders[machine + 1 :]])
        if trial < makespan:
            orders[machine], makespan = order, trial
        yield


def _offer(shop: Shop, orders: list[Column | None], run: Run) -> None:
    """After an early stop, a machine without an order follows the nearest one before it."""
    last = next(order for order in orders if order is not None)
    whole = [last := (last if order is None else order) for order in orders]
    if run.options.permutation:
        common = min(whole, key=lambda order: shop.longest_path([order] * shop.machines))
        whole = [common] * shop.machines
    run.search.offer(whole)


def _solve(
    subproblems: Sequence[Jobs], shop: Shop, plan: Plan, workers: int, run: Run
) -> list[tuple[int, Column]]:
    """Each subproblem's value and order."""
    kernels, candidates = run.kernels, []
    run.search.check()
    if plan.grain == "fg" and "raa" in plan.subsolvers:
        candidates.append(raa_orders(subproblems, plan.eps, run))
    run.search.add_work(len(subproblems) * plan.subproblem_seconds(shop))
    for name in plan.subsolvers:
        if (plan.grain, name) != ("fg", "raa"):
            options = replace(run.options, algorithm=name, eps=plan.eps)
            arrays = {
                f"{index} {field}": column
                for index, jobs in enumerate(subproblems)
                for field, column in jobs._asdict().items()
            }
            tasks = [(kernels.NAME, index, options) for index in range(len(subproblems))]
            candidates.append(run.workers.map(_solve_serially, tasks, arrays, workers))
    run.search.check()
    solved = []
    for at, jobs in enumerate(subproblems):
        valued = [(kernels.latest_delivery(*jobs, each[at])[0], each[at]) for each in candidates]
        solved.append(min(valued, key=lambda pair: pair[0]))
    return solved


def _solve_serially(task: Task, backend: str, index: int, options: Options) -> Column:
    kernels = backends.load(backend)
    jobs = Jobs(*(kernels.column(task.arrays[f"{index} {field}"]) for field in Jobs._fields))
    search = Search(scorer(jobs, kernels), interrupted=task.should_stop)
    offer_orders(jobs, Run(search, Workers(1, task.should_stop), kernels, options))
    search.check()
    return kernels.column(search.orders[0])
