"""Palmer's (1965) slope order: jobs that get longer down the machines go first."""

from __future__ import annotations

from ...model.columns import Column, as_list, total
from .line import Line


def slope_order(line: Line) -> Column:
    """Machines build up leads in the first half and spend them in the second, so few run dry.

    With thousands of jobs, all that it loses is lost at the two ends.
    """
    kernels = line.kernels
    if sum(map(total, line.times)) * line.machines >= 2**63:
        return kernels.column(range(line.jobs))
    slopes = kernels.weighted_sum(line.times, range(1 - line.machines, line.machines, 2))
    return kernels.order_by(slopes, falling=True)


def between(ends: tuple[list[int], list[int]], middle: Column) -> list[int]:
    """A prefix and a suffix, with the other jobs between them in the order of `middle`."""
    prefix, suffix = ends
    placed = {*prefix, *suffix}
    return prefix + [job for job in as_list(middle) if job not in placed] + suffix
