"""Solvers are picked by what a shop has, and a specialist never gets what it cannot keep."""

from dataclasses import replace

import pytest

import mpsched
from mpsched import generate
from mpsched.model.calendar import Calendar
from mpsched.model.features import Feature
from mpsched.model.general_shop import GeneralShop, Machine, Operation
from mpsched.model.names import Names
from mpsched.model.objectives import OBJECTIVES
from mpsched.model.run_options import Options
from mpsched.model.shop import NEVER_DUE, ShopView, Workload
from mpsched.model.units import Scale
from mpsched.solvers.choice import FLOWSHOP_SOLVERS, SINGLE_SOLVERS, choose_solver


def line(machines, objective="makespan", first=None, **columns):
    """Two jobs on a line of machines. `first` changes the first machine's fields."""
    workloads = [Workload.in_line(place, [2, 3]) for place in range(machines)]
    workloads[0] = replace(workloads[0], **first or {})
    return OBJECTIVES[objective](ShopView(2, tuple(workloads), **columns), Scale())


def routes(*workloads):
    return OBJECTIVES["makespan"](ShopView(2, workloads), Scale())


TWO, MANY = Feature.TWO_MACHINES, Feature.MANY_MACHINES
CROSSED = routes(Workload([0, 1], [0, 1], [1, 2]), Workload([0, 1], [1, 0], [3, 4]))
PARALLEL = routes(Workload([0, 1], [0, 0], [1, 2]), Workload([0], [0], [3]))
SHOPS = [
    (line(1, release=[0, 0], due=[1, 5], common_order=True), set(), SINGLE_SOLVERS),
    (line(1, release=[0, 1], delivery=[1, 0]), {Feature.RELEASES, Feature.TAILS}, SINGLE_SOLVERS),
    (line(1, "max_lateness", due=[1, 5]), {Feature.TAILS}, SINGLE_SOLVERS),
    (line(1, first={"time": [0, 3]}), {Feature.SKIPS}, FLOWSHOP_SOLVERS),
    (line(2, "max_lateness", due=[4, 4]), {TWO}, FLOWSHOP_SOLVERS),
    (line(3, first={"time": [0, 3]}), {TWO, MANY, Feature.SKIPS}, FLOWSHOP_SOLVERS),
    (
        line(2, first={"time": [0, 3]}, zeros_wait=True, common_order=True),
        {TWO, Feature.COMMON_ORDER},
        FLOWSHOP_SOLVERS,
    ),
    (line(2, release=[0, 1]), {TWO, Feature.RELEASES}, None),
    (line(2, "max_lateness", due=[1, 5]), {TWO, Feature.TAILS}, None),
    (line(1, "max_lateness", due=[1, NEVER_DUE]), {Feature.UNDATED_JOBS}, None),
    (line(1, "total_completion"), {Feature.SUM_OBJECTIVE}, None),
    (line(1, first={"changeovers": {(0, 1): 2}}, family=[0, 1]), {Feature.CHANGEOVERS}, None),
    (line(2, first={"calendar": Calendar(4, [(0, 2)])}), {TWO, Feature.CALENDARS}, None),
    (CROSSED, {TWO, Feature.ROUTES}, None),
    (PARALLEL, {TWO, Feature.ROUTES, Feature.ALTERNATIVES}, None),
]


@pytest.mark.parametrize("objective, features, specialists", SHOPS)
def test_a_shop_gets_only_solvers_that_allow_all_that_it_has(objective, features, specialists):
    assert objective.features == features
    if specialists:
        assert choose_solver(objective, Options()) is specialists[0]
    else:
        assert not any(features <= each.allows for each in (*SINGLE_SOLVERS, *FLOWSHOP_SOLVERS))


@pytest.mark.parametrize(
    "objective, algorithm, cause",
    [
        (line(2), "carlier", "more than one machine"),
        (line(3), "johnson", "more than two machines"),
        (line(2, release=[0, 1]), "johnson", "release dates"),
        (CROSSED, "neh", "different routes"),
    ],
)
def test_a_refusal_names_what_is_in_the_way(objective, algorithm, cause):
    with pytest.raises(mpsched.InputError, match=f"{algorithm} cannot serve .*{cause}"):
        choose_solver(objective, Options(algorithm))


def test_a_general_shop_that_is_a_flow_shop_is_solved_as_one():
    flow = generate.flow_shop(7, 3, seed=1)
    # The machines are listed against the route.
    operations = [
        Operation(job, step, 2 - step, int(time), str(step))
        for step, times in enumerate(flow.ticks)
        for job, time in enumerate(times)
    ]
    shop = GeneralShop(Names(range(7)), [Machine(name) for name in "CBA"], operations)
    first, second = (mpsched.solve(each, work_limit=0.1) for each in (flow, shop))
    assert (second.makespan, second.status) == (first.makespan, first.status)
    assert second.schedule.orders == first.schedule.orders
