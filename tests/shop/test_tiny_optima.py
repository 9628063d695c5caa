"""Every shop algorithm against brute force."""

import random

import pytest
from tiny_shops import OBJECTIVES, tiny_shop, with_lags, with_links

import mpsched

RULES = ["fifo", "spt", "edd", "mwkr", "atc"]


def assert_proved(tiny, objective, others, **options):
    problem, optimum = tiny.problem(), tiny.optimum(objective)
    options.update(objective=objective)
    for algorithm in ("auto", "exact"):
        result = mpsched.solve(problem, algorithm=algorithm, work_limit=20, **options)
        assert (result.value, result.status) == (optimum, "optimal"), (algorithm, objective, tiny)
    for algorithm in others:
        result = mpsched.solve(problem, algorithm=algorithm, work_limit=0.025, **options)
        assert result.lower_bound <= optimum <= result.value, (algorithm, objective, tiny)


def test_the_longest_path_with_alternatives_repeats_and_skips(backend, trials):
    for seed in trials(60):
        generator = random.Random(seed)
        tiny = tiny_shop(generator, generator.randint(3, 7))
        objective = generator.choice(["makespan", "makespan", "max_lateness"])
        others = [generator.choice(["psb", "psb", "tabu", *RULES])]
        assert_proved(tiny, objective, others, backend=backend)


@pytest.mark.once
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_mix_of_changeovers_shifts_and_downtime(objective, trials):
    for seed in trials(150)[OBJECTIVES.index(objective) :: len(OBJECTIVES)]:
        generator = random.Random(seed)
        tiny = tiny_shop(generator, generator.randint(3, 6), extras=True)
        assert_proved(tiny, objective, [generator.choice(RULES)], backend="python")


@pytest.mark.once
def test_steps_that_wait_for_any_others(trials):
    for seed in trials(60):
        generator = random.Random(seed)
        tiny = with_links(generator, tiny_shop(generator, generator.randint(3, 6), seed % 2))
        assert_proved(tiny, OBJECTIVES[seed % 5], [generator.choice(RULES)], backend="python")


@pytest.mark.parametrize("extras", [False, True], ids=["plain", "changeovers and calendars"])
def test_lags(extras, backend, trials):
    for seed in trials(50):
        generator = random.Random(seed)
        tiny = tiny_shop(generator, generator.randint(3, 6), extras)
        tiny = with_lags(generator, with_links(generator, tiny) if seed % 7 == 6 else tiny)
        assert_proved(tiny, OBJECTIVES[seed % 5], [generator.choice(RULES)], backend=backend)


@pytest.mark.once
def test_lags_with_a_process_for_each_machine(trials):
    for seed in trials(10):
        generator = random.Random(seed)
        tiny = with_lags(generator, tiny_shop(generator, generator.randint(4, 6), seed % 2))
        objective = OBJECTIVES[seed % 5]
        result = mpsched.solve(tiny.problem(), objective=objective, work_limit=20, cg=True)
        assert (result.value, result.status) == (tiny.optimum(objective), "optimal"), tiny
