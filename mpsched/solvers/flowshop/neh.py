"""NEH (Nawaz, Enscore and Ham, 1983): insert the jobs, longest first, where each fits best."""

from __future__ import annotations

from ...model.budget import Budget
from ...model.columns import as_list
from ...model.features import FLOW_SHOP, allows
from ..run import Run
from .line import Line


def insertion_seconds(line: Line, placed: float) -> float:
    each = line.kernels.INSERTION_STEP_SECONDS * (line.machines + 4)
    return each * (placed + line.kernels.INSERTION_MIN_JOBS)


def offer_neh(line: Line, run: Run) -> None:
    with run.search.stage("neh"):
        run.search.offer([neh(line, run.budget)] * line.machines)


@allows(FLOW_SHOP)
def neh(line: Line, budget: Budget) -> list[int]:
    """If the budget ends, the jobs not yet placed go last."""
    lengths = line.kernels.weighted_sum(line.times, [1] * line.machines)
    jobs = as_list(line.kernels.order_by(lengths, falling=True))
    order: list[int] = []
    for job in jobs:
        if budget.is_over():
            break
        order.insert(line.kernels.best_insertion(line.table, order, job)[1], job)
        budget.spend(insertion_seconds(line, len(order)))
    return order + jobs[len(order) :]
