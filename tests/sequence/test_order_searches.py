"""The searches for one job order: what they compute on the way, and what they find."""

import random
from dataclasses import replace
from itertools import count, permutations

import pytest
from tiny_lines import sequencing, tiny_line
from tiny_shops import OBJECTIVES

import mpsched
from mpsched.model.budget import Budget
from mpsched.model.graph import Cost
from mpsched.solvers.choice import RULE_NAMES
from mpsched.solvers.sequence import sequencing as problems
from mpsched.solvers.sequence.annealing import TimedOrder, random_move
from mpsched.solvers.sequence.beam_pass import beam_pass
from mpsched.solvers.sequence.dispatch import by_rule
from mpsched.solvers.sequence.fluid import fluid_orders
from mpsched.solvers.sequence.guide import GuideSettings
from mpsched.solvers.sequence.late_jobs import on_time_first
from mpsched.solvers.sequence.local_search import improve, method_for


def searched_value(problem, order):
    """The local searches pass over a job that would be late."""
    if problem.cost is Cost.LATE:
        return sum(problem.weight[job] for job in problem.split_late(order)[1])
    return problem.value(order)


def after_one_job(problem):
    """As a window finds it, with machines that are busy and set for a family."""
    return replace(problem, start=problem.after(problem.start, 0))


def test_arrays_score_as_single_orders_do(trials, monkeypatch):
    np = pytest.importorskip("numpy")
    from mpsched.solvers.sequence.open_time import OpenTime
    from mpsched.solvers.sequence.order_arrays import OrderScorer

    for seed in trials(150):
        generator = random.Random(seed)
        monkeypatch.setattr(OpenTime, "TABLE_TICKS", generator.choice([0, 10**5]))
        monkeypatch.setattr(problems, "DENSE_CELLS", generator.choice([0, 10**5]))
        problem = sequencing(tiny_line(generator, 6), OBJECTIVES[seed % 5])
        problem = generator.choice([problem, after_one_job(problem)])
        orders = [generator.sample(range(6), 6) for _ in range(8)]
        values = OrderScorer(problem)(np.array(orders).T)[0].tolist()
        assert values == [searched_value(problem, order) for order in orders], seed


def test_heads_and_tails_price_each_insertion(trials):
    np = pytest.importorskip("numpy")
    from mpsched.solvers.sequence import greedy

    for seed in trials(150):
        generator = random.Random(seed)
        problem = sequencing(tiny_line(generator, 6), OBJECTIVES[seed % 2])
        problem = generator.choice([problem, after_one_job(problem)])
        if greedy.suits(problem):
            orders = np.array([generator.sample(range(6), 6) for _ in range(20)]).T
            values = greedy.Insertions(problem, 6, None).values(orders[1:], orders[0])
            for (job, *rest), column in zip(orders.T.tolist(), values.T.tolist()):
                assert column == [problem.value([*rest[:at], job, *rest[at:]]) for at in range(6)]


@pytest.mark.parametrize("longest", [20, 10**6])
def test_dynasearch_ends_where_no_swap_or_insertion_gains(longest):
    np = pytest.importorskip("numpy")
    from mpsched.solvers.sequence.dynasearch import Dynasearch

    generator = random.Random(longest)
    problem = replace(
        sequencing(tiny_line(generator, 15, 1, extras=False), "total_tardiness"),
        times=[[generator.randint(0, longest) for _ in range(15)]],
        due=[generator.randint(0, 5 * longest) for _ in range(15)],
        release=[2] * 15,
    )
    order = np.arange(15)
    value, order = Dynasearch(problem).descend(order, Budget()), order.tolist()
    assert value == problem.value(order) < problem.value(range(15))
    for one, other in permutations(range(15), 2):
        swapped, moved = order[:], order[:]
        swapped[one], swapped[other] = order[other], order[one]
        moved.insert(other, moved.pop(one))
        assert min(map(problem.value, (swapped, moved))) >= value


@pytest.mark.once
@pytest.mark.parametrize("objective", ["max_lateness", "total_tardiness"])
def test_a_plain_chain_gives_up_only_moves_that_lose(objective, trials):
    for seed in trials(30):
        generator = random.Random(seed)
        problem = sequencing(tiny_line(generator, 7), objective)
        chain = TimedOrder(problem, list(range(7)))
        for _ in range(20):
            first, stretch = random_move(chain.order, 7, problem.family, generator)
            moved = chain.order[:first] + stretch + chain.order[first + len(stretch) :]
            expected = moved if problem.value(moved) <= chain.value + 2 else chain.order
            chain.move(first, stretch, 2)
            assert (chain.order, chain.value) == (expected, problem.value(expected))


def test_a_wide_beam_finds_nearly_every_optimum(backend):
    found = 0
    for seed in range(10):
        line = tiny_line(random.Random(seed), 6, 3, zeros=False)
        problem = sequencing(replace(line, hours={}), OBJECTIVES[2 + seed % 2])
        order = beam_pass(
            problem, [*range(6)], GuideSettings(), backend == "numpy", 10**7, Budget(work=9)
        )
        found += problem.value(order) == min(map(problem.value, permutations(range(6))))
    assert found >= 9


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("machines, extras", [(1, False), (3, True)])
def test_windows_improve_their_stretch_alone(backend, objective, machines, extras):
    problem = sequencing(tiny_line(random.Random(7), 60, machines, extras), objective)
    start = sorted(range(60), key=lambda job: problem.due[job] + 40 * (job % 5))
    method = method_for(problem, 100, backend == "numpy")._replace(size=12)
    order = improve(problem, start, method, range(5, 50), 1, 0, Budget(work=0.04))
    assert order[:5] + order[50:] == start[:5] + start[50:] and sorted(order) == list(range(60))
    assert order != start and searched_value(problem, order) <= searched_value(problem, start)
    if problem.cost is Cost.LATE:
        assert problem.value(on_time_first(problem, order)) <= searched_value(problem, order)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_huge_times_and_weights_overflow_nothing(backend, objective):
    line = tiny_line(random.Random(3), 25, 2, extras=False)
    line.changeovers[0] = {(0, 1): 10**14, (1, 2): 10**15}
    line.routes = [[{at: ways[at] * 10**14} for at, ways in enumerate(r)] for r in line.routes]
    line.due = [job * 10**14 for job in range(25)]
    line.weight = [10**17 + job for job in range(25)]
    problem, options = line.problem(), {"objective": objective, "permutation": True}
    result = mpsched.solve(problem, backend=backend, work_limit=0.06, **options)
    assert result.lower_bound <= result.value <= result.stages[0].value
    assert mpsched.check(problem, result, **options).value == result.value


@pytest.mark.once
def test_a_work_limit_gives_the_same_order_on_any_number_of_workers():
    problem = tiny_line(random.Random(2), 40, 4).problem()
    options = {"objective": "total_completion", "permutation": True, "work_limit": 0.15}
    one, two = (mpsched.solve(problem, processes=processes, **options) for processes in (1, 2))
    assert one.schedule.orders == two.schedule.orders and one.value < one.stages[0].value
    assert (
        mpsched.solve(problem, start=one.schedule, **{**options, "work_limit": 0}).value
        == one.value
    )


@pytest.mark.parametrize("questions", [0, 3, 30, 120, 300])
def test_a_run_may_be_stopped_at_any_point(backend, questions):
    problem, asked = tiny_line(random.Random(2), 40, 4).problem(), count()
    options = {"objective": "total_tardiness", "permutation": True}
    result = mpsched.solve(
        problem, backend=backend, stop=lambda: next(asked) > questions, **options
    )
    assert result.stopped_by == "interrupt" and next(asked) < questions + 10
    assert mpsched.check(problem, result, **options).value == result.value


def test_fluid_orders_beat_the_rules_where_few_jobs_need_be_late(backend):
    generator = random.Random(1)
    problem = replace(
        sequencing(tiny_line(generator, 400, 1, extras=False), "total_tardiness"),
        times=[[generator.randint(0, 100) for _ in range(400)]],
        due=[generator.randint(6000, 18000) for _ in range(400)],
        weight=[generator.randint(0, 10) for _ in range(400)],
        release=[7] * 400,
    )
    orders = list(fluid_orders(problem, backend == "numpy", Budget()))
    assert all(sorted(order) == list(range(400)) for order in orders)
    least = min(problem.value(by_rule(problem, name, Budget())) for name in RULE_NAMES)
    assert min(map(problem.value, orders)) < 0.8 * least
