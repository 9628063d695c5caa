"""Every command, flag and JSON key that 0.2.0 added."""

import re
from pathlib import Path

import pytest
from release_support import assert_holds, both_backends, rows
from shop_release_support import (
    OPTIMA,
    TABLES,
    among_the_shops,  # noqa: F401
    assert_rows_hold,
    each_file,
    table,
)

SOLVER = (
    "-a --algorithm --eps -p --processes -t --time-limit --work-limit --seed --backend "
    "--permutation --cg --fg --reopt --no-reopt --subsolver -o --output --progress -q --quiet"
)
READING = "--objective --now --due-at --unit --date-order --encoding"
SHOP = f"{READING} --machines --rows --columns"
WORDS_IN_HELP = {
    "": "shop",
    "single": f"{READING} --schedule",
    "flowshop": f"{READING} --schedule",
    "shop": f"{SOLVER} {SHOP} --start --gantt --json --schedule --instance",
    "check": SHOP,
    "generate": "shop",
    "generate shop": "--jobs --machines --alternatives --factory --seed -o --output",
    "batch": "shop",
    "batch single": READING,
    "batch flowshop": READING,
    "batch shop": f"{SOLVER} {SHOP} --schedules --scheduler",
}
SHOP_ALGORITHMS = "auto psb tabu exact fifo spt edd mwkr atc"
ON_THE_CLOCK = "--now 2027-04-02T22:00 --unit min --date-order dmy --due-at 00:10"


@pytest.mark.parametrize("command", WORDS_IN_HELP)
def test_every_flag_is_offered(run, command):
    offered = re.findall(r"[\w-]+", run(f"{command} --help"))
    assert set(WORDS_IN_HELP[command].split()) <= set(offered)


@both_backends
def test_shop(run, backend):
    found = run.json(
        "shop small --algorithm exact --eps 0.5 --processes 1 --time-limit 60 --work-limit 60 "
        f"--seed 4 --backend {backend} --output plan.csv --gantt plan.html --progress --quiet"
    )
    facts = {
        "problem": "shop", "jobs": 3, "machines": 4, "operations": 8,
        "objective": "total_tardiness", "value": 230, "total_tardiness": 230,
    }  # fmt: skip
    assert_holds(found, **facts, lower_bound=230, gap=0, status="optimal", stopped_by="proof")
    assert_holds(found, algorithm="exact", seed=4, backend=backend, processes=1)
    assert found["seconds"] >= 0 and min(stage["value"] for stage in found["stages"]) == 230
    assert "<html" in Path("plan.html").read_text(encoding="utf-8")
    checked = run.json("check small plan.csv")
    assert_holds(checked, **facts, feasible=True, violation_count=0, violations=[])
    assert_holds(checked, **{key: found[key] for key in ("makespan", "max_lateness", "late_jobs")})


@pytest.mark.parametrize("objective", OPTIMA)
def test_objectives(run, objective):
    instances = ("shop small", "flowshop line.csv", "single orders.csv")
    for instance, optimum in zip(instances, OPTIMA[objective]):
        found = run.json(f"{instance} --objective {objective} -p 1 -o plan.csv")
        assert_holds(found, objective=objective, value=optimum, status="optimal")
        problem, path = instance.split()
        checked = run.json(f"check {path} plan.csv --objective {objective}")
        assert_holds(checked, problem=problem, objective=objective, value=optimum)


def test_without_an_objective_the_older_commands_keep_theirs(run):
    assert_holds(run.json("flowshop line.csv"), objective="makespan", value=9, max_lateness=None)
    assert_holds(run.json("single orders.csv"), objective="max_lateness", value=5)


@pytest.mark.parametrize("name", SHOP_ALGORITHMS.split())
def test_shop_algorithms(run, name):
    found = run.json(f"shop two-shops.txt --instance south -a {name} --work-limit 0.05 -o plan.csv")
    assert found["algorithm"] == name and found["lower_bound"] <= 7 <= found["value"]
    assert_holds(found, objective="makespan", makespan=found["value"], operations=4)
    assert run.json("check two-shops.txt plan.csv --instance 2")["value"] == found["value"]


@pytest.mark.parametrize(
    "path", each_file("small.xlsx", " ".join(f"small/{t}.csv" for t in TABLES))
)
def test_a_workbook_and_several_files(run, path):
    assert run.json(f"shop {path} -p 1 -o plan.csv")["value"] == 230
    assert run.json(f"check {path} plan.csv --problem shop")["value"] == 230


def test_reading_flags(run):
    assert_holds(run.json("shop orders.csv --machines 2 -o plan.csv"), machines=2, value=0)
    assert run.json("check orders.csv plan.csv --machines 2")["value"] == 0
    assert run.json("shop ../bare.txt --columns p,r,d --objective max_lateness")["value"] == -3
    found = run.json("shop ../two-shops.txt --instance south --rows jobs --permutation")
    assert_holds(found, jobs=3, machines=2, value=15)


def test_rows_on_the_clock(run):
    found = run.json(f"shop dates.csv {ON_THE_CLOCK} --schedule -o plan.csv")
    assert_holds(found, value=20, makespan=150, max_lateness=20, late_jobs=1)
    moments = "2027-04-02 22:00:00", "2027-04-02 23:30:00", "2027-04-03 00:30:00"
    expected = [
        {"job": "A", "step": 1, "machine": "Saw", "start": moments[0], "end": moments[1]},
        {"job": "A", "step": 2, "machine": "Mill", "start": moments[1], "end": moments[2]},
    ]
    assert_rows_hold(found["schedule"], expected)
    assert_rows_hold(table("plan.csv"), [{**row, "step": str(row["step"])} for row in expected])
    assert run.json(f"check dates.csv plan.csv {ON_THE_CLOCK}")["value"] == 20


def test_rows_in_numbers(run):
    expected = rows("job,step,machine,start,end\nWelle,10,Säge,0,2\nWelle,20,Fräse,2,5\n")
    assert_rows_hold(rows(run("shop chain.csv --encoding cp1252 -o -")), expected)
    Path("one.csv").write_text("job,p,q\n7,2,3\n")
    found = run.json("single one.csv --schedule --encoding utf-8")
    assert found["schedule"] == [{"job": 7, "start": 0, "end": 2, "delivered": 5}]


def test_a_sum_above_a_bound_of_0_has_no_gap(run):
    Path("order.txt").write_text("a\nb\nc\nd\n")
    Path("easy.csv").write_text("job,duration,due\na,4,20\nb,2,3\nc,3,20\nd,3,20\n")
    found = run.json("check easy.csv order.txt --problem single --objective late_jobs")
    assert_holds(found, value=1, lower_bound=0, gap=None, status="feasible")


def test_violations_exit_with_1(run):
    Path("early.csv").write_text("job,step,machine,start,end\n1,1,0,0,5\n", encoding="utf-8")
    found = run.json("check two-shops.txt early.csv --instance south", status=1)
    assert_holds(found, problem="shop", feasible=False, status="infeasible", value=None, gap=None)
    assert found["violation_count"] == len(found["violations"]) > 0


def test_batch_shop(run):
    [row] = rows(run(f"batch shop dates.csv {ON_THE_CLOCK} --encoding utf-8 -a edd -p 1"))
    assert_holds(row, objective="total_tardiness", value="20", operations="2", late_jobs="1")
    assert row["total_tardiness"] == "20" and row["fingerprint"].startswith("sha256:")
    assert row["options"] == (
        "shop algorithm=edd date_order=dmy due_at=00:10 encoding=utf-8 "
        "now=2027-04-02T22:00 unit=min"
    )
    [row] = rows(run("batch shop orders.csv --machines 2 --objective makespan -p 1"))
    assert_holds(row, value="6", options="shop machines=2 objective=makespan")


@pytest.mark.parametrize(
    "command",
    [
        "shop missing",
        "shop small --objective cost",
        "shop small --permutation",
        "shop small --schedule",
        "shop small -o small/jobs.csv",
        "shop two-shops.txt",
        "shop chain.csv --encoding no-such",
        "generate shop --factory 5",
    ],
)
def test_bad_input_exits_with_2(run, command):
    assert run(command, status=2) == "" and run.errors
