"""A timetable's late jobs and machine loads. Times are in ticks."""

from __future__ import annotations

from heapq import nlargest
from typing import NamedTuple

from ..model.column_math import where
from ..model.columns import as_list, is_numpy, total
from .timetable import Timetable, difference


class LateJob(NamedTuple):
    job: int
    due: int
    end: int

    @property
    def lateness(self) -> int:
        return self.end - self.due


class Lateness(NamedTuple):
    """How many jobs are late, and the `worst` of them, from the latest down."""

    jobs: int
    worst: list[LateJob]


class MachineLoad(NamedTuple):
    """How a machine spends the time from time zero until `work_end`."""

    machine: int
    operations: int
    busy: int
    changeover: int
    idle: int
    closed: int

    @property
    def share(self) -> float:
        """The part of its open time that work and changeovers take."""
        taken = self.busy + self.changeover
        return taken / max(1, taken + self.idle)


def lateness(timetable: Timetable, most: int) -> Lateness | None:
    """With at most that many of the worst jobs. None if there are no due dates."""
    if timetable.shop.due is None:
        return None
    due, ends = timetable.kernels.column(timetable.shop.due), timetable.job_ends
    delays = difference(ends, due)
    if is_numpy(delays) and (count := total(delays > 0)) > most:
        # Millions of jobs may be late, and only the worst need a Python number.
        ranked = delays.copy()
        ranked.partition(-most)
        limit = ranked[-most]
        late = as_list(where(delays > limit)) + as_list(where(delays == limit)[:most])
    else:
        late = as_list(where(delays > 0 if is_numpy(delays) else [each > 0 for each in delays]))
        count = len(late)
    worst = nlargest(most, late, key=delays.__getitem__)
    return Lateness(count, [LateJob(job, int(due[job]), int(ends[job])) for job in worst])


def work_end(timetable: Timetable) -> int:
    """When the last operation is done. After a lag, its job ends later."""
    return max((int(each.ends[-1]) for each in timetable.work_lists if len(each)), default=0)


def job_starts(timetable: Timetable) -> list[int]:
    """When work on each job begins. One without any starts as it ends."""
    starts = list(as_list(timetable.job_ends))
    for work_list in timetable.work_lists:
        for job, start in zip(as_list(work_list.jobs), as_list(work_list.starts)):
            starts[job] = min(starts[job], start)
    return starts


def machine_loads(timetable: Timetable) -> list[MachineLoad]:
    horizon, loads = work_end(timetable), []
    for machine, work_list in enumerate(timetable.work_lists):
        opened, busy = work_list.open_time(horizon), work_list.busy_until(horizon)
        changeover = total(work_list.changeovers or [])
        idle = opened - busy - changeover
        loads.append(MachineLoad(machine, len(work_list), busy, changeover, idle, horizon - opened))
    return loads


def bottleneck(loads: list[MachineLoad]) -> MachineLoad:
    """The machine with the least of its open time to spare."""
    return max(loads, key=lambda load: load.share)
