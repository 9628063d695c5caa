"""One time-boxed run of a flow shop search, as a task for a worker."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ... import kernels as backends
from ...engine.resources import MEGABYTE, usable_memory
from ...engine.serve import Task
from ...model.budget import Budget
from ...model.columns import Column, as_list
from ...model.search import Orders
from ..run import Run
from .beams import bounded_search, guided_search
from .bounds import raise_common_order_bound
from .greedy import iterated_greedy
from .guide import Guide
from .line import Line
from .slope import between, slope_order

# All beams together take at most this, or half of the memory that can be had.
BEAM_MEMORY = 500 * MEGABYTE
WORKING_MEMORY = 4 * MEGABYTE
# An attempt that cannot keep to its seconds is cut short this far past them.
OVERRUN = 0.5
# Levels of an "ends" pass, which leaves the middle to the slope order.
END_LEVELS = 48
# Each bounded pass's share of the time then left, and whether it aims at the bound.
PASSES = ((0.03, True), (0.06, False), (0.1, True), (0.25, False), (0.1, True), (1, False))


class Attempt(NamedTuple):
    """`method` is "guided", "bounded", "ends" or "greedy". `variant` makes runs differ."""

    method: str
    seconds: float
    variant: int = 0


class _Terms(NamedTuple):
    """What all attempts of one round start from. `upper` is the best common order's makespan."""

    backend: str
    machines: int
    memory: int
    upper: int
    common_order_bound: int
    bound: int
    passing: bool


class _Found(NamedTuple):
    """An attempt's best schedule, if it has one, and what it proved."""

    orders: Orders | None
    common_order_bound: int


class Attempts:
    """Runs attempts side by side, and offers what they find.

    Attempts take every job to queue at every machine. Skips can only shorten their schedules, but
    void their bounds.
    """

    def __init__(self, line: Line, run: Run) -> None:
        self._line, self._run = line, run
        self._queueing = Line(line.times, line.kernels)
        self.passing = not line.one_order_suffices
        # Beams compete with the best common order, which passing may since have beaten.
        self.best_common = 2**62
        # The best common order's makespan that each method has found.
        self.reached: dict[str, int] = {}
        self._common_bound = 0
        self._common_order: Column = None
        if run.search.orders:
            self._keep_if_best(run.search.orders[0])

    @property
    def common_bound(self) -> int:
        """No common order that a beam could find is better."""
        return max(self._common_bound, self._run.search.common_order_bound)

    def offer_common(self, order: Column) -> int:
        """Offer one job order for all machines. Returns its makespan if no job skips."""
        orders, value = self._keep_if_best(order)
        self._run.search.offer(orders)
        return value

    def _keep_if_best(self, order: Column) -> tuple[Orders, int]:
        """Remember the order if no common one has done better."""
        orders = [self._run.kernels.column(order)] * self._line.machines
        value = self._queueing.longest_path(orders)
        if value < self.best_common:
            self.best_common, self._common_order = value, orders[0]
        return orders, value

    def run(self, attempts: Sequence[Attempt], lanes: int = 0) -> None:
        """Run `lanes` at a time, or all at once."""
        line, run, search = self._line, self._run, self._run.search
        lanes = lanes or len(attempts)
        memory = min(BEAM_MEMORY, (usable_memory() or 2 * BEAM_MEMORY) // 2) // lanes
        terms = _Terms(
            run.kernels.NAME, line.machines, max(memory, MEGABYTE),
            self.best_common, self.common_bound, search.bound, self.passing,
        )  # fmt: skip
        arrays = {f"times {machine}": column for machine, column in enumerate(line.times)}
        if attempts[0].method == "greedy":
            start = search.orders if self.passing else [self._common_order] * line.machines
            for machine, order in enumerate(start):
                arrays[f"order {machine}"] = run.kernels.column(order)
        tasks = [(attempt, terms) for attempt in attempts]
        budget = run.budget.share(until=lambda: search.proved)
        finished: Iterable[tuple[int, _Found | None]] = run.workers.as_finished(
            _attempt, tasks, arrays, lanes, budget=budget, side_by_side=lanes
        )
        # In a run that must repeat, the order of arrival may not decide a tie.
        for index, found in sorted(finished) if budget.repeatable else finished:
            if found:
                self._take(attempts[index], found)

    def _take(self, attempt: Attempt, found: _Found) -> None:
        """Hand an attempt's schedule and bound to the search."""
        if found.orders and attempt.method == "greedy" and self.passing:
            self._run.search.offer(found.orders)
        elif found.orders:
            value = self.offer_common(found.orders[0])
            self.reached[attempt.method] = min(value, self.reached.get(attempt.method, value))
        self._common_bound = max(self._common_bound, found.common_order_bound)
        raise_common_order_bound(found.common_order_bound, self._line, self._run)


def _attempt(task: Task, attempt: Attempt, terms: _Terms) -> _Found:
    """The worker's side of one attempt."""
    # Once it has freed a block this large, glibc keeps smaller ones, and pages fault only once.
    bytes(WORKING_MEMORY)
    budget = task.budget.share(attempt.seconds, OVERRUN)
    kernels, machines = backends.load(terms.backend), range(terms.machines)
    line = Line([kernels.column(task.arrays[f"times {machine}"]) for machine in machines], kernels)
    if attempt.method == "greedy":
        start = [kernels.column(task.arrays[f"order {machine}"]) for machine in machines]
        orders = iterated_greedy(line, start, terms.passing, attempt.variant, budget, terms.bound)
        return _Found(orders, 0)
    if attempt.method == "guided":
        guide = Guide([as_list(times) for times in line.times], attempt.variant, budget)
        ends = guided_search(terms.backend).guided_beam(guide, budget, terms.memory)
        return _Found([between(ends, slope_order(line))], 0)
    return _bounded_passes(line, attempt, terms, budget)


def _bounded_passes(line: Line, attempt: Attempt, terms: _Terms, budget: Budget) -> _Found:
    """Ever wider passes, since a proof is far quicker once the best makespan is known.

    Some look only for a makespan at the bound, which prunes hardest.
    """
    beam, middle = bounded_search(terms.backend), slope_order(line)
    levels = min(END_LEVELS, line.jobs) if attempt.method == "ends" else line.jobs
    least = beam.least_seconds(line.jobs, line.machines) * levels / line.jobs
    best, upper, bound = None, terms.upper, terms.common_order_bound
    for share, at_bound in PASSES:
        seconds = share * budget.remaining()
        if bound < upper and (seconds > least or share == 1) and not budget.is_over():
            part = budget.share(seconds, OVERRUN)
            target = bound + 1 if at_bound else upper
            ends, proved = beam.bounded_beam(line.table, target, levels, part, terms.memory)
            bound = max(bound, proved)
            if ends:
                order = line.kernels.column(between(ends, middle))
                value = line.longest_path([order] * line.machines)
                if value < upper:
                    best, upper = [order], value
    return _Found(best, bound)
