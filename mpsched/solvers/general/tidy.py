"""Among plans with no worse a value: less changeover time, and then jobs open for less long."""

from __future__ import annotations

from random import Random
from typing import Callable

from ...model.budget import Budget
from ...model.features import PLACED, Feature, allows, serves
from ...model.graph import Cost, ShopGraph
from ...model.objectives import Objective
from ...model.plan import Plan
from ...plans.placer import changeover_times, earliest_plan
from ...plans.timing import plan_of
from ..cost_rule import mean_changeover
from ..rounds import Pacing, Turn, rounds, take_turns
from ..run import Run
from .annealing import anneal
from .penalty import FORBIDDEN, Charge, Penalty
from .windows import POLISHED_WINDOW_STEPS, round_overhead, window_round

# The first round takes this long for each squared step, within these limits.
FIRST_SECONDS, SHORTEST_ROUND, LONGEST_FIRST = 4e-6, 0.002, 1
# The rounds double for as long as each gains this share.
WORTHWHILE_CHANGEOVERS, WORTHWHILE_OPEN = 0.02, 0.1
# The temperatures of a round, and the share of the time that changeovers may take.
HOT, COLD, CHANGEOVER_SHARE = 0.3, 0.04, 0.9
# The share of the time that tidying gets where there is no proof.
TIDY_SHARE = 0.03


def then_tidy(solver: Callable[[Objective, Run], None], objective: Objective, run: Run) -> None:
    """The solver leaves a little of the time, or all that is left after its proof."""
    shop, budget = objective.shop, run.budget
    has_dates = shop.due is not None and shop.operations > shop.jobs
    overhead = round_overhead(shop.operations)
    if not (serves(tidy, objective) and (has_dates or Feature.CHANGEOVERS in shop.features)):
        return solver(objective, run)
    share = TIDY_SHARE * run.horizon()
    searching = run.within(budget.remaining() - (share if share > 3 * overhead else 0))
    solver(objective, searching)
    if run.search.best and not budget.is_over() and budget.remaining() > 2 * overhead:
        tidy(objective, run)
    if searching.budget.ended_by and not run.search.proved:
        budget.run_out()
    return None


@allows(PLACED)
def tidy(objective: Objective, run: Run) -> None:
    graph = objective.graph
    if graph.size < 2:
        return
    plan, generator = plan_of(objective, run.search.best), Random(run.options.seed)
    first = plan
    with run.search.stage("tidy"):
        if any(graph.changeovers):
            part = run.within(CHANGEOVER_SHARE * run.budget.remaining(), 1)
            plan = _lower(
                graph, plan, _changeover_penalty, 1, WORTHWHILE_CHANGEOVERS, generator, part
            )
        plan = _lower(graph, plan, _open_penalty, 2, WORTHWHILE_OPEN, generator, run)
        if plan is not first:
            run.search.offer(plan, wins_ties=True)


def untidiness(graph: ShopGraph, plan: Plan) -> tuple[int, int, int]:
    """The score, the changeover time, and the time from each job's first start to its end."""
    ends = graph.job_ends(plan.end)
    open_time = sum(
        [ends[job] - min(plan.start[own.start : own.stop]) for job, own in graph.working_jobs()]
    )
    return graph.score_of_jobs(ends), sum(changeover_times(graph, plan)), open_time


def _lower(
    graph: ShopGraph,
    plan: Plan,
    penalty_of: Callable[[ShopGraph, Plan], Penalty],
    figure: int,
    worthwhile: float,
    generator: Random,
    run: Run,
) -> Plan:
    """Rounds on one figure of the untidiness, for as long as they gain."""
    overhead, standing = round_overhead(graph.size), untidiness(graph, plan)
    first = max(SHORTEST_ROUND, min(LONGEST_FIRST, FIRST_SECONDS * graph.size**2))
    if graph.size >= POLISHED_WINDOW_STEPS:
        first = max(first, 3 * overhead)
    pacing = Pacing(first, 2, 30 * first, 1.5, overhead / 2, overhead)
    for seconds, _ in rounds(run, pacing, lambda: not run.budget.is_over()):
        before, penalty = standing[figure], penalty_of(graph, plan)
        if not before:
            break
        if graph.size >= POLISHED_WINDOW_STEPS:
            found = window_round(graph, plan, penalty, HOT, generator, run.within(seconds, 1))
        else:
            seeds = [generator.getrandbits(32) for _ in range(run.side_by_side(seconds))]
            turns = [Turn(_annealed, (graph, plan, penalty, seed), seconds) for seed in seeds]
            found = (each for _, each in take_turns(run, turns))
        for each in found:
            if (figures := untidiness(graph, each)) < standing:
                plan, standing = each, figures
            if graph.size >= POLISHED_WINDOW_STEPS and (
                plan is each or run.budget.remaining() < overhead
            ):
                break
        if standing[figure] > (1 - worthwhile) * before:
            break
    return plan


def _annealed(graph: ShopGraph, plan: Plan, penalty: Penalty, seed: int, budget: Budget) -> Plan:
    found = anneal(graph, plan, penalty, (HOT, COLD), Random(seed), budget)
    return earliest_plan(graph, found.order, found.machine)


def _deadlines(graph: ShopGraph, plan: Plan) -> list[Charge]:
    """Charges that keep each job from costing more than it does."""
    ends = graph.job_ends(plan.end)
    allowed = 0 if graph.adds_up else graph.score_of_jobs(ends)
    return [
        Charge(arcs, max(end, due + allowed), FORBIDDEN)
        for arcs, end, due, weight in zip(graph.endings, ends, graph.due, graph.weight)
        if not graph.adds_up or (weight and (graph.cost is not Cost.LATE or end <= due))
    ]


def _changeover_penalty(graph: ShopGraph, plan: Plan) -> Penalty:
    usual = max(mean_changeover(graph.changeovers[kind]) for kind in set(graph.work_kinds))
    return Penalty(usual, _deadlines(graph, plan), changeover_rate=1)


def _open_penalty(graph: ShopGraph, plan: Plan) -> Penalty:
    """A job gains for a later first step what it loses for a later end. Changeovers still lead."""
    charges = _deadlines(graph, plan)
    for job, steps in graph.working_jobs():
        if steps[1:]:
            first = min(steps, key=plan.start.__getitem__)
            charges += [Charge(graph.endings[job], 0, 1), Charge(((first, 0),), 0, -1)]
    rate = graph.horizon if any(graph.changeovers) else 0
    return Penalty(graph.mean_time, charges, rate)
