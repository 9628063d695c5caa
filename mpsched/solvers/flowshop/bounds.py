"""Lower bounds for a flow shop, with and without a common job order."""

from __future__ import annotations

from itertools import combinations

from ...kernels.protocol import Kernels
from ...model.columns import as_list, largest, smallest, total
from ...model.features import FLOW_SHOP, QUEUEING_FLOW_SHOP, allows
from ..run import Run
from ..single.bounds import lower_bound
from ..single.jobs import Jobs
from .johnson import johnson_order
from .line import Line

# Operations that each of the two costly bounds may go through, one by one.
STEP_BUDGET = 25_000
STEP_SECONDS = 1.5e-6


@allows(FLOW_SHOP)
def raise_common_order_bound(line: Line, bound: int, run: Run) -> None:
    """`bound` holds for common orders in which every job queues at every machine."""
    if line.one_order_suffices:
        run.search.raise_bound(bound)
    elif line.features <= QUEUEING_FLOW_SHOP:
        run.search.common_order_bound = max(run.search.common_order_bound, bound)


@allows(FLOW_SHOP)
def raise_bounds(line: Line, run: Run) -> None:
    """The one-machine bounds, and Johnson's for pairs of machines, the most loaded first."""
    search = run.search
    around = line.heads_and_tails([None] * line.machines)
    search.raise_bound(largest(line.kernels.add(around[0].processing, around[0].delivery)))
    subproblems = [line.subproblem(machine, jobs) for machine, jobs in enumerate(around)]
    loads = {
        at: _load_bound(jobs, line.kernels) for at, jobs in enumerate(subproblems) if jobs.size
    }
    search.raise_bound(max(loads.values(), default=0))
    affordable = STEP_BUDGET // line.jobs
    ranked = sorted(loads, key=lambda machine: -loads[machine])
    for machine in ranked[:affordable]:
        search.raise_bound(lower_bound(subproblems[machine], run))
    pairs = sorted(combinations(ranked[:30], 2), key=lambda pair: -loads[pair[0]] - loads[pair[1]])
    for pair in pairs[:affordable]:
        run.budget.check(line.jobs * STEP_SECONDS)
        first, second = sorted(pair)
        bound = _pair_bound(around[first], around[second])
        # Neighbouring machines lose nothing by a common order, or by queueing for a time of 0.
        if second == first + 1:
            search.raise_bound(bound)
        raise_common_order_bound(line, bound, run)


def _load_bound(jobs: Jobs, kernels: Kernels) -> int:
    """The least head, all the work, and the least tail. No job is first and last, if two exist."""
    heads, work, tails = jobs
    openers, closers = kernels.order_by(heads)[:2], kernels.order_by(tails)[:2]
    ends = [heads[one] + tails[other] for one in openers for other in closers if one != other]
    return int(min(ends, default=heads[0] + tails[0])) + total(work)


def _pair_bound(first: Jobs, second: Jobs) -> int:
    """The two-machine optimum, with the machines between them as delays (Mitten's rule)."""
    before, after = as_list(first.processing), as_list(second.processing)
    reach = [late - early for early, late in zip(as_list(first.release), as_list(second.release))]
    leave = [span - one + other for span, one, other in zip(reach, before, after)]
    started = end = 0
    for job in johnson_order(reach, leave):
        end = max(end, started + reach[job]) + after[job]
        started += before[job]
    return end + smallest(first.release) + smallest(second.delivery)
