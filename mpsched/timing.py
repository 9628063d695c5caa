"""The one function that times a schedule, and the score that a search gives each offer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Callable, NamedTuple

from .kernels.protocol import Kernels, Spread, in_turn
from .model.calendar import Calendar
from .model.columns import Column, as_list
from .model.errors import MpschedError
from .model.objectives import Objective, WorstJob
from .model.search import Orders
from .model.shop import NO_FAMILY, ShopView


class Ends(NamedTuple):
    """When each machine ends each row of its workload that it runs, and when each job is done."""

    rows: list[Column]
    jobs: Column


class InvalidOrders(MpschedError):
    """The orders are no schedule of the shop."""


def time_orders(shop: ShopView, orders: Orders, kernels: Kernels) -> Ends:
    """Every operation as early as its job, its machine's order, changeovers and calendar allow."""
    if len(orders) != len(shop.machines):
        raise InvalidOrders(f"there are {len(orders)} orders for {len(shop.machines)} machines")
    if not _is_plain_line(shop):
        return _time_routes(shop, [as_list(order) for order in orders])
    ready = kernels.zeros(shop.jobs) if shop.release is None else kernels.column(shop.release)
    rows = []
    for machine, order in zip(shop.machines, orders):
        times, order = kernels.column(machine.time), whole_order(order, shop.jobs, kernels)
        if shop.has_skips:
            order = kernels.with_work(order, times)
        ready = kernels.finish_times(ready, times, order)
        rows.append(ready)
    return Ends(rows, ready)


def end_of(calendar: Calendar | None, free: int, changeover: int, ready: int, time: int) -> int:
    """When an operation ends, if its machine is `free` and its job `ready` at those moments."""
    if calendar is None:
        return max(free + changeover, ready) + time
    start = max(calendar.open_time(free) + changeover, calendar.open_time(ready))
    return calendar.end_at(start + time)


def scorer(
    objective: Objective, kernels: Kernels, spread: Spread = in_turn
) -> Callable[[Orders], int]:
    """A function from orders to their score, for a shop that is scored many times."""
    shop = objective.shop
    if not _is_plain_line(shop):
        return lambda orders: objective.score(time_orders(shop, orders, kernels).jobs)
    if isinstance(objective, WorstJob) and is_one_scan(shop):
        # Timing and scoring in one pass keeps no column of ten million ends.
        release, time, tail = one_machine_columns(objective, kernels)
        value = kernels.valuer(release, time, tail, spread)
        return lambda orders: value(whole_order(orders[0], shop.jobs, kernels, spread))
    machines = tuple(replace(each, time=kernels.column(each.time)) for each in shop.machines)
    converted = replace(shop, machines=machines)
    return lambda orders: objective.score(time_orders(converted, orders, kernels).jobs)


def is_one_scan(shop: ShopView) -> bool:
    """Whether the shop is one machine that takes every job and is always ready for it."""
    return len(shop.machines) == 1 and _is_plain_line(shop) and not shop.has_skips


def one_machine_columns(objective: WorstJob, kernels: Kernels) -> list[Column]:
    """Each job's release, time and tail, in a shop of one machine."""
    shop = objective.shop
    columns = shop.release, shop.machines[0].time, objective.tails
    return [kernels.zeros(shop.jobs) if each is None else kernels.column(each) for each in columns]


def whole_order(order: Column, jobs: int, kernels: Kernels, spread: Spread = in_turn) -> Column:
    """The order in the backend's form, if it holds each job once."""
    order = kernels.column(order)
    if not kernels.is_permutation(order, jobs, spread):
        raise InvalidOrders("an order does not hold each job once")
    return order


def _is_plain_line(shop: ShopView) -> bool:
    """Whether one scan for each machine times it."""
    return shop.in_line and not any(each.changeovers or each.calendar for each in shop.machines)


def _time_routes(shop: ShopView, orders: Sequence[list[int]]) -> Ends:
    """Each machine goes on through its order until it meets a job that is still elsewhere."""
    first_step = [0, *accumulate(shop.steps)]
    # The machine and row that run each step, with all jobs' steps numbered through.
    chosen: list[tuple[int, int] | None] = [None] * first_step[-1]
    for index, (machine, order) in enumerate(zip(shop.machines, orders)):
        for row in order:
            if not 0 <= row < len(machine.time):
                raise InvalidOrders("an order holds an operation that its machine cannot run")
            chosen[first_step[machine.job[row]] + machine.step[row]] = index, row
    if None in chosen or sum(map(len, orders)) != len(chosen):
        raise InvalidOrders("the orders do not hold each operation once")

    times = [as_list(machine.time) for machine in shop.machines]
    queues = [
        [row for row in reversed(order) if lengths[row] or shop.zeros_wait]
        for order, lengths in zip(orders, times)
    ]
    ends = [[0] * len(lengths) for lengths in times]
    ready = [0] * shop.jobs if shop.release is None else list(as_list(shop.release))
    free, set_for = [0] * len(orders), [NO_FAMILY] * len(orders)
    next_step, movable = first_step[:-1], list(range(shop.jobs))
    while movable:
        job = movable.pop()
        while next_step[job] < first_step[job + 1]:
            index, row = chosen[next_step[job]] or (0, 0)
            machine, queue, time = shop.machines[index], queues[index], times[index][row]
            if time or shop.zeros_wait:
                if queue[-1] != row:
                    break
                queue.pop()
                if queue:
                    movable.append(machine.job[queue[-1]])
                changeover = 0
                if time and machine.changeovers and shop.family is not None:
                    changeover = machine.changeovers.get((set_for[index], shop.family[job]), 0)
                    set_for[index] = shop.family[job]
                calendar = machine.calendar if time else None
                ready[job] = free[index] = end_of(
                    calendar, free[index], changeover, ready[job], time
                )
            ends[index][row] = ready[job]
            next_step[job] += 1
    if any(queues):
        raise InvalidOrders("the machines' orders wait for each other in a circle")
    return Ends(ends, ready)
