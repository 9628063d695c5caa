"""An estimate of the makespan that a prefix and a suffix will lead to, for both guided beams.

It adds up three things, with weights that change as the order fills:

- each machine's load (prefix + unscheduled work + suffix): their mean, maximum and spread;
- each end's shape: where one machine is barely ahead of a later one, more jobs will cause idling;
- a credit for awkward jobs that are already placed, so that they are not all left to the last.

docs/algorithms.md has the formulas.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from operator import mul, sub
from typing import NamedTuple

from ...model.budget import Budget
from .guide_weights import SETTINGS, WEIGHTS

MEAN_TIME = 50
# A lead is how far a machine is ahead of the one `lag` further on. Below `offset` it is thin.
LEADS = {"thin": (1, 140), "long": (4, 55), "wide": (12, 200)}
# What a unit of each kind's weight costs at a lead of 0, over all machines.
LEAD_COSTS = {"thin": 200, "long": 400, "wide": 1000}
TRAITS = ("spread", "mean", "steep", "run", "slope")
# The shortlist's probes number this share of the machines, within these limits.
PROBED, FEWEST_PROBES, MOST_PROBES = 0.6, 12, 48
# The spread of the random factor on each weight in all but the first two variants.
JITTER = 0.1


class EndWeights(NamedTuple):
    """In the end's own machine order."""

    tilt: list[float]  # t: what each machine's time costs
    thin: list[list[float]]  # u: for each of LEADS, from machine `lag` on


class Level(NamedTuple):
    """The weights for one level's children. The near end grows, and gives the machine order."""

    loads: list[float]
    max_load: float
    load_spread: float
    near: EndWeights
    far: EndWeights
    credits: list[float]  # what a unit of each of TRAITS earns once its job is placed
    # The shortlist's cost of a unit of each trait, and of idle time on a probe.
    prices: list[float]
    idle_weight: float
    probes: list[int]  # machines, rising and with repeats


class Guide:
    """A shop as the estimate sees it. Side 0 is the prefix, and side 1 the suffix.

    Odd variants begin with the suffix, and from 2 on the weights vary.
    """

    def __init__(self, table: Sequence[Sequence[int]], variant: int, budget: Budget) -> None:
        self.machines, self.jobs = machines, jobs = len(table), len(table[0])
        # Every path has equally many operations, so the part that all times share changes nothing.
        shortest = min(map(min, table))
        operations = machines * jobs
        scale = MEAN_TIME * operations / max(1, sum(map(sum, table)) - shortest * operations)
        self.times = [[(time - shortest) * scale for time in row] for row in table]
        self._means = [sum(row) / jobs for row in self.times]
        self._positions = [machine / (machines - 1) - 0.5 for machine in range(machines)]
        forward = []
        for job, times in enumerate(zip(*self.times)):
            if job % 256 == 255:
                budget.check()
            forward.append(self._job_traits(times))
        self.traits = [forward, [(*traits[:-1], -traits[-1]) for traits in forward]]
        self._slowness = [_slowness(self._means), _slowness(self._means[::-1])]
        self._first_side, self._turn = variant % 2, max(1, min(10, 2 + machines // 7, jobs // 8))
        self.probes = min(max(FEWEST_PROBES, round(PROBED * machines)), MOST_PROBES)
        generator = random.Random(variant)
        self._factors = [generator.gauss(1, JITTER if variant > 1 else 0) for _ in WEIGHTS]

    def _job_traits(self, times: Sequence[float]) -> tuple[float, ...]:
        """TRAITS, of a job's times less the machines' means."""
        excess, machines = list(map(sub, times, self._means)), self.machines
        mean, slope = sum(excess) / machines, sum(map(mul, excess, self._positions)) / machines
        spread = math.dist(excess, [mean] * machines) / math.sqrt(machines)
        run = worst_run = 0.0
        for each in excess:
            run = run + each if run > 0 else each
            if run > worst_run:
                worst_run = run
        return spread, mean, abs(slope), worst_run / machines, slope

    def side(self, placed: int) -> int:
        """The end that grows after `placed` jobs.

        Each grows for several levels. Else the width would go on pairs of a few prefixes and a
        few suffixes.
        """
        return (self._first_side + (placed + self._turn // 2) // self._turn) % 2

    def level(self, placed: int, typical_load: Sequence[float]) -> Level:
        """The weights after `placed` jobs, given the loads of the best node."""
        machines, side, peak = self.machines, self.side(placed), max(typical_load)
        left = self.jobs - 1 - placed
        weight = self._level_weights(placed, left, peak - sum(typical_load) / machines)
        reach = SETTINGS["bottleneck reach"] * math.sqrt(left + 11)
        shares = [math.exp((load - peak) / reach) for load in typical_load]
        whole = sum(shares)
        excess = [share / whole - 1 / machines for share in shares]
        # A cost of unscheduled work is one of the load, less one of each end.
        on_work = [weight["bottleneck work"] * each for each in excess]
        bowl, edge = weight["bowl"] / machines, (machines + 1) / (machines - 1)
        on_excess = weight["bottleneck load"] + weight["bottleneck work"]
        credits = [weight[trait] for trait in TRAITS]
        return Level(
            loads=[
                1 / machines + on_excess * each + bowl * (12 * x * x - edge)
                for each, x in zip(excess, self._positions)
            ],
            max_load=weight["max load"],
            load_spread=weight["load spread"],
            near=self._end_weights(weight, excess, on_work, side),
            far=self._end_weights(weight, excess[::-1], on_work[::-1], 1 - side),
            credits=credits,
            prices=[SETTINGS[f"{trait} price"] - weight[trait] for trait in TRAITS],
            idle_weight=SETTINGS["idle"] * max(0.3, 1 + weight["max load"]) / self.probes,
            probes=self._probes(excess),
        )

    def _level_weights(self, placed: int, left: int, peak_above_mean: float) -> dict[str, float]:
        """w: each row of WEIGHTS times the level's measures."""
        machines = self.machines
        measures = (
            1,
            1 - 2 * left / self.jobs,
            math.exp(-placed / machines),
            math.exp(-left / machines),
            math.log(min(max(machines, 10), 80) / 30),
            1 + math.log(min(5, (1 + peak_above_mean / MEAN_TIME) / machines)),
        )
        return {
            name: factor * sum(map(mul, row, measures))
            for (name, row), factor in zip(WEIGHTS.items(), self._factors)
        }

    def _end_weights(
        self, weight: dict[str, float], excess: list[float], on_work: list[float], side: int
    ) -> EndWeights:
        machines, positions = self.machines, self._positions
        # Idle time spreads down the machines, so a thin lead matters most above a bottleneck.
        below = list(accumulate(reversed(excess)))[::-1]
        middle = [after - own / 2 for after, own in zip(below, excess)]
        slant, above = weight["tilt"] / machines, weight["tilt above"] / machines
        centre = sum(middle) / machines
        tilt = [
            slant * x + above * (after - centre) - work
            for x, after, work in zip(positions, middle, on_work)
        ]
        tilt[0] += weight["span"] / machines
        tilt[-1] -= weight["span"] / machines
        thin = []
        for (name, (lag, offset)), slowness in zip(LEADS.items(), self._slowness[side]):
            unit = LEAD_COSTS[name] * offset / machines
            base, slant, above = (unit * weight[name + part] for part in ("", " tilt", " above"))
            slow = unit * SETTINGS[f"{name} slow"]
            rows = zip(positions[lag:], below[lag:], slowness)
            thin.append([base + slant * x + above * after + slow * by for x, after, by in rows])
        return EndWeights(tilt, thin)

    def _probes(self, excess: list[float]) -> list[int]:
        """The machines whose idle times the shortlist adds up."""
        even, slant, pull = 1 / self.machines, SETTINGS["probe tilt"], SETTINGS["probe bottleneck"]
        density = (
            (1 + slant * x) * even + pull * (each + even)
            for x, each in zip(self._positions[1:], excess[1:])
        )
        reach = list(accumulate(each if each > 0 else 0 for each in density))
        step = reach[-1] / self.probes
        return [1 + bisect_left(reach, (at + 0.5) * step) for at in range(self.probes)]


def _slowness(means: list[float]) -> list[list[float]]:
    """For each of LEADS, how much slower than the shop the machines are that a lead spans."""
    return [
        [
            sum(means[last - lag : last + 1]) / (lag + 1) / MEAN_TIME - 1
            for last in range(lag, len(means))
        ]
        for lag, _ in LEADS.values()
    ]
