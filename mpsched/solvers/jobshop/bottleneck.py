"""Shifting bottleneck for job shops (Adams, Balas and Zawack), in the thesis's parallel form.

A subsolver knows nothing of the paths that link a machine's steps through other machines. Its
order is therefore followed only as far as those paths allow, and no cycle can form.
"""

from __future__ import annotations

from copy import copy
from heapq import heappop, heappush

from ...kernels.protocol import Kernels
from ...model.columns import Column, as_list
from ...model.features import CHAINS, LONGEST_PATH, allows
from ...model.graph import NONE, ShopGraph
from ...plans.placer import earliest_plan
from ..general.loads import balanced_machines
from ..run import Run
from ..shifting import ShiftingSetup, fix_machines
from ..single.jobs import Jobs

STEP_SECONDS = 2e-6
# Unfinished it is worse than a rule, and tabu search soon beats it. So `auto` runs it only if it
# takes less than this share of the time.
PAYING_SHARE = 0.005


def psb_pays(graph: ShopGraph, run: Run) -> bool:
    seconds = graph.machines**2 * graph.size * STEP_SECONDS
    return graph.features <= LONGEST_PATH and seconds < PAYING_SHARE * run.horizon()


@allows(CHAINS)
def shifting_bottleneck(graph: ShopGraph, setup: ShiftingSetup, run: Run) -> None:
    """Offer PSB's schedule, or what it has when the budget is spent.

    It steers by the longest path alone. The placer then times its orders, with all that they have.
    """
    with run.search.stage(setup.stage):
        selection = _Selection(graph, run.kernels)
        working = [machine for machine, members in enumerate(selection.members) if members]
        selection = fix_machines(selection, working, setup, run)
        # A machine that has no sequence yet takes its steps by their heads.
        order = sorted(selection.order, key=selection.heads_tails()[0].__getitem__)
        run.search.offer(earliest_plan(graph, order, selection.machine))


class _Selection:
    """The `FixedOrders` of a job shop. `order` is as in a plan."""

    def __init__(self, graph: ShopGraph, kernels: Kernels) -> None:
        self._graph, self._kernels, self.machine = graph, kernels, balanced_machines(graph)
        self.seconds = graph.size * STEP_SECONDS
        self.times, self.order = graph.times(self.machine), list(range(graph.size))
        self.members: list[list[int]] = [[] for _ in range(graph.machines)]
        for step, machine in enumerate(self.machine):
            self.members[machine].append(step)
        self._next_in_job = [at + 1 for at in self.order]
        for _, steps in graph.working_jobs():
            self._next_in_job[steps[-1]] = NONE
        self._next_on_machine = [NONE] * graph.size
        self._in_job_alone = graph.heads_and_tails(self.times)

    def subproblems(self, machines: list[int]) -> list[Jobs]:
        heads, tails = self.heads_tails()
        lift = max(0, -min(tails))
        columns = heads, self.times, [tail + lift for tail in tails] if lift else tails
        return [
            Jobs(*(self._kernels.column([column[at] for at in steps]) for column in columns))
            for steps in map(self.members.__getitem__, machines)
        ]

    def heads_tails(self) -> tuple[list[int], list[int]]:
        """The longest path before and after each step."""
        in_job, on_machine, times = self._next_in_job, self._next_on_machine, self.times
        # The entry at NONE takes what is pushed to a missing step.
        heads = [*self._in_job_alone[0], 0]
        for at in self.order:
            end = heads[at] + times[at]
            if end > heads[in_job[at]]:
                heads[in_job[at]] = end
            if end > heads[on_machine[at]]:
                heads[on_machine[at]] = end
        return heads[:-1], self._tails()

    def _tails(self) -> list[int]:
        in_job, on_machine, times = self._next_in_job, self._next_on_machine, self.times
        tails = self._in_job_alone[1][:]
        rests = [*tails, -2 * self._graph.horizon]
        for at in reversed(self.order):
            tails[at] = tail = max(tails[at], rests[in_job[at]], rests[on_machine[at]])
            rests[at] = tail + times[at]
        return tails

    def longest_path(self) -> int:
        heads, tails = self._in_job_alone[0], self._tails()
        firsts = (steps.start for _, steps in self._graph.working_jobs())
        return max(heads[at] + self.times[at] + tails[at] for at in firsts)

    def without(self, machine: int) -> _Selection:
        other = copy(self)
        other._next_on_machine = self._next_on_machine[:]
        for step in self.members[machine]:
            other._next_on_machine[step] = NONE
        return other

    def fix(self, machine: int, order: Column) -> None:
        """Each time that nothing else can move, the machine takes the most wanted that is ready."""
        wanted = [self.members[machine][place] for place in as_list(order)]
        rank = {step: place for place, step in enumerate(wanted)}
        waits = [0] * (len(self.order) + 1)
        for successor in (*self._next_in_job, *self._next_on_machine):
            waits[successor] += 1
        waits[NONE] = -1
        free = [at for at in self.order if not waits[at]]
        held: list[int] = []
        placed, sequence = [], []
        while free or held:
            if not free:
                step = wanted[heappop(held)]
                sequence.append(step)
            elif (step := free.pop()) in rank:
                heappush(held, rank[step])
                continue
            placed.append(step)
            for successor in (self._next_in_job[step], self._next_on_machine[step]):
                waits[successor] -= 1
                if not waits[successor]:
                    free.append(successor)
        self.order = placed
        for earlier, later in zip(sequence, sequence[1:]):
            self._next_on_machine[earlier] = later
