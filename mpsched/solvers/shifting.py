"""Shifting bottleneck for any kind of shop: its loop, and the machines' subproblems in parallel.

Coarse-grained, each subproblem is one task that runs the serial subsolver. Fine-grained, the
workers form one group for each subproblem's RAA, and so all serve a lone one.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Protocol, TypeVar

from .. import kernels as backends
from ..engine.serve import Task
from ..engine.workers import Workers
from ..kernels.protocol import Kernels
from ..model.budget import Stopped
from ..model.columns import Native
from ..model.run_options import DEFAULT_EPS, Options
from ..model.search import Search
from .choice import SINGLE_SOLVERS
from .run import Run
from .single.algorithms import offer_orders
from .single.effort import require_affordable
from .single.jobs import Jobs, order_scorer
from .single.raa import coarsened_eps, raa_orders, raa_seconds

# Rounding for RAA or sorting for Schrage, and the scans around them, for each job.
JOB_SECONDS = 1.5e-6
CALL_SECONDS = 1e-4
# Shifting bottleneck rarely wins, so `auto` gives it this share of the time, unless asked for.
AUTO_SHARE, ASKED_SHARE = 0.04, 0.5


@dataclass(frozen=True)
class ShiftingSetup:
    """Each subproblem, of about `jobs` jobs, takes the best order of any of `subsolvers`."""

    grain: str
    subsolvers: tuple[str, ...]
    eps: Fraction
    machines: int
    jobs: int
    kernels: Kernels

    @property
    def stage(self) -> str:
        return f"psb-{self.grain}"

    def solves(self, reopt: bool) -> float:
        """How many subproblems the whole procedure has."""
        return self.machines**2 if reopt else self.machines * (self.machines + 1) / 2

    def seconds(self, reopt: bool) -> float:
        """An estimate for the whole procedure on one process."""
        each = len(self.subsolvers) * (CALL_SECONDS + self.jobs * JOB_SECONDS)
        each += self._raa_seconds(self.eps) if "raa" in self.subsolvers else 0
        return self.solves(reopt) * (each + self.machines * CALL_SECONDS / 4)

    def avoidable_seconds(self, eps: Fraction) -> float:
        """The part of the whole procedure's time that a coarser ε could save."""
        floor = self._raa_seconds(Fraction(str(DEFAULT_EPS)))
        return self.machines**2 * (self._raa_seconds(eps) - floor)

    def _raa_seconds(self, eps: Fraction) -> float:
        return raa_seconds(self.jobs, min(self.jobs, int(2 / eps) + 1), eps, self.kernels)


def named_setup(machines: int, jobs: int, run: Run) -> ShiftingSetup:
    """The setup of `-a psb`. It refuses an ε at which RAA cannot finish."""
    options = run.options
    subsolvers = (options.subsolver or "raa",)
    setup = ShiftingSetup(
        _grain(machines, run), subsolvers, options.eps, machines, jobs, run.kernels
    )
    if "raa" in subsolvers:
        require_affordable("psb", setup.avoidable_seconds, replace(options, subsolver=None))
    return setup


def automatic_setup(machines: int, jobs: int, run: Run) -> tuple[ShiftingSetup, Run] | None:
    """The setup under `auto` and the run to give it, or None where it would not pay."""
    options = run.options
    asked = bool(options.grain or options.subsolver)
    default = ("raa", "schrage") if asked else ("schrage",)
    subsolvers = (options.subsolver,) if options.subsolver else default
    grain = _grain(machines, run) if asked else "cg"
    setup = ShiftingSetup(grain, subsolvers, options.eps, machines, jobs, run.kernels)
    seconds = (ASKED_SHARE if asked else AUTO_SHARE) * run.horizon()
    if "raa" in subsolvers:
        setup = replace(setup, eps=coarsened_eps(setup.avoidable_seconds, seconds, run))
    if asked or setup.seconds(options.reopt) <= seconds:
        # The step that is under way when its share ends may still finish.
        return setup, run.within(seconds, grace=math.inf)
    return None


def _grain(machines: int, run: Run) -> str:
    """Fine-grained where there are more workers than machines, since only it can use them.

    The grains spend a work limit differently, so under one the workers may not decide.
    """
    spare_workers = run.workers.limit > machines and not run.budget.repeatable
    return run.options.grain or ("fg" if spare_workers else "cg")


class FixedOrders(Protocol):
    """The machines' orders that are fixed so far. It takes `seconds` to set up `subproblems`."""

    seconds: float

    def subproblems(self, machines: list[int]) -> list[Jobs]: ...

    def fix(self, machine: int, order: Native) -> None:
        """`order` is one of the machine's subproblem."""

    def without(self: Fixed, machine: int) -> Fixed:
        """A copy in which the machine has no order."""

    def longest_path(self) -> int: ...


Fixed = TypeVar("Fixed", bound=FixedOrders)


def fix_machines(orders: Fixed, unscheduled: list[int], setup: ShiftingSetup, run: Run) -> Fixed:
    """Fix one bottleneck after another, as far as the budget allows.

    After each, the earlier ones are solved again, and keep a new order if the longest path falls.
    """
    workers = run.workers.count_for(setup.seconds(run.options.reopt) / 4)
    earlier: list[int] = []
    with suppress(Stopped):
        while unscheduled:
            solved = _solve(orders, unscheduled, setup, workers, run)
            at = max(range(len(solved)), key=lambda index: solved[index][0])
            bottleneck = unscheduled.pop(at)
            orders.fix(bottleneck, solved[at][1])
            longest = orders.longest_path() if earlier else 0
            for machine in earlier:
                if run.budget.remaining() < 0:
                    break
                trial = orders.without(machine)
                trial.fix(machine, _solve(trial, [machine], setup, 1, run)[0][1])
                if (path := trial.longest_path()) < longest:
                    orders, longest = trial, path
            if run.budget.remaining() < 0:
                break
            if run.options.reopt:
                earlier.append(bottleneck)
    return orders


def _solve(
    fixed: FixedOrders, machines: list[int], setup: ShiftingSetup, workers: int, run: Run
) -> list[tuple[int, Native]]:
    """The value of each of these machines' subproblems, and its order."""
    subproblems = fixed.subproblems(machines)
    candidates = []
    for name in setup.subsolvers:
        run.budget.check()
        if (setup.grain, name) == ("fg", "raa"):
            candidates.append(raa_orders(subproblems, setup.eps, run))
        else:
            candidates.append(_serial_orders(name, subproblems, setup, workers, run))
        run.budget.spend(len(subproblems) * CALL_SECONDS)
    run.budget.spend(fixed.seconds)
    solved = []
    for jobs, orders in zip(subproblems, zip(*candidates)):
        valued = [(run.kernels.latest_delivery(*jobs, order)[0], order) for order in orders]
        solved.append(min(valued, key=lambda pair: pair[0]))
    return solved


def _serial_orders(
    name: str, subproblems: Sequence[Jobs], setup: ShiftingSetup, workers: int, run: Run
) -> list[Native]:
    arrays = {
        f"{index} {field}": column
        for index, jobs in enumerate(subproblems)
        for field, column in jobs._asdict().items()
    }
    # One hard subproblem must leave time for the rest, and hands in its best order so far.
    open_ended = any(solver.open_ended for solver in SINGLE_SOLVERS if solver.name == name)
    share = run.budget.remaining() / (setup.machines + 1) if open_ended else math.inf
    options = replace(run.options, algorithm=name, eps=setup.eps)
    tasks = [(run.kernels.NAME, index, options, share) for index in range(len(subproblems))]
    orders = run.workers.map(_solve_serially, tasks, arrays, workers, run.budget)
    if any(order is None for order in orders):
        raise Stopped
    return [order for order in orders if order is not None]


def _solve_serially(task: Task, backend: str, index: int, options: Options, share: float) -> Native:
    kernels, budget = backends.load(backend), task.budget.share(share)
    jobs = Jobs(*(kernels.column(task.arrays[f"{index} {field}"]) for field in Jobs._fields))
    search = Search(order_scorer(jobs, kernels))
    offer_orders(options.algorithm, jobs, Run(search, budget, Workers(1, budget), kernels, options))
    if not search.orders:
        task.budget.check()
        return kernels.order_by(jobs.release)
    return kernels.column(search.orders[0])
