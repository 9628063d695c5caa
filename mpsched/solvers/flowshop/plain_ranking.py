"""Ranks the guided beam's children by their estimated makespan, without numpy."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...kernels.lanes import Lanes, Packed
from .guide import LEADS, Level

# A weight, the values that it multiplies, and a limit to them.
Term = tuple[float, Packed, int]
# Scaled times, and sums of terms in fixed point, have lanes of four bytes.
LARGEST = 2**31 - 1


class ChildBlock(NamedTuple):
    """Some children. `near` and `load` hold all of them for machine 0, then for 1, and so on."""

    near: array[int]
    load: array[int]
    near_costs: list[float]
    load_costs: list[float]


class _Reciprocal:
    """1 / (lead + offset), but for a constant. Lanes cannot divide, so it is a table of bytes."""

    def __init__(self, lag: int, offset: int) -> None:
        self._shift = 2 if lag < 8 else 3
        self._longest = 255 << self._shift
        # Entry 0 is 0, so that a lane's empty bytes stay empty.
        values = [1 / (self._longest - (at << self._shift) + offset) for at in range(256)]
        self._unit = (values[-1] - values[0]) / 255
        self._table = bytes(round((value - values[0]) / self._unit) for value in values)
        self._lag = lag

    def terms(self, lanes: Lanes, end: list[Packed], weights: list[float]) -> Iterator[Term]:
        longest, low_byte = lanes.fill(self._longest), lanes.fill(255)
        for weight, earlier, later in zip(weights, end, end[self._lag :]):
            entries = lanes.excess(longest, later - earlier) >> self._shift & low_byte
            values = int.from_bytes(lanes.to_bytes(entries).translate(self._table), "little")
            yield weight * self._unit, values, 255


_RECIPROCALS = [_Reciprocal(lag, offset) for lag, offset in LEADS.values()]


class Ranking:
    """Weighs one level's children. No load of theirs is above `ceiling`."""

    def __init__(self, level: Level, typical_load: Sequence[int], ceiling: int) -> None:
        self._level, self._ceiling = level, ceiling
        # Lanes cannot square either, so the spread is taken to first order around the best node.
        machines = len(typical_load)
        mean = sum(typical_load) / machines
        spread = math.dist(typical_load, [mean] * machines) / math.sqrt(machines)
        pull = level.load_spread / machines / (spread + 10)
        self._loads = [own + pull * (load - mean) for own, load in zip(level.loads, typical_load)]

    def weigh(
        self, ends: list[array[int]], loads: list[array[int]], jobs: list[array[int]]
    ) -> ChildBlock:
        """Add each job to its end. Each list has one entry for each child, with all machines."""
        level, ceiling = self._level, self._ceiling
        lanes = Lanes(len(jobs), LARGEST)
        ready, peak, near, load = 0, 0, [], []
        for busy_until, before, time in zip(*(_by_machine(lanes, x) for x in (ends, loads, jobs))):
            idle = lanes.excess(ready, busy_until)
            ready = busy_until + idle + time
            near.append(ready)
            load.append(before + idle)
            peak = lanes.maximum(peak, load[-1])
        near_terms = [(weight, end, ceiling) for weight, end in zip(level.near.tilt, near)]
        for reciprocal, weights in zip(_RECIPROCALS, level.near.thin):
            near_terms += reciprocal.terms(lanes, near, weights)
        load_terms = [(weight, each, ceiling) for weight, each in zip(self._loads, load)]
        load_terms.append((level.max_load, peak, ceiling))
        costs = _weighted_sum(lanes, near_terms), _weighted_sum(lanes, load_terms)
        return ChildBlock(_in_one_array(lanes, near), _in_one_array(lanes, load), *costs)


def _by_machine(lanes: Lanes, children: list[array[int]]) -> Iterator[Packed]:
    flat, machines = array("I", b"".join(children)), len(children[0])
    return (lanes.pack(flat[machine::machines]) for machine in range(machines))


def _in_one_array(lanes: Lanes, rows: list[Packed]) -> array[int]:
    flat = array("I")
    for row in rows:
        flat.extend(lanes.unpack(row))
    return flat


def _weighted_sum(lanes: Lanes, terms: list[Term]) -> list[float]:
    """In fixed point, as finely as the lanes allow. Rounding at most doubles a weight."""
    middle = lanes.largest // 2
    scale = middle / 2 / (1 + sum(abs(weight) * limit for weight, _, limit in terms))
    total = sum((round(weight * scale) * values for weight, values, _ in terms), lanes.fill(middle))
    return [(value - middle) / scale for value in lanes.unpack(total)]
