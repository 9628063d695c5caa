"""General shops for the tests of the checker, the timetable and the charts."""

import dataclasses
from itertools import product

import mpsched
from mpsched import kernels
from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import GeneralShop, Machine, Operation
from mpsched.model.names import Names
from mpsched.model.schedule import Schedule
from mpsched.model.shop import NEVER_DUE
from mpsched.plans.timing import job_ends_of


def shop_of(routes, machines=(), **columns):
    """`routes` maps a job's name to its steps, each as {machine's name: time}."""
    given = {machine.name: machine for machine in machines}
    names = sorted({name for route in routes.values() for ways in route for name in ways})
    operations = [
        Operation(job, step, names.index(name), time, str(10 * step + 10))
        for job, route in enumerate(routes.values())
        for step, ways in enumerate(route)
        for name, time in ways.items()
    ]
    machines = [given.get(name, Machine(name)) for name in names]
    return GeneralShop(Names(list(routes)), machines, operations, **columns)


def random_shop(rng, jobs=4, one_route=False):
    """Revisits, alternatives, skips, changeovers, calendars, releases, due dates and weights."""

    def step():
        if rng.random() < 0.3:
            return {name: rng.randint(1, 5) for name in rng.sample("ABC", 2)}
        return {rng.choice("ABC"): rng.choice([0, 1, 2, 3, 6])}

    def route():
        if one_route:
            return [{name: rng.choice([0, 1, 2, 5])} for name in "ABC"]
        return [step() for _ in range(rng.randint(1, 3))]

    def machine(name):
        pairs = product((-1, 0, 1), (0, 1)) if rng.random() < 0.5 else ()
        calendar = Calendar(10, [(rng.randint(0, 2), 4), (6, rng.randint(7, 10))], [(12, 17)])
        changeovers = {pair: rng.randint(0, 3) for pair in pairs}
        return Machine(name, changeovers, rng.choice([None, calendar]))

    def column(*values):
        return [rng.choice(values) for _ in range(jobs)]

    return shop_of(
        {f"j{job}": route() for job in range(jobs)},
        [machine(name) for name in "ABC"],
        release=column(0, 0, 3, 8),
        delivery=rng.choice([None, column(0, 4)]),
        due=[9, *column(-2, 5, 20, NEVER_DUE)[1:]],
        weight=column(1, 2, 7),
        family=column(0, 1),
    )


def random_orders(rng, shop):
    """Any schedule of the view, as rows for each machine."""
    if shop.common_order:
        return [rng.sample(range(shop.jobs), shop.jobs)] * len(shop.machines)
    ways = {}
    for index, machine in enumerate(shop.machines):
        for row, key in enumerate(zip(machine.job, machine.step)):
            ways.setdefault(key, []).append((index, row))
    turns, done = [job for job, _ in ways], [0] * shop.jobs
    rng.shuffle(turns)
    orders = [[] for _ in shop.machines]
    for job in turns:
        index, row = rng.choice(ways[job, done[job]])
        orders[index].append(row)
        done[job] += 1
    return orders


def result_of(problem, goal, orders, backend="python"):
    """What a solver would return if it had found these orders, and proved nothing."""
    score = goal.score(job_ends_of(goal, orders, kernels.load(backend)))
    return dataclasses.replace(
        mpsched.solve(mpsched.FlowShop([[1]]), algorithm="neh", backend=backend),
        objective=goal.name,
        objective_value=goal.number(score),
        lower_bound=goal.number(0),
        gap=goal.gap(score, 0),
        status="feasible",
        history=[],
        schedule=Schedule(orders, problem, goal),
    )
