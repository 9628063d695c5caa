import random
from array import array
from itertools import accumulate

import pytest
from reference import random_times, shop_value

import mpsched
from mpsched import generate
from mpsched.model.budget import Budget
from mpsched.solvers.flowshop.beams import guided_search
from mpsched.solvers.flowshop.guide import LEADS, Guide
from mpsched.solvers.flowshop.plain_ranking import Ranking
from mpsched.solvers.flowshop.plain_shortlist import Shortlist

pytestmark = pytest.mark.once


def guided_order(times, backend, width, variant=0):
    beam = guided_search(backend)
    budget = Budget(work=99).share(beam.pass_seconds(len(times), len(times[0]), width), grace=99)
    guide = Guide(list(zip(*times)), variant, budget)
    return sum(beam.guided_beam(guide, budget, 50 * 2**20), [])


def rows_of(shop):
    return [list(map(int, row)) for row in zip(*shop.ticks)]


def test_odd_shops_get_an_order(backend):
    generator = random.Random(5)
    for variant in range(40):
        jobs, machines = generator.choice([1, 2, 3, 30]), generator.choice([3, 4, 5, 13, 70])
        times = random_times(generator, jobs, machines)
        times[0] = [time * generator.choice([0, 1, 10**15]) for time in times[0]]
        assert sorted(guided_order(times, backend, 4, variant)) == list(range(jobs))
    assert sorted(guided_order([[7] * 5] * 30, backend, 20)) == list(range(30))


@pytest.mark.parametrize("variant", range(3))
def test_a_narrow_pass_beats_neh(variant, backend):
    shop = generate.flow_shop(50, 20, seed=variant)
    times = rows_of(shop)
    value = shop_value(times, [guided_order(times, backend, 60, variant)] * 20)
    assert value < 0.98 * mpsched.solve(shop, algorithm="neh").makespan


def test_neither_the_unit_nor_a_part_common_to_all_times_changes_the_order(backend):
    times = rows_of(generate.flow_shop(20, 8))
    moved = [[2**40 * time + 10**15 for time in row] for row in times]
    assert guided_order(moved, backend, 5) == guided_order(times, backend, 5)


def test_a_pass_stops_midway_with_two_ends(backend):
    questions = iter(range(20))
    budget = Budget(work=0.01, interrupted=lambda: next(questions, None) is None)
    guide = Guide(list(zip(*rows_of(generate.flow_shop(40, 5)))), 0, budget)
    placed = sum(guided_search(backend).guided_beam(guide, budget, 2**20), [])
    assert 0 < len(set(placed)) == len(placed) < 20


def level_and_ends(generator, table):
    ends = [list(accumulate(generator.choices(range(200), k=len(table)))) for _ in range(9)]
    guide = Guide(table, 0, Budget())
    return guide, guide.level(3, ends[0]), ends


def starts_after(end, times):
    starts = [end[0]]
    for busy_until, time in zip(end[1:], times):
        starts.append(max(busy_until, starts[-1] + time))
    return starts


@pytest.mark.parametrize("scale", [1, 10**4])
def test_the_plain_shortlist_follows_its_formula(scale):
    generator = random.Random(scale)
    table = [generator.choices(range(0, 99 * scale), k=12) for _ in range(15)]
    guide, level, ends = level_and_ends(generator, table)
    level = level._replace(prices=[1, 0, 0, 0, 0], idle_weight=1)
    traits, shortlist = [(7 * job, 0, 0, 0, 0) for job in range(12)], Shortlist(table, guide.probes)
    shortlist.open_jobs.place([(0, node) for node in range(9)])
    scores = {}
    for node, end in enumerate(ends):
        for job in set(range(12)) - {node}:
            starts = starts_after(end, [row[job] for row in table])
            scores[node, job] = (
                20 * node + 7 * job + sum(starts[at] - end[at] for at in level.probes)
            )
    nodes = [(20 * node, end) for node, end in enumerate(ends)]
    chosen = shortlist.children(nodes, 0, traits, level, 20, Budget())
    assert 20 <= len(chosen) < 30
    assert sorted(map(scores.get, chosen)) == sorted(scores.values())[: len(chosen)]
    assert sorted(shortlist.children(nodes, 0, traits, level, 999, Budget())) == sorted(scores)


def test_the_plain_ranking_follows_its_formula():
    generator = random.Random(2)
    table = [generator.choices(range(99), k=9) for _ in range(15)]
    _, level, ends = level_and_ends(generator, table)
    level, jobs = level._replace(load_spread=0), list(zip(*table))
    loads = [generator.choices(range(4000, 5000), k=15) for _ in ends]
    block = Ranking(level, loads[0], 7000).weigh(
        *([array("I", row) for row in rows] for rows in (ends, loads, jobs))
    )
    errors = []
    for child, (end, load, times) in enumerate(zip(ends, loads, jobs)):
        starts = starts_after(end, times)
        grown = [start + time for start, time in zip(starts, times)]
        load = [old + start - busy for old, start, busy in zip(load, starts, end)]
        assert (list(block.near[child::9]), list(block.load[child::9])) == (grown, load)
        cost = level.max_load * max(load)
        cost += sum(
            weight * time for weight, time in zip(level.loads + level.near.tilt, load + grown)
        )
        for (lag, offset), weights in zip(LEADS.values(), level.near.thin):
            cost += sum(u / (b - a + offset) for u, a, b in zip(weights, grown, grown[lag:]))
        errors.append(block.near_costs[child] + block.load_costs[child] - cost)
    assert max(errors) - min(errors) < 5


def test_the_numpy_shortlist_follows_its_formula():
    np = pytest.importorskip("numpy")
    from mpsched.solvers.flowshop.shortlist import PLACED, about_least, rough_scores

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
