"""PSB, the parallel shifting bottleneck procedure (Badri, Algorithm 1), for a flow shop."""

from __future__ import annotations

from ...model.columns import Native, total
from ...model.features import FLOW_SHOP, allows
from ..run import Run
from ..shifting import ShiftingSetup, fix_machines, named_setup
from ..single.jobs import Jobs
from .line import Line


def offer_psb(line: Line, run: Run) -> None:
    """`--algorithm psb`."""
    shifting_bottleneck(line, named_setup(line.machines, line.jobs, run), run)


@allows(FLOW_SHOP)
def shifting_bottleneck(line: Line, setup: ShiftingSetup, run: Run) -> None:
    """Offer PSB's schedule, or what it has when the budget is spent."""
    with run.search.stage(setup.stage):
        fixed = _LineOrders(line, [None] * line.machines)
        working = [at for at, times in enumerate(line.times) if not line.skips or total(times)]
        if not working:
            fixed.orders[0] = run.kernels.column(range(line.jobs))
        orders = fix_machines(fixed, working, setup, run).orders
        if any(order is not None for order in orders):
            _offer(line, orders, run)


class _LineOrders:
    """The `FixedOrders` of a flow shop."""

    def __init__(self, line: Line, orders: list[Native | None]) -> None:
        self._line, self.orders, self.seconds = line, orders, 3 * line.pass_seconds

    def subproblems(self, machines: list[int]) -> list[Jobs]:
        around = self._line.heads_and_tails(self.orders)
        return [self._line.subproblem(machine, around[machine]) for machine in machines]

    def fix(self, machine: int, order: Native) -> None:
        self.orders[machine] = self._line.whole_order(machine, order)

    def without(self, machine: int) -> _LineOrders:
        return _LineOrders(self._line, [*self.orders[:machine], None, *self.orders[machine + 1 :]])

    def longest_path(self) -> int:
        return self._line.longest_path(self.orders)


def _offer(line: Line, orders: list[Native | None], run: Run) -> None:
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
