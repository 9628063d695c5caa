import random
from importlib.util import find_spec

import pytest
from reference import common_order_optimum, random_times, shop_value

from mpsched.model.budget import Budget

if not find_spec("numpy"):
    pytest.skip("these beams need numpy", allow_module_level=True)

import numpy as np

from mpsched.solvers.flowshop import bounded_beam as bounded
from mpsched.solvers.flowshop.shortlist import PLACED, about_least, rough_scores

MEMORY = 50 * 2**20


def makespan(times, ends):
    return shop_value(times, [sum(ends, [])] * len(times[0]))


def bounded_pass(times, upper, widths, monkeypatch):
    """A pass that keeps so many nodes in its first levels, and then one."""
    left = iter(widths)
    monkeypatch.setattr(bounded.Pace, "width", lambda *_: next(left, 1))
    return bounded.bounded_beam(np.array(times).T, upper, len(times), Budget(work=9), MEMORY)


@pytest.mark.parametrize("scale", [1, 2**24 + 1, 10**14 + 1])
def test_the_bounded_beam_proves_only_what_is_true(scale):
    generator = random.Random(scale)
    for _ in range(25):
        jobs, machines = generator.randint(2, 6), generator.randint(2, 6)
        times = random_times(generator, jobs, machines)
        times = [[time * scale + generator.randint(0, 1) for time in row] for row in times]
        optimum = common_order_optimum(times)
        for upper in (optimum, optimum + 1, 2 * optimum + 1):
            for work in (0, 1):
                budget = Budget(work=9).share(work, 0.5)
                ends, bound = bounded.bounded_beam(np.array(times).T, upper, jobs, budget, MEMORY)
                assert bound <= optimum
            assert bound == optimum and (ends is None) == (upper == optimum)
            assert ends is None or makespan(times, ends) == optimum


def test_a_narrow_pass_proves_no_more_than_the_bounds_that_it_dropped(monkeypatch):
    generator, missed_but_tight = random.Random(0), 0
    for _ in range(120):
        times = [generator.choices(range(1, 9), k=4) for _ in range(4)]
        optimum = common_order_optimum(times)
        ends, bound = bounded_pass(times, 2 * optimum, [], monkeypatch)
        assert bound <= optimum, times
        missed_but_tight += bound == optimum < makespan(times, ends)
    assert missed_but_tight


def test_cutting_off_later_blocks_changes_neither_order_nor_bound(monkeypatch):
    generator = random.Random(1)
    shops = [[generator.choices(range(1, 50), k=4) for _ in range(9)] for _ in range(25)]
    at_once = [bounded_pass(times, 999, [9, 2], monkeypatch) for times in shops]
    monkeypatch.setattr(bounded, "BLOCK_CELLS", 1)
    assert [bounded_pass(times, 999, [9, 2], monkeypatch) for times in shops] == at_once


def test_the_shortlist_follows_its_formula():
    generator, probes = np.random.default_rng(0), [1, 3, 3, 4]
    busy_until = generator.integers(0, 99, (6, 9)).cumsum(axis=0).astype(np.float32)
    times, placed = generator.integers(0, 99, (6, 7), np.int16), generator.random((9, 7)) < 0.3
    node_cost, job_cost = generator.permutation(9) * 20.0, generator.permutation(7) * 9.0
    scores = rough_scores(node_cost, job_cost, busy_until, times, placed, probes, Budget())
    expected = np.full((9, 7), PLACED)
    for node, job in np.argwhere(~placed):
        starts = [busy_until[0, node]]
        for machine in range(1, 6):
            starts.append(max(busy_until[machine, node], starts[-1] + times[machine - 1, job]))
        idle = sum(starts[machine] - busy_until[machine, node] for machine in probes)
        expected[node, job] = node_cost[node] + job_cost[job] + idle
    assert (scores.view(np.uint16) == expected).all()
    chosen = sorted(expected[about_least(scores, 10, placed)])
    assert 10 <= len(chosen) < 20 and chosen == sorted(expected.ravel())[: len(chosen)]
