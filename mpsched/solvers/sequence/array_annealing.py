"""Simulated annealing of many orders at once, in which worse chains copy better. Needs numpy."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ...kernels.arrays import Floats, Ints, narrowest
from ...model.budget import Budget
from ...model.features import JOB_ORDER, allows
from .annealing import ANY_LENGTH, LONGER, LOSS_QUANTILE, SWAPS, WHOLE_RUN, cooling
from .order_arrays import OrderScorer, position_seconds
from .sequencing import Sequencing

# The share of chains that give way to a better one in each step.
TURNOVER = 0.1
HOTTEST_QUANTILE = 0.2
# Orders in one step, and the chains that they are spread over for each step that there is time for.
ORDERS, CHAINS_FOR_STEP, MOST_CHAINS = 1536, 0.005, 64


class Proposal(NamedTuple):
    """One order for each chain, as (positions, chains). The search is led by `steering`."""

    orders: Ints
    values: Floats
    steering: Floats


class Mover(Protocol):
    chains: int
    temperature: float
    step_seconds: float

    def cooling(self, budget: Budget) -> tuple[int, float]:
        """As `annealing.cooling`."""

    def propose(self, orders: Ints, temperature: float) -> Proposal: ...


def anneal_chains(
    mover: Mover, start: Proposal, generator: np.random.Generator, budget: Budget, bound: int
) -> list[int]:
    """The best order found from one. It stops early on reaching `bound`."""
    best, least = start.orders[:, 0], (start.values[0], start.steering[0])
    step, current = 0.0, -1
    while least[0] > bound and budget.remaining() > step and not budget.is_over():
        began, (number, heat) = budget.spent(), mover.cooling(budget)
        if number > current:
            orders, held = np.tile(best[:, None], mover.chains), np.full(mover.chains, least[1])
            current = number
        temperature = heat * mover.temperature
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


class RandomMoves:
    """A `Mover` that scores many moves for each chain, and draws one by Boltzmann's weights.

    The moves are those of `annealing.random_move`, among the first `movable` positions.
    """

    def __init__(
        self, problem: Sequencing, order: list[int], movable: int, seconds: float,
        generator: np.random.Generator,
    ) -> None:  # fmt: skip
        self._score, self._movable, self._generator = OrderScorer(problem), movable, generator
        self._family = np.array(problem.family) if problem.changeovers else None
        column, orders = np.array(order)[:, None], min(ORDERS, 20 * movable**2)
        self.start = Proposal(column, *self._score(column))
        self.step_seconds = 3e-4 + problem.jobs * position_seconds(problem, orders)
        steps = seconds / self.step_seconds
        self.chains = int(max(1, min(MOST_CHAINS, orders / 8, CHAINS_FOR_STEP * steps)))
        self._tries = orders // self.chains
        losses = self._score(self._moved(column, orders))[1] - self.start.steering
        losses = losses[losses > 0]
        # With many steps for each possible move, there is time to cool from higher up.
        quantile = min(HOTTEST_QUANTILE, max(LOSS_QUANTILE, steps / (8 * movable**2)))
        self.temperature = float(np.quantile(losses, quantile)) if len(losses) else 0.0

    def cooling(self, budget: Budget) -> tuple[int, float]:
        return cooling(budget)

    def propose(self, orders: Ints, temperature: float) -> Proposal:
        moved = self._moved(orders, self._tries)
        values, steering = self._score(moved)
        drawn = steering - temperature * self._generator.gumbel(size=len(steering))
        # A move that changes nothing would crowd out those that lose a little.
        drawn[(moved == orders.repeat(self._tries, axis=1)).all(axis=0)] = np.inf
        chosen = drawn.reshape(self.chains, -1).argmin(axis=1)
        chosen += np.arange(self.chains) * self._tries
        best = values.argmin()
        if values[best] < values[chosen].min():
            chosen[best // self._tries] = best
        return Proposal(moved[:, chosen], values[chosen], steering[chosen])

    def _moved(self, orders: Ints, tries: int) -> Ints:
        """So many copies of each order, each with one move."""
        size, chains = len(orders), np.arange(orders.shape[1]).repeat(tries)
        kinds = self._generator.random(len(chains))
        swaps = np.flatnonzero(kinds < SWAPS)
        first, middle, end = self._cuts(orders, chains, kinds).astype(narrowest(3 * size))
        middle[swaps] = first[swaps]
        # The jobs from `middle` up to `end` go before those from `first`.
        positions = np.arange(size, dtype=first.dtype)[:, None]
        shifts = middle - first - (positions >= first + end - middle) * (end - first)
        sources = positions + shifts * ((positions >= first) & (positions < end))
        one, other = first[swaps], end[swaps] - 1
        sources[one, swaps], sources[other, swaps] = other, one
        return orders.T.take(sources + chains * size)

    def _cuts(self, orders: Ints, chains: Ints, kinds: Floats) -> Ints:
        """Three rising places for each move, as (3, moves)."""
        movable, (far, where, long, side) = self._movable, self._generator.random((4, len(kinds)))
        span = (movable ** np.sqrt(far)).astype(np.intp).clip(1, movable - 1)
        first = (where * (movable - span)).astype(np.intp)
        longer = np.where(kinds < SWAPS + ANY_LENGTH, long * span, np.log1p(-long) / np.log(LONGER))
        block, end = np.minimum(span, 1 + longer.astype(np.intp)), first + span + 1
        cuts = np.array([first, np.where(side < 0.5, first + block, end - block), end])
        if self._family is None:
            return cuts
        family = self._family.take(orders[:movable])
        begins = np.tile(np.arange(movable + 1)[:, None], family.shape[1])
        begins[1:-1] *= family[1:] != family[:-1]
        moving = (self._generator.random(cuts.shape) < WHOLE_RUN) & (kinds >= SWAPS)
        return np.sort(np.where(moving, np.maximum.accumulate(begins)[cuts, chains], cuts), axis=0)


@allows(JOB_ORDER)
def anneal_arrays(
    problem: Sequencing, order: list[int], movable: int, seed: int, budget: Budget, bound: int
) -> list[int]:
    generator = np.random.default_rng(seed)
    mover = RandomMoves(problem, order, movable, budget.remaining(), generator)
    budget.spend(2 * mover.step_seconds)
    return anneal_chains(mover, mover.start, generator, budget, bound)
