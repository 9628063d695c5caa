"""The rules of the six tables."""

from datetime import datetime

import pytest
from reading import general, notes, refusal, routes

import mpsched
from mpsched.files.values.weekdays import parse_weekdays
from mpsched.model.shop import NEVER_DUE, NO_FAMILY

pytestmark = pytest.mark.once

MONDAY = "2027-03-15 06:00"
STEPS = "job,step,machine,duration (min)\nA,1,Saw,30\nA,2,Mill,40\nB,1,Mill,50\nB,2,Saw,20\n"
ROUTINGS = (
    "product,step,machine,setup,duration\nGear,10,Saw,5,2\nGear,20,Mill,0,3\nPin,10,Mill,1,4\n"
)
PARK = "machine,group\nSaw,\nMill 1,Mill\nMill 2,Mill\n"


def shop_with(operations=STEPS, now=None, **tables):
    options = {key: tables.pop(key) for key in ("unit", "due_at", "date_order") if key in tables}
    files = {f"{name}_csv": text for name, text in tables.items()}
    return general(operations_csv=operations, now=now, **options, **files)


def by_job(shop, field):
    column = getattr(shop.view(), field)
    return [None if tick == NEVER_DUE else shop.scale.number(tick) for tick in column]


def workload(shop, machine):
    return shop.view().machines[list(shop.machine_names).index(machine)]


def open_hours(shop, machine, hours=48):
    """In hours from time zero."""
    hour = shop.scale.per_unit * 60
    spans = workload(shop, machine).calendar.open_spans(0, hours * hour)
    return [(start / hour, end / hour) for start, end in spans]


def changeovers(shop, machine):
    view = shop.view()
    names = {NO_FAMILY: "", **dict(zip(view.family, shop.job_names))}
    pairs = workload(shop, machine).changeovers.items()
    return {f"{names[a]}>{names[b]}": shop.scale.number(time) for (a, b), time in pairs}


def test_a_job_follows_its_products_routing_at_its_quantity():
    shop = shop_with(
        ROUTINGS, jobs="job,product,quantity\nA,Gear,10\nB,Gear,2.5\nC,Gear,0\nD,Gear,\n"
    )
    assert routes(shop) == {
        "A": "Saw 25 > Mill 30", "B": "Saw 10 > Mill 7.5", "C": "", "D": "Saw 7 > Mill 3",
    }  # fmt: skip
    assert "each piece" in notes(shop) and "'total'" in notes(shop) and "'Pin'" in notes(shop)


def test_without_jobs_each_product_is_one():
    assert routes(shop_with(ROUTINGS)) == {"Gear": "Saw 7 > Mill 3", "Pin": "Mill 5"}


def test_routings_may_be_a_matrix():
    shop = general(
        routing_csv="product,X,Y\nPin,3,4\nRod,1,\n", orders_csv="job,product,qty\nA,Pin,2\n"
    )
    assert routes(shop) == {"A": "X 6 > Y 8"}


def test_tables_may_stand_under_each_other():
    shop = general(f"Operations\n{STEPS}\nMachines\n{PARK}\nJobs\njob,due\nA,5\nB,6\n")
    assert (routes(shop)["A"], by_job(shop, "due")) == ("Saw 30 > Mill 1 40|Mill 2 40", [5, 6])


def test_orders_may_have_no_names():
    shop = shop_with(ROUTINGS, orders="Item,Qty\nPin,2\nPin,3\n")
    assert routes(shop) == {"1": "Mill 9", "2": "Mill 13"}


def test_with_both_columns_rows_belong_to_the_job():
    shop = general("job,product,machine,duration\nA,P,Saw,1\nB,P,Mill,2\n")
    assert routes(shop) == {"A": "Saw 1", "B": "Mill 2"}


@pytest.mark.parametrize(
    "headings, cells, time",
    [
        ("total time", "7", 7),
        ("time per batch", "7", 7),
        ("time per piece,total time", "2,99", 20),
        ("duration,cycle time", "99,2", 20),
        ("Rüstzeit,Stückzeit", "5,2", 25),
    ],
)
def test_which_time_is_multiplied(headings, cells, time):
    assert routes(general(f"job,machine,qty,{headings}\nA,M,10,{cells}\n")) == {"A": f"M {time}"}


def test_job_columns_may_stand_on_each_row_or_on_one():
    shop = general(
        "job,machine,duration,release,due,weight,priority\n"
        "A,Saw,3,1,9,2.5,1\nA,Mill,4,,9,,1\nB,Mill,5,2,,1,2\n"
    )
    assert (by_job(shop, "release"), by_job(shop, "due")) == ([1, 2], [9, None])
    assert (shop.view().weight, shop.view().weight_unit) == ([25, 10], 10)
    assert "'priority' is ignored" in notes(shop) and "call it 'weight'" in notes(shop)
    assert shop.objective().name == "total_tardiness"


@pytest.mark.parametrize(
    "machines",
    [
        PARK,
        "machine,count\nSaw,1\nMill,2\n",
        "Work centre;Number of machines\nSaw;1\nMill;2\n",
        "group,machine\nSaw,Saw\nMill,Mill 1\nMill,Mill 2\n",
        "group,machines\nSaw,Saw\nMill,Mill 1;Mill 2\n",
        "Machine ID,Description,Work Center\nSaw,old,Cutting\nMill 1,new,Mill\nMill 2,new,Mill\n",
        "Maschine;Maschinengruppe\nSaw;Saw\nMill 1;Mill\nMill 2;Mill\n",
        "id,type\nSaw,Saw\nMill 1,Mill\nMill 2,Mill\n",
    ],
)
@pytest.mark.parametrize("name", ["machines", "table3"])
def test_a_group_means_any_of_its_machines(name, machines):
    if name == "machines" or not machines.startswith("id"):
        assert routes(shop_with(**{name: machines}))["A"] == "Saw 30 > Mill 1 40|Mill 2 40"


def test_a_machines_own_row_outranks_its_groups():
    steps = "job,step,machine,duration\nA,1,Mill,5\nA,1,Mill 2,7\nA,2,Mill,5\nA,2,Mill 1,0\n"
    shop = shop_with(steps, machines=PARK)
    assert routes(shop) == {"A": "Mill 1 5|Mill 2 7 > Mill 2 5"} and "'Saw'" in notes(shop)


def test_like_machines():
    jobs = "job,duration,due\nA,3,5\nB,4,5\n"
    assert routes(general(jobs, machines=2))["B"] == "1 4|2 4"
    assert routes(general(jobs_csv=jobs, machines_csv="machine\nX\nY\n"))["B"] == "X 4|Y 4"
    assert "name no machine" in refusal(general, STEPS, machines=2)
    assert "limit" in refusal(general, jobs, machines=10**9)


def test_a_shop_beyond_the_limit_is_refused_before_it_is_built():
    jobs = "job,duration\n" + "".join(f"J{job},3\n" for job in range(100))
    assert "exceed a shop's limit" in refusal(general, jobs, machines=60_000)


@pytest.mark.parametrize(
    "name, text",
    [
        ("setups", "machine,from,to,time\nMill,A,B,5\nMill,B,A,7\n"),
        ("t2", "Resource;From Product;To Product;Changeover (min)\nMill;A;B;5\nMill;B;A;7\n"),
        ("t2", "Maschine;von;nach;Rüstzeit\nMill;A;B;5\nMill;B;A;7\n"),
        ("changeovers", "machine,previous job,next job,minutes\nMill,A,B,5\nMill,B,A,7\n"),
        ("setups", "Mill,A,B\nA,0,5\nB,7,0\n"),
        ("setups_Mill", ",A,B\nA,-,5\nB,7,-\n"),
        ("setups", "machine,from,A,B\nMill,A,,5\nMill,B,7,\n"),
        ("setups", "Saw\n,A,B\nA,0,0\nB,0,0\n\nMill\nfrom/to,A,B\nA,0,5\nB,7,0\n"),
    ],
)
def test_changeovers_for_one_machine(name, text):
    shop = shop_with(**{name: text})
    assert (changeovers(shop, "Mill"), changeovers(shop, "Saw")) == ({"A>B": 5, "B>A": 7}, {})


def test_the_narrower_changeover_counts():
    rows = "machine,from,to,time\nMill 2,A,B,1\n,A,B,5\nMill,A,B,3\n,,A,9\n,*,A,2\n"
    shop = shop_with(setups=rows, machines=PARK)
    assert [changeovers(shop, name)["A>B"] for name in ("Saw", "Mill 1", "Mill 2")] == [5, 3, 1]
    assert changeovers(shop, "Saw") == {"A>B": 5, ">A": 9, "B>A": 2}


@pytest.mark.parametrize(
    "jobs", ["job,product\nA,Gear\nB,Pin\n", "job,product,family\nA,Gear,\nB,Gear,Pin\n"]
)
def test_a_family_is_the_product_unless_it_is_given(jobs):
    shop = shop_with(
        ROUTINGS, jobs=jobs, setups="from\\to,Gear,Pin,Old\nGear,0,4,1\nPin,6,0,1\nOld,1,1,0\n"
    )
    assert changeovers(shop, "Mill") == {"A>B": 4, "B>A": 6} and "'Old'" in notes(shop)


def test_a_row_of_a_matrix_may_be_blank():
    assert changeovers(shop_with(setups=",A,B\nA,,\nB,7,\n"), "Saw") == {"B>A": 7}


def test_another_number_is_a_slip_only_where_it_fills_the_one_gap():
    steps, pairs = "job,duration\nP101,1\nP102,1\nP103,1\n", "from,to,time\nP102,P101,1\n"
    assert "'P109'" in notes(shop_with(steps, setups=f"{pairs}P103,P101,1\nP109,P101,1\n"))
    assert "'P1003'" in refusal(shop_with, steps, setups=f"{pairs}P1003,P101,1\n")


def test_a_matrix_may_have_numbered_families():
    shop = general(operations_csv="job,duration\n1,3\n2,4\n", setups_csv=",1,2\n1,0,5\n2,7,0\n")
    assert changeovers(shop, "1") == {"1>2": 5, "2>1": 7}


@pytest.mark.parametrize(
    "text",
    [
        "Mon-Fri",
        "mon - fri",
        "Mo–Fr",
        "Monday to Friday",
        "M-F",
        "weekdays",
        "1-5",
        "Mo.-Fr.",
        "lun-ven",
    ]
    + [
        "Mon,Tue,Wed,Thu,Fri",
        "Mo Di Mi Do Fr",
        "Mon-Wed; Thurs & Fri",
        "пн-пт",
        "月-金",
        "seg-sex",
    ],
)
def test_spellings_of_the_working_week(text):
    assert parse_weekdays(text) == [0, 1, 2, 3, 4]


def test_other_days():
    assert [parse_weekdays(text) for text in ("Sat-Mon", "Mun", "T", "0-4")] == [
        [0, 5, 6],
        None,
        None,
        None,
    ]


@pytest.mark.parametrize(
    "name, text",
    [
        ("shifts", "machine,days,start,end\n,Mon-Fri,06:00,14:00\nMill,Sun-Mon,22:00,08:00\n"),
        ("t2", "Maschine;Tage;von;bis\n;Mo-Fr;6;14\nMill;So, Mo;22.00;8.00\n"),
        ("calendar", "Shift,Weekday,Resource,Start Time,End Time\n"
         "Day,Weekdays,All,6:00 AM,2:00 PM\n"
         "Night,Sun,Mill,10 pm,8 am\nNight,Mon,Mill,2200,0800\n"),
        ("shifts", "machine,start,end,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n,06:00,14:00,x,x,x,x,x,,\n"
         "Mill,22:00,08:00,1,0,0,0,0,0,1\n"),
        ("shifts", "machine,Mon,Tue,Sun\n,06:00-14:00,06:00-14:00,\nMill,22:00-08:00,off,22-8\n"),
        ("shifts", "machine,days,hours\n,Mon-Fri,06:00-14:00\nMill,Sun-Mon,22:00 - 08:00\n"),
    ],
)  # fmt: skip
def test_shifts(name, text):
    shop = shop_with(now=MONDAY, **{name: text})
    assert open_hours(shop, "Saw") == [(0, 8), (24, 32)]
    assert open_hours(shop, "Mill") == [(0, 2), (16, 26)]


def test_a_machine_without_shifts_is_always_open():
    shop = shop_with(now=MONDAY, shifts="machine,days,start,end\nMill,Mon,06:00,06:00\n")
    assert workload(shop, "Saw").calendar is None and open_hours(shop, "Mill") == [(0, 24)]


@pytest.mark.parametrize(
    "name, text",
    [
        ("downtime", "machine,start,end\nMill,2027-03-15 08:00,2027-03-15 10:30\n"),
        ("downtime", "machine,start,end\nMill,120,270\n"),
        ("maintenance", "Machine;From;Duration (h)\nMill;15.03.2027 08:00;2,5\n"),
        ("t2", "machine,date,start,end,reason\nMill,2027-03-15,08:00,10:30,oil\n"),
    ],
)
def test_downtime(name, text):
    shop = shop_with(now=MONDAY, **{name: text})
    assert open_hours(shop, "Mill") == [(0, 2), (4.5, 48)] and not workload(shop, "Saw").calendar


@pytest.mark.parametrize(
    "text", ["date\n2027-03-16\n", "machine,start,end\n,2027-03-16,2027-03-16\n"]
)
def test_a_holiday_is_a_whole_day_for_every_machine(text):
    assert open_hours(shop_with(now=MONDAY, holidays=text), "Saw") == [(0, 18), (42, 48)]


DATED = "job,release,due\nA,2027-03-15 08:00,2027-03-16\nB,2027-03-15 07:00,\n"


def test_time_zero_is_now_or_the_earliest_release():
    shop = shop_with(jobs=DATED)
    assert (by_job(shop, "release"), by_job(shop, "due")) == ([60, 0], [17 * 60, None])
    assert "--due-at" in notes(shop)
    shop = shop_with(jobs=DATED, now=datetime(2027, 3, 15, 7, 30), due_at="17:00")
    assert (by_job(shop, "release"), by_job(shop, "due")) == ([30, 0], [2010, None])
    assert shop.scale.moment(0) == "2027-03-15 07:30:00" and not shop.notes
    assert abs(shop_with(now="now").scale.clock.origin - datetime.now()).total_seconds() < 120


def test_any_table_may_show_the_order_of_day_and_month():
    jobs, closed = "job,due\nA,01.04.2027 07:00\n", "start,end\n13.04.2027 00:00,14.04.2027 00:00\n"
    steps, now = "job,duration (h)\nA,1\n", "01.04.2027 06:00"
    assert by_job(shop_with(steps, now, jobs=jobs, downtime=closed), "due") == [1]
    assert by_job(shop_with(steps, now, jobs=jobs, date_order="dmy"), "due") == [1]
    assert "--date-order" in refusal(shop_with, steps, now=now, jobs=jobs)


def test_units_meet_across_tables():
    shop = shop_with("job,duration (h)\nA,1.5\nB,1\n", setups="from,to,time (min)\nA,B,20\n")
    assert (routes(shop)["A"], changeovers(shop, "1")) == ("1 90", {"A>B": 20})


def test_a_spreadsheets_third_of_an_hour_ends_with_the_shift():
    steps = "job,machine,qty,hours per piece\nA,M,3,0.6666666666666667\n"
    shop = shop_with(steps, MONDAY, shifts="days,start,end\nMon,06:00,08:00\n")
    result = mpsched.solve(shop, backend="python")
    assert (result.value, result.status) == (2, "optimal") and "round" not in notes(shop)


def test_a_reference_takes_the_name_that_differs_only_in_case_spacing_or_width():
    shop = shop_with(
        "product,machine,duration\nGear 1,MILL,3\nPin,Ｓａｗ,1\n",
        jobs="job,product\nA,gear1\nB,Pin\n",
        machines=PARK,
        setups="machine,from,to,time\nmill1,GEAR 1,pin,4\n",
    )
    assert routes(shop) == {"A": "Mill 1 3|Mill 2 3", "B": "Saw 1"}
    assert changeovers(shop, "Mill 1") == {"A>B": 4} and notes(shop).count("is taken as") == 6


def test_names_that_are_defined_apart_stay_apart():
    shop = general("job,step,machine,duration\na,1,m,1\na,2,M,2\nA,1,M,3\nA,2,m,4\n")
    assert routes(shop) == {"a": "m 1 > M 2", "A": "M 3 > m 4"}


def test_what_may_be_a_slip_and_may_be_meant_gets_a_note():
    assert "'Mil'" in notes(general(STEPS.replace("B,1,Mill", "B,1,Mil")))
    assert "lacks 'B'" in notes(shop_with(jobs="job,due\nA,5\n"))
    assert "no operations for 'C'" in notes(shop_with(jobs="job,due\nA,5\nB,5\nC,5\n"))


def test_predecessors_that_repeat_the_steps_are_accepted():
    text = "op id,job,machine,duration,depends on\n5,A,Saw,1,\n7,A,Mill,2,5\n9,B,Saw,3,none\n"
    assert routes(general(text))["A"] == "Saw 1 > Mill 2"


PAIRS = "machine,from,to,time\nMill,Gear,Pin,1\n"
ORDERS = "job,product\nA,Gear\nB,Pin\n"


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"operations": ROUTINGS, "jobs": "job,product\nA,Gear\nB,Gaer\n"},
         "jobs.csv, line 3: the product 'Gaer' .*no routing.*nearest name is 'Gear'"),
        ({"operations": ROUTINGS, "jobs": "job,product,qty\nA,Gear,-2\n"},
         "jobs.csv, line 2: '-2' in column 'qty' is negative"),
        ({"operations": ROUTINGS.replace("Gear,20", "Gaer,20"), "jobs": ORDERS},
         "operations.csv, line 3: 'Gear' and 'Gaer' each have part of a route"),
        ({"operations": ROUTINGS.replace("Gear,20", "gear,20")}, "line 3: 'Gear' and 'gear' each"),
        ({"operations": STEPS.replace("B,1,Mill", "B,1,mill")}, "line 4: .*'Mill' and 'mill'"),
        ({"operations": STEPS.replace("A,2", "AA,2"), "jobs": "job,due\nA,1\nB,2\n"},
         "operations.csv, line 3: the job 'AA' is not in the jobs table; .* 'A'"),
        ({"jobs": "job,due\nA,1\nBB,2\n"}, "jobs.csv, line 3: the job 'BB' .* 'B'"),
        ({"jobs": "job,due\nA,1\nA,2\n"}, "jobs.csv, line 3: the job name 'A' is repeated"),
        ({"jobs": "job,weight\nA,high\nB,low\n"}, "jobs.csv, line 2: 'high' .* not a number"),
        ({"machines": PARK.replace(",Mill", ",Mills")}, "line 3: the machine 'Mill'"),
        ({"machines": PARK.replace("2,Mill", "2,mill")}, "machines.csv, line 4: the groups"),
        ({"machines": "machine,count\nSaw,1\nMill,1.5\n"}, "machines.csv, line 3: a count"),
        ({"machines": "machine,speed\nSaw,1\nMill,1.5\n"}, "line 3: .*'speed' cannot"),
        ({"setups": "machine,from,to,time\nMil,A,B,1\n"}, "setups.csv, line 2: .*'Mil'.*'Mill'"),
        ({"setups": "from,to,time\nA,B,1\nA,B,2\n"}, "setups.csv, line 3: .* repeated"),
        ({"setups": "from,to,time\nX,Y,1\n"}, "setups.csv, line 2: the family"),
        ({"setups": "Lathe,A,B\nA,0,1\nB,1,0\n"}, "setups.csv, line 1: .*'Lathe'"),
        ({"setups": "machine,time\nMill,4\n"}, "setups.csv, line 1: changeovers need"),
        ({"operations": ROUTINGS, "jobs": ORDERS, "setups": PAIRS + "Mill,Pin,Gaer,2\n"},
         "setups.csv, line 3: the family 'Gaer' .* 'Gear'"),
        ({"jobs": "job,family\nA,Grey\nB,Gery\n", "setups": "from,to,time\n,Grey,1\n"},
         "jobs.csv, line 3: the family 'Gery' .* 'Grey'"),
        ({"operations": STEPS.replace("B,1", "B,NaN")}, "line 4: 'NaN' in column 'step'"),
        ({"operations": STEPS.replace("B,1", "#REF!,1")}, "line 4: '#REF!' stands among the jobs"),
        ({"shifts": "days,start,end\nMon,06:00,14:00\n"}, "shifts.csv, line 2: .*--now"),
        ({"shifts": "days,start,end\nMun,06:00,14:00\n", "now": MONDAY}, "line 2: 'Mun' names no"),
        ({"shifts": "days,start,end\nMon,early,14:00\n", "now": MONDAY}, "line 2: 'early' is not"),
        ({"shifts": "machine,days,start,end\nSaw,Mon,,\n", "now": MONDAY},
         "shifts.csv, line 2: the machine 'Saw' is never open"),
        ({"downtime": "machine,start,end\nSaw,9,5\n"}, "downtime.csv, line 2: .* before it starts"),
        ({"downtime": "machine,start,end\nSaw,9,\n"}, "downtime.csv, line 2: .* an end"),
        ({"jobs": "job,due\nA,2027-03-16\nB,2027-03-17\n"}, "jobs.csv, line 2: .*--now"),
        ({"operations": ROUTINGS, "now": MONDAY}, "operations.csv: .*--unit"),
        ({"operations": "job,machine,duration,due\nA,Saw,1,5\nA,Mill,1,6\n"}, "line 3: .*only one"),
        ({"operations": "job,machine,duration,predecessor\nA,Saw,1,\nB,Saw,1,A\n"},
         "line 3: column 'predecessor' links job 'B' to 'A'"),
        ({"operations": "id,job,machine,duration,after\n1,A,Saw,1,\n2,B,Saw,1,1\n3,B,Mill,1,2\n"},
         "line 3: column 'after' links job 'B' to 'A'"),
        ({"operations": "job,step,machine,duration,pred\nA,1,Saw,1,2\nA,2,Mill,1,\n"},
         "line 2: .*another order"),
        ({"jobs": "job,depends on\nA,\nB,A\n"}, "jobs.csv, line 3: .*links job 'B' to 'A'"),
        ({"operations": "job,machine,duration,move time\nA,Saw,1,0\nA,Mill,1,5\n"},
         "line 3: '5' in column 'move time' cannot be kept"),
        ({"downtime": "Gerät,start,end\nSaw,1,2\n"}, "line 2: column 'Gerät' names machines"),
        ({"downtime": "Saw,1,2\n"}, "downtime.csv, line 1: .* header such as machine,start,end"),
        ({"bom": "parent,child\nA,B\n"}, "bom.csv, line 1: .* cannot be kept"),
        ({"jobs": "job,due\nA,1\n", "orders": "job,due\nA,2\n"}, "could both be the jobs table"),
        ({"now": "soon"}, "--now is 'soon'"),
        ({"due_at": "late"}, "--due-at is 'late'"),
    ],
)  # fmt: skip
def test_refusals_name_the_table_the_line_and_the_cause(tables, words):
    with pytest.raises(mpsched.InputError, match=words):
        shop_with(**tables)
