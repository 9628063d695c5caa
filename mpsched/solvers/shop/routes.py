"""A shop as lists by operation, and a schedule as one list of all operations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...model.columns import as_list
from ...model.objectives import Objective, WorstJob
from ...model.search import Orders
from ...model.shop import NO_FAMILY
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
        self.first = [0] * (self.jobs + 1)
        self.job: list[int] = []
        self.ways: list[tuple[Way, ...]] = []
        # For each machine, each operation's row in its workload, and the rows of skips.
        self._rows: list[dict[int, int]] = [{} for _ in shop.machines]
        self._skips: list[list[int]] = [[] for _ in shop.machines]
        self._number(objective)
        self.size = len(self.job)
        self.quickest = [min([time for _, time in ways]) for ways in self.ways]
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
        self.horizon = max(self.release) + 1 + sum(time for ways in self.ways for _, time in ways)
        tails = objective.tails if isinstance(objective, WorstJob) else None
        self.tail = [0] * self.jobs
        if tails is not None:
            self.tail = [max(tail, -self.horizon) for tail in as_list(tails)]

    def _number(self, objective: Objective) -> None:
        rows = sorted(
            (job, step, index, row, time)
            for index, machine in enumerate(objective.shop.machines)
            for row, (job, step, time) in enumerate(
                zip(machine.job, machine.step, as_list(machine.time))
            )
        )
        last = None
        for job, step, machine, row, time in rows:
            if not time:
                self._skips[machine].append(row)
                continue
            if (job, step) == last:
                self.ways[-1] += ((machine, time),)
            else:
                last = job, step
                self.job.append(job)
                self.ways.append(((machine, time),))
                self.first[job + 1] += 1
            self._rows[machine][len(self.job) - 1] = row
        for job in range(self.jobs):
            self.first[job + 1] += self.first[job]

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

    def machine_kinds(self) -> list[int]:
        """Machines of one kind differ only in name. The first of them gives the kind its number."""
        work: list[list[tuple[int, int]]] = [[] for _ in range(self.machines)]
        for operation, ways in enumerate(self.ways):
            for machine, time in ways:
                work[machine].append((operation, time))
        traits = list(zip(work, self.changeovers, self.clocks))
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
        orders: list[list[int]] = [[] for _ in range(self.machines)]
        for operation in lineup.order:
            machine = lineup.machine[operation]
            orders[machine].append(self._rows[machine][operation])
        return [order + skips for order, skips in zip(orders, self._skips)]

    def lineup(self, orders: Orders) -> Lineup:
        """The reverse of `orders`."""
        sequences = []
        for rows, order in zip(self._rows, orders):
            operation_of = {row: operation for operation, row in rows.items()}
            sequences.append([operation_of[row] for row in as_list(order) if row in operation_of])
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
