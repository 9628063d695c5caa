"""A generated instance as CSV."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.columns import Column, is_numpy
from ...model.problems import FlowShop, Problem
from .csv_writer import Numbers, blocks, header, rows


def instance_csv(problem: Problem) -> Iterator[bytes]:
    """The file in pieces, for an instance with numbered jobs, no due dates and no clock."""
    columns = [Numbers(ticks, problem.scale) for ticks in problem.ticks]
    if isinstance(problem, FlowShop):
        yield header(["job", *(f"M{name}" for name in problem.machine_names)])
        columns.insert(0, Numbers(_job_numbers(problem)))
    else:
        yield header(["r", "p", "q"])
    for block in blocks(problem.jobs):
        yield rows([Numbers(ticks[block], scale) for ticks, scale in columns])


def _job_numbers(shop: FlowShop) -> Column:
    if not is_numpy(shop.ticks[0]):
        return list(range(1, shop.jobs + 1))

    import numpy as np

    return np.arange(1, shop.jobs + 1, dtype=np.int64)
