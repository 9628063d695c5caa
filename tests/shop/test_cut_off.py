"""What a shop gets when its limit comes before the first rule is through."""

import pytest

import mpsched
from mpsched.generate.shops import factory

pytestmark = pytest.mark.once


@pytest.fixture(scope="module")
def shop():
    tables = factory(1500).items()
    return mpsched.Shop(**{key: {at: list(c) for at, *c in zip(*rows)} for key, rows in tables})


@pytest.mark.parametrize("algorithm", ["auto", "atc"])
def test_the_rule_is_finished_in_haste_with_a_warning(shop, algorithm):
    result = mpsched.solve(shop, algorithm=algorithm, time_limit=0)
    assert mpsched.check(shop, result).value == result.value
    assert result.value < 5 * mpsched.solve(shop, algorithm="fifo").value
    assert ["first come, first served" in warning for warning in result.warnings] == [True]


def test_auto_has_the_bound_of_a_rule_however_little_time_is_left_for_it(shop):
    rule = mpsched.solve(shop, algorithm="edd")
    alone = shop.objective().graph.score(shop.objective().graph.ends_alone)
    assert 0 < alone <= rule.lower_bound and not rule.warnings
    assert mpsched.solve(shop, work_limit=0.15).lower_bound >= alone
