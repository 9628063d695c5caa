"""The column `lag` of the operations, from the table to the checker."""

from fractions import Fraction

import pytest
from reading import general, refusal, routes, workbook

import mpsched

HEADER = "job,step,machine,duration,lag\n"
TWO_JOBS = HEADER + "A,10,Saw,4,5\nA,20,Mill,2,3\nB,10,Saw,3,\nB,20,Mill,1,0\n"


def lags(problem):
    """In the shop's unit, by job and by the number of steps that come before."""
    return {
        (problem.job_names[job], place): problem.scale.number(wait.lag)
        for (job, place), [wait] in problem.view().waits.items()
    }


def plan(*rows):
    titles = ("job", "step", "machine", "start", "end")
    return [dict(zip(titles, row.split())) for row in rows]


def test_the_machine_is_free_during_a_lag_and_a_last_one_delays_the_end():
    problem = general(TWO_JOBS)
    assert (lags(problem), problem.notes) == ({("A", 1): 5, ("A", 2): 3}, [])
    result = mpsched.solve(problem)
    assert (result.value, result.status) == (14, "optimal")
    assert mpsched.solve(problem, objective="total_completion").value == 4 + 17


@pytest.mark.parametrize(
    "heading, cell, minutes",
    [
        ("Lag (h)", "1.5", 90),
        ("lag_days", "2", 2880),
        ("Lag Time in Hours", "2", 120),
        ("Time lag [min]", "7", 7),
        ("lag", "1h 30m", 90),
    ],
)
def test_headings_and_units(heading, cell, minutes):
    problem = general(f"job,machine,duration (min),{heading}\nA,Saw,4,{cell}\nA,Mill,2,\n")
    assert (lags(problem), problem.warnings) == ({("A", 1): minutes}, [])


def test_a_lag_without_a_unit_has_that_of_the_durations_with_a_warning():
    problem = general("job,machine,duration (min),lag\nA,Saw,4,2\nA,Mill,2,\n")
    assert lags(problem) == {("A", 1): 2}
    assert "column 'lag' has no unit, and is taken as minutes" in problem.warnings[0]


def test_workbooks_and_tables_in_memory():
    rows = [line.split(",") for line in TWO_JOBS.split()]
    in_memory = mpsched.Shop([dict(zip(rows[0], row)) for row in rows[1:]])
    assert lags(in_memory) == lags(general(workbook(Plan=rows))) == lags(general(TWO_JOBS))


def test_a_routing_gives_each_job_its_lags_whatever_the_quantity():
    problem = general(
        routings_csv="product,step,machine,duration,lag\nGear,1,Saw,1,5\nGear,2,Mill,1,2\n",
        orders_csv="job,product,quantity\nA,Gear,10\nB,Gear,0.5\nNone yet,Gear,0\n",
    )
    assert lags(problem) == {("A", 1): 5, ("A", 2): 2, ("B", 1): 5, ("B", 2): 2}


def test_a_quantity_beside_the_step_does_not_multiply_it_either():
    problem = general("job,machine,duration,lag,quantity\nA,Saw,1,5,10\nB,Saw,1,5,0\n")
    assert lags(problem) == {("A", 1): 5}


@pytest.mark.parametrize("outside", [",", ",0", "Plater,", "Plater,0", "-,-"])
@pytest.mark.parametrize("step", [5, 15, 25])
def test_it_counts_on_a_skipped_step(outside, step):
    problem = general(HEADER + f"A,10,Saw,4,1\nA,20,Mill,2,\nA,{step},{outside},48\n")
    result = mpsched.solve(problem)
    assert (result.value, result.status, problem.warnings) == (55, "optimal", [])
    starts = dict(zip(result.table()["machine"], result.table()["start"]))
    assert starts == {"Saw": 48 * (step < 10), "Mill": 5 + 48 * (step < 20)}
    assert mpsched.check(problem, result).value == 55


def test_a_job_may_be_all_outside_work():
    problem = general("job,machine,duration,lag,release\nA,Saw,4,,0\nB,,,9,2\n")
    assert mpsched.solve(problem, objective="total_completion").value == 4 + 11


def test_a_lone_lag_far_down_a_long_table():
    rows = "".join(f"J{job},1,Saw,1,{'7' * (job == 900)}\n" for job in range(1000))
    assert lags(general(HEADER + rows)) == {("J900", 1): 7}


def test_a_lag_is_clock_time_and_so_passes_while_the_shop_is_closed():
    problem = general(
        operations_csv="job,machine,duration (h),lag (h)\nA,Saw,8,15\nA,Mill,1,0.5\n",
        shifts_csv="days,start,end\nMon-Fri,06:00,14:00\n",
        now="2027-03-15 06:00",
    )
    assert mpsched.solve(problem).value == 25.5


@pytest.mark.parametrize(
    "table",
    [
        HEADER + "A,1,M1,4,5\nA,1,M2,6,5.0\nA,2,M2,3,\n",
        "job,step,M1,M2,lag\nA,1,4,6,5\nA,2,,3,\n",
        "job,step,machine 1,time 1,machine 2,time 2,lag\nA,1,M1,4,M2,6,5\nA,2,M2,3,,,\n",
    ],
)
def test_alternatives_share_one_lag(table):
    problem = general(table)
    assert (routes(problem), lags(problem)) == ({"A": "M1 4|M2 6 > M2 3"}, {("A", 1): 5})


@pytest.mark.parametrize(
    "rows, cause",
    [
        (
            "A,1,M1,4,5\nA,1,M2,6,2",
            "line 3: column 'lag' gives step '1' '2' here, but '5' on line 2",
        ),
        (
            "A,1,M1,4,\nA,1,M2,6,2",
            "but '0' on line 2; the alternatives of a step must have the same",
        ),
        ("A,1,M1,4,1\nA,2,M2,6,-2", "line 3: '-2' in column 'lag' is negative"),
        ("A,1,M1,4,1\nA,2,M2,6,soon", "line 3: 'soon' in column 'lag' is not a number"),
        ("A,1,M1,4,#N/A\nA,2,M2,6,", "line 2: '#N/A' in column 'lag' is not a number"),
        ("A,1,M1,4,9e17\nA,2,M2,6,9e17", "the times add up to more than the limit"),
    ],
)
def test_what_is_refused(rows, cause):
    assert cause in refusal(general, HEADER + rows)


def test_a_lag_may_not_run_past_the_calendar():
    table = "job,machine,duration (h),lag (days)\nA,Saw,1,4000000\n"
    assert "past the year 9999" in refusal(general, table, now="2027-03-15")


def test_permutation_names_the_lags_as_the_cause():
    with pytest.raises(mpsched.InputError, match="--permutation cannot keep lags"):
        mpsched.solve(general(TWO_JOBS), permutation=True)


@pytest.mark.parametrize("nothing", ["0", "", "no", "n/a", "0 days"])
def test_a_column_without_lags_changes_nothing(nothing):
    rows = f"A,1,Saw,4,{nothing}\nA,2,Mill,2,{nothing}\n"
    problem = general("job,step,machine,duration (h),lag (min)\n" + rows)
    assert (mpsched.solve(problem, permutation=True).value, problem.warnings) == (6, [])


def test_in_a_list_for_one_machine_it_is_a_delivery_time():
    problem = general("job,r,p,lag\nA,0,1,2\nB,1,4,5\n")
    assert (list(problem.view().delivery), lags(problem)) == ([2, 5], {})


@pytest.mark.parametrize("heading", ["Move Time", "Cooling (h)", "Min wait", "Lag before"])
def test_other_times_between_steps_are_refused_with_advice(heading):
    message = refusal(general, TWO_JOBS.replace("lag", heading))
    assert "if it passes after the step, call it 'lag'" in message


@pytest.mark.parametrize("heading", ["Max lag", "lag (max)", "Max wait", "Overlap"])
def test_what_is_no_lag_gets_no_such_advice(heading):
    assert "a limit on the wait between them" in refusal(general, TWO_JOBS.replace("lag", heading))


@pytest.mark.parametrize("heading", ["Wait Time (h)", "Outside Lead Time (days)", "Cooling"])
def test_a_wait_under_another_heading_gets_a_warning_with_advice(heading):
    problem = general(TWO_JOBS.replace("lag", heading))
    [warning] = problem.warnings
    assert "call it 'lag'" in warning and not lags(problem)


def test_rounded_lags_keep_the_bound_and_the_plan_true():
    lag = "0.1000000000000000000001"
    problem = general(HEADER + "".join(f"A,{step},Saw,1000,{lag}\n" for step in range(1, 9)))
    result = mpsched.solve(problem)
    assert Fraction(result.lower_bound) <= 8000 + 8 * Fraction(lag) <= Fraction(result.value)
    assert result.status == "feasible" and mpsched.check(problem, result).feasible


def test_on_the_clock_a_lag_is_whole_microseconds():
    table = "job,machine,duration (h),lag (h)\nA,Saw,1,0.3333333333333333\nA,Mill,1,\n"
    starts = mpsched.solve(general(table, now="2027-03-15 06:00")).table()["start"]
    assert [str(start) for start in starts] == ["2027-03-15 06:00:00", "2027-03-15 07:20:00"]


def test_the_checker_keeps_each_lag():
    others = "A 10 Saw 0 4", "B 10 Saw 4 7", "B 20 Mill 7 8"
    verdict = mpsched.check(general(TWO_JOBS), plan(*others, "A 20 Mill 9 11"))
    assert (verdict.feasible, verdict.value) == (True, 14)
    [violation] = mpsched.check(general(TWO_JOBS), plan(*others, "A 20 Mill 8 10")).violations
    assert "must wait until 9: a lag of 5 after step 10 of job 'A' ends on machine" in violation


def test_the_checker_keeps_the_lag_of_outside_work_before_the_first_step():
    problem = general(HEADER + "A,10,,,48\nA,20,Saw,4,\n")
    [violation] = mpsched.check(problem, plan("A 20 Saw 47 51")).violations
    assert "must wait until 48: a lag of 48 after" in violation


def test_a_start_that_ignores_the_lags_gives_only_its_order(tmp_path):
    start = tmp_path / "plan.csv"
    rows = "B,10,Saw,0,3\nA,10,Saw,3,7\nB,20,Mill,3,4\nA,20,Mill,7,9\n"
    start.write_text("job,step,machine,start,end\n" + rows)
    problem = general(TWO_JOBS)
    assert not mpsched.check(problem, start).feasible
    values = []
    result = mpsched.solve(problem, start=start, progress=lambda now: values.append(now.value))
    assert (values[0], result.value) == (17, 14)
