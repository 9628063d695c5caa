"""The front door: checks the options, picks backend and workers, runs, and returns a Result."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any, Callable

from . import kernels as backends
from .engine.resources import require_memory, usable_cpus
from .engine.run import Run
from .engine.workers import Workers
from .flowshop.algorithms import solve_flowshop
from .flowshop.graph import Shop
from .kernels.protocol import Kernels
from .model import options as choices
from .model.columns import as_list, largest, smallest, to_digits
from .model.errors import InputError, LimitError, quoted
from .model.options import Options, exact_eps, limit, one_of, whole_number
from .model.problems import FlowShop, Problem, SingleMachine
from .model.result import Progress, Result, Stage
from .model.schedule import Schedule
from .model.search import Moment, Orders, Search
from .model.units import Number
from .single.algorithms import solve_single
from .single.jobs import Jobs, scorer

# Working memory for each operation, by backend.
OPERATION_BYTES = {"numpy": 64, "python": 400}


def solve(
    problem: Problem,
    *,
    algorithm: str = "auto",
    eps: float = choices.DEFAULT_EPS,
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
    start: Any = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Schedule a `SingleMachine` or a `FlowShop`, and prove a lower bound.

    Parameters
    ----------
    algorithm, eps, seed, backend, cg, fg, reopt, subsolver, permutation
        As the command line's options of the same names.
    processes
        Worker processes. 1 starts none, and None starts them where they pay for themselves.
    time_limit
        Seconds. Left out, 10 for "auto" and "carlier", and otherwise none.
    work_limit
        A limit in nominal seconds of work, in the time limit's place. The run repeats exactly.
    start
        A job order (indices from 0), one for each machine, or a schedule. The result is no worse.
    progress
        Called with a `Progress` at each improvement, and about ten times a second.
    stop
        Called often. Once it returns true, the best schedule so far is returned.
    """
    started = time.monotonic()
    if not isinstance(problem, (SingleMachine, FlowShop)):
        raise InputError(f"solve takes a SingleMachine or a FlowShop, not {quoted(problem)}")
    options = _options(problem, algorithm, eps, seed, cg, fg, reopt, subsolver, permutation)
    if processes is not None:
        processes = whole_number("processes", processes, 1)
    if time_limit is None and work_limit is None and algorithm in ("auto", "carlier"):
        time_limit = choices.DEFAULT_TIME_LIMIT
    kernels = backends.load(one_of("backend", backend, choices.BACKENDS))
    operations = problem.jobs * problem.machines
    require_memory(operations * OPERATION_BYTES[kernels.NAME], f"solving {operations:,} operations")

    columns = [kernels.column(column) for column in problem.ticks]
    instance = Jobs(*columns) if isinstance(problem, SingleMachine) else Shop(columns, kernels)
    search = Search(
        scorer(instance, kernels) if isinstance(instance, Jobs) else instance.makespan,
        started=started,
        time_limit=math.inf if time_limit is None else limit("the time limit", time_limit),
        work_limit=math.inf if work_limit is None else limit("the work limit", work_limit),
        interrupted=stop or bool,
        report=(lambda moment: progress(_progress(problem, moment))) if progress else None,
    )
    if backend == "auto" and kernels.NAME != "numpy":
        search.note("numpy cannot be imported, so this runs in plain Python, which is slower")
    if processes and processes > usable_cpus():
        search.note(f"{processes} processes were asked for; usable CPUs here: {usable_cpus()}")
    if start is not None:
        with search.stage("start"):
            search.offer(_start_orders(start, problem, options, kernels))
    with Workers(processes, search.should_stop, search.note) as workers:
        run = Run(search, workers, kernels, options)
        try:
            if isinstance(instance, Jobs):
                solve_single(instance, run)
            else:
                solve_flowshop(instance, run)
        except MemoryError:
            if not search.orders:
                raise LimitError("memory ran out before a schedule was found") from None
            search.note("memory ran out, so this is the best schedule found until then")
    if not search.orders:
        with search.stage("input-order"):
            search.offer([kernels.column(range(problem.jobs))] * problem.machines)
    return _result(problem, instance, run)


def _options(
    problem: Problem,
    algorithm: str,
    eps: float,
    seed: int,
    cg: bool,
    fg: bool,
    reopt: bool,
    subsolver: str | None,
    permutation: bool,
) -> Options:
    single = isinstance(problem, SingleMachine)
    known = choices.SINGLE_ALGORITHMS if single else choices.FLOWSHOP_ALGORITHMS
    one_of("the algorithm", algorithm, known)
    if subsolver is not None:
        one_of("the subsolver", subsolver, choices.SINGLE_ALGORITHMS)
    if cg and fg:
        raise InputError("choose --cg or --fg, not both")
    if (cg or fg or subsolver) and (single or algorithm not in ("auto", "psb")):
        raise InputError("--cg, --fg and --subsolver apply to a flow shop under auto or psb only")
    grain = "cg" if cg else "fg" if fg else None
    seed = whole_number("the seed", seed)
    return Options(
        algorithm, exact_eps(eps), seed, grain, bool(reopt), subsolver, bool(permutation)
    )


def _start_orders(start: Any, problem: Problem, options: Options, kernels: Kernels) -> Orders:
    if isinstance(start, Schedule):
        start = start.columns
    if not hasattr(start, "__len__"):
        raise InputError(f"start must be a job order or one for each machine, not {quoted(start)}")
    nested = hasattr(next(iter(start), None), "__len__")
    given: Sequence[Any] = list(start) if nested else [start]
    if len(given) not in (1, problem.machines):
        raise InputError(f"start has {len(given)} orders for {problem.machines} machines")
    orders = []
    for order in given:
        digits = to_digits(order, "start")
        whole = not digits.places and len(digits.values) == problem.jobs
        in_range = whole and 0 <= smallest(digits.values) <= largest(digits.values) < problem.jobs
        if not in_range or not kernels.is_permutation(kernels.column(digits.values), problem.jobs):
            raise InputError(f"start must hold each job index from 0 to {problem.jobs - 1} once")
        orders.append(kernels.column(digits.values))
    if options.permutation and any(as_list(order) != as_list(orders[0]) for order in orders[1:]):
        raise InputError("the start schedule has no common job order, which --permutation needs")
    return orders * (problem.machines // len(orders))


def _objective(problem: Problem, ticks: int) -> Number:
    return problem.scale.number(ticks - (problem.latest_due or 0))


def _gap(value: int, bound: int) -> float:
    return (value - bound) / max(1, bound)


def _progress(problem: Problem, moment: Moment) -> Progress:
    value, bound = moment.value, moment.bound
    return Progress(
        moment.stage,
        None if value is None else _objective(problem, value),
        _objective(problem, bound),
        None if value is None else _gap(value, bound),
        moment.seconds,
    )


def _result(problem: Problem, instance: Jobs | Shop, run: Run) -> Result:
    search, options = run.search, run.options
    single, makespan = isinstance(instance, Jobs), search.value
    orders = [run.kernels.column(order) for order in search.orders]
    if isinstance(instance, Jobs) and problem.latest_due is not None:
        makespan = run.kernels.latest_delivery(*instance, orders[0])[2]
    return Result(
        problem="single" if single else "flowshop",
        jobs=problem.jobs,
        machines=problem.machines,
        algorithm=options.algorithm,
        objective="makespan" if problem.latest_due is None else "max_lateness",
        makespan=problem.scale.number(makespan),
        max_lateness=None if problem.latest_due is None else _objective(problem, search.value),
        lower_bound=_objective(problem, search.bound),
        gap=_gap(search.value, search.bound),
        status="optimal" if search.proved else "feasible",
        within_eps=search.value <= (1 + options.eps) * search.bound if single else None,
        best_common_order=None if single else search.value <= search.common_order_bound,
        stopped_by=_stopped_by(search),
        seconds=search.seconds(),
        backend=run.kernels.NAME,
        processes=run.workers.used,
        seed=options.seed,
        stages=[
            Stage(stage.name, _objective(problem, stage.value), stage.seconds)
            for stage in search.stages
            if stage.value is not None
        ],
        schedule=Schedule(orders),
        notes=search.notes,
        history=[_progress(problem, moment) for moment in search.history],
    )


def _stopped_by(search: Search) -> str:
    if search.proved and search.stopped_by != "interrupt":
        return "proof"
    return search.stopped_by or "finished"
