"""The searches that `auto` gives to hybrid flow shops, and to lines on which jobs may pass."""

import random
from dataclasses import replace

import pytest
from tiny_shops import Tiny

import mpsched
from mpsched.model.budget import Budget
from mpsched.model.shop import NEVER_DUE
from mpsched.plans.placer import is_feasible
from mpsched.plans.timing import plan_of
from mpsched.solvers.general.portfolio import SearchStart
from mpsched.solvers.jobshop.hybrid import justify, stages_of

pytestmark = pytest.mark.once


def staged(generator, jobs, pools, skips=0.0):
    """The first job comes to every stage."""

    def column(most):
        return [generator.randint(0, most) for _ in range(jobs)]

    routes = [
        [
            dict.fromkeys(pool, generator.randint(1, 20))
            for pool in pools
            if not job or generator.random() >= skips
        ]
        for job in range(jobs)
    ]
    due = [generator.choice([date, date, NEVER_DUE]) for date in column(8 * jobs)]
    return Tiny(routes, column(9), [5, *due[1:]], column(3), [0] * jobs, column(9))


def test_justifying_keeps_a_schedule_valid_and_mostly_reaches_the_optimum(trials):
    reached = []
    for seed in trials(10):
        generator, objective = random.Random(seed), ["makespan", "max_lateness"][seed % 2]
        tiny = staged(generator, 3, [(0, 1), (2,), (3, 4)], skips=0.2)
        problem = tiny.problem()
        goal = problem.objective(objective)
        start = mpsched.solve(problem, algorithm="spt", objective=objective)
        begun = SearchStart(plan_of(goal, start.schedule.columns), seed, 0, (0, 1))
        plan = justify(goal.graph, begun, Budget(work=0.005))
        assert is_feasible(goal.graph, plan)
        value = goal.number(goal.graph.score(plan.end))
        assert tiny.optimum(objective) <= value <= start.value
        reached.append(value == tiny.optimum(objective))
    assert sum(reached) >= 0.7 * len(reached)


@pytest.mark.parametrize(
    "last_route",
    [[{2: 1, 3: 1}, {0: 1, 1: 1}], [{0: 1, 1: 2}], [{0: 1}], [{0: 1, 1: 1}, {0: 1, 1: 1}]],
)
def test_other_routes_and_unlike_machines_make_no_stages(last_route):
    tiny = staged(random.Random(0), 3, [(0, 1), (2, 3)])
    assert stages_of(tiny.problem().objective("makespan").graph)
    other = replace(tiny, routes=[*tiny.routes[:2], last_route])
    assert stages_of(other.problem().objective("makespan").graph) is None


@pytest.mark.parametrize(
    "pools, objective, stages",
    [
        ([(0, 1), (2, 3), (4, 5), (6, 7)], "makespan", {"justify"}),
        ([(0,), (1,), (2,), (3,), (4,), (5,)], "total_completion", {"beam"}),
    ],
)
def test_auto_uses_them(pools, objective, stages):
    problem = staged(random.Random(1), 20, pools, skips=0.02).problem()
    result = mpsched.solve(problem, objective=objective, work_limit=0.25)
    assert stages <= {stage.name for stage in result.stages}
    assert result.lower_bound <= result.value == mpsched.check(problem, result).value
