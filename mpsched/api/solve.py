"""`mpsched.solve`: checks the options, picks solver, backend and workers, and runs."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from functools import partial
from typing import Callable

from .. import kernels as backends
from ..engine.resources import require_memory, usable_cpus
from ..engine.threads import on_threads, thread_count
from ..engine.workers import Workers, WorkersDied
from ..kernels.protocol import Spread, in_turn
from ..model import run_options
from ..model.budget import Budget
from ..model.errors import InputError, LimitError, MpschedError, quoted
from ..model.objectives import Objective
from ..model.problem import Problem
from ..model.run_options import Options, exact_eps, limit, one_of, whole_number
from ..model.schedule import Schedule
from ..model.search import Search, Snapshot
from ..model.solution import Progress
from ..plans.start_orders import Start, input_orders, start_orders
from ..plans.timing import scorer
from ..solvers.choice import choose_solver
from ..solvers.run import Run
from .conclusion import conclude, progress_of
from .result import Result

# Working memory for each operation, by backend.
OPERATION_BYTES = {"numpy": 64, "python": 400}
# Shorter columns gain nothing from threads.
THREADS_FROM = 400_000


class CutShort(MpschedError):
    """A run failed after it had found a schedule. `result` has the best until then."""

    result: Result


def solve(
    problem: Problem,
    *,
    algorithm: str = "auto",
    objective: str | None = None,
    eps: float = run_options.DEFAULT_EPS,
    processes: int | None = 1,
    time_limit: float | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    backend: str = "auto",
    cg: bool = False,
    fg: bool = False,
    reopt: bool = True,
    subsolver: str | None = None,
    permutation: bool = False,
    tidy: bool = True,
    start: Start | str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Schedule a `SingleMachine`, `FlowShop` or `Shop`, and prove a lower bound.

    Parameters
    ----------
    algorithm, objective, eps, seed, backend, cg, fg, reopt, subsolver, permutation, tidy
        As the command line's options of the same names.
    processes
        Worker processes. 1 starts none, and None starts them where they pay for themselves.
    time_limit
        Seconds. Left out, 10 for an algorithm that searches until proof, and otherwise none.
    work_limit
        A limit in nominal seconds of work, in the time limit's place. With no `time_limit`, a seed
        then gives one schedule for each backend, at any speed and for any `processes`. The shop
        searches also need the same Python and numpy, the same type of CPU and 1 GB of free memory.
    start
        A job order (indices from 0), one for each machine, a result's schedule, or the path of a
        schedule file. The result is no worse.
    progress
        Called with a `Progress` at each improvement, and about ten times a second.
    stop
        Called often. Once it returns true, the best schedule so far is returned.
    """
    elapsed = Budget().seconds
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a SingleMachine, FlowShop or Shop, not {quoted(problem)}")
    if cg and fg:
        raise InputError("choose --cg or --fg, not both")
    grain, seed = "cg" if cg else "fg" if fg else None, whole_number("the seed", seed)
    options = Options(algorithm, exact_eps(eps), seed, grain, bool(reopt), subsolver)
    if processes is not None:
        processes = whole_number("processes", processes, 1)
    problem = problem.for_objective(objective)
    goal = problem.objective(objective, bool(permutation))
    shop, solver = goal.shop, choose_solver(goal, options)
    before_loading = elapsed()
    method = solver.load()
    if tidy and algorithm == "auto" and problem.is_tidied:
        from ..solvers.general.tidy import then_tidy

        method = partial(then_tidy, method)
    loading = elapsed() - before_loading

    def clock() -> float:
        """Importing the solver takes nothing from its time, which may be very short."""
        return elapsed() - loading

    if time_limit is None and work_limit is None and solver.open_ended:
        time_limit = run_options.DEFAULT_TIME_LIMIT
    seconds = math.inf if time_limit is None else limit("the time limit", time_limit)
    work = math.inf if work_limit is None else limit("the work limit", work_limit)
    kernels = backends.load(one_of("backend", backend, run_options.BACKENDS))
    memory = shop.rows * OPERATION_BYTES[kernels.NAME]
    require_memory(memory, f"solving {shop.rows:,} operations")
    spread: Spread = in_turn
    if kernels.NAME == "numpy" and shop.jobs >= THREADS_FROM:
        spread = partial(on_threads, thread_count(processes, memory))

    def report(snapshot: Snapshot) -> None:
        if progress:
            progress(progress_of(snapshot, problem, goal))

    def interrupted() -> bool:
        search.report_if_due()
        return bool(stop and stop())

    search = Search(scorer(goal, kernels, spread), clock, report if progress else None)
    budget = Budget(seconds - clock(), work, interrupted)
    if backend == "auto" and kernels.NAME != "numpy":
        search.note("numpy cannot be imported, so this runs in plain Python, which is slower")
    if processes and processes > usable_cpus():
        search.note(f"{processes} processes were asked for; usable CPUs here: {usable_cpus()}")
    if isinstance(start, (str, os.PathLike)):
        start = _start_in_file(start, problem, goal, search)
    if start is not None:
        with search.stage("start"):
            search.offer(start_orders(start, goal, kernels))
    with Workers(processes, budget, search.note) as workers:
        run = Run(search, budget, workers, kernels, options, spread)
        try:
            method(goal, run)
        except MemoryError:
            if not search.best:
                raise LimitError("memory ran out before a schedule was found") from None
            search.note("memory ran out, so this is the best schedule found until then")
        except WorkersDied as error:
            if not search.best:
                raise
            failure = CutShort(str(error))
            result = conclude(problem, goal, run, clock)
            failure.result = replace(result, stopped_by="worker_deaths")
            raise failure from None
    if not search.best:
        with search.stage("input-order"):
            search.offer(input_orders(shop, kernels))
    return conclude(problem, goal, run, clock)


def _start_in_file(
    path: str | os.PathLike[str], problem: Problem, goal: Objective, search: Search
) -> Schedule:
    # A program that only solves does not load the readers.
    from ..files.schedules.reader import read_start

    schedule, notes = read_start(path, problem, goal)
    for note in notes:
        search.note(note)
    return schedule
