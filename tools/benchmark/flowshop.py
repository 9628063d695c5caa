"""Flow shops: quality against published values and other solvers, proofs, and the time limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import mean
from typing import Any

import mpsched
from mpsched import generate

from .common import (
    THESIS_SHOPS,
    Settings,
    above,
    data_folder,
    peak_megabytes,
    published,
    solve,
    table,
)
from .peer import pyjobshop_value

# One instance of each size. None of them is among the peers.
CLASS_INSTANCES = [
    *(f"ta{number:03}" for number in range(8, 120, 10)),
    *(
        f"VFR{size}_1"
        for size in ("60_20", "100_20", "200_40", "300_60", "500_40", "700_60", "800_20")
    ),
]


def _seconds(settings: Settings) -> float:
    return 0.3 if settings.quick else 10


def _shop(name: str) -> mpsched.FlowShop:
    if name.startswith("ta"):
        return generate.taillard(int(name[2:]))
    return mpsched.read_flowshop(data_folder() / "vrf" / f"{name}_Gap.txt")


def _best_known() -> dict[str, int]:
    rows = published("taillard.csv") + published("vrf.csv")
    return {row["name"]: int(row["best_permutation"]) for row in rows}


def _size(shop: mpsched.FlowShop) -> str:
    return f"{shop.jobs:,} × {shop.machines}"


def _with_means(rows: Iterator[Sequence[Any]]) -> Iterator[Sequence[Any]]:
    kept = []
    for row in rows:
        kept.append(row)
        yield row
    columns = list(zip(*kept))[2:]
    yield "Mean", "", *("" if None in column else mean(column) for column in columns)


def peers(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for row in published("peers-10s.csv")[: 1 if settings.quick else None]:
            shop, options = _shop(row["name"]), {"processes": 2, "time_limit": _seconds(settings)}
            values = [
                solve(shop, permutation=common, **options).makespan for common in (False, True)
            ]
            values += [int(row[peer] or 0) for peer in ("compiled_beam_search", "cp_sat")]
            gaps = (above(value, row["best_permutation"]) if value else None for value in values)
            yield row["name"], _size(shop), *gaps

    header = ["Instance", "Size", "mpsched", "with --permutation", "Compiled beam", "CP-SAT"]
    table("Percent above the best known common order", header, _with_means(rows()))


def _common_orders(names: list[str], settings: Settings, **options: Any) -> Iterator[Sequence[Any]]:
    """Some of the peers with --permutation, beside the compiled beam search."""
    recorded = {row["name"]: row for row in published("peers-10s.csv")}
    for name in names[: 1 if settings.quick else None]:
        shop, row = _shop(name), recorded[name]
        result = solve(
            shop, permutation=True, processes=2, time_limit=_seconds(settings), **options
        )
        values = result.makespan, row["compiled_beam_search"]
        yield name, _size(shop), *(above(value, row["best_permutation"]) for value in values)


def peers_plain(settings: Settings) -> None:
    names = [row["name"] for row in published("peers-10s.csv")]
    rows = _with_means(_common_orders(names, settings, backend="python"))
    header = ["Instance", "Size", "Plain backend, with --permutation", "Compiled beam"]
    table("Percent above the best known common order", header, rows)


def many_machines(settings: Settings) -> None:
    """One run varies by about 0.2 on these shops, so each has three."""
    rows = (
        (*row[:2], seed, *row[2:])
        for name in ("VFR100_40_1", "VFR100_60_1")
        for seed in range(1 if settings.quick else 3)
        for row in _common_orders([name], settings, seed=seed)
    )
    header = ["Instance", "Size", "Seed", "with --permutation", "Compiled beam"]
    table("Percent above the best known common order", header, rows)


def uneven(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for row in published("uneven.csv")[: 1 if settings.quick else None]:
            shop = mpsched.read_flowshop(data_folder() / "uneven" / f"{row['instance']}.csv")
            result = solve(shop, permutation=True, processes=2, time_limit=_seconds(settings))
            value, peer = result.makespan, int(row["compiled_beam_search_10s"])
            yield row["instance"], value, result.status, peer, above(value, peer)

    header = ["Instance", "with --permutation", "Status", "Compiled beam", "Percent above it"]
    table("Makespans of uneven shops", header, rows())


def classes(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        best, seconds = _best_known(), _seconds(settings)
        for name in CLASS_INSTANCES[: 1 if settings.quick else None]:
            shop = _shop(name)
            values = [
                solve(shop, processes=2, time_limit=seconds, **options).makespan
                for options in (
                    {},
                    {"algorithm": "neh"},
                    {"algorithm": "psb", "subsolver": "schrage"},
                )
            ]
            gaps = (
                value and above(value, best[name])
                for value in (*values, pyjobshop_value(shop.objective(), seconds))
            )
            yield name, _size(shop), *gaps

    header = ["Instance", "Size", "mpsched", "NEH", "PSB with Schrage", "PyJobShop"]
    table("Percent above the best known common order", header, _with_means(rows()))


def passing(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for row in published("taillard.csv")[10 : 11 if settings.quick else 30]:
            shop = _shop(row["name"])
            value = solve(shop, processes=2, time_limit=_seconds(settings)).makespan
            gaps = (
                above(each, row["best_permutation"]) for each in (value, row["best_with_passing"])
            )
            yield row["name"], _size(shop), *gaps

    header = ["Instance", "Size", "mpsched", "Best known with passing"]
    table("Percent above the best known common order", header, _with_means(rows()))


def proofs(settings: Settings) -> None:
    def row(label: str, shops: list[mpsched.FlowShop], **options: Any) -> Sequence[Any]:
        results = [solve(shop, processes=2, **options) for shop in shops]
        seconds = [result.seconds for result in results if result.status == "optimal"]
        gap = 100 * max(result.gap or 0.0 for result in results)
        return label, f"{len(seconds)} of {len(shops)}", max(seconds, default=None), gap

    def rows() -> Iterator[Sequence[Any]]:
        seeds = range(1 if settings.quick else 10)
        yield row(
            "ta001–ta010, --permutation",
            [generate.taillard(1 + at) for at in seeds],
            permutation=True,
        )
        for machines, jobs in THESIS_SHOPS:
            shops = [generate.flow_shop(jobs, machines, seed) for seed in seeds]
            yield row(f"{_size(shops[0])}, -t 2", shops, time_limit=2)
        yield row("50,000 × 5", [generate.flow_shop(50_000, 5, seed) for seed in seeds[:3]])

    table("Proofs", ["Shops", "Proved", "Slowest proof (s)", "Largest gap (%)"], rows())


def _solve_random(jobs: int, machines: int, seconds: float) -> mpsched.Result:
    return solve(generate.flow_shop(jobs, machines), processes=2, time_limit=seconds)


def limits(settings: Settings) -> None:
    sizes = [(20, 20), (50, 20), (100, 60), (500, 20), (400, 40), (800, 60)]
    seconds = _seconds(settings)
    table(
        "Keeping the time limit",
        ["Size", "Seconds at -t 0.5", f"Seconds at -t {seconds}", "Peak MB"],
        (
            (
                f"{jobs} × {machines}",
                *(_solve_random(jobs, machines, limit).seconds for limit in (0.5, seconds)),
                peak_megabytes(_solve_random, jobs, machines, seconds),
            )
            for jobs, machines in sizes[: 1 if settings.quick else None]
        ),
    )
