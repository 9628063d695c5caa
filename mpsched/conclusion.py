"""From a search's scores to what the user is told. Every claim of a result is made here."""

from __future__ import annotations

from typing import Callable

from .model.objectives import Makespan, MaxLateness, Objective
from .model.problems import Problem
from .model.result import Progress, Result, Stage
from .model.schedule import Schedule
from .model.search import Snapshot
from .solvers.run import Run
from .timing import time_orders


def conclude(problem: Problem, goal: Objective, run: Run, clock: Callable[[], float]) -> Result:
    """The result of a finished run."""
    search, shop = run.search, goal.shop
    orders = [run.kernels.column(order) for order in search.orders]
    score, bound = search.value, _for_original(search.bound, problem, goal)
    values = {goal.name: goal.number(score)}
    if Makespan.name not in values:
        makespan = Makespan(shop, problem.scale)
        ends = time_orders(shop, orders, run.kernels).jobs
        values[makespan.name] = makespan.number(makespan.score(ends))
    claims: dict[str, Callable[[], bool]] = {
        "within_eps": lambda: goal.is_within(run.options.eps, score, bound),
        "best_common_order": lambda: (
            score <= _for_original(search.common_order_bound, problem, goal)
        ),
    }
    claimed = {name: claims[name]() for name in problem.claims}
    if search.proved and score != bound:
        search.note("the schedule is optimal for the rounded times; the bound holds for the given")
    ended_by = run.budget.ended_by
    if search.proved and ended_by != "interrupt":
        ended_by = "proof" if score == bound else None
    return Result(
        problem=problem.kind,
        jobs=problem.jobs,
        machines=problem.machines,
        algorithm=run.options.algorithm,
        objective=goal.name,
        makespan=values[Makespan.name],
        max_lateness=values.get(MaxLateness.name),
        lower_bound=goal.number(bound),
        gap=goal.gap(score, bound),
        status="optimal" if score == bound else "feasible",
        within_eps=claimed.get("within_eps"),
        best_common_order=claimed.get("best_common_order"),
        stopped_by=ended_by or "finished",
        seconds=clock(),
        backend=run.kernels.NAME,
        processes=run.workers.used,
        seed=run.options.seed,
        stages=[
            Stage(stage.name, goal.number(stage.value), stage.seconds)
            for stage in search.stages
            if stage.value is not None
        ],
        schedule=Schedule(orders, problem, goal),
        notes=search.notes,
        history=[progress_of(snapshot, problem, goal) for snapshot in search.history],
    )


def progress_of(snapshot: Snapshot, problem: Problem, goal: Objective) -> Progress:
    score, bound = snapshot.value, _for_original(snapshot.bound, problem, goal)
    return Progress(
        snapshot.stage,
        None if score is None else goal.number(score),
        goal.number(bound),
        None if score is None else goal.gap(score, bound),
        snapshot.seconds,
    )


def _for_original(bound: int, problem: Problem, goal: Objective) -> int:
    """A bound on the rounded times, lowered until it holds for the times that were given."""
    return max(0, bound - goal.rounding_error(problem.rounding)) if problem.rounding else bound
