"""`check` of a very large schedule, against solving the instance and writing that schedule."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from .common import Settings, table

REPEATS = 3
CLASSES = ("LD-HVR", "SD-LVR")


def _cost(*arguments: str | Path) -> tuple[float, float]:
    """The seconds of a whole command, and the peak megabytes of its largest process."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "mpsched", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e6


def _rows(jobs: int, folder: Path) -> Iterator[Sequence[object]]:
    instance, schedule = folder / "jobs.csv", folder / "plan.csv"
    for kind in CLASSES:
        _cost("generate", "single", "--class", kind, "--jobs", str(jobs), "-o", instance)
        runs = [
            (*_cost("single", instance, "-o", schedule), *_cost("check", instance, schedule))
            for _ in range(REPEATS)
        ]
        solve_seconds, solve_memory, seconds, memory = map(median, zip(*runs))
        times = solve_seconds, seconds, seconds / solve_seconds
        yield kind, *times, round(solve_memory), round(memory), memory / solve_memory


def checking(settings: Settings) -> None:
    jobs = 10**4 if settings.quick else 10**7
    header = ["Class", "Solve and write (s)", "check (s)", "Ratio"]
    header += ["Solve and write (MB)", "check (MB)", "Ratio"]
    with tempfile.TemporaryDirectory() as folder:
        title = f"Whole commands on {jobs:,} jobs, medians of {REPEATS} alternating runs"
        table(title, header, _rows(jobs, Path(folder)))
