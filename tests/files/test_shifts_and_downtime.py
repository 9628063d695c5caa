"""The language of weekdays, shifts that look like slips, and calendars of many machines."""

import random
from datetime import datetime, time

import pytest
from reading import general, refusal

import mpsched
from mpsched.files.shops import calendars

pytestmark = pytest.mark.once

MONDAY = "2027-03-15 00:00"
STEPS = "job,machine,duration (h)\nA,Laser,1\nA,Saw,1\n"
USUAL = ",Mon-Fri,06:00,22:00\n"


def with_shifts(rows, header="machine,days,start,end", **tables):
    return general(operations_csv=STEPS, shifts_csv=f"{header}\n{rows}", now=MONDAY, **tables)


def daily_hours(shop, machine="Laser"):
    """For how long the machine is open on each day from Monday."""
    calendar = shop.view().machines[list(shop.machine_names).index(machine)].calendar
    totals = [calendar.open_time(24 * day * shop.scale.per_unit) for day in range(8)]
    return [shop.scale.number(end - start) for start, end in zip(totals, totals[1:])]


@pytest.mark.parametrize(
    "long, short, hours",
    [
        ("ma-do", "vr", [8, 8, 8, 8, 4, 0, 0]),
        ("ma t/m do", "vr", [8, 8, 8, 8, 4, 0, 0]),
        ("Lu-Vi", "Sa-Do", [8, 8, 8, 8, 8, 4, 4]),
        ("Lu-Ve", "Di", [8, 8, 8, 8, 8, 0, 4]),
        ("Mo-Mi", "Do", [8, 8, 8, 4, 0, 0, 0]),
        ("pon-pią", "so", [8, 8, 8, 8, 8, 4, 0]),
        ("Mon-Fri", '"Sa, So"', [8, 8, 8, 8, 8, 4, 4]),
    ],
)
def test_the_whole_table_shows_the_language_of_its_days(long, short, hours):
    shop = with_shifts(f",{long},06:00,14:00\n,{short},06:00,10:00\n")
    assert (daily_hours(shop), shop.warnings) == (hours, [])


def test_columns_of_days_are_in_one_language():
    shop = with_shifts("6-7,6-8,6-9,6-10,6-11,,\n", "ma,di,wo,do,vr,za,zo")
    assert daily_hours(shop) == [1, 2, 3, 4, 5, 0, 0]
    shop = with_shifts("6-7,6-8,6-9,6-10,6-11,6-12,6-13\n", "Lu,Ma,Mi,Ju,Vi,Sa,Do")
    assert daily_hours(shop) == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    "header, row",
    [
        ("Mi,Do,Fr,von,bis", ",x,x,06:00,14:00"),
        ("von,bis,Mi,Do,Fr", "06:00,14:00,,x,x"),
        ("od,do,śr,cz,pt", "06:00,14:00,,x,x"),
        ("Mi,Do,Fr", ",6-14,6-14"),
    ],
)
def test_a_column_called_do_is_thursday_or_the_end(header, row):
    assert daily_hours(with_shifts(f"{row}\n", header)) == [0, 0, 0, 8, 8, 0, 0]


@pytest.mark.parametrize(
    "heading, days, hours",
    [("Tage", "Do", [0, 0, 0, 8, 0, 0, 0]), ("días", "Sa-Do", [0, 0, 0, 0, 0, 8, 8])],
)
def test_the_heading_may_show_the_language(heading, days, hours):
    assert daily_hours(with_shifts(f"{days},06:00,14:00\n", f"{heading},start,end")) == hours


@pytest.mark.parametrize("days, words", [("ma-do", "Mon-Thu or Tue-Sun"), ("Sa-Do", "Sat,Sun")])
def test_days_with_two_meanings_are_refused(days, words):
    cause = refusal(with_shifts, f"{USUAL},{days},06:00,14:00\n")
    assert f"line 3: '{days}' could be" in cause and words in cause


def test_numbered_days_without_a_monday_may_count_from_sunday():
    assert "none is a Monday" in with_shifts(",2-6,06:00,14:00\n").warnings[0]
    assert not with_shifts(",1-5,06:00,14:00\n,6,06:00,10:00\n").warnings


@pytest.mark.parametrize(
    "rows, hours",
    [
        ("Laser,Sat,06:00,14:00\n", [0, 0, 0, 0, 0, 8, 0]),
        ("Laser,Sat,06:00,14:00\nLaser,Sun,closed,closed\n", [0, 0, 0, 0, 0, 8, 0]),
        ("Laser,Fri,06:00,12:00\n", [0, 0, 0, 0, 6, 0, 0]),
        ("Laser,Mon-Fri,22:00,06:00\n", [2, 8, 8, 8, 8, 6, 0]),
    ],
)
def test_a_machines_rows_that_look_like_extra_hours(rows, hours):
    shop = with_shifts(USUAL + rows)
    [warning] = shop.warnings
    assert daily_hours(shop) == hours and "'Laser', so line 3 replaces" in warning
    settled = with_shifts(f"{USUAL}{rows}Laser,Mon-Fri,closed,\n")
    assert (daily_hours(settled), settled.warnings) == (hours, [])


def test_extra_hours_in_a_table_of_their_own():
    extra = "machine,days,start,end\nLaser,Sat,06:00,14:00\n"
    assert "line 2 replaces" in with_shifts(USUAL, calendar_csv=extra).warnings[0]


@pytest.mark.parametrize("zeros", ["00:00,00:00", "0,0", "12:00 AM,12:00 AM"])
def test_a_day_of_zeros_among_shorter_days(zeros):
    shop = with_shifts(f"{USUAL},Sat,{zeros}\n")
    [warning] = shop.warnings
    assert daily_hours(shop)[5] == 24 and "line 3 is taken as open for 24 hours on Sat" in warning


@pytest.mark.parametrize(
    "rows",
    [
        USUAL + "Laser,Mon-Fri,06:00,22:00\nLaser,Sat,06:00,14:00\n",
        USUAL + "Laser,Mon-Thu,07:00,12:00\n",
        USUAL + "Laser,Mon-Sun,00:00,00:00\n",
        USUAL + ",Sat,00:00,24:00\n",
        USUAL + ",Sat,06:00,06:00\n",
        ",Mon,06:00,00:00\n,Tue-Fri,00:00,00:00\n,Sat,00:00,06:00\n",
        "Laser,Sat,06:00,14:00\n",
    ],
)
def test_ordinary_shifts_give_no_warning(rows):
    assert not with_shifts(rows).warnings


def test_a_spreadsheets_end_of_the_day_is_no_zero():
    shifts = {"days": ["Mon", "Sat"], "start": [time(6), time(0)]}
    shifts["end"] = [time(14), datetime(1900, 1, 1)]
    steps = [{"job": "A", "machine": "Laser", "duration (h)": 1}]
    shop = mpsched.Shop(steps, shifts=shifts, now=MONDAY)
    assert (daily_hours(shop), shop.warnings) == ([8, 0, 0, 0, 0, 24, 0], [])


def test_downtime_is_gone_through_once_and_equal_hours_share_a_calendar(monkeypatch):
    sizes, merged = [], calendars.merged

    def counting(spans):
        sizes.append(len(spans := list(spans)))
        return merged(spans)

    monkeypatch.setattr(calendars, "merged", counting)
    steps = [{"job": at, "machine": f"M{at}", "duration": 1} for at in range(50)]
    rows = [{"machine": "", "start": 10 * at, "end": 10 * at + 1} for at in range(200)]
    rows += [{"machine": name, "start": 3, "end": 5} for name in ("M0", "M1")]
    hours = [each.calendar for each in mpsched.Shop(steps, downtime=rows).view().machines]
    assert hours[0] is hours[1] and len(set(map(id, hours))) == 2
    assert hours[0].downtime[:3] == [(0, 1), (3, 5), (10, 11)] and sum(sizes) < 2 * len(rows)


def test_each_machine_gets_the_rows_that_name_it():
    generator = random.Random(1)
    members = {"": "ABC", "all": "ABC", "Pair": "AB", "B;C": "BC", "A": "A", "C": "C"}
    steps = [{"job": name, "machine": name, "duration": 1} for name in "ABC"]
    machines = {"machine": list("ABC"), "group": ["Pair", "Pair", ""]}
    for _ in range(30):
        picks = [(generator.choice(list(members)), generator.randrange(20)) for _ in range(4)]
        rows = [{"machine": name, "start": start, "end": start + 3} for name, start in picks]
        shop = mpsched.Shop(steps, machines=machines, downtime=rows)
        for name, machine in zip(shop.machine_names, shop.view().machines):
            spans = machine.calendar.downtime if machine.calendar else []
            expected = {at + n for own, at in picks if name in members[own] for n in range(3)}
            assert {tick for span in spans for tick in range(*span)} == expected
