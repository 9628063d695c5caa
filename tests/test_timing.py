"""The timing function against a simulation that goes tick by tick."""

import random
from dataclasses import replace

import pytest

from mpsched import kernels
from mpsched.model.calendar import Calendar
from mpsched.model.objectives import OBJECTIVES
from mpsched.model.shop import NO_FAMILY, ShopView, Workload
from mpsched.model.units import Scale
from mpsched.plans.timing import InvalidOrders, ends_of, scorer

PLAIN = kernels.load("python")


def time_orders(shop, orders, backend):
    return ends_of(OBJECTIVES["makespan"](shop, Scale()), orders, backend)


def after_working(calendar, now, ticks):
    while ticks:
        ticks -= calendar is None or (
            any(start <= now % calendar.period < end for start, end in calendar.shifts)
            and not any(start <= now < end for start, end in calendar.downtime)
        )
        now += 1
    return now


def simulate(shop, turns):
    """Each (machine, row)'s end and each job's, if operations are laid down in these turns."""
    ready, ends = list(shop.release or [0] * shop.jobs), {}
    free, family = [0] * len(shop.machines), [NO_FAMILY] * len(shop.machines)
    for index, row in turns:
        machine = shop.machines[index]
        job, time = machine.job[row], machine.time[row]
        if time:
            changeover = machine.changeovers.get((family[index], shop.family[job]), 0)
            prepared = after_working(machine.calendar, free[index], changeover)
            ready[job] = after_working(machine.calendar, max(prepared, ready[job]), time)
            free[index], family[index] = ready[job], shop.family[job]
        elif shop.zeros_wait:
            free[index] = ready[job] = max(free[index], ready[job])
        ends[index, row] = ready[job]
    return ends, ready


def random_view(generator, workloads, jobs):
    def column(most):
        return generator.choices(range(most), k=jobs)

    release = generator.choice([None, column(15)])
    waits = generator.random() < 0.3
    return ShopView(
        jobs, tuple(workloads), release, column(20), column(30), family=column(2), zeros_wait=waits
    )


def random_line(generator, machines):
    jobs = generator.randint(1, 5)
    times = [generator.choices([0, 1, 3, 8], k=jobs) for _ in range(machines)]
    shop = random_view(generator, map(Workload.in_line, range(machines), times), jobs)
    return shop, [
        (at, job) for at in range(machines) for job in generator.sample(range(jobs), jobs)
    ]


def random_routes(generator):
    """With revisits, alternatives and skips, and turns that keep to each job's route."""
    jobs, rows = generator.randint(1, 4), [[], [], []]
    turns, done = [], [0] * jobs
    for job in generator.choices(range(jobs), k=8):
        allowed = generator.sample(range(3), generator.randint(1, 2))
        turns.append((allowed[0], len(rows[allowed[0]])))
        for index in allowed:
            rows[index].append((job, done[job], generator.randint(len(allowed) - 1, 4)))
        done[job] += 1
    workloads = [Workload(*([row[at] for row in each] for at in range(3))) for each in rows]
    return random_view(generator, workloads, jobs), turns


def with_changeovers_and_calendars(generator, shop):
    def changed(machine):
        pairs = {(old, new): generator.randint(0, 4) for old in (NO_FAMILY, 0, 1) for new in (0, 1)}
        stop = generator.randrange(20)
        calendar = Calendar(7, [(generator.randint(0, 2), 3), (5, 7)], [(stop, stop + 6)])
        return replace(
            machine,
            changeovers=generator.choice([{}, pairs]),
            calendar=generator.choice([None, calendar]),
        )

    return replace(shop, machines=tuple(map(changed, shop.machines)))


def orders_of(shop, turns):
    return [[row for at, row in turns if at == index] for index in range(len(shop.machines))]


@pytest.mark.parametrize("extras", [False, True], ids=["bare", "changeovers and calendars"])
@pytest.mark.parametrize("in_line", [True, False], ids=["line", "routes"])
def test_every_end_agrees_with_the_simulation(in_line, extras, backend):
    generator, backend = random.Random(0), kernels.load(backend)
    for _ in range(150):
        shop, turns = random_line(generator, 3) if in_line else random_routes(generator)
        if extras:
            shop = with_changeovers_and_calendars(generator, shop)
        timed, (ends, done) = (
            time_orders(shop, orders_of(shop, turns), backend),
            simulate(shop, turns),
        )
        # Only a line lists its skips.
        for index, row in turns:
            if in_line or shop.zeros_wait or shop.machines[index].time[row]:
                assert timed.rows[index][row] == ends[index, row]
        assert list(timed.jobs) == done


@pytest.mark.parametrize("machines", [1, 2])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_scorer_agrees_with_timing_and_then_scoring(name, machines, backend):
    """On one machine, the scorer of a worst job does both in one pass."""
    generator, backend = random.Random(name), kernels.load(backend)
    for _ in range(60):
        shop, turns = random_line(generator, machines)
        if generator.random() < 0.2:
            shop = with_changeovers_and_calendars(generator, shop)
        objective, orders = OBJECTIVES[name](shop, Scale()), orders_of(shop, turns)
        score = scorer(objective, backend)(orders)
        assert score == objective.score(time_orders(shop, orders, backend).jobs)
        assert score == objective.score(simulate(shop, turns)[1])


@pytest.mark.parametrize("order", [[0], [0, 0], [0, 2], [-1, 0], [0, 1, 1], []])
def test_a_line_refuses_an_order_that_lacks_or_repeats_a_job(order, backend):
    shop, backend = ShopView(2, (Workload.in_line(0, [1, 2]),)), kernels.load(backend)
    with pytest.raises(InvalidOrders, match="each job once"):
        time_orders(shop, [order], backend)
    with pytest.raises(InvalidOrders, match="each job once"):
        scorer(OBJECTIVES["makespan"](shop, Scale()), backend)([order])


@pytest.mark.parametrize(
    "orders, cause",
    [
        ([[0, 1]], "1 orders for 3 machines"),
        ([[0, 2], [0, 1], []], "cannot run"),
        ([[0, -1], [0, 1], []], "cannot run"),
        ([[0], [0, 1], []], "each operation once"),
        ([[0, 0], [0, 1], []], "each operation once"),
        ([[0, 1], [0, 1], [0]], "each operation once"),
        ([[1, 0], [0, 1], []], "circle"),
    ],
)
def test_routes_refuse_orders_that_are_no_schedule(orders, cause):
    # The jobs cross on two machines, and a third may take the first job's first step.
    crossed = Workload([0, 1], [0, 1], [1, 2]), Workload([0, 1], [1, 0], [3, 4])
    shop = ShopView(2, (*crossed, Workload([0], [0], [5])))
    assert time_orders(shop, [[1], [0, 1], [0]], PLAIN).jobs == [8, 14]
    with pytest.raises(InvalidOrders, match=cause):
        time_orders(shop, orders, PLAIN)
