"""The search state is the last guard against a false bound."""

import pytest

from mpsched import MpschedError
from mpsched.model.search import Search


def search_of_first_entries():
    return Search(lambda orders: orders[0][0])


def test_only_better_schedules_and_higher_bounds_are_kept():
    search = search_of_first_entries()
    assert [search.offer([[value]]) for value in (9, 7, 8)] == [9, 7, 8]
    for bound in (6, 5):
        search.raise_bound(bound)
    assert (search.orders, search.value, search.bound, search.proved) == ([[7]], 7, 6, False)


def test_a_bound_above_a_schedule_is_an_error_whichever_comes_first():
    offered, bounded = search_of_first_entries(), search_of_first_entries()
    offered.offer([[7]])
    bounded.raise_bound(8)
    with pytest.raises(MpschedError, match="internal error"):
        offered.raise_bound(8)
    with pytest.raises(MpschedError, match="internal error"):
        bounded.offer([[7]])
