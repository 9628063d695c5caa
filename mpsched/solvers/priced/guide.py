"""What the beam search looks up: prices, costs to go and calendars, as tables by the tick.

Its ticks may be coarser than the shop's. The beam only picks orders, and the placer times them.
"""

from __future__ import annotations

import math

import numpy as np

from ...model.graph import Cost, ShopGraph
from .array_shop import ArrayHours, ArrayShop, Floats, Ints
from .fitting import Fit

# The tables reach this many horizons ahead, and a usual step has at most this many of their ticks.
REACH, STEP_TICKS = 2, 60
MOST_ENTRIES = 4_000_000


def tick_of(graph: ShopGraph) -> int:
    """How many of the shop's ticks make one in the tables."""
    common = math.gcd(*graph.quickest)
    return common * max(1, int(graph.mean_time / STEP_TICKS / common))


def tables_fit(graph: ShopGraph, horizon: int) -> bool:
    times = REACH * horizon // tick_of(graph) * len(set(graph.kinds))
    changeovers = sum(map(bool, graph.changeovers)) * (len(set(graph.family)) + 1) ** 2
    return max(times, changeovers, graph.size * max(map(len, graph.ways))) <= MOST_ENTRIES


class BeamGuide:
    """`open_time`, `end_at` and `price` are indexed by a machine's `offset` plus a time.

    `machines` and `times` go by node and choice. A choice that a node lacks takes `never`.
    """

    def __init__(self, shop: ArrayShop, fit: Fit, price_factor: float) -> None:
        graph, (points, rates) = shop.graph, fit.prices
        self.shop, self.tick = shop, tick_of(graph)
        self.step_ticks = max(1, round(graph.mean_time / self.tick))
        self.never = REACH * shop.horizon // self.tick + 2
        ticks, kinds = np.arange(self.never + 1) * self.tick, sorted(set(graph.kinds))
        self.offset = np.searchsorted(kinds, graph.kinds) * len(ticks)
        self.has_calendars = any(each.calendar for each in graph.hours)
        hours = [ArrayHours(graph.hours[kind].calendar, int(ticks[-1])) for kind in kinds]
        self.open_time = self._in_ticks(np.concatenate([own.open_time(ticks) for own in hours]))
        self.end_at = self._in_ticks(np.concatenate([own.end_at(ticks) for own in hours]))
        self.end_at.reshape(len(kinds), -1)[:, -1] = self.never
        rates = rates * price_factor
        own_rates = (rates[shop.pool[kind]] for kind in kinds)
        self.price = np.concatenate(
            [
                self._prices(own.open_time(points), each, ticks)
                for own, each in zip(hours, own_rates)
            ]
        )
        self._set_costs(fit.dual.costs_to_go(rates), points, ticks)
        self._set_ways(graph)
        self._set_changeovers(graph)
        self.release = self._in_ticks(shop.release)
        self.lag = self._in_ticks(np.array(shop.lag + [0] * graph.jobs))

    def _in_ticks(self, times: Ints) -> Ints:
        return ((times + self.tick // 2) // self.tick).clip(0, self.never - 1)

    def _prices(self, opened: Ints, rates: Floats, ticks: Ints) -> Floats:
        """The price of all open time up to each tick. Steps were priced at each cell's start."""
        lengths = np.diff(opened, append=opened[-1] + 1)
        middles = opened + np.minimum(lengths, self.shop.graph.mean_time) / 2
        each = np.interp(ticks - self.tick / 2, middles[lengths > 0], rates[lengths > 0])
        return each.cumsum() * self.tick

    def _set_costs(self, costs: Floats, points: Ints, ticks: Ints) -> None:
        shop, beyond = self.shop, ticks[-1] + 1
        rises = shop.weight * (beyond - np.maximum(points[-1], shop.due)).clip(0)
        last = costs[:, -1] + rises[shop.job] * (shop.graph.cost is not Cost.LATE)
        self._costs = np.column_stack([costs, last]).ravel()
        self._slopes, self._cells = np.diff(self._costs, append=0), len(points) + 1
        places = np.interp(ticks, np.append(points, beyond), np.arange(self._cells))
        self._cell, self._part = places.astype(np.intp), places % 1

    def _set_ways(self, graph: ShopGraph) -> None:
        shape = graph.size + graph.jobs, max(map(len, graph.ways))
        self.machines, self.times = np.zeros(shape, np.intp), np.full(shape, self.never)
        for step, ways in enumerate(graph.ways):
            self.machines[step, : len(ways)] = [machine for machine, _ in ways]
            self.times[step, : len(ways)] = [round(time / self.tick) or 1 for _, time in ways]
        # By node, the pool of its first choice, or -1 for a job's end.
        self.pool = np.array(self.shop.pool)[self.machines[:, 0]]
        self.pool[graph.size :] = -1

    def _set_changeovers(self, graph: ShopGraph) -> None:
        """A machine's `state` is its row of the table. One without changeovers keeps row 0."""
        families = sorted(set(graph.family))
        number = {family: at for at, family in enumerate([*families, -1])}
        self.family = np.array([number[family] for family in graph.family])
        self.changes = np.array([bool(table) for table in graph.changeovers])
        self.first_row = (self.changes.cumsum() * len(number) - len(families)) * self.changes
        self.first_state = self.first_row + len(families) * self.changes
        rows = np.zeros((int(self.first_state.max()) + 1, len(families)), np.int64)
        for first, table in zip(self.first_row, graph.changeovers):
            for (before, after), time in table.items():
                if before in number and after in number:
                    rows[first + number[before], number[after]] = time
        self.changeovers = self._in_ticks(rows)

    def cost_to_go(self, nodes: Ints, ready: Ints) -> Floats:
        places = nodes * self._cells + self._cell.take(ready)
        return self._costs.take(places) + self._slopes.take(places) * self._part.take(ready)
