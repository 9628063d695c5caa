import random
from itertools import permutations, product

import pytest
from reference import common_order_optimum, random_times, shop_value

from mpsched import kernels
from mpsched.engine.workers import Workers
from mpsched.model.budget import Budget
from mpsched.model.options import Options
from mpsched.model.search import Search
from mpsched.solvers.flowshop import openings
from mpsched.solvers.flowshop.line import Line
from mpsched.solvers.run import Run

MEMORY = 50 * 2**20


def table_of(times, backend):
    return backend.table([backend.column(list(column)) for column in zip(*times)])


def test_best_insertion_tries_every_position(backend):
    generator, backend = random.Random(0), kernels.load(backend)
    for _ in range(100):
        jobs, machines = generator.randint(1, 7), generator.randint(1, 5)
        times = random_times(generator, jobs, machines)
        job, *order = generator.sample(range(jobs), jobs)
        trials = [order[:place] + [job] + order[place:] for place in range(jobs)]
        expected = min(
            (shop_value(times, [trial] * machines), at) for at, trial in enumerate(trials)
        )
        assert backend.best_insertion(table_of(times, backend), order, job) == expected


@pytest.mark.parametrize("passing", [False, True])
@pytest.mark.parametrize("scale", [1, 10**3, 10**14])
def test_chains_report_the_makespans_that_they_have(backend, passing, scale):
    generator, backend, passed = random.Random(scale), kernels.load(backend), 0
    for _ in range(12):
        jobs, machines = generator.randint(3, 8), generator.randint(2, 7)
        times = [[time * scale for time in row] for row in random_times(generator, jobs, machines)]
        orders = [generator.sample(range(jobs), jobs) for _ in range(machines)]
        start = orders if passing else orders[:1] * machines
        chains = backend.chains(table_of(times, backend), start, passing, 0)
        for count in (1, 2, 1, 2, 2):
            values = chains.rebuild(
                [generator.sample(range(jobs), count) for _ in range(chains.count)]
            )
            for chain in range(0, chains.count, 17):
                rebuilt = chains.orders(chain)
                assert values[chain] == shop_value(times, rebuilt)
                passed += rebuilt != rebuilt[:1] * machines
            chains.go_on_from(range(chains.count, 2 * chains.count))
    assert bool(passed) == passing


@pytest.mark.parametrize("scale", [1, 2**24 + 1, 10**14 + 1])
def test_the_bounded_beam_proves_only_what_is_true(scale):
    pytest.importorskip("numpy")
    from mpsched.solvers.flowshop.bounded_beam import bounded_beam

    generator, backend = random.Random(scale), kernels.load("numpy")
    for _ in range(40):
        jobs, machines = generator.randint(2, 6), generator.randint(2, 6)
        times = random_times(generator, jobs, machines)
        times = [[time * scale + generator.randint(0, 1) for time in row] for row in times]
        optimum = common_order_optimum(times)
        for upper in (optimum, optimum + 1, 2 * optimum + 1):
            for work in (0, 0.002, 1):
                budget = Budget(work=9).share(work, 0.5)
                ends, bound = bounded_beam(table_of(times, backend), upper, jobs, budget, MEMORY)
                assert bound <= optimum
            assert bound == optimum and (ends is None) == (upper == optimum)
            assert ends is None or shop_value(times, [sum(ends, [])] * machines) == optimum


def test_the_guided_beam_gives_an_order_for_odd_shops():
    pytest.importorskip("numpy")
    from mpsched.solvers.flowshop.guided_beam import guided_beam

    generator, backend = random.Random(5), kernels.load("numpy")
    for variant in range(40):
        jobs, machines = generator.choice([1, 2, 3, 30]), generator.choice([3, 4, 5, 9, 70])
        times = random_times(generator, jobs, machines)
        times[0] = [time * generator.choice([0, 1, 10**9]) for time in times[0]]
        ends = guided_beam(
            table_of(times, backend), variant, Budget(work=9).share(0.03, grace=99), MEMORY
        )
        assert sorted(sum(ends, [])) == list(range(jobs))


@pytest.mark.parametrize("steps", [5, 10_000])
def test_the_opening_bound_holds_with_passing(steps, monkeypatch):
    monkeypatch.setattr(openings, "DEPTH", 2)
    monkeypatch.setattr(openings, "MAX_STEPS", steps)
    generator, backend, tight = random.Random(6), kernels.load("python"), 0
    for _ in range(150):
        times = random_times(generator, 4, 4)
        shop = Line([list(column) for column in zip(*times)], backend)
        search = Search(shop.longest_path)
        openings.raise_opening_bound(shop, Run(search, Budget(), Workers(), backend, Options()))
        # Some optimal schedule has one order on the first two machines and one on the last two.
        pairs = product(permutations(range(4)), repeat=2)
        optimum = min(shop_value(times, [one, one, other, other]) for one, other in pairs)
        assert search.bound <= optimum
        tight += search.bound == optimum
    assert tight > 30
