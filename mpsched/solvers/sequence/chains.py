"""Annealed chains of orders side by side, in which worse ones give way to better. Needs numpy."""

from __future__ import annotations

from typing import Callable, NamedTuple, Protocol

import numpy as np

from ...kernels.arrays import Floats, Ints
from ...model.budget import Budget

# The share of chains that give way to a better one in each step.
TURNOVER = 0.1
# Of random moves: the share of swaps, and the chance that a moved block has one more job.
SWAPS, LONGER = 0.3, 0.45
# Orders in one step, and the chains that they are spread over for each step that there is time for.
ORDERS, CHAINS_FOR_STEP, MOST_CHAINS = 1536, 0.02, 64
# The first temperature is the loss that this share of the losing moves stay below.
LOSS_QUANTILE = 0.03


class Proposal(NamedTuple):
    """One order for each chain, as (positions, chains). The search is led by `steering`."""

    orders: Ints
    values: Floats
    steering: Floats


class Mover(Protocol):
    chains: int
    temperature: float
    step_seconds: float

    def propose(self, orders: Ints, temperature: float) -> Proposal: ...


def anneal_chains(
    mover: Mover, start: Proposal, generator: np.random.Generator, budget: Budget, bound: int
) -> list[int]:
    """The best order found from one. It stops early on reaching `bound`."""
    best, least = start.orders[:, 0], (start.values[0], start.steering[0])
    orders, held = start.orders.repeat(mover.chains, axis=1), start.steering.repeat(mover.chains)
    step = 0.0
    while least[0] > bound and budget.remaining() > step and not budget.is_over():
        began = budget.spent()
        temperature = mover.temperature * budget.remaining() / budget.allowed
        new = mover.propose(orders, temperature)
        chain = np.lexsort((new.steering, new.values))[0]
        if (new.values[chain], new.steering[chain]) < least:
            best, least = new.orders[:, chain], (new.values[chain], new.steering[chain])
        taken = new.steering - held <= temperature * generator.exponential(size=mover.chains)
        orders, held = np.where(taken, new.orders, orders), np.where(taken, new.steering, held)
        rivals = generator.integers(mover.chains, size=mover.chains)
        beaten = (generator.random(mover.chains) < TURNOVER) & (held[rivals] < held)
        orders[:, beaten], held[beaten] = orders[:, rivals[beaten]], held[rivals[beaten]]
        budget.spend(mover.step_seconds)
        step = budget.spent() - began
    return best.tolist()


class Scorer(Protocol):
    def __call__(self, orders: Ints) -> tuple[Floats, Floats]:
        """The values and steering of (positions, orders)."""

    def seconds(self, orders: int) -> float:
        """What a call nominally takes."""


# From a generator, the number of places and a count, to where so many moves begin.
Places = Callable[[np.random.Generator, int, int], Ints]


def anywhere(generator: np.random.Generator, places: int, count: int) -> Ints:
    return generator.integers(places, size=count)


class RandomMoves:
    """A `Mover` that scores many moves for each chain, and draws one by Boltzmann's weights.

    Only the first `movable` positions change.
    """

    def __init__(
        self, score: Scorer, start: Proposal, movable: int, seconds: float,
        generator: np.random.Generator, places: Places = anywhere, orders: int = ORDERS,
    ) -> None:  # fmt: skip
        self._score, self._movable, self._generator = score, movable, generator
        self._places, orders = places, min(orders, 20 * movable**2)
        self.step_seconds = score.seconds(orders) + 2e-4 + orders * len(start.orders) * 5e-9
        steps = seconds / self.step_seconds
        self.chains = int(max(1, min(MOST_CHAINS, orders / 8, CHAINS_FOR_STEP * steps)))
        self._tries = orders // self.chains
        losses = score(self._moved(start.orders, orders))[1] - start.steering
        losses = losses[losses > 0]
        self.temperature = float(np.quantile(losses, LOSS_QUANTILE)) if len(losses) else 0.0

    def propose(self, orders: Ints, temperature: float) -> Proposal:
        moved = self._moved(orders, self._tries)
        values, steering = self._score(moved)
        drawn = steering - temperature * self._generator.gumbel(size=len(steering))
        chosen = drawn.reshape(self.chains, -1).argmin(axis=1)
        chosen += np.arange(self.chains) * self._tries
        best = values.argmin()
        if values[best] < values[chosen].min():
            chosen[best // self._tries] = best
        return Proposal(moved[:, chosen], values[chosen], steering[chosen])

    def _moved(self, orders: Ints, tries: int) -> Ints:
        """So many copies of each order, each with two jobs swapped or a block moved."""
        generator, movable, (size, chains) = self._generator, self._movable, orders.shape
        count = chains * tries
        # Near moves are the likelier, but every distance occurs.
        span = (movable ** np.sqrt(generator.random(count))).astype(np.intp).clip(1, movable - 1)
        first = self._places(generator, movable, count) - span * generator.integers(2, size=count)
        first = first.clip(0, movable - 1 - span)
        block = np.minimum(generator.geometric(1 - LONGER, count), span)
        turn = np.where(generator.random(count) < 0.5, block, span + 1 - block)
        swapping = np.flatnonzero(generator.random(count) < SWAPS)
        turn[swapping] = 0
        # The stretch from `first` to `first + span` is rotated left by `turn`.
        kind = np.int16 if size < 2**14 else np.intp
        begin, length, shift = first.astype(kind), (span + 1).astype(kind), turn.astype(kind)
        into = np.arange(size, dtype=kind)[:, None] - begin
        inside = (into >= 0) & (into < length)
        sources = into + begin + inside * (shift - (into + shift >= length) * length)
        one, other = first[swapping], (first + span)[swapping]
        sources[one, swapping], sources[other, swapping] = other, one
        return orders.T.take(sources + np.arange(chains).repeat(tries) * size)


def anneal_by_random_moves(
    score: Scorer, order: list[int], movable: int, seed: int, budget: Budget, bound: int
) -> list[int]:
    generator, column = np.random.default_rng(seed), np.array(order)[:, None]
    start = Proposal(column, *score(column))
    mover = RandomMoves(score, start, movable, budget.remaining(), generator)
    budget.spend(mover.step_seconds)
    return anneal_chains(mover, start, generator, budget, bound)
