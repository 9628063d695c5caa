"""Shops with one job order, and hybrid flow shops: quality, proofs and size."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import mean
from typing import Any

import mpsched
from mpsched.model.objectives import OBJECTIVES

from .common import Settings, above, data_folder, published, table
from .peer import pyjobshop_value
from .shops import checked

KINDS = ("I_", "SDST", "pra", "wt100", "flowtime")


def _compare(title: str, settings: Settings, **options: Any) -> None:
    """Options leave the peer out."""

    def gaps_of(row: dict[str, str]) -> list[float | None]:
        shop = mpsched.read_shop(data_folder() / "shops" / row["instance"])
        name, common = row["objective"], row["permutation"] == "yes"
        result = checked(shop, settings, objective=name, permutation=common, **options)
        goal, seconds = shop.objective(name, common), 0.3 if settings.quick else 10
        peer = None if options else pyjobshop_value(goal, seconds)
        values = result.stages[0].value, result.value, peer, result.lower_bound
        return [None if value is None else above(value, row["best_known"]) for value in values]

    def rows() -> Iterator[Sequence[Any]]:
        known = published("shops.csv")[: 1 if settings.quick else None]
        for kind, members in groupby(known, _kind):
            kept = []
            for row in members:
                kept.append(gaps_of(row))
                yield row["instance"], *kept[-1]
            yield f"Mean of {kind}*", *("" if None in each else mean(each) for each in zip(*kept))

    header = ["Instance", "Best rule", "mpsched", "PyJobShop", "Bound"]
    table(f"{title}: percent above the best known", header, rows())


def _kind(row: dict[str, str]) -> str:
    return next(kind for kind in KINDS if row["instance"].startswith(kind))


def orders(settings: Settings) -> None:
    _compare("Other objectives and changeovers", settings)


def orders_plain(settings: Settings) -> None:
    _compare("Other objectives and changeovers, plain backend", settings, backend="python")


def _random_line(jobs: int, machines: int, seed: int) -> mpsched.Shop:
    """Times of 1 to 99, weights of 1 to 10, and dates from 30% to 90% of a machine's mean work."""
    generator, work = random.Random(seed), 50 * (jobs + machines - 1)
    operations = [
        {"job": job, "machine": f"M{machine}", "duration": generator.randint(1, 99)}
        for job in range(jobs)
        for machine in range(machines)
    ]
    dates = [round(work * generator.uniform(0.3, 0.9)) for _ in range(jobs)]
    weights = [generator.randint(1, 10) for _ in range(jobs)]
    return mpsched.Shop(operations, jobs={"job": [*range(jobs)], "due": dates, "weight": weights})


def order_proofs(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for jobs, machines in [(3, 3)] if settings.quick else [(3, 3), (10, 5), (12, 5), (12, 10)]:
            results = [
                checked(
                    _random_line(jobs, machines, seed), settings, objective=name, permutation=True
                )
                for seed, name in enumerate([*OBJECTIVES][1:] * 2)
            ]
            seconds = [result.seconds for result in results if result.status == "optimal"]
            proved = f"{len(seconds)} of {len(results)}"
            yield f"{jobs} × {machines}", proved, max(seconds, default=None)

    header = ["Size", "Proved", "Slowest proof (s)"]
    table("A common order, with each objective but the makespan twice", header, rows())


def long_orders(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for jobs, machines in [(200, 1)] if settings.quick else [(100_000, 1), (2000, 20)]:
            shop = _random_line(jobs, machines, 0)
            for name in ("total_tardiness", "total_completion", "late_jobs"):
                result = checked(shop, settings, objective=name, permutation=True)
                gain = -above(result.value, result.stages[0].value)
                yield f"{jobs:,} × {machines}", name, gain, result.status, result.seconds

    table(
        "Long orders", ["Size", "Objective", "Below the best rule (%)", "Status", "Seconds"], rows()
    )
