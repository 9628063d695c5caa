"""The exact search for any objective, changeovers and calendars: place steps as they end.

Each plan without needless idling is reached once, in rising order of (end, step). Of the best
plans, take the one whose list in that order comes first. A partial plan is dropped if a bound
misses the target, or if it cannot begin that plan, since one whose list comes before is as good.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from contextlib import suppress
from itertools import accumulate
from operator import le
from typing import NamedTuple

from ...model.budget import Budget, Stopped
from ...model.features import ACTIVE_IS_BEST, EARLY_IS_BEST, allows
from ...model.graph import ORIGIN, Arc, ShopGraph
from ...model.plan import Plan
from ...plans.placer import TIME, MachineStates, Placer, booking, earliest_plan

NODE_SECONDS, STEP_SECONDS = 8e-6, 5e-7
# Values that the states remembered for dominance may hold in all.
MOST_REMEMBERED = 3_000_000
# A step's end, the step, and its machine.
Placement = tuple[int, int, int]


class PriceBound(NamedTuple):
    """What is known from prices, in `scale` to one of the score, by the cells between `points`.

    `to_go` has the least that a job pays from each of its steps on, and then from each job's end.
    `unsold` has the most that each machine's time is still worth.
    """

    scale: int
    points: list[int]
    to_go: list[list[int]]
    unsold: list[list[int]]


class PartialPlan(NamedTuple):
    """`done` has a bit for each step that is placed. `end` and `machines` are the placer's."""

    placed: tuple[Placement, ...]
    done: int
    end: list[int]
    machines: MachineStates


class Fork(NamedTuple):
    """A part of the search tree that is still to do, and its share of the whole."""

    choice: tuple[PartialPlan, Placement] | None = None
    share: float = 1.0


@allows(EARLY_IS_BEST)
def try_all_orders(
    graph: ShopGraph,
    forks: list[Fork],
    target: int,
    budget: Budget,
    prices: PriceBound | None = None,
) -> tuple[Plan | None, list[Fork]]:
    """Search depth first, from the last fork, for ever better plans within `target`.

    Returns the best one found, and the forks left. None left proves that no other is better.
    """
    tree, best, forks = _PlanTree(graph), None, list(forks)
    with suppress(Stopped):
        while forks:
            budget.check(NODE_SECONDS + graph.size * STEP_SECONDS)
            choice, share = forks.pop()
            state = tree.after(*choice) if choice else tree.root
            if prices and tree.priced_bound(state, prices) > target:
                continue
            if (bound := tree.bound(state)) > target:
                continue
            if len(state.placed) == graph.size:
                target, best = bound - 1, _plan(graph, state)
            elif tree.is_new(state):
                choices = tree.choices(state, target)
                forks += [Fork((state, each), share / len(choices)) for each in reversed(choices)]
    return best, forks


def _plan(graph: ShopGraph, state: PartialPlan) -> Plan:
    by_step = sorted(state.placed, key=lambda placement: placement[1])
    return earliest_plan(graph, [each[1] for each in state.placed], [each[2] for each in by_step])


class _Remaining(NamedTuple):
    """What follows from the set of steps that are placed, whatever their times."""

    steps: list[int]
    startable: list[int]
    # The placed steps that something unfinished waits for, and the machines that the rest may use.
    awaited: list[int]
    machines: list[int]
    finished_jobs: list[bool]
    # The least work, with changeovers, of the steps that count, and the least tail of their jobs.
    work: int
    tail: int


class _PlanTree:
    """How one shop's partial plans follow each other, and which have been seen."""

    def __init__(self, graph: ShopGraph) -> None:
        self._graph, self._placer = graph, Placer(graph)
        self.root = PartialPlan((), 0, self._placer.end, self._placer.states())
        self._bookings = [
            {machine: booking(graph, step, machine, time) for machine, time in ways}
            for step, ways in enumerate(graph.ways)
        ]
        self._rests: dict[int, _Remaining] = {}
        self._seen: dict[tuple[int, ...], list[tuple[list[int], tuple[Placement, ...]]]] = {}
        self._room = MOST_REMEMBERED // (graph.jobs + graph.machines)
        # What at least follows each step, where that alone can pass the target.
        self._tails = [
            tail if graph.counts(step) and not graph.adds_up else -math.inf
            for step, tail in enumerate(graph.tails(graph.quickest, graph.tail))
        ]
        self._needs, self._job_needs = (
            list(map(_bits, each)) for each in (graph.waits, graph.endings)
        )
        # Each step's least time and changeover, and each machine's largest such changeover.
        self._least_work, self._spared = [], [0] * graph.machines
        for step, ways in enumerate(graph.ways):
            least = [(at, time, self._least_changeover(step, at)) for at, time in ways]
            self._least_work.append(min([time + changeover for _, time, changeover in least]))
            for machine, _, changeover in least:
                self._spared[machine] = max(self._spared[machine], changeover)

    def _least_changeover(self, step: int, machine: int) -> int:
        """From any other step that the machine may run."""
        graph, table = self._graph, self._graph.changeovers[machine]
        if graph.adds_up or not table:
            return 0
        families = {graph.family[graph.job[at]] for at in graph.steps_on[machine] if at != step}
        own = graph.family[graph.job[step]]
        return min([table.get((other, own), 0) for other in families], default=0)

    def _rest(self, done: int) -> _Remaining:
        if done not in self._rests:
            graph = self._graph
            if len(self._rests) * graph.size > MOST_REMEMBERED:
                self._rests.clear()
            steps = [step for step in graph.topological if not done >> step & 1]
            unfinished = [needs for needs in self._job_needs if needs & ~done]
            awaited = 0
            for needs in (*unfinished, *[self._needs[step] for step in steps]):
                awaited |= needs & done
            counted = [] if graph.adds_up else [step for step in steps if graph.counts(step)]
            self._rests[done] = _Remaining(
                steps,
                [step for step in steps if not self._needs[step] & ~done],
                [step for step in range(graph.size) if awaited >> step & 1],
                sorted({machine for step in steps for machine in self._bookings[step]}),
                [not needs & ~done for needs in self._job_needs],
                sum([self._least_work[step] for step in counted]),
                min([graph.tail[graph.job[step]] for step in counted], default=0),
            )
        return self._rests[done]

    def _resumed(self, state: PartialPlan) -> Placer:
        self._placer.end = state.end[:]
        self._placer.resume(state.machines)
        return self._placer

    def after(self, state: PartialPlan, placement: Placement) -> PartialPlan:
        _, step, machine = placement
        placer = self._resumed(state)
        placer.place((self._bookings[step][machine],))
        placed = (*state.placed, placement)
        return PartialPlan(placed, state.done | 1 << step, placer.end, placer.states())

    def choices(self, state: PartialPlan, target: int) -> list[Placement]:
        """The placements that keep the order, the soonest first."""
        placer, found = self._resumed(state), []
        last = state.placed[-1][:2] if state.placed else (0, 0)
        # Of machines that differ only in name, and are in the same state, one is enough to try.
        alike = list(zip(self._graph.kinds, placer.free, placer.set_for))
        first = {each: machine for machine, each in reversed(list(enumerate(alike)))}
        soonest: dict[int, int] = {}
        for step in self._rest(state.done).startable:
            for machine, booked in self._bookings[step].items():
                if first[alike[machine]] == machine:
                    end = placer.end_if_placed(booked)
                    soonest[machine] = min(end, soonest.get(machine, end))
                    if (end, step) > last and end + self._tails[step] <= target:
                        found.append((end, step, machine))
        if self._graph.features <= ACTIVE_IS_BEST:
            found = [
                (end, step, at)
                for end, step, at in found
                if self._graph.hours[at].before(end, self._bookings[step][at][TIME]) < soonest[at]
            ]
        return sorted(found)

    def bound(self, state: PartialPlan) -> int:
        """The score if the steps left never met, and needed no changeover."""
        graph, rest, free, ends = (
            self._graph,
            self._rest(state.done),
            state.machines.free,
            state.end[:],
        )
        now = state.placed[-1][0] if state.placed else 0
        for step in rest.steps:
            ready, soonest = 0, None
            for before, lag in graph.waits[step]:
                if ends[before] + lag > ready:
                    ready = ends[before] + lag
            for machine, time in graph.ways[step]:
                hours, start = graph.hours[machine], free[machine]
                end = hours.end_at[hours.open_time[start if start > ready else ready] + time]
                if soonest is None or end < soonest:
                    soonest = end
            ends[step] = max(now, soonest or 0)
        score = graph.score(ends)
        if not rest.work:
            return score
        # At best the work left is shared out evenly. A machine's first step may need no changeover.
        starts = sorted([moment or -spared for moment, spared in zip(free, self._spared)])
        totals = enumerate(accumulate(starts), 1)
        return max(
            score, min([-(-(rest.work + total) // used) for used, total in totals]) + rest.tail
        )

    def priced_bound(self, state: PartialPlan, prices: PriceBound) -> int:
        """What the jobs still pay at least, less what is left to sell. Each job is a chain."""
        graph, rest, free, end = self._graph, self._rest(state.done), state.machines.free, state.end
        scale, points, to_go, unsold = prices
        now, total = state.placed[-1][0] if state.placed else 0, 0
        for job, ((step, lag), *_) in enumerate(graph.endings):
            if rest.finished_jobs[job]:
                total += to_go[graph.size + job][bisect_right(points, end[step] + lag) - 1]
        for step in rest.startable:
            (before, lag), start = graph.waits[step][0], math.inf
            for machine, time in graph.ways[step]:
                # It must end no sooner than the last step placed.
                own = max(free[machine], graph.hours[machine].before(now, time))
                start = own if own < start else start
            total += to_go[step][bisect_right(points, max(start, end[before] + lag)) - 1]
        for left, moment in zip(unsold, free):
            total -= left[bisect_right(points, moment) - 1]
        return -(-total // scale)

    def is_new(self, state: PartialPlan) -> bool:
        """Remember the state, unless an earlier one with the same steps left is as good."""
        graph, rest, (free, set_for, *_) = self._graph, self._rest(state.done), state.machines
        machines = sorted([(graph.kinds[at], set_for[at], free[at]) for at in rest.machines])
        ends = [end * done for end, done in zip(graph.job_ends(state.end), rest.finished_jobs)]
        values = [graph.score_of_jobs(ends), *[row[2] for row in machines]]
        values += [state.end[at] for at in rest.awaited]
        key = (state.done, *[row[1] for row in machines])
        for other, placed in self._seen.get(key, ()):
            if all(map(le, other, values)) and placed < state.placed:
                return False
        if self._room:
            self._room -= 1
            self._seen.setdefault(key, []).append((values, state.placed))
        return True


def _bits(arcs: tuple[Arc, ...]) -> int:
    """One for each step that these wait for."""
    return sum([1 << step for step, _ in arcs if step != ORIGIN])
