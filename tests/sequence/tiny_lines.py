"""Seeded shops with one job order, and their values by a simulation that goes tick by tick."""

from functools import cache
from itertools import permutations, product

from tiny_shops import Tiny

from mpsched.model.shop import NEVER_DUE
from mpsched.solvers.sequence.sequencing import sequencing_of


def tiny_line(generator, jobs, machines=None, extras=True, zeros=True):
    """Each feature is present or not by chance. `extras` allows changeovers and hours."""
    machines, most = machines or generator.choice([1, 1, 2, 3, 4]), generator.choice([2, 6, 20])
    least = 0 if zeros and generator.random() < 0.4 else 1

    def column(low, high):
        return [generator.randint(low, high) for _ in range(jobs)]

    times = zip(*(column(least, most) for _ in range(machines)))
    span = most * (jobs + machines) // 2
    due = [date if generator.random() < 0.9 else NEVER_DUE for date in column(-1, span)]
    line = Tiny(
        [[{at: time} for at, time in enumerate(route)] for route in times],
        release=generator.choice([column(0, 0), column(0, 0), column(3, 3), column(0, span // 2)]),
        due=[generator.randint(0, span), *due[1:]],
        weight=column(*generator.choice([(1, 1), (0, 5)])),
        family=generator.choice([column(0, 2), list(range(jobs))]),
        delivery=generator.choice([None, column(0, span)]),
    )
    changing, closing = (extras and generator.random() < 0.4 for _ in range(2))
    families = range(max(line.family) + 1)
    for at in range(machines):
        if changing and generator.random() < 0.8:
            pairs = product((*families, -1)[: len(families) + generator.randrange(2)], families)
            shortest = generator.choice([0, most // 2])
            line.changeovers[at] = {pair: generator.randint(shortest, most) for pair in pairs}
        if closing and generator.random() < 0.8:
            stop = generator.randrange(20)
            shifts = generator.choice([[(0, 9)], [(generator.randint(0, 2), 3), (5, 9)]])
            line.hours[at] = 9, shifts, generator.choice([[], [(stop, stop + 6)]])
    return line


def sequencing(line, objective):
    return sequencing_of(line.problem().objective(objective, permutation=True))


def common_optimum(line, objective):
    """The best of all orders, where a time of 0 keeps its turn."""
    combine = max if objective in ("makespan", "max_lateness") else sum
    after_working = cache(line._after_working)

    @cache
    def after(machines, job):
        ready, states = line.release[job], []
        for at, (free, before) in enumerate(machines):
            time = line.routes[job][at][at]
            if time:
                changeover = line.changeovers.get(at, {}).get((before, line.family[job]), 0)
                free, before = after_working(at, free, changeover), line.family[job]
            ready = after_working(at, max(free, ready), time)
            states.append((ready, before))
        return tuple(states)

    def value(order):
        machines, costs = ((0, -1),) * len(line.routes[0]), []
        for job in order:
            machines = after(machines, job)
            costs.append(line._cost(objective, job, machines[-1][0]))
        return combine(costs)

    return min(map(value, permutations(range(len(line.routes)))))
