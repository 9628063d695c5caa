"""The exact search for any objective, changeovers and calendars: place operations as they end.

Each schedule without needless idling is reached once, in rising order of (end, operation). A state
is dropped if its jobs cannot meet the target even alone, or if one seen before is nowhere later.
"""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import accumulate
from operator import add, le
from typing import NamedTuple

from ...model.budget import Budget, Stopped
from ...model.shop import NO_FAMILY
from .routes import Lineup, Routes

NODE_SECONDS, OPERATION_SECONDS = 8e-6, 5e-7
# Values that the states remembered for dominance may hold in all.
MOST_REMEMBERED = 3_000_000
# An operation's end, the operation, and its machine.
Placement = tuple[int, int, int]


class PlacingState(NamedTuple):
    """`upcoming` and `ready` go by job, and `free` and `set_for` by machine."""

    placed: tuple[Placement, ...]
    upcoming: list[int]
    ready: list[int]
    free: list[int]
    set_for: list[int]


class Fork(NamedTuple):
    """A part of the search tree that is still to do, and its share of the whole."""

    step: tuple[PlacingState, Placement] | None = None
    share: float = 1.0


def place_all(
    routes: Routes, forks: list[Fork], target: int, budget: Budget
) -> tuple[Lineup | None, list[Fork]]:
    """Search depth first, from the last fork, for ever better schedules within `target`.

    Returns the best one found, and the forks left. None left proves that no other is better.
    """
    states, best, forks = _States(routes), None, list(forks)
    with suppress(Stopped):
        while forks:
            budget.check(NODE_SECONDS + routes.size * OPERATION_SECONDS)
            step, share = forks.pop()
            state = states.after(*step) if step else states.empty()
            bound = states.bound(state)
            if bound > target:
                continue
            if len(state.placed) == routes.size:
                target, best = bound - 1, _lineup(state)
            elif states.is_new(state):
                choices = states.choices(state, target)
                forks += [Fork((state, each), share / len(choices)) for each in reversed(choices)]
    return best, forks


def _lineup(state: PlacingState) -> Lineup:
    by_operation = sorted(state.placed, key=lambda placement: placement[1])
    return Lineup([each[1] for each in state.placed], [each[2] for each in by_operation])


class _States:
    """How one shop's states follow each other, and which have been seen."""

    def __init__(self, routes: Routes) -> None:
        self._routes, self._clocks = routes, routes.clocks
        self._seen: dict[tuple[int, ...], list[list[int]]] = {}
        self._room = MOST_REMEMBERED // (routes.jobs + routes.machines)
        self._kinds, tails = routes.kinds, routes.heads_and_tails(routes.quickest)[1]
        # What at least follows each operation, where that alone can pass the target.
        self._tails = [
            tail if routes.counts(at) and not routes.adds_up else -math.inf
            for at, tail in enumerate(tails)
        ]
        # For each operation, as bits, the machines that it or a later one of its job may use.
        self._usable = [0] * (routes.size + 1)
        for _, steps in routes.working_jobs():
            bits = 0
            for operation in reversed(steps):
                bits |= sum({1 << machine for machine, _ in routes.ways[operation]})
                self._usable[operation] = bits
        # Each operation's least time and changeover, and each machine's largest such changeover.
        self._least_work, self._spared = [], [0] * routes.machines
        for operation, ways in enumerate(routes.ways):
            changeovers = [self._least_changeover(operation, machine) for machine, _ in ways]
            self._least_work.append(min(map(add, changeovers, [time for _, time in ways])))
            for changeover, (machine, _) in zip(changeovers, ways):
                self._spared[machine] = max(self._spared[machine], changeover)

    def _least_changeover(self, operation: int, machine: int) -> int:
        """From any other operation that the machine may run."""
        routes, job = self._routes, self._routes.job[operation]
        if routes.adds_up or not routes.changeovers[machine]:
            return 0
        others = list(routes.objective.shop.machines[machine].job)
        others.remove(job)
        pairs = {(routes.family[other], routes.family[job]) for other in others}
        return min([routes.changeovers[machine].get(pair, 0) for pair in pairs], default=0)

    def empty(self) -> PlacingState:
        routes, machines = self._routes, self._routes.machines
        return PlacingState(
            (), routes.first[:-1], routes.release, [0] * machines, [NO_FAMILY] * machines
        )

    def after(self, state: PlacingState, placement: Placement) -> PlacingState:
        end, operation, machine = placement
        job, routes = self._routes.job[operation], self._routes
        upcoming, ready, free, set_for = (column[:] for column in state[1:])
        upcoming[job], ready[job], free[machine] = operation + 1, end, end
        if routes.changeovers[machine]:
            set_for[machine] = routes.family[job]
        return PlacingState((*state.placed, placement), upcoming, ready, free, set_for)

    def choices(self, state: PlacingState, target: int) -> list[Placement]:
        """The placements that keep the order, the soonest first."""
        routes, found = self._routes, []
        last = state.placed[-1][:2] if state.placed else (0, 0)
        alike = list(zip(self._kinds, state.free, state.set_for))
        for job, operation in enumerate(state.upcoming):
            if operation == routes.first[job + 1]:
                continue
            for machine, time in routes.ways[operation]:
                if alike.index(alike[machine]) < machine:
                    continue
                pair = state.set_for[machine], routes.family[job]
                changeover = routes.changeovers[machine].get(pair, 0)
                free, ready = state.free[machine], state.ready[job]
                end = self._clocks[machine].end_of(free, changeover, ready, time)
                if (end, operation) > last and end + self._tails[operation] <= target:
                    found.append((end, operation, machine))
        return sorted(found)

    def bound(self, state: PlacingState) -> int:
        """The score if the jobs left never met, and needed no changeover."""
        routes, clocks, free = self._routes, self._clocks, state.free
        now = state.placed[-1][0] if state.placed else 0
        ends = []
        for ready, upcoming, stop in zip(state.ready, state.upcoming, routes.first[1:]):
            for ways in routes.ways[upcoming:stop]:
                soonest = None
                for machine, time in ways:
                    clock, start = clocks[machine], free[machine]
                    end = clock.end_at[clock.open_time[start if start > ready else ready] + time]
                    if soonest is None or end < soonest:
                        soonest = end
                ready = max(now, soonest or 0)
            ends.append(ready)
        score = routes.objective.score(ends)
        return score if routes.adds_up else max(score, self._load_bound(state))

    def _load_bound(self, state: PlacingState) -> int:
        """The work left is at best shared out evenly, and some job's tail follows it."""
        routes, work, tails = self._routes, 0, []
        for upcoming, stop, tail in zip(state.upcoming, routes.first[1:], routes.tail):
            if upcoming < stop and tail >= 0:
                work += sum(self._least_work[upcoming:stop])
                tails.append(tail)
        if not tails:
            return 0
        # A machine that has run nothing yet may need no changeover.
        free = sorted([moment or -spared for moment, spared in zip(state.free, self._spared)])
        levels = (-(-(work + total) // used) for used, total in enumerate(accumulate(free), 1))
        return min(levels) + min(tails)

    def is_new(self, state: PlacingState) -> bool:
        """Remember the state, unless an earlier one with the same work left is as good."""
        routes, usable, waiting, done = self._routes, 0, [], []
        for job, (operation, ready) in enumerate(zip(state.upcoming, state.ready)):
            if operation < routes.first[job + 1]:
                usable |= self._usable[operation]
                waiting.append(ready)
                ready = 0
            done.append(ready)
        rows = enumerate(zip(self._kinds, state.set_for, state.free))
        machines = sorted([row for machine, row in rows if usable >> machine & 1])
        end, operation, _ = state.placed[-1] if state.placed else (0, 0, 0)
        values = [routes.objective.score(done), *[row[2] for row in machines], *waiting]
        values.append(end * routes.size + operation)
        key = (*state.upcoming, *[row[1] for row in machines])
        for other in self._seen.get(key, ()):
            if all(map(le, other, values)):
                return False
        if self._room:
            self._room -= 1
            self._seen.setdefault(key, []).append(values)
        return True
