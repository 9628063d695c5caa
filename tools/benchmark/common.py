"""What the benchmarks share: checked solving, peak memory, public data and tables."""

from __future__ import annotations

import csv
import multiprocessing
import os
import time
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any, Callable

import click
import numpy as np
import psutil

import mpsched

CLASSES = ("SD-HVR", "LD-HVR", "SD-LVR", "LD-LVR")
THESIS_SHOPS = [(machines, jobs) for machines in (3, 5) for jobs in (2000, 3000, 4000, 5000)]


@dataclass(frozen=True)
class Settings:
    quick: bool
    plots: str | None


def solve(problem: Any, **options: Any) -> mpsched.Result:
    """Solve, and then work out the schedule's value again without the package's code."""
    result = mpsched.solve(problem, **options)
    columns = [np.asarray(column) for column in problem.ticks]
    single = isinstance(problem, mpsched.SingleMachine)
    ready = columns[0].copy() if single else np.zeros(problem.jobs, np.int64)
    for times, column in zip(columns[1:2] if single else columns, result.schedule.columns):
        order = np.asarray(column)
        assert (np.bincount(order, minlength=problem.jobs) == 1).all()
        worked = times[order].cumsum()
        ready[order] = worked + np.maximum.accumulate(ready[order] - worked + times[order])
    assert result.lower_bound <= result.makespan == (ready + columns[2] if single else ready).max()
    return result


def compare_raa(problem: Any, repeats: int, *settings: dict[str, Any]) -> list[tuple[float, float]]:
    """For each setting, the median seconds of RAA alone and of the whole solve, with its bound.

    The runs alternate, and all must give the same schedule.
    """
    expected, seconds = None, []
    for options in settings * repeats:
        # Valuing the first schedule again vouches for the others.
        run = solve if expected is None else mpsched.solve
        result = run(problem, algorithm="raa", **options)
        found = result.makespan, zlib.crc32(np.asarray(result.schedule.columns[0]).data)
        expected = expected or found
        assert found == expected
        seconds.append((result.stages[0].seconds, result.seconds))
    own_runs = (zip(*seconds[first :: len(settings)]) for first in range(len(settings)))
    return [(median(alone), median(whole)) for alone, whole in own_runs]


def timed(function: Callable[[], object]) -> float:
    began = time.perf_counter()
    function()
    return time.perf_counter() - began


def peak_megabytes(function: Callable[..., object], *arguments: Any) -> float:
    """Peak memory of a call in a fresh process and its children, shared pages counted once."""
    process = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    process.start()
    parent, peak = psutil.Process(process.pid), 0
    while process.is_alive():
        with suppress(psutil.Error):
            family = [parent, *parent.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        time.sleep(0.01)
    assert process.exitcode == 0
    return peak / 1e6


def data_folder() -> Path:
    if "MPSCHED_DATA" not in os.environ:
        raise click.UsageError("set MPSCHED_DATA to the folder of public instances")
    return Path(os.environ["MPSCHED_DATA"])


def published(name: str) -> list[dict[str, str]]:
    with open(data_folder() / name) as table:
        return list(csv.DictReader(table))


def above(value: Any, reference: Any) -> float:
    """In percent."""
    return 100 * (float(value) / float(reference) - 1)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[Sequence[Any]]:
    """Print each row as it comes, and return them all."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    kept = []
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)
        kept.append(row)
    return kept


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.2g}" if 0 < abs(value) < 0.01 else f"{value:,.2f}"
    if value is None:
        return "none"
    return f"{value:,}" if isinstance(value, int) else str(value)
