"""The best common job order so far. Beams compete with it, even once passing has beaten it."""

from __future__ import annotations

from ...model.columns import Column, Native
from ..run import Run
from .bounds import raise_common_order_bound
from .line import Line


class CommonOrder:
    """Its `value` and `bound` take every job to queue at every machine, as the searches do."""

    def __init__(self, line: Line, run: Run) -> None:
        self._line, self._run = line, run
        self._queueing = Line(line.times, line.kernels)
        self.order: Column = ()
        self.value, self._bound = 2**62, 0
        if run.search.orders:
            self._keep_if_best(run.kernels.column(run.search.orders[0]))

    @property
    def bound(self) -> int:
        return max(self._bound, self._run.search.common_order_bound)

    def offer(self, order: Column) -> int:
        """Hand the search one job order for all machines. Returns its makespan without skips."""
        own = self._run.kernels.column(order)
        value = self._keep_if_best(own)
        self._run.search.offer([own] * self._line.machines)
        return value

    def raise_bound(self, bound: int) -> None:
        self._bound = max(self._bound, bound)
        raise_common_order_bound(self._line, bound, self._run)

    def _keep_if_best(self, order: Native) -> int:
        value = self._queueing.longest_path([order] * self._line.machines)
        if value < self.value:
            self.value, self.order = value, order
        return value
