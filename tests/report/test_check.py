import itertools
import random
from decimal import Decimal

import pytest

import mpsched
from mpsched.checker import check_schedule
from mpsched.files.schedules.reader import ScheduleFile, read_start
from mpsched.files.write.schedule_writer import schedule_csv
from mpsched.plans.timetable import Timetable

JOBS = mpsched.SingleMachine([0, 1, 2], [4, 2, 0], [1, 9, 0], names="abc")
SHOP = mpsched.FlowShop([[3, 2], [1, 4]])


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plan.csv"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return save


@pytest.fixture
def check(saved, vectors):
    def run(problem, text, permutation=False):
        goal = problem.objective(None, permutation)
        return check_schedule(problem, ScheduleFile(saved(text)).listing(problem, goal.shop), goal)

    return run


def start_of(path, problem):
    return read_start(path, problem, problem.objective())[0].orders


def written(problem, **settings):
    result = mpsched.solve(problem, **settings)
    return result, b"".join(schedule_csv(Timetable(result)))


@pytest.mark.parametrize(
    ("rows", "violation"),
    [
        ("b,0,2 a,3,7 c,7,7", "line 2: job 'b' starts at 0, before its release at 1"),
        ("b,1,3 a,3,8 c,8,8", "line 3: job 'a' runs for 5, but it takes 4"),
        (
            "b,1,3 a,2,6 c,7,7",
            "line 3: job 'a' starts at 2 and overlaps job 'b', which runs from 1",
        ),
        ("b,1,3 a,3,7 c,5,5", "line 4: job 'c' starts at 5 and overlaps job 'a'"),
        ("b,1,3 a,3,7", "job 'c' is missing"),
        ("b,1,3 a,3,7 c,7,7 b,7,9", "line 5: job 'b' is listed twice, first on line 2"),
        ("b,1,3 a,3,7 c,7,7 z,7,9", "line 5: the instance has no job 'z'"),
    ],
)
def test_each_kind_of_violation_on_one_machine(check, rows, violation):
    verdict = check(JOBS, "\n".join(["job,start,end", *rows.split()]))
    assert (verdict.feasible, verdict.makespan, verdict.violation_count) == (False, None, 1)
    assert verdict.violations[0].startswith(violation)


@pytest.mark.parametrize(
    ("rows", "violation"),
    [
        ("2,1,0 1,1,1 2,2,1 1,2,3", "before it ends on machine 1 at 4"),
        ("2,1,-1 1,1,1 2,2,1 1,2,5", "before the shop opens at 0"),
        ("2,1,0 1,1,1 2,2,1", "job 1 is missing on machine 2"),
        ("2,1,0 1,1,1 2,2,1 1,2,5 1,3,9", "no machine '3'"),
        ("2,1,0 1,1,1 2,2,6 1,2,4", "job 1 passes job 2 on machine 2"),
    ],
)
def test_each_kind_of_violation_in_a_shop(check, rows, violation):
    verdict = check(SHOP, "\n".join(["job,machine,start", *rows.split()]), permutation=True)
    assert violation in str(verdict) and not verdict.feasible


@pytest.mark.parametrize(
    ("text", "makespan"),
    [
        ("job,start,end\nc,3,3\na,3,7\nb,1,3\n", 12),
        ("Plan for Monday\n\nFinish time;Start time;Task\n3,5;1,5;B\n7,5;3,5;A\n8;8;C\n", "12.5"),
        ("job\tcompletion\nb\t3.0000000000000004\na\t7\nc\t7\n".encode("utf-16"), 12),
        (",Job ID,earliest start,start\n0,b,1,1\n1,a,0,3\n2,c,2,7\n", 12),
        ("job,start\n1,1\n0,3\n2,7\n", 12),
        ("job,start\nb,1\na,3\nc,7\nTotal,11\nPrinted on Monday\n", 12),
        ("b\na\nc\n", 12),
        ("job\na\nb\nc\n", 15),
        ("a, b, c", 15),
    ],
)
def test_schedules_from_elsewhere(check, text, makespan):
    assert check(JOBS, text).makespan == Decimal(makespan)


@pytest.mark.parametrize(
    ("skip", "last", "makespan"),
    [("2,2,3,3 ", "2,3,3,10 1,3,10,11", 11), ("", "2,3,3,10 1,3,10,11", 11)]
    + [("2,2,10,10 ", "1,3,10,11 2,3,11,18", 18)],
    ids=["passing", "unlisted", "queueing, as the first release wrote it"],
)
def test_a_skip_need_not_wait_unless_the_order_is_common(check, skip, last, makespan):
    shop = mpsched.FlowShop([[1, 9, 1], [2, 0, 7]])
    text = f"job,machine,start,end 1,1,0,1 2,1,1,3 1,2,1,10 {skip}{last}".replace(" ", "\n")
    assert check(shop, text).makespan == makespan
    assert check(shop, text, permutation=True).feasible == (makespan == 18)


def test_a_rounded_due_date_does_not_lift_the_checkers_bound(check):
    due = 5 * 10**17 + Decimal("0.5")
    verdict = check(mpsched.SingleMachine(processing=[0], due=[due]), "job,start\n1,0\n")
    assert verdict.lower_bound <= -due <= verdict.max_lateness


def test_no_tardiness_on_rounded_times_is_no_proof():
    lengths = [Decimal("0.5"), 2 * 10**17]
    jobs = mpsched.SingleMachine(processing=lengths, due=[3 * 10**17] * 2)
    result = mpsched.solve(jobs, objective="total_tardiness")
    verdict = mpsched.check(jobs, result, objective="total_tardiness")
    assert (verdict.value, verdict.lower_bound, verdict.status) == (0, 0, "feasible")


def test_machines_and_jobs_may_be_spelled_another_way(check):
    for text in ("J2,M1,0 J1,M1,1 J2,M2,1 J1,M2,5", "1,0,0 0,0,1 1,1,1 0,1,5"):
        assert check(SHOP, "\n".join(["job,machine,start", *text.split()])).status == "optimal"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("a,0,4\nb,4,6\nc,6,6\n", "header"),
        ("job,start,end\na,0,4\nb,soon,6\nc,6,6\n", "line 3"),
        ("job,start\na,08:00\nb,08:04\nc,08:06\n", "clock time"),
        ("start,end\n0,4\n", "job"),
    ],
)
def test_unreadable_schedules_are_refused(check, text, says):
    with pytest.raises(mpsched.InputError, match=says):
        check(JOBS, text)


@pytest.mark.parametrize(
    "names",
    [
        ["=1+1", "'=1+1", "-5", "@x", "+y", 'a,"b"', "a;b", "two\nlines"],
        ["# one", "#2", "// c", "% d", "Total cost", "start", "job", "Sum"],
        ["Order 1", "Order 2", "旋盤", "007", "7", "1.5", "1,5", "---"],
    ],
)
def test_awkward_names_are_matched_again(check, saved, names):
    jobs = mpsched.SingleMachine(range(8), [2] * 8, [0] * 8, names=names)
    result, text = written(jobs, algorithm="schrage")
    assert check(jobs, text).status == "optimal"
    assert start_of(saved(text), jobs) == [result.schedule.order]


@pytest.mark.parametrize(
    "rows",
    [
        "23:50:20,20,23:59\n23:55,7.5,23:58",
        "2027-03-15T23:50+02:00,20,2027-03-16T00:30+02:00\n"
        "2027-03-15T21:55Z,0.123456789012,2027-03-15T22:00Z",
        "1800000000000,20,1800000900000\n1800000060001,3,1800000300000",
    ],
)
def test_clock_times_are_read_back(check, saved, rows):
    jobs = mpsched.read_single(saved("release,duration (min),due\n" + rows, "jobs.csv"))
    result, text = written(jobs)
    assert b":" in text
    assert abs(check(jobs, text).max_lateness - result.max_lateness) < 1e-7


def test_a_time_at_the_end_of_the_calendar_is_a_violation_and_no_crash(check, saved):
    rows = "release,duration (min),q\n2027-03-15 06:00,5,1\n2027-03-15 06:00,5,1\n"
    jobs = mpsched.read_single(saved(rows, "jobs.csv"))
    assert "overlaps" in str(check(jobs, "job,start\n1,9999-12-31 23:59\n2,9999-12-31 23:59\n"))


def test_the_checker_agrees_with_the_solver_and_its_bound_is_true(check, backend):
    rng = random.Random(5)

    def times(count):
        return [rng.choice([0, 0, 1, 3, 7]) for _ in range(count)]

    for _ in range(25):
        jobs = mpsched.SingleMachine(times(5), times(5), due=times(5))
        result, text = written(jobs, backend=backend)
        verdict = check(jobs, text)
        assert (verdict.max_lateness, verdict.makespan) == (result.max_lateness, result.makespan)
        assert verdict.lower_bound <= result.max_lateness
    for _ in range(10):
        shop = mpsched.FlowShop([times(3) for _ in range(4)])
        permutation = rng.random() < 0.5
        result, text = written(shop, algorithm="neh", backend=backend, permutation=permutation)
        verdict = check(shop, text, permutation=permutation)
        assert verdict.makespan == result.makespan
        # With three machines, some common order is optimal.
        for order in itertools.permutations("1234"):
            rows = [f"{job},{machine}" for machine in "123" for job in order]
            assert verdict.lower_bound <= check(shop, "\n".join(["job,machine", *rows])).makespan


def test_a_start_comes_from_times_or_from_a_list(saved):
    shuffled = "job,machine,start\n1,2,4\n1,1,1\n2,2,6\n2,1,0\n"
    assert start_of(saved(shuffled), SHOP) == [[1, 0], [0, 1]]
    assert start_of(saved("2 1"), SHOP) == [[1, 0], [1, 0]]
    spaced = mpsched.SingleMachine(processing=[1, 1], names=["Order 1", "Order 2"])
    assert start_of(saved("Order 2\nOrder 1\n"), spaced) == [[1, 0]]


@pytest.mark.parametrize(
    ("text", "says"), [("a\nb\n", "'c' is missing"), ("a\nb\nb\n", "twice"), ("a\nb\nz\n", "'z'")]
)
def test_a_bad_start_is_refused(saved, text, says):
    with pytest.raises(mpsched.InputError, match=says):
        start_of(saved(text), JOBS)


@pytest.mark.parametrize("stretch", [1, 16 * 10**15])
def test_the_bound_is_the_best_over_all_thresholds(check, monkeypatch, stretch):
    monkeypatch.setattr("mpsched.checker.scoring.BLOCK_ROWS", 3)
    rng = random.Random(11)
    for _ in range(20):
        # Times that wide leave no room to sort each with its place in one number.
        jobs = [[rng.randint(1, top) for top in (60 * stretch, 20, 40)] for _ in range(8)]
        subsets = [[job] for job in jobs]
        subsets += [[job for job in jobs if job[at] >= edge[at]] for edge in jobs for at in (0, 2)]
        best = max(min(r) + sum(p) + min(q) for r, p, q in (zip(*subset) for subset in subsets))
        assert check(mpsched.SingleMachine(*zip(*jobs)), "1 2 3 4 5 6 7 8").lower_bound == best


def test_a_long_file_is_judged_and_worded_without_its_text(check, monkeypatch):
    monkeypatch.setattr("mpsched.files.grids.delimited.BULK_CHARACTERS", 2000)
    jobs = mpsched.SingleMachine(processing=[1.5] * 1500)
    rows = [f"{job + 1},{1.5 * job},{1.5 * job + 1.5}" for job in range(1500)]
    assert check(jobs, "\n".join(["job,start,end", *rows])).value == 2250
    rows[700] = "9999,1050,1051.5"
    assert check(jobs, "\n".join(["job,start,end", *rows])).violations == [
        "line 702: the instance has no job '9999'",
        "job 701 is missing",
    ]
