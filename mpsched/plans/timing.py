"""Times a schedule, and scores it for a search: a plain line by scans, and others by the placer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple
from weakref import WeakKeyDictionary

from ..kernels.protocol import Kernels, Spread, in_turn
from ..model.columns import Column, Native, as_list
from ..model.errors import MpschedError
from ..model.features import JOB_ORDER, ONE_MACHINE, SCANNED, allows, serves
from ..model.graph import NONE, ORIGIN, ShopGraph
from ..model.objectives import Objective, WorstJob
from ..model.plan import Plan
from ..model.search import Offer, Orders
from ..model.shop import ShopView
from .placer import Placer, booking, changeover_times, earliest_plan, is_feasible

# The orders that were placed last, and each step's end. A search, its result and the timetable
# often ask about the same ones.
_last_placed: WeakKeyDictionary[Objective, tuple[Orders, list[int]]] = WeakKeyDictionary()


class Ends(NamedTuple):
    """When each machine ends each row of its workload that it runs, and when each job is done."""

    rows: list[Column]
    jobs: Column


class InvalidOrders(MpschedError):
    """The orders are no schedule of the shop."""


def ends_of(objective: Objective, schedule: Offer, kernels: Kernels) -> Ends:
    """A plan keeps its times. In machines' orders, every operation is as early as it can be."""
    shop = objective.shop
    if not isinstance(schedule, Plan) and serves(_scan, shop):
        return _scan(shop, [each.time for each in shop.machines], schedule, kernels)
    ends = _step_ends(objective, schedule)
    rows = [
        [0 if step == NONE else ends[step] for step in steps]
        for steps in objective.numbering.steps_by_row
    ]
    if shop.in_line and shop.has_skips:
        # A line lists each skip at the time when its job comes by.
        ready = [0] * shop.jobs if shop.release is None else as_list(shop.release)
        for machine, own in enumerate(rows):
            ready = rows[machine] = list(map(max, own, ready))
    return Ends(list(rows), objective.graph.job_ends(ends))


def job_ends_of(objective: Objective, schedule: Offer, kernels: Kernels) -> Column:
    if isinstance(schedule, Plan) or not serves(_scan, objective.shop):
        return objective.graph.job_ends(_step_ends(objective, schedule))
    return ends_of(objective, schedule, kernels).jobs


def changeover_time(objective: Objective, schedule: Offer) -> int:
    """That of all machines together."""
    if not any(machine.changeovers for machine in objective.shop.machines):
        return 0
    return sum(changeover_times(objective.graph, plan_of(objective, schedule)))


def scorer(
    objective: Objective, kernels: Kernels, spread: Spread = in_turn
) -> Callable[[Offer], int]:
    """A function from a schedule to its score, for a shop that is scored many times."""
    shop = objective.shop

    def by_placing(schedule: Offer) -> int:
        if isinstance(schedule, Plan) and not is_feasible(objective.graph, schedule):
            raise MpschedError("internal error: a plan does not keep to the shop's rules")
        return objective.score(job_ends_of(objective, schedule, kernels))

    if not serves(_scan, shop):
        return by_placing
    if isinstance(objective, WorstJob) and shop.features <= ONE_MACHINE:
        # Timing and scoring in one pass keeps no column of ten million ends.
        release, time, tail = one_machine_columns(objective, kernels)
        value = kernels.valuer(release, time, tail, spread)

        def by_scanning(orders: Orders) -> int:
            return value(whole_order(orders[0], shop.jobs, kernels, spread))
    else:
        times = [kernels.column(each.time) for each in shop.machines]

        def by_scanning(orders: Orders) -> int:
            return objective.score(_scan(shop, times, orders, kernels).jobs)

    return lambda given: by_placing(given) if isinstance(given, Plan) else by_scanning(given)


def one_machine_columns(objective: WorstJob, kernels: Kernels) -> list[Native]:
    """Each job's release, time and tail, in a shop of one machine."""
    shop = objective.shop
    columns = shop.release, shop.machines[0].time, objective.tails
    return [kernels.zeros(shop.jobs) if each is None else kernels.column(each) for each in columns]


def whole_order(order: Column, jobs: int, kernels: Kernels, spread: Spread = in_turn) -> Native:
    """The order in the backend's form, if it holds each job once."""
    order = kernels.column(order)
    if not kernels.is_permutation(order, jobs, spread):
        raise InvalidOrders("an order does not hold each job once")
    return order


@allows(SCANNED)
def _scan(shop: ShopView, times: Sequence[Column], orders: Orders, kernels: Kernels) -> Ends:
    _require_machines(shop, orders)
    ready = kernels.zeros(shop.jobs) if shop.release is None else kernels.column(shop.release)
    rows: list[Column] = []
    for own, order in zip(map(kernels.column, times), orders):
        order = whole_order(order, shop.jobs, kernels)
        if shop.has_skips:
            order = kernels.with_work(order, own)
        ready = kernels.finish_times(ready, own, order)
        rows.append(ready)
    return Ends(rows, ready)


def _require_machines(shop: ShopView, orders: Orders) -> None:
    if len(orders) != len(shop.machines):
        raise InvalidOrders(f"there are {len(orders)} orders for {len(shop.machines)} machines")


def _step_ends(objective: Objective, schedule: Offer) -> list[int]:
    if isinstance(schedule, Plan):
        return schedule.end
    # These are copies, since a search may go on to change its own.
    orders, last = [as_list(order)[:] for order in schedule], _last_placed.get(objective)
    if last is None or last[0] != orders:
        in_line = serves(_place_line, objective)
        ends = _place_line(objective, orders) if in_line else plan_of(objective, orders).end
        last = _last_placed[objective] = orders, ends
    return last[1]


@allows(JOB_ORDER)
def _place_line(objective: Objective, orders: Orders) -> list[int]:
    """Each step's end. A step waits only for earlier machines, so each is placed in turn."""
    graph = objective.graph
    placer, times = Placer(graph), graph.quickest
    for machine, steps in enumerate(_sequences(objective, orders)):
        placer.place(booking(graph, step, machine, times[step]) for step in steps)
    return placer.end


def plan_of(objective: Objective, schedule: Offer) -> Plan:
    """The schedule as a plan of the objective's graph."""
    if isinstance(schedule, Plan):
        return schedule
    plan = merged(objective.graph, _sequences(objective, schedule))
    if plan is None:
        raise InvalidOrders("the machines' orders wait for each other in a circle")
    return plan


def _sequences(objective: Objective, given: Orders) -> list[list[int]]:
    """For each machine, the steps that it runs in turn, if the orders hold each operation once."""
    shop, graph, orders = objective.shop, objective.graph, list(map(as_list, given))
    _require_machines(shop, orders)
    for machine, rows in zip(shop.machines, orders):
        if rows and not 0 <= min(rows) <= max(rows) < len(machine.time):
            raise InvalidOrders("an order holds an operation that its machine cannot run")
    sequences = objective.numbering.sequences(orders)
    listed = set().union(*sequences)
    counts = {sum(map(len, orders)), sum(len(set(rows)) for rows in orders), shop.operations}
    if len(counts) > 1 or not len(listed) == sum(map(len, sequences)) == graph.size:
        raise InvalidOrders("the orders do not hold each operation once")
    return sequences


def merged(graph: ShopGraph, sequences: Sequence[Sequence[int]]) -> Plan | None:
    """The earliest plan in which each machine runs its sequence, or None if they form a circle."""
    machine, following = [NONE] * graph.size, [NONE] * graph.size
    missing = [len(arcs) - (arcs[-1][0] == ORIGIN) for arcs in graph.waits]
    for index, sequence in enumerate(sequences):
        for step in sequence:
            machine[step] = index
        for earlier, later in zip(sequence, sequence[1:]):
            following[earlier] = later
            missing[later] += 1
    order, followers = [step for step, count in enumerate(missing) if not count], graph.followers
    for step in order:
        for later, _ in (*followers[step], (following[step], 0)):
            if later != NONE:
                missing[later] -= 1
                if not missing[later]:
                    order.append(later)
    return earliest_plan(graph, order, machine) if len(order) == graph.size else None
