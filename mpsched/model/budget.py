"""A task's allowance: seconds, or nominal seconds of work where a run must repeat exactly."""

from __future__ import annotations

import time
from typing import Callable


class Budget:
    def __init__(self, allowed: float, repeatable: bool, should_stop: Callable[[], bool]) -> None:
        self.allowed, self.should_stop = allowed, should_stop
        self.work = 0.0
        self._repeatable = repeatable
        self._started = time.monotonic()

    def add_work(self, work: float) -> None:
        self.work += work

    def spent(self) -> float:
        return self.work if self._repeatable else time.monotonic() - self._started

    def remaining(self) -> float:
        return self.allowed - self.spent()
