"""Each beam search exists in numpy and in plain Python. A backend's name picks the module."""

from __future__ import annotations

from typing import Protocol

from ...kernels.protocol import TimeMatrix
from ...model.budget import Budget
from . import lane_bounded_beam, lane_guided_beam
from .beam_width import OrderEnds, PassResult
from .guide import Guide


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
        return lane_guided_beam
    from . import guided_beam

    return guided_beam


def bounded_search(backend: str) -> BoundedSearch:
    if backend != "numpy":
        return lane_bounded_beam
    from . import bounded_beam

    return bounded_beam
