"""Runs a pass of either beam search. Each exists in numpy and in plain Python."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from ...kernels.protocol import TimeMatrix
from ...model.budget import Budget
from ...model.columns import Column, as_list
from ...model.features import QUEUEING_FLOW_SHOP, allows
from . import plain_bounded_beam, plain_guided_beam
from .guide import Guide
from .line import Line
from .pass_result import OrderEnds, PassResult
from .slope import between, slope_order

# A search that cannot keep to its seconds is cut short this far past them.
OVERRUN = 0.5
# The levels of an "ends" pass, which leaves the middle of the order to the slope rule.
END_LEVELS = 48
# The bounded beam goes ever wider: each share of the time then left, and if it aims at the bound.
WIDENINGS = ((0.03, True), (0.06, False), (0.1, True), (0.25, False), (0.1, True), (1, False))


class BeamPass(NamedTuple):
    """`kind` is "guided", "bounded" or "ends". `variant` makes guided passes differ."""

    kind: str
    seconds: float
    variant: int = 0


class GuidedSearch(Protocol):
    def pass_seconds(self, jobs: int, machines: int, width: int) -> float: ...

    def guided_beam(self, guide: Guide, budget: Budget, memory: int) -> OrderEnds: ...


class BoundedSearch(Protocol):
    def least_seconds(self, jobs: int, machines: int) -> float: ...

    def bounded_beam(
        self, table: TimeMatrix, upper: int, levels: int, budget: Budget, memory: int
    ) -> PassResult: ...


def guided_search(backend: str) -> GuidedSearch:
    if backend != "numpy":
        return plain_guided_beam
    from . import guided_beam

    return guided_beam


def bounded_search(backend: str) -> BoundedSearch:
    if backend != "numpy":
        return plain_bounded_beam
    from . import bounded_beam

    return bounded_beam


@allows(QUEUEING_FLOW_SHOP)
def run_pass(
    line: Line, beam_pass: BeamPass, upper: int, bound: int, memory: int, budget: Budget
) -> tuple[Column | None, int]:
    """A common order, if it finds one, and a bound on all. `upper` and `bound` are known ones."""
    if beam_pass.kind == "guided":
        guide = Guide([as_list(times) for times in line.times], beam_pass.variant, budget)
        ends = guided_search(line.kernels.NAME).guided_beam(guide, budget, memory)
        return between(ends, slope_order(line)), 0
    levels = min(END_LEVELS, line.jobs) if beam_pass.kind == "ends" else line.jobs
    return _widen(line, levels, upper, bound, memory, budget)


def _widen(
    line: Line, levels: int, upper: int, bound: int, memory: int, budget: Budget
) -> tuple[Column | None, int]:
    """Narrow beams go first, since a proof is far quicker once the best makespan is known.

    Some look only for a makespan at the bound, which prunes hardest.
    """
    beam, middle, best = bounded_search(line.kernels.NAME), slope_order(line), None
    least = beam.least_seconds(line.jobs, line.machines) * levels / line.jobs
    for share, at_bound in WIDENINGS:
        seconds = share * budget.remaining()
        if bound < upper and (seconds > least or share == 1) and not budget.is_over():
            part = budget.share(seconds, OVERRUN)
            target = bound + 1 if at_bound else upper
            ends, proved = beam.bounded_beam(line.table, target, levels, part, memory)
            bound = max(bound, proved)
            if ends:
                order = line.kernels.column(between(ends, middle))
                value = line.longest_path([order] * line.machines)
                if value < upper:
                    best, upper = order, value
    return best, bound
