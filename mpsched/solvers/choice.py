"""Picks the solver for a shop by its structure, whatever class or command it came by."""

from __future__ import annotations

from collections.abc import Iterable

from ..model.errors import InputError
from ..model.features import Feature
from ..model.objectives import Objective
from ..model.options import Options, one_of
from .any_shop import SHOP_SOLVERS
from .flowshop.algorithms import FLOWSHOP_SOLVERS
from .sequence.algorithms import SEQUENCE_SOLVERS
from .single.algorithms import SINGLE_SOLVERS
from .solver import Solver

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
