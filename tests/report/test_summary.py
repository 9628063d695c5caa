"""The text that a solve ends with."""

import random
import re
from datetime import datetime
from fractions import Fraction

from small_shops import random_orders, random_shop, result_of, shop_of

import mpsched
from mpsched.model.shop import NEVER_DUE
from mpsched.model.units import Clock, Scale
from mpsched.plans import analysis
from mpsched.plans.timetable import Timetable
from mpsched.report import phrases

MINUTES = Scale(1, Clock(datetime(2027, 3, 15, 6), "minutes", Fraction(60), has_date=True))


def plan_of(problem, orders, backend="python", objective=None):
    """The summary's lines after the stages."""
    result = result_of(problem, problem.objective(objective), orders, backend)
    return str(result).split("\n\n", 2)[2].split("\n")


def test_a_common_order_is_shown_once_and_by_name(backend):
    shop = mpsched.FlowShop([[3, 2], [1, 4]], job_names=["axle", "bolt\x1b"])
    assert plan_of(shop, [[1, 0], [1, 0]], backend) == ["order         bolt\\x1b, axle"]


def test_orders_that_differ_are_shown_for_each_machine(backend):
    shop = mpsched.FlowShop([[3, 2], [1, 4]], job_names="ab", machine_names=["saw", "mill"])
    assert plan_of(shop, [[1, 0], [0, 1]], backend) == [
        "order on each machine",
        "  saw   b, a",
        "  mill  a, b",
        "Jobs pass each other between machines; --permutation forbids that.",
    ]


def test_a_skip_is_not_listed_and_passes_nobody(backend):
    shop = mpsched.FlowShop([[3, 2, 1], [1, 0, 4]], job_names="ab")
    assert plan_of(shop, [[1, 0], [0, 1], [1, 0]], backend)[1:] == [
        "  M1  b, a",
        "  M2  a",
        "  M3  b, a",
    ]
    assert "pass" in plan_of(shop, [[1, 0], [0, 1], [0, 1]], backend)[-1]


def test_a_job_shop_has_no_word_of_passing():
    shop = shop_of({"a": [{"A": 1}, {"B": 1, "C": 1}], "b": [{"B": 1}, {"A": 1}]})
    assert plan_of(shop, [[0, 1], [1, 0], []])[1:] == ["  A  a, b", "  B  b, a", "  C  (idle)"]


def test_a_long_plan_is_cut_short_and_says_how_to_get_the_rest(backend):
    shop, order = mpsched.FlowShop([[1] * 30] * 500), list(range(500))
    for orders, rows in (([order] * 30, 4), ([order] * 29 + [order[::-1]], 23)):
        *lines, pointer = plan_of(shop, orders, backend)
        assert (len(lines), pointer) == (rows, 'save("plan.csv") writes the whole schedule.')
        assert max(map(len, lines)) <= 80
        last, left = re.search(r"(\d+), and (\d+) more", " ".join(lines)).groups()
        assert int(last) + int(left) == 500
    assert "  and 10 more machines" in lines


def test_late_jobs_are_counted_and_the_worst_named():
    routes = {name: [{"A": 600}] for name in "abcd"}
    shop = shop_of(routes, due=[599, 1200, 30, NEVER_DUE], weight=[1, 1, 2, 1], scale=MINUTES)
    assert plan_of(shop, [[0, 1, 2, 3]])[2:] == [
        "2 of 4 jobs are late:",
        "  job  late by         due                   ends",
        "  c    1 d 5 h 30 min  Mon 2027-03-15 06:30  Tue 2027-03-16 12:00",
        "  a    1 min           Mon 2027-03-15 15:59  Mon 2027-03-15 16:00",
    ]
    summary = str(result_of(shop, shop.objective(), [[0, 1, 2, 3]]))
    assert "\ntotal tardiness  3541 minutes (weighted)\n" in summary
    assert plan_of(mpsched.SingleMachine(processing=[1], due=[1]), [[0]])[-1] == "No job is late."
    many = plan_of(mpsched.SingleMachine(processing=[1] * 52, due=[0] * 52), [range(52)])
    assert (many[-53], many[-51][:6]) == ("52 of 52 jobs are late:", "  52  ")
    assert many[-1] == '  and 2 more; save("plan.html") lists them'


def test_lengths_on_the_clock_are_exact():
    thirds = Scale(180, MINUTES.clock)
    assert [phrases.length(thirds, ticks) for ticks in (0, 1, -183, 180 * 1500)] == [
        "0",
        "0.333333 s",
        "-1 min 1 s",
        "25 h",
    ]


def test_the_worst_jobs_and_the_loads_agree_with_a_plain_count(backend):
    rng = random.Random(6)
    for _ in range(40):
        shop = random_shop(rng, jobs=7)
        goal = shop.objective()
        timetable = Timetable(result_of(shop, goal, random_orders(rng, goal.shop), backend))
        ends, horizon = list(timetable.job_ends), max(timetable.job_ends)
        late = sorted((due - ends[job], job) for job, due in enumerate(goal.shop.due))
        late = [job for early, job in late if early < 0]
        found = analysis.lateness(timetable, 3)
        assert (found.jobs, [each.job for each in found.worst]) == (len(late), late[:3])
        for load, work_list in zip(analysis.machine_loads(timetable), timetable.work_lists):
            calendar = work_list.workload.calendar
            spans = calendar.open_spans(0, horizon) if calendar else [(0, horizon)]
            assert load.busy == sum(work_list.workload.time[row] for row in work_list.rows)
            assert load.busy + load.changeover + load.idle == sum(b - a for a, b in spans)
            assert sum(load[2:]) == horizon and load.idle >= 0
