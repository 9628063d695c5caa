"""An estimate of the makespan that a prefix and a suffix will lead to. Needs numpy.

It adds up three things, with weights that change as the order fills:

- each machine's load (prefix + unscheduled work + suffix): their mean, maximum and spread;
- each end's shape: where one machine is barely ahead of the next, later jobs will cause idling;
- a credit for awkward jobs that are already placed, so that they are not all left to the last.

The weights were fitted by an evolution strategy on random shops, never on published ones.
"""

from __future__ import annotations

import math
import random
from typing import Any

import numpy as np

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


def job_traits(times: Any) -> Any:
    """(traits, jobs): spread, mean, steepness, worst run of long operations, and signed slope."""
    slope = (_positions(len(times))[:, None] * times).mean(axis=0)
    excess = np.cumsum(times - MEAN_TIME, axis=0)
    worst_run = (excess - np.minimum(np.minimum.accumulate(excess), 0)).max(axis=0) / len(times)
    return np.array([times.std(axis=0), times.mean(axis=0), abs(slope), worst_run, slope])


def _positions(machines: int) -> Any:
    return np.linspace(-0.5, 0.5, machines, dtype=np.float32)


class Guide:
    """Arrays are (machines, nodes) in the near end's machine order. Costs are (nodes,)."""

    def __init__(self, machines: int, jobs: int, variant: int) -> None:
        self._machines, self._jobs = machines, jobs
        self._position = _positions(machines)
        generator = random.Random(variant)
        factors = [[generator.gauss(1, JITTER if variant > 1 else 0)] for _ in WEIGHTS]
        self._rows = np.array(list(WEIGHTS.values())) * factors

    def set_level(self, placed: int, typical_load: Any) -> None:
        machines, left, position = self._machines, self._jobs - 1 - placed, self._position
        below_peak = typical_load - typical_load.max()
        measures = (
            1,
            1 - 2 * left / self._jobs,
            math.exp(-placed / machines),
            math.exp(-left / machines),
            math.log(min(max(machines, 10), 80) / 30),
            1 + math.log(min(5, (1 - below_peak.sum() / machines / MEAN_TIME) / machines)),
        )
        self._weight = weight = dict(zip(WEIGHTS, (self._rows * measures).sum(axis=1).tolist()))
        bottleneck = np.exp(below_peak / (BOTTLENECK_REACH * math.sqrt(left + 11)))
        bottleneck /= bottleneck.sum()
        excess = bottleneck - 1 / machines
        self._load_weights = 1 / machines + weight["bottleneck load"] * excess
        self._tilt = 2 * weight["tilt"] / machines * position
        self._tilt[0] += weight["span"] / machines
        self._tilt[-1] -= weight["span"] / machines
        # Idle time spreads down the machines, so a thin lead matters most above a bottleneck.
        above = np.array([np.cumsum(excess[::-1])[::-1], np.cumsum(excess)[::-1]])[:, :, None]
        thin = weight["thin"] + 2 * weight["thin tilt"] * position[:, None]
        self._thin = (thin + 4 * weight["thin above"] * above) * (200 * THIN_LEAD / machines)
        thin_long = weight["thin long"] + 4 * weight["thin long above"] * above
        self._thin_long = thin_long * (400 * THIN_LONG_LEAD / machines)
        credits = (weight["spread"], weight["mean"] / 2, 2 * weight["steep"], weight["run"])
        self.credits = np.array([*credits, 2 * weight["tilt"]], np.float32)
        self.idle_weight = SHORTLIST_IDLE * max(0.3, 1 + weight["max load"]) / PROBES
        density = (1 + 2 * PROBE_TILT * position) / machines + PROBE_BOTTLENECK * bottleneck
        reach = np.cumsum(np.maximum(density[1:], 0))
        # The machines, with repeats, whose idle times the shortlist adds up.
        self.probes = (1 + reach.searchsorted(_QUANTILES * reach[-1])).tolist()

    def load_cost(self, load: Any) -> Any:
        """Overwrites `load`."""
        cost = np.einsum("m,mn->n", self._load_weights, load)
        cost += self._weight["max load"] * load.max(axis=0)
        load -= load.sum(axis=0) / self._machines
        spread = np.sqrt(np.einsum("mn,mn->n", load, load) / self._machines)
        return cost + self._weight["load spread"] * spread

    def end_cost(self, busy_until: Any, far: int = 0) -> Any:
        """The far end is given in its own machine order."""
        cost = np.einsum("m,mn->n", self._tilt, busy_until)
        leads = busy_until[1:] - busy_until[:-1]
        leads += THIN_LEAD
        cost += np.divide(self._thin[far, 1:], leads, out=leads).sum(axis=0)
        leads = np.subtract(busy_until[LAG:], busy_until[:-LAG], out=leads[LAG - 1 :])
        leads += THIN_LONG_LEAD
        return cost + np.divide(self._thin_long[far, LAG:], leads, out=leads).sum(axis=0)
