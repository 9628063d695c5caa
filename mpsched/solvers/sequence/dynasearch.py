"""Iterated dynasearch for tardiness on one machine that never waits. Needs numpy.

After Congram, Potts and van de Velde (2002), with the insertions of Grosso, Della Croce and Tadei
(2004). One step makes the best set of swaps and insertions whose stretches do not overlap.
"""

from __future__ import annotations

import random

import numpy as np

from ...kernels.arrays import Flags, Floats, Ints
from ...model.budget import Budget
from ...model.features import BACK_TO_BACK, allows
from .sequencing import Sequencing

# Shifts are tabled at so many points on either side of 0. In between, the chord overestimates.
SHIFTS = 128
KICK_SWAPS, NEAR = 6, 0.3
# After so many kicks without gain, the search goes back to its best order.
PATIENCE = 30
STEP_SECONDS, PAIR_SECONDS = 1.5e-4, 2.5e-8
SWAP, FORWARD, BACKWARD = range(3)


class Dynasearch:
    """Costs are floats. They are exact below 2^53, and beyond that they only steer."""

    def __init__(self, problem: Sequencing) -> None:
        self._time = np.array(problem.times[0], float)
        self._weight = np.array(problem.weight, float)
        opening = max(problem.start[0], problem.release[0])
        self._due = np.array([due - opening for due in problem.due], float)
        longest = int(self._time.max())
        self._step = max(1.0, longest / SHIFTS)
        reach = min(longest, SHIFTS) + 1
        self._shifts = np.arange(-reach, reach + 1)[:, None] * self._step
        self._is_move = np.triu(np.ones((problem.jobs, problem.jobs), bool), 1)
        self._step_seconds = STEP_SECONDS + problem.jobs * (problem.jobs + reach) * PAIR_SECONDS

    def value(self, order: Ints) -> float:
        late = self._time[order].cumsum() - self._due[order]
        return float((self._weight[order] * late.clip(0, None)).sum())

    def descend(self, order: Ints, budget: Budget) -> float:
        """Improve the order in place, as far as steps can. Returns its value."""
        value = self.value(order)
        while value > 0 and not budget.is_over():
            budget.spend(self._step_seconds)
            moved = order.copy()
            for first, last, kind in _best_set(self._changes(order), self._is_move):
                stretch = moved[first : last + 1]
                if kind == SWAP:
                    stretch[0], stretch[-1] = stretch[-1], stretch[0]
                else:
                    stretch[:] = np.roll(stretch, -1 if kind == FORWARD else 1)
            if (lower := self.value(moved)) >= value:
                break
            order[:], value = moved, lower
        return value

    def _changes(self, order: Ints) -> Floats:
        """What each move adds, as (kind, first position, last position)."""
        time, weight, due = self._time[order], self._weight[order], self._due[order]
        end = time.cumsum()
        cost = weight * np.maximum(end - due, 0)
        # (shifts, positions + 1): what it adds to shift all jobs before a position.
        added = np.zeros((len(self._shifts), len(order) + 1))
        np.cumsum(weight * np.maximum(self._shifts + (end - due), 0) - cost, 1, out=added[:, 1:])
        to_last = weight[:, None] * np.maximum(end - due[:, None], 0) - cost[:, None]
        to_first = weight * np.maximum((end - time)[:, None] + (time - due), 0) - cost
        first = np.arange(len(order))[:, None]
        last = first.T
        changes = np.empty((3, len(order), len(order)))
        between = self._shifted(added, time - time[:, None], first + 1, last)
        np.add(to_last + to_first, between, out=changes[SWAP])
        np.add(to_last, self._shifted(added, -time[:, None], first + 1, last + 1), changes[FORWARD])
        np.add(to_first, self._shifted(added, time[None], first, last), out=changes[BACKWARD])
        return changes

    def _shifted(self, added: Floats, shift: Floats, begin: Ints, end: Ints) -> Floats:
        """What it adds to shift the jobs from `begin` up to `end`."""
        point = shift / self._step + len(added) // 2
        below = point.astype(np.intp)
        row = below * added.shape[1]
        low = added.take(row + end) - added.take(row + begin)
        if self._step == 1:
            return low
        row += added.shape[1]
        return low + (point - below) * (added.take(row + end) - added.take(row + begin) - low)


def _best_set(changes: Floats, is_move: Flags) -> list[tuple[int, int, int]]:
    """The (first, last, kind) of the disjoint moves that gain most together."""
    size, best = len(is_move), changes.min(axis=0)
    lasts, firsts = np.nonzero(((best < 0) & is_move).T)
    # The best total for the positions before each, and the move that ends there.
    totals, chosen, done = [0.0] * (size + 1), [-1] * (size + 1), 0
    for first, last, change in zip(firsts.tolist(), lasts.tolist(), best[firsts, lasts].tolist()):
        if last >= done:
            totals[done + 1 : last + 2] = [totals[done]] * (last + 1 - done)
            done = last + 1
        if totals[first] + change < totals[done]:
            totals[done], chosen[done] = totals[first] + change, first
    moves = []
    while done:
        first, last = chosen[done], done - 1
        if first >= 0:
            moves.append((first, last, int(changes[:, first, last].argmin())))
        done = last if first < 0 else first
    return moves


@allows(BACK_TO_BACK)
def iterated_dynasearch(
    problem: Sequencing, start: list[int], movable: int, seed: int, budget: Budget, bound: int
) -> list[int]:
    """The best order found by moving the first `movable` jobs. It stops on reaching `bound`."""
    search, generator = Dynasearch(problem.part(start[:movable])), random.Random(seed)
    best = np.arange(movable)
    least, order, idle = search.descend(best, budget), best.copy(), 0
    while least > bound and budget.remaining() > 0 and not budget.is_over():
        for _ in range(KICK_SWAPS):
            one = generator.randrange(movable)
            other = round(generator.gauss(one, NEAR * movable)) % movable
            order[one], order[other] = order[other], order[one]
        value, idle = search.descend(order, budget), idle + 1
        if value <= least:
            least, best, idle = value, order.copy(), idle * (value == least)
        elif idle % PATIENCE == 0:
            order = best.copy()
    return [start[at] for at in best] + start[movable:]
