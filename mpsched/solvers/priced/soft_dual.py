"""What the jobs would pay at given prices, and how much of each machine they would ask for.

A job does not take only its cheapest timing, but each timing with a chance that falls with its
cost, by a factor of e for each `temperature`. That makes the total smooth in the prices, so good
prices take tens of steps to find and not hundreds. Floats are used, so this only steers.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .array_shop import ArrayShop, Floats, Ints

# Past this many temperatures, a chance is too small for a float.
LARGEST_EXPONENT = 700
TINY = 1e-305


class SoftDual:
    """Steps start only at `points`. A step's end is rounded to one, up or down by its usage."""

    def __init__(
        self, shop: ArrayShop, points: Ints, changeovers: Sequence[dict[int, int]]
    ) -> None:
        self._shop, cells = shop, np.arange(len(points))
        opened = np.array([shop.hours[machine].open_time(points) for machine in shop.leaders])
        self._lengths = np.diff(opened, append=opened[:, -1:]).astype(float)
        self.capacity = np.zeros_like(self._lengths)
        for hours, pool in zip(shop.hours, shop.pool):
            self.capacity[pool, :-1] += np.diff(hours.open_time(points))
        usages, batches = shop.batches(set(shop.leaders), changeovers)
        # By usage and starting cell: where it leaves and takes the machine among all pools' cells,
        # and the cell in which its job goes on. And by that cell, how many starts reach it.
        self._edges = edges = np.empty((2, len(usages), len(points)))
        onward, reaching = np.empty_like(edges, np.intp)
        for usage, (machine, changeover, time, lag) in enumerate(usages):
            pool = shop.pool[machine]
            own = opened[pool]
            for side, offset in enumerate((time, -changeover)):
                edges[side, usage] = np.interp(own + offset, own, cells) + pool * len(points)
            ends = np.interp(shop.hours[machine].end_at(own + time) + lag, points, cells)
            # The golden ratio spreads the roundings, so that they cancel along a route.
            onward[usage] = ends + 0.2 + 0.6 * (usage * 0.618 % 1)
            reaching[usage] = onward[usage].searchsorted(cells, "right")
        self._edge_cells, self._edge_parts = edges.astype(np.intp), edges % 1
        self._batches = [
            (
                steps, own,
                shop.successor[steps, None] * len(points) + onward[own],
                np.arange(len(steps))[:, None] * (len(points) + 1) + reaching[own],
                (own[:, None] * len(points) + cells).ravel(),
            )
            for steps, own in batches
        ]  # fmt: skip
        self._released = np.interp(shop.release, points, cells).round().astype(np.intp)
        costs = shop.job_costs(points).astype(float)
        self.job_costs = (costs - np.take_along_axis(costs, self._released[:, None], 1)).clip(0)
        self._open_to_job = cells >= self._released[:, None]

    def heat(self, temperatures: Floats) -> None:
        """One for each job."""
        self._temperatures = temperatures
        self._end_chances = np.exp(
            -(self.job_costs / temperatures[:, None]).clip(0, LARGEST_EXPONENT)
        )

    def _backward(self, rates: Floats) -> tuple[Floats, list[tuple[Floats, Floats]]]:
        """By node and cell, the summed chances of all ways on from there. And each batch's own."""
        shop, cell_prices = self._shop, rates * self._lengths
        before = cell_prices.cumsum(1) - cell_prices
        paid = before.take(self._edge_cells) + cell_prices.take(self._edge_cells) * self._edge_parts
        savings = paid[1] - paid[0]
        onward = np.zeros((len(shop.job), rates.shape[1]))
        onward[shop.graph.size :], kept = self._end_chances, []
        for steps, usages, following, _, _ in reversed(self._batches):
            own = savings[usages]
            own /= self._temperatures[shop.job[steps], None]
            np.exp(np.maximum(own, -LARGEST_EXPONENT, out=own), out=own)
            starting = onward.take(following)
            starting *= own
            onward[steps] += starting[:, ::-1].cumsum(1)[:, ::-1]
            kept.append((own, starting))
        return onward, kept[::-1]

    def costs_to_go(self, rates: Floats) -> Floats:
        """By node and cell, what its job still pays if it is ready there."""
        shop = self._shop
        temperatures = self._temperatures[shop.job, None]
        costs = -temperatures * np.log(self._backward(rates)[0] + TINY)
        # Where the chances have vanished, the job's own cost still rises.
        costs = np.maximum(costs, self.job_costs[shop.job] - 30 * temperatures)
        costs[shop.graph.size :] = self.job_costs
        return costs

    def value(self, rates: Floats) -> tuple[float, Floats]:
        """What the jobs pay less what all capacity is worth, and the overload of each cell.

        `job_totals` is left with what each job pays.
        """
        shop, (onward, kept) = self._shop, self._backward(rates)
        totals = onward[shop.first, self._released] + TINY
        self.job_totals = -self._temperatures * np.log(totals)
        arrived = np.zeros_like(onward)
        arrived[shop.first] = self._open_to_job / totals[:, None]
        starts = np.zeros(self._edges[0].size)
        for (steps, _, _, reaching, places), (own, starting) in zip(self._batches, kept):
            ready, sums = arrived[steps], np.zeros((len(steps), rates.shape[1] + 1))
            starting *= ready
            starts += np.bincount(places, starting.ravel(), len(starts))
            own *= ready
            own.cumsum(1, out=sums[:, 1:])
            arrived[shop.successor[steps]] += sums.take(reaching)
        whole, part = np.zeros((2, *rates.shape))
        for sign, cells, parts in zip((1, -1), self._edge_cells, self._edge_parts):
            whole.flat += sign * np.bincount(cells.ravel(), starts, rates.size)
            part.flat += sign * np.bincount(cells.ravel(), starts * parts.ravel(), rates.size)
        load = (part - whole.cumsum(1)) * self._lengths
        return float(self.job_totals.sum() - (rates * self.capacity).sum()), load - self.capacity
