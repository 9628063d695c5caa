"""Simulated annealing of one order in plain Python. A move is retimed only while it may pay."""

from __future__ import annotations

import math
import random
from operator import ge

from ...model.budget import Budget
from ...model.features import JOB_ORDER, SCANNED, allows
from ...model.graph import Cost
from .sequencing import Front, Sequencing

# Of the moves: the share of swaps, and of blocks of any length. Another block is short, and has
# this chance of one more job. Each cut may move to where its family's run begins.
SWAPS, ANY_LENGTH, LONGER, WHOLE_RUN = 0.25, 0.25, 0.4, 0.5
# A heat of 1 is the loss that this share of the losing moves stay below.
LOSS_QUANTILE, SAMPLED_MOVES = 0.02, 150
# Each cooling goes from the best order: until what share of the time, and from what heat.
COOLINGS = ((0.1, 0.1), (0.7, 1.0), (1.0, 0.25))
# With late jobs, each mean time that the others take costs this many median weights.
BUSY_TIME = 0.4
BATCH = 16
MOVE_SECONDS, JOB_SECONDS, CELL_SECONDS, CALENDAR_SECONDS = 4e-6, 7e-7, 8e-8, 3e-6

# The front after some jobs, and their cost.
State = tuple[Front, int]


def cooling(budget: Budget) -> tuple[int, float]:
    """Which cooling is on, and its heat just now. No one heat suits every problem."""
    progress, began = 1 - budget.remaining() / budget.allowed, 0.0
    for number, (until, heat) in enumerate(COOLINGS):
        if progress < until:
            return number, heat * ((until - progress) / (until - began)) ** 1.5
        began = until
    return len(COOLINGS), 0.0


class TimedOrder:
    """An order with the state before each position. A job that would be late is passed over."""

    def __init__(self, problem: Sequencing, order: list[int]) -> None:
        self._problem, self.order, self.timed = problem, order[:], 0
        self._passes_over = problem.cost is Cost.LATE
        self._time_price = 0.0
        if self._passes_over:
            weight = sorted(problem.weight)[problem.jobs // 2]
            self._time_price = BUSY_TIME * weight / problem.mean_time / problem.machines
        self._states: list[State] = [(problem.start, 0)] * (len(order) + 1)
        self._states[1:] = self._run(0, order, len(order), math.inf)

    @property
    def value(self) -> int:
        return self._states[-1][1]

    def rank(self) -> tuple[int, float]:
        """Of two orders with one value, that with more room is the better."""
        return self.value, self._steering(self._states[-1])

    def loss(self, first: int, stretch: list[int]) -> float:
        """What it would add to put `stretch` in from `first`."""
        states = self._run(first, self._with(first, stretch), len(self.order), math.inf)
        return self._steering(states[-1]) - self._steering(self._states[-1])

    def move(self, first: int, stretch: list[int], most: float) -> None:
        """Put `stretch` in from `first`, if that adds no more than `most`."""
        order, limit = self._with(first, stretch), self._steering(self._states[-1]) + most
        states = self._run(first, order, first + len(stretch), limit)
        if states and self._steering(states[-1]) <= limit:
            self.order, self._states[first + 1 :] = order, states

    def _with(self, first: int, stretch: list[int]) -> list[int]:
        order = self.order[:]
        order[first : first + len(stretch)] = stretch
        return order

    def _steering(self, state: State) -> float:
        return state[1] + self._time_price * sum(state[0][: self._problem.machines])

    def _run(self, first: int, order: list[int], last: int, limit: float) -> list[State]:
        """The states after each position from `first`, or none once they must exceed `limit`."""
        problem, old, states = self._problem, self._states, []
        after, charged, machines = problem.after, problem.charged, problem.machines
        adds_up, (front, cost) = problem.cost is Cost.TARDINESS, old[first]
        for position, job in enumerate(order[first:], first + 1):
            following = after(front, job)
            end = following[machines - 1]
            cost = charged(cost, job, end)
            if not self._passes_over or end <= problem.due[job]:
                front = following
            states.append((front, cost))
            hopeless = cost > limit
            if position >= last and not self._passes_over:
                # From a front that is nowhere earlier, the same jobs cost no less.
                was, spent = old[position]
                least = cost + old[-1][1] - spent if adds_up else old[-1][1] * (spent < old[-1][1])
                if adds_up and front == was and least <= limit:
                    saved = spent - cost
                    states += [(later, paid - saved) for later, paid in old[position + 1 :]]
                    self.timed += position - first + len(states) // 8
                    return states
                if least > limit and front[machines:] == was[machines:]:
                    hopeless |= all(map(ge, front, was))
            if hopeless:
                self.timed += len(states)
                return []
        self.timed += len(states)
        return states


def random_move(
    order: list[int], movable: int, family: list[int] | None, generator: random.Random
) -> tuple[int, list[int]]:
    """Where a change begins, and the jobs from there. Near moves are the likelier."""
    draw = generator.random
    span = min(int(movable ** math.sqrt(draw())), movable - 1)
    first = int(draw() * (movable - span))
    end, kind = first + span + 1, draw()
    if kind < SWAPS:
        return first, [order[end - 1], *order[first + 1 : end - 1], order[first]]
    longer = draw() * span if kind < SWAPS + ANY_LENGTH else math.log(1 - draw(), LONGER)
    block = min(span, 1 + int(longer))
    cuts = [first, first + block if draw() < 0.5 else end - block, end]
    for index, cut in enumerate(cuts):
        if family and cut < movable and draw() < WHOLE_RUN:
            while cut and family[order[cut - 1]] == family[order[cut]]:
                cut -= 1
            cuts[index] = cut
    first, middle, end = sorted(cuts)
    return first, order[middle:end] + order[first:middle]


def job_seconds(problem: Sequencing) -> float:
    """What it nominally takes to time one job."""
    cell = CELL_SECONDS * (1 if problem.features <= SCANNED else 3)
    cell += CALENDAR_SECONDS * any(problem.calendars)
    return JOB_SECONDS + problem.machines * cell


@allows(JOB_ORDER)
def anneal(
    problem: Sequencing, order: list[int], movable: int, seed: int, budget: Budget, bound: int
) -> list[int]:
    """The best order found by moving the first `movable` jobs. It stops on reaching `bound`."""
    generator, chain = random.Random(seed), TimedOrder(problem, order)
    each, least = job_seconds(problem), chain.rank()
    family = problem.family if problem.changeovers else None
    samples, losses, unit, current = min(SAMPLED_MOVES, 3 * movable), [], 0.0, 0
    while least[0] > bound and budget.remaining() > 0 and not budget.is_over():
        number, heat = cooling(budget)
        if number > current:
            chain, current = TimedOrder(problem, order), number
        for _ in range(BATCH):
            first, stretch = random_move(chain.order, movable, family, generator)
            if not unit:
                losses.append(chain.loss(first, stretch))
            if unit or losses[-1] <= 0:
                chain.move(first, stretch, unit * heat * generator.expovariate(1))
            if chain.value <= least[0] and chain.rank() < least:
                least, order = chain.rank(), chain.order
        if not unit and len(losses) >= samples:
            # One chain makes few moves, so it must stay cooler than many.
            losing = sorted(loss for loss in losses if loss > 0) or [1e-9]
            unit = losing[int(LOSS_QUANTILE / 2 * len(losing))]
        budget.spend(BATCH * MOVE_SECONDS + chain.timed * each)
        chain.timed = 0
    return order
