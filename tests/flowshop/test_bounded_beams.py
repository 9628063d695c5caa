import random

import pytest
from reference import common_order_optimum, random_times, shop_value

import mpsched
from mpsched import kernels
from mpsched.model.budget import Budget
from mpsched.solvers.beam_width import WidthControl
from mpsched.solvers.flowshop.beams import bounded_search

pytestmark = pytest.mark.once
MEMORY = 50 * 2**20


def makespan(times, ends):
    return shop_value(times, [sum(ends, [])] * len(times[0]))


def whole_pass(times, upper, budget, backend):
    loaded = kernels.load(backend)
    table = loaded.table([loaded.column(list(column)) for column in zip(*times)])
    return bounded_search(backend).bounded_beam(table, upper, len(times), budget, MEMORY)


def bounded_pass(times, upper, widths, monkeypatch, backend="numpy"):
    """A pass that keeps so many nodes in its first levels, and then one."""
    left = iter(widths)
    monkeypatch.setattr(WidthControl, "width", lambda *_: next(left, 1))
    return whole_pass(times, upper, Budget(work=9), backend)


@pytest.mark.parametrize("scale", [0, 1, 2**24 + 1, 10**14 + 1])
def test_the_bounded_beam_proves_only_what_is_true(scale, backend):
    generator = random.Random(scale)
    for _ in range(25):
        jobs, machines = generator.randint(2, 6), generator.randint(2, 6)
        times = random_times(generator, jobs, machines)
        times = [[time * scale + generator.randint(0, 1) for time in row] for row in times]
        optimum = common_order_optimum(times)
        for upper in (optimum, optimum + 1, 2 * optimum + 1):
            for work in (0, 1):
                budget = Budget(work=9).share(work, 0.5)
                ends, bound = whole_pass(times, upper, budget, backend)
                assert bound <= optimum
            assert bound == optimum and (ends is None) == (upper == optimum)
            assert ends is None or makespan(times, ends) == optimum


def test_a_narrow_pass_proves_no_more_than_the_bounds_that_it_dropped(monkeypatch, backend):
    generator, missed_but_tight = random.Random(0), 0
    for _ in range(120):
        times = [generator.choices(range(1, 9), k=4) for _ in range(4)]
        optimum = common_order_optimum(times)
        ends, bound = bounded_pass(times, 2 * optimum, [], monkeypatch, backend)
        assert bound <= optimum, times
        missed_but_tight += bound == optimum < makespan(times, ends)
    assert missed_but_tight


def test_cutting_off_later_blocks_changes_neither_order_nor_bound(monkeypatch):
    pytest.importorskip("numpy")
    from mpsched.solvers.flowshop import bounded_beam as bounded

    generator = random.Random(1)
    shops = [[generator.choices(range(1, 50), k=4) for _ in range(9)] for _ in range(25)]
    at_once = [bounded_pass(times, 999, [9, 2], monkeypatch) for times in shops]
    monkeypatch.setattr(bounded, "BLOCK_CELLS", 1)
    assert [bounded_pass(times, 999, [9, 2], monkeypatch) for times in shops] == at_once


def test_auto_proves_a_shop_whose_machines_differ(backend):
    generator = random.Random(4)
    longest = [generator.randint(40, 160) for _ in range(13)]
    times = [[generator.randint(1, top) for top in longest] for _ in range(26)]
    shop = mpsched.FlowShop(times)
    result = mpsched.solve(shop, permutation=True, work_limit=2, backend=backend, processes=1)
    assert result.lower_bound == shop_value(times, result.schedule.orders)
    assert result.lower_bound > mpsched.solve(shop, permutation=True, algorithm="neh").lower_bound
