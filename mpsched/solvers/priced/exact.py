"""An exact search for small job shops: the beam with no limit on its width, in whole numbers.

It makes all active plans (Giffler and Thompson) level by level. A partial plan is dropped if the
prices show that it cannot meet the target, or if another with the same steps is nowhere later.
"""

from __future__ import annotations

import numpy as np

from ...model.budget import Budget, Stopped
from ...model.features import FIXED_TIMES, allows
from ...model.graph import Cost, ShopGraph
from ...model.plan import Plan
from ...plans.placer import earliest_plan
from ..general.exact import PriceBound
from .array_shop import ArrayShop, Ints

LEVEL_SECONDS, ENTRY_SECONDS, MOST_ENTRIES = 2e-4, 1.5e-7, 4_000_000
# A plan is compared with so many of the best that have the same steps.
RIVALS = 8
NEVER = 2**61


@allows(FIXED_TIMES)
def best_within(graph: ShopGraph, prices: PriceBound, target: int, budget: Budget) -> Plan | None:
    """The best plan, or None if none meets the target. It stops once it is too wide to finish."""
    shop, machines = ArrayShop(graph, prices.points[-1]), graph.machines
    points, to_go, unsold = map(np.array, prices[1:])
    # A finished job waits for a machine that does not exist.
    machine_of = np.array([ways[0][0] for ways in graph.ways] + [machines] * graph.jobs)
    time_of, lag = np.array(graph.quickest + [NEVER] * graph.jobs), np.array(shop.lag)
    weight, due = shop.weight * prices.scale, np.array(graph.due)

    def job_cost(job: Ints, end: Ints) -> Ints:
        late = end - due[job]
        return weight[job] * (late > 0 if graph.cost is Cost.LATE else late.clip(0))

    node, start, free = shop.first[None], shop.release[None], np.zeros((1, machines + 1), np.int64)
    idle = np.flatnonzero(shop.first >= graph.size)
    paid, history = job_cost(idle, shop.release[idle]).sum()[None], []
    for depth in range(graph.size):
        work = LEVEL_SECONDS + node.size * ENTRY_SECONDS
        budget.check(work)
        if work * (graph.size - depth) / 3 > budget.remaining() or node.size > MOST_ENTRIES:
            raise Stopped
        machine, end, rows = machine_of[node], start + time_of[node], np.arange(len(node))
        first = rows, end.argmin(1)
        parent, job = np.nonzero(
            (machine == machine[first][:, None]) & (start < end[first][:, None])
        )
        step, end, rows = node[parent, job], end[parent, job], np.arange(len(parent))
        node, start, free, paid = node[parent], start[parent], free[parent], paid[parent]
        node[rows, job], start[rows, job] = shop.successor[step], end + lag[step]
        free[rows, machine_of[step]] = end
        paid += job_cost(job, end + lag[step]) * (shop.successor[step] >= graph.size)
        waiting, places = node < graph.size, machine_of[node] + rows[:, None] * (machines + 1)
        start = np.maximum(start, free.take(places)) * waiting
        # A machine can do nothing until a job that waits for it can start, or any step can end.
        lost = np.repeat((start + time_of[node]).min(1), machines + 1)
        np.minimum.at(lost, places.ravel(), start.ravel())
        free = np.maximum(free, lost.reshape(free.shape))
        free[:, machines] = 0
        bound = paid + (to_go[node, points.searchsorted(start, "right") - 1] * waiting).sum(1)
        bound -= unsold[range(machines), points.searchsorted(free[:, :-1], "right") - 1].sum(1)
        kept = np.flatnonzero(bound <= target * prices.scale)
        if not len(kept):
            return None
        kept = kept[bound[kept].argsort(kind="stable")]
        kept = kept[_undominated(node[kept], np.column_stack([start, free, paid])[kept])]
        node, start, free, paid = node[kept], start[kept], free[kept], paid[kept]
        history.append((parent[kept], step[kept]))
    order, row = [], int(paid.argmin())
    for parents, steps in reversed(history):
        order.append(int(steps[row]))
        row = parents[row]
    return earliest_plan(graph, order[::-1], machine_of[: graph.size].tolist())


def _undominated(nodes: Ints, values: Ints) -> Ints:
    """The rows for which none of the first with the same nodes has all values as low."""
    hashes = nodes @ np.random.default_rng(0).integers(1, 2**62, nodes.shape[1])
    order = hashes.argsort(kind="stable")
    firsts, table = (
        hashes[order].searchsorted(hashes[order]),
        np.hstack([nodes, -nodes, values])[order],
    )
    kept = np.ones(len(order), bool)
    for rival in range(RIVALS):
        rows = np.flatnonzero(kept & (firsts + rival < np.arange(len(order))))
        kept[rows[(table[firsts[rows] + rival] <= table[rows]).all(1)]] = False
    return order[kept]
