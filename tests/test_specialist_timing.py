"""Each loop with which a specialist times a schedule, against the placer."""

import random
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import le

import pytest
from tiny_shops import OBJECTIVES, Tiny, tiny_shop

from mpsched import kernels
from mpsched.model.graph import Cost
from mpsched.plans.placer import earliest_plan
from mpsched.plans.timing import plan_of
from mpsched.solvers.flowshop.line import Line
from mpsched.solvers.jobshop.bottleneck import _Selection
from mpsched.solvers.jobshop.disjunctive_graph import Network
from mpsched.solvers.jobshop.hybrid import _ends_of, _plan_of, stages_of
from mpsched.solvers.jobshop.tabu import _critical_blocks
from mpsched.solvers.jobshop.tabu_moves import Neighbourhood
from mpsched.solvers.sequence.annealing import TimedOrder
from mpsched.solvers.sequence.sequencing import sequencing_of

JOBS = 5


def shuffled(generator):
    return generator.sample(range(JOBS), JOBS)


def routed(generator, pools, least=1, extras=False):
    """Every job goes through these pools of like machines. All else is as in a tiny shop."""
    shop = tiny_shop(generator, JOBS, extras, JOBS, machines=3)
    times = partial(generator.randint, least, 6)
    return replace(shop, routes=[[dict.fromkeys(p, times()) for p in pools] for _ in range(JOBS)])


def placed(objective, orders):
    return objective.graph.score(plan_of(objective, orders).end)


def any_plan(graph, generator):
    jobs, steps = (
        generator.sample(graph.job, graph.size),
        list(map(iter, map(graph.of_job, range(graph.jobs)))),
    )
    machines = [generator.choice(ways)[0] for ways in graph.ways]
    return earliest_plan(graph, [next(steps[job]) for job in jobs], machines)


@pytest.mark.parametrize("permutation", [False, True], ids=["skips", "zeros wait"])
def test_a_flow_shops_scans_and_insertions(permutation, backend, trials):
    backend = kernels.load(backend)
    for generator in map(random.Random, trials(40)):
        routes, zeros = routed(generator, [(0,), (1,), (2,)], least=0).routes, [0] * JOBS
        problem = Tiny(routes, zeros, zeros, [1] * JOBS, zeros).problem()
        goal = problem.objective("makespan", permutation=permutation)
        line = Line(
            [backend.column(each.time) for each in goal.shop.machines], backend, goal.features
        )
        orders = [shuffled(generator) for _ in range(3)]
        assert line.longest_path(list(map(backend.column, orders))) == placed(goal, orders)
        if permutation:
            job, *order = orders[0]
            value, at = backend.best_insertion(line.table, order, job)
            assert value == placed(goal, [[*order[:at], job, *order[at:]]] * 3)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_job_order_alone_and_in_arrays(name, backend, trials):
    for generator in map(random.Random, trials(40)):
        pools = [(at,) for at in range(generator.randint(1, 3))]
        problem = routed(generator, pools, generator.randint(0, 1), extras=True).problem()
        goal, order = problem.objective(name, permutation=True), shuffled(generator)
        sequencing, value = sequencing_of(goal), placed(goal, [order] * len(pools))
        assert sequencing.value(order) == value
        if goal.cost is Cost.LATE:
            # The searches pass over a late job, and are tested against `split_late`.
            continue
        assert TimedOrder(sequencing, order).value == value
        if backend == "numpy":
            import numpy as np

            from mpsched.solvers.sequence.greedy import Insertions, suits
            from mpsched.solvers.sequence.order_arrays import OrderScorer

            column = np.array(order)[:, None]
            assert OrderScorer(sequencing)(column)[0] == value
            if suits(sequencing):
                assert Insertions(sequencing, JOBS, None).values(column[1:], column[0])[0] == value


@pytest.mark.once
def test_the_tabu_searchs_network_after_every_move(trials):
    for generator in map(random.Random, trials(40)):
        graph = tiny_shop(generator, 12, jobs=4).problem().objective("makespan").graph
        network = Network(graph, any_plan(graph, generator))
        moves = Neighbourhood(network.machine_ends, [1] * graph.machines, generator)
        for iteration in range(10):
            plan = earliest_plan(graph, [node.index for node in network.order], network.machine)
            assert {node.index: node.end for node in network.order} == dict(enumerate(plan.end))
            move = moves.best(_critical_blocks(network, generator.random)[1], iteration, 0)
            if move:
                network.move(*move[:4])


@pytest.mark.once
def test_shifting_bottlenecks_heads_once_all_machines_are_fixed(trials):
    for generator in map(random.Random, trials(40)):
        graph = tiny_shop(generator, 12, jobs=4).problem().objective("makespan").graph
        selection = _Selection(graph, kernels.load("python"))
        for machine, steps in enumerate(selection.members):
            selection.fix(machine, generator.sample(range(len(steps)), len(steps)))
        plan = earliest_plan(graph, selection.order, selection.machine)
        assert selection.heads_tails()[0] == plan.start


@pytest.mark.once
def test_a_hybrid_flow_shops_stages(trials):
    """Its machines are chosen anew for the placer, which now and then lets a step end sooner."""
    same = []
    for generator in map(random.Random, trials(40)):
        graph = routed(generator, [(0, 1), (2,), (3, 4)]).problem().objective("makespan").graph
        line = stages_of(graph)
        mirror = line.mirrored().pushed(_ends_of(any_plan(graph, generator), line))
        for ends in (line.pushed(mirror), line.dispatched(mirror, [0] * JOBS, 0.5, 1)):
            plan = _plan_of(ends, line, graph)
            timed = _ends_of(plan, line)
            assert all(map(le, chain(*timed), chain(*ends)))
            assert graph.score(plan.end) == line.value(timed)
            same.append(timed == ends)
    assert sum(same) > 0.7 * len(same)
