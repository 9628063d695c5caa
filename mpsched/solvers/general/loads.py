"""Sharing the work out over alternative machines, and the bounds that it gives."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ...model.budget import Budget
from ...model.features import WORST_JOB_BOUNDS, allows
from ...model.graph import ShopGraph, Way

WAY_SECONDS = 3e-7
PRICE_ROUNDS, PRICE_STEP, PRICE_SHARE = 150, 0.5, 0.01
# Prices are whole numbers of about this size, so that bounds are exact.
PRICE_UNIT = 10**6
MOST_POOLS = 200


class MachinePrices(NamedTuple):
    """What each machine's time is worth, at PRICE_UNIT for the dearest, and the bound from that."""

    of_machine: list[int]
    bound: int


def balanced_machines(graph: ShopGraph) -> list[int]:
    """A machine for each operation: the longest go first, each where it leaves the least load."""
    machine, loads = [0] * graph.size, [0] * graph.machines
    order = sorted(range(graph.size), key=lambda at: (len(graph.ways[at]) > 1, -graph.quickest[at]))
    for operation in order:
        chosen, time = min(graph.ways[operation], key=lambda way: loads[way[0]] + 3 * way[1])
        machine[operation] = chosen
        loads[chosen] += time
    return machine


@allows(WORST_JOB_BOUNDS)
def machine_prices(graph: ShopGraph, budget: Budget) -> MachinePrices:
    """Raises the prices of the machines that the cheapest choices overload.

    At any prices, the work costs at least each operation's cheapest way, and no machine gives more
    time than the score less its least head and tail. That is the Lagrangian bound.
    """
    heads, tails = graph.heads_and_tails(graph.quickest)
    counts: dict[tuple[Way, ...], int] = defaultdict(int)
    least = [[graph.horizon, graph.horizon] for _ in range(graph.machines)]
    for ways, head, tail in zip(graph.ways, heads, tails):
        counts[ways] += 1
        for machine, _ in ways:
            least[machine] = [min(least[machine][0], head), min(least[machine][1], tail)]
    # A machine may stay empty, so its margins count only up to a score that is surely needed.
    needed = max(map(sum, zip(heads, graph.quickest, tails)))
    margins = [min(head + tail, needed) for head, tail in least]
    best, logs = MachinePrices([PRICE_UNIT] * graph.machines, 0), [0.0] * graph.machines
    for step in range(PRICE_ROUNDS):
        prices = [round(PRICE_UNIT * math.exp(each - max(logs))) for each in logs]
        loads = margins[:]
        for ways, count in counts.items():
            _, machine, time = min([(prices[at] * time, at, time) for at, time in ways])
            loads[machine] += count * time
        bound = -(-sum(map(int.__mul__, prices, loads)) // sum(prices))
        if bound > best.bound:
            best = MachinePrices(prices, bound)
        rate = PRICE_STEP / math.sqrt(1 + step) / max(1, max(map(abs, loads)))
        logs = [each + rate * load for each, load in zip(logs, loads)]
        budget.spend(WAY_SECONDS * sum(map(len, counts)))
        if budget.is_over():
            break
    return best


def pools_of(graph: ShopGraph, budget: Budget) -> Iterator[tuple[frozenset[int], list[int]]]:
    """Sets of machines, each with the operations that no other machine may run."""
    members: dict[frozenset[int], list[int]] = defaultdict(list)
    for operation, ways in enumerate(graph.ways):
        if graph.counts(operation):
            members[frozenset([machine for machine, _ in ways])].append(operation)
    pools = sorted(members, key=lambda pool: -len(members[pool]) / len(pool))[:MOST_POOLS]
    whole = [frozenset().union(*members)] if graph.flexible and members else []
    for pool in dict.fromkeys([*whole, *pools]):
        inside = [at for other, each in members.items() if other <= pool for at in each]
        budget.check(WAY_SECONDS * (len(members) + 3 * len(inside)))
        yield pool, inside


@allows(WORST_JOB_BOUNDS)
def pool_bounds(graph: ShopGraph, budget: Budget) -> Iterator[int]:
    """A pool's work is shared by the machines that it uses.

    Each of those has an operation's head before its work, and an operation's tail after it.
    """
    heads, tails = graph.heads_and_tails(graph.quickest)
    for pool, inside in pools_of(graph, budget):
        work = sum([graph.quickest[at] for at in inside])
        ends = (sorted([side[at] for at in inside])[: len(pool)] for side in (heads, tails))
        margins = enumerate(accumulate(map(sum, zip(*ends))), 1)
        yield min(-(-(work + margin) // used) for used, margin in margins)
