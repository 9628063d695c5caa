"""Branch and bound for the worst job: choose machines, then order each from both ends."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, Union

from ...model.budget import Budget, Stopped
from ...model.features import LONGEST_PATH, SHARED_END_ORDERS, allows
from ...model.graph import ShopGraph, Way
from ...model.plan import Plan
from ...plans.timing import merged
from .propagation import PartialSchedule, Propagator

NODE_SECONDS = 2e-5
STEP_SECONDS = 1e-6

# Machines that may be taken to share one job order.
Group = tuple[int, ...]


class Assignment(NamedTuple):
    """A step runs on one of its machines."""

    step: int
    way: Way

    def apply(self, partial: PartialSchedule) -> list[int]:
        """Returns the steps that changed."""
        partial.assign(self.step, self.way)
        return [self.step]


class Precedence(NamedTuple):
    """A job goes before or after the unranked ones, on machines that run its next steps."""

    step: int
    group: Group
    side: int

    def apply(self, partial: PartialSchedule) -> list[int]:
        """Returns the steps that changed."""
        for step, machine in enumerate(self.group, self.step):
            partial.rank(machine, self.side, step)
        return list(range(self.step, self.step + len(self.group)))


Decision = Union[Assignment, Precedence]


class RankingBranch(NamedTuple):
    """A part of the search tree that is still to do, and its share of the whole.

    `parent` was tightened for `target`. It is shared with the siblings, and never changed.
    """

    parent: PartialSchedule | None = None
    decision: Decision | None = None
    target: int | None = None
    share: float = 1.0


def sharing_groups(graph: ShopGraph) -> list[Group]:
    """In a plain flow shop, some optimum has one order on the first two machines and the last two.

    That needs every job on every machine, and equal releases and tails.
    """
    machines = graph.machines
    alone: list[Group] = [(machine,) for machine in range(machines)]
    in_line = [tuple(machine for machine, _ in ways) for ways in graph.ways] == alone * graph.jobs
    in_line = in_line and graph.first == list(range(0, graph.size + 1, machines))
    same_dates = len(set(graph.release)) == len(set(graph.tail)) == 1
    if not (graph.features <= SHARED_END_ORDERS and in_line and same_dates):
        return alone
    if machines <= 3:
        return [tuple(range(machines))]
    return [(0, 1), *alone[2 : machines - 2], (machines - 2, machines - 1)]


@allows(LONGEST_PATH)
def explore(
    graph: ShopGraph, branches: list[RankingBranch], target: int, budget: Budget
) -> tuple[Plan | None, list[RankingBranch]]:
    """Search depth first, from the last branch, for ever better schedules within `target`.

    Returns the best one found, and the branches left. None left proves that no other is better.
    """
    tree, best, branches = _Tree(graph, budget), None, list(branches)
    with suppress(Stopped):
        while branches:
            budget.check(NODE_SECONDS + graph.size * STEP_SECONDS)
            # A branch stays listed until it is dealt with, since a stop may come in between.
            parent, decision, known, share = branches[-1]
            partial = parent.copy() if parent else PartialSchedule.whole(graph)
            changed = decision.apply(partial) if decision else None
            decisions: Sequence[Decision] | None = ()
            if tree.propagator.tighten(partial, target, changed if known == target else None):
                decisions = tree.decisions(partial, target)
            if decisions is None:
                plan = merged(graph, [ranking.sequence() for ranking in partial.rankings])
                if plan and (score := graph.score(plan.end)) <= target:
                    target, best = score - 1, plan
            part = share / len(decisions or [None])
            branches[-1:] = [
                RankingBranch(partial, each, target, part) for each in reversed(decisions or ())
            ]
    return best, branches


class _Tree:
    """How a partial schedule splits."""

    def __init__(self, graph: ShopGraph, budget: Budget) -> None:
        self._graph, self._groups = graph, sharing_groups(graph)
        self.propagator = Propagator(graph, budget)

    def decisions(self, partial: PartialSchedule, target: int) -> Sequence[Decision] | None:
        """The most promising first, or None for a leaf."""
        if partial.undecided:
            return self._assignments(partial)
        choices = [
            (*self._candidates(partial, group, side, target), group, side)
            for group in self._groups
            if len(partial.rankings[group[0]].unranked) > 1
            for side in (0, 1)
        ]
        if not choices:
            return None
        _, candidates, group, side = min(choices)
        return [Precedence(step, group, side) for step in candidates]

    def _assignments(self, partial: PartialSchedule) -> list[Assignment]:
        """The ways of the longest undecided step, which has most effect on the loads."""
        times, undecided = partial.times, partial.undecided
        step = max(undecided, key=lambda at: times[at] / len(undecided[at]))
        loads = [sum([times[at] for at in unranked]) for _, unranked in partial.rankings]
        children, idle_kinds, kinds = [], set(), self._graph.kinds
        for way in sorted(undecided[step], key=lambda way: loads[way[0]] + 2 * way[1]):
            if not loads[way[0]]:
                if kinds[way[0]] in idle_kinds:
                    continue
                idle_kinds.add(kinds[way[0]])
            children.append(Assignment(step, way))
        return children

    def _candidates(
        self, partial: PartialSchedule, group: Group, side: int, target: int
    ) -> tuple[float, list[int]]:
        """How loose the choice is, and the first machine's steps that may go next."""
        heads, tails = partial.heads_tails[side], partial.heads_tails[1 - side]
        times = partial.times
        rooms = dict.fromkeys(partial.rankings[group[0]].unranked, 2 * self._graph.horizon + target)
        for offset, machine in enumerate(group):
            ranked = sorted(partial.rankings[machine].unranked, key=tails.__getitem__, reverse=True)
            work, needs = 0, []
            for step in ranked:
                work += times[step]
                needs.append(work + tails[step])
            # With one step moved to the front, those that were before it end that much later.
            ahead, whole = needs[0] - work - target, max(needs)
            for step, need in zip(ranked, needs):
                room = target - heads[step] - max(whole, ahead + times[step])
                rooms[step - offset] = min(rooms[step - offset], room)
                ahead = max(ahead, need)
        candidates = [at for at in rooms if rooms[at] >= 0]
        candidates.sort(key=rooms.__getitem__, reverse=True)
        return sum([rooms[at] + 1 for at in candidates]) / work / len(rooms), candidates
