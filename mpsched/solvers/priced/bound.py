"""The Lagrangian bound, in whole numbers: what the jobs must pay, less all that is on sale.

In any plan, the steps on a machine use different ticks, so together they pay no more than all its
time is worth. So the bound holds for any prices of 0 or more, however they were found. Time is cut
into cells, and each rounding can only lower what a job pays.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...model.budget import Budget
from ...model.features import CHAINS, allows
from ...model.graph import ShopGraph
from ..general.exact import PriceBound
from .array_shop import ArrayHours, ArrayShop, Ints, Prices

# What the proof takes for each step and cell, and for each different usage and cell.
ENTRY_SECONDS, USAGE_SECONDS = 1.5e-8, 1.2e-7
# The most entries in the tables of all usages, in those kept for the exact searches, and in those
# of a block of jobs, which then stay in the cache.
MOST_ENTRIES, MOST_KEPT, BLOCK_ENTRIES = 2_000_000, 250_000, 200_000
# Past this scale, finer prices add nothing.
LARGEST_SCALE = 2**40


def least_changeovers(graph: ShopGraph) -> list[dict[int, int]]:
    """By machine and family, the shortest changeover from any other step that may run there.

    It can be moved to just before its step. A machine's first step has only idle time before it,
    or the free time before time zero, so it can be charged for one too.
    """
    least: dict[int, dict[int, int]] = {}
    for kind in set(graph.work_kinds):
        table = graph.changeovers[kind]
        counts = Counter(graph.family[graph.job[at]] for at in graph.steps_on[kind] if table)
        # A pair that is missing takes no time.
        is_full = 2 * len(table) >= len(counts) * (len(counts) - 1)
        least[kind] = {
            own: min([table.get((at, own), 0) for at in counts if at != own or count > 1] or [0])
            for own, count in counts.items()
            if is_full
        }
    return [least[kind] for kind in graph.work_kinds]


class _Tariff:
    """A machine's prices in whole numbers, by its open time."""

    def __init__(self, hours: ArrayHours, points: Ints, rates: Ints) -> None:
        # Time before zero is free.
        self._from = np.append(-(2**61), hours.open_time(points))
        self._rates = np.append(0, rates)
        self._totals = np.append([0, 0], (np.diff(self._from[1:]) * rates[:-1]).cumsum())
        self._falls = np.append(0, (-np.diff(self._rates)).clip(0).cumsum())
        self.whole = int(self._totals[-1])

    def until(self, open_time: Ints) -> Ints:
        """The price of all time up to there."""
        at = self._from.searchsorted(open_time, "right") - 1
        return self._totals[at] + self._rates[at] * (open_time - self._from[at])

    def least(self, first: Ints, last: Ints, before: int, after: int) -> Ints:
        """At most the price of the time around any moment from `first` to `last`.

        A tick later, the price can fall by no more than all the falls of the rate that it spans.
        """
        price = self.until(first + after) - self.until(first - before)
        low, high = (
            self._from.searchsorted(at, "right") - 1 for at in (first - before, last + after)
        )
        return (price - (last - first) * (self._falls[high] - self._falls[low])).clip(0)


@allows(CHAINS)
def prove(
    shop: ArrayShop, prices: Prices, seconds: float, budget: Budget, with_tables: bool = False
) -> tuple[int, PriceBound | None]:
    """The bound, on as fine a grid as those seconds allow, and the exact searches' tables."""
    graph, kinds, scale = shop.graph, set(shop.graph.kinds), _scale(shop, prices)
    if scale < 1:
        return 0, None
    usages, batches = shop.batches(kinds, least_changeovers(graph))
    each_cell = (
        sum(len(steps) for steps, _ in batches) * ENTRY_SECONDS + len(usages) * USAGE_SECONDS
    )
    room = MOST_KEPT / len(shop.job) if with_tables else MOST_ENTRIES / len(usages)
    points = shop.points(max(1, int(min(seconds / each_cell, room))))
    rates = np.nan_to_num(prices.rates * scale, posinf=0).clip(0).astype(np.int64)
    rates[:, -1] = 0
    tariffs = {at: _Tariff(shop.hours[at], prices.points, rates[shop.pool[at]]) for at in kinds}
    # The open times at which a step can start in each cell. In the last, all time is free.
    cell_ends = np.append(points[1:] - 1, points[-1])
    starts = {at: [shop.hours[at].open_time(each) for each in (points, cell_ends)] for at in kinds}
    costs, onward = np.empty((2, len(usages), len(points)), np.int64)
    for usage, (machine, changeover, time, lag) in enumerate(usages):
        first, last = starts[machine]
        costs[usage] = tariffs[machine].least(first, last, changeover, time)
        ready = shop.hours[machine].end_at(first + time) + lag
        onward[usage] = points.searchsorted(ready, "right") - 1
        budget.check(USAGE_SECONDS * len(points))
    costs[:, -1] = 0
    total, released = 0, points.searchsorted(shop.release, "right") - 1
    tables: dict[int, list[int]] = {}
    block = max(1, BLOCK_ENTRIES // len(points))
    for low in range(0, graph.jobs, block):
        jobs = np.arange(low, min(graph.jobs, low + block))
        # By job and cell, the least that it pays from its node `at` on, if it is ready then.
        to_go, at = shop.job_costs(points, jobs) * scale, jobs + graph.size
        tables.update(zip(at.tolist(), to_go.tolist()) if with_tables else ())
        after = to_go.copy()
        for batch in reversed(batches):
            inside = slice(*batch.steps.searchsorted([graph.first[low], graph.first[jobs[-1] + 1]]))
            steps, own = batch.steps[inside], batch.usages[inside]
            rows = shop.job[steps] - low
            new = rows[at[rows] != steps]
            after[new], to_go[new], at[rows] = to_go[new], 2**62, steps
            paid = after.take(rows[:, None] * len(points) + onward[own]) + costs[own]
            to_go[rows] = np.minimum(to_go[rows], np.minimum.accumulate(paid[:, ::-1], 1)[:, ::-1])
            tables.update(zip(steps.tolist(), to_go[rows].tolist()) if with_tables else ())
            budget.check(ENTRY_SECONDS * paid.size)
        total += sum(to_go[jobs - low, released[jobs]].tolist())
    total -= sum([tariffs[kind].whole for kind in graph.kinds])
    if not with_tables:
        return -(-total // scale), None
    unsold = {at: (tariffs[at].whole - tariffs[at].until(starts[at][0])).tolist() for at in kinds}
    by_node = [tables[node] for node in range(len(tables))]
    kept = PriceBound(scale, points.tolist(), by_node, [unsold[kind] for kind in graph.kinds])
    return -(-total // scale), kept


def _scale(shop: ArrayShop, prices: Prices) -> int:
    """So many whole numbers to one of the score, with every sum within 64 bits."""
    rates, horizon = np.nan_to_num(prices.rates, posinf=0).clip(0), float(shop.horizon)
    # The exact search may try plans that end far beyond the horizon.
    latest = max(horizon, float(shop.graph.horizon))
    job = float(shop.weight.max()) * (latest + max(0.0, -float(shop.due.min())))
    machine = horizon * float(rates.max() + np.abs(np.diff(rates)).sum(1).max())
    largest = (1 + job + (shop.longest_route + 1) * machine) * (len(shop.weight) + len(shop.hours))
    return int(min(LARGEST_SCALE, 2**60 / largest))
