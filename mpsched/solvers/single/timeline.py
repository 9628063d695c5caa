"""A long order in stretches, so that a question about it or a change to it times only a few."""

from __future__ import annotations

from functools import reduce

from ...kernels.protocol import StretchSummary
from ...model.columns import Column, Native
from ..run import Run
from .jobs import Jobs

STRETCHES = 128
SHORTEST_STRETCH = 2048


class SpannedOrder:
    """`order`, with the `StretchSummary` of each of its stretches."""

    def __init__(self, jobs: Jobs, order: Column, run: Run) -> None:
        self.order = run.kernels.column(order)
        self._jobs, self._kernels, self._spread = jobs, run.kernels, run.spread
        self._length = max(SHORTEST_STRETCH, jobs.size // STRETCHES)
        self._spans = run.spread(self._stretch_span, range(0, jobs.size, self._length))

    def critical(self) -> int:
        """The last position whose job is delivered latest."""
        now, latest = 0, (0, 0, 0)
        for index, span in enumerate(self._spans):
            latest = max(latest, (max(span.value, now + span.tail), index * self._length, now))
            now = max(span.end, now + span.work)
        _, first, now = latest
        stretch = self.order[first : first + self._length]
        return first + self._kernels.latest_delivery(*self._jobs, stretch, now)[1]

    def before(self, position: int) -> StretchSummary:
        whole = position // self._length
        return reduce(
            StretchSummary.then, [*self._spans[:whole], self._span(whole * self._length, position)]
        )

    def from_on(self, position: int) -> StretchSummary:
        later = position // self._length + 1
        return reduce(
            StretchSummary.then, self._spans[later:], self._span(position, later * self._length)
        )

    def replace(self, window: slice, jobs: Native) -> None:
        """Put the window's jobs in another order. The old column stays as it is."""
        parts = [self.order[: window.start], jobs, self.order[window.stop :]]
        self.order = self._kernels.concatenate(parts, self._spread)
        for index in range(window.start // self._length, -(-window.stop // self._length)):
            self._spans[index] = self._stretch_span(index * self._length)

    def _stretch_span(self, first: int) -> StretchSummary:
        return self._span(first, first + self._length)

    def _span(self, first: int, after: int) -> StretchSummary:
        return self._kernels.span(*self._jobs, self.order[first:after])
