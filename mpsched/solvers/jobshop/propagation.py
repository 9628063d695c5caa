"""Constraint propagation: the heads, tails and machines that a target for the worst job forces.

A step's head is time that must pass before it, and its tail is time that must follow it.
Each rule is written for heads. On the mirrored shop, the same rule gives tails.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ...model.budget import Budget
from ...model.graph import ShopGraph, Way

# A cycle of short steps raises heads for as long as the target allows, so passes are capped.
PASSES_PER_MACHINE = 40
# Nominal seconds of a machine's pass, and for each pair of its unranked steps.
PASS_SECONDS = 1e-5
PAIR_SECONDS = 2e-7


class MachineRanking(NamedTuple):
    """One machine's steps. `ends` are those fixed at its start and end, outermost first."""

    ends: tuple[tuple[int, ...], tuple[int, ...]]
    unranked: tuple[int, ...]

    def sequence(self) -> list[int]:
        return [*self.ends[0], *self.unranked, *reversed(self.ends[1])]


@dataclass(eq=False)
class PartialSchedule:
    """A set of schedules: all that keep these heads, tails, rankings and ways.

    `heads_tails` goes by side and step. `times` are the least over the ways that are left, and
    `undecided` has the steps that are in no machine's ranking yet.
    """

    __slots__ = ("heads_tails", "rankings", "times", "undecided")
    heads_tails: tuple[list[int], list[int]]
    times: list[int]
    rankings: list[MachineRanking]
    undecided: dict[int, tuple[Way, ...]]

    @classmethod
    def whole(cls, graph: ShopGraph) -> PartialSchedule:
        """Every schedule of the shop."""
        fixed: list[list[int]] = [[] for _ in range(graph.machines)]
        undecided = {}
        for step, ways in enumerate(graph.ways):
            if len(ways) == 1:
                fixed[ways[0][0]].append(step)
            else:
                undecided[step] = ways
        rankings = [MachineRanking(((), ()), tuple(each)) for each in fixed]
        return cls(graph.heads_and_tails(graph.quickest), graph.quickest[:], rankings, undecided)

    def copy(self) -> PartialSchedule:
        heads, tails = self.heads_tails
        times = self.times[:] if self.undecided else self.times
        return PartialSchedule((heads[:], tails[:]), times, self.rankings[:], dict(self.undecided))

    def assign(self, step: int, way: Way) -> None:
        machine, self.times[step] = way
        del self.undecided[step]
        ends, unranked = self.rankings[machine]
        self.rankings[machine] = MachineRanking(ends, (*unranked, step))

    def rank(self, machine: int, side: int, step: int) -> None:
        """Put the step before (side 0) or after (side 1) the machine's other unranked ones."""
        (start, end), unranked = self.rankings[machine]
        ends = (start, (*end, step)) if side else ((*start, step), end)
        others = tuple(each for each in unranked if each != step)
        self.rankings[machine] = MachineRanking(ends, others)


class Propagator:
    """Tightens partial schedules of one shop."""

    def __init__(self, graph: ShopGraph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        # For each side and step, the later steps of its job, as seen from that side.
        self._onward = (
            [range(at + 1, graph.first[job + 1]) for at, job in enumerate(graph.job)],
            [range(at - 1, graph.first[job] - 1, -1) for at, job in enumerate(graph.job)],
        )
        self._machines_of = [[machine for machine, _ in ways] for ways in graph.ways]

    def tighten(
        self, partial: PartialSchedule, target: int, changed: Iterable[int] | None = None
    ) -> bool:
        """Apply the rules until nothing changes. False if no schedule can meet the target.

        `changed` are the steps that changed since the last call with this target.
        """
        self._partial, self._target = partial, target
        # Machines to pass over again, each with a side. The oldest goes first.
        self._pending: dict[tuple[int, int], None] = {}
        for step in range(self._graph.size) if changed is None else changed:
            if not self._touch(step):
                return False
        passes = PASSES_PER_MACHINE * (self._graph.machines + 1)
        while True:
            while self._pending and passes:
                passes -= 1
                machine, side = next(iter(self._pending))
                del self._pending[machine, side]
                if not self._pass(machine, side):
                    return False
            if partial.undecided and not self._drop_ways():
                return False
            if not self._pending or not passes:
                return True

    def _touch(self, step: int) -> bool:
        heads, tails = self._partial.heads_tails
        return self._raise(0, step, heads[step]) and self._raise(1, step, tails[step])

    def _raise(self, side: int, step: int, head: int) -> bool:
        """Set a head, and push it along the job. False if that passes the target."""
        partial, pending, machines_of = self._partial, self._pending, self._machines_of
        heads, tails = partial.heads_tails[side], partial.heads_tails[1 - side]
        times, onward = partial.times, iter(self._onward[side][step])
        while True:
            heads[step] = head
            head += times[step]
            if head + tails[step] > self._target:
                return False
            for machine in machines_of[step]:
                pending[machine, side] = pending[machine, 1 - side] = None
            step = next(onward, -1)
            if step < 0 or heads[step] >= head:
                return True

    def _pass(self, machine: int, side: int) -> bool:
        """Raise heads along one machine: its fixed start, the unranked middle, its fixed end."""
        partial, times = self._partial, self._partial.times
        heads, tails = partial.heads_tails[side], partial.heads_tails[1 - side]
        ends, unranked = partial.rankings[machine]
        self._budget.check(PASS_SECONDS + PAIR_SECONDS * len(unranked) ** 2)
        free = self._follow(side, ends[side], -self._graph.horizon)
        if free is None:
            return False
        if unranked:
            rows = sorted([(max(heads[at], free), times[at], tails[at], at) for at in unranked])
            raised = _edge_finding(rows, self._target)
            if raised is None:
                return False
            for head, (earliest, time, _, step) in zip(raised, rows):
                free = max(free, earliest) + time
                if head > heads[step] and not self._raise(side, step, head):
                    return False
        return self._follow(side, reversed(ends[1 - side]), free) is not None

    def _follow(self, side: int, chain: Iterable[int], free: int) -> int | None:
        """Run steps in turn from `free`. When they are done, or None if too late."""
        heads, times = self._partial.heads_tails[side], self._partial.times
        for step in chain:
            if heads[step] < free and not self._raise(side, step, free):
                return None
            free = heads[step] + times[step]
        return free

    def _drop_ways(self) -> bool:
        """Rule out each machine that has no room for a step beside its own."""
        partial = self._partial
        (heads, tails), times = partial.heads_tails, partial.times
        loads = [
            (
                min([heads[at] for at in unranked]),
                sum([times[at] for at in unranked]),
                min([tails[at] for at in unranked]),
            )
            if unranked
            else None
            for _, unranked in partial.rankings
        ]
        self._budget.check(PASS_SECONDS * (len(loads) + len(partial.undecided)) / 3)
        for step, ways in list(partial.undecided.items()):
            head, tail, kept = heads[step], tails[step], []
            for way in ways:
                load, needed = loads[way[0]], head + tail
                if load:
                    needed = max(needed, min(head, load[0]) + load[1] + min(tail, load[2]))
                if needed + way[1] <= self._target:
                    kept.append(way)
            if not kept:
                return False
            if len(kept) < len(ways):
                partial.undecided[step] = tuple(kept)
                times[step] = min([time for _, time in kept])
                if len(kept) == 1:
                    partial.assign(step, kept[0])
                if not self._touch(step):
                    return False
        return True


def _edge_finding(rows: list[tuple[int, int, int, int]], target: int) -> list[int] | None:
    """New heads for (head, time, tail, step) rows that are sorted by head, or None.

    For each tail q, the urgent set has the steps with a tail of q or more. One outside it,
    which cannot run before the end of some part of the set, follows all of that part (Nuijten).
    """
    raised = [row[0] for row in rows]
    backwards, longest = rows[::-1], max([row[1] for row in rows])
    for urgency in {row[2] for row in rows}:
        deadline = target - urgency
        work, done = 0, raised[0] - target - 1
        # For each row, when the urgent ones from it on can be done.
        done_from = []
        for head, time, tail, _ in backwards:
            if tail >= urgency:
                work += time
                if head + work > done:
                    done = head + work
            done_from.append(done)
        if done > deadline:
            return None
        if done + longest <= deadline:
            continue
        straddling = done_from[0] - target - longest
        for place, (head, time, tail, _) in enumerate(rows):
            if tail >= urgency:
                if head + work > straddling:
                    straddling = head + work
                work -= time
            elif straddling + time > deadline:
                if done > raised[place]:
                    raised[place] = done
            elif head + work + time > deadline and done_from[~place] > raised[place]:
                raised[place] = done_from[~place]
    return raised
