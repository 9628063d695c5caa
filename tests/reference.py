"""Slow, obvious versions of what the solvers compute. They share no code with the package."""

from functools import cache
from itertools import combinations, permutations, product
from operator import le

import mpsched


def single(rows):
    return mpsched.SingleMachine(*zip(*rows))


def single_value(rows, order):
    assert sorted(order) == list(range(len(rows)))
    now = value = 0
    for job in order:
        release, processing, delivery = rows[job]
        now = max(now, release) + processing
        value = max(value, now + delivery)
    return value


def single_optimum(rows):
    """Tries every job as the next one. Orders that reach the same state share the rest."""

    @cache
    def best(left, now):
        ends = {job: max(now, rows[job][0]) + rows[job][1] for job in left}
        values = (max(end + rows[job][2], best(left - {job}, end)) for job, end in ends.items())
        return min(values, default=0)

    return best(frozenset(range(len(rows))), 0)


def best_set_bound(rows):
    sets = (part for size in range(len(rows)) for part in combinations(rows, size + 1))
    return max(min(r) + sum(p) + min(q) for r, p, q in (zip(*part) for part in sets))


def random_rows(generator, most=6):
    """Small instances rich in ties, zero times, equal release dates and one long job."""
    spans = [generator.choice([0, 2, 10, 30, 100]) for _ in range(3)]
    rows = [
        [generator.randint(0, span) for span in spans] for _ in range(generator.randint(1, most))
    ]
    for row in rows[: generator.choice([0, 0, 1, 2])]:
        row[1] += generator.randint(0, 60)
    return [tuple(row) for row in rows]


def shop_value(times, orders, skips=False):
    """A flow shop's makespan. Without `skips`, a job queues even where its time is 0."""
    assert len(orders) == len(times[0])
    ready = [0] * len(times)
    for machine, order in enumerate(orders):
        assert sorted(order) == list(range(len(times)))
        now = 0
        for job in order:
            if times[job][machine] or not skips:
                ready[job] = now = max(now, ready[job]) + times[job][machine]
    return max(ready)


def common_order_optimum(times, skips=False):
    machines = len(times[0])
    return min(
        shop_value(times, [order] * machines, skips) for order in permutations(range(len(times)))
    )


def shop_optimum(times, skips=True):
    """With passing: every order of each machine's visitors, one machine after another."""
    states = [(0,) * len(times)]
    for column in zip(*times):
        visitors, found = [job for job, time in enumerate(column) if time or not skips], set()
        for ready, order in product(states, permutations(visitors)):
            ends, now = list(ready), 0
            for job in order:
                ends[job] = now = max(now, ready[job]) + column[job]
            found.add(tuple(ends))
        # A state in which every job is at least as late as in another cannot end sooner.
        states = []
        for ends in sorted(found):
            if not any(all(map(le, other, ends)) for other in states):
                states.append(ends)
    return min(map(max, states))


def random_times(generator, jobs, machines):
    values = generator.choice([[0, 1], [0, 0, 1, 5, 20], range(1, 100), [1, 2, 50]])
    return [[generator.choice(values) for _ in range(machines)] for _ in range(jobs)]
