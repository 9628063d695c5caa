"""A run's progress, as one live line on a terminal or as plain lines for a log."""

from __future__ import annotations

import math
from typing import Callable

from ..model.objectives import Objective
from ..model.solution import Progress

# A run that ends sooner than this never draws a live line.
LIVE_INTERVAL = 0.1
LOG_INTERVAL = 0.5
LOG_HEARTBEAT = 10.0


def describe(progress: Progress, objective: type[Objective]) -> str:
    value, gap = "-", "-"
    if progress.value is not None:
        value = str(progress.value)
        gap = objective.gap_text(progress.value, progress.lower_bound, progress.gap)
    return (
        f"{progress.seconds:6.1f} s  {progress.stage:<8}  best {value}  "
        f"bound {progress.lower_bound}  gap {gap}"
    )


class LiveLine:
    """Redraws one line in place, with nothing but a carriage return."""

    def __init__(
        self, write: Callable[[str], None], columns: int, objective: type[Objective]
    ) -> None:
        self._write, self._columns, self._objective = write, columns, objective
        self._drawn_at = 0.0
        self._length = 0

    def __call__(self, progress: Progress) -> None:
        if progress.seconds - self._drawn_at >= LIVE_INTERVAL:
            line = describe(progress, self._objective)[: self._columns - 1]
            self._write("\r" + line.ljust(self._length))
            self._drawn_at, self._length = progress.seconds, len(line)

    def close(self) -> None:
        if self._length:
            # Two more, for the ^C that a terminal echoes.
            self._write("\r" + " " * min(self._length + 2, self._columns - 1) + "\r")


class LogLines:
    """Writes a line when something has changed, twice a second at most, and the final state."""

    def __init__(self, write: Callable[[str], None], objective: type[Objective]) -> None:
        self._write, self._objective = write, objective
        self._written_at = -math.inf
        self._written: object = None
        self._waiting: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        changed = _state(progress) != self._written
        self._waiting = progress if changed else None
        if progress.seconds - self._written_at >= (LOG_INTERVAL if changed else LOG_HEARTBEAT):
            self._log(progress)

    def close(self) -> None:
        if self._waiting:
            self._log(self._waiting)

    def _log(self, progress: Progress) -> None:
        self._write(describe(progress, self._objective) + "\n")
        self._written, self._written_at, self._waiting = _state(progress), progress.seconds, None


def _state(progress: Progress) -> object:
    return progress.stage, progress.value, progress.lower_bound
