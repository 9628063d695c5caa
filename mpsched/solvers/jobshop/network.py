"""One schedule as linked operations, which is retimed only where a move can have changed it."""

from __future__ import annotations

import math

from ...model.graph import ShopGraph
from ...model.plan import Plan

# Python adds floats faster than integers, and below this they are just as exact.
EXACT_FLOATS = 2**50


class Link:
    """An operation, or with a `place` outside the order one end of a job or a machine.

    `end` is the longest path up to and through it, and `rest` the longest from its start on.
    """

    __slots__ = (
        "after", "barred", "before", "end", "index", "job_after", "job_before", "machine", "place",
        "rest", "time", "ways",
    )  # fmt: skip
    before: Link
    after: Link
    job_before: Link
    job_after: Link
    ways: list[tuple[int, float]]

    def __init__(self, place: int, end: float = -math.inf, rest: float = -math.inf) -> None:
        self.index = self.place = self.machine = place
        self.end, self.rest, self.time = end, rest, math.inf
        # Until which step it may not go before some operation, or onto some machine.
        self.barred: dict[Link | int, float] = {}


class Network:
    """`order` has each operation after those that it waits for."""

    def __init__(self, graph: ShopGraph, plan: Plan) -> None:
        size = graph.size
        number = float if graph.horizon + max(graph.tail) < EXACT_FLOATS else int
        links = [Link(index) for index in range(size)]
        for link, ways in zip(links, graph.ways):
            link.ways = [(machine, number(time)) for machine, time in ways]
        self.last_of_job: list[Link] = []
        for job, steps in graph.working_jobs():
            released = Link(-1, end=number(graph.release[job]))
            delivered = Link(size, rest=number(graph.tail[job]))
            chain = [released, *links[steps.start : steps.stop], delivered]
            for earlier, later in zip(chain, chain[1:]):
                earlier.job_after, later.job_before = later, earlier
            self.last_of_job.append(chain[-2])
        self.machine_ends = [Link(size) for _ in range(graph.machines)]
        self.load([links[step] for step in plan.order], plan.machine)

    def load(self, order: list[Link], machine: list[int]) -> None:
        self.order, self.machine = order[:], machine[:]
        last = [Link(-1) for _ in self.machine_ends]
        for place, link in enumerate(self.order):
            link.place, link.machine = place, machine[link.index]
            link.time = dict(link.ways)[link.machine]
            link.before = last[link.machine]
            link.before.after = last[link.machine] = link
        for link, end in zip(last, self.machine_ends):
            link.after, end.before = end, link
        self._retime(0, len(self.order) - 1)

    def move(self, link: Link, before: Link, machine: int, time: float) -> None:
        """Put an operation right after `before`. The caller has made sure that no cycle forms."""
        link.before.after, link.after.before = link.after, link.before
        after = before.after
        link.before, link.after, link.machine, link.time = before, after, machine, time
        before.after = after.before = link
        self.machine[link.index] = machine
        first = last = link.place
        if before.place > last:
            last = before.place
            self._reorder(first, self._with_followers_last(link, last))
        elif after.place < first:
            first = after.place
            self._reorder(first, self._with_leaders_first(link, first))
        self._retime(first, last)

    def _with_followers_last(self, link: Link, last: int) -> list[Link]:
        """The order from the link to `last`, with all that now wait for it moved behind."""
        others, followers = [], {link: None}
        for other in self.order[link.place + 1 : last + 1]:
            if other.job_before in followers or other.before in followers:
                followers[other] = None
            else:
                others.append(other)
        return [*others, *followers]

    def _with_leaders_first(self, link: Link, first: int) -> list[Link]:
        """The order from `first` to the link, with all that it now waits for moved ahead."""
        others, leaders = [], {link: None}
        for other in reversed(self.order[first : link.place]):
            if other.job_after in leaders or other.after in leaders:
                leaders[other] = None
            else:
                others.append(other)
        return [*others, *leaders][::-1]

    def _reorder(self, first: int, links: list[Link]) -> None:
        self.order[first : first + len(links)] = links
        for place, link in enumerate(links, first):
            link.place = place

    def _retime(self, first: int, last: int) -> None:
        """Ends can have changed only from `first` on, and rests only up to `last`."""
        for link in self.order[first:]:
            in_job = link.job_before.end
            on_machine = link.before.end
            link.end = (in_job if in_job > on_machine else on_machine) + link.time
        for link in self.order[last::-1]:
            in_job = link.job_after.rest
            on_machine = link.after.rest
            link.rest = (in_job if in_job > on_machine else on_machine) + link.time
