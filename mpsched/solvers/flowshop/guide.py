"""An estimate of the makespan that a prefix and a suffix will lead to. Needs numpy.

It adds up three things, with weights that change as the order fills:

- each machine's load (prefix + unscheduled work + suffix): their mean, maximum and spread;
- each end's shape: where one machine is barely ahead of the next, later jobs will cause idling;
- a credit for awkward jobs that are already placed, so that they are not all left to the last.

The weights were fitted by an evolution strategy on random shops, never on published ones.
docs/algorithms.md has the formulas.
"""

from __future__ import annotations

import math
import random

import numpy as np

from ...kernels.arrays import Floats

MEAN_TIME = 50
# Each weight is its row times these six measures of the level: 1; progress, from -1 to 1;
# nearness to the start; nearness to the end; the machine count; how far one load stands out.
WEIGHTS = {
    "max load": (0.50, 0.02, -0.41, 1.21, -0.42, 0.52),
    "load spread": (0.64, 0.37, -0.07, -0.56, 0.09, 0.04),
    "bottleneck load": (0.08, -0.04, 0.01, 0.43, 0.05, 0.16),
    "tilt": (-0.40, 0.80, -0.51, -0.59, -0.96, 0.02),
    "span": (-0.44, -0.30, -1.96, -1.19, -0.42, -0.29),
    "thin": (2.09, -0.02, 1.57, 0.77, 0.03, -0.26),
    "thin tilt": (0.07, 0.32, -4.29, 0.47, -1.85, 0.52),
    "thin above": (1.62, -0.72, 0.39, 1.14, -0.58, 0.21),
    "thin long": (4.18, 0.82, 0.56, 1.09, 1.26, -1.05),
    "thin long above": (-0.38, 0.00, -1.35, -0.46, -0.37, 0.72),
    "spread": (0.17, 0.29, 1.50, 0.78, 0.21, 0.18),
    "mean": (0.14, 0.19, 0.27, -0.64, -0.34, -0.05),
    "steep": (0.10, 0.21, 0.80, 0.19, 0.33, 0.10),
    "run": (-0.54, 0.17, 0.68, 0.97, 0.16, -0.61),
}
# Leads over the next machine, and over the one LAG further, below which they count as thin.
THIN_LEAD = 140
THIN_LONG_LEAD = 55
LAG = 4
# Machines whose load is within about this times the root of the jobs left count as bottlenecks.
BOTTLENECK_REACH = 14
# The shortlist's weight of idle time, its corrections to the credits, and where its probes go.
SHORTLIST_IDLE = 1.47
SHORTLIST_TRAITS = (0.18, -0.29, 0, -0.16, -2.73)
PROBE_TILT = -2.14
PROBE_BOTTLENECK = 0.88
PROBES = 12
# The spread of the random factor on each weight in all but the first two variants.
JITTER = 0.2

_QUANTILES = (np.arange(PROBES) + 0.5) / PROBES


def job_traits(times: Floats) -> Floats:
    """(traits, jobs): spread, mean, steepness, worst run of long operations, and signed slope."""
    slope = (_positions(len(times))[:, None] * times).mean(axis=0)
    excess = np.cumsum(times - MEAN_TIME, axis=0)
    worst_run = (excess - np.minimum(np.minimum.accumulate(excess), 0)).max(axis=0) / len(times)
    return np.array([times.std(axis=0), times.mean(axis=0), abs(slope), worst_run, slope])


def _positions(machines: int) -> Floats:
    """x: each machine's place in the line, from -1/2 to 1/2."""
    return np.linspace(-0.5, 0.5, machines, dtype=np.float32)


def _bottleneck_shares(below_peak: Floats, left: int) -> Floats:
    """b: how likely each machine is to end as the bottleneck. The shares add up to 1."""
    shares = np.exp(below_peak / (BOTTLENECK_REACH * math.sqrt(left + 11)))
    return shares / shares.sum()


class Guide:
    """The estimate's terms, with the weights of one level at a time.

    Loads and ends are (machines, nodes), in the near end's machine order. Costs are (nodes,).
    """

    def __init__(self, machines: int, jobs: int, variant: int) -> None:
        self._machines, self._jobs = machines, jobs
        self._position = _positions(machines)
        generator = random.Random(variant)
        factors = [[generator.gauss(1, JITTER if variant > 1 else 0)] for _ in WEIGHTS]
        self._rows = np.array(list(WEIGHTS.values())) * factors

    def set_level(self, placed: int, typical_load: Floats) -> None:
        """Weigh for the level after `placed` jobs. Arrays from here on are (machines,)."""
        left = self._jobs - 1 - placed
        below_peak = typical_load - typical_load.max()
        self._weight = self._level_weights(placed, left, below_peak)
        bottleneck = _bottleneck_shares(below_peak, left)
        excess = bottleneck - 1 / self._machines
        self._load_weights = 1 / self._machines + self._weight["bottleneck load"] * excess
        self._tilt = self._tilt_weights()
        self._thin, self._thin_long = self._lead_weights(excess)
        self.credits = self._trait_credits()
        self.idle_weight = SHORTLIST_IDLE * max(0.3, 1 + self._weight["max load"]) / PROBES
        self.probes = self._probes(bottleneck)

    def _level_weights(self, placed: int, left: int, below_peak: Floats) -> dict[str, float]:
        """w: each row of WEIGHTS times the level's measures."""
        machines = self._machines
        measures = (
            1,
            1 - 2 * left / self._jobs,
            math.exp(-placed / machines),
            math.exp(-left / machines),
            math.log(min(max(machines, 10), 80) / 30),
            1 + math.log(min(5, (1 - below_peak.sum() / machines / MEAN_TIME) / machines)),
        )
        return dict(zip(WEIGHTS, (self._rows * measures).sum(axis=1).tolist()))

    def _tilt_weights(self) -> Floats:
        """t: what each machine's time in an end costs."""
        tilt = 2 * self._weight["tilt"] / self._machines * self._position
        tilt[0] += self._weight["span"] / self._machines
        tilt[-1] -= self._weight["span"] / self._machines
        return tilt

    def _lead_weights(self, excess: Floats) -> tuple[Floats, Floats]:
        """u and v: what thin leads cost, as (near and far end, machines, 1)."""
        weight, machines = self._weight, self._machines
        # Idle time spreads down the machines, so a thin lead matters most above a bottleneck.
        excess_below = np.array([np.cumsum(excess[::-1])[::-1], np.cumsum(excess)[::-1]])[..., None]
        thin = weight["thin"] + 2 * weight["thin tilt"] * self._position[:, None]
        thin = thin + 4 * weight["thin above"] * excess_below
        thin_long = weight["thin long"] + 4 * weight["thin long above"] * excess_below
        return thin * (200 * THIN_LEAD / machines), thin_long * (400 * THIN_LONG_LEAD / machines)

    def _trait_credits(self) -> Floats:
        """What a unit of each of `job_traits` earns once its job is placed, as (traits,)."""
        weight = self._weight
        credits = (weight["spread"], weight["mean"] / 2, 2 * weight["steep"], weight["run"])
        return np.array([*credits, 2 * weight["tilt"]], np.float32)

    def _probes(self, bottleneck: Floats) -> list[int]:
        """The machines, rising and with repeats, whose idle times the shortlist adds up."""
        density = (1 + 2 * PROBE_TILT * self._position) / self._machines
        reach = np.cumsum(np.maximum((density + PROBE_BOTTLENECK * bottleneck)[1:], 0))
        return (1 + reach.searchsorted(_QUANTILES * reach[-1])).tolist()

    def load_cost(self, load: Floats) -> Floats:
        """The weighted mean, the maximum and the spread. Overwrites `load`."""
        cost = np.einsum("m,mn->n", self._load_weights, load)
        cost += self._weight["max load"] * load.max(axis=0)
        load -= load.sum(axis=0) / self._machines
        spread = np.sqrt(np.einsum("mn,mn->n", load, load) / self._machines)
        return cost + self._weight["load spread"] * spread

    def end_cost(self, busy_until: Floats, far: int = 0) -> Floats:
        """An end's tilt and thin leads. The far end is given in its own machine order."""
        cost = np.einsum("m,mn->n", self._tilt, busy_until)
        leads = busy_until[1:] - busy_until[:-1]
        leads += THIN_LEAD
        cost += np.divide(self._thin[far, 1:], leads, out=leads).sum(axis=0)
        leads = np.subtract(busy_until[LAG:], busy_until[:-LAG], out=leads[LAG - 1 :])
        leads += THIN_LONG_LEAD
        return cost + np.divide(self._thin_long[far, LAG:], leads, out=leads).sum(axis=0)
