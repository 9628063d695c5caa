"""One instance of a batch: how it is found, and how it is solved wherever it is sent."""

from __future__ import annotations

import inspect
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Callable

from ..api.solve import solve
from ..files.read import Source
from ..files.readers import READERS
from ..files.strict import refuse_warnings
from ..files.times.time_options import time_options
from ..files.write.output import STANDARD_STREAM
from ..files.write.schedule_writer import schedule_csv
from ..model.errors import LimitError, MpschedError
from ..model.flow_shop import FlowShop
from ..model.problem import Problem
from ..model.single_machine import SingleMachine
from ..plans.timetable import Timetable
from .fingerprint import fingerprint

# A tiny instance for each command, with these due dates, to try the options on.
EXAMPLES: dict[str, Callable[[list[int] | None], Problem]] = {
    "single": lambda due: SingleMachine([0], [1], due=due),
    "flowshop": lambda due: FlowShop([[1]], due=due),
    "shop": lambda due: FlowShop([[1]], due=due),
}


@dataclass(frozen=True)
class BatchSettings:
    """What all instances share. The options are keywords of the reader and of `solve`."""

    command: str
    reader_options: Mapping[str, Any]
    solver_options: Mapping[str, Any]
    wants_schedules: bool
    strict: bool = False

    def check(self) -> None:
        """Refuse a bad option once, rather than in every row."""
        time_options(*map(self.reader_options.get, ("unit", "date_order", "now", "due_at")))
        example = EXAMPLES[self.command]([1] if self.solver_options.get("objective") else None)
        solve(example, stop=lambda: True, **self.solver_options)

    def load(self, path: str) -> list[Source]:
        """The content of an instance's file, or of the tables in its folder."""
        return READERS[self.command].load([path])

    def __str__(self) -> str:
        """Stored in each row. It omits defaults, so that adding an option breaks no resume."""
        defaults = inspect.signature(solve).parameters
        chosen = {key: value for key, value in self.reader_options.items() if value is not None}
        for key, value in self.solver_options.items():
            if value != defaults[key].default:
                chosen[key] = value
        if self.strict:
            chosen["strict"] = True
        words = [f"{key}={value}" for key, value in sorted(chosen.items())]
        return " ".join([self.command, *words, *["schedules=True"] * self.wants_schedules])


@dataclass(frozen=True)
class BatchInstance:
    """The instance `name` of `file`. `content` is held only where the file cannot be reread."""

    file: str
    name: str = ""
    content: Sequence[Source] = ()

    def load(self, settings: BatchSettings) -> Sequence[Source]:
        """The whole of the files that hold the instance."""
        return self.content or settings.load(self.file)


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
    # A row is one line, also for an error that lists several causes.
    cells = {"status": "error", "error": text.replace(":\n  ", ": ").replace("\n  ", " | ")}
    return InstanceReport(cells, may_fit_alone=isinstance(error, LimitError))


def instances_in(
    file: str, sources: Sequence[Source], settings: BatchSettings
) -> list[BatchInstance]:
    """Each instance of `file`, whose content is `sources`. If names repeat, places stand in."""
    names = READERS[settings.command].names(sources, settings.reader_options.get("encoding"))
    if len(set(names)) < len(names):
        names = [str(place) for place in range(1, len(names) + 1)]
    rereadable = file != STANDARD_STREAM and (os.path.isfile(file) or os.path.isdir(file))
    return [BatchInstance(file, name, () if rereadable else sources) for name in names]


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
    cells = {**result.to_dict(), "fingerprint": mark, "warnings": " | ".join(result.warnings)}
    return InstanceReport(cells, schedule, result.notes)


def _read(instance: BatchInstance, settings: BatchSettings) -> tuple[Problem, str]:
    """The problem and the fingerprint, from one reading, since the file may change meanwhile."""
    sources, options = (
        instance.load(settings),
        {**settings.reader_options, "instance": instance.name},
    )
    problem = READERS[settings.command].problem(sources, options)
    problem = problem.for_objective(settings.solver_options.get("objective"))
    if settings.strict:
        refuse_warnings(problem.notes)
    return problem, fingerprint(*sources)
