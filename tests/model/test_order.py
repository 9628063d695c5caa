import copy
import pickle

import pytest

from mpsched.model.schedule import Order

JOBS = [2, 0, 3, 1]


@pytest.mark.parametrize("part", [slice(None), slice(1, 3), slice(None, None, -1), slice(0)])
def test_a_slice_compares_and_prints_like_a_list(part):
    sliced, expected = Order("q", JOBS)[part], JOBS[part]
    assert sliced == expected and expected == sliced and repr(sliced) == repr(expected)
    assert (sliced != expected, sliced != [*expected, 9], sliced == "2031") == (False, True, False)


def test_an_item_is_a_plain_integer():
    assert [type(Order("q", JOBS)[-1]), Order("q", JOBS)[-1]] == [int, 1]


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda order: pickle.loads(pickle.dumps(order))]
)
def test_a_copy_compares_like_a_list_and_stands_alone(duplicate):
    order = Order("q", JOBS)
    other = duplicate(order)
    assert other == JOBS
    other[0] = 7
    assert order == JOBS
