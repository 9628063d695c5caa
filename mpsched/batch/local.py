"""A batch on this machine's workers."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Callable

from ..engine.resources import usable_cpus
from ..engine.serve import Task
from ..engine.workers import Workers
from .tasks import BatchInstance, BatchSettings, Finished, InstanceReport, failure, solve_instance


def solve_locally(
    instances: Sequence[BatchInstance],
    settings: BatchSettings,
    processes: int | None,
    note: Callable[[str], None],
) -> Generator[Finished, None, None]:
    """Yield instances as they end. One that lacked memory beside others is tried again alone."""
    if processes and processes > usable_cpus():
        # Instances that share a CPU would get less than their time limit.
        processes = usable_cpus()
        note(f"solving {processes} at a time, one for each usable CPU")
    tasks = [(instance, settings) for instance in instances]
    crowded_out = []
    with Workers(processes, note=note) as workers:
        for index, report in workers.as_finished(_solve, tasks, on_hopeless=failure):
            if report is None:
                # A stopped task gets no row, so it is done on resuming.
                continue
            if report.may_fit_alone and workers.used > 1:
                crowded_out.append(instances[index])
            else:
                yield instances[index], report
    for instance in crowded_out:
        yield instance, solve_instance(instance, settings)


def _solve(task: Task, instance: BatchInstance, settings: BatchSettings) -> InstanceReport:
    return solve_instance(instance, settings)
