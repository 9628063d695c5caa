"""Improve the guided beam's weights on random shops, and print them for `guide_weights.py`.

Each step solves one shop with the weights moved both ways along a random direction, and leans
towards the better. Results are noisy, so it takes hours: python -m tools.fit_guide STEPS
"""

from __future__ import annotations

from typing import Callable
from unittest import mock

import click
import numpy as np
from numpy.random import Generator

from mpsched.kernels.arrays import Floats, Ints
from mpsched.kernels.vectorized import completions
from mpsched.model.budget import Budget
from mpsched.solvers.flowshop.guide import Guide
from mpsched.solvers.flowshop.guide_weights import SETTINGS, WEIGHTS
from mpsched.solvers.flowshop.guided_beam import guided_beam, pass_seconds

SIZES = [(30, 15), (50, 20), (60, 10), (60, 40), (100, 20), (100, 40), (100, 60), (200, 40)]
# Each makes (machines, jobs) times from a generator and as many draws from 0 to 1.
FAMILIES: dict[str, Callable[[Generator, Floats], Floats]] = {
    "uniform": lambda _, draws: 99 * draws,
    "a range for each machine": lambda g, draws: 99 * draws * g.uniform(0.7, 1.3, (len(draws), 1)),
    "a base for each machine": lambda g, draws: 65 * draws + g.uniform(0, 18, (len(draws), 1)),
    "two paces": lambda g, draws: (30 + 60 * draws) * g.choice([0.4, 1, 1], (len(draws), 1)),
    "a base for each job": lambda g, draws: 45 * draws + g.uniform(0, 70, draws.shape[1]),
    "a long tail": lambda g, draws: 30 * g.lognormal(0, 0.75, draws.shape),
    "many zeros": lambda g, draws: np.where(g.random(draws.shape) < 0.3, -1, 99 * draws),
}
UNIFORM_SHARE = 0.5
WIDTH = 32
# A weight's moves have this spread, and more in proportion to the size of its row.
LEAST_SPREAD, SPREAD = 0.04, 0.1
RATE = 0.015
MEMORY = 2**28


def random_table(generator: Generator) -> Ints:
    jobs, machines = generator.choice(SIZES)
    uneven = generator.random() >= UNIFORM_SHARE
    family = FAMILIES[generator.choice(list(FAMILIES)[1:]) if uneven else "uniform"]
    return 1 + family(generator, generator.random((machines, jobs))).astype(int)


def named(numbers: Floats) -> tuple[dict[str, list[float]], dict[str, float]]:
    """WEIGHTS and SETTINGS, from one flat array."""
    rows = numbers[: -len(SETTINGS)].reshape(len(WEIGHTS), -1).tolist()
    return dict(zip(WEIGHTS, rows)), dict(zip(SETTINGS, numbers[-len(SETTINGS) :].tolist()))


def makespan(table: Ints, numbers: Floats) -> int:
    """What one guided pass of about WIDTH reaches with these numbers."""
    budget = Budget(work=1e9).share(pass_seconds(table.shape[1], len(table), WIDTH), grace=1)
    weights, settings = named(numbers)
    with mock.patch.dict(WEIGHTS, weights), mock.patch.dict(SETTINGS, settings):
        prefix, suffix = guided_beam(Guide(table.tolist(), 0, budget), budget, MEMORY)
    return int(completions(table[:, prefix + suffix])[-1, -1])


@click.command(help=__doc__)
@click.argument("steps", type=click.IntRange(1))
def main(steps: int) -> None:
    generator = np.random.default_rng(0)
    rows, settings = np.array(list(WEIGHTS.values())), np.array(list(SETTINGS.values()))
    sizes = np.append(abs(rows).mean(axis=1).repeat(rows.shape[1]), abs(settings))
    path = [np.append(rows, settings)]
    for _ in range(steps):
        table, move = random_table(generator), generator.normal(0, LEAST_SPREAD + SPREAD * sizes)
        percent = 100 * (makespan(table, path[-1] + move) / makespan(table, path[-1] - move) - 1)
        path.append(path[-1] - RATE * np.clip(percent, -1.5, 1.5) * move)
    # The mean of the last half evens out the noise of single steps.
    fitted_weights, fitted_settings = named(np.mean(path[len(path) // 2 :], axis=0).round(2))
    for name, row in fitted_weights.items():
        print(f'    "{name}": {tuple(row)},')
    for name, value in fitted_settings.items():
        print(f'    "{name}": {value},')


if __name__ == "__main__":
    main()
