import csv
import random
from itertools import count

import pytest
from reference import common_order_optimum, random_times, shop_optimum, shop_value

import mpsched
from mpsched import generate
from mpsched.solvers.flowshop.portfolio import LinePortfolio

# The best common order takes 14. It takes 12 if the two jobs swap after the second machine.
PASSING_PAYS = [[1, 4, 4, 1], [4, 1, 1, 4]]


def rows_of(shop):
    return [list(map(int, row)) for row in zip(*shop.ticks)]


@pytest.mark.once
@pytest.mark.parametrize("algorithm", ["auto", "psb", "neh"])
@pytest.mark.parametrize("permutation", [False, True])
def test_bounds_and_proofs_agree_with_brute_force(algorithm, permutation, backend):
    generator = random.Random(algorithm)
    for jobs, machines in [(1, 3), (2, 6), (3, 1), (3, 3), (3, 4), (3, 5), (4, 2), (4, 3)] * 4:
        scale = generator.choice([1, 1, 10**14 + 1])
        times = [[time * scale for time in row] for row in random_times(generator, jobs, machines)]
        result = mpsched.solve(
            mpsched.FlowShop(times), algorithm=algorithm, permutation=permutation, backend=backend
        )
        common = common_order_optimum(times)
        optimum = common if permutation else shop_optimum(times)
        assert result.makespan == shop_value(times, result.schedule.orders, not permutation)
        assert result.lower_bound <= optimum <= result.makespan, times
        assert not result.best_common_order or result.makespan <= common
        assert not permutation or result.schedule.order is not None
        assert algorithm != "auto" or result.makespan <= common


def test_johnson_is_exact_for_two_machines(backend):
    generator = random.Random(1)
    for _ in range(60):
        times = random_times(generator, generator.randint(1, 4), 2)
        result = mpsched.solve(mpsched.FlowShop(times), algorithm="johnson", backend=backend)
        assert result.lower_bound == result.makespan == shop_optimum(times)


def test_johnson_refuses_more_machines():
    with pytest.raises(mpsched.InputError, match="two machines"):
        mpsched.solve(mpsched.FlowShop(PASSING_PAYS), algorithm="johnson")


def test_neh_gives_its_published_value(backend):
    assert mpsched.solve(generate.taillard(1), algorithm="neh", backend=backend).makespan == 1286


def test_passing_beats_the_best_common_order(backend):
    shop = mpsched.FlowShop(PASSING_PAYS)
    assert mpsched.solve(shop, permutation=True, backend=backend).makespan == 14
    result = mpsched.solve(shop, backend=backend)
    assert (result.makespan, result.schedule.order) == (12, None)


def test_a_common_order_proof_is_no_proof_with_passing():
    pytest.importorskip("numpy")
    shop = generate.flow_shop(10, 12, seed=1)
    result = mpsched.solve(shop, work_limit=0.2)
    assert (result.status, result.best_common_order) == ("feasible", True)
    assert "best common order" in str(result)
    assert mpsched.solve(shop, permutation=True, time_limit=60).stopped_by == "proof"


def test_spare_time_proves_a_small_shop_with_passing(backend):
    result = mpsched.solve(generate.flow_shop(7, 5, seed=1), backend=backend, time_limit=60)
    assert (result.status, result.stopped_by) == ("optimal", "proof")


@pytest.mark.once
def test_a_work_limit_repeats_exactly(backend):
    shop = generate.flow_shop(40, 12, seed=3)
    first, *others = (
        mpsched.solve(shop, work_limit=0.4, backend=backend, processes=processes)
        for processes in (1, 2, 2)
    )
    assert first.stopped_by == "work_limit"
    assert all(other.schedule.orders == first.schedule.orders for other in others)


@pytest.mark.once
def test_a_start_is_never_made_worse(backend):
    shop = generate.flow_shop(25, 8, seed=4)
    good = mpsched.solve(shop, work_limit=0.3, backend=backend)
    for start in (good.schedule, good.schedule.orders):
        for settings in ({"algorithm": "psb"}, {"time_limit": 0}, {"work_limit": 0.1}):
            result = mpsched.solve(shop, start=start, backend=backend, **settings)
            assert result.makespan <= good.makespan == result.stages[0].value


@pytest.mark.parametrize(
    "start", [[0], [0, 0], [0, 2], [0.5, 1], [[0, 1]] * 3, 7, b"01", [0, 10**30]]
)
def test_a_bad_start_is_refused(start):
    with pytest.raises(mpsched.InputError, match="start"):
        mpsched.solve(mpsched.FlowShop(PASSING_PAYS), start=start)


def test_a_stop_at_any_moment_leaves_a_schedule(backend):
    shop = generate.flow_shop(12, 5, seed=5)
    for calls in (*range(0, 200, 7), 500):
        left = iter(range(calls))
        result = mpsched.solve(
            shop, fg=True, backend=backend, stop=lambda left=left: next(left, None) is None
        )
        assert result.makespan == shop_value(rows_of(shop), result.schedule.orders)


@pytest.mark.parametrize("machines", [3, 5])
def test_a_long_shop_is_proved(machines, backend):
    shop = generate.flow_shop(2000, machines, seed=0)
    result = mpsched.solve(shop, work_limit=3, backend=backend)
    assert result.lower_bound == shop_value(rows_of(shop), result.schedule.orders)


def test_published_optima(data_folder):
    pytest.importorskip("numpy")
    with open(data_folder / "taillard.csv") as table:
        rows = list(csv.DictReader(table))[:10]
    for number, row in enumerate(rows, 1):
        result = mpsched.solve(generate.taillard(number), permutation=True, time_limit=60)
        assert result.lower_bound == result.makespan == int(row["best_permutation"])
    car5 = mpsched.read_flowshop(data_folder / "orlib/flowshop1.txt", instance="car5")
    assert mpsched.solve(car5, permutation=True, time_limit=60).lower_bound == 7720
    result = mpsched.solve(car5, work_limit=5)
    assert result.lower_bound <= result.makespan == 7702


@pytest.mark.once
@pytest.mark.parametrize("name", ["hel1", "hel2"])
def test_zero_times(name, data_folder, backend):
    shop = mpsched.read_flowshop(data_folder / "orlib/flowshop1.txt", instance=name)
    with open(data_folder / "orlib.csv") as table:
        best = next(
            int(row["best_with_passing"]) for row in csv.DictReader(table) if row["name"] == name
        )
    result = mpsched.solve(shop, work_limit=0.5, backend=backend)
    assert result.lower_bound <= best
    assert result.makespan == shop_value(rows_of(shop), result.schedule.orders, True) <= 1.05 * best


def test_a_common_order_search_outlasts_beams_that_a_busy_machine_cuts_short(monkeypatch):
    run_beams, rounds = LinePortfolio._run_beams, count()

    def starved(self, workers, seconds):
        if next(rounds) >= 2:
            run_beams(self, workers, seconds)

    monkeypatch.setattr(LinePortfolio, "_run_beams", starved)
    result = mpsched.solve(generate.flow_shop(6, 4, seed=2), permutation=True, work_limit=10)
    assert (result.stopped_by, next(rounds)) == ("proof", 3)
