"""The objectives that add up over the jobs, on job shops and factories, and tidy plans."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from statistics import mean
from typing import Any

import mpsched

from .common import Settings, above, data_folder, published, table
from .peer import pyjobshop_value
from .shops import checked

TIME_ZERO = "2027-03-15 06:00"


def _shops(folder: str, settings: Settings, **wanted: str) -> Iterator[tuple[Any, mpsched.Shop]]:
    """Each row of the folder's table that has the wanted cells, with its shop."""
    rows = [row for row in published(f"{folder}.csv") if wanted.items() <= row.items()]
    now = None if folder == "tardiness" else TIME_ZERO
    for row in rows[: 1 if settings.quick else None]:
        yield row, mpsched.read_shop(data_folder() / folder / row["instance"], now=now)


def _tardiness(title: str, settings: Settings, **options: Any) -> None:
    """Options leave the peer out."""

    def rows() -> Iterator[Sequence[Any]]:
        kept = []
        for row, shop in _shops("tardiness", settings):
            result, seconds = checked(shop, settings, **options), 0.3 if settings.quick else 10
            peer = None if options else pyjobshop_value(shop.objective(), seconds)
            kept.append((int(row["best_known"]), result.value, peer, result.lower_bound))
            yield row["instance"], *kept[-1], result.status
        best, *totals = (None if None in column else sum(column) for column in zip(*kept))
        yield "Total, % above", "", *(each and above(each, best) for each in totals), ""

    table(title, ["Instance", "Best known", "mpsched", "PyJobShop", "Bound", "Status"], rows())


def tardiness(settings: Settings) -> None:
    _tardiness("Weighted tardiness in job shops", settings)


def tardiness_plain(settings: Settings) -> None:
    _tardiness("Weighted tardiness in job shops, plain backend", settings, backend="python")


def factories(settings: Settings) -> None:
    def row_of(row: Any, shop: mpsched.Shop) -> Sequence[Any]:
        result, released = checked(shop, settings), int(row["release_60s"])
        values = result.stages[0].value, result.value, result.lower_bound, released
        shares = above(result.value, released), 100 + above(result.lower_bound, result.value)
        return row["instance"], shop.jobs, *map(int, values), *shares

    def rows() -> Iterator[Sequence[Any]]:
        kept = []
        for each in _shops("factories", settings):
            kept.append(row_of(*each))
            yield kept[-1]
        yield "Mean", *[""] * 5, *(mean(row[at] for row in kept) for at in (-2, -1))
        for each in () if settings.quick else _shops("weeks", settings, instance="backlog"):
            yield row_of(*each)

    header = ["Factory", "Orders", "Best rule", "mpsched", "Bound", "0.2.0 at 60 s"]
    table("Weighted tardiness in factories", [*header, "% above that", "Bound, %"], rows())


def other_sums(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for objective in ("late_jobs", "total_completion"):
            for folder in ("tardiness", "factories"):
                kept = []
                for row, shop in _shops(folder, settings):
                    result = checked(shop, settings, objective=objective)
                    kept.append((result.value, result.lower_bound))
                    yield objective, row["instance"], *kept[-1]
                yield objective, f"Total of {folder}", *map(sum, zip(*kept))

    table("The other sums", ["Objective", "Instance", "mpsched", "Bound"], rows())


def tidy_plans(settings: Settings) -> None:
    def rows() -> Iterator[Sequence[Any]]:
        for row, shop in _shops("weeks", settings, measure="changeover_time"):
            raw, result = checked(shop, settings, tidy=False), checked(shop, settings)
            times = raw.changeover_time, result.changeover_time, int(row["compiled_annealer"])
            yield row["instance"], result.late_jobs, *times, result.seconds

    header = ["Week", "Late orders", "--no-tidy", "mpsched", "Compiled annealer", "Seconds"]
    table("Minutes of changeover", header, rows())
