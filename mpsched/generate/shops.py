"""Seeded shops, as the tables that a user would give. A seed gives the same on every Python."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import count
from struct import iter_unpack
from typing import TypeVar

from ..model.errors import InputError
from ..model.general_shop import require_rows
from ..model.run_options import whole_number

Item = TypeVar("Item")
# A table's rows, of which the first has the headings.
Rows = list[Sequence[object]]

# Work centres, with their usual number of machines and the minutes that a changeover may take.
CENTRES = {
    "Saw": (1, ()),
    "Lathe": (3, ()),
    "Mill": (2, (15, 20, 25, 30, 45)),
    "Drill": (2, ()),
    "Weld": (1, ()),
    "Grind": (2, ()),
    "Paint": (1, (20, 30, 40, 60)),
}
MONDAY = datetime(2027, 3, 15, 6)
# What the usual machines get through in a week. Beyond `GROWS_FROM` orders there are more machines.
ORDERS_PER_WEEK = 60
GROWS_FROM, MOST_GROWTH = 300, 2
MOST_PRODUCTS = 60
LONGEST_ROUTE = 5


class Dice:
    """Choices from SHAKE-128, whose output is fixed by a standard and not by a version."""

    def __init__(self, seed: int, stream: str) -> None:
        self._words = self._stream(f"{whole_number('the seed', seed)} {stream}")

    @staticmethod
    def _stream(name: str) -> Iterator[int]:
        for block in count():
            data = hashlib.shake_128(f"{name} {block}".encode()).digest(1 << 15)
            yield from (word for (word,) in iter_unpack("<Q", data))

    def pick(self, items: Sequence[Item]) -> Item:
        return items[next(self._words) % len(items)]

    def sample(self, items: Sequence[Item], size: int) -> list[Item]:
        """So many different ones, in random order."""
        left = list(items)
        for place in range(size):
            other = self.pick(range(place, len(left)))
            left[place], left[other] = left[other], left[place]
        return left[:size]


def job_shop(jobs: int, machines: int, alternatives: int = 1, seed: int = 0) -> Rows:
    """Each job has a step for each machine, in its own order, with times from 1 to 99.

    A step's further `alternatives` are other machines, each with its own time.
    """
    jobs, machines = whole_number("jobs", jobs, 1), whole_number("machines", machines, 1)
    if whole_number("alternatives", alternatives, 1) > machines:
        raise InputError(f"a step cannot have {alternatives} alternatives on {machines} machines")
    require_rows(jobs * machines * alternatives)
    dice, rows = Dice(seed, "job shop"), []
    for job in range(1, jobs + 1):
        for step, first in enumerate(dice.sample(range(machines), machines), 1):
            offsets = dice.sample(range(1, machines), alternatives - 1) if alternatives > 1 else []
            for machine in sorted((first + offset) % machines for offset in (0, *offsets)):
                rows.append((f"J{job}", step, f"M{machine + 1}", dice.pick(range(1, 100))))
    return [("job", "step", "machine", "duration"), *rows]


def factory(orders: int, seed: int = 0) -> dict[str, Rows]:
    """All six tables, for orders that arrive about as fast as the machines can finish them."""
    growth = min(MOST_GROWTH, 1 + (whole_number("orders", orders, 1) - 1) // GROWS_FROM)
    require_rows(orders * LONGEST_ROUTE * 2 * growth)
    products = [f"P{101 + each}" for each in range(min(MOST_PRODUCTS, 6 + orders // 20))]
    machines = [
        (f"{centre} {number}", centre)
        for centre, (usual, _) in CENTRES.items()
        for number in range(1, usual * growth + 1)
    ]
    weeks = 1 + (orders - 1) // (ORDERS_PER_WEEK * growth)
    return {
        "operations": _routings(Dice(seed, "operations"), products),
        "jobs": _orders(Dice(seed, "jobs"), orders, products, weeks),
        "machines": [("machine", "group"), *machines],
        "setups": _setups(Dice(seed, "setups"), products),
        "shifts": [
            ("machine", "days", "start", "end"),
            ("", "Mon-Fri", "06:00", "22:00"),
            ("Grind", "Mon-Sat", "07:00", "12:00"),
            ("Grind", "Mon-Sat", "12:30", "19:30"),
            ("Grind", "Mon-Sat", "22:00", "02:00"),
        ],
        "downtime": _downtime(Dice(seed, "downtime"), [name for name, _ in machines], weeks),
    }


def _routings(dice: Dice, products: list[str]) -> Rows:
    rows: Rows = [("product", "step", "machine", "setup (min)", "duration (min)")]
    for product in products:
        route = dice.sample(list(CENTRES), dice.pick(range(2, LONGEST_ROUTE + 1)))
        for step, centre in enumerate(route, 1):
            each = dice.pick(range(1, 3 * CENTRES[centre][0] + 1))
            rows.append((product, 10 * step, centre, dice.pick((0, 0, 5, 10, 20)), each))
    return rows


def _orders(dice: Dice, orders: int, products: list[str], weeks: int) -> Rows:
    rows: Rows = [("job", "product", "quantity", "release", "due", "weight")]
    for order in range(orders):
        release = MONDAY + timedelta(weeks=dice.pick(range(weeks)), days=dice.pick((0, 0, 0, 1, 2)))
        due = release + timedelta(days=dice.pick(range(1, 5)), hours=10)
        amounts = dice.pick(products), dice.pick((10, 20, 25, 30, 40, 50, 60, 80))
        dates = _moment(release), _moment(due)
        rows.append((f"WO-{2001 + order}", *amounts, *dates, dice.pick((1, 1, 1, 2, 2, 5))))
    return rows


def _setups(dice: Dice, products: list[str]) -> Rows:
    pairs = [(before, after) for before in products for after in products if before != after]
    rows: Rows = [("machine", "from", "to", "time (min)")]
    for centre, (_, times) in CENTRES.items():
        rows += [(centre, *pair, dice.pick(times)) for pair in pairs if times]
    return rows


def _downtime(dice: Dice, machines: list[str], weeks: int) -> Rows:
    rows: Rows = [("machine", "start", "end")]
    for week in range(weeks):
        for machine in dice.sample(machines, 2):
            start = MONDAY + timedelta(weeks=week, minutes=30 * dice.pick(range(200)))
            rows.append((machine, _moment(start), _moment(start + timedelta(hours=4))))
    return rows


def _moment(when: datetime) -> str:
    return when.isoformat(" ", "minutes")
