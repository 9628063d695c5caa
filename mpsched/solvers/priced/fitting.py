"""Finds the prices at which the jobs ask for no more of a machine than there is.

It begins on a few wide cells at a high temperature, and halves both from level to level.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...model.budget import Budget
from .array_shop import ArrayShop, Floats, Prices
from .soft_dual import SoftDual

FEWEST_CELLS, MOST_CELLS, MOST_ENTRIES = 8, 1500, 1_000_000
# Evaluations on the finest level. Coarser ones are cheaper, and get a few more.
EVALUATIONS, COARSE_POWER = 16, 0.4
# All levels together take about this many times as long as the finest, and each so many times
# as long as the one before.
ALL_LEVELS, NEXT_LEVEL = 3.2, 1.5
# What an evaluation takes for each step and cell, and for each place in the longest route.
ENTRY_SECONDS, PLACE_SECONDS = 2.5e-8, 6e-5
# A temperature below this share of what a cell's delay costs would show the grid's steps.
GRID_SOFTNESS = 0.15
# A job's temperature is at least its cost over this, so that its chances stay within floats.
LARGEST_COST = 450
REMEMBERED_STEPS = 12


class Fit(NamedTuple):
    """`dual` is left at the temperatures for which the prices were fitted."""

    prices: Prices
    dual: SoftDual


def affordable_cells(steps: int, longest_route: int, seconds: float) -> int:
    """The finest grid that can be fitted in that time, for so many steps on all their pools."""
    each = seconds / (ALL_LEVELS * EVALUATIONS) - 2 * longest_route * PLACE_SECONDS
    return int(min(each / (steps * ENTRY_SECONDS), MOST_ENTRIES / steps, MOST_CELLS))


def fit_prices(
    shop: ArrayShop,
    changeovers: Sequence[dict[int, int]],
    cells: int,
    softness: float,
    budget: Budget,
    known: Prices | None = None,
) -> Fit:
    """The temperature ends at what `softness` step times of delay cost, if the grid allows it.

    With `known` prices, only the finest level is fitted. When time is short, the finest are not.
    """
    graph, count, prices = shop.graph, cells, known
    while count >= 2 * FEWEST_CELLS and not known:
        count = -(-count // 2)
    paid, last_delay = np.zeros(graph.jobs), math.inf
    while True:
        began, points = budget.spent(), shop.points(count)
        dual = SoftDual(shop, points, changeovers)
        rates = _resampled(prices, points) if prices else np.zeros_like(dual.capacity)
        if known and last_delay == math.inf:
            dual.heat(np.full(graph.jobs, 4 * shop.tick_cost * shop.horizon / LARGEST_COST))
            dual.value(rates)
            paid = dual.job_totals
        grid_delay = GRID_SOFTNESS * shop.horizon / count
        least = max(softness * shop.step_ticks, grid_delay / 2)
        delay = max(softness * shop.step_ticks * cells / count, grid_delay)
        delay = min(delay, max(least, last_delay / 2))
        dual.heat(np.maximum(shop.tick_cost * delay, paid / LARGEST_COST))
        # An overload counts for its share of the cell's capacity.
        scale = (dual.capacity > 0) / np.maximum(dual.capacity, dual.capacity.mean() / 4 + 1e-9)
        scale *= 0.3 * shop.tick_cost * delay / graph.mean_time
        evaluations = int(EVALUATIONS * (cells / count) ** COARSE_POWER)
        seconds = graph.size * len(points) * ENTRY_SECONDS + shop.longest_route * PLACE_SECONDS
        prices = Prices(points, _ascend(dual.value, rates, scale, evaluations, seconds, budget))
        paid, last_delay, took = dual.job_totals, delay, budget.spent() - began
        if count < cells and budget.remaining() > NEXT_LEVEL * took:
            count = min(cells, 2 * count)
        elif delay > least * (1 if budget.remaining() > took else 2) and not budget.is_over():
            cells = count
        else:
            return Fit(prices, dual)


def _resampled(prices: Prices, points: np.ndarray) -> Floats:
    old, new = ((each + np.append(each[1:], each[-1])) / 2 for each in (prices.points, points))
    rates = np.array([np.interp(new, old, own) for own in prices.rates])
    rates[:, -1] = 0
    return rates


def _ascend(
    value_of: Callable[[Floats], tuple[float, Floats]],
    rates: Floats,
    scale: Floats,
    evaluations: int,
    seconds: float,
    budget: Budget,
) -> Floats:
    """L-BFGS (Nocedal) upwards, with no rate below 0. `scale` is the first step for each slope."""
    (value, slope), length, direction = value_of(rates), 1.0, None
    history: list[tuple[Floats, Floats, float]] = []
    for _ in range(evaluations):
        budget.spend(seconds)
        if budget.is_over():
            break
        free = (rates > 0) | (slope > 0)
        if direction is None:
            direction, length, shares = slope * free, 1.0, []
            for step, change, inverse in reversed(history):
                shares.append(inverse * (step * direction).sum())
                direction -= shares[-1] * change * free
            direction *= scale
            for (step, change, inverse), share in zip(history, reversed(shares)):
                direction += (share - inverse * (change * direction).sum()) * step * free
        trial = (rates + length * direction).clip(0)
        trial_value, trial_slope = value_of(trial)
        if not trial_value > value:
            length /= 4
            continue
        step, change = trial - rates, (slope - trial_slope) * free
        if (curvature := float((step * change).sum())) > 0:
            history = [*history[-REMEMBERED_STEPS:], (step, change, 1 / curvature)]
            scale = scale * curvature / max((change * change * scale).sum(), 1e-300)
        rates, value, slope, direction = trial, trial_value, trial_slope, None
    return rates
