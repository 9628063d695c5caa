"""Johnson's (1954) rule, which is exact for two machines."""

from __future__ import annotations

from ...model.columns import as_list
from ...model.features import TWO_MACHINE_FLOW_SHOP, allows
from ..run import Run
from .line import Line


def johnson_order(first: list[int], second: list[int]) -> list[int]:
    """Jobs that are quicker on the first machine by rising time there, the rest by falling."""
    jobs = range(len(first))
    early = sorted((job for job in jobs if first[job] < second[job]), key=first.__getitem__)
    late = [job for job in jobs if first[job] >= second[job]]
    return early + sorted(late, key=second.__getitem__, reverse=True)


@allows(TWO_MACHINE_FLOW_SHOP)
def johnson(line: Line, run: Run) -> None:
    """Solve a shop of one or two machines, which also proves the schedule optimal."""
    with run.search.stage("johnson"):
        order = johnson_order(as_list(line.times[0]), as_list(line.times[-1]))
        run.search.raise_bound(run.search.offer([run.kernels.column(order)] * line.machines))
