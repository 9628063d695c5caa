"""Each one-machine algorithm by name, and `auto`, which chains three of them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Callable

from ..engine.run import Run
from ..engine.serve import Task
from ..model.columns import Column, smallest, total
from ..model.search import Stopped
from . import potts, schemes
from .effort import require_affordable
from .jobs import Jobs
from .preemptive import preemptive_bound
from .raa import coarsened_eps, estimator, raa_orders
from .schrage import schrage
from .windows import solve_exactly

# From this size on, numpy's scans and batches replace the job-by-job bound and Schrage's rule.
MANY_JOBS = 50_000
BATCHED_JOB_SECONDS = 1e-7
# Under auto, RAA may be estimated at this share of the time, within these seconds.
RAA_SHARE = 0.1
RAA_SECONDS = (0.05, 1.0)

REPAIRS = {
    "potts": potts.potts,
    "nowicki-smutnicki": potts.nowicki_smutnicki,
    "hs1": potts.hall_shmoys_1,
}
SCHEMES = {"hs2": schemes.hall_shmoys_2, "hs3": schemes.hall_shmoys_3}


def solve_single(jobs: Jobs, run: Run) -> None:
    """Run the chosen algorithm, leaving its schedule and a bound in the search."""
    search = run.search
    search.raise_bound(smallest(jobs.release) + total(jobs.processing) + smallest(jobs.delivery))
    offer_orders(jobs, run)
    if not search.proved and run.options.algorithm in ("raa", "schrage", *REPAIRS):
        with suppress(Stopped):
            search.raise_bound(lower_bound(jobs, run))


def offer_orders(jobs: Jobs, run: Run) -> None:
    """The algorithm alone, with no bound that it does not need itself."""
    search, name, eps = run.search, run.options.algorithm, run.options.eps
    if name == "auto":
        _auto(jobs, run)
        return
    with search.stage(name):
        if name == "raa":
            require_affordable(name, eps, estimator(jobs, run.kernels))
            search.offer(raa_orders([jobs], eps, run))
        elif name == "schrage":
            search.offer([schrage(jobs.as_lists(), search.check)])
        elif name == "carlier":
            with _dispatching(jobs, run) as offer_dispatched:
                offer_dispatched()
            solve_exactly(jobs, run)
        elif name in SCHEMES:
            search.raise_bound(lower_bound(jobs, run))
            SCHEMES[name](jobs.as_lists(), eps, search)
        else:
            for order in REPAIRS[name](jobs.as_lists(), search.check):
                search.offer([order])
                search.add_work(jobs.size * schemes.SCHRAGE_JOB_SECONDS)


def lower_bound(jobs: Jobs, run: Run) -> int:
    """The preemptive optimum, or for very many jobs a scan that rarely falls short of it."""
    run.search.check()
    if _in_batches(jobs, run):
        from .arrivals import Arrivals

        return Arrivals(jobs, run.search.check).bound
    return preemptive_bound(jobs.as_lists(), run.search.check)


def _auto(jobs: Jobs, run: Run) -> None:
    search = run.search
    with _dispatching(jobs, run) as offer_dispatched:
        with search.stage("raa"):
            budget = sorted([RAA_SHARE * search.remaining(), *RAA_SECONDS])[1]
            eps = coarsened_eps(estimator(jobs, run.kernels), budget, run)
            search.offer(raa_orders([jobs], eps, run))
        if not search.proved:
            with search.stage("dispatch" if _in_batches(jobs, run) else "schrage"):
                offer_dispatched()
    if search.is_open():
        with search.stage("carlier"):
            solve_exactly(jobs, run)


def _in_batches(jobs: Jobs, run: Run) -> bool:
    return run.vectorized and jobs.size >= MANY_JOBS


@contextmanager
def _dispatching(jobs: Jobs, run: Run) -> Iterator[Callable[[], None]]:
    """Gives a function that offers Schrage's order, or its batched form, and raises the bound.

    Batches need nothing from RAA, so with a second CPU they are made beside it.
    """
    search = run.search

    def offer_schrage() -> None:
        search.check()
        order = run.kernels.column(schrage(jobs.as_lists(), search.check))
        search.offer([order])
        if not search.proved:
            # The rule never idles by choice, so no order frees the machine sooner.
            end = run.kernels.latest_delivery(*jobs, order)[2]
            search.raise_bound(end + smallest(jobs.delivery))
        if not search.proved:
            search.raise_bound(lower_bound(jobs, run))

    if not _in_batches(jobs, run):
        yield offer_schrage
        return
    from .dispatch import dispatch

    def prepare(task: Task) -> tuple[Any, Column, Callable[[], int]]:
        arrivals, order = dispatch(jobs, task.check)
        return arrivals, order, search.prepare_offer([order])

    def offer_batched() -> None:
        arrivals, order, offer = dispatched()
        search.add_work(jobs.size * BATCHED_JOB_SECONDS)
        search.raise_bound(arrivals.bound)
        offer()
        if not search.proved:
            critical = order[run.kernels.latest_delivery(*jobs, order)[1]]
            search.raise_bound(arrivals.urgent_bound(int(jobs.delivery[critical])))

    with run.workers.beside(prepare) as dispatched:
        yield offer_batched
