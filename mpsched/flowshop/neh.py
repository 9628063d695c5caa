"""NEH (Nawaz, Enscore and Ham, 1983): insert the jobs, longest first, where each fits best."""

from __future__ import annotations

from ..model.columns import as_list
from ..model.search import Search
from .graph import Shop


def insertion_seconds(shop: Shop, placed: float) -> float:
    kernels = shop.kernels
    return (
        kernels.INSERTION_STEP_SECONDS * (shop.machines + 4) * (placed + kernels.INSERTION_MIN_JOBS)
    )


def neh(shop: Shop, search: Search) -> list[int]:
    """If the search stops, the jobs not yet placed go last."""
    lengths = shop.kernels.weighted_sum(shop.times, [1] * shop.machines)
    jobs = as_list(shop.kernels.order_by(lengths, falling=True))
    order: list[int] = []
    for job in jobs:
        if search.should_stop():
            break
        order.insert(shop.kernels.best_insertion(shop.table, order, job)[1], job)
        search.add_work(insertion_seconds(shop, len(order)))
    return order + jobs[len(order) :]
