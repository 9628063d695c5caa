"""One instance of a batch: how it is found, and how it is solved wherever it is sent."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

from ..files.read import Source, instance_names, load, read_flowshop, read_single
from ..files.write.output import STANDARD_STREAM
from ..files.write.schedule_writer import schedule_csv
from ..model.errors import LimitError, MpschedError
from ..model.problems import FlowShop, Problem, SingleMachine
from ..solve import solve
from ..timetable import Timetable
from .fingerprint import fingerprint


class BatchReader(NamedTuple):
    """How one batch command reads an instance, and a tiny one to try its options on."""

    read: Callable[..., Problem]
    example: Callable[[], Problem]


READERS = {
    "single": BatchReader(read_single, lambda: SingleMachine([0], [1], [0])),
    "flowshop": BatchReader(read_flowshop, lambda: FlowShop([[1]])),
}


@dataclass(frozen=True)
class BatchSettings:
    """What all instances share. The options are keywords of the reader and of `solve`."""

    command: str
    reader_options: Mapping[str, str | None]
    solver_options: Mapping[str, Any]
    wants_schedules: bool

    def check(self) -> None:
        """Refuse a bad option once, rather than in every row."""
        solve(READERS[self.command].example(), stop=lambda: True, **self.solver_options)

    def __str__(self) -> str:
        """Stored in each row. It omits defaults, so that adding an option breaks no resume."""
        defaults = inspect.signature(solve).parameters
        chosen = {key: value for key, value in self.reader_options.items() if value is not None}
        for key, value in self.solver_options.items():
            if value != defaults[key].default:
                chosen[key] = value
        words = [f"{key}={value}" for key, value in sorted(chosen.items())]
        return " ".join([self.command, *words, *["schedules=True"] * self.wants_schedules])


@dataclass(frozen=True)
class BatchInstance:
    """The instance `name` of `file`. `content` is held only where the file cannot be reread."""

    file: str
    name: str = ""
    content: Source | None = None

    def load(self) -> Source:
        """The whole file that holds the instance."""
        return self.content or load(self.file)


@dataclass(frozen=True)
class InstanceReport:
    """How an instance ended: its `cells` in the results by column, and its schedule as CSV."""

    cells: Mapping[str, object]
    schedule: bytes = b""
    notes: Sequence[str] = ()
    # The failure may be the fault of another instance, which held the memory at the time.
    may_fit_alone: bool = False


Finished = tuple[BatchInstance, InstanceReport]


def failure(error: BaseException) -> InstanceReport:
    """The report on an instance that raised `error`."""
    if isinstance(error, MemoryError):
        error = LimitError("out of memory")
    text = str(error) if isinstance(error, MpschedError) else f"internal error: {error!r}"
    cells = {"status": "error", "error": text}
    return InstanceReport(cells, may_fit_alone=isinstance(error, LimitError))


def instances_in(file: str, source: Source, settings: BatchSettings) -> list[BatchInstance]:
    """Each instance of `file`, whose content is `source`. If names repeat, places stand in."""
    names = instance_names(source, settings.command, settings.reader_options.get("encoding"))
    if len(set(names)) < len(names):
        names = [str(place) for place in range(1, len(names) + 1)]
    rereadable = file != STANDARD_STREAM and os.path.isfile(file)
    return [BatchInstance(file, name, None if rereadable else source) for name in names]


def solve_instance(instance: BatchInstance, settings: BatchSettings) -> InstanceReport:
    """It is never stopped early: such a row would deny the instance its full time on resuming."""
    try:
        problem, mark = _read(instance, settings)
        result = solve(problem, **settings.solver_options)
        chunks = schedule_csv(Timetable(result)) if settings.wants_schedules else ()
        schedule = b"".join(chunks)
    # Whatever goes wrong with one instance must not cost the others.
    except Exception as error:
        return failure(error)
    cells = {**result.to_dict(), "fingerprint": mark}
    return InstanceReport(cells, schedule, [*problem.notes, *result.notes])


def _read(instance: BatchInstance, settings: BatchSettings) -> tuple[Problem, str]:
    """The problem and the fingerprint, from one reading, since the file may change meanwhile."""
    source, read = instance.load(), READERS[settings.command].read
    return read(source, instance=instance.name, **settings.reader_options), fingerprint(source)
