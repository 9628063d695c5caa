"""Each objective against its definition."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

import mpsched
from mpsched import kernels
from mpsched.model.objectives import OBJECTIVES, Makespan, MaxLateness, TotalTardiness, percent
from mpsched.model.shop import NEVER_DUE, ShopView, Workload
from mpsched.model.units import Scale

# Of (end, delivery, due, weight) for each job. A job without a due date has None.
DEFINITIONS = {
    "makespan": lambda jobs: max(end + tail for end, tail, _, _ in jobs),
    "max_lateness": lambda jobs: max(end - due for end, _, due, _ in jobs if due is not None),
    "total_tardiness": lambda jobs: sum(
        weight * max(0, end - due) for end, _, due, weight in jobs if due is not None
    ),
    "total_completion": lambda jobs: sum(weight * end for end, _, _, weight in jobs),
    "late_jobs": lambda jobs: sum(
        weight for end, _, due, weight in jobs if due is not None and end > due
    ),
}


def one_machine(times, **columns):
    return ShopView(len(times), (Workload.in_line(0, times),), **columns)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_value_is_its_definition_in_the_users_units(name, backend):
    generator, column = random.Random(name), kernels.load(backend).column
    for _ in range(60):
        ends, tails, dues, weights = (generator.choices(range(12), k=4) for _ in range(4))
        dues = [dues[0] - 3, *(generator.choice([due, due, NEVER_DUE]) for due in dues[1:])]
        shop = one_machine(
            [1] * 4, delivery=column(tails), due=column(dues), weight=weights, weight_unit=100
        )
        objective = OBJECTIVES[name](shop, Scale(10))
        jobs = [
            (
                Fraction(end, 10),
                Fraction(tail, 10),
                None if due == NEVER_DUE else Fraction(due, 10),
                Fraction(weight, 100),
            )
            for end, tail, due, weight in zip(ends, tails, dues, weights)
        ]
        score = objective.score(column(ends))
        assert score >= 0 and Fraction(objective.number(score)) == DEFINITIONS[name](jobs)
        later = objective.score(column([end + 2 for end in ends]))
        assert score <= later <= score + objective.rounding_error(2)


def test_a_weighted_sum_does_not_overflow(backend):
    ends = kernels.load(backend).column([10**18, 10**18])
    shop = one_machine([1, 1], due=[0, 0], weight=[10**9, 1])
    assert TotalTardiness(shop, Scale()).score(ends) == 10**27 + 10**18


def test_the_simple_bound_takes_each_steps_quickest_machine():
    # Job 0 is released at 1 and needs min(7, 4) + 2. Job 1 needs 5.
    machines = Workload([0, 1], [0, 0], [7, 5]), Workload([0, 0], [0, 1], [4, 2])
    shop = ShopView(2, machines, release=[1, 0], due=[3, 9], weight=[2, 3])
    bounds = {name: kind(shop, Scale()) for name, kind in OBJECTIVES.items()}
    assert {
        name: each.number(each.graph.score(each.graph.ends_alone)) for name, each in bounds.items()
    } == {
        "makespan": 7,
        "max_lateness": 4,
        "total_tardiness": 8,
        "total_completion": 29,
        "late_jobs": 2,
    }


@pytest.mark.parametrize("name", ["max_lateness", "total_tardiness", "late_jobs"])
def test_an_objective_of_due_dates_refuses_a_shop_without_them(name):
    with pytest.raises(mpsched.InputError, match=f"{name} needs due dates"):
        OBJECTIVES[name](one_machine([1]), Scale())


def test_gaps_and_their_words():
    shop = one_machine([4, 6], due=[0, 1000])
    tardiness, lateness = TotalTardiness(shop, Scale()), MaxLateness(shop, Scale())
    assert [tardiness.gap(*pair) for pair in [(0, 0), (3, 0), (5, 4)]] == [0, None, 0.25]
    assert (tardiness.gap_text(3, 0, None), Makespan.gap_text(5, 4, 0.25)) == ("3", "25.00%")
    assert lateness.gap_text(Decimal("1.5"), -2, 0.001) == "3.5"
    assert [percent(gap) for gap in (0, 1e-4, 3e-7)] == ["0.00%", "0.01%", "3e-05%"]
    tenth = Fraction(1, 10)
    assert tardiness.is_within(tenth, 110, 100) and not tardiness.is_within(tenth, 111, 100)
    # A tenth of the work is 1.
    assert lateness.is_within(tenth, 1005, 1004) and not lateness.is_within(tenth, 1006, 1004)
