"""Lower bounds for a flow shop, with and without a common job order."""

from __future__ import annotations

from itertools import combinations

from ..engine.run import Run
from ..kernels.protocol import Kernels
from ..model.columns import as_list, largest, smallest, total
from ..single.algorithms import lower_bound
from ..single.jobs import Jobs
from .graph import Shop
from .johnson import johnson_order

# Operations that each of the two costly bounds may go through, one by one.
STEP_BUDGET = 25_000
STEP_SECONDS = 1.5e-6


def one_order_suffices(shop: Shop, run: Run) -> bool:
    """With at most three machines, some optimal schedule has a common order."""
    return run.options.permutation or shop.machines <= 3


def raise_common_order_bound(bound: int, shop: Shop, run: Run) -> None:
    run.search.common_order_bound = max(run.search.common_order_bound, bound)
    if one_order_suffices(shop, run):
        run.search.raise_bound(bound)


def raise_bounds(shop: Shop, run: Run) -> None:
    """The one-machine bounds, and Johnson's for pairs of machines, the most loaded first."""
    search = run.search
    machines = shop.subproblems([None] * shop.machines)
    loads = [_load_bound(jobs, shop.kernels) for jobs in machines]
    longest_job = largest(shop.kernels.add(machines[0].processing, machines[0].delivery))
    search.raise_bound(max(longest_job, *loads))
    affordable = STEP_BUDGET // shop.jobs
    ranked = sorted(range(shop.machines), key=lambda machine: -loads[machine])
    for machine in ranked[:affordable]:
        search.raise_bound(lower_bound(machines[machine], run))
        search.add_work(shop.jobs * STEP_SECONDS)
    pairs = sorted(combinations(ranked[:30], 2), key=lambda pair: -loads[pair[0]] - loads[pair[1]])
    for pair in pairs[:affordable]:
        search.check()
        first, second = sorted(pair)
        bound = _pair_bound(machines[first], machines[second])
        search.add_work(shop.jobs * STEP_SECONDS)
        # Without a machine between them, two machines lose nothing by sharing an order.
        if second == first + 1:
            search.raise_bound(bound)
        raise_common_order_bound(bound, shop, run)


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
