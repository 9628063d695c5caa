"""A forward beam search, after Libralesso et al. (2022). Each level adds a job to the prefixes."""

from __future__ import annotations

from contextlib import suppress
from heapq import nsmallest
from operator import add, itemgetter, mul
from typing import ClassVar, NamedTuple, Protocol

from ...model.budget import Budget, Stopped
from ...model.features import SCANNED
from .guide import GuidePrices, PrefixGuide
from .sequencing import Front, Linked, Sequencing, jobs_in

# A pass aims to end with this share of its budget unused, since a late one is cut short.
SPARE = 0.02
# So many children are looked at for each that is kept, as some will have a better twin.
SHORTLIST = 2
FINALISTS = 8
# Nominal seconds for the guide to price one job, and for one of a plain child's machines.
PRICE_SECONDS, PLAIN_CELL_SECONDS = 1.2e-6, 1.1e-7


class PrefixLevel(Protocol):
    """The prefixes of one length. `jobs` are those within reach that some of them leave open."""

    # A prefix may go on with so many of the first jobs that it has left open.
    REACH: ClassVar[int]
    # What a prefix takes for each job of the problem, its children included.
    BYTES: ClassVar[int]
    jobs: list[int]
    width: int

    def __init__(self, problem: Sequencing) -> None: ...

    def typical(self) -> tuple[list[float], list[float], list[float]]:
        """The share that leaves each job open, and a typical front and work done by machine."""

    @staticmethod
    def seconds(problem: Sequencing, jobs: int) -> tuple[float, float]:
        """What `grow` nominally takes with so many open jobs: at least, and for each prefix."""

    def grow(self, prices: GuidePrices, width: int, newcomer: int | None, budget: Budget) -> None:
        """Keep the best children, of which no two have the same jobs and the same last one."""

    def best(self, count: int) -> list[list[int]]:
        """The prefixes that cost least so far."""


def beam_search(
    problem: Sequencing, guide: PrefixGuide, level: PrefixLevel, budget: Budget, max_width: int
) -> list[list[int]]:
    """Some good orders, from one pass that is as wide as the budget allows."""
    reach, spare = len(level.jobs), SPARE * budget.remaining()
    # Recent real and nominal seconds, whose ratio is how slow this CPU is just now.
    real = nominal = 1e-3
    with suppress(Stopped):
        for placed in range(problem.jobs):
            began, (least, each) = budget.spent(), level.seconds(problem, len(level.jobs))
            least += len(level.jobs) * PRICE_SECONDS
            work, left = least + level.width * each, problem.jobs - placed
            share = ((budget.remaining() - spare) * nominal / real - work) / left
            # Levels get cheaper as the jobs run out.
            mean_each = each * (1 - 0.4 * min(1, reach / left))
            width = int(max(1, min((share - least) / mean_each, max_width)))
            newcomer = placed + reach if placed + reach < problem.jobs else None
            level.grow(guide.prices(placed, level.jobs, *level.typical()), width, newcomer, budget)
            budget.check(work)
            real, nominal = 0.8 * real + budget.spent() - began, 0.8 * nominal + work
    prefixes = level.best(FINALISTS)
    return [[*prefix, *sorted(set(range(problem.jobs)) - set(prefix))] for prefix in prefixes]


class _BeamPrefix(NamedTuple):
    cost: int
    front: Front
    worked: list[int]
    placed: int  # a bit for each job
    jobs: Linked


class PlainLevel:
    """A `PrefixLevel` without numpy."""

    REACH: ClassVar[int] = 100
    BYTES: ClassVar[int] = 200

    def __init__(self, problem: Sequencing) -> None:
        self._problem = problem
        self._nodes = [_BeamPrefix(0, problem.start, [0] * problem.machines, 0, None)]
        self.jobs, self.width = list(range(min(problem.jobs, self.REACH))), 1

    def typical(self) -> tuple[list[float], list[float], list[float]]:
        sample = self._nodes[:: self.width // 8 + 1]
        placed = [sum([node.placed >> job & 1 for node in sample]) for job in self.jobs]
        first = sample[0]
        shares = [1 - count / len(sample) for count in placed]
        return shares, [*first.front[: self._problem.machines]], [*first.worked]

    @staticmethod
    def seconds(problem: Sequencing, jobs: int) -> tuple[float, float]:
        cells = jobs * (problem.machines * (1 if problem.features <= SCANNED else 2) + 8)
        return jobs * PRICE_SECONDS, cells * PLAIN_CELL_SECONDS

    def grow(self, prices: GuidePrices, width: int, newcomer: int | None, budget: Budget) -> None:
        problem, idle, last = self._problem, prices.idle, self._problem.machines - 1
        after, charged = problem.after, problem.charged
        offers = [
            (job, 1 << job, price, price + sum(map(mul, idle, problem.routes[job])))
            for job, price in zip(self.jobs, prices.open_jobs)
        ]
        children = []
        for node in self._nodes:
            budget.check()
            open_offers = [offer for offer in offers if not node.placed & offer[1]]
            base = sum(map(itemgetter(2), open_offers)) - sum(map(mul, idle, node.worked))
            for job, _, _, saved in open_offers:
                front = after(node.front, job)
                cost = charged(node.cost, job, front[last])
                children.append((base + cost + sum(map(mul, idle, front)) - saved, job, cost, node))
        kept: dict[tuple[int, int], _BeamPrefix] = {}
        for _, job, cost, node in nsmallest(SHORTLIST * width, children, key=itemgetter(0)):
            placed = node.placed | 1 << job
            if len(kept) < width and (placed, job) not in kept:
                worked = list(map(add, node.worked, problem.routes[job]))
                front = after(node.front, job)
                kept[placed, job] = _BeamPrefix(cost, front, worked, placed, (job, node.jobs))
        self._nodes, self.width, by_all = list(kept.values()), len(kept), -1
        for node in self._nodes:
            by_all &= node.placed
        self.jobs = [job for job in self.jobs if not by_all >> job & 1]
        self.jobs += [] if newcomer is None else [newcomer]

    def best(self, count: int) -> list[list[int]]:
        return [jobs_in(node.jobs) for node in nsmallest(count, self._nodes, key=itemgetter(0))]
