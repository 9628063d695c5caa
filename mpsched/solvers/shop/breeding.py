"""The schedules that the rounds go on from: the best few, and blends of two of them."""

from __future__ import annotations

from random import Random

from .routes import Lineup, Routes

# Until this part of the run, each founder is improved alone. From the other on, only the best.
FOUNDING, FINISHING = 0.2, 0.9


class Stock:
    """With a `size` of 1, it is just the best schedule."""

    def __init__(self, routes: Routes, score: int, first: Lineup, size: int, seed: int) -> None:
        self._routes, self._size, self._generator = routes, size, Random(seed)
        self._members = [(score, first)] * size
        self._next_founder = 0

    def draw(self, progress: float) -> Lineup:
        """Where a turn starts, when this part of the run is over."""
        members = self._members
        if self._size == 1 or progress >= FINISHING:
            return min(members, key=_score)[1]
        if progress < FOUNDING:
            self._next_founder += 1
            return members[self._next_founder % self._size][1]
        (_, one), (_, other) = self._generator.sample(members, 2)
        return self._blend(one, other)

    def add(self, score: int, lineup: Lineup, origin: Lineup | None) -> None:
        """It replaces its origin, or else a likely twin of the same score, or else the worst."""
        members = self._members
        claims = [(each is origin, value == score, value) for value, each in members]
        place = claims.index(max(claims))
        if score <= members[place][0]:
            members[place] = score, lineup

    def _blend(self, one: Lineup, other: Lineup) -> Lineup:
        """Operations go by the mean of their times in both, which keeps every order they share."""
        keys = list(map(sum, zip(self._times(one), self._times(other))))
        machines = [self._generator.choice(both) for both in zip(one.machine, other.machine)]
        return Lineup(sorted(one.order, key=keys.__getitem__), machines)

    def _times(self, lineup: Lineup) -> list[int]:
        """For each operation, its earliest end less the longest path from its start on."""
        routes, times = self._routes, self._routes.times(lineup.machine)
        result = [0] * routes.size
        for sign, margins in ((1, routes.release), (-1, routes.tail)):
            ready, free = margins[:], [0] * routes.machines
            for at in lineup.order[::sign]:
                job, machine = routes.job[at], lineup.machine[at]
                ready[job] = free[machine] = end = max(ready[job], free[machine]) + times[at]
                result[at] += sign * end
        return result


def _score(member: tuple[int, Lineup]) -> int:
    return member[0]
