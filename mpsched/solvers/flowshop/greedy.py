"""Iterated greedy (Ruiz and Stützle, 2007): take a few jobs out, and put each back at its best.

With job passing, a job may also overtake its predecessor part of the way down the machines, after
Benavides and Ritt. A backend runs as many chains side by side as it does well.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

from ...kernels.protocol import Chains
from ...model.budget import Budget
from ...model.columns import Column, total
from .line import Line

MOST_REMOVED = 3
# In mean processing times. It falls to nothing over the budget.
TEMPERATURE = 0.25
# The share of chains that give way to a better one in each step.
TURNOVER = 0.12


def iterated_greedy(
    line: Line, orders: Sequence[Column], passing: bool, seed: int, budget: Budget, bound: int
) -> Sequence[Column]:
    """The best schedule found from `orders`. It stops early on reaching `bound`."""
    chains: Chains = line.kernels.chains(line.table, orders, passing, seed)
    generator, jobs = random.Random(seed), range(line.jobs)
    mean_time = sum(map(total, line.times)) / line.jobs / line.machines
    best, step = line.longest_path(orders), 0.0
    held = [best] * chains.count
    while best > bound and budget.remaining() > step and not budget.is_over():
        began = budget.spent()
        count = generator.randint(1, min(MOST_REMOVED, line.jobs - 1))
        rebuilt = chains.rebuild(_removals(jobs, count, chains.count, generator))
        if min(rebuilt) < best:
            best = min(rebuilt)
            orders = chains.orders(rebuilt.index(best))
        temperature = TEMPERATURE * mean_time * budget.remaining() / budget.allowed
        sources = _survivors(held, rebuilt, temperature, generator)
        chains.go_on_from(sources)
        held = list(map((held + rebuilt).__getitem__, sources))
        budget.spend(count * chains.insertion_seconds)
        step = budget.spent() - began
    return orders


def _removals(jobs: range, count: int, chains: int, generator: random.Random) -> list[list[int]]:
    """Distinct jobs for each chain. Neighbours in one shuffle cost less than a sample each."""
    ring = generator.sample(jobs, min(len(jobs), count * chains))
    firsts = generator.choices(range(len(ring)), k=chains)
    ring *= 2
    return [ring[first : first + count] for first in firsts]


def _survivors(
    held: list[int], rebuilt: list[int], temperature: float, generator: random.Random
) -> list[int]:
    """What each chain goes on from, as an index into `held` followed by `rebuilt`."""
    count, values = len(held), held + rebuilt
    sources = [
        chain + count if new - old <= -temperature * math.log(1 - generator.random()) else chain
        for chain, (old, new) in enumerate(zip(held, rebuilt))
    ]
    for _ in range(int(TURNOVER * count + generator.random())):
        one, other = generator.randrange(count), generator.randrange(count)
        if values[sources[other]] < values[sources[one]]:
            sources[one] = sources[other]
    return sources
