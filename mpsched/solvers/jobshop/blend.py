"""Blends two plans into one halfway between them, as a new start for tabu search."""

from __future__ import annotations

from random import Random

from ...model.features import LONGEST_PATH, allows
from ...model.graph import ShopGraph
from ...model.plan import Plan
from ...plans.placer import earliest_plan


@allows(LONGEST_PATH)
def blend(graph: ShopGraph, one: Plan, other: Plan, generator: Random) -> Plan:
    """Steps go by the mean of their times in both, which keeps every order that they share."""
    keys = list(map(sum, zip(_middles(graph, one), _middles(graph, other))))
    machines = [generator.choice(both) for both in zip(one.machine, other.machine)]
    return earliest_plan(graph, sorted(one.order, key=keys.__getitem__), machines)


def _middles(graph: ShopGraph, plan: Plan) -> list[int]:
    """For each step, its earliest end less the longest path from its start on."""
    in_job, on_machine, middles = graph.tail[:], [0] * graph.machines, plan.end[:]
    for step in reversed(plan.order):
        job, machine = graph.job[step], plan.machine[step]
        rest = max(in_job[job], on_machine[machine]) + plan.end[step] - plan.start[step]
        in_job[job] = on_machine[machine] = rest
        middles[step] -= rest
    return middles
