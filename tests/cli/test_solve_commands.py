import csv
import gzip
import json
import os
from decimal import Decimal

import pytest

import mpsched

INSTANCE, SHOP = "examples/inst.csv", "examples/shop.csv"


def table(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture
def without_numpy(tmp_path):
    """An environment in which importing numpy or psutil fails."""
    folder = tmp_path / "blocked"
    folder.mkdir()
    for name in ("numpy", "psutil"):
        (folder / f"{name}.py").write_text("raise ImportError('not here')")
    return {"PYTHONPATH": str(folder)}


@pytest.mark.once
def test_single_prints_json_and_writes_a_schedule_that_checks(cli, tmp_path, backend):
    plan = tmp_path / "plan.csv"
    run = cli("single", INSTANCE, "--json", "-o", plan, "--backend", backend)
    result = json.loads(run.stdout)
    assert (run.returncode, run.stderr) == (0, "")
    assert (result["makespan"], result["status"], result["backend"]) == (1796, "optimal", backend)
    assert table(plan)[0] == ["job", "start", "end", "delivered"]
    assert max(int(row[3]) for row in table(plan)[1:]) == 1796
    assert json.loads(cli("check", INSTANCE, plan, "--json").stdout)["makespan"] == 1796


@pytest.mark.once
def test_flowshop_writes_names_and_a_schedule_that_checks(cli, tmp_path, backend):
    plan = tmp_path / "plan.csv"
    run = cli("flowshop", SHOP, "-a", "psb", "--json", "-o", plan, "--backend", backend)
    header, *rows = table(plan)
    assert header == ["job", "machine", "start", "end"]
    assert len(rows) == 40 and rows[0][1:3] == ["Saw", "0"]
    verdict = json.loads(cli("check", SHOP, plan, "--json").stdout)
    assert verdict["makespan"] == json.loads(run.stdout)["makespan"]


def test_flowshop_without_a_file_says_what_it_solves(cli):
    run = cli("flowshop", "-t", "0.1", "--json")
    assert "2,000 jobs on 5 machines" in run.stderr
    assert json.loads(run.stdout)["jobs"] == 2000
    assert cli("flowshop", "-t", "0", "--quiet").stderr == ""


def test_decimals_stay_exact(cli, tmp_path):
    jobs = "r,p,d\n0,0.1,0.5\n0.1,1234567890.1234567,0.2\n"
    run = cli("single", "-", "--json", "-o", tmp_path / "plan.csv", input=jobs)
    result = json.loads(run.stdout, parse_float=Decimal)
    assert result["max_lateness"] == Decimal("1234567890.0234567")
    assert table(tmp_path / "plan.csv") == [
        ["job", "start", "end", "lateness"],
        ["1", "0", "0.1", "-0.4"],
        ["2", "0.1", "1234567890.2234567", "1234567890.0234567"],
    ]


def test_standard_output_holds_only_the_schedule_when_asked_to(cli):
    run = cli("single", INSTANCE, "-o", "-", "--gantt", "-", "--progress")
    assert run.stdout.startswith("job,start,end,delivered\n") and run.stdout.count("\n") == 51
    assert all(part in run.stderr for part in ("optimal", "critical path", "best 1796  bound 1796"))


@pytest.mark.parametrize(
    ("name", "beginning"), [("a.svg", "<svg"), ("a.HTML", "<!DOCTYPE"), ("a.txt", "Makespan")]
)
def test_the_name_of_a_chart_picks_its_form(cli, tmp_path, name, beginning):
    cli("single", INSTANCE, "--gantt", tmp_path / name)
    assert (tmp_path / name).read_text().startswith(beginning)


def test_a_start_is_never_made_worse(cli, tmp_path):
    plan = tmp_path / "plan.csv"
    cli("single", INSTANCE, "-o", plan)
    run = cli("single", INSTANCE, "-a", "schrage", "--start", plan, "--json")
    stages = json.loads(run.stdout)["stages"]
    assert [(stage["name"], stage["value"]) for stage in stages][0] == ("start", 1796)
    assert json.loads(run.stdout)["makespan"] == 1796


@pytest.mark.once
@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["single", "nowhere.csv"], "nowhere.csv"),
        (["single", INSTANCE, "--eps", "0"], "eps"),
        (["single", INSTANCE, "-o", "no/such/plan.csv"], "folder does not exist"),
        (["single", INSTANCE, "-o", "examples"], "folder"),
        (["single", INSTANCE, "-o", "plan.ods"], ".xlsx or .csv"),
        (["single", INSTANCE, "--gantt", "a.png"], ".svg"),
        (["single", INSTANCE, "--gantt", "a.txt", "-o", "./a.txt"], "same file"),
        (["single", INSTANCE, "--json", "-o", "-"], "standard output"),
        (["single", "-", "--start", "-"], "not both"),
        (["flowshop", "--rows", "jobs"], "FILE"),
        (["generate", "flowshop", "--jobs", "5"], "--machines"),
        (["generate", "single", "--class", "SD-HVR", "--jobs", "5", "--spread", "3"], "carlier"),
    ],
)
def test_bad_usage_is_named_with_exit_status_2(cli, arguments, says):
    run = cli(*arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert says in run.stderr and "Traceback" not in run.stderr


@pytest.mark.once
def test_the_input_is_never_overwritten(cli, tmp_path):
    jobs, other_name = tmp_path / "jobs.csv", tmp_path / "same.csv"
    jobs.write_text("r,p,q\n0,1,2\n")
    os.link(jobs, other_name)
    assert cli("single", jobs, "-o", other_name).returncode == 2
    with open(jobs) as file:
        run = cli("single", "-", "-o", jobs, input=None, stdin=file)
    assert "input file" in run.stderr and jobs.read_text() == "r,p,q\n0,1,2\n"


def test_generated_files_read_back_the_same(cli, tmp_path):
    from mpsched import generate

    jobs, shop = tmp_path / "jobs.csv.gz", tmp_path / "shop.csv"
    cli("generate", "single", "--class", "ld-lvr", "--jobs", 70_000, "--seed", 4, "-o", jobs)
    shop.write_text(cli("generate", "flowshop", "--taillard", 21).stdout)
    assert gzip.decompress(jobs.read_bytes()).startswith(b"r,p,q\n")
    for read, made in [
        (mpsched.read_single(jobs), generate.single_machine("LD-LVR", 70_000, 4)),
        (mpsched.read_flowshop(shop), generate.taillard(21)),
    ]:
        assert list(map(list, read.ticks)) == list(map(list, made.ticks)) and not read.notes


@pytest.mark.once
def test_commands_work_without_numpy_and_psutil(cli, tmp_path, without_numpy):
    plan, chart = tmp_path / "plan.csv", tmp_path / "plan.html"
    run = cli("single", INSTANCE, "--json", "-o", plan, "--gantt", chart, env=without_numpy)
    assert json.loads(run.stdout)["backend"] == "python" and chart.exists()
    assert cli("check", INSTANCE, plan, env=without_numpy).returncode == 0


@pytest.mark.once
@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["single", INSTANCE, "--backend", "python", "-o", "-", "--gantt", "-"]],
)
def test_numpy_is_not_loaded_without_need(cli, arguments):
    run = cli(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert run.returncode == 0 and "click" in loaded and "numpy" not in loaded


@pytest.mark.once
def test_help_has_examples_and_the_version_is_shown(cli):
    assert "mpsched flowshop examples/shop.csv" in cli("flowshop", "--help").stdout
    assert cli("--version").stdout == f"mpsched {mpsched.__version__}\n"
