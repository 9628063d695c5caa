"""The table of the algorithms that users can name, and the choice among them by a shop's features.

It imports no algorithm, so that a run loads only the one that is chosen.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Callable, NamedTuple

from ..model import features as lists
from ..model.errors import InputError
from ..model.features import Feature, Features
from ..model.objectives import Objective
from ..model.run_options import Options, one_of
from ..model.shop import ShopView

if TYPE_CHECKING:
    from .run import Run


class Solver(NamedTuple):
    """An algorithm, and all that a shop may have for it. So a new feature is refused until added.

    An `open_ended` one goes on until proof, and so has a time limit by default. A `shifting` one
    takes --cg, --fg and --subsolver. `needs` tests for anything that a shop must have.
    """

    module: str
    name: str
    allows: Features
    open_ended: bool = False
    shifting: bool = False
    needs: Callable[[ShopView], bool] = bool

    def load(self) -> Callable[[Objective, Run], None]:
        """Its module's `solve`, which leaves schedules and bounds in the run's search."""
        return partial(import_module(f".{self.module}", __package__).solve, self.name)


def has_one_order(shop: ShopView) -> bool:
    """Whether a schedule is just an order of the jobs."""
    return len(shop.machines) == 1 or (shop.common_order and not shop.has_skips)


_single = partial(Solver, "single.algorithms", allows=lists.ONE_MACHINE)
_flowshop = partial(Solver, "flowshop.algorithms")
_sequence = partial(Solver, "sequence.algorithms", allows=lists.JOB_ORDER, needs=has_one_order)
_any_shop = partial(Solver, "any_shop")

RULE_NAMES = ("fifo", "spt", "edd", "mwkr", "atc")
SINGLE_SOLVERS = (
    _single("auto", open_ended=True),
    *map(_single, ("raa", "schrage", "potts", "nowicki-smutnicki", "hs1", "hs2", "hs3")),
    _single("carlier", open_ended=True),
)
FLOWSHOP_SOLVERS = (
    _flowshop("auto", lists.FLOW_SHOP, open_ended=True, shifting=True),
    _flowshop("psb", lists.FLOW_SHOP, shifting=True),
    _flowshop("johnson", lists.TWO_MACHINE_FLOW_SHOP),
    _flowshop("neh", lists.FLOW_SHOP),
)
SEQUENCE_SOLVERS = (
    _sequence("auto", open_ended=True),
    _sequence("exact", open_ended=True),
    *map(_sequence, RULE_NAMES),
)
SHOP_SOLVERS = (
    _any_shop("auto", lists.PLACED, open_ended=True, shifting=True),
    _any_shop("psb", lists.LONGEST_PATH, shifting=True),
    _any_shop("tabu", lists.LONGEST_PATH, open_ended=True),
    _any_shop("exact", lists.EARLY_IS_BEST, open_ended=True),
    *(_any_shop(name, lists.PLACED) for name in RULE_NAMES),
)
# Of solvers that share a name, the first that serves the shop runs, so the specialists lead.
SOLVERS = (*SINGLE_SOLVERS, *FLOWSHOP_SOLVERS, *SEQUENCE_SOLVERS, *SHOP_SOLVERS)


def names_of(solvers: Iterable[Solver]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(solver.name for solver in solvers))


def choose_solver(objective: Objective, options: Options) -> Solver:
    """The solver that the options ask for, or a refusal that says why none serves."""
    features = objective.features
    solvers = [solver for solver in SOLVERS if solver.needs(objective.shop)]
    serving = [solver for solver in solvers if features <= solver.allows]
    named = [solver for solver in solvers if solver.name == options.algorithm]
    if not named:
        one_of("the algorithm", options.algorithm, names_of(serving))
    if options.subsolver is not None:
        one_of("the subsolver", options.subsolver, names_of(SINGLE_SOLVERS))
    fitting = [solver for solver in named if solver in serving]
    if not fitting:
        obstacles = min((features - solver.allows for solver in named), key=len)
        cause = next(feature.value for feature in Feature if feature in obstacles)
        raise InputError(
            f"{options.algorithm} cannot serve this instance, which has {cause}; "
            f"choose from {', '.join(names_of(serving))}"
        )
    if options.grain or options.subsolver:
        fitting = [solver for solver in fitting if solver.shifting]
        if not fitting:
            raise InputError(
                "--cg, --fg and --subsolver are for shifting bottleneck, "
                f"which {options.algorithm} does not run on this instance"
            )
    return fitting[0]
