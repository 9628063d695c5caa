"""Claims that far-off dates and rounding could make false."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest
from reference import shop_optimum, single_optimum, single_value

import mpsched


def test_a_far_off_due_date_does_not_hide_the_gap():
    jobs = mpsched.SingleMachine([0, 1, 0], [9, 1, 1], due=[20, 1, 10000])
    result = mpsched.solve(jobs, algorithm="hs3", eps=0.01)
    assert (result.max_lateness, result.lower_bound, result.within_eps) == (9, 1, False)
    assert "gap           8\n" in str(result)
    assert "%" not in str(result)
    assert mpsched.solve(jobs, algorithm="hs3", eps=0.8).within_eps
    assert mpsched.solve(jobs, eps=0.01).within_eps


@pytest.mark.parametrize("small", [0.5, 0.4, Fraction(1, 3), Decimal("1." + "0" * 90 + "1")])
def test_rounding_neither_lifts_the_bound_nor_lowers_the_value(small):
    seen = []
    jobs = mpsched.SingleMachine(processing=[5 * 10**17, small, small])
    result = mpsched.solve(jobs, progress=seen.append)
    optimum = 5 * 10**17 + 2 * Fraction(str(small))
    assert (
        max(step.lower_bound for step in seen) == result.lower_bound <= optimum <= result.makespan
    )
    assert result.status == "feasible"
    assert "rounded" in " ".join(result.notes)


@pytest.mark.parametrize("length", [0, Fraction(1, 4)])
def test_a_rounded_due_date_does_not_lift_the_bound(length):
    due = 5 * 10**17 + Fraction(1, 2)
    result = mpsched.solve(mpsched.SingleMachine(processing=[length], due=[due]))
    assert result.lower_bound <= length - due <= result.max_lateness
    assert result.status == "feasible"


def test_rounded_instances_agree_with_exact_arithmetic(backend):
    generator = random.Random(0)

    def time():
        return generator.choice([0, 10**16, 3 * 10**16]) + Fraction(generator.randrange(3000), 1000)

    for _ in range(15):
        rows = [(time(), time(), time()) for _ in range(3)]
        release, processing, last = zip(*rows)
        late = [(r, p, 10**17 - d) for r, p, d in rows]
        for problem, exact, shift in [
            (mpsched.SingleMachine(release, processing, last), rows, 0),
            (mpsched.SingleMachine(release, processing, due=last), late, 10**17),
        ]:
            result = mpsched.solve(problem, backend=backend)
            assert Fraction(result.lower_bound) + shift <= single_optimum(exact)
            assert single_value(exact, result.schedule.order) <= Fraction(result.value) + shift
        result = mpsched.solve(mpsched.FlowShop(rows), backend=backend, work_limit=0.01)
        assert Fraction(result.lower_bound) <= shop_optimum(rows) <= Fraction(result.makespan)
