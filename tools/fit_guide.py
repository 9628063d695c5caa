"""Improve the guided beam's weights on random shops, and print them for `guide.py`.

Each step solves one shop with the weights moved both ways along a random direction, and leans
towards the better. Results are noisy, so it takes hours: python -m tools.fit_guide STEPS
"""

from __future__ import annotations

from unittest import mock

import click
import numpy as np

from mpsched.kernels.arrays import Floats, Ints
from mpsched.kernels.vectorized import completions
from mpsched.model.budget import Budget
from mpsched.solvers.flowshop import guide
from mpsched.solvers.flowshop.guided_beam import guided_beam, pass_seconds

SIZES = [(50, 20), (100, 10), (100, 20), (100, 40), (100, 60), (200, 20), (200, 40), (400, 30)]
WIDTH = 16
SPREAD = 0.15
RATE = 0.01
MEMORY = 2**28


def makespan(table: Ints, weights: Floats) -> int:
    """What one guided pass of about WIDTH reaches with these weights."""
    budget = Budget(work=1e9).share(pass_seconds(table.shape[1], len(table), WIDTH), grace=1)
    with mock.patch.dict(guide.WEIGHTS, zip(guide.WEIGHTS, weights)):
        prefix, suffix = guided_beam(table, 0, budget, MEMORY)
    return int(completions(table[:, prefix + suffix])[-1, -1])


@click.command(help=__doc__)
@click.argument("steps", type=click.IntRange(1))
def main(steps: int) -> None:
    generator = np.random.default_rng(0)
    path = [np.array(list(guide.WEIGHTS.values()))]
    for step in range(steps):
        jobs, machines = SIZES[step % len(SIZES)]
        table = generator.integers(1, 100, (machines, jobs))
        move = generator.normal(0, SPREAD, path[-1].shape)
        percent = 100 * (makespan(table, path[-1] + move) / makespan(table, path[-1] - move) - 1)
        path.append(path[-1] - RATE * np.clip(percent, -2.5, 2.5) * move)
    # The mean of the last third evens out the noise of single steps.
    for name, row in zip(guide.WEIGHTS, np.mean(path[2 * len(path) // 3 :], axis=0)):
        print(f'    "{name}": {tuple(row.round(2).tolist())},')


if __name__ == "__main__":
    main()
