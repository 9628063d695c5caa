"""Ten million jobs: against a compiled Schrage, and in memory and reading time."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np

import mpsched
from mpsched import generate

from .common import CLASSES, Settings, compare_raa, peak_megabytes, solve, table, timed

REPEATS = 3
RAA_REPEATS = 5
FIVE_CLASSES = (*CLASSES, "q as wide as r")


def _instance(kind: str, jobs: int) -> mpsched.SingleMachine:
    if kind in CLASSES:
        return generate.single_machine(kind, jobs)
    release, processing, _ = generate.single_machine("SD-HVR", jobs).ticks
    delivery = np.random.default_rng(0).permutation(np.asarray(release))
    return mpsched.SingleMachine(release, processing, delivery)


def _against_compiled(jobs: int, folder: Path) -> Iterator[Sequence[Any]]:
    program = folder / "schrage"
    subprocess.run(
        ["g++", "-O3", "-o", program, Path(__file__).with_name("schrage.cpp")], check=True
    )
    for kind in FIVE_CLASSES:
        problem = _instance(kind, jobs)
        data = np.concatenate([[jobs], *problem.ticks]).tobytes()
        ours, theirs = [], []
        for _ in range(REPEATS):
            value, seconds, _job = subprocess.check_output([program], input=data).split()
            result = solve(problem, processes=2)
            theirs.append(float(seconds))
            ours.append(result.seconds)
        times = median(theirs), median(ours)
        yield kind, *times, times[0] / times[1], result.status, result.makespan - int(value)


def _solve_from_arrays(kind: str, jobs: int, dated: bool) -> None:
    release, processing, last = map(np.asarray, _instance(kind, jobs).ticks)
    if dated:
        np.subtract(last.max(), last, out=last)
    problem = mpsched.SingleMachine(release, processing, **{"due" if dated else "delivery": last})
    mpsched.solve(problem, processes=2)


def _growth(jobs: int) -> Iterator[Sequence[Any]]:
    for size in (jobs // 10, jobs):
        seconds = median(solve(_instance(kind, size), processes=2).seconds for kind in CLASSES)
        peaks = (
            max(peak_megabytes(_solve_from_arrays, kind, size, dated) for kind in FIVE_CLASSES)
            for dated in (False, True)
        )
        yield size, seconds, *peaks


def _raa_on_workers(jobs: int) -> Iterator[Sequence[Any]]:
    for kind in ("LD-HVR", "LD-LVR"):
        settings = ({"eps": 0.8, "processes": count} for count in (1, 2))
        one, two = compare_raa(_instance(kind, jobs), RAA_REPEATS, *settings)
        for label, serial, parallel in zip(("RAA", "RAA and the bound"), one, two):
            yield kind, label, serial, parallel, serial / parallel


def _reading(jobs: int, folder: Path) -> Sequence[Any]:
    path = folder / "jobs.csv"
    command = ["generate", "single", "--class", "LD-HVR", "--jobs", str(jobs), "-o", str(path)]
    subprocess.run([sys.executable, "-m", "mpsched", *command], check=True)
    pairs = [
        (
            timed(lambda: np.loadtxt(path, np.int64, delimiter=",", skiprows=1)),
            timed(lambda: mpsched.read_single(path)),
        )
        for _ in range(REPEATS)
    ]
    theirs, ours = map(median, zip(*pairs))
    return path.stat().st_size // 10**6, theirs, ours, ours / theirs


def millions(settings: Settings) -> None:
    jobs = 10**5 if settings.quick else 10**7
    with tempfile.TemporaryDirectory() as folder:
        rows = table(
            f"{jobs:,} jobs, medians of {REPEATS} alternating runs",
            ["Class", "C++ Schrage (s)", "mpsched (s)", "Ratio", "Status", "Value minus Schrage's"],
            _against_compiled(jobs, Path(folder)),
        )
        ratio = geometric_mean(row[3] for row in rows)
        print(f"\nGeometric mean of the five classes: {ratio:.2f}")
        header = ["MB", "numpy.loadtxt (s)", "mpsched (s)", "Ratio"]
        table("Reading the CSV", header, [_reading(jobs, Path(folder))])


def raa_millions(settings: Settings) -> None:
    jobs = 10**5 if settings.quick else 10**7
    table(
        f"RAA on {jobs:,} jobs at ε = 0.8, medians of {RAA_REPEATS} alternating runs",
        ["Class", "Timed", "1 worker (s)", "2 workers (s)", "Ratio"],
        _raa_on_workers(jobs),
    )


def growth(settings: Settings) -> None:
    jobs = 10**5 if settings.quick else 10**7
    header = ["Jobs", "Median (s)", "Peak MB", "Peak MB with due dates"]
    table("Growth, with the caller's own arrays", header, _growth(jobs))
    results = (
        solve(_instance(kind, jobs // 10), backend="python", processes=2) for kind in CLASSES
    )
    table(
        f"Plain Python on {jobs // 10:,} jobs",
        ["Class", "Seconds", "Status"],
        ((kind, result.seconds, result.status) for kind, result in zip(CLASSES, results)),
    )
