"""From a search's scores to what the user is told. Every claim of a result is made here."""

from __future__ import annotations

from functools import cache
from typing import Any, Callable

from ..model.columns import Column, as_list
from ..model.features import ONE_MACHINE
from ..model.objectives import LateJobs, Makespan, MaxLateness, Objective, TotalTardiness, WorstJob
from ..model.plan import Plan
from ..model.problem import Problem
from ..model.schedule import Schedule
from ..model.search import Snapshot
from ..model.solution import Progress, Stage
from ..model.units import Number
from ..plans.timing import changeover_time, job_ends_of, scorer
from ..solvers.run import Run
from .result import Result


def conclude(problem: Problem, goal: Objective, run: Run, clock: Callable[[], float]) -> Result:
    """The result of a finished run."""
    search, shop = run.search, goal.shop
    best = search.best
    if not isinstance(best, Plan):
        best = [run.kernels.column(order) for order in best]
    score, bound = search.value, goal.unrounded(search.bound, problem.rounding)

    @cache
    def ends() -> Column:
        return job_ends_of(goal, best, run.kernels)

    def value_of(kind: type[Objective]) -> Number:
        if isinstance(goal, kind):
            return goal.number(score)
        other = kind(shop, problem.scale)
        is_one_pass = shop.features <= ONE_MACHINE and not isinstance(best, Plan)
        if is_one_pass and isinstance(other, WorstJob):
            return other.number(scorer(other, run.kernels, run.spread)(best))
        return other.number(other.score(ends()))

    dated, common_bound = shop.due is not None, search.common_order_bound
    figures: dict[str, Callable[[], Any]] = {
        "within_eps": lambda: goal.is_within(run.options.eps, score, bound),
        "best_common_order": lambda: score <= goal.unrounded(common_bound, problem.rounding),
        "operations": lambda: shop.working_operations,
        "late_jobs": lambda: (
            sum(LateJobs(shop, problem.scale).costs(as_list(ends()))) if dated else None
        ),
        "total_tardiness": lambda: value_of(TotalTardiness) if dated else None,
        "changeover_time": lambda: problem.scale.number(changeover_time(goal, best)),
    }
    wanted = {
        name: figure() if name in problem.figures else None for name, figure in figures.items()
    }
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
        makespan=value_of(Makespan),
        max_lateness=value_of(MaxLateness) if dated else None,
        lower_bound=goal.number(bound),
        gap=goal.gap(score, bound),
        status="optimal" if score == bound else "feasible",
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
        schedule=Schedule(best, problem, goal),
        notes=list(dict.fromkeys([*problem.notes, *search.notes])),
        history=[progress_of(snapshot, problem, goal) for snapshot in search.history],
        objective_value=goal.number(score),
        **wanted,
    )


def progress_of(snapshot: Snapshot, problem: Problem, goal: Objective) -> Progress:
    score, bound = snapshot.value, goal.unrounded(snapshot.bound, problem.rounding)
    return Progress(
        snapshot.stage,
        None if score is None else goal.number(score),
        goal.number(bound),
        None if score is None else goal.gap(score, bound),
        snapshot.seconds,
    )
