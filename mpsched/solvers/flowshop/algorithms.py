"""The flow shop algorithms, by name."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Callable

from ...model.budget import Stopped
from ...model.objectives import Objective
from ..any_shop import search_on
from ..run import Run
from .auto import solve_automatically
from .bottleneck import offer_psb
from .bounds import raise_bounds
from .johnson import johnson
from .line import Line
from .neh import offer_neh

GENERAL_OPERATIONS = 10_000
# The line's searches make every job queue everywhere, so with skips they get only this share.
SKIPS_SHARE = 0.3


def solve(name: str, objective: Objective, run: Run) -> None:
    if name == "auto":
        _automatic(objective, run)
    else:
        _on_line({"psb": offer_psb, "johnson": johnson, "neh": offer_neh}[name], objective, run)


def _on_line(method: Callable[[Line, Run], None], objective: Objective, run: Run) -> None:
    shop = objective.shop
    times = [run.kernels.column(machine.time) for machine in shop.machines]
    line = Line(times, run.kernels, objective.features, shop.common_order)
    with suppress(Stopped):
        raise_bounds(line, run)
    method(line, run)


def _automatic(objective: Objective, run: Run) -> None:
    """Where jobs may pass, the time that the line's searches leave goes to the general ones."""
    shop = objective.shop
    goes_on = not shop.common_order and shop.rows <= GENERAL_OPERATIONS
    first = run.within(SKIPS_SHARE * run.horizon(), math.inf) if goes_on and shop.has_skips else run
    _on_line(solve_automatically, objective, first)
    if goes_on and run.is_open():
        search_on(objective, run)
