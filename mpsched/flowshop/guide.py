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
# Each weight is its row times (1, progress from -1 to 1, nearness to the start, nearness to the
# end, log(machines / 30)).
WEIGHTS = {
    "max load": (0.59, 0.09, -0.19, 0.23, -0.66),
    "load spread": (0.84, 0.56, 0.13, 0.29, -0.03),
    "tilt": (-0.71, 1.40, 0.21, -0.55, -1.35),
    "span": (-0.01, -0.57, -1.27, -1.78, -0.03),
    "thin": (1.91, 0.71, 1.00, -0.06, -0.70),
    "thin tilt": (-0.55, 0.44, -2.85, -0.68, -0.77),
    "thin long": (4.27, -0.31, 0.09, 2.96, 0.70),
    "spread": (0.39, 0.44, 1.56, 0.30, -0.16),
    "mean": (0.03, 0.42, 0.18, 0.11, -0.28),
    "steep": (-0.09, -0.43, 0.13, 0.84, 0.97),
    "run": (0.10, 0.43, 0.37, 0.03, 0.30),
}
# Leads of one machine, and of LAG machines, below which they count as thin.
THIN_LEAD = 87
THIN_LONG_LEAD = 131
LAG = 4
# The shortlist's weight of idle time, and its corrections for a job's traits.
SHORTLIST_IDLE = 1.66
SHORTLIST_TRAITS = (0.45, -0.72, 0, 0, -2.58)
SHORTLIST_TILT = -1.02


def job_traits(times: Any) -> Any:
    """(traits, jobs): spread, mean, steepness, worst run of long operations, and signed slope."""
    slope = (_positions(len(times)) * times).mean(axis=0)
    excess = np.cumsum(times - MEAN_TIME, axis=0)
    worst_run = (excess - np.minimum(np.minimum.accumulate(excess), 0)).max(axis=0)
    return np.array([times.std(axis=0), times.mean(axis=0), abs(slope), worst_run / len(times), slope])


def _positions(machines: int) -> Any:
    return np.linspace(-0.5, 0.5, machines, dtype=np.float32)[:, None]


class Guide:
    """Arrays are (machines, nodes), and each cost has one entry for each node."""

    def __init__(self, machines: int, jobs: int, variant: int) -> None:
        self._machines, self._jobs = machines, jobs
        self._position = _positions(machines)
        generator, jitter = random.Random(variant), 0.1 if variant > 1 else 0
        self._rows = {
            name: (row[0] * generator.gauss(1, jitter), *row[1:]) for name, row in WEIGHTS.items()
        }

    def set_level(self, placed: int) -> None:
        machines, left = self._machines, self._jobs - 1 - placed
        basis = (
            1,
            1 - 2 * left / self._jobs,
            math.exp(-placed / machines),
            math.exp(-left / machines),
            math.log(min(max(machines, 10), 80) / 30),
        )
        self._weight = weight = {
            name: sum(map(float.__mul__, map(float, row), basis)) for name, row in self._rows.items()
        }
        self._tilt = (2 * weight["tilt"] / machines * self._position).ravel()
        self._tilt[[0, -1]] += weight["span"] / machines * np.array([1, -1], np.float32)
        thin = weight["thin"] + 2 * weight["thin tilt"] * self._position[1:]
        self._thin = thin * (200 * THIN_LEAD / machines)
        credits = (weight["spread"], weight["mean"] / 2, 2 * weight["steep"], weight["run"])
        self.credits = np.array([*credits, 2 * weight["tilt"]], np.float32)
        self.idle_weight = SHORTLIST_IDLE * max(0.2, 1 + weight["max load"])

    def load_cost(self, load: Any) -> Any:
        """Overwrites `load`."""
        mean = load.sum(axis=0) / self._machines
        cost = mean + self._weight["max load"] * load.max(axis=0)
        load -= mean
        spread = np.sqrt(np.einsum("mn,mn->n", load, load) / self._machines)
        return cost + self._weight["load spread"] * spread

    def end_cost(self, busy_until: Any) -> Any:
        cost = np.einsum("m,mn->n", self._tilt, busy_until)
        leads = busy_until[1:] - busy_until[:-1]
        leads += THIN_LEAD
        cost += np.divide(self._thin, leads, out=leads).sum(axis=0)
        leads = np.subtract(busy_until[LAG:], busy_until[:-LAG], out=leads[LAG - 1 :])
        leads += THIN_LONG_LEAD
        weight = self._weight["thin long"] * 400 * THIN_LONG_LEAD / self._machines
        return cost + np.divide(weight, leads, out=leads).sum(axis=0)
