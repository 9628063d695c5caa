"""The bound, the exact searches and the beam that come from prices, against brute force."""

import random
from dataclasses import replace

import pytest

np = pytest.importorskip("numpy")

# ruff: noqa: E402

from priced_shops import SUMS, priced_shop, stretched
from tiny_shops import Tiny, tiny_shop

import mpsched
from mpsched.model.budget import Budget
from mpsched.plans.placer import earliest_plan, is_feasible
from mpsched.solvers.general.exact import Fork, try_all_orders
from mpsched.solvers.priced import beam
from mpsched.solvers.priced.array_shop import ArrayShop, Prices
from mpsched.solvers.priced.bound import least_changeovers, prove
from mpsched.solvers.priced.exact import best_within
from mpsched.solvers.priced.fitting import fit_prices
from mpsched.solvers.priced.turns import beam_turn, can_price, horizon_of, narrowest_beam

# The seconds for a proof on the finest grid that is allowed, and on ever coarser ones.
FINE, COARSE = 2e-3, [1e-4, 1e-5, 1e-9]


def any_plan(graph):
    return earliest_plan(graph, list(range(graph.size)), [ways[0][0] for ways in graph.ways])


def arrays_of(tiny, objective):
    """None for a shop that would get no prices."""
    graph = tiny.problem().objective(objective).graph
    horizon = horizon_of(graph, any_plan(graph))
    return ArrayShop(graph, horizon) if can_price(graph, horizon, 1) else None


def fitted(shop, cells=32):
    with np.errstate(all="ignore"):
        return fit_prices(shop, least_changeovers(shop.graph), cells, 0.003, Budget(work=1)).prices


def arbitrary(generator, shop):
    points = shop.points(generator.choice([1, 3, 10, 200]))
    rng = np.random.default_rng(generator.randrange(2**32))
    shape = len(shop.members), len(points)
    rates = rng.random(shape) * (rng.random(shape) < generator.random())
    return Prices(points, rates * shop.tick_cost * generator.choice([0.01, 0.3, 1, 5, 1e4]))


def test_no_prices_and_no_grid_give_a_bound_above_the_optimum(trials):
    tried = tight = 0
    for seed in trials(60):
        generator, tiny, objective = priced_shop(seed)
        if shop := arrays_of(tiny, objective):
            # Prices need not reach to the end of any plan.
            short = ArrayShop(shop.graph, generator.randint(1, shop.horizon))
            cases = [
                (shop, fitted(shop)),
                *((at, arbitrary(generator, at)) for at in (shop, short)),
            ]
            bounds = [
                prove(own, prices, seconds, Budget())[0]
                for own, prices in cases
                for seconds in (FINE, generator.choice(COARSE))
            ]
            optimum = tiny.optimum(objective)
            assert max(bounds) <= optimum, (seed, tiny)
            tried, tight = tried + 1, tight + (max(bounds) == optimum > 0)
    assert tight >= tried // 8 > 0


def test_changeovers_raise_the_bound():
    plain = Tiny([[{0: 2}]] * 4, [0] * 4, [0] * 4, [1] * 4, [0, 1, 2, 3])
    table = {(before, after): 5 for before in range(4) for after in range(4)}
    changing, objective = replace(plain, changeovers={0: table}), "total_completion"
    shop = arrays_of(changing, objective)
    bound, _ = prove(shop, fitted(shop), FINE, Budget())
    assert 2 * plain.optimum(objective) < bound <= changing.optimum(objective)


def by_all_orders(graph, tables, target):
    plan, forks = try_all_orders(graph, [Fork()], target, Budget(), tables)
    assert not forks
    return plan


def by_levels(graph, tables, target):
    return best_within(graph, tables, target, Budget())


@pytest.mark.parametrize("search", [by_all_orders, by_levels])
def test_the_exact_searches_with_prices_find_the_optimum(search, trials):
    for seed in trials(60):
        job_shop = search is by_levels
        generator, tiny, objective = priced_shop(seed, (4, 8 if job_shop else 6), job_shop)
        if not (shop := arrays_of(tiny, objective)):
            continue
        graph, optimum = shop.graph, tiny.optimum(objective)
        prices = fitted(shop) if seed % 2 else arbitrary(generator, shop)
        _, tables = prove(shop, prices, generator.choice([FINE, FINE, *COARSE]), Budget(), True)
        if tables:
            for target in (graph.score(any_plan(graph).end), optimum):
                plan = search(graph, tables, target)
                assert plan and is_feasible(graph, plan), (seed, tiny)
                assert graph.score(plan.end) == optimum, (seed, tiny)
            assert search(graph, tables, optimum - 1) is None, (seed, tiny)


def test_exact_proves_the_optimum_in_any_unit_of_time(trials):
    for seed in trials(30):
        _, tiny, objective = priced_shop(seed, job_shop=seed % 4 == 0)
        result = mpsched.solve(tiny.problem(), objective=objective, algorithm="exact", work_limit=9)
        assert (result.value, result.status) == (tiny.optimum(objective), "optimal"), (seed, tiny)


@pytest.mark.parametrize("narrowest", [False, True], ids=["wide", "width 1"])
def test_the_beam_keeps_every_rule_of_the_shop(narrowest, trials, monkeypatch):
    if narrowest:
        monkeypatch.setattr(beam.WidthControl, "width", lambda *_: 1)
    for seed in trials(25):
        _, tiny, objective = priced_shop(seed, (3, 20))
        shop = arrays_of(tiny, objective)
        if shop and narrowest_beam(shop.graph, shop.horizon) < 1:
            budget = Budget(work=9).share(0.01, 100)
            plan = beam_turn(shop.graph, any_plan(shop.graph), seed, budget).plan
            assert plan and is_feasible(shop.graph, plan), (seed, tiny)


def job_shop(jobs=10, machines=5):
    generator = random.Random(1)
    routes = [
        [{at: generator.randint(1, 30)} for at in generator.sample(range(machines), machines)]
        for _ in range(jobs)
    ]
    due = [sum(sum(ways.values()) for ways in route) * 13 // 10 for route in routes]
    weights = [generator.randint(1, 4) for _ in routes]
    return Tiny(routes, [0] * jobs, due, weights, [0] * jobs).problem()


def test_the_beam_beats_the_rules():
    problem, options = job_shop(15), {"objective": "total_tardiness", "work_limit": 1}
    graph = problem.objective("total_tardiness").graph
    plan = beam_turn(graph, any_plan(graph), 0, Budget(work=9).share(0.2, 100)).plan
    for rule in ("fifo", "spt", "edd", "mwkr", "atc"):
        assert graph.score(plan.end) < mpsched.solve(problem, algorithm=rule, **options).value


@pytest.mark.parametrize("processes", [1, 2])
def test_a_counted_run_with_prices_repeats(processes):
    options = {"objective": "total_tardiness", "work_limit": 0.4, "processes": processes}
    first, again = (mpsched.solve(job_shop(10, 4), **options) for _ in range(2))
    assert "priced-beam" in [stage.name for stage in first.stages]
    assert (first.value, first.lower_bound) == (again.value, again.lower_bound)
    assert list(map(list, first.table().values())) == list(map(list, again.table().values()))


@pytest.mark.parametrize("machines", [1, 3])
def test_the_bound_holds_for_one_job_order(machines, trials, monkeypatch):
    from mpsched.solvers import late_orders
    from mpsched.solvers.sequence import algorithms

    bounds, bound_turn = [], late_orders.bound_turn

    def recorded(*arguments):
        found = bound_turn(*arguments)
        bounds.append(found.bound)
        return found

    monkeypatch.setattr(algorithms, "FEW_JOBS", 0)
    monkeypatch.setattr(late_orders, "bound_turn", recorded)
    for seed in trials(8):
        generator, objective = random.Random(seed), SUMS[seed % 3]
        routes = [[{at: generator.randint(0, 9)} for at in range(machines)] for _ in range(5)]
        line = replace(tiny_shop(generator, 5, True, 5, max(2, machines)), routes=routes)
        problem = stretched(generator, line, generator.choice([1, 1009])).problem()
        options = {"objective": objective, "permutation": True, "work_limit": 9}
        # Without numpy there are no prices, so this is the optimum by other means.
        optimum = mpsched.solve(problem, backend="python", **options)
        known = len(bounds)
        result = mpsched.solve(problem, backend="numpy", **options)
        assert (result.value, result.status) == (optimum.value, "optimal"), (seed, line)
        assert all(bound <= optimum.value for bound in bounds[known:]), (seed, line)
    assert max(bounds) > 0


def test_a_public_job_shop_is_proved(data_folder):
    shop = mpsched.read_shop(data_folder / "tardiness" / "la01_f13")
    result = mpsched.solve(shop, objective="total_tardiness", work_limit=10)
    assert (result.value, result.status) == (2299, "optimal")
