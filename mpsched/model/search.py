"""The state of a search: the best schedule so far, the bound, and how they came about."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Callable, Union

from .budget import Stopped
from .columns import Column
from .errors import MpschedError
from .plan import Plan

# For each machine, the rows of its workload in running order.
Orders = Sequence[Column]
# A schedule, as the specialists give it or as the general solvers do.
Offer = Union[Orders, Plan]
REPORT_INTERVAL = 0.1
# Above every score, weighted sums included.
NO_SCORE = 10**60


@dataclass
class StageRecord:
    """The best score that one algorithm offered, and the time that it took."""

    name: str
    value: int | None = None
    seconds: float = 0.0


@dataclass(frozen=True)
class Snapshot:
    """A search at one moment, in scores."""

    stage: str
    value: int | None
    bound: int
    seconds: float


class Search:
    """Algorithms offer their schedules and bounds here. Both are in the objective's scores.

    `score` values a schedule on the original data, so no algorithm reports a value itself.
    """

    def __init__(
        self,
        score: Callable[[Offer], int],
        clock: Callable[[], float] = time.monotonic,
        report: Callable[[Snapshot], object] | None = None,
    ) -> None:
        self._score, self._clock, self._report = score, clock, report
        self._reported = -math.inf
        self._stage = StageRecord("start")
        self.best: Offer = ()
        self.value = NO_SCORE
        self.bound = 0
        # Bounds only the schedules in which all machines share one order.
        self.common_order_bound = 0
        self.stages: list[StageRecord] = []
        self.history: list[Snapshot] = []
        self.notes: list[str] = []

    @property
    def proved(self) -> bool:
        return self.value == self.bound

    @property
    def orders(self) -> Orders:
        """The best schedule, for a specialist that runs before any general solver."""
        assert not isinstance(self.best, Plan)
        return self.best

    def offer(self, schedule: Offer, wins_ties: bool = False) -> int:
        """Keep the schedule if it is the best so far. Returns its score."""
        value = self._score(schedule)
        if self._stage.value is None or value < self._stage.value:
            self._stage.value = value
        if value < self.value:
            self.best, self.value = schedule, value
            self._record()
        elif wins_ties and value == self.value:
            self.best = schedule
        return value

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self.common_order_bound = max(self.common_order_bound, bound)
            self._record()

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def report_if_due(self) -> None:
        """Keeps progress coming while nothing improves."""
        if self._report and self._clock() - self._reported >= REPORT_INTERVAL:
            self._send(self._snapshot())

    @contextmanager
    def stage(self, name: str) -> Iterator[StageRecord]:
        """Credit the time and the offers inside to `name`. A stop ends the stage quietly."""
        record = next((stage for stage in self.stages if stage.name == name), None)
        if record is None:
            record = StageRecord(name)
            self.stages.append(record)
        self._stage, began = record, self._clock()
        try:
            yield record
        except Stopped:
            pass
        finally:
            record.seconds += self._clock() - began

    def _snapshot(self) -> Snapshot:
        value = self.value if self.best else None
        return Snapshot(self._stage.name, value, self.bound, self._clock())

    def _record(self) -> None:
        if self.bound > self.value:
            raise MpschedError(
                f"internal error: the bound {self.bound} exceeds the value {self.value}"
            )
        self.history.append(self._snapshot())
        self._send(self.history[-1])

    def _send(self, snapshot: Snapshot) -> None:
        self._reported = snapshot.seconds
        if self._report:
            self._report(snapshot)
