"""One schedule as a disjunctive graph, which is retimed only where a move can have changed it."""

from __future__ import annotations

import math

from ...model.graph import ShopGraph
from ...model.plan import Plan

# Python adds floats faster than integers, and below this they are just as exact.
EXACT_FLOATS = 2**50


class StepNode:
    """A step. One whose `place` lies outside the order marks an end of a job or a machine.

    `end` is the longest path up to and through it, and `rest` the longest from its start on.
    """

    __slots__ = (
        "after", "barred", "before", "end", "index", "job_after", "job_before", "machine", "place",
        "rest", "time", "ways",
    )  # fmt: skip
    before: StepNode
    after: StepNode
    job_before: StepNode
    job_after: StepNode
    ways: list[tuple[int, float]]

    def __init__(self, place: int, end: float = -math.inf, rest: float = -math.inf) -> None:
        self.index = self.place = self.machine = place
        self.end, self.rest, self.time = end, rest, math.inf
        # Until which iteration it may not go before some step, or onto some machine.
        self.barred: dict[StepNode | int, float] = {}


class Network:
    """`order` has each step after those that it waits for."""

    def __init__(self, graph: ShopGraph, plan: Plan) -> None:
        size = graph.size
        number = float if graph.horizon + max(graph.tail) < EXACT_FLOATS else int
        nodes = [StepNode(index) for index in range(size)]
        for node, ways in zip(nodes, graph.ways):
            node.ways = [(machine, number(time)) for machine, time in ways]
        self.last_of_job: list[StepNode] = []
        for job, steps in graph.working_jobs():
            released = StepNode(-1, end=number(graph.release[job]))
            delivered = StepNode(size, rest=number(graph.tail[job]))
            chain = [released, *nodes[steps.start : steps.stop], delivered]
            for earlier, later in zip(chain, chain[1:]):
                earlier.job_after, later.job_before = later, earlier
            self.last_of_job.append(chain[-2])
        self.machine_ends = [StepNode(size) for _ in range(graph.machines)]
        self.load([nodes[step] for step in plan.order], plan.machine)

    def load(self, order: list[StepNode], machine: list[int]) -> None:
        self.order, self.machine = order[:], machine[:]
        last = [StepNode(-1) for _ in self.machine_ends]
        for place, node in enumerate(self.order):
            node.place, node.machine = place, machine[node.index]
            node.time = dict(node.ways)[node.machine]
            node.before = last[node.machine]
            node.before.after = last[node.machine] = node
        for node, end in zip(last, self.machine_ends):
            node.after, end.before = end, node
        self._retime(0, len(self.order) - 1)

    def move(self, node: StepNode, before: StepNode, machine: int, time: float) -> None:
        """Put a step right after `before`. The caller has made sure that no cycle forms."""
        node.before.after, node.after.before = node.after, node.before
        after = before.after
        node.before, node.after, node.machine, node.time = before, after, machine, time
        before.after = after.before = node
        self.machine[node.index] = machine
        first = last = node.place
        if before.place > last:
            last = before.place
            self._reorder(first, self._with_followers_last(node, last))
        elif after.place < first:
            first = after.place
            self._reorder(first, self._with_leaders_first(node, first))
        self._retime(first, last)

    def _with_followers_last(self, node: StepNode, last: int) -> list[StepNode]:
        """The order from the node to `last`, with all that now wait for it moved behind."""
        others, followers = [], {node: None}
        for other in self.order[node.place + 1 : last + 1]:
            if other.job_before in followers or other.before in followers:
                followers[other] = None
            else:
                others.append(other)
        return [*others, *followers]

    def _with_leaders_first(self, node: StepNode, first: int) -> list[StepNode]:
        """The order from `first` to the node, with all that it now waits for moved ahead."""
        others, leaders = [], {node: None}
        for other in reversed(self.order[first : node.place]):
            if other.job_after in leaders or other.after in leaders:
                leaders[other] = None
            else:
                others.append(other)
        return [*others, *leaders][::-1]

    def _reorder(self, first: int, nodes: list[StepNode]) -> None:
        self.order[first : first + len(nodes)] = nodes
        for place, node in enumerate(nodes, first):
            node.place = place

    def _retime(self, first: int, last: int) -> None:
        """Ends can have changed only from `first` on, and rests only up to `last`."""
        for node in self.order[first:]:
            in_job = node.job_before.end
            on_machine = node.before.end
            node.end = (in_job if in_job > on_machine else on_machine) + node.time
        for node in self.order[last::-1]:
            in_job = node.job_after.rest
            on_machine = node.after.rest
            node.rest = (in_job if in_job > on_machine else on_machine) + node.time
