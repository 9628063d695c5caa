from datetime import datetime, timedelta

import pytest
from reading import exact, jobs, notes, refusal, single

from mpsched.files.values.clock import parse_moment


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-15 18:05",
        "2027-03-15T18:05:00.000",
        "2027/3/15 18:05:00",
        "15.03.2027 18:05",
        "15/03/27 18:05",
        "3/15/2027 6:05 PM",
        "15 Mar 2027 18:05",
        "15-MAR-27 18:05",
        "15. März 2027, 18:05 Uhr",
        "Monday, March 15th, 2027 at 6:05pm",
    ],
)
def test_spellings_of_one_moment(text):
    assert parse_moment(text) == datetime(2027, 3, 15, 18, 5)


@pytest.mark.parametrize("text, hours", [("12:00 AM", 0), ("12 pm", 12), ("24:00", 24)])
def test_times_of_day(text, hours):
    assert parse_moment(text) == timedelta(hours=hours)


@pytest.mark.parametrize("text", ["", "12", "2027-02-30", "8:75", "13:00 PM", "13/13/2027", "soon"])
def test_what_is_no_moment(text):
    assert parse_moment(text) is None


def test_time_zero_is_the_first_release():
    problem = single(
        "release,duration (h),due\n"
        "2027-03-15 08:30,1.5,2027-03-16 06:00\n"
        "2027-03-15 06:00,2,2027-03-15 05:00\n"
    )
    assert jobs(problem) == exact("2.5 1.5 24 / 0 2 -1")
    assert problem.scale.moment(problem.ticks[0][0]) == "2027-03-15 08:30:00"


def test_a_third_of_a_minute_stays_exact():
    problem = single("release,duration\n08:00,1\n08:00:20,2\n", unit="min")
    assert problem.scale.moment(problem.ticks[0][1] + problem.ticks[1][1]) == "08:02:20"


def test_time_zones_are_compared_as_instants():
    text = "release,duration_h,due\n2027-03-28T00:00:00Z,1,2027-03-28T05:00:00+02:00\n"
    assert jobs(single(text)) == [[0, 1, 3]]


def test_a_delivery_column_of_dates_holds_due_dates():
    problem = single("release,hours,delivery\n2027-03-15,1,2027-03-16\n")
    assert jobs(problem) == [[0, 1, 24]] and "due dates" in notes(problem)


def test_day_and_month_come_from_the_option_or_from_any_date():
    text = "release,days,due\n03/04/2027,1,{}/04/2027\n"
    assert "line 2: the day and month of '03/04/2027'" in refusal(single, text.format("05"))
    assert jobs(single(text.format("05"), date_order="dmy")) == [[0, 1, 2]]
    assert jobs(single(text.format("05"), date_order="mdy")) == [[0, 1, 61]]
    assert jobs(single(text.format("13"))) == [[0, 1, 10]]
    assert "order mdy" in refusal(single, text.format("13"), date_order="mdy")


def test_epoch_milliseconds_without_a_unit_stay_numbers():
    problem = single("release,duration\n1800000000000,1500\n")
    assert jobs(problem) == [[1800000000000, 1500, 0]] and "--unit" in notes(problem)


@pytest.mark.parametrize(
    "first, second",
    [(1800000000000, 1800000090000), (1800000000, 1800000090), (46402.333333, 46402.334375)],
)
def test_counted_timestamps_go_on_the_clock(first, second):
    problem = single(f"release,duration\n{first},2\n{second},3\n", unit="minutes")
    assert jobs(problem) == exact("0 2 0 / 1.5 3 0")
    assert problem.scale.moment(0).startswith("2027-01-15 08:00:00")


def test_ordinary_times_near_a_spreadsheet_date_stay_numbers():
    assert jobs(single("release,duration_min\n46402,2\n")) == [[46402, 2, 0]]


@pytest.mark.parametrize(
    "text, options, words",
    [
        ("release,duration\n08:00,30\n", {}, "--unit"),
        ("release,duration\n08:00,30\n", {"unit": "moons"}, "--unit"),
        ("release,duration\n08:00,30\n", {"date_order": "ymd"}, "--date-order"),
        ("release,duration_h\n08:00,30\n", {"unit": "min"}, "is in hours"),
        ("duration_h,due\n3,2027-03-15\n", {}, "add a release column"),
        ("release,duration_h,due\n0,3,2027-03-15\n", {}, "plain numbers"),
        ("release,duration_h\n2027-03-15 08:00,3\n09:00,1\n", {}, "line 3"),
        ("release,duration_h\n2027-03-15 08:00,3\n2027-03-15 08:00Z,1\n", {}, "time zone"),
        ("release,duration_h\n2027-03-15,3\n2027-02-30,1\n", {}, "line 3"),
        ("release,duration_h\n2027-03-15,1e9\n", {}, "year 9999"),
    ],
)
def test_unclear_clock_times_are_refused(text, options, words):
    assert words in refusal(single, text, **options)


def test_counted_timestamps_are_never_rounded_in_silence():
    assert "finer than" in refusal(single, "release,duration_min\n1800000000.0000001,2\n")
    assert "nearest second" in notes(single("release,duration_min\n46402.333333,2\n"))


def test_a_long_amount_with_a_unit_is_never_rounded_in_silence():
    assert "rounded" in notes(single("job,p\nA,1.00000000000000000000000000000001 min\n"))


def test_decimals_beside_the_clock_stay_decimals():
    problem = single("r,p (min)\n06:00,1.5\n06:10,2\n")
    assert (problem.scale.per_unit, list(problem.ticks[1])) == (10, [15, 20])


def test_now_and_the_hour_of_a_due_date():
    text = "r,p (h),d\n2027-03-15 05:00,2,2027-03-15\n2027-03-15 08:00,1,2027-03-15 12:00\n"
    problem = single(text, now="2027-03-15 06:00", due_at="17:00")
    assert jobs(problem) == [[0, 2, 11], [2, 1, 6]]
