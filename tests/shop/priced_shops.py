"""Tiny shops for the objectives that add up, in any unit of time."""

import random
from dataclasses import replace

from tiny_shops import Tiny, tiny_shop, with_lags

from mpsched.model.shop import NEVER_DUE

SUMS = ["total_tardiness", "total_completion", "late_jobs"]
# Ticks to one of the tiny shop's. The last takes the sums near to the end of 64 bits.
FACTORS = [1, 1, 1, 7, 1009, 10**9 + 7, 10**13 + 37]


class LongTiny(Tiny):
    """Its times are too long to go through tick by tick."""

    def _after_working(self, machine, now, ticks):
        if machine not in self.hours:
            return now + ticks
        period, shifts, downtime = self.hours[machine]
        while ticks:
            began = now - now % period
            spans = [(began + start, began + end) for start, end in shifts]
            edges = [began + period, *(edge for span in spans + downtime for edge in span)]
            stretch = min(edge for edge in edges if edge > now) - now
            if any(a <= now < b for a, b in spans) and not any(a <= now < b for a, b in downtime):
                stretch = min(stretch, ticks)
                ticks -= stretch
            now += stretch
        return now


def stretched(generator, shop, factor):
    """Each time is so many times as long, and a little more, so that no grid fits them."""

    def longer(time):
        return time if time in (0, NEVER_DUE) else time * factor + generator.randrange(factor)

    def spans(own):
        return [(longer(start), end * factor) for start, end in own]

    def values(table):
        return {key: longer(time) for key, time in table.items()}

    # Like machines stay alike.
    tables = {id(table): values(table) for table in shop.changeovers.values()}
    weeks = {id(own): (own[0] * factor, *map(spans, own[1:])) for own in shop.hours.values()}

    def step(ways):
        times = values({time: time for time in ways.values()})
        return {at: times[time] for at, time in ways.items()}

    return LongTiny(
        [list(map(step, route)) for route in shop.routes],
        list(map(longer, shop.release)),
        list(map(longer, shop.due)),
        shop.weight,
        shop.family,
        changeovers={at: tables[id(table)] for at, table in shop.changeovers.items()},
        hours={at: weeks[id(own)] for at, own in shop.hours.items()},
        waits={at: [(*w[:2], longer(w[2])) for w in own] for at, own in shop.waits.items()},
    )


def priced_shop(seed, operations=(3, 6), job_shop=False, factors=FACTORS):
    """A generator, a shop with any mix of features, and an objective."""
    generator = random.Random(seed)
    extras = not job_shop and generator.random() < 0.7
    shop = tiny_shop(generator, generator.randint(*operations), extras)
    if job_shop:
        routes = [[dict([generator.choice([*ways.items()])]) for ways in at] for at in shop.routes]
        shop = replace(shop, routes=routes)
    if generator.random() < 0.3:
        shop = with_lags(generator, shop)
    return generator, stretched(generator, shop, generator.choice(factors)), SUMS[seed % 3]
