"""What the shop's algorithms promise beyond tiny optima."""

import random
from itertools import combinations

import pytest
from tiny_shops import OBJECTIVES, Tiny, tiny_shop, with_links

import mpsched
from mpsched.generate import shops as generate_shop
from mpsched.model.budget import Budget
from mpsched.plans.placer import is_feasible
from mpsched.plans.timing import plan_of
from mpsched.solvers.choice import SINGLE_SOLVERS, names_of
from mpsched.solvers.general.annealing import improve
from mpsched.solvers.general.changes import Changes
from mpsched.solvers.general.keyed_plan import KeyedPlan
from mpsched.solvers.general.portfolio import SearchStart
from mpsched.solvers.jobshop.blend import blend


def columns(rows):
    return {name: list(cells) for name, *cells in zip(*rows)}


def job_shop(jobs, machines, alternatives=1, seed=0):
    return mpsched.Shop(columns(generate_shop.job_shop(jobs, machines, alternatives, seed)))


def medium(seed, extras):
    return tiny_shop(random.Random(seed), 40, extras, jobs=9, machines=4).problem()


def graph_and_start(problem, objective, algorithm="fifo"):
    goal = problem.objective(objective)
    result = mpsched.solve(problem, objective=objective, algorithm=algorithm, backend="python")
    return goal.graph, plan_of(goal, result.schedule.columns)


def test_a_seed_gives_one_psb_schedule_for_all_workers_grains_and_backends(backend):
    shop = job_shop(7, 4, alternatives=2)
    options = {"algorithm": "psb", "seed": 3}
    expected = mpsched.solve(shop, backend="python", **options).schedule.orders
    for more in ({"cg": True, "processes": 2}, {"fg": True, "processes": 3}, {"fg": True}):
        result = mpsched.solve(shop, backend=backend, **options, **more)
        assert result.schedule.orders == expected
        assert result.processes == more.get("processes", 1)


@pytest.mark.once
@pytest.mark.parametrize("subsolver", names_of(SINGLE_SOLVERS))
def test_psb_forms_no_cycle_with_any_subsolver(subsolver):
    for seed in range(4):
        # Three machines and long routes make every job come back.
        problem = tiny_shop(random.Random(seed), 12, jobs=3, machines=3).problem()
        options = {"subsolver": subsolver, "eps": 2, "reopt": seed % 2, "backend": "python"}
        result = mpsched.solve(problem, objective="makespan", algorithm="psb", **options)
        assert mpsched.check(problem, result).value == result.value
        assert result.stages[0].name.startswith("psb")


def test_psb_with_an_exact_subsolver_beats_the_rules():
    shops = [job_shop(8, 5, seed=seed) for seed in range(3)]

    def total(**options):
        return sum(mpsched.solve(shop, backend="python", **options).value for shop in shops)

    assert total(algorithm="psb", subsolver="carlier") < total(algorithm="mwkr")


@pytest.mark.parametrize("grain", ["cg", "fg"])
def test_a_grain_always_runs_psb(grain):
    result = mpsched.solve(medium(1, True), work_limit=0.1, backend="python", **{grain: True})
    assert f"psb-{grain}" in [stage.name for stage in result.stages]


@pytest.mark.once
def test_tabu_search_stays_feasible_with_alternatives_and_revisits():
    for seed in range(8):
        problem, objective = medium(seed, False), OBJECTIVES[seed % 2]
        result = mpsched.solve(problem, objective=objective, algorithm="tabu", work_limit=0.06)
        assert mpsched.check(problem, result).value == result.value >= result.lower_bound


@pytest.mark.once
@pytest.mark.parametrize("alternatives", [1, 3])
def test_tabu_search_gains_much_on_the_rules(alternatives):
    result = mpsched.solve(job_shop(10, 8, alternatives), algorithm="tabu", work_limit=0.25)
    assert result.value < 0.93 * result.stages[0].value


@pytest.mark.once
def test_a_blend_is_a_schedule_that_keeps_what_its_parents_share():
    problem = job_shop(6, 4)
    graph, one = graph_and_start(problem, "makespan")
    other = graph_and_start(problem, "makespan", "spt")[1]

    def pairs(plan):
        both = combinations(plan.order, 2)
        return {(a, b) for a, b in both if plan.machine[a] == plan.machine[b]}

    found = blend(graph, one, other, random.Random(0))
    assert pairs(one) & pairs(other) <= pairs(found) not in (pairs(one), pairs(other))
    assert is_feasible(graph, found)


@pytest.mark.once
@pytest.mark.parametrize("seed", range(12))
def test_every_change_gives_a_feasible_plan_with_the_ends_of_its_trial(seed):
    generator = random.Random(seed)
    tiny = tiny_shop(generator, 60, True, jobs=12, machines=4)
    problem = (with_links(generator, tiny) if seed % 3 else tiny).problem()
    graph, start = graph_and_start(problem, OBJECTIVES[seed % 5])
    keyed = KeyedPlan(graph, start)
    kinds = Changes(keyed, generator).kinds
    for turn in range(150):
        keyed.trial(generator.choice(kinds)(generator.randrange(graph.size)))
        if turn % 3:
            keyed.keep_trial()
            plan = keyed.plan(keyed.placed)
            assert is_feasible(graph, plan)
        if turn % 10 == 0:
            keyed.refresh()


@pytest.mark.once
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_annealing_gains_under_every_objective(objective):
    tables = {name: columns(rows) for name, rows in generate_shop.factory(25).items()}
    tables["jobs"]["due"] = ["2027-03-16 12:00"] * 25
    graph, start = graph_and_start(mpsched.Shop(**tables), objective)
    found = improve(graph, SearchStart(start, 0, 0, (0, 1)), Budget(work=0.1))
    assert graph.score(found.end) < (0.9 if graph.adds_up else 0.96) * graph.score(start.end)


@pytest.mark.once
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_bound_knows_that_jobs_share_machines(objective):
    # Twelve jobs of 5 cross on two machines that are open for 5 ticks in 10.
    routes = [[{job % 2: 5}, {1 - job % 2: 5}] for job in range(12)]
    hours = dict.fromkeys(range(2), (10, [(0, 5)], []))
    problem = Tiny(routes, [0] * 12, [30] * 12, [1] * 12, [0] * 12, hours=hours).problem()
    bound = mpsched.solve(problem, objective=objective, algorithm="edd").lower_bound
    # At best two jobs end every 20 ticks, from 15 on. The bound lets one end every 10.
    least = {
        "makespan": 115,
        "max_lateness": 85,
        "total_tardiness": 0.8 * 450,
        "total_completion": 0.8 * 780,
        "late_jobs": 9,
    }
    assert bound >= least[objective]


@pytest.mark.once
def test_a_counted_run_repeats_on_any_number_of_workers():
    for problem in (job_shop(8, 8, 2), medium(3, True)):
        one, two = (mpsched.solve(problem, work_limit=0.15, processes=count) for count in (1, 2))
        assert one.schedule.orders == two.schedule.orders


@pytest.mark.once
@pytest.mark.parametrize("algorithm", ["auto", "psb", "tabu", "exact", "atc"])
@pytest.mark.parametrize("calls", [0, 3, 40])
def test_a_stop_leaves_a_checked_schedule(algorithm, calls):
    shop, answers = job_shop(12, 8, 2), iter([False] * calls)
    result = mpsched.solve(shop, algorithm=algorithm, stop=lambda: next(answers, True))
    assert result.stopped_by == "interrupt" or algorithm == "atc"
    assert mpsched.check(shop, result).value == result.value


def test_a_start_is_never_lost():
    shop = job_shop(8, 6)
    good = mpsched.solve(shop, work_limit=0.1, backend="python")
    assert mpsched.solve(shop, algorithm="fifo", start=good.schedule).value == good.value


@pytest.mark.parametrize(
    "algorithm, shop, cause",
    [
        ("tabu", lambda: medium(0, True), "tabu cannot serve this instance, which has"),
        ("neh", lambda: job_shop(4, 3), "jobs with different routes"),
        ("exact", lambda: job_shop(60, 20), "at most 1,000 operations"),
    ],
)
def test_an_algorithm_that_cannot_serve_says_why(algorithm, shop, cause):
    with pytest.raises(mpsched.MpschedError, match=cause):
        mpsched.solve(shop(), algorithm=algorithm)


@pytest.mark.once
@pytest.mark.parametrize("objective", ["makespan", "total_completion"])
def test_huge_times_stay_exact(objective):
    tiny = tiny_shop(random.Random(5), 7, jobs=3, machines=3)
    optimum, factor = tiny.optimum(objective), 10**15 + 1
    tiny.routes = [[{m: t * factor for m, t in ways.items()} for ways in r] for r in tiny.routes]
    tiny.release = [date * factor for date in tiny.release]
    tiny.delivery = tiny.delivery and [time * factor for time in tiny.delivery]
    result = mpsched.solve(tiny.problem(), objective=objective, work_limit=5)
    assert (result.value, result.status) == (optimum * factor, "optimal")


@pytest.mark.once
@pytest.mark.parametrize(
    "name, optimum",
    [
        ("jobshop/ft06", 55),
        ("jobshop/la01", 666),
        ("jobshop/la31", 1784),
        ("flexible/mk01", 40),
        ("flexible/kacem3", 7),
        ("flexible/fattahi11", 468),
    ],
)
def test_published_optima_are_proved(name, optimum, data_folder):
    result = mpsched.solve(mpsched.read_shop(next(data_folder.glob(f"{name}.*"))), work_limit=10)
    assert (result.value, result.status) == (optimum, "optimal")
