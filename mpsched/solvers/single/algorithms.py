"""The one-machine algorithms, by name."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Callable, NamedTuple

from ...kernels.protocol import measured
from ...model.budget import Stopped
from ...model.columns import smallest, total
from ...model.objectives import Objective, WorstJob
from ...plans.timing import one_machine_columns
from ..run import Run
from . import auto, potts, raa, schemes, schrage
from .bounds import lower_bound
from .jobs import Jobs


class OneMachineMethod(NamedTuple):
    """`offer` hands the search its orders. One that is `bounding` also raises the bound."""

    offer: Callable[[Jobs, Run], None]
    bounding: bool = False


METHODS = {
    "auto": OneMachineMethod(auto.solve_automatically, bounding=True),
    "raa": OneMachineMethod(raa.offer_raa),
    "schrage": OneMachineMethod(schrage.offer_schrage),
    "potts": OneMachineMethod(partial(potts.offer_each, potts.potts)),
    "nowicki-smutnicki": OneMachineMethod(partial(potts.offer_each, potts.nowicki_smutnicki)),
    "hs1": OneMachineMethod(partial(potts.offer_each, potts.hall_shmoys_1)),
    "hs2": OneMachineMethod(schemes.hall_shmoys_2, bounding=True),
    "hs3": OneMachineMethod(schemes.hall_shmoys_3, bounding=True),
    "carlier": OneMachineMethod(auto.solve_from_dispatch, bounding=True),
}


def offer_orders(name: str, jobs: Jobs, run: Run) -> None:
    """The method alone, with no bound that it does not need itself."""
    with run.search.stage(name):
        METHODS[name].offer(jobs, run)


def solve(name: str, objective: Objective, run: Run) -> None:
    assert isinstance(objective, WorstJob)
    jobs, search = Jobs(*one_machine_columns(objective, run.kernels)), run.search
    search.raise_bound(sum(measured(run.spread, *zip((smallest, total, smallest), jobs))))
    offer_orders(name, jobs, run)
    if not search.proved and not METHODS[name].bounding:
        with suppress(Stopped):
            search.raise_bound(lower_bound(jobs, run))
