"""The flow shop algorithms by name, and what they allow."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from typing import Callable

from ...model.budget import Stopped
from ...model.objectives import Objective
from ..features import Feature, Solver
from ..run import Run
from ..shop.algorithms import search_on
from ..shop.routes import Routes
from .auto import solve_automatically
from .bottleneck import offer_psb
from .bounds import raise_bounds
from .johnson import johnson
from .line import Line
from .neh import offer_neh

TWO_MACHINES = frozenset({Feature.TWO_MACHINES, Feature.SKIPS, Feature.COMMON_ORDER})
ANY_LINE = TWO_MACHINES | {Feature.MANY_MACHINES}
GENERAL_OPERATIONS = 10_000
# The line's searches make every job queue everywhere, so with skips they get only this share.
SKIPS_SHARE = 0.3


def _solve(method: Callable[[Line, Run], None], objective: Objective, run: Run) -> None:
    shop = objective.shop
    times = [run.kernels.column(machine.time) for machine in shop.machines]
    line = Line(times, run.kernels, shop.has_skips, shop.common_order)
    with suppress(Stopped):
        raise_bounds(line, run)
    method(line, run)


def _automatic(objective: Objective, run: Run) -> None:
    """Where jobs may pass, the time that the line's searches leave goes to the general ones."""
    shop = objective.shop
    goes_on = not shop.common_order and shop.rows <= GENERAL_OPERATIONS
    first = run.within(SKIPS_SHARE * run.horizon(), math.inf) if goes_on and shop.has_skips else run
    _solve(solve_automatically, objective, first)
    if goes_on and run.is_open():
        search_on(Routes(objective), run)


FLOWSHOP_SOLVERS = (
    Solver("auto", _automatic, ANY_LINE, open_ended=True, shifting=True),
    Solver("psb", partial(_solve, offer_psb), ANY_LINE, shifting=True),
    Solver("johnson", partial(_solve, johnson), TWO_MACHINES),
    Solver("neh", partial(_solve, offer_neh), ANY_LINE),
)
