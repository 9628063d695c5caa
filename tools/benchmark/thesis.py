"""The experiments of Badri's thesis: Figures 1 to 4 and Table 3."""

from __future__ import annotations

import time
from collections.abc import Iterator
from importlib import import_module
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any, Callable, NamedTuple
from unittest import mock

import mpsched
from mpsched import generate
from mpsched.engine.threads import MAX_THREADS, on_threads
from mpsched.model.run_options import DEFAULT_EPS
from mpsched.solvers.single import raa
from mpsched.solvers.single.algorithms import METHODS, OneMachineMethod

from .common import CLASSES, THESIS_SHOPS, Settings, above, solve, table

EPS_VALUES = (1.0, 0.8, 0.4)
VARIANTS = {
    "CG-I": ("cg", False),
    "CG-II": ("cg", True),
    "FG-I": ("fg", False),
    "FG-II": ("fg", True),
}
# Table 3 of the thesis, in seconds, in the order of THESIS_SHOPS and VARIANTS.
PUBLISHED = [
    (4.161, 7.576, 2.034, 3.366),
    (6.777, 12.975, 2.882, 5.578),
    (9.411, 16.960, 4.123, 7.515),
    (11.750, 24.272, 5.201, 10.495),
    (6.371, 18.756, 4.650, 9.311),
    (10.630, 30.504, 7.333, 15.426),
    (14.554, 42.226, 9.103, 21.831),
    (19.189, 60.274, 12.299, 31.965),
]


class RaaRow(NamedTuple):
    kind: str
    jobs: int
    eps: float
    above_schrage: float
    above_bound: float
    serial_seconds: float
    parallel_seconds: float
    over_serial: float
    over_schrage: float
    serial_percent: float
    estimate_at_32: float


class PsbRow(NamedTuple):
    machines: int
    jobs: int
    variant: str
    above_bound: float
    serial_seconds: float
    parallel_seconds: float
    published_seconds: float


def _stage_seconds(problem: Any, repeats: int, **options: Any) -> tuple[float, mpsched.Result]:
    """The algorithm's own time, without that of the lower bound."""
    results = [solve(problem, **options) for _ in range(repeats)]
    return median(result.stages[0].seconds for result in results), results[0]


def _serial_run(
    problem: mpsched.SingleMachine, eps: float, repeats: int
) -> tuple[float, float, float]:
    """Seconds on one process, and the shares of them that workers and threads would take."""
    calls: dict[str, list[tuple[float, float]]] = {"raa": [], "workers": [], "threads": []}

    def logged(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            began = time.perf_counter()
            found = function(*arguments)
            calls[name].append((began, time.perf_counter() - began))
            return found

        return call

    def within_raa(name: str) -> float:
        return sum(
            seconds
            for began, seconds in calls[name]
            if any(0 <= began - first < length for first, length in calls["raa"])
        )

    method = mock.patch.dict(METHODS, raa=OneMachineMethod(logged("raa", raa.offer_raa)))
    workers = mock.patch.object(raa, "search_share", logged("workers", raa.search_share))
    front_door = import_module("mpsched.api.solve")
    threads = mock.patch.object(front_door, "on_threads", logged("threads", on_threads))
    with method, workers, threads:
        seconds = _stage_seconds(problem, repeats, algorithm="raa", eps=eps)[0]
    whole = within_raa("raa")
    return seconds, within_raa("workers") / whole, within_raa("threads") / whole


def _raa_rows(settings: Settings) -> Iterator[RaaRow]:
    sizes = [100, 300] if settings.quick else [10**power for power in range(3, 8)]
    for kind, jobs in product(CLASSES, sizes):
        problem, repeats = generate.single_machine(kind, jobs), 3 if jobs < 10**6 else 1
        schrage_seconds, schrage = _stage_seconds(problem, repeats, algorithm="schrage")
        for eps in EPS_VALUES[: 2 if settings.quick else None]:
            runs = 3 if eps == DEFAULT_EPS else repeats
            serial, on_workers, threaded = _serial_run(problem, eps, runs)
            share = 1 - on_workers - threaded
            parallel, result = _stage_seconds(problem, runs, algorithm="raa", eps=eps, processes=2)
            yield RaaRow(
                kind, jobs, eps, above(result.makespan, schrage.makespan), 100 * (result.gap or 0),
                serial, parallel, serial / parallel, schrage_seconds / parallel,
                100 * share, 1 / (share + on_workers / 32 + threaded / MAX_THREADS),
            )  # fmt: skip


def _psb_rows(settings: Settings) -> Iterator[PsbRow]:
    for (machines, jobs), times in zip(THESIS_SHOPS[: 2 if settings.quick else None], PUBLISHED):
        shop = generate.flow_shop(jobs // 100 if settings.quick else jobs, machines)
        for (name, (grain, reopt)), published in zip(VARIANTS.items(), times):
            (serial, result), (parallel, _) = (
                _stage_seconds(
                    shop, 3, algorithm="psb", reopt=reopt, processes=count, **{grain: True}
                )
                for count in (1, 2)
            )
            yield PsbRow(
                machines, shop.jobs, name, 100 * (result.gap or 0), serial, parallel, published
            )


def thesis(settings: Settings) -> None:
    header = [
        "Class", "Jobs", "ε", "Above Schrage (%)", "Above bound (%)", "1 worker (s)",
        "2 workers (s)", "Speed-up over serial", "Speed-up over Schrage", "Serial share (%)",
        "Estimate for 32 cores",
    ]  # fmt: skip
    raa_rows = table("RAA", header, _raa_rows(settings))
    header = [
        "Machines",
        "Jobs",
        "Variant",
        "Above bound (%)",
        "1 worker (s)",
        "2 workers (s)",
        "Thesis (s)",
    ]
    psb_rows = table("PSB at ε = 0.8", header, _psb_rows(settings))
    if settings.plots:
        from .plots import plot_psb, plot_raa

        Path(settings.plots).mkdir(parents=True, exist_ok=True)
        plot_raa(raa_rows, Path(settings.plots) / "raa.png")
        plot_psb(psb_rows, Path(settings.plots) / "psb.png")
