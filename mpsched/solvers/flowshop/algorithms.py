"""The flow shop algorithms by name, and what they allow."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Callable

from ...model.budget import Stopped
from ...model.objectives import Objective
from ..features import Feature, Solver
from ..run import Run
from .auto import solve_automatically
from .bottleneck import offer_psb
from .bounds import raise_bounds
from .johnson import johnson
from .line import Line
from .neh import offer_neh

TWO_MACHINES = frozenset({Feature.TWO_MACHINES, Feature.SKIPS, Feature.COMMON_ORDER})
ANY_LINE = TWO_MACHINES | {Feature.MANY_MACHINES}


def _solve(method: Callable[[Line, Run], None], objective: Objective, run: Run) -> None:
    shop = objective.shop
    times = [run.kernels.column(machine.time) for machine in shop.machines]
    line = Line(times, run.kernels, shop.has_skips, shop.common_order)
    with suppress(Stopped):
        raise_bounds(line, run)
    method(line, run)


FLOWSHOP_SOLVERS = (
    Solver("auto", partial(_solve, solve_automatically), ANY_LINE, open_ended=True, shifting=True),
    Solver("psb", partial(_solve, offer_psb), ANY_LINE, shifting=True),
    Solver("johnson", partial(_solve, johnson), TWO_MACHINES),
    Solver("neh", partial(_solve, offer_neh), ANY_LINE),
)
