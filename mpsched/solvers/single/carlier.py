"""Carlier's (1982) branch and bound, with edge finding, from both ends.

Each round asks whether some schedule meets a target, first the lower bound and then the middle
of what is still open. A fixed target makes edge finding far stronger than a slowly falling one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import cycle

from ...kernels import plain
from ...model.budget import Budget
from ...model.search import Search
from .jobs import Jobs
from .preemptive import find_edges, preemptive_bound
from .schrage import Conflict, conflict, schrage

# The raised release dates and the raised delivery times of a node, by job.
RaisedTimes = tuple[dict[int, int], dict[int, int]]
# Up to this size, edge finding on every job costs less than the nodes that it saves.
# Above it, only jobs that have interfered are examined.
ALL_SUSPECTS = 100
FILLING_ROUNDS = 8


def branch_and_bound(
    jobs: Jobs, search: Search, budget: Budget, enough: int = 0, nodes: float = math.inf
) -> None:
    """Search until proof, a value of `enough` or less, or `nodes` nodes. `jobs` holds lists."""
    if search.offer([schrage(jobs, budget)]) > max(search.bound, enough):
        search.raise_bound(preemptive_bound(jobs, budget))
    suspects = set(range(jobs.size) if jobs.size <= ALL_SUSPECTS else ())
    target = max(search.bound, enough)
    while search.value > max(search.bound, enough):
        forward = _explore(jobs, target, suspects, budget)
        backward = (order[::-1] for order in _explore(jobs.reverse(), target, suspects, budget))
        for tree in cycle([forward, backward]):
            order = next(tree, None)
            if order is None:
                search.raise_bound(target + 1)
                break
            if search.offer([order]) <= target:
                break
            nodes -= 1
            if nodes <= 0:
                return
        target = (search.bound + search.value - 1) // 2


def _explore(jobs: Jobs, target: int, suspects: set[int], budget: Budget) -> Iterator[list[int]]:
    """The order of each live node. One of them meets `target` if any order can."""
    stack: list[RaisedTimes] = [({}, {})]
    while stack:
        node = stack.pop()
        tight = _tighten(jobs, node, target, suspects, budget)
        if tight is None:
            continue
        order = schrage(tight, budget)
        found = conflict(tight, order)
        if found is not None:
            suspects.add(found.job)
            stack += _children(tight, node, found, target)
        yield order
        if found is not None and jobs.size > ALL_SUSPECTS:
            yield from _fill_gap(tight, order, target, budget)


def _fill_gap(jobs: Jobs, order: list[int], target: int, budget: Budget) -> Iterator[list[int]]:
    """Orders in which no job too long for the gap before the block takes its place.

    Branching would rule such jobs out one at a time, and there may be thousands of them.
    """
    jobs = jobs._replace(release=jobs.release[:])
    for _ in range(FILLING_ROUNDS):
        found = conflict(jobs, order)
        if found is None:
            return
        value, critical, _ = plain.latest_delivery(*jobs, order)
        gap = jobs.processing[found.job] - (value - target)
        if gap < 0:
            return
        opens = min(plain.take(jobs.release, found.block))
        for job in (found.job, *order[critical + 1 :]):
            if jobs.processing[job] > gap and jobs.release[job] < opens:
                jobs.release[job] = jobs.release[found.block[-1]]
        order = schrage(jobs, budget)
        yield order


def _tighten(
    jobs: Jobs, node: RaisedTimes, target: int, suspects: set[int], budget: Budget
) -> Jobs | None:
    """The node's instance after edge finding both ways, which also updates `node`."""
    tight = Jobs(jobs.release[:], jobs.processing, jobs.delivery[:])
    sides = [(tight, node[0]), (tight.reverse(), node[1])]
    for side, raised in sides:
        for job, date in raised.items():
            side.release[job] = date
    for turn, (side, raised) in enumerate(cycle(sides)):
        found = find_edges(side, target, suspects, budget)
        if found is None:
            return None
        if not found and (turn or not suspects):
            break
        raised.update(found)
        for job, date in found.items():
            side.release[job] = date
    return tight


def _children(jobs: Jobs, node: RaisedTimes, found: Conflict, target: int) -> list[RaisedTimes]:
    """The interference job before or after the whole block, the more promising child last."""
    release, processing, delivery = jobs
    job, block = found
    first = min(plain.take(release, block))
    work = sum(plain.take(processing, block))
    last = min(plain.take(delivery, block))
    heads, tails = node
    before = release[job] + processing[job] + work + last
    after = first + work + processing[job] + delivery[job]
    children = [
        (before, ({**heads}, {**tails, job: work + last})),
        (after, ({**heads, job: first + work}, {**tails})),
    ]
    children.sort(key=lambda child: -child[0])
    return [child for bound, child in children if bound <= target]
