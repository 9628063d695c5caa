"""Offsets from UTC, dates that are stored as midnights, and the unit of plain numbers."""

from datetime import date, datetime, timedelta, timezone

import pytest
from reading import general, jobs, notes, refusal, shop, single, workbook

import mpsched
from mpsched.files.read import Source

pytestmark = pytest.mark.once

CET = timezone(timedelta(hours=1))
MONDAY = "2027-03-15 06:00"
STEPS = "job,machine,duration (h)\nA,Saw,10\n"
SHIFTS = "days,start,end\nMon-Fri,06:00,14:00\n"


def planned(problem):
    return mpsched.solve(problem, algorithm="edd", backend="python")


def due_hours(problem):
    return [problem.scale.number(int(tick)) for tick in problem.view().due]


def with_dues(dues, now=MONDAY, **options):
    columns = {"job": list("ABC"[: len(dues)]), "duration (h)": [1] * len(dues), "due": dues}
    return mpsched.Shop(columns, now=now, **options)


@pytest.mark.parametrize("offset", ["Z", "+01:00", "-09:30"])
@pytest.mark.parametrize("ending", ["svg", "html", "txt", "csv", "xlsx"])
def test_every_output_shows_zoned_times_on_their_own_clock(tmp_path, offset, ending):
    if ending == "xlsx":
        pytest.importorskip("openpyxl")
    orders = f"job,release,due\nA,2027-03-15T06:00{offset},2027-03-16T07:00{offset}\n"
    problem = general(operations_csv=STEPS, jobs_csv=orders, shifts_csv=SHIFTS)
    result, path = planned(problem), tmp_path / f"plan.{ending}"
    result.save(path)
    assert (result.value, problem.warnings) == (1, [])
    if ending in ("csv", "xlsx"):
        verdict = mpsched.check(problem, path)
        assert (verdict.feasible, verdict.value) == (True, 1)
    else:
        assert "Tue 16 Mar" in path.read_text(encoding="utf-8")


def test_a_table_keeps_its_offset_and_is_checked_in_any():
    problem = general(operations_csv=STEPS, shifts_csv=SHIFTS, now=f"{MONDAY}+01:00")
    table = planned(problem).table()
    assert table["end"][0].isoformat() == "2027-03-16T08:00:00+01:00"
    in_utc = {key: [table[key][0].astimezone(timezone.utc)] for key in ("start", "end")}
    assert mpsched.check(problem, {**table, **in_utc}).value == 26
    bare = {key: [times[0].replace(tzinfo=None)] for key, times in in_utc.items()}
    verdict = mpsched.check(problem, {**table, **bare})
    assert not verdict.feasible and "UTC+01:00" in notes(verdict)


@pytest.mark.parametrize("hours", [-11, 0, 13])
def test_now_is_the_present_instant_in_the_zone_of_the_tables(hours):
    zone = timezone(timedelta(hours=hours))
    origin = with_dues([datetime(2090, 1, 1, 9, tzinfo=zone)], now="now").scale.clock.origin
    assert abs(origin - datetime.now(zone)) < timedelta(minutes=2) and origin.tzinfo == zone


@pytest.mark.parametrize(
    "release, due, now",
    [
        ("06:00+01:00", "07:00+01:00", "2027-03-15 05:00Z"),
        ("06:00+01:00", "07:00+01:00", "2027-03-15 00:00-05:00"),
        ("05:00Z", "07:00+01:00", None),
        ("05:00Z", "06:00Z", "2027-03-15 06:00+01:00"),
        ("06:00+01:00", "08:00+02:00", None),
        ("07:00+02:00", "07:00+01:00", "2027-03-15 06:00+01:00"),
    ],
)
def test_shifts_keep_the_plants_offset_however_time_zero_is_spelled(release, due, now):
    orders = f"job,release,due\nA,2027-03-15 {release},2027-03-16 {due}\n"
    problem = general(operations_csv=STEPS, jobs_csv=orders, shifts_csv=SHIFTS, now=now)
    assert planned(problem).table()["end"][0].isoformat() == "2027-03-16T08:00:00+01:00"
    [warning] = problem.warnings
    assert "each shift is taken to be in UTC+01:00, but other times are in UTC" in warning


def test_the_last_date_of_the_calendar_is_shown_in_any_zone(tmp_path):
    planned(with_dues(["9999-12-31 23:59Z"], now=f"{MONDAY}+01:00")).save(tmp_path / "plan.html")
    assert "9999-12-31 23:59:59" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_due_at_says_when_it_moves_nothing():
    problem = with_dues(["2027-03-15 23:00"], due_at="17:00")
    assert due_hours(problem) == [17] and "--due-at moves no due date" in notes(problem)


def test_mixed_offsets_matter_only_to_what_has_none():
    text = "r,p (h),d\n2027-03-27 06:00+01:00,1,2027-03-29 06:00+02:00\n"
    assert (jobs(single(text)), single(text).warnings) == ([[0, 1, 47]], [])
    assert "--now is taken to be in UTC+01:00" in single(text, now="2027-03-27 06:00").warnings[0]


def test_an_offset_that_only_now_has_is_not_dropped_in_silence():
    problem = with_dues(["2027-03-15 09:00"], now="2027-03-15 06:00Z")
    assert due_hours(problem) == [3] and "--now is ignored" in problem.warnings[0]


DATES = [
    "2027-03-16",
    "2027-03-16 00:00:00",
    "2027-03-16T00:00:00.000Z",
    "2027-03-16T00:00:00-05:00",
    "2027-03-16+01:00",
    "2027-03-16Z",
    "3/16/2027 12:00:00 AM",
    date(2027, 3, 16),
    datetime(2027, 3, 16),
    datetime(2027, 3, 16, tzinfo=CET),
    46462,
    1805155200,
]


@pytest.mark.parametrize("day", DATES)
def test_a_date_in_any_form_is_due_at_the_given_hour(day):
    assert due_hours(with_dues([day], due_at="17:00")) == [35]
    problem = with_dues([day])
    assert due_hours(problem) == [18] and "--due-at" in "".join(problem.warnings)


@pytest.mark.parametrize("day", DATES)
def test_a_date_in_any_form_is_a_holiday(day):
    for holidays in ({"date": [day]}, {"start": [day], "end": [day]}):
        steps = {"job": ["A"], "duration (h)": [20]}
        assert planned(mpsched.Shop(steps, downtime=holidays, now=MONDAY)).value == 44


@pytest.mark.parametrize("unit", ["D", "m", "s", "ns"])
def test_dates_of_numpy(unit):
    days = pytest.importorskip("numpy").array(["2027-03-16"], f"datetime64[{unit}]")
    problem = with_dues(days, due_at="17:00", downtime={"date": days})
    assert due_hours(problem) == [35]
    assert problem.view().machines[0].calendar.downtime == [(18, 42)]


def test_a_date_beside_zoned_times_is_on_their_clock():
    orders = "job,release,due\nA,2027-03-15 20:00-05:00,2027-03-16\n"
    tables = {"jobs_csv": orders, "holidays_csv": "date\n2027-03-16\n"}
    problem = general(operations_csv=STEPS, due_at="17:00", **tables)
    assert (due_hours(problem), planned(problem).makespan, problem.warnings) == ([21], 34, [])
    assert "different ways" in refusal(general, STEPS, jobs_csv=orders[:-1] + " 09:00\n")


def test_midnight_among_other_times_stays_where_it_is():
    dues = [datetime(2027, 3, 16), datetime(2027, 3, 16, 9), date(2027, 3, 16)]
    assert due_hours(with_dues(dues, due_at="17:00")) == [18, 27, 35]
    assert due_hours(with_dues([46462, 46462.375], due_at="17:00")) == [18, 27]
    assert not with_dues(dues[:2]).warnings and not with_dues(["2027-03-16 00:00"]).warnings
    assert due_hours(with_dues(["2027-03-15 24:00"], due_at="17:00")) == [18]


def test_midnight_in_a_workbook():
    def dues(*moments):
        rows = [["job", "duration (h)", "due"], *([f"J{when}", 1, when] for when in moments)]
        book = Source("week.xlsx", workbook(operations=rows))
        return due_hours(mpsched.read_shop(book, now=MONDAY, due_at="17:00"))

    assert dues(datetime(2027, 3, 16), datetime(2027, 3, 16, 9)) == [18, 27]
    assert dues(datetime(2027, 3, 16), datetime(2027, 3, 17)) == [35, 59]


@pytest.mark.parametrize("zone", [None, CET])
def test_a_stored_date_is_joined_to_its_time_of_day(zone):
    stop = {"date": [datetime(2027, 3, 15, tzinfo=zone)], "start": ["08:00"], "end": ["10:00"]}
    problem = with_dues([9], downtime=stop)
    assert problem.view().machines[0].calendar.downtime == [(2, 4)]


@pytest.mark.parametrize(
    "end, hours, warned",
    [("", 42, True), (" 00:00:00", 42, True), (" 00:00", 42, False), (" 24:00", 66, False)],
)
def test_downtime_up_to_a_date_may_have_meant_that_day_too(end, hours, warned):
    stop = f"start,end\n2027-03-16,2027-03-17{end}\n"
    problem = general(operations_csv=STEPS, downtime_csv=stop, now=MONDAY)
    assert problem.view().machines[0].calendar.downtime == [(18, hours)]
    assert bool(problem.warnings) == warned


@pytest.mark.parametrize("cell", ["30 min", "0:30"])
@pytest.mark.parametrize("heading, unit", [("p (h)", None), ("p (h)", "h"), ("p", "h")])
def test_plain_numbers_have_the_stated_unit_not_the_finest(cell, heading, unit):
    text = f"job,r,{heading},due\nA,1,2,3\nB,0,{cell},4\n"
    assert jobs(single(text, unit=unit)) == [[60, 120, 180], [0, 30, 240]]
    assert due_hours(general(text, unit=unit)) == [180, 240]


@pytest.mark.parametrize(
    "text",
    [
        "job,M1 (h),M2 (h),due\nA,1,30 min,1\n",
        "job,machine,duration (h),due\nA,M1,1,1\nA,M2,30 min,1\n",
    ],
)
def test_a_flow_shops_plain_due_dates_have_the_unit_of_its_headings(text):
    assert mpsched.solve(shop(text), objective="total_tardiness", backend="python").value == 30


@pytest.mark.parametrize(
    "doubtful, settled, words",
    [
        ("p,due\n1 h,3\n30 min,4\n", "p,due (h)\n1 h,3\n30 min,4\n", "'due' has no unit"),
        ("p (h),q\n1,30\n", "p (h),q (min)\n1,30\n", "'q' has no unit"),
        ("r,p\n0,2\n0,30 min\n", "r,p (h)\n0,2\n0,30 min\n", "'2' on line 2 has no unit"),
        ("r,p\n0,1:30\n", "r,p (h:mm)\n0,1:30\n", "hours:minutes"),
        ("r,p (min)\n0,1:30\n", "r,p (mm:ss)\n0,1:30\n", "minutes:seconds"),
        ("r;p\n0;1.200\n5;3\n", "r;p\n0;1200\n5;3\n", "is read as 1200"),
        ("r,p\n1,2\n2,2\n3,2\n6,6\n", "r,p\n6,6\n1,2\n2,2\n3,2\n", "sum of the rows"),
        ("r,p (h),d\n22:00,1,02:00\n", "r,p (h),d\n22:00,1,26:00\n", "on one day"),
    ],
)
def test_a_guess_that_changes_a_time_is_a_warning_until_it_is_settled(doubtful, settled, words):
    [warning] = single(doubtful).warnings
    assert words in warning and not single(settled).warnings
