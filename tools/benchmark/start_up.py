"""How long the quickest commands take, against importing numpy and click in the same run."""

from __future__ import annotations

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from .common import Settings, table, timed

ROOT = Path(__file__).resolve().parents[2]
YARDSTICK: Sequence[str] = ("-c", "import numpy, click")
COMMANDS = ("--version", "--help", "single examples/inst.csv")


def _copy(folder: Path) -> Path:
    """The package without any bytecode, so that the run decides whether it has some."""
    for name in ("mpsched", "examples"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


def _seconds(folder: Path, arguments: Sequence[str]) -> float:
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    run = partial(subprocess.run, cwd=folder, env=environment, check=True)
    return timed(lambda: run([sys.executable, *arguments], stdout=subprocess.DEVNULL))


def _rows(folder: Path, repeats: int) -> Iterator[Sequence[object]]:
    cached, bare = _copy(folder / "cached"), _copy(folder / "bare")
    compileall.compile_dir(cached, quiet=1)
    calls = [(cached, YARDSTICK)]
    calls += [(at, ("-m", "mpsched", *each.split())) for each in COMMANDS for at in (cached, bare)]
    rounds = [[_seconds(*call) for call in calls] for _ in range(repeats)]
    yardstick, *medians = map(median, zip(*rounds))
    yield f"`{YARDSTICK[1]}`", round(1000 * yardstick), 1.0, "", ""
    for command, quick, slow in zip(COMMANDS, medians[::2], medians[1::2]):
        with_bytecode = round(1000 * quick), quick / yardstick
        yield f"`{command}`", *with_bytecode, round(1000 * slow), slow / yardstick


def start_up(settings: Settings) -> None:
    repeats = 1 if settings.quick else 21
    header = ["Command", "With bytecode (ms)", "Ratio", "Without (ms)", "Ratio"]
    with tempfile.TemporaryDirectory() as folder:
        table(f"Medians of {repeats} alternating runs", header, _rows(Path(folder), repeats))
