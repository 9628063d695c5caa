"""What a shop has beyond the simplest case, and how a solver says which of that it allows."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Callable

from ..model.columns import largest
from ..model.objectives import Objective, WorstJob
from ..model.shop import ShopView
from .run import Run


class Feature(Enum):
    """Each value completes "this shop has …". A shop with none is jobs on one machine."""

    TWO_MACHINES = "more than one machine"
    MANY_MACHINES = "more than two machines"
    ROUTES = "jobs with different routes"
    ALTERNATIVES = "steps with a choice of machines"
    SKIPS = "jobs that skip a machine"
    COMMON_ORDER = "one job order for all machines"
    RELEASES = "release dates"
    TAILS = "delivery times or due dates"
    UNDATED_JOBS = "jobs without a due date"
    SUM_OBJECTIVE = "an objective that adds up over the jobs"
    CHANGEOVERS = "changeovers"
    CALENDARS = "shifts or downtime"


Features = frozenset[Feature]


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


def features_of(objective: Objective) -> Features:
    """Those of the objective's shop, as far as they bear on that objective."""
    shop, machines = objective.shop, objective.shop.machines
    tails = objective.tails if isinstance(objective, WorstJob) else None
    has = {
        Feature.TWO_MACHINES: len(machines) > 1,
        Feature.MANY_MACHINES: len(machines) > 2,
        Feature.ROUTES: not shop.in_line,
        Feature.ALTERNATIVES: shop.rows > shop.operations,
        Feature.SKIPS: shop.has_skips,
        Feature.COMMON_ORDER: shop.zeros_wait,
        Feature.RELEASES: shop.release is not None and largest(shop.release) > 0,
        Feature.TAILS: tails is not None and largest(tails) > 0,
        Feature.UNDATED_JOBS: objective.needs_due_dates and shop.has_undated_jobs,
        Feature.SUM_OBJECTIVE: not isinstance(objective, WorstJob),
        Feature.CHANGEOVERS: any(machine.changeovers for machine in machines),
        Feature.CALENDARS: any(machine.calendar for machine in machines),
    }
    return frozenset(feature for feature, present in has.items() if present)
