"""Job shops and flexible shops: quality, bounds, proofs and size."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import mean
from typing import Any

import mpsched
from mpsched import generate

from .common import Settings, above, data_folder, peak_megabytes, published, table, timed
from .peer import pyjobshop_value

# Nothing was tuned on the twelve.
TWELVE = (
    "ft10", "la21", "ta01", "ta11", "ta21", "ta31",
    "ta41", "ta51", "ta61", "ta71", "swv06", "dmu46",
)  # fmt: skip
EIGHT = ("mk06", "mk10", "mk15", "dpp09a", "dpp15a", "la36_rdata", "la27_vdata", "seti5xx")
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def checked(
    shop: mpsched.Shop | mpsched.FlowShop, settings: Settings, **options: Any
) -> mpsched.Result:
    """Solve for 10 s on two workers, and have the checker value the schedule again."""
    result = mpsched.solve(shop, processes=2, time_limit=0.3 if settings.quick else 10, **options)
    verdict = mpsched.check(shop, result)
    assert verdict.feasible and result.lower_bound <= result.value == verdict.value
    return result


def _compare(title: str, folder: str, chosen: bool, settings: Settings, **options: Any) -> None:
    """The twelve and the eight if `chosen`, or else the others. Options leave the peer out."""
    known = [
        row for row in published(f"{folder}.csv") if (row["instance"] in TWELVE + EIGHT) == chosen
    ]

    def rows() -> Iterator[Sequence[Any]]:
        kept = []
        for row in known[: 1 if settings.quick else None]:
            shop = mpsched.read_shop(next((data_folder() / folder).glob(row["instance"] + ".*")))
            result, best = checked(shop, settings, **options), row["best_known"]
            peer = (
                None
                if options
                else pyjobshop_value(shop.objective(), 0.3 if settings.quick else 10)
            )
            gaps = [each and above(each, best) for each in (result.value, peer, result.lower_bound)]
            first = next(each.seconds for each in result.history if each.value is not None)
            kept.append(gaps)
            yield row["instance"], *gaps, result.status, first, result.seconds
        yield "Mean", *("" if None in column else mean(column) for column in zip(*kept)), "", "", ""

    header = ["Instance", "mpsched", "PyJobShop", "Bound", "Status", "First (s)", "Seconds"]
    table(f"{title}: percent above the best known", header, rows())


def job_shops(settings: Settings) -> None:
    _compare("Twelve job shops", "jobshop", True, settings)


def job_shops_plain(settings: Settings) -> None:
    _compare("Twelve job shops, plain backend", "jobshop", True, settings, backend="python")


def other_job_shops(settings: Settings) -> None:
    _compare("The other job shops", "jobshop", False, settings)


def flexible_shops(settings: Settings) -> None:
    _compare("Eight flexible shops", "flexible", True, settings)


def other_flexible_shops(settings: Settings) -> None:
    _compare("The other flexible shops", "flexible", False, settings)


def shop_proofs(settings: Settings) -> None:
    def row(label: str, shops: Sequence[mpsched.FlowShop]) -> Sequence[Any]:
        results = [checked(shop, settings) for shop in shops]
        seconds = [result.seconds for result in results if result.status == "optimal"]
        return label, f"{len(seconds)} of {len(shops)}", max(seconds, default=None)

    def rows() -> Iterator[Sequence[Any]]:
        yield row("examples/shop.csv", [mpsched.read_flowshop(EXAMPLES / "shop.csv")])
        for jobs in (8, 10):
            seeds = range(1 if settings.quick else 20)
            yield row(f"{jobs} × 5", [generate.flow_shop(jobs, 5, seed) for seed in seeds])

    table("Flow shops with passing", ["Shops", "Proved", "Slowest proof (s)"], rows())


def _command(*arguments: object) -> str:
    command = [sys.executable, "-m", "mpsched", *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def _solve_to(report: Path, *arguments: object) -> None:
    outputs: list[str] = []
    seconds = timed(lambda: outputs.append(_command("shop", *arguments, "-p", 2, "--json")))
    report.write_text(json.dumps({**json.loads(outputs[0]), "whole": seconds}))


def large_shops(settings: Settings) -> None:
    """The whole command, with starting Python and reading the files."""
    sizes = [("--jobs", 1000, "--machines", 100), ("--factory", 2000), ("--factory", 20_000)]

    def rows() -> Iterator[Sequence[Any]]:
        for size in [("--factory", 50)] if settings.quick else sizes:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "factory" if "--factory" in size else "shop.csv")
                report = Path(folder, "result.json")
                _command("generate", "shop", *size, "-o", path)
                _solve_to(report, path, "-a", "atc" if "--factory" in size else "mwkr")
                rule = json.loads(report.read_text())
                peak = peak_megabytes(_solve_to, report, path, "-t", 0.3 if settings.quick else 10)
                auto = json.loads(report.read_text())
            gain = -above(auto["value"], rule["value"]) if rule["value"] else 0.0
            label = " ".join(map(str, size))
            times = rule["whole"], auto["seconds"]
            yield label, auto["operations"], *times, auto["value"], gain, round(peak)

    header = ["Shop", "Operations", "One rule (s)", "auto at -t 10 (s)", "Value", "Gain (%)"]
    table("Large shops", [*header, "Peak MB"], rows())
