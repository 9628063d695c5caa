"""How an algorithm that users can name declares itself."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ..model.features import Features
from ..model.objectives import Objective
from ..model.shop import ShopView
from .run import Run


@dataclass(frozen=True)
class Solver:
    """An algorithm, and all that a shop may have for it. So a new feature is refused until added.

    `solve` leaves schedules and bounds in the run's search. An `open_ended` solver goes on until
    proof, and so has a time limit by default. A `shifting` one takes --cg, --fg and --subsolver.
    `needs` tests for anything that a shop must have.
    """

    name: str
    solve: Callable[[Objective, Run], None]
    allows: Features
    open_ended: bool = False
    shifting: bool = False
    needs: Callable[[ShopView], bool] = bool
