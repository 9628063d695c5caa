import random

import pytest
from reference import random_times, shop_value

import mpsched
from mpsched import generate, kernels
from mpsched.solvers.flowshop.line import Line
from mpsched.solvers.single.algorithms import METHODS


@pytest.mark.parametrize("reopt", [True, False])
def test_one_seed_gives_one_schedule(reopt, backend):
    shop = generate.flow_shop(40, 4, seed=2)
    settings = {"algorithm": "psb", "seed": 7, "reopt": reopt}
    expected = mpsched.solve(shop, backend="python", **settings).schedule.orders
    for grain, processes, used in [
        ("cg", 1, 1), ("cg", 2, 2), ("cg", 32, 4), ("fg", 1, 1), ("fg", 2, 2), ("fg", 9, 9),
    ]:  # fmt: skip
        result = mpsched.solve(
            shop, backend=backend, processes=processes, **settings, **{grain: True}
        )
        assert result.schedule.orders == expected
        assert ([stage.name for stage in result.stages], result.processes) == (
            [f"psb-{grain}"],
            used,
        )


@pytest.mark.parametrize("work", [0.001, 0.003])
def test_a_work_limit_gives_one_schedule_for_any_number_of_workers(work):
    shop, settings = generate.flow_shop(40, 3, seed=2), {"algorithm": "psb", "eps": 0.5}
    alone, many = (mpsched.solve(shop, work_limit=work, processes=n, **settings) for n in (1, 4))
    assert alone.schedule.orders == many.schedule.orders


def test_reoptimization_helps():
    shop = generate.flow_shop(200, 4, seed=0)
    plain, again = (mpsched.solve(shop, algorithm="psb", reopt=reopt) for reopt in (False, True))
    assert again.makespan < plain.makespan


@pytest.mark.parametrize("subsolver", METHODS)
def test_any_one_machine_algorithm_serves(subsolver):
    times = random_times(random.Random(3), 4, 3)
    result = mpsched.solve(
        mpsched.FlowShop(times), algorithm="psb", subsolver=subsolver, processes=2
    )
    assert result.makespan == shop_value(times, result.schedule.orders, skips=True)


def test_heads_and_tails_follow_only_the_fixed_machines(backend):
    backend = kernels.load(backend)
    shop = Line([backend.column(times) for times in ([3, 1], [2, 4], [5, 6])], backend)
    middle = shop.heads_and_tails([backend.column([1, 0]), None, backend.column([0, 1])])[1]
    # Job 0 waits for job 1 on the first machine, and has job 1 behind it on the last.
    assert [list(column) for column in middle] == [[4, 1], [2, 4], [11, 6]]


@pytest.mark.parametrize("grain", ["cg", "fg"])
def test_auto_runs_it_when_a_grain_is_given(grain):
    result = mpsched.solve(generate.flow_shop(30, 2), processes=2, **{grain: True})
    assert (result.stages[0].name, result.processes, result.status) == (
        f"psb-{grain}",
        2,
        "optimal",
    )


def test_a_tiny_eps_is_refused_with_one_that_works():
    with pytest.raises(mpsched.LimitError, match="use --eps"):
        mpsched.solve(generate.flow_shop(100, 3), algorithm="psb", eps=0.01)
