"""Finds the operation that each entry of a schedule file means, for `check` and `--start`."""

from __future__ import annotations

from collections import defaultdict
from copy import deepcopy
from functools import partial
from typing import NamedTuple

from .column_math import Vector, groups, joined, order_by, vector, where, zeros
from .columns import Column, as_list, total
from .errors import InputError, quoted
from .listed_schedule import ListedSchedule
from .problem import Problem
from .shop import ShopView


class Matched(NamedTuple):
    """Rows of one machine's workload in the file's order, each once, and their entries."""

    rows: Vector
    # A slice where they are all, so that no column of the file needs a copy.
    entries: Vector | slice


class Wording:
    """Operations and machines as messages name them."""

    def __init__(self, problem: Problem, shop: ShopView) -> None:
        self._problem, self._shop = problem, shop

    def job(self, job: int) -> str:
        return f"job {spoken(self._problem.job_names[job])}"

    def operation(self, machine: int, row: int) -> str:
        workload = self._shop.machines[machine]
        job, step = self.job(workload.job[row]), workload.step_name(row)
        return f"step {spoken(step)} of {job}" if step else job

    def on(self, machine: int) -> str:
        """Such as " on machine 2", or nothing where schedules name no machine."""
        if "machine" not in self._problem.schedule_columns:
            return ""
        return f" on machine {spoken(self._problem.machine_names[machine])}"


class Matching:
    """`machines` has what each one runs. `violations` has what is unknown, twice there or missing.

    A file that names no machine is a list of jobs, which all machines take in that order.
    """

    def __init__(
        self, listing: ListedSchedule, problem: Problem, shop: ShopView, in_numpy: bool
    ) -> None:
        self._listing, self._shop, self._in_numpy = listing, shop, in_numpy
        self._words = Wording(problem, shop)
        self.violations = deepcopy(listing.unknown)
        if shop.in_line and not any(machine.step_names for machine in shop.machines):
            self.machines = self._match_jobs()
        else:
            self.machines = self._match_steps()

    def orders(self) -> list[Column]:
        """Each machine's rows by their times, if any, and then the skips that are not listed."""
        times = [vector(column, self._in_numpy) for column in self._listing.times]
        orders: list[Column] = []
        for machine, (rows, entries) in zip(self._shop.machines, self.machines):
            if times:
                rows = rows[order_by(*(column[entries] for column in times))]
            skips = vector(machine.time, self._in_numpy) == 0
            skips[rows] = False
            orders.append(joined([rows, where(skips)]))
        return orders

    def _match_jobs(self) -> list[Matched]:
        """Where each job visits each machine once, its index is its row."""
        listing, machines = self._listing, len(self._shop.machines)
        jobs = vector(listing.job, self._in_numpy)
        parts: list[Vector | slice] = [slice(None)] * machines
        if listing.machine is not None and machines > 1:
            parts = list(groups(vector(listing.machine, self._in_numpy), machines))
        return [self._each_once(index, jobs[part], part) for index, part in enumerate(parts)]

    def _each_once(self, machine: int, rows: Vector, entries: Vector | slice) -> Matched:
        """Keep the first entry for each job, and report the repeated and the missing ones."""
        shop, in_numpy = self._shop, self._in_numpy
        listed = zeros(shop.jobs, in_numpy)
        listed[rows] = 1
        if total(listed) < len(rows):
            given = vector(range(len(self._listing.job)), in_numpy)[entries]
            first = zeros(shop.jobs, in_numpy)
            # Of several values for one place, the last stays.
            first[rows[::-1]] = given[::-1]
            self.violations.add_each(
                where(first[rows] != given),
                lambda at: self._twice(machine, rows[at], given[at], first[rows[at]]),
            )
            kept = where(first[rows] == given)
            rows, entries = rows[kept], given[kept]
        missing = listed == 0
        if not shop.zeros_wait:
            missing = missing & (vector(shop.machines[machine].time, in_numpy) > 0)
        self.violations.add_each(where(missing), partial(self._missing, machine))
        return Matched(rows, entries)

    def _match_steps(self) -> list[Matched]:
        """For any routes: job by job, each entry is given to one of the job's steps."""
        shop, listing = self._shop, self._listing
        # For each job and each of its steps, the row on each machine that may run it.
        routes: list[list[dict[int, int]]] = [[{} for _ in range(steps)] for steps in shop.steps]
        for index, machine in enumerate(shop.machines):
            for row, (job, step) in enumerate(zip(machine.job, machine.step)):
                routes[job][step][index] = row
        entries_of: dict[int, list[int]] = defaultdict(list)
        for entry, job in enumerate(as_list(listing.job)):
            entries_of[job].append(entry)
        found: list[list[tuple[int, int]]] = [[] for _ in shop.machines]
        for job, route in enumerate(routes):
            visits = self._visits(job, route, entries_of[job])
            for step, ways in enumerate(route):
                if step in visits:
                    entry, index = visits[step]
                    if index in ways:
                        found[index].append((entry, ways[index]))
                elif shop.zeros_wait or not self._is_skip(ways):
                    self.violations.add(self._missing(*next(iter(ways.items())), len(ways) == 1))
        return [
            Matched(*(vector([pair[at] for pair in pairs], self._in_numpy) for at in (1, 0)))
            for pairs in map(sorted, found)
        ]

    def _visits(
        self, job: int, route: list[dict[int, int]], entries: list[int]
    ) -> dict[int, tuple[int, int]]:
        """For each step that is listed, its entry and the machine that this names."""
        listing, shop, words = self._listing, self._shop, self._words
        if shop.waits and not all(listing.step and listing.step[entry] for entry in entries):
            self._require_known_turns(job, route)
        if listing.machine is None and len(shop.machines) > 1:
            return self._whole_route(job, route, entries)
        first_ways = [next(iter(ways.items())) for ways in route]
        named = {shop.machines[at].step_name(row): i for i, (at, row) in enumerate(first_ways)}
        names = {entry: listing.step[entry] if listing.step else "" for entry in entries}
        # Entries that name their step come first, and otherwise the earlier ones.
        for column in reversed(listing.times):
            entries.sort(key=column.__getitem__)
        entries.sort(key=lambda entry: not names[entry])
        visits: dict[int, tuple[int, int]] = {}
        for entry in entries:
            index = 0 if listing.machine is None else int(listing.machine[entry])
            name, line = names[entry], listing.line[entry]
            step = named.get(name) if name else self._next_visit(route, visits, entry, index)
            if step is None:
                lacking = f" {spoken(name)}" if name else words.on(index)
                self.violations.add(f"line {line}: {words.job(job)} has no step{lacking}")
            elif step in visits:
                at, row = first_ways[step]
                place = len(route[step]) == 1
                self.violations.add(self._twice(at, row, entry, visits[step][0], place))
            else:
                visits[step] = entry, index
                if index not in route[step]:
                    allowed = " or".join(map(words.on, list(route[step])[:5]))
                    self.violations.add(
                        f"line {line}: {words.operation(*first_ways[step])} cannot run"
                        f"{words.on(index)}, only{allowed}{' or others' * (len(route[step]) > 5)}"
                    )
        return visits

    def _require_known_turns(self, job: int, route: list[dict[int, int]]) -> None:
        """Entries that name no step are taken as the job's visits to their machine, in turn."""
        machines = [at for ways in route if not self._is_skip(ways) for at in ways]
        is_chain = all(
            any(wait[:2] == (job, step - 1) for wait in self._shop.waits_of(job, step))
            for step in range(1, len(route))
        )
        if not is_chain and len(set(machines)) < len(machines):
            raise InputError(
                f"{self._words.job(job)} has steps that share a machine and need not run in turn, "
                "so the schedule needs a column named step"
            )

    def _next_visit(
        self, route: list[dict[int, int]], visits: dict[int, tuple[int, int]], entry: int, at: int
    ) -> int | None:
        """The first step that this machine may run and that has no entry yet, if there is one."""
        times = [column[entry] for column in self._listing.times]
        steps = [step for step, ways in enumerate(route) if at in ways]
        if not times and len(steps) > 1 and any(len(route[step]) > 1 for step in steps):
            raise InputError(
                f"line {self._listing.line[entry]} of the schedule could mean several steps; "
                "add a column named step, or times"
            )
        instant = len(times) == 2 and times[0] == times[1]
        return min(
            steps,
            key=lambda step: (step in visits, self._is_skip(route[step]) != instant),
            default=None,
        )

    def _whole_route(
        self, job: int, route: list[dict[int, int]], entries: list[int]
    ) -> dict[int, tuple[int, int]]:
        if any(len(ways) > 1 for ways in route):
            raise InputError(
                f"{self._words.job(job)} has a choice of machines, so the schedule needs a column "
                "named machine"
            )
        lines = self._listing.line
        for entry in entries[1:]:
            self.violations.add(
                f"line {lines[entry]}: {self._words.job(job)} is listed twice, "
                f"first on line {lines[entries[0]]}"
            )
        return {step: (entries[0], min(ways)) for step, ways in enumerate(route) if entries}

    def _is_skip(self, ways: dict[int, int]) -> bool:
        return not any(self._shop.machines[index].time[row] for index, row in ways.items())

    def _twice(self, machine: int, row: int, entry: int, other: int, place: bool = True) -> str:
        first, second = sorted(self._listing.line[each] for each in (entry, other))
        return (
            f"line {second}: {self._words.operation(machine, row)} is listed twice"
            f"{self._words.on(machine) * place}, first on line {first}"
        )

    def _missing(self, machine: int, row: int, place: bool = True) -> str:
        return f"{self._words.operation(machine, row)} is missing{self._words.on(machine) * place}"


def spoken(name: str) -> str:
    """A name in a sentence: in quotes, unless it is a number."""
    return name if name.isdigit() else quoted(name)
