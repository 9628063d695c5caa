"""A batch on this machine's workers."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Callable

from ..engine.resources import usable_cpus
from ..engine.serve import Task
from ..engine.workers import Workers
from .tasks import Item, Outcome, Settings, failure, solve_item


def solve_locally(
    items: Sequence[Item],
    settings: Settings,
    processes: int | None,
    note: Callable[[str], None],
) -> Generator[tuple[Item, Outcome], None, None]:
    if processes and processes > usable_cpus():
        # Instances that share a CPU would get less than their time limit.
        processes = usable_cpus()
        note(f"solving {processes} at a time, one for each usable CPU")
    tasks = [(item, settings) for item in items]
    with Workers(processes, note=note) as workers:
        for index, outcome in workers.as_finished(_solve, tasks, on_hopeless=failure):
            yield items[index], outcome


def _solve(task: Task, item: Item, settings: Settings) -> Outcome:
    return solve_item(item, settings)
