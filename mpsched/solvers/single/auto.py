"""`auto` for one machine: RAA, then dispatch, then the exact search."""

from __future__ import annotations

from ...model.columns import smallest
from ..run import Run
from .bounds import in_batches, lower_bound
from .jobs import Jobs
from .raa import coarsened_eps, estimator, raa_orders
from .schrage import schrage
from .windows import solve_exactly

BATCHED_JOB_SECONDS = 1e-7
# RAA may be estimated at this share of the time, within these seconds.
RAA_SHARE = 0.1
RAA_SECONDS = (0.05, 1.0)
RAA_WAITS_FROM = 10**6


def solve_automatically(jobs: Jobs, run: Run) -> None:
    """Each stage runs unless an earlier one has brought a proof."""
    search = run.search
    # RAA takes as long as dispatch, which as a rule proves the optimum and so cuts RAA short.
    raa_waits = jobs.size >= RAA_WAITS_FROM
    if not raa_waits:
        _raa_stage(jobs, run)
    if not search.proved:
        with search.stage("dispatch" if in_batches(jobs, run) else "schrage"):
            _offer_dispatched(jobs, run)
    if raa_waits and run.is_open():
        _raa_stage(jobs, run)
    if run.is_open():
        with search.stage("carlier"):
            solve_exactly(jobs, run)


def _raa_stage(jobs: Jobs, run: Run) -> None:
    with run.search.stage("raa"):
        seconds = sorted([RAA_SHARE * run.budget.remaining(), *RAA_SECONDS])[1]
        eps = coarsened_eps(estimator(jobs, run), seconds, run)
        run.search.offer(raa_orders([jobs], eps, run))


def solve_from_dispatch(jobs: Jobs, run: Run) -> None:
    """The exact search without RAA before it."""
    _offer_dispatched(jobs, run)
    solve_exactly(jobs, run)


def _offer_dispatched(jobs: Jobs, run: Run) -> None:
    """Offer Schrage's order, or its batched form, and raise the bound."""
    run.budget.check()
    if not in_batches(jobs, run):
        _offer_schrage(jobs, run)
        return
    from .dispatch import dispatch

    order, bound = dispatch(jobs, run.budget, run.spread)
    run.budget.spend(jobs.size * BATCHED_JOB_SECONDS)
    run.search.raise_bound(bound)
    run.search.offer([order])


def _offer_schrage(jobs: Jobs, run: Run) -> None:
    """Offer Schrage's order, and raise the bound until it is proved or no bound is left."""
    search = run.search
    order = run.kernels.column(schrage(jobs.as_lists(), run.budget))
    search.offer([order])
    if not search.proved:
        # The rule never idles by choice, so no order frees the machine sooner.
        end = run.kernels.latest_delivery(*jobs, order)[2]
        search.raise_bound(end + smallest(jobs.delivery))
    if not search.proved:
        search.raise_bound(lower_bound(jobs, run))
