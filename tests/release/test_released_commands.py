"""Every command, flag, JSON key and exit status of 0.1.0."""

import json
import re
from decimal import Decimal
from pathlib import Path

import pytest
from release_support import assert_holds, both_backends, python, rows

import mpsched

SOLVER = "-a --algorithm --eps -p --processes -t --time-limit --work-limit --seed --backend"
OUTPUTS = "-o --output --progress -q --quiet"
ONE_RUN = f"{SOLVER} {OUTPUTS} --start --gantt --json --instance"
BATCH = f"{SOLVER} {OUTPUTS} --schedules --scheduler"
SINGLE = "--columns --unit --date-order"
FLOWSHOP = "--permutation --cg --fg --reopt --no-reopt --subsolver --rows"
WORDS_IN_HELP = {
    "": "--version single flowshop check generate batch doctor",
    "single": f"{ONE_RUN} {SINGLE}",
    "flowshop": f"{ONE_RUN} {FLOWSHOP}",
    "check": f"--problem --permutation --json -q --quiet --instance {SINGLE} --rows",
    "generate": "single flowshop",
    "generate single": "--class --jobs --spread --seed -o --output",
    "generate flowshop": "--jobs --machines --seed --taillard -o --output",
    "batch": "single flowshop",
    "batch single": f"{BATCH} {SINGLE}",
    "batch flowshop": f"{BATCH} {FLOWSHOP}",
    "doctor": "--json",
}
SINGLE_ALGORITHMS = "auto raa schrage potts nowicki-smutnicki hs1 hs2 hs3 carlier"


@pytest.mark.parametrize("command", WORDS_IN_HELP)
def test_every_flag_is_offered(run, command):
    text = run(f"{command} --help")
    assert set(WORDS_IN_HELP[command].split()) <= set(re.findall(r"[\w-]+", text))
    assert run(f"{command} -h") == text


def test_version(run):
    assert run("--version") == f"mpsched {mpsched.__version__}\n"


@both_backends
def test_single(run, backend):
    found = run.json(
        "single plain.csv --algorithm auto --eps 0.5 --processes 1 --time-limit 60 --work-limit 60 "
        f"--seed 4 --backend {backend} --instance 1 --output plan.csv --gantt plan.svg --progress"
    )
    assert_holds(found, problem="single", jobs=4, machines=1, algorithm="auto", seed=4)
    assert_holds(found, objective="makespan", makespan=29, max_lateness=None, lower_bound=29, gap=0)
    assert_holds(found, status="optimal", within_eps=True, stopped_by="proof")
    assert_holds(found, backend=backend, processes=1)
    first = found["stages"][0]
    assert first["name"] == "raa" and first["value"] >= 29
    assert found["seconds"] >= 0 and first["seconds"] >= 0
    assert "<svg" in Path("plan.svg").read_text(encoding="utf-8")
    assert run.json("check plain.csv plan.csv")["makespan"] == 29


@pytest.mark.parametrize("name", SINGLE_ALGORITHMS.split())
def test_single_algorithms_and_subsolvers(run, name):
    found = run.json(f"single plain.csv -a {name.upper()} -p 1 -t 60 -q")
    assert found["algorithm"] == name and found["lower_bound"] <= 29 <= found["makespan"]
    gap = (found["makespan"] - found["lower_bound"]) / found["lower_bound"]
    assert float(found["gap"]) == pytest.approx(gap)
    assert found["status"] == ("feasible" if gap else "optimal")
    assert run.json(f"flowshop two-shops.txt --instance 2 -a psb --subsolver {name}")["jobs"] == 3


def test_single_reading_flags(run):
    found = run.json("single bare.txt --columns p,r,d --quiet")
    assert_holds(found, objective="max_lateness", max_lateness=-3, lower_bound=-3, makespan=37)
    assert run.errors == ""
    assert "2027-04-03 06:00" in run("single dates.csv --unit min --date-order dmy -o -")
    assert "2027-03-04 06:00" in run("single dates.csv --unit h --date-order mdy -o -")
    assert run.json("single decimals.csv")["makespan"] == Decimal("4.35")


@pytest.mark.parametrize("name", ["auto", "psb", "johnson", "neh"])
def test_flowshop(run, name):
    found = run.json(f"flowshop two-shops.txt --instance south --rows jobs -a {name} -p 1 --seed 2")
    assert_holds(found, problem="flowshop", jobs=3, machines=2, algorithm=name, seed=2)
    assert_holds(found, objective="makespan", makespan=15, max_lateness=None, lower_bound=15, gap=0)
    assert_holds(found, status="optimal", best_common_order=True, stopped_by="proof", processes=1)
    assert found["backend"] in ("numpy", "python") and found["seconds"] >= 0
    assert min(stage["value"] for stage in found["stages"]) == 15


@pytest.mark.parametrize("grain", ["cg", "fg"])
def test_flowshop_with_every_flag(run, grain):
    found = run.json(
        f"flowshop written/shop.csv --algorithm psb --{grain} --no-reopt --reopt --subsolver raa "
        "--permutation --eps 0.9 --processes 1 --time-limit 60 --work-limit 60 --backend python "
        "--output plan.csv --gantt plan.html --progress --quiet"
    )
    assert found["stages"][0]["name"] == f"psb-{grain}"
    assert "<html" in Path("plan.html").read_text(encoding="utf-8")
    checked = run.json("check written/shop.csv plan.csv --permutation")
    assert checked["makespan"] == found["makespan"]


def test_flowshop_without_a_file(run):
    found = run.json("flowshop --fg -t 0 -p 1")
    assert_holds(found, jobs=2000, machines=5, stopped_by="time_limit", status="feasible")
    assert run.errors


def test_text_outputs(run):
    assert "29" in run("single plain.csv")
    assert "#" in run("single plain.csv --gantt -")
    run("single plain.csv --gantt plan.txt")
    assert "#" in Path("plan.txt").read_text(encoding="utf-8")
    run("single plain.csv --gantt plan.htm")
    assert "<svg" in Path("plan.htm").read_text(encoding="utf-8")
    assert run("single plain.csv -o -").splitlines()[0] == "job,start,end,delivered"


def test_check(run):
    found = run.json("check plain.csv written/plain.csv --problem single --quiet")
    assert_holds(found, problem="single", jobs=4, machines=1, feasible=True, objective="makespan")
    assert_holds(found, max_lateness=None, violation_count=0, violations=[])
    assert 0 < found["lower_bound"] <= 29 <= found["makespan"]
    assert found["status"] == ("feasible" if found["gap"] else "optimal")

    Path("order.txt").write_text("3\n1\n2\n")
    found = run.json("check two-shops.txt order.txt --problem flowshop --instance 2 --rows jobs -q")
    assert_holds(found, problem="flowshop", jobs=3, machines=2, makespan=15, status="optimal")
    found = run.json("check bare.txt order.txt --problem single --columns p,r,d")
    assert_holds(found, objective="max_lateness", max_lateness=24, makespan=54, status="feasible")

    Path("overlap.csv").write_text("job,start,end\n1,0,9\n2,21,29\n3,27,37\n")
    found = run.json("check bare.txt overlap.csv --columns p,r,q", status=1)
    assert_holds(found, feasible=False, status="infeasible", makespan=None, gap=None)
    assert found["violation_count"] == 1 and isinstance(found["violations"][0], str)


def test_batch_single(run):
    text = run(
        "batch single bare.txt missing.csv --columns p,r,d --algorithm carlier --eps 0.5 --seed 1 "
        "--processes 1 --time-limit 60 --work-limit 60 --backend python --progress --output -",
        status=1,
    )
    found = {row["file"]: row for row in rows(text)}
    solved, failed = found["bare.txt"], found["missing.csv"]
    assert_holds(solved, instance="", jobs="3", machines="1", makespan="37", max_lateness="-3")
    assert_holds(solved, lower_bound="-3", status="optimal", error="", schedule="")
    assert float(solved["gap"]) == 0 <= float(solved["seconds"])
    assert solved["options"] == (
        "single algorithm=carlier backend=python columns=p,r,d eps=0.5 seed=1 time_limit=60.0 "
        "work_limit=60.0"
    )
    assert failed["status"] == "error" and "missing.csv" in failed["error"]
    [row] = rows(run("batch single dates.csv --unit min --date-order dmy -p 1 --quiet"))
    assert row["options"] == "single date_order=dmy unit=min"


@pytest.mark.parametrize("grain", ["cg", "fg"])
def test_batch_flowshop(run, grain):
    run(
        f"batch flowshop two-shops.txt -a psb --{grain} --no-reopt --subsolver schrage --rows jobs "
        "--permutation -p 1 -t 60 -q -o new.csv --schedules new"
    )
    north, south = rows(Path("new.csv").read_text())
    assert north["instance"] == "north"
    assert_holds(south, instance="south", makespan="15", schedule="two-shops-south.schedule.csv")
    assert south["options"] == (
        f"flowshop algorithm=psb {grain}=True permutation=True reopt=False rows=jobs "
        "subsolver=schrage time_limit=60.0 schedules=True"
    )
    assert run.json(f"check two-shops.txt new/{south['schedule']} --instance 2")["makespan"] == 15


@pytest.mark.parametrize(
    "command",
    [
        "single missing.csv",
        "single plain.csv --no-such-flag",
        "single plain.csv -o plain.csv",
        "flowshop two-shops.txt",
        "flowshop written/shop.csv -a johnson",
        "generate flowshop --taillard 121",
        "batch single plain.csv -o due.csv",
    ],
)
def test_bad_input_exits_with_2(run, command):
    assert run(command, status=2) == "" and run.errors


def test_doctor():
    found = json.loads(python("-m", "mpsched", "doctor", "--json"))
    optional = type(None)
    kinds = {
        "python": str, "platform": str, "numpy": (str, optional), "psutil": (str, optional),
        "backend": str, "host_cpus": int, "usable_cpus": int, "usable_memory_mb": (int, optional),
        "shared_memory": bool, "start_method": str, "workers_start": bool, "processes": int,
        "mode": str, "notes": list,
    }  # fmt: skip
    assert [key for key, kind in kinds.items() if not isinstance(found[key], kind)] == []


@pytest.mark.once
def test_the_installed_script_reads_standard_input():
    script = "import sys; from mpsched.cli import main; sys.exit(main())"
    text = python(
        "-c", script, "single", "-", "--json", "--backend=python", input="p,q\n2,1\n3,5\n"
    )
    assert json.loads(text)["makespan"] == 8
