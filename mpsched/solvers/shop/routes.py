"""A shop as lists by operation, and a schedule as one list of all operations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, count
from operator import itemgetter
from typing import NamedTuple

from ...model.columns import as_list, total
from ...model.objectives import Objective, WorstJob
from ...model.search import Orders
from ...model.shop import NO_FAMILY, ShopView
from .clocks import clocks_of

# A machine that may run an operation, and how long it takes there.
Way = tuple[int, int]
NONE = -1


class Lineup(NamedTuple):
    """`order` has each operation after all that it waits for. `machine` goes by operation."""

    order: list[int]
    machine: list[int]


class Routes:
    """Operations are numbered through, job by job. Skips are left out, so every time is above 0.

    Job j has the operations from first[j] up to first[j + 1]. `tail` is by job, as in `WorstJob`.
    """

    def __init__(self, objective: Objective) -> None:
        self.objective, shop = objective, objective.shop
        self.jobs, self.machines = shop.jobs, len(shop.machines)
        self._skips: list[list[int]] = [[] for _ in shop.machines]
        self._number(shop)
        self.size = len(self.job)
        self.quickest = [min(ways, key=itemgetter(1))[1] for ways in self.ways]
        self.mean_time = sum(self.quickest) / self.size if self.size else 1
        self.per_machine = max(1, self.size // self.machines)
        self.adds_up = not isinstance(objective, WorstJob)
        self.flexible = shop.rows > shop.operations
        self.release = [0] * self.jobs if shop.release is None else as_list(shop.release)
        self.family = [0] * self.jobs if shop.family is None else as_list(shop.family)
        self.changeovers = [machine.changeovers for machine in shop.machines]
        self.clocks = clocks_of([machine.calendar for machine in shop.machines])
        always_open = all(clock.always_open for clock in self.clocks)
        # Whether the score is the longest path in a graph whose lengths no order changes.
        self.is_longest_path = always_open and not self.adds_up and not any(self.changeovers)
        self.weight = [1] * self.jobs if shop.weight is None else as_list(shop.weight)
        # No schedule without changeovers and calendars, and without needless idling, is longer.
        self.horizon = max(self.release) + 1 + sum(total(each.time) for each in shop.machines)
        tails = objective.tails if isinstance(objective, WorstJob) else None
        self.tail = [0] * self.jobs
        if tails is not None:
            self.tail = [max(tail, -self.horizon) for tail in as_list(tails)]

    def _number(self, shop: ShopView) -> None:
        first_step = [0, *accumulate(shop.steps)]
        slots = [
            [first_step[job] + step for job, step in zip(machine.job, machine.step)]
            for machine in shop.machines
        ]
        ways: list[list[Way]] = [[] for _ in range(first_step[-1])]
        for index, machine in enumerate(shop.machines):
            for row, (slot, time) in enumerate(zip(slots[index], as_list(machine.time))):
                if time:
                    ways[slot].append((index, time))
                else:
                    self._skips[index].append(row)
        # How many operations come before each step, which is its own number unless it is a skip.
        number = [0, *accumulate(map(bool, ways))]
        self.ways = [tuple(each) for each in ways if each]
        self.first = [number[slot] for slot in first_step]
        self.job = [job for job in range(self.jobs) for _ in self.of_job(job)]
        # For each machine, the operation in each row of its workload.
        self._operations = [
            [number[slot] if ways[slot] else NONE for slot in each] for each in slots
        ]

    def of_job(self, job: int) -> range:
        return range(self.first[job], self.first[job + 1])

    def working_jobs(self) -> Iterator[tuple[int, range]]:
        """The jobs that have an operation, each with its operations."""
        return ((job, steps) for job in range(self.jobs) if (steps := self.of_job(job)))

    def counts(self, operation: int) -> bool:
        """Whether its own end bears on the score. A job without a due date has no lateness."""
        return self.tail[self.job[operation]] >= 0

    def times(self, machine: list[int]) -> list[int]:
        """Each operation's time on the machine chosen for it."""
        if not self.flexible:
            return self.quickest
        return [dict(ways)[chosen] for ways, chosen in zip(self.ways, machine)]

    @cached_property
    def work_kinds(self) -> list[int]:
        """Machines of one kind differ at most in their hours. A kind is its first machine."""
        times = (as_list(machine.time) for machine in self.objective.shop.machines)
        traits = list(zip(self._operations, times, self.changeovers))
        return [traits.index(each) for each in traits]

    @cached_property
    def kinds(self) -> list[int]:
        """The same for machines that differ only in name."""
        traits = list(zip(self.work_kinds, self.clocks))
        return [traits.index(each) for each in traits]

    def heads_and_tails(self, times: list[int]) -> tuple[list[int], list[int]]:
        """The time that its own job needs before and after each operation."""
        heads, tails = [0] * self.size, [0] * self.size
        for job, steps in self.working_jobs():
            before = self.release[job]
            after = self.tail[job] + sum(times[steps.start : steps.stop])
            for operation in steps:
                after -= times[operation]
                heads[operation], tails[operation] = before, after
                before += times[operation]
        return heads, tails

    def job_ends(self, lineup: Lineup) -> list[int]:
        """When each job is done."""
        ready, free = self.release[:], [0] * self.machines
        set_for, times = [NO_FAMILY] * self.machines, self.times(lineup.machine)
        for operation in lineup.order:
            job, at = self.job[operation], lineup.machine[operation]
            changeover = self.changeovers[at].get((set_for[at], self.family[job]), 0)
            end = self.clocks[at].end_of(free[at], changeover, ready[job], times[operation])
            ready[job], free[at], set_for[at] = end, end, self.family[job]
        return ready

    def score(self, lineup: Lineup) -> int:
        return self.objective.score(self.job_ends(lineup))

    def orders(self, lineup: Lineup) -> Orders:
        """The schedule as a search takes it."""
        sequences: list[list[int]] = [[] for _ in range(self.machines)]
        for operation in lineup.order:
            sequences[lineup.machine[operation]].append(operation)
        orders = []
        for sequence, operations, skips in zip(sequences, self._operations, self._skips):
            row_of = dict(zip(operations, count()))
            orders.append([row_of[operation] for operation in sequence] + skips)
        return orders

    def lineup(self, orders: Orders) -> Lineup:
        """The reverse of `orders`."""
        sequences = [
            [operations[row] for row in as_list(order) if operations[row] != NONE]
            for operations, order in zip(self._operations, orders)
        ]
        lineup = self.merged(sequences)
        assert lineup is not None
        return lineup

    def merged(self, sequences: list[list[int]]) -> Lineup | None:
        """The lineup of each machine's sequence of operations, or None if they form a cycle."""
        machine, following = [NONE] * self.size, [NONE] * self.size
        waits = [1] * self.size
        for _, steps in self.working_jobs():
            waits[steps.start] = 0
        for index, sequence in enumerate(sequences):
            for operation in sequence:
                machine[operation] = index
            for earlier, later in zip(sequence, sequence[1:]):
                following[earlier] = later
                waits[later] += 1
        order = [operation for operation, count in enumerate(waits) if not count]
        for operation in order:
            in_job = operation + 1 if operation + 1 < self.first[self.job[operation] + 1] else NONE
            for successor in (in_job, following[operation]):
                if successor != NONE:
                    waits[successor] -= 1
                    if not waits[successor]:
                        order.append(successor)
        return Lineup(order, machine) if len(order) == self.size else None
