"""How long files take to read: dates and negative numbers beside integers, and large shops."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import mpsched
from mpsched.files.write.instance_writer import instance_csv, table_csv
from mpsched.generate import single_machine
from mpsched.generate.shops import factory, job_shop

from .common import Settings, table

MINUTES = 50_000
DATES = {
    "2027-03-15 06:00": "{0:%Y-%m-%d %H:%M}",
    "15.03.2027 06:00": "{0:%d.%m.%Y %H:%M}",
    "3/15/2027 6:00": "{0.month}/{0.day}/{0.year} {0.hour}:{0:%M}",
}
HERE = str(Path(mpsched.__file__).parents[1])
# Prints the least CPU time of some readings, and the memory in use after the last.
READ = """
import psutil, sys, time, numpy, mpsched
read, seconds = getattr(mpsched, sys.argv[1]), []
for _ in range(int(sys.argv[3])):
    began = time.process_time()
    problem = None
    problem = read(sys.argv[2])
    seconds.append(time.process_time() - began)
print(min(seconds), psutil.Process().memory_info().rss / 1000)
"""


def reading(settings: Settings) -> None:
    """MPSCHED_BASELINE may name a checkout of another commit, to read the longest file with too."""
    rows = 1000 if settings.quick else 10**6
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "jobs.csv")
        table(
            f"Reading {rows:,} rows",
            ["cells", "seconds", "times the integers'"],
            _cells(Path(folder), rows),
        )
        path.write_bytes(b"".join(instance_csv(single_machine("LD-HVR", 10 * rows))))
        codes = {"this": HERE, "baseline": os.environ.get("MPSCHED_BASELINE")}
        figures = (
            (name, *_read("read_single", path, code)) for name, code in codes.items() if code
        )
        table(f"Reading {10 * rows:,} rows of integers", ["code", "seconds", "MB"], figures)


def reading_shops(settings: Settings) -> None:
    sizes = (20, 200) if settings.quick else (2000, 20_000)
    shops = {f"factory of {orders:,} orders": factory(orders) for orders in sizes}
    shops[f"{sizes[1] // 20:,} × 100 job shop"] = {"operations": job_shop(sizes[1] // 20, 100)}

    def figures() -> Iterator[tuple[str, float, float]]:
        for name, tables in shops.items():
            with tempfile.TemporaryDirectory() as folder:
                for kind, rows in tables.items():
                    Path(folder, f"{kind}.csv").write_bytes(b"".join(table_csv(rows)))
                yield name, *_read("read_shop", Path(folder), HERE)

    table("Reading a shop", ["shop", "seconds", "MB"], figures())


def _cells(folder: Path, rows: int) -> Iterator[tuple[str, float, float]]:
    """Two of the three columns hold the kind of cell that is measured."""
    rng = Random(0)
    picks = [rng.choices(range(size), k=rows) for size in (MINUTES, 99, MINUTES)]
    moments = [datetime(2027, 3, 15) + timedelta(minutes=10 * each) for each in range(MINUTES)]
    numbers = [str(10 * each) for each in range(MINUTES)]
    negative = [str(10 * each - 5 * MINUTES) for each in range(MINUTES)]
    kinds = {"integers": (numbers, numbers), "negative due dates": (numbers, negative)}
    for name, spelling in DATES.items():
        dates = list(map(spelling.format, moments))
        kinds[name] = dates, dates
    paths = {name: folder / f"{index}.csv" for index, name in enumerate(kinds)}
    for name, (releases, dues) in kinds.items():
        lines = (f"{releases[r]},{p + 1},{dues[d]}\n" for r, p, d in zip(*picks))
        paths[name].write_text("release,processing (min),due\n" + "".join(lines))
    # Taking turns spreads the machine's slow spells over all kinds.
    rounds = [[_read("read_single", path, HERE)[0] for path in paths.values()] for _ in range(3)]
    least = list(map(min, zip(*rounds)))
    for name, seconds in zip(kinds, least):
        yield name, seconds, seconds / least[0]


def _read(reader: str, path: Path, code: str) -> tuple[float, float]:
    """The best of three in a fresh process, and the megabytes that it then holds."""
    command = [sys.executable, "-c", READ, reader, str(path), "3"]
    environment = {**os.environ, "PYTHONPATH": code}
    done = subprocess.run(command, cwd=code, env=environment, stdout=subprocess.PIPE, check=True)
    seconds, kilobytes = map(float, done.stdout.split())
    return seconds, kilobytes / 1000
