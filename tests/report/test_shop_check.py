"""The checker on general shops: each rule alone, and all together against a slow reference."""

import random
from collections import Counter
from decimal import Decimal

import pytest
from small_shops import random_orders, random_shop, result_of, shop_of

import mpsched
from mpsched.checker import check_schedule
from mpsched.files.schedules.reader import ScheduleFile, read_start
from mpsched.files.text.source import Source
from mpsched.files.write.schedule_writer import schedule_csv
from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import Machine
from mpsched.model.objectives import OBJECTIVES
from mpsched.model.shop import NEVER_DUE
from mpsched.plans.timetable import Timetable

pytestmark = pytest.mark.usefixtures("vectors")

HEADER = "job,step,machine,start,end"
# B is open from 0 to 6 of every 10, and is down from 20 to 23.
SHOP = shop_of(
    {"a": [{"A": 2}, {"B": 4}, {"A": 1}], "b": [{"A": 3, "C": 5}, {"C": 0}, {"B": 1}]},
    [
        Machine("A", {(-1, 0): 1, (0, 1): 2}),
        Machine("B", {(0, 1): 4}, Calendar(10, [(0, 6)], [(20, 23)])),
    ],
    release=[0, 2],
    due=[10, NEVER_DUE],
    weight=[3, 5],
    weight_unit=2,
    family=[0, 1],
)
PLAN = "a,10,A,1,3 b,10,A,5,8 a,30,A,11,12 a,20,B,3,11 b,30,B,15,16"


def source(rows):
    return Source("plan.csv", "\n".join(rows.split()).encode())


def check(problem, rows, objective=None, permutation=False):
    goal = problem.objective(objective, permutation)
    return check_schedule(problem, ScheduleFile(source(rows)).listing(problem, goal.shop), goal)


def only(columns, rows):
    """The rows, which have all columns, under a header with only these."""
    places = [HEADER.split(",").index(name) for name in columns.split(",")]
    cells = (row.split(",") for row in rows.split())
    return " ".join([columns, *(",".join(row[place] for place in places) for row in cells)])


@pytest.mark.parametrize(
    ("objective", "value", "bound"),
    [
        ("makespan", 16, 7),
        ("max_lateness", 2, -3),
        ("total_tardiness", 3, 0),
        ("total_completion", 58, Decimal("25.5")),
        ("late_jobs", Decimal("1.5"), 0),
    ],
)
def test_each_objective_is_scored(objective, value, bound):
    found = check(SHOP, f"{HEADER} {PLAN}", objective).to_dict()
    assert (found["value"], found["makespan"], found["max_lateness"]) == (value, 16, 2)
    assert (found["operations"], found["late_jobs"], found["total_tardiness"]) == (5, 1, 3)
    # B cannot start before 2, and has 5 to do. Each job alone would end at 7 and 6.
    assert found["lower_bound"] == bound


def test_an_order_of_jobs_may_not_name_one_twice():
    shop = shop_of({"a": [{"A": 2}, {"B": 4}], "b": [{"B": 3}, {"A": 1}]})
    assert check(shop, "job a b").feasible
    assert list(check(shop, "job a b a").violations) == [
        "line 4: job 'a' is listed twice, first on line 2"
    ]


@pytest.mark.parametrize(
    ("old", "new", "violation"),
    [
        ("a,30,A", "a,30,C", "step 30 of job 'a' cannot run on machine 'C', only on machine 'A'"),
        (" a,30,A,11,12", "", "step 30 of job 'a' is missing on machine 'A'"),
        ("b,10,A,5,8", "b,10,A,5,8 b,10,C,2,7", "step 10 of job 'b' is listed twice, first on"),
        ("b,10,A,5,8", "b,10,A,5,8 b,40,C,2,7", "line 4: job 'b' has no step 40"),
        ("11,12", "10,11", "at 10, before it ends on machine 'B' at 11"),
        ("b,10,A,5,8", "b,10,C,1,6", "at 1, before its release at 2"),
        ("5,8", "9,12", "starts on machine 'A' at 11 and overlaps step 10 of job 'b'"),
        ("5,8", "5,9", "runs for 4 on machine 'A', but it takes 3"),
        ("5,8", "4,7", "leaves 1 for the changeover from job 'a', but that takes 2"),
        ("1,3", "0,2", "leaves 0 for the first changeover, but that takes 1"),
        ("3,11", "3,7", "runs for 3 on machine 'B', not counting 1 while it is closed, but it"),
        ("15,16", "21,22", "runs for 0 on machine 'B', not counting 1 while it is closed"),
        ("15,16", "19,24", "starts on machine 'B' at 19, while it is closed"),
        ("15,16", "15,18", "ends on machine 'B' at 18, while it is closed"),
        ("11,12 a,20,B,3,11 b,30,B,15,16", "15,16 a,20,B,10,14 b,30,B,23,24", "leaves 2 for the"),
        ("b,10,A,5,8", "b,10,A,5,8 b,20,C,3,4", "runs for 1 on machine 'C', but it takes 0"),
    ],
)
def test_each_rule_is_kept_and_worded(old, new, violation):
    for objective in OBJECTIVES:
        verdict = check(SHOP, f"{HEADER} {PLAN.replace(old, new)}", objective)
        assert (verdict.value, verdict.violation_count) == (None, 1), str(verdict)
        assert violation in verdict.violations[0]


@pytest.mark.parametrize(
    "columns", ["job,machine,start,end", "job,machine,start", "job,machine,end", "job,step,machine"]
)
def test_what_a_file_leaves_out_is_worked_out(columns):
    assert check(SHOP, only(columns, PLAN), "total_completion").value == 58


def test_times_may_be_finer_than_the_instances():
    verdict = check(SHOP, f"{HEADER} {PLAN.replace('11,12', '11.25,12.25')}")
    assert verdict.value == Decimal("3.375")
    assert "leaves 1.5 for" in str(check(SHOP, f"{HEADER} {PLAN.replace('5,8', '4.5,7.5')}"))


def test_orders_that_wait_for_each_other_are_a_violation():
    shop = shop_of({"a": [{"A": 1}, {"B": 1}], "b": [{"B": 1}, {"A": 1}]})
    assert "circle" in str(check(shop, "job,machine b,A a,A a,B b,B"))
    assert check(shop, "a b").value == 4


@pytest.mark.parametrize("rows", ["a b", "job,machine a,A a,B"])
def test_a_list_that_leaves_the_steps_or_machines_open_is_refused(rows):
    with pytest.raises(mpsched.InputError, match="column named"):
        check(shop_of({"a": [{"A": 1, "B": 1}, {"A": 1}], "b": [{"A": 1}]}), rows)


def test_a_skip_may_be_absent_or_anywhere_unless_it_waits():
    shop, plan = mpsched.FlowShop([[4, 3], [0, 1]]), "job,machine,start 1,1,0 2,2,0 1,2,4"
    assert [check(shop, plan + skip).value for skip in ("", " 2,1,2", " 2,1,99")] == [7, 7, 7]
    assert "job 2 is missing on machine 1" in str(check(shop, plan, permutation=True))
    assert "overlaps" in str(check(shop, plan + " 2,1,2", permutation=True))
    assert read_start(source(plan), shop, shop.objective())[0].orders == [[0, 1], [1, 0]]


def test_a_job_that_ends_when_it_is_due_is_not_late():
    verdict = check(shop_of({"a": [{"A": 2}], "b": [{"A": 1}]}, due=[2, 2]), "a b", "late_jobs")
    assert (verdict.value, verdict.late_jobs) == (1, 1)


def test_a_release_before_time_zero_allows_no_earlier_start():
    shop = shop_of({"a": [{"A": 2}]}, release=[-5])
    assert not check(shop, f"{HEADER} a,10,A,-1,1")
    assert check(shop, f"{HEADER} a,10,A,0,2").lower_bound == 2


def test_a_skip_that_keeps_its_turn_leaves_the_machine_set_as_it_was():
    routes = {"a": [{"A": 1}], "b": [{"A": 0}], "c": [{"A": 1}]}
    shop = shop_of(routes, [Machine("A", {(0, 1): 5})], family=[0, 1, 1])
    verdict = check(shop, f"{HEADER} a,10,A,0,1 b,10,A,1,1 c,10,A,1,2", permutation=True)
    assert "leaves 0 for the changeover from job 'a'" in str(verdict)


def test_a_job_without_a_due_date_does_not_weaken_the_bound_on_lateness():
    routes = {"a": [{"A": 4}], "b": [{"A": 4}], "c": [{"A": 1}], "d": [{"B": 1}]}
    shop = shop_of(routes, due=[4, 4, NEVER_DUE, 99], release=[0, 0, 1, 0])
    assert check(shop, "a b c d", "max_lateness").lower_bound == 4


def test_lateness_is_a_distance_from_its_bound():
    jobs = mpsched.SingleMachine([0, 1, 0], [9, 1, 1], due=[20, 1, 10000])
    assert str(check(jobs, "1 2 3")).endswith("gap           at most 8")


@pytest.mark.parametrize("second", ["0.5", "0", "1"])
def test_rounded_times_accept_the_original_and_the_nearest(second):
    jobs, big = mpsched.SingleMachine(processing=[5 * 10**17, 0.5, 0.5]), 5 * 10**17
    end = 2 * Decimal(second)
    verdict = check(jobs, f"job,start,end 2,0,{second} 3,{second},{end} 1,{end},{end + big}")
    assert (verdict.status, verdict.value) == ("feasible", end + big)
    assert verdict.lower_bound <= big + 1
    assert not check(jobs, f"job,start,end 2,0,2 3,2,3 1,3,{3 + big}").feasible


def is_open(machine, tick):
    hours = machine.calendar
    return hours is None or (
        any(start <= tick % hours.period < end for start, end in hours.shifts)
        and not any(start <= tick < end for start, end in hours.downtime)
    )


def reference_ends(problem, shop, rows):
    """When each job is done, or None if a rule is broken. It counts tick by tick."""
    placed = {}
    for name, step, machine_name, start, end in rows:
        machine = shop.machines[list(problem.machine_names).index(machine_name)]
        job = list(problem.job_names).index(name)
        own = [row for row in range(len(machine.time)) if machine.job[row] == job]
        row = next((row for row in own if machine.step_names[row] == step), None)
        if row is None or (job, machine.step[row]) in placed:
            return None
        placed[job, machine.step[row]] = start, end, machine.time[row], job, machine
    for machine in shop.machines:
        steps = zip(machine.job, machine.step, machine.time)
        if any(time and (job, step) not in placed for job, step, time in steps):
            return None
        free, family = 0, -1
        for start, end, time, job, _ in sorted(p for p in placed.values() if p[4] is machine):
            waited = sum(is_open(machine, tick) for tick in range(free, start))
            worked = [is_open(machine, tick) for tick in range(start, end)]
            changeover = machine.changeovers.get((family, shop.family[job]), 0)
            if start < free or waited < changeover or sum(worked) != time:
                return None
            if not (worked[0] and worked[-1]):
                return None
            free, family = end, shop.family[job]
    ends = list(shop.release)
    for key in sorted(placed):
        if placed[key][0] < ends[key[0]]:
            return None
        ends[key[0]] = placed[key][1]
    return ends


def disturbed(rng, rows, machines):
    rows, at = [list(row) for row in rows], rng.randrange(len(rows))
    change, shift = rng.randrange(8), rng.choice([-3, -2, -1, 1, 2, 10])
    if change == 0:
        rows[at][2] = rng.choice(machines)
    elif change == 1:
        rows = rows[:at] + rows[at + 1 :] if shift < 0 and len(rows) > 1 else [*rows, rows[at]]
    elif change == 2:
        rows[at][rng.choice([3, 4])] += shift
    else:
        rows[at][3:] = [time + shift for time in rows[at][3:]]
    return rng.sample(rows, len(rows))


def test_the_checker_agrees_with_a_slow_reference(trials):
    rng, seen = random.Random(3), Counter()
    for _ in trials(60):
        problem = random_shop(rng, one_route=rng.random() < 0.3)
        goal = problem.objective(rng.choice(list(OBJECTIVES)))
        result = result_of(problem, goal, random_orders(rng, goal.shop))
        lines = b"".join(schedule_csv(Timetable(result))).decode().split()[1:]
        rows = [(*row[:3], *map(int, row[3:])) for row in (line.split(",") for line in lines)]
        for _ in range(6):
            changed = disturbed(rng, rows, list(problem.machine_names))
            text = " ".join([HEADER, *(",".join(map(str, row)) for row in changed)])
            ends = reference_ends(problem, goal.shop, changed)
            expected = ends and goal.number(goal.score(ends))
            assert check(problem, text, goal.name).value == expected, text
            seen[ends is None] += 1
    assert min(seen.values()) > 30


def test_what_is_written_is_read_back_and_no_schedule_beats_the_bound(trials):
    rng = random.Random(4)
    for _ in trials(40):
        one_route = rng.random() < 0.4
        problem, permutation = random_shop(rng, 3, one_route), one_route and rng.random() < 0.5
        goal = problem.objective(rng.choice(list(OBJECTIVES)), permutation)
        results = [result_of(problem, goal, random_orders(rng, goal.shop)) for _ in range(8)]
        best = min(results, key=lambda result: result.value)
        rows = b"".join(schedule_csv(Timetable(best))).decode().split("\n", 1)[1]
        for columns in (HEADER, "job,machine,start", "job,machine,end", "job,step,machine"):
            verdict = check(problem, only(columns, rows), goal.name, permutation)
            assert verdict.lower_bound <= best.value == verdict.value, verdict
        start = read_start(source(f"{HEADER} {rows}"), problem, goal)[0]
        assert start.orders == best.schedule.orders
