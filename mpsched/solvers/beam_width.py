"""How wide each level of a beam search may be."""

from __future__ import annotations

from ..model.budget import Budget

# A pass aims to end with this share of its budget unused, since a late one is cut short.
SPARE = 0.02
SMOOTHING = 0.3
MAX_GROWTH = 64


class WidthControl:
    """Sizes each level so that all get an equal part of the budget, whatever the CPU's speed."""

    def __init__(self, budget: Budget, levels: int, level_seconds: float, max_width: int) -> None:
        self._budget, self._levels_left = budget, levels
        self._level_seconds, self._max_width = level_seconds, max_width
        self._spare = SPARE * budget.remaining()
        # Recent real and nominal seconds, whose ratio is how slow this CPU is just now.
        self._real = self._nominal = 10 * level_seconds
        self._mark = budget.spent()

    def width(self, nodes: int, node_seconds: float) -> int:
        """How many children to keep at the end of a level that expanded `nodes`."""
        work = self._level_seconds + nodes * node_seconds
        self._budget.check()
        self._budget.spend(work)
        took, self._mark = self._budget.spent() - self._mark, self._budget.spent()
        self._real += SMOOTHING * (took - self._real)
        self._nominal += SMOOTHING * (work - self._nominal)
        self._levels_left -= 1
        share = (self._budget.remaining() - self._spare) / (max(0, self._levels_left) + 0.5)
        width = (share * self._nominal / max(self._real, 1e-9) - self._level_seconds) / node_seconds
        return int(max(1, min(width, self._max_width, MAX_GROWTH * nodes + 1000)))
