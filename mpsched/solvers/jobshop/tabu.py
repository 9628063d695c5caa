"""Tabu search on critical blocks (Nowicki and Smutnicki), for the makespan or largest lateness."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from random import Random
from typing import Callable

from ...model.budget import Budget
from ...model.features import LONGEST_PATH, allows
from ...model.graph import ShopGraph
from ...model.plan import Plan
from ...plans.placer import earliest_plan
from ..general.loads import PRICE_SHARE, machine_prices
from ..general.portfolio import LocalSearch, SearchStart
from ..run import Run
from .blend import blend
from .disjunctive_graph import Network, StepNode
from .tabu_moves import Neighbourhood

# A move stays barred for TENURE + jobs/machines iterations, or up to twice that.
TENURE = 6
# What a tick of work on a machine of mean price adds to a move's estimate.
SURCHARGE = 0.7
# After this many iterations without a record, the search goes back to the record.
PATIENCE = 4000
ITERATION_SECONDS = 2.5e-5
STEP_SECONDS = 1.1e-7
# The budget is asked after about this much work.
CHECK_SECONDS = 1e-3


def iteration_seconds(graph: ShopGraph) -> float:
    return (ITERATION_SECONDS + graph.size * STEP_SECONDS) * (1 + graph.flexible)


@allows(LONGEST_PATH)
def tabu_for(graph: ShopGraph, run: Run) -> LocalSearch:
    """The search for this shop. With alternatives, it needs the price of each machine's time."""
    prices = []
    if graph.flexible:
        found = machine_prices(graph, run.budget.share(PRICE_SHARE * run.horizon())).of_machine
        prices = [SURCHARGE * price * len(found) / sum(found) for price in found]
    return LocalSearch("tabu", partial(_tabu_search, prices), blend, iteration_seconds(graph))


def _tabu_search(
    prices: Sequence[float], graph: ShopGraph, start: SearchStart, budget: Budget
) -> Plan:
    """The last of the best schedules seen. `prices` are what a tick of work adds to an estimate."""
    network, generator = Network(graph, start.plan), Random(start.seed)
    neighbourhood = Neighbourhood(network.machine_ends, prices, generator)
    tenure, chance = TENURE + graph.jobs / graph.machines, generator.random
    per_check = 1 + int(CHECK_SECONDS / iteration_seconds(graph))
    record, best = float("inf"), (network.order[:], network.machine[:])
    iteration = record_at = 0
    while True:
        score, blocks = _critical_blocks(network, chance)
        if score <= record:
            record_at = iteration if score < record else record_at
            record, best = score, (network.order[:], network.machine[:])
        iteration += 1
        if iteration % per_check == 0:
            budget.spend(per_check * iteration_seconds(graph))
            if budget.is_over():
                break
        move = neighbourhood.best(blocks, iteration, record)
        if (move is None and score <= record) or record <= start.enough:
            break
        if move is None or iteration - record_at > PATIENCE:
            network.load(*best)
            record_at = iteration
            continue
        node, before, machine, time, holder, barred = move
        holder.barred[barred] = iteration + tenure * (1 + chance())
        network.move(node, before, machine, time)
    return earliest_plan(graph, [node.index for node in best[0]], best[1])


def _critical_blocks(
    network: Network, chance: Callable[[], float]
) -> tuple[float, list[list[StepNode]]]:
    """The score, and the blocks of one of the paths that set it, from its end back."""
    ends = [node.end + node.job_after.rest for node in network.last_of_job]
    score = max(ends)
    job = ends.index(score)
    for _ in range(int(chance() * ends.count(score))):
        job = ends.index(score, job + 1)
    node = network.last_of_job[job]
    blocks = [[node]]
    while True:
        on_machine, in_job = node.before, node.job_before
        if on_machine.end > in_job.end or (on_machine.end == in_job.end and chance() < 0.5):
            node = on_machine
            blocks[-1].append(node)
        elif in_job.place >= 0:
            node = in_job
            blocks.append([node])
        else:
            return score, blocks
