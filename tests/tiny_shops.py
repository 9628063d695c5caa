"""Seeded tiny shops with every feature, and their optima by trying every schedule.

The search here shares no code with the package, and works tick by tick.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from math import inf

from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import GeneralShop, Machine, Operation
from mpsched.model.names import Names
from mpsched.model.shop import NEVER_DUE, Wait

OBJECTIVES = ["makespan", "max_lateness", "total_tardiness", "total_completion", "late_jobs"]


@dataclass
class Tiny:
    """A route lists steps as {machine: time}. Hours are (period, shifts, downtime) or None.

    `waits` is as in `ShopView`, with plain tuples.
    """

    routes: list
    release: list
    due: list
    weight: list
    family: list
    delivery: list = None
    changeovers: dict = field(default_factory=dict)
    hours: dict = field(default_factory=dict)
    waits: dict = field(default_factory=dict)

    def problem(self):
        used = sorted({machine for route in self.routes for ways in route for machine in ways})
        operations = [
            Operation(job, step, used.index(machine), time, str(step + 1))
            for job, route in enumerate(self.routes)
            for step, ways in enumerate(route)
            for machine, time in ways.items()
        ]
        calendars = {at: Calendar(*hours) for at, hours in self.hours.items()}
        machines = [
            Machine(f"M{at}", self.changeovers.get(at, {}), calendars.get(at)) for at in used
        ]
        columns = ("release", "due", "weight", "family", "delivery")
        names = Names(range(1, len(self.routes) + 1))
        waits = {place: tuple(map(Wait._make, own)) for place, own in self.waits.items()}
        given = {at: getattr(self, at) for at in columns}
        return GeneralShop(names, machines, operations, waits=waits, **given)

    def optimum(self, objective):
        return self._optimum_with_waits(objective) if self.waits else self._optimum(objective)

    def _optimum_with_waits(self, objective):
        """Any step whose waits are over may be next. It is slower, as it remembers every end."""
        routes, after_working = self.routes, cache(self._after_working)
        steps = [(job, at) for job, route in enumerate(routes) for at in range(len(route))]
        steps = [(job, at) for job, at in steps if any(routes[job][at].values())]
        combine = max if objective in ("makespan", "max_lateness") else sum

        def passed(job, place, ends):
            if place < 0:
                return self.release[job]
            return (
                ends[steps.index((job, place))]
                if (job, place) in steps
                else ready(job, place, ends)
            )

        def ready(job, place, ends):
            waits = self.waits.get((job, place), [(job, place - 1, 0)])
            return max(passed(other, at, ends) + lag for other, at, lag in waits)

        @cache
        def best(ends, machines):
            if inf not in ends:
                done = [ready(job, len(route), ends) for job, route in enumerate(routes)]
                return combine(self._cost(objective, job, end) for job, end in enumerate(done))
            values = []
            for number, (job, place) in enumerate(steps):
                if ends[number] == inf > (start := ready(job, place, ends)):
                    for at, time in routes[job][place].items():
                        free, before = machines[at]
                        table, family = self.changeovers.get(at, {}), self.family[job]
                        prepared = after_working(at, free, table.get((before, family), 0))
                        end = after_working(at, max(prepared, start), time)
                        state = _with(machines, at, (end, family if table else -1))
                        values.append(best(_with(ends, number, end), state))
            return min(values)

        return best((inf,) * len(steps), ((0, -1),) * 9)

    def _optimum(self, objective):
        routes = [[ways for ways in route if any(ways.values())] for route in self.routes]
        combine = max if objective in ("makespan", "max_lateness") else sum
        after_working = cache(self._after_working)

        @cache
        def best(steps, ready, machines):
            """Of the jobs that have steps left, each tried as the next on each of its machines."""
            values = []
            for job, (route, step) in enumerate(zip(routes, steps)):
                for at, time in route[step].items() if step < len(route) else ():
                    free, before = machines[at]
                    table, family = self.changeovers.get(at, {}), self.family[job]
                    prepared = after_working(at, free, table.get((before, family), 0))
                    end = after_working(at, max(prepared, ready[job]), time)
                    done = step + 1 == len(route)
                    rest = best(
                        _with(steps, job, step + 1),
                        _with(ready, job, 0 if done else end),
                        _with(machines, at, (end, family if table else -1)),
                    )
                    values.append(
                        combine([rest, self._cost(objective, job, end)]) if done else rest
                    )
            return min(values, default=0 if combine is sum else -2 * NEVER_DUE)

        idle = [self._cost(objective, at, self.release[at]) for at, r in enumerate(routes) if not r]
        return combine([best((0,) * len(routes), tuple(self.release), ((0, -1),) * 9), *idle])

    def _cost(self, objective, job, end):
        late, weight = end - self.due[job], self.weight[job]
        return {
            "makespan": end + (self.delivery[job] if self.delivery else 0),
            "max_lateness": late,
            "total_tardiness": weight * max(0, late),
            "total_completion": weight * end,
            "late_jobs": weight * (late > 0),
        }[objective]

    def _after_working(self, machine, now, ticks):
        period, shifts, downtime = self.hours.get(machine, (1, [(0, 1)], []))
        while ticks:
            is_open = any(start <= now % period < end for start, end in shifts)
            ticks -= is_open and not any(start <= now < end for start, end in downtime)
            now += 1
        return now


def _with(values, index, value):
    return (*values[:index], value, *values[index + 1 :])


def tiny_shop(generator, operations, extras=False, jobs=None, machines=None):
    """With alternatives, like machines, repeats and skips. `extras` adds changeovers and hours."""
    machines, most = machines or generator.randint(2, 3), generator.choice([2, 6, 20])
    jobs = jobs or generator.randint(1, min(operations, 4))
    choice, alike = generator.choice([0, 0.4, 1]), generator.random() < 0.3

    def step():
        if generator.random() >= choice:
            return {generator.randrange(machines): generator.randint(0, most)}
        if alike:
            return dict.fromkeys(range(machines), generator.randint(1, most))
        return {at: generator.randint(1, most) for at in generator.sample(range(machines), 2)}

    def column(low, high):
        return [generator.randint(low, high) for _ in range(jobs)]

    routes = [[step()] for _ in range(jobs)]
    for _ in range(operations - jobs):
        generator.choice(routes).append(step())
    due = [date if generator.random() < 0.85 else NEVER_DUE for date in column(-1, 3 * most)]
    shop = Tiny(
        routes,
        release=column(0, generator.choice([0, most])),
        due=[generator.randint(0, 2 * most), *due[1:]],
        weight=column(*generator.choice([(1, 1), (0, 5)])),
        family=column(0, 2),
        delivery=generator.choice([None, None, column(0, most)]),
    )
    changing, closing = (extras and generator.random() < 0.6 for _ in range(2))
    for at in range(machines):
        copies = alike and at and generator.random() < 0.7
        if changing and generator.random() < 0.8:
            table = {pair: generator.randint(0, most) for pair in product((-1, 0, 1, 2), (0, 1, 2))}
            shop.changeovers[at] = shop.changeovers.get(0, table) if copies else table
        if closing and generator.random() < 0.8:
            stop = generator.randrange(20)
            shifts = generator.choice([[(0, 9)], [(generator.randint(0, 2), 3), (5, 9)]])
            hours = 9, shifts, generator.choice([[], [(stop, stop + 6)]])
            shop.hours[at] = shop.hours.get(0, hours) if copies else hours
    return shop


def with_links(generator, shop):
    """Some steps wait for places in earlier jobs, and some first two run side by side."""
    waits = dict(shop.waits)

    def add(job, place, *more):
        waits[job, place] = [*waits.get((job, place), [(job, place - 1, 0)]), *more]

    for job, route in enumerate(shop.routes):
        if len(route) > 1 and generator.random() < 0.4:
            waits[job, 1] = [(job, -1, 0)]
            add(job, 2, (job, 0, 0))
        if job and generator.random() < 0.7:
            other = generator.randrange(job)
            awaited = other, generator.randint(0, len(shop.routes[other])), 0
            add(job, generator.randrange(len(route)), awaited)
    return replace(shop, waits=waits)


def with_lags(generator, shop):
    """Some waits get a lag: after a release, a step, a skip or a job's last step."""
    most, waits = generator.choice([2, 6, 30]), {}
    for job, route in enumerate(shop.routes):
        for place in range(len(route) + 1):
            own = shop.waits.get((job, place), [(job, place - 1, 0)])
            if generator.random() < (0.6 if place else 0.2):
                waits[job, place] = [(*wait[:2], generator.randint(1, most)) for wait in own]
    return replace(shop, waits={**shop.waits, **waits})
