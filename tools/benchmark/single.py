"""One machine: RAA's speed, and the exact search."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median
from typing import Any

import mpsched
from mpsched import generate

from .common import Settings, compare_raa, data_folder, peak_megabytes, published, solve, table

REPEATS = 3
SIZES = (50, 100, 200, 500, 1000, 2000, 5000, 10_000)
# How many jobs are as long as all the short ones together, and how much wider r and q spread.
FAMILIES = ((0, 1), (1, 2), (1, 5), (2, 2), (2, 5))


def _solve_raa(jobs: int, eps: Any) -> None:
    solve(generate.single_machine("LD-HVR", jobs), algorithm="raa", eps=eps)


def _compare(jobs: int, eps: Any, repeats: int, ways: dict[str, dict[str, Any]]) -> None:
    problem = generate.single_machine("LD-HVR", jobs)
    settings = ({**options, "eps": eps} for options in ways.values())
    (slow, _), (fast, _) = compare_raa(problem, repeats, *settings)
    table(
        f"RAA on {jobs:,} jobs at ε = {eps}, medians of {repeats} alternating runs",
        [*(f"{label} (s)" for label in ways), "Ratio"],
        [(slow, fast, slow / fast)],
    )


def raa_plain(settings: Settings) -> None:
    ways = {"Plain Python": {"backend": "python"}, "numpy": {"backend": "numpy"}}
    _compare(50 if settings.quick else 1000, 0.5, 9, ways)


def raa(settings: Settings) -> None:
    jobs, fine = (50, 0.5) if settings.quick else (1000, Fraction(1, 3))
    _compare(jobs, fine, REPEATS, {"1 worker": {"processes": 1}, "2 workers": {"processes": 2}})
    table(
        "RAA's peak memory",
        ["ε", "MB"],
        ((eps, peak_megabytes(_solve_raa, jobs, eps)) for eps in (0.8, 0.5, 0.4, fine)),
    )


def hard_instance(jobs: int, long_jobs: int, wider: int, seed: int) -> mpsched.SingleMachine:
    generator = random.Random(seed)
    span = jobs * generator.randint(15, 25) * wider
    short = [generator.randint(1, 50) for _ in range(jobs - long_jobs)]
    release, delivery = ([generator.randint(1, span) for _ in range(jobs)] for _ in range(2))
    return mpsched.SingleMachine(release, short + [sum(short)] * long_jobs, delivery)


def _cp_sat_range(problem: mpsched.SingleMachine) -> tuple[float, float]:
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), sum(map(sum, problem.ticks))
    makespan, intervals = model.new_int_var(0, horizon, ""), []
    for release, processing, delivery in zip(*problem.ticks):
        start = model.new_int_var(release, horizon, "")
        intervals.append(model.new_fixed_size_interval_var(start, processing, ""))
        model.add(makespan >= start + processing + delivery)
    model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 20
    assert solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.best_objective_bound, solver.objective_value


def _generated_rows(settings: Settings) -> Iterator[Sequence[Any]]:
    for jobs in SIZES[:1] if settings.quick else SIZES:
        cases = enumerate(FAMILIES * (1 if settings.quick else 5))
        problems = [hard_instance(jobs, *family, seed=jobs + at) for at, family in cases]
        results = [solve(problem, processes=None) for problem in problems]
        agreed = None
        if jobs <= 100:
            ranges = [_cp_sat_range(problem) for problem in problems]
            assert all(low <= each.makespan <= high for each, (low, high) in zip(results, ranges))
            agreed = sum(low == high for low, high in ranges)
        seconds = [result.seconds for result in results]
        proved = sum(result.status == "optimal" for result in results)
        yield (
            jobs,
            f"{proved} of {len(results)}",
            median(seconds),
            max(seconds),
            agreed or "not run",
        )


def _published_rows() -> Iterator[Sequence[Any]]:
    rows = published("rpq.csv")
    for backend in ("numpy", "python"):
        proved, slowest = 0, 0.0
        for row in rows:
            path = data_folder() / "rpq" / row["file"]
            problem = mpsched.read_single(path, instance=row["instance"] or None)
            result = solve(problem, backend=backend, processes=None)
            proved += result.lower_bound == result.makespan == int(row["optimum"])
            slowest = max(slowest, result.seconds)
        yield backend, f"{proved} of {len(rows)}", slowest


def exact(settings: Settings) -> None:
    header = ["Jobs", "Proved", "Median (s)", "Slowest (s)", "Same optimum proved by CP-SAT"]
    table("Carlier's generator", header, _generated_rows(settings))
    table(
        "Published instances",
        ["Backend", "Proved at the published value", "Slowest (s)"],
        _published_rows(),
    )
