"""PSB, the parallel shifting bottleneck procedure (Badri, Algorithm 1), for a flow shop."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ...model.budget import Stopped
from ...model.columns import Column, total
from ...model.features import FLOW_SHOP, allows
from ..run import Run
from ..shifting import ShiftingSetup, named_setup, solve_subproblems
from .line import Line


def offer_psb(line: Line, run: Run) -> None:
    """`--algorithm psb`."""
    shifting_bottleneck(line, named_setup(line.machines, line.jobs, run), run)


@allows(FLOW_SHOP)
def shifting_bottleneck(line: Line, setup: ShiftingSetup, run: Run) -> None:
    """Offer PSB's schedule, or what it has when the budget is spent."""
    orders: list[Column | None] = [None] * line.machines
    with run.search.stage(setup.stage):
        with suppress(Stopped):
            for _ in _fix_machines(line, orders, setup, run):
                if run.budget.remaining() < 0:
                    break
        if any(order is not None for order in orders):
            _offer(line, orders, run)


def _fix_machines(
    line: Line, orders: list[Column | None], setup: ShiftingSetup, run: Run
) -> Iterator[None]:
    """Fill in `orders`, pausing after each change."""
    workers = run.workers.count_for(setup.seconds(run.options.reopt) / 4)
    unscheduled = [at for at, times in enumerate(line.times) if not line.skips or total(times)]
    if not unscheduled:
        orders[0] = run.kernels.column(range(line.jobs))
    fixed: list[int] = []
    while unscheduled:
        solved = _solve(line, orders, unscheduled, setup, workers, run)
        bottleneck = max(range(len(solved)), key=lambda index: solved[index][0])
        orders[unscheduled[bottleneck]] = solved[bottleneck][1]
        yield
        if run.options.reopt:
            yield from _reoptimize(line, orders, fixed, setup, run)
        fixed.append(unscheduled.pop(bottleneck))


def _reoptimize(
    line: Line, orders: list[Column | None], earlier: list[int], setup: ShiftingSetup, run: Run
) -> Iterator[None]:
    """Solve each earlier machine again, and keep its new order only if the makespan falls."""
    makespan = line.longest_path(orders)
    for machine in earlier:
        [(_, order)] = _solve(line, orders, [machine], setup, 1, run)
        trial = line.longest_path([*orders[:machine], order, *orders[machine + 1 :]])
        if trial < makespan:
            orders[machine], makespan = order, trial
        yield


def _solve(
    line: Line,
    orders: list[Column | None],
    machines: list[int],
    setup: ShiftingSetup,
    workers: int,
    run: Run,
) -> list[tuple[int, Column]]:
    """The value of each of these machines' subproblems, and its job order."""
    around = line.heads_and_tails(orders)
    subproblems = [line.subproblem(machine, around[machine]) for machine in machines]
    solved = solve_subproblems(subproblems, setup, workers, run)
    run.budget.spend(3 * line.pass_seconds)
    return [(value, line.whole_order(at, order)) for at, (value, order) in zip(machines, solved)]


def _offer(line: Line, orders: list[Column | None], run: Run) -> None:
    """After an early stop, a machine without an order follows the nearest one before it."""
    found = [order for order in orders if order is not None]
    if not line.common_order:
        last = found[0]
        run.search.offer([last := (last if order is None else order) for order in orders])
        return
    makespans = []
    for order in found:
        makespans.append(line.longest_path([order] * line.machines))
        run.budget.spend(line.pass_seconds)
        if run.budget.is_over():
            break
    run.search.offer([found[makespans.index(min(makespans))]] * line.machines)
