"""`auto` for one machine: RAA, then dispatch, then the exact search."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Callable

from ...model.budget import Budget
from ...model.columns import Column, smallest
from ..run import Run
from .bounds import in_batches, lower_bound
from .jobs import Jobs
from .raa import coarsened_eps, estimator, raa_orders
from .schrage import schrage
from .windows import solve_exactly

if TYPE_CHECKING:
    from .arrivals import Arrivals

BATCHED_JOB_SECONDS = 1e-7
# RAA may be estimated at this share of the time, within these seconds.
RAA_SHARE = 0.1
RAA_SECONDS = (0.05, 1.0)


def solve_automatically(jobs: Jobs, run: Run) -> None:
    search = run.search
    with _dispatching(jobs, run) as offer_dispatched:
        with search.stage("raa"):
            seconds = sorted([RAA_SHARE * run.budget.remaining(), *RAA_SECONDS])[1]
            eps = coarsened_eps(estimator(jobs, run.kernels), seconds, run)
            search.offer(raa_orders([jobs], eps, run))
        if not search.proved:
            with search.stage("dispatch" if in_batches(jobs, run) else "schrage"):
                offer_dispatched()
    if run.is_open():
        with search.stage("carlier"):
            solve_exactly(jobs, run)


def solve_from_dispatch(jobs: Jobs, run: Run) -> None:
    """The exact search without RAA before it."""
    with _dispatching(jobs, run) as offer_dispatched:
        offer_dispatched()
    solve_exactly(jobs, run)


@contextmanager
def _dispatching(jobs: Jobs, run: Run) -> Iterator[Callable[[], None]]:
    """Gives a function that offers Schrage's order, or its batched form, and raises the bound.

    Batches need nothing from RAA, so with a second CPU they are made beside it.
    """
    if not in_batches(jobs, run):
        yield partial(_offer_schrage, jobs, run)
        return
    from .dispatch import dispatch

    search = run.search

    def prepare(budget: Budget) -> tuple[Arrivals, Column, Callable[[], int]]:
        arrivals, order = dispatch(jobs, budget)
        return arrivals, order, search.prepare_offer([order])

    def offer_batched() -> None:
        arrivals, order, offer = dispatched()
        run.budget.spend(jobs.size * BATCHED_JOB_SECONDS)
        search.raise_bound(arrivals.bound)
        offer()
        if not search.proved:
            critical = order[run.kernels.latest_delivery(*jobs, order)[1]]
            search.raise_bound(arrivals.urgent_bound(int(jobs.delivery[critical])))

    with run.workers.beside(prepare, run.budget) as dispatched:
        yield offer_batched


def _offer_schrage(jobs: Jobs, run: Run) -> None:
    """Offer Schrage's order, and raise the bound until it is proved or no bound is left."""
    search = run.search
    run.budget.check()
    order = run.kernels.column(schrage(jobs.as_lists(), run.budget))
    search.offer([order])
    if not search.proved:
        # The rule never idles by choice, so no order frees the machine sooner.
        end = run.kernels.latest_delivery(*jobs, order)[2]
        search.raise_bound(end + smallest(jobs.delivery))
    if not search.proved:
        search.raise_bound(lower_bound(jobs, run))
