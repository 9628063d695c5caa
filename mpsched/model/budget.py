"""A run's limits, which every loop asks whether to go on: time, counted work and interrupts."""

from __future__ import annotations

import math
import time
from typing import Callable


class Stopped(Exception):
    """Unwinds an algorithm whose budget is over. It never leaves the package."""


class Budget:
    """So many seconds, so much work, and no more once `interrupted` returns true.

    Work is counted in nominal seconds. In a `repeatable` budget it takes the clock's place in
    `spent`, `remaining` and `share`, so that no decision depends on the machine's speed.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        work: float = math.inf,
        interrupted: Callable[[], bool] = bool,
    ) -> None:
        self.repeatable = work < math.inf
        # What `remaining` counts down from. With a grace, the limits lie beyond it.
        self.allowed = work if self.repeatable else seconds
        self.work = 0.0
        # "interrupt", "time_limit" or "work_limit", once the budget is over.
        self.ended_by: str | None = None
        self._time_limit, self._work_limit, self._interrupted = seconds, work, interrupted
        self._started = time.monotonic()
        self._whole: Budget | None = None

    def share(
        self, amount: float = math.inf, grace: float = 0, until: Callable[[], bool] = bool
    ) -> Budget:
        """A part that spends from this budget, and is over when this one is or `until` holds.

        It plans for `amount`, but is only stopped `grace` times as much past that.
        """
        limit = amount + grace * amount if amount > 0 and grace else amount
        part = Budget(interrupted=until)
        part.repeatable, part.allowed, part._whole = self.repeatable, amount, self
        part._work_limit, part._time_limit = (
            (limit, math.inf) if self.repeatable else (math.inf, limit)
        )
        return part

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def spent(self) -> float:
        """In work if the budget is repeatable, and otherwise in seconds."""
        return self.work if self.repeatable else self.seconds()

    def remaining(self) -> float:
        """What is left to plan with, in the unit of `spent`. It may be negative."""
        own = self.allowed - self.spent()
        return own if self._whole is None else min(own, self._whole.remaining())

    def work_left(self) -> float:
        """Until a work limit stops this budget. It is all that a worker needs to know of it."""
        own = self._work_limit - self.work
        return own if self._whole is None else min(own, self._whole.work_left())

    def spend(self, work: float) -> None:
        """Count work that has been done, also against every budget that this is a share of."""
        self.work += work
        if self._whole is not None:
            self._whole.spend(work)

    def is_over(self) -> bool:
        """Once true, it stays true."""
        if self.ended_by is None:
            if self._whole is not None and self._whole.is_over():
                self.ended_by = self._whole.ended_by
            elif self._interrupted():
                self.ended_by = "interrupt"
            elif self.work >= self._work_limit:
                self.ended_by = "work_limit"
            elif self.seconds() >= self._time_limit:
                self.ended_by = "time_limit"
        return self.ended_by is not None

    def check(self, work: float = 0) -> None:
        """Count `work` that has been done, and unwind if the budget is over."""
        self.spend(work)
        if self.is_over():
            raise Stopped

    def run_out(self) -> None:
        """Count the limit as reached, when too little is left to start anything."""
        if not self.is_over():
            self.ended_by = "work_limit" if self.repeatable else "time_limit"
