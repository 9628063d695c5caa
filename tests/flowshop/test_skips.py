import random
from itertools import permutations

import pytest
from reference import common_order_optimum, shop_optimum, shop_value

import mpsched
from mpsched import generate


def shop_with_skips(generator):
    jobs, machines = generator.choice([(2, 5), (3, 3), (3, 5), (4, 2), (4, 3), (4, 4), (5, 2)])
    values, skipped = generator.choice([[1, 2], [1, 5, 20], range(1, 30)]), generator.random() * 0.6
    return [
        [0 if generator.random() < skipped else generator.choice(values) for _ in range(machines)]
        for _ in range(jobs)
    ]


def test_a_job_does_not_wait_for_a_machine_that_it_skips(backend):
    # The second job passes while the first holds the middle machine from 1 to 10.
    shop = mpsched.FlowShop([[1, 9, 1], [2, 0, 7]])
    result = mpsched.solve(shop, start=[[0, 1], [0, 1], [1, 0]], backend=backend)
    assert (result.stages[0].value, result.makespan, result.status) == (11, 11, "optimal")
    assert all(sorted(order) == [0, 1] for order in result.schedule.orders)
    assert mpsched.solve(shop, permutation=True, backend=backend).makespan == 13


@pytest.mark.parametrize(
    "times", [[[5, 0, 2], [2, 0, 2], [0, 5, 2]], [[2, 0, 1], [1, 0, 2], [0, 5, 1]]]
)
def test_a_bound_on_queueing_jobs_proves_no_common_order_best(times, backend):
    # Both take 2 longer if the first jobs wait at the middle machine, which they skip.
    shop, best = mpsched.FlowShop(times), common_order_optimum(times, skips=True)
    assert best == common_order_optimum(times) - 2
    for start in permutations(range(3)):
        result = mpsched.solve(shop, algorithm="neh", start=start, backend=backend)
        assert not result.best_common_order or result.makespan <= best


@pytest.mark.once
def test_no_bound_or_proof_is_false(backend, trials):
    for seed in trials(40):
        times = shop_with_skips(random.Random(seed))
        optimum = shop_optimum(times)
        for algorithm in ["auto", "psb", "neh", *["johnson"] * (len(times[0]) == 2)]:
            result = mpsched.solve(
                mpsched.FlowShop(times), algorithm=algorithm, backend=backend, work_limit=0.01
            )
            assert result.makespan == shop_value(times, result.schedule.orders, skips=True)
            assert result.lower_bound <= optimum <= result.makespan, times
            assert (result.status == "optimal") == (result.lower_bound == result.makespan)
            if result.best_common_order and result.makespan > optimum:
                assert result.makespan <= common_order_optimum(times, skips=True)


@pytest.mark.parametrize("times", [[[0, 0, 0]] * 2, [[0, 3, 0], [0, 4, 0]]])
def test_psb_passes_over_machines_that_nobody_visits(times):
    result = mpsched.solve(mpsched.FlowShop(times), algorithm="psb")
    assert (result.makespan, result.stages[0].name) == (sum(map(sum, times)), "psb-cg")


def test_psb_gives_one_schedule_with_skips_too(backend):
    rows = zip(*generate.flow_shop(30, 4, seed=1).ticks)
    shop = mpsched.FlowShop([[time * (time % 3 > 0) for time in row] for row in rows])
    expected = mpsched.solve(shop, algorithm="psb", backend="python").schedule.orders
    result = mpsched.solve(shop, algorithm="psb", backend=backend, fg=True, processes=2)
    assert result.schedule.orders == expected
