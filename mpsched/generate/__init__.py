"""Seeded instances for one machine and flow shops, the same on every Python and backend."""

from __future__ import annotations

import hashlib
import struct
from array import array
from collections.abc import Sequence
from statistics import NormalDist

from .. import kernels
from ..engine.resources import require_memory
from ..model.columns import MAX_HORIZON, Digits
from ..model.errors import InputError, LimitError
from ..model.flow_shop import ByMachine, FlowShop
from ..model.given_columns import check_size
from ..model.run_options import one_of, whole_number
from ..model.single_machine import SingleMachine

CLASSES = ("SD-HVR", "LD-HVR", "SD-LVR", "LD-LVR", "carlier")
DEFAULT_SPREAD = 18

# Short and long delivery times, as (mean, deviation).
DELIVERY = {"SD": (25, 8), "LD": (500, 150)}
# High and low variance of release dates: the latest one, for each job in the instance.
RELEASE_RANGE = {"HVR": 50, "LVR": 5}
PROCESSING = (50, 15)

# Both are part of what a seed means: a change gives other instances.
DRAWS_PER_BLOCK = 2**16
NORMAL_QUANTILES = 2**16

# The seeds for each (jobs, machines), from E. Taillard, "Benchmarks for basic scheduling
# problems", European Journal of Operational Research 64 (1993).
TAILLARD_SEEDS = {
    (20, 5): (
        873654221, 379008056, 1866992158, 216771124, 495070989,
        402959317, 1369363414, 2021925980, 573109518, 88325120,
    ),
    (20, 10): (
        587595453, 1401007982, 873136276, 268827376, 1634173168,
        691823909, 73807235, 1273398721, 2065119309, 1672900551,
    ),
    (20, 20): (
        479340445, 268827376, 1958948863, 918272953, 555010963,
        2010851491, 1519833303, 1748670931, 1923497586, 1829909967,
    ),
    (50, 5): (
        1328042058, 200382020, 496319842, 1203030903, 1730708564,
        450926852, 1303135678, 1273398721, 587288402, 248421594,
    ),
    (50, 10): (
        1958948863, 575633267, 655816003, 1977864101, 93805469,
        1803345551, 49612559, 1899802599, 2013025619, 578962478,
    ),
    (50, 20): (
        1539989115, 691823909, 655816003, 1315102446, 1949668355,
        1923497586, 1805594913, 1861070898, 715643788, 464843328,
    ),
    (100, 5): (
        896678084, 1179439976, 1122278347, 416756875, 267829958,
        1835213917, 1328833962, 1418570761, 161033112, 304212574,
    ),
    (100, 10): (
        1539989115, 655816003, 960914243, 1915696806, 2013025619,
        1168140026, 1923497586, 167698528, 1528387973, 993794175,
    ),
    (100, 20): (
        450926852, 1462772409, 1021685265, 83696007, 508154254,
        1861070898, 26482542, 444956424, 2115448041, 118254244,
    ),
    (200, 10): (
        471503978, 1215892992, 135346136, 1602504050, 160037322,
        551454346, 519485142, 383947510, 1968171878, 540872513,
    ),
    (200, 20): (
        2013025619, 475051709, 914834335, 810642687, 1019331795,
        2056065863, 1342855162, 1325809384, 1988803007, 765656702,
    ),
    (500, 20): (
        1368624604, 450181436, 1927888393, 1759567256, 606425239,
        19268348, 1298201670, 2041736264, 379756761, 28837162,
    ),
}  # fmt: skip


def single_machine(
    kind: str, jobs: int, seed: int = 0, spread: int = DEFAULT_SPREAD
) -> SingleMachine:
    """An instance of one of `CLASSES`. Only "carlier" uses `spread`, which is Carlier's K."""
    one_of("the class", kind, CLASSES)
    jobs, seed = whole_number("jobs", jobs, 1), whole_number("the seed", seed)
    _check_room(jobs, 1, columns=3)
    tables: Sequence[Sequence[int]]
    if kind == "carlier":
        dates = range(1, jobs * whole_number("the spread", spread, 1) + 1)
        if dates.stop > MAX_HORIZON:
            raise LimitError(f"a spread of {spread:,} gives times above the limit of 10^18")
        tables = (dates, range(1, 51), dates)
    else:
        delivery, release = kind.split("-")
        tables = (
            range(jobs * RELEASE_RANGE[release] + 1),
            _normal_table(*PROCESSING, least=1),
            _normal_table(*DELIVERY[delivery], least=0),
        )
    r, p, q = (_draw(table, jobs, f"{seed} {name}") for name, table in zip("rpq", tables))
    return SingleMachine(r, p, q)


def flow_shop(jobs: int, machines: int, seed: int = 0) -> FlowShop:
    """A flow shop with times uniform on 1 to 99."""
    jobs, machines = whole_number("jobs", jobs, 1), whole_number("machines", machines, 1)
    seed = whole_number("the seed", seed)
    _check_room(jobs, machines, columns=1)
    streams = (f"{seed} machine {machine}" for machine in range(machines))
    return FlowShop(ByMachine(_draw(range(1, 100), jobs, stream) for stream in streams))


def taillard(number: int) -> FlowShop:
    """Taillard's benchmark instance ta001 to ta120, rebuilt from its published seed."""
    if not 1 <= whole_number("the instance number", number) <= 120:
        raise InputError(f"Taillard's instances are numbered from 1 to 120, not {number}")
    group, place = divmod(number - 1, 10)
    (jobs, machines), seeds = list(TAILLARD_SEEDS.items())[group]
    state, modulus, times = seeds[place], 2**31 - 1, []
    for _ in range(jobs * machines):
        state = 16807 * state % modulus
        times.append(1 + 99 * state // modulus)
    return FlowShop(ByMachine(times[first : first + jobs] for first in range(0, len(times), jobs)))


def _check_room(jobs: int, machines: int, columns: int) -> None:
    check_size(jobs, machines)
    operations = jobs * machines
    require_memory(8 * (columns + 1) * operations, f"generating {operations:,} operations")


def _normal_table(mean: int, deviation: int, least: int) -> list[int]:
    """Equally likely values: a normal distribution, rounded, and raised to `least`."""
    normal, value = NormalDist(mean, deviation), least
    table: list[int] = []
    while len(table) < NORMAL_QUANTILES:
        table += [value] * (round(normal.cdf(value + 0.5) * NORMAL_QUANTILES) - len(table))
        value += 1
    return table


def _draw(table: Sequence[int], count: int, stream: str) -> Digits:
    """`count` entries of `table`, picked by the 64-bit words of the stream of that name.

    The words come from SHAKE-128, whose output is fixed by a standard and not by a version.
    """
    blocks = (
        hashlib.shake_128(f"{stream} {first}".encode()).digest(
            8 * min(DRAWS_PER_BLOCK, count - first)
        )
        for first in range(0, count, DRAWS_PER_BLOCK)
    )
    size = len(table)
    if count < DRAWS_PER_BLOCK or kernels.load().NAME != "numpy":
        words = (word for block in blocks for (word,) in struct.iter_unpack("<Q", block))
        return Digits(array("q", (table[word % size] for word in words)))

    import numpy as np

    picks = np.concatenate([np.frombuffer(block, "<u8") % np.uint64(size) for block in blocks])
    if isinstance(table, range):
        return Digits(picks.view(np.int64) + table.start)
    return Digits(np.array(table, np.int64)[picks.view(np.int64)])
