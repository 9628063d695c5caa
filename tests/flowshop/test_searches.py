import random
from itertools import product

import pytest
from reference import random_times, shop_optimum, shop_value

from mpsched import kernels
from mpsched.engine.workers import Workers
from mpsched.model.budget import Budget
from mpsched.model.features import FLOW_SHOP, QUEUEING_FLOW_SHOP
from mpsched.model.run_options import Options
from mpsched.model.search import Search
from mpsched.solvers.flowshop import idle_bound
from mpsched.solvers.flowshop.line import Line
from mpsched.solvers.run import Run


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


@pytest.mark.once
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
            first, last = sorted(generator.sample(range(machines + 1), 2))
            band = range(first, last) if passing and count == 2 else range(machines)
            removed = [generator.sample(range(jobs), count) for _ in range(chains.count)]
            values = chains.rebuild(removed, band)
            for chain in range(0, chains.count, 17):
                rebuilt = chains.orders(chain)
                assert values[chain] == shop_value(times, rebuilt)
                passed += rebuilt != rebuilt[:1] * machines
            chains.go_on_from(range(chains.count, 2 * chains.count))
    assert bool(passed) == passing


@pytest.mark.once
@pytest.mark.parametrize("job", [0, 1])
def test_chains_let_a_job_pass_or_be_passed(backend, job):
    times, backend = [[1, 4, 4, 1], [4, 1, 1, 4]], kernels.load(backend)
    chains = backend.chains(table_of(times, backend), [[0, 1]] * 4, True, 0)
    assert set(chains.rebuild([[job]] * chains.count, range(2, 4))) == {12}
    if job == 1 or backend.NAME == "numpy":
        assert set(chains.rebuild([[job]] * chains.count, range(4))) == {12}


def test_the_opening_bound_holds_with_passing(monkeypatch):
    monkeypatch.setattr(idle_bound, "DEPTH", 2)
    generator, backend, tight = random.Random(6), kernels.load("python"), {5: 0, 10_000: 0}
    for _ in range(150):
        times = random_times(generator, 4, 4)
        optima = {skips: shop_optimum(times, skips) for skips in (False, True)}
        for steps, skips in product(tight, [False, True]):
            shop = Line(
                [list(column) for column in zip(*times)],
                backend,
                FLOW_SHOP if skips else QUEUEING_FLOW_SHOP,
            )
            monkeypatch.setattr(idle_bound, "MAX_STEPS", steps)
            search = Search(shop.longest_path)
            run = Run(search, Budget(), Workers(), backend, Options())
            idle_bound.raise_idle_bound(shop, run)
            assert search.bound <= optima[skips]
            tight[steps] += search.bound == optima[skips]
    assert min(tight.values()) > 60
