"""Planners' ways to write a shop, each with a value worked out by hand."""

import pytest
from reading import general, notes, routes

import mpsched

pytestmark = pytest.mark.once

FRIDAY = "2027-03-19 06:00"
TEN_HOURS = "job,machine,hours\nA,M1,10\n"
COLOURED = {
    "orders_csv": "order,product\nA,Gear\nB,Shaft\n",
    "routings_csv": "product,machine,time\nGear,M1,1\nShaft,M1,1\n",
    "setups_csv": "from,to,time\nred,blue,5\nblue,red,5\nred,green,9\n",
}


def makespan(shop):
    return mpsched.solve(shop, algorithm="fifo", objective="makespan").value


@pytest.mark.parametrize(
    ("text", "route"),
    [
        ("job,machine,duration,unit\nA,M1,2,h\nA,M2,30,min\n", "M1 120 > M2 30"),
        ("job,machine,setup time,setup unit,run time,run unit\nA,M1,30,MIN,2,H\n", "M1 150"),
        ("job,machine,qty,unit,duration\nA,M1,2,m,3\n", "M1 6"),
        ("job,machine,qty,min per 100 pcs\nA,M1,200,5\n", "M1 10"),
        ("job,machine,qty,setup,run time (min/1000 pcs)\nA,M1,200,3,5\n", "M1 4"),
        ("job;machine;Menge;Dauer\nA;M1;1.200;2,0\n", "M1 2400"),
        ("job,machine,qty,duration\nA,M1,10 pcs,2\n", "M1 20"),
        ("Part No,Op,Work Centre,Min/pc\nA,10,Saw,60\n", "Saw 60"),
        ("job,op,machine,time\nA,1.1,M1,3\nA,1.10,M3,1\nA,1.9,M2,4\n", "M1 3 > M2 4 > M3 1"),
        ('{"jobs":{"A":[[[3,0],[9,1]],[[4,1]]],"B":[[[5,0]]]}}', "0 3|1 9 > 1 4"),
        ("job,machine,Prep Time,time\nA,M1,2,3\n", "M1 5"),
        ("Job,Task,Asset,Length\nA,1,X,3\nA,2,Y,4\nB,1,Y,2\nB,2,X,5\n", "X 3 > Y 4"),
        ("job,eligible machines,times\nA,M1|M2,9|4\nB,M1,4\n", "M1 9|M2 4"),
        (
            '{"jobs":[{"name":"A","tasks":[{"machines":["X","Y"],"durations":[3,9]},'
            '{"machines":["Y"],"durations":[4]}]}]}',
            "X 3|Y 9 > Y 4",
        ),
    ],
)
def test_operations(text, route):
    assert routes(general(text))["A"] == route


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("job,machine,qty,base quantity,run time\nA,M1,200,100,5\n", "several pieces"),
        ("job,machine,qty,min per 12 pcs\nA,M1,24,5\n", "several pieces"),
        ("Part No,Op,Work Centre,Xyz\nA,10,Saw,60\n", "no column of durations"),
        ("order,line,op,machine,time\nA,1,10,M1,3\nA,2,10,M2,2\n", "more than one route"),
        ("product,routing version,machine,time\nP,1,M1,3\nP,2,M1,4\n", "more than one route"),
    ],
)
def test_operations_that_would_be_misread(text, cause):
    with pytest.raises(mpsched.InputError, match=cause):
        general(text)


def test_a_day_marked_as_not_working_is_closed():
    shifts = "day,start,end,working\nFri,06:00,14:00,yes\nSat,06:00,14:00,no\nMon,06:00,14:00,yes\n"
    assert makespan(general(operations_csv=TEN_HOURS, shifts_csv=shifts, now=FRIDAY)) == 74


@pytest.mark.parametrize(
    "shifts",
    [
        "days,start,end,break start,break end\nMon-Fri,06:00,15:00,12:00,13:00\n",
        "date,start,end\n2027-03-19,06:00,14:00\n",
    ],
)
def test_breaks_and_dated_shifts_are_not_dropped(shifts):
    with pytest.raises(mpsched.InputError, match="cannot be kept"):
        general(operations_csv=TEN_HOURS, shifts_csv=shifts, now=FRIDAY)


def test_downtime_with_dates_and_times_apart():
    downtime = "Start Date,Start Time,End Date,End Time\n2027-03-19,08:00,2027-03-19,10:00\n"
    assert makespan(general(operations_csv=TEN_HOURS, downtime_csv=downtime, now=FRIDAY)) == 12


def test_a_products_table_gives_families():
    products = "product,family\nGear,red\nshaft,blue\nPin,green\n"
    assert makespan(general(products_csv=products, **COLOURED)) == 7
    with pytest.raises(mpsched.InputError, match="nearest name is 'Shaft'"):
        general(products_csv=products.replace("shaft", "Shafts"), **COLOURED)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"setups_csv": "machine,family,setup time\nM1,red,5\nM1,blue,0\n"}, "from,to,time"),
        ({"machines_csv": "machine,status\nM1,Down\n"}, "out of service"),
    ],
)
def test_a_side_table_is_not_dropped(table, cause):
    with pytest.raises(mpsched.InputError, match=cause):
        general(operations_csv=TEN_HOURS, **table)


def test_an_order_for_two_products_is_two_jobs():
    orders = "order,product,qty\nA,Gear,2\nA,Shaft,3\n"
    shop = general(orders_csv=orders, routings_csv=COLOURED["routings_csv"])
    assert routes(shop) == {"A/Gear": "M1 2", "A/Shaft": "M1 3"}


def test_a_penalty_for_lateness_is_a_weight():
    shop = general("job,machine,time,due,Tardiness Cost\nA,M1,3,1,5\n")
    assert mpsched.solve(shop, algorithm="fifo").value == 10
    assert "is taken as the weight" in notes(shop)


def test_the_empty_schedule_of_a_shop_without_work_is_feasible():
    shop = general("job,machine,duration,release\nA,M1,0,4\nB,M2,0,1\n")
    verdict = mpsched.check(shop, mpsched.solve(shop, algorithm="fifo"))
    assert (verdict.feasible, verdict.value) == (True, 4)


@pytest.mark.parametrize("step", ["10.0", "1.0E+01", "10,00", 10.0])
def test_a_step_in_a_schedule_is_matched_as_a_number(step):
    shop = general("job,step,machine,duration\nA,0010,M1,3\n")
    rows = [{"job": "A", "step": step, "machine": "M1", "start": 0, "end": 3}]
    assert mpsched.check(shop, rows).feasible
