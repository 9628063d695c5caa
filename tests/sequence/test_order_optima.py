"""The solvers for one job order, their bounds and their proofs, against brute force."""

import random
from dataclasses import replace
from itertools import count, permutations

import pytest
from tiny_lines import common_optimum, sequencing, tiny_line
from tiny_shops import OBJECTIVES, Tiny

import mpsched
from mpsched.model.budget import Budget
from mpsched.solvers.choice import RULE_NAMES
from mpsched.solvers.sequence import algorithms
from mpsched.solvers.sequence.bounds import machine_bounds
from mpsched.solvers.sequence.exact import exact_search


def test_every_mix_of_features_and_objectives(backend, trials, monkeypatch):
    for seed in trials(50):
        generator, objective = random.Random(seed), OBJECTIVES[seed % 5]
        line = tiny_line(generator, generator.randint(1, 6))
        # A lone machine is skipped by a time of 0, unless a common order is asked for.
        common = len(line.routes[0]) > 1 or generator.random() < 0.3
        optimum = common_optimum(line, objective) if common else line.optimum(objective)
        problem, options = line.problem(), {"objective": objective, "permutation": common}
        # Now and then the searches get their turn before the proof.
        monkeypatch.setattr(algorithms, "FEW_JOBS", 0 if seed % 7 == 0 else 9)
        for name in ("auto", "exact", generator.choice(RULE_NAMES)):
            result = mpsched.solve(
                problem, algorithm=name, backend=backend, work_limit=9, **options
            )
            assert result.lower_bound <= optimum <= result.value, (name, seed)
            assert name in RULE_NAMES or result.status == "optimal", (name, seed)
            if result.operations:
                verdict = mpsched.check(problem, result, **options)
                assert verdict.feasible and verdict.value == result.value, (name, seed)


@pytest.mark.once
def test_the_exact_search_needs_no_start_and_little_memory_and_may_be_stopped(trials):
    for seed in trials(100):
        generator = random.Random(seed)
        problem = sequencing(tiny_line(generator, generator.randint(2, 6)), OBJECTIVES[seed % 5])
        optimum = min(map(problem.value, permutations(range(problem.jobs))))
        order, bound = exact_search(
            problem, 10**9, 0, generator.choice([1, 10**4, 10**8]), Budget()
        )
        assert problem.value(order) == bound == optimum, seed
        asked, questions = count(), generator.randrange(40)
        budget = Budget(interrupted=lambda: next(asked) > questions)  # noqa: B023
        assert exact_search(problem, 10**9, 0, 10**4, budget).bound <= optimum, seed
        assert max(machine_bounds(problem, Budget())) <= optimum, seed


def one_machine(jobs, weighted):
    generator = random.Random(jobs)
    routes = [[{0: generator.randint(1, 99)}] for _ in range(jobs)]
    due = [generator.randrange(30 * jobs) for _ in routes]
    weight = [generator.randint(1, 9 if weighted else 1) for _ in routes]
    return Tiny(routes, [0] * jobs, due, weight, [0] * jobs).problem()


@pytest.mark.parametrize(
    "objective, weighted, rule",
    [
        ("total_completion", True, "spt"),
        ("late_jobs", False, "moore"),
        ("late_jobs", True, "lawler-moore"),
    ],
)
def test_exact_rules_prove_large_cases(objective, weighted, rule):
    result = mpsched.solve(one_machine(200, weighted), objective=objective, work_limit=1)
    assert (result.status, result.stages[-1].name) == ("optimal", rule)


@pytest.mark.once
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_bound_is_far_above_that_of_each_job_alone(objective):
    line = tiny_line(random.Random(5), 40, 3, extras=False, zeros=False)
    problem = replace(line, release=[0] * 40, due=[job * 5 for job in range(40)]).problem()
    goal = problem.objective(objective, permutation=True)
    result = mpsched.solve(problem, objective=objective, permutation=True, work_limit=0.1)
    alone = goal.number(goal.graph.score(goal.graph.ends_alone))
    assert result.lower_bound - alone > 0.3 * (result.value - alone) > 0


@pytest.mark.once
def test_the_first_stage_is_the_best_rule():
    problem, options = tiny_line(random.Random(1), 30, 3).problem(), {"permutation": True}
    values = {name: mpsched.solve(problem, algorithm=name, **options).value for name in RULE_NAMES}
    first = mpsched.solve(problem, work_limit=0.05, **options).stages[0]
    assert first.value == values[first.name] == min(values.values())
