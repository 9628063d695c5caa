"""The one-machine lower bound, by whichever way suits the size."""

from __future__ import annotations

from ..run import Run
from .jobs import Jobs
from .preemptive import preemptive_bound

# From this size on, numpy's scans and batches replace the job-by-job bound and Schrage's rule.
MANY_JOBS = 50_000


def in_batches(jobs: Jobs, run: Run) -> bool:
    """Whether numpy's scans and batches take the place of job-by-job loops."""
    return run.vectorized and jobs.size >= MANY_JOBS


def lower_bound(jobs: Jobs, run: Run) -> int:
    """The preemptive optimum, or for very many jobs a scan that rarely falls short of it."""
    run.budget.check()
    if in_batches(jobs, run):
        from .arrivals import Arrivals

        return Arrivals(jobs, run.budget, run.spread).bound
    return preemptive_bound(jobs.as_lists(), run.budget)
