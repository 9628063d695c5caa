"""The checker's own timing of the jobs' routes: when each step and job ends, given its waits."""

from __future__ import annotations

from typing import Callable

from ..model.column_math import Vector, at_least, vector, zeros
from ..model.columns import as_list
from ..model.shop import ShopView
from ..model.wait_order import ByPlace, Place, in_wait_order

# When a place is passed that waits for itself, or for such a place. No file's times come near it.
NEVER = 10**100
# Where a job's route times have its end.
JOB_END = -2


def releases(shop: ShopView, in_numpy: bool) -> Vector:
    """When each job may start, in a vector of its own."""
    if shop.release is None:
        return zeros(shop.jobs, in_numpy)
    return at_least(vector(shop.release, in_numpy), 0)


def route_times(
    shop: ShopView,
    end_of: Callable[[int, int, int], int],
    behind: ByPlace[Place] | None = None,
    leeway: int = 0,
) -> list[list[int]]:
    """For each job: the end of each step, then the job's end, and last its release.

    `end_of(job, place, ready)` says when a place is passed whose waits are over at `ready`. It is
    asked in the order of `in_wait_order`. Each release and lag is taken as `leeway` shorter.
    """
    passed = [
        [NEVER] * (steps + 1) + [max(0, release - leeway)]
        for steps, release in zip(shop.steps, as_list(releases(shop, False)))
    ]
    for job, place in in_wait_order(shop, range(shop.jobs), behind):
        if shop.waits and (waits := shop.waits.get((job, place))):
            ready = max(passed[other][at] + max(0, lag - leeway) for other, at, lag in waits)
        else:
            ready = passed[job][place - 1]
        passed[job][place] = end_of(job, place, ready)
    return passed
