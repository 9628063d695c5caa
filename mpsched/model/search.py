"""The one search state: the clock, the best schedule so far, and the bound."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Callable

from .columns import Column
from .errors import MpschedError

Orders = Sequence[Column]
REPORT_INTERVAL = 0.1


class Stopped(Exception):
    """Unwinds an algorithm that was told to stop. It never leaves the package."""


@dataclass
class StageRecord:
    name: str
    value: int | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class Moment:
    stage: str
    value: int | None
    bound: int
    seconds: float


class Search:
    """Algorithms offer schedules and bounds here, and ask whether to stop. Values are in ticks.

    `score` values a schedule on the original data, so no algorithm reports a value itself.
    Work is counted in nominal seconds. Under a work limit it takes the clock's place in every
    decision, and so the run repeats exactly.
    """

    def __init__(
        self,
        score: Callable[[Orders], int],
        *,
        started: float | None = None,
        time_limit: float = math.inf,
        work_limit: float = math.inf,
        interrupted: Callable[[], bool] = bool,
        report: Callable[[Moment], object] | None = None,
    ) -> None:
        self._score = score
        self._started = time.monotonic() if started is None else started
        self._time_limit = time_limit
        self._work_limit = work_limit
        self._interrupted = interrupted
        self._report = report
        self._reported = -math.inf
        self.work = 0.0
        self._stage = StageRecord("start")
        self.repeatable = work_limit < math.inf
        self.orders: Orders = ()
        self.value = 2**63
        self.bound = 0
        # Bounds only the schedules in which all machines share one order.
        self.common_order_bound = 0
        self.stopped_by: str | None = None
        self.stages: list[StageRecord] = []
        self.history: list[Moment] = []
        self.notes: list[str] = []

    @property
    def proved(self) -> bool:
        return self.value == self.bound

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def spent(self) -> float:
        """Budget used so far: work under a work limit, and otherwise seconds."""
        return self.work if self.repeatable else self.seconds()

    def remaining(self) -> float:
        return (self._work_limit if self.repeatable else self._time_limit) - self.spent()

    def add_work(self, work: float) -> None:
        self.work += work

    def offer(self, orders: Orders) -> int:
        """Keep the schedule if it is the best so far. Returns its value."""
        return self.prepare_offer(orders)()

    def prepare_offer(self, orders: Orders) -> Callable[[], int]:
        """Do the slow part of `offer`, as any thread may. The function returned does the rest."""
        return partial(self._keep, orders, self._score(orders))

    def _keep(self, orders: Orders, value: int) -> int:
        if self._stage.value is None or value < self._stage.value:
            self._stage.value = value
        if value < self.value:
            self.orders, self.value = orders, value
            self._record()
        return value

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self.common_order_bound = max(self.common_order_bound, bound)
            self._record()

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def should_stop(self) -> bool:
        """Whether a limit or an interrupt has come. Once true, it stays true."""
        if self.stopped_by is None:
            now = self.seconds()
            if self._interrupted():
                self.stopped_by = "interrupt"
            elif now >= self._time_limit:
                self.stopped_by = "time_limit"
            elif self.work >= self._work_limit:
                self.stopped_by = "work_limit"
            elif now - self._reported >= REPORT_INTERVAL:
                self._tell(self._moment())
        return self.stopped_by is not None

    def is_open(self) -> bool:
        """Whether there is both something to find and leave to look for it."""
        return not self.proved and not self.should_stop()

    def run_out(self) -> None:
        """Count the limit as reached, when too little is left to start anything."""
        if not self.should_stop():
            self.stopped_by = "work_limit" if self.repeatable else "time_limit"

    def check(self) -> None:
        if self.should_stop():
            raise Stopped

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Credit the time and the offers inside to `name`. A stop ends the stage quietly."""
        record = next((stage for stage in self.stages if stage.name == name), None)
        if record is None:
            record = StageRecord(name)
            self.stages.append(record)
        self._stage, began = record, self.seconds()
        try:
            yield
        except Stopped:
            pass
        finally:
            record.seconds += self.seconds() - began

    def _moment(self) -> Moment:
        value = self.value if self.orders else None
        return Moment(self._stage.name, value, self.bound, self.seconds())

    def _record(self) -> None:
        if self.bound > self.value:
            raise MpschedError(
                f"internal error: the bound {self.bound} exceeds the value {self.value}"
            )
        self.history.append(self._moment())
        self._tell(self.history[-1])

    def _tell(self, moment: Moment) -> None:
        self._reported = moment.seconds
        if self._report:
            self._report(moment)
