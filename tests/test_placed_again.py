"""Orders that were timed once are not placed again, and changed ones are."""

import pytest
from tiny_shops import Tiny

from mpsched import kernels
from mpsched.plans import timing


@pytest.fixture
def goal():
    routes, changeovers = [[{0: 2}], [{0: 3}]], {0: {(0, 1): 10, (1, 0): 20}}
    tiny = Tiny(routes, [0, 0], [0, 0], [1, 1], [0, 1], changeovers=changeovers)
    return tiny.problem().objective("total_tardiness")


def test_the_same_orders_are_placed_once(goal, monkeypatch):
    backend = kernels.load()
    assert timing.scorer(goal, backend)([[0, 1]]) == 17
    monkeypatch.delattr(timing.Placer, "place")
    assert timing.ends_of(goal, [backend.column([0, 1])], backend) == ([[2, 15]], [2, 15])


def test_an_order_that_changes_in_place_is_placed_again(goal):
    score, order = timing.scorer(goal, kernels.load()), [0, 1]
    assert score([order]) == 17
    order.reverse()
    assert score([order]) == 28
    order[0] = 0
    with pytest.raises(timing.InvalidOrders):
        score([order])
