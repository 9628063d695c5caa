"""One instance of a batch: how it is found, and how it is solved wherever it is sent."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Callable

from ..files.output import STANDARD_STREAM
from ..files.read import instance_names, load, read_flowshop, read_single
from ..files.schedule_writer import schedule_csv
from ..files.source import Readable
from ..model.errors import MpschedError
from ..model.problems import FlowShop, SingleMachine
from ..solve import solve
from ..timetable import Timetable

READERS: dict[str, Callable[..., Any]] = {"single": read_single, "flowshop": read_flowshop}


@dataclass(frozen=True)
class Settings:
    """What all instances share. `reader` and `solver` are keywords of those functions."""

    kind: str
    reader: Mapping[str, Any]
    solver: Mapping[str, Any]
    schedules: bool

    def check(self) -> None:
        """Refuse a bad option once, rather than in every row."""
        trivial = SingleMachine([0], [1], [0]) if self.kind == "single" else FlowShop([[1]])
        solve(trivial, stop=lambda: True, **self.solver)

    def __str__(self) -> str:
        """Stored in each row. It omits defaults, so that adding an option breaks no resume."""
        defaults = inspect.signature(solve).parameters
        chosen = {
            key: value for key, value in self.solver.items() if value != defaults[key].default
        }
        chosen.update({key: value for key, value in self.reader.items() if value is not None})
        words = [f"{key}={value}" for key, value in sorted(chosen.items())]
        return " ".join([self.kind, *words, *["schedules=True"] * self.schedules])


@dataclass(frozen=True)
class Item:
    """`source` is the path again, or the content of a stream that can be read only once."""

    file: str
    instance: str
    source: Readable


@dataclass(frozen=True)
class Outcome:
    """`fields` are cells of the results file, by column. `schedule` is a whole CSV file."""

    fields: Mapping[str, Any]
    schedule: bytes = b""
    notes: Sequence[str] = field(default_factory=list)


def failure(error: BaseException | str) -> Outcome:
    if isinstance(error, MemoryError):
        error = "out of memory"
    text = str(error) if isinstance(error, (MpschedError, str)) else f"internal error: {error!r}"
    return Outcome({"status": "error", "error": text})


def items_of(file: str, kind: str) -> list[Item]:
    source = load(file)
    names = instance_names(source, kind)
    if len(set(names)) < len(names):
        names = [str(place) for place in range(1, len(names) + 1)]
    rereadable = file != STANDARD_STREAM and os.path.isfile(file)
    return [Item(file, name, file if rereadable else source) for name in names]


def solve_item(item: Item, settings: Settings) -> Outcome:
    """It is never stopped early: such a row would deny the instance its full time on resuming."""
    try:
        problem = READERS[settings.kind](item.source, instance=item.instance, **settings.reader)
        result = solve(problem, **settings.solver)
        schedule = b"".join(schedule_csv(Timetable(problem, result))) if settings.schedules else b""
    # Whatever goes wrong with one instance must not cost the others.
    except Exception as error:
        return failure(error)
    return Outcome(result.to_dict(), schedule, [*problem.notes, *result.notes])
