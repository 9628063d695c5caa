"""Iterated greedy (Ruiz and Stützle, 2007): take a few jobs out, and put each back at its best.

With job passing, a job may also change places part of the way down the machines, after Benavides
and Ritt. A backend runs as many chains side by side as it does well.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from ...kernels.protocol import Chains
from ...model.budget import Budget
from ...model.columns import Native, total
from ...model.features import QUEUEING_FLOW_SHOP, allows
from .line import Line

# In mean processing times. It falls to nothing over the budget.
TEMPERATURE = 0.25
# With passing, a search is long if each chain can insert each job this often.
LONG_SEARCH = 40


class _GreedyStyle(NamedTuple):
    fewest_removed: int
    most_removed: int
    turnover: float  # the share of chains that give way to a better one in each step
    partial: float  # the share of steps that rebuild only the first or the last machines


# A short search must press on from the best that it has, while a long one can keep its variety.
SHORT, LONG = _GreedyStyle(1, 3, 0.12, 0), _GreedyStyle(2, 5, 0.04, 0.4)


@allows(QUEUEING_FLOW_SHOP)
def iterated_greedy(
    line: Line, orders: Sequence[Native], passing: bool, seed: int, budget: Budget, bound: int
) -> Sequence[Native]:
    """The best schedule found from `orders`. It stops early on reaching `bound`."""
    chains: Chains = line.kernels.chains(line.table, orders, passing, seed)
    generator, jobs = random.Random(seed), range(line.jobs)
    mean_time = sum(map(total, line.times)) / line.jobs / line.machines
    best, step = line.longest_path(orders), chains.insertion_seconds
    insertions = budget.allowed / chains.insertion_seconds
    style = LONG if passing and insertions > LONG_SEARCH * line.jobs else SHORT
    held = [best] * chains.count
    while best > bound and budget.remaining() > step and not budget.is_over():
        began = budget.spent()
        count = min(generator.randint(style.fewest_removed, style.most_removed), line.jobs - 1)
        machines = _some_machines(line.machines, style.partial, generator)
        rebuilt = chains.rebuild(_removals(jobs, count, chains.count, generator), machines)
        if min(rebuilt) < best:
            best = min(rebuilt)
            orders = chains.orders(rebuilt.index(best))
        temperature = TEMPERATURE * mean_time * budget.remaining() / budget.allowed
        sources = _survivors(held, rebuilt, temperature, style.turnover, generator)
        chains.go_on_from(sources)
        held = list(map((held + rebuilt).__getitem__, sources))
        budget.spend(count * chains.insertion_seconds * len(machines) / line.machines)
        step = budget.spent() - began
    return orders


def _some_machines(machines: int, partial: float, generator: random.Random) -> range:
    """Some optimum has one order on the first two and on the last two, so those stay together."""
    if machines < 4 or generator.random() >= partial:
        return range(machines)
    cut = generator.randint(2, machines - 2)
    return generator.choice([range(cut), range(cut, machines)])


def _removals(jobs: range, count: int, chains: int, generator: random.Random) -> list[list[int]]:
    """Distinct jobs for each chain. Neighbours in one shuffle cost less than a sample each."""
    ring = generator.sample(jobs, min(len(jobs), count * chains))
    firsts = generator.choices(range(len(ring)), k=chains)
    ring *= 2
    return [ring[first : first + count] for first in firsts]


def _survivors(
    held: list[int],
    rebuilt: list[int],
    temperature: float,
    turnover: float,
    generator: random.Random,
) -> list[int]:
    """What each chain goes on from, as an index into `held` followed by `rebuilt`."""
    count, values = len(held), held + rebuilt
    sources = [
        chain + count if new - old <= -temperature * math.log(1 - generator.random()) else chain
        for chain, (old, new) in enumerate(zip(held, rebuilt))
    ]
    for _ in range(int(turnover * count + generator.random())):
        one, other = generator.randrange(count), generator.randrange(count)
        if values[sources[other]] < values[sources[one]]:
            sources[one] = sources[other]
    return sources
