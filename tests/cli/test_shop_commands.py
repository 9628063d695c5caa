"""Shops through the commands: shop, check, batch and generate, and --objective on the others."""

import csv
import gc
import json
import re
import shlex
import shutil
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner
from reading import routes, workbook

import mpsched
from mpsched.cli import main

ROOT = Path(__file__).resolve().parents[2]
TABLES = ("operations", "jobs", "machines", "setups", "shifts", "downtime")

pytestmark = pytest.mark.once


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command beside a copy of the examples, and gives its JSON if it prints one."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def command(words, status=0):
        quietly = ["-q", "--backend", "python"][: 1 if "check" in words else 3] * (
            "--json" in words
        )
        done = CliRunner().invoke(main, [*words.split(), *quietly], catch_exceptions=False)
        assert done.exit_code == status, done.output
        return json.loads(done.output) if quietly else done.output

    yield command
    gc.enable()


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def facts(shop):
    view = shop.view()
    hours = [own.calendar and vars(own.calendar) for own in view.machines]
    changes = [own.changeovers for own in view.machines]
    return (
        routes(shop),
        view.release,
        view.due,
        view.weight,
        view.family,
        hours,
        changes,
        shop.scale,
    )


def typed(text):
    if text[:2] == "20" and ":" in text:
        return datetime.fromisoformat(text)
    if ":" in text:
        return datetime.strptime(text, "%H:%M").time()
    return int(text) if text.isdecimal() else text or None


@pytest.fixture(params=["example", "generated"])
def factory(request, tmp_path):
    if request.param == "example":
        return ROOT / "examples" / "factory"
    words = ["generate", "shop", "--factory", "40", "-o", str(tmp_path / "made")]
    assert CliRunner().invoke(main, words).exit_code == 0
    return tmp_path / "made"


def test_a_factory_is_the_same_as_a_workbook(factory, tmp_path):
    sheets = {
        name.title(): [list(map(typed, row)) for row in rows_of(factory / f"{name}.csv")]
        for name in TABLES[::-1]
    }
    (tmp_path / "week.xlsx").write_bytes(workbook(Notes=[["Ask Ann"]], **sheets))
    assert facts(mpsched.read_shop(tmp_path / "week.xlsx")) == facts(mpsched.read_shop(factory))


def test_a_factory_is_the_same_in_semicolons_with_day_first_dates_and_other_names(
    factory, tmp_path
):
    def european(value):
        return f"{value:%d.%m.%Y %H:%M}" if isinstance(value, datetime) else None

    paths = [tmp_path / f"export{place}.csv" for place in range(len(TABLES))]
    for name, path in zip(TABLES, paths):
        rows = rows_of(factory / f"{name}.csv")
        lines = (";".join(european(typed(text)) or text for text in row) for row in rows)
        path.write_bytes("\r\n".join(lines).encode("utf-8-sig"))
    assert facts(mpsched.read_shop(*paths[::-1])) == facts(mpsched.read_shop(factory))


def test_a_factory_is_the_same_from_dicts_and_columns(factory):
    rows = {name: rows_of(factory / f"{name}.csv") for name in TABLES}
    dicts = {
        name: [dict(zip(top, map(typed, row))) for row in body]
        for name, (top, *body) in rows.items()
    }
    columns = {
        name: {top: list(map(typed, body)) for top, *body in zip(*own)}
        for name, own in rows.items()
    }
    expected = facts(mpsched.read_shop(factory))
    assert facts(mpsched.Shop(**dicts)) == expected == facts(mpsched.Shop(**columns))


def test_a_factory_is_the_same_from_data_frames(factory):
    pandas = pytest.importorskip("pandas")
    frames = {name: pandas.read_csv(factory / f"{name}.csv") for name in TABLES}
    frames["jobs"] = frames["jobs"].astype({"due": "datetime64[ns]"}).set_index("job")
    copies = {name: frame.copy() for name, frame in frames.items()}
    assert facts(mpsched.Shop(**frames)) == facts(mpsched.read_shop(factory))
    assert all(frames[name].equals(copies[name]) for name in TABLES)


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"operations": "operations.csv"}, "read_shop reads files"),
        ({"operations": {"duration": [1]}, "jobs": {"1": 5}}, "jobs: a dict must map"),
        ({"operations": []}, "operations: the table is empty"),
        ({"operations": {"job": ["A", "B"], "duration": [1]}}, "'duration' has 1 values"),
        ({"operations": [{"job": "A", "duration": 1}, {"job": "B", "duration": -1}]}, "line 3"),
    ],
)
def test_bad_tables_in_memory(tables, words):
    with pytest.raises(mpsched.InputError, match=words):
        mpsched.Shop(**tables)


@pytest.mark.parametrize(
    "machine, machines",
    [("X", {"X": 2}), (["X 1", "X 2"], None), (["X 1", "X 2"], ["X 1", "X 2", "Y"])],
)
def test_short_ways_to_give_machines(machine, machines):
    shop = mpsched.Shop([{"job": "A", "machine": machine, "duration": 3}], machines=machines)
    assert routes(shop) == {"A": "X 1 3|X 2 3"}


def test_a_plan_in_the_folder_is_checked_and_started_from_but_is_no_table(run, tmp_path):
    first = run("shop factory -a edd -o factory/plan.csv --json")
    assert first["problem"] == "shop" and first["late_jobs"] > 0
    assert rows_of(tmp_path / "factory/plan.csv")[0][:5] == [
        "job",
        "step",
        "machine",
        "start",
        "end",
    ]
    assert run("check factory factory/plan.csv --json")["value"] == first["value"]
    files = " ".join(f"factory/{name}.csv" for name in TABLES)
    late = run(f"check {files} factory/plan.csv --objective makespan --json")
    assert late["value"] == first["makespan"]
    assert run("shop factory -a fifo --start factory/plan.csv --json")["value"] <= first["value"]
    assert "it is an input file" in run("shop factory -o factory/jobs.csv", status=2)


def test_no_output_in_a_folder_changes_its_shop(run, tmp_path):
    pytest.importorskip("openpyxl")
    (tmp_path / "week").mkdir()
    shutil.copy(tmp_path / "jobshop.csv", tmp_path / "week")
    before = facts(mpsched.read_shop("week"))
    result = run("shop week -a spt -o week/orders.xlsx --gantt week/chart.txt --json")
    (tmp_path / "week/jobs.json").write_text(json.dumps(result))
    run("shop week -a spt -o week/downtime.csv.gz --json")
    run("batch shop week -a spt -p 1 -o week/machines.csv")
    assert facts(mpsched.read_shop("week")) == before


def test_check_finds_a_job_shop_behind_another_programs_schedule(run, tmp_path):
    (tmp_path / "in.csv").write_text("job,machine,time\nA,X,2\nA,Y,3\nB,Y,1\nB,X,4\n")
    (tmp_path / "plan.csv").write_text("job,machine,start\nA,X,0\nA,Y,2\nB,Y,0\nB,X,2\n")
    assert run("check in.csv plan.csv --json")["value"] == 6


def test_a_batch_of_shops_is_resumed_until_a_table_changes(run, tmp_path):
    words = "batch shop factory jobshop.csv -a spt -p 1 -o factory/results.csv --schedules factory"
    assert "2 solved" in run(words)
    top, *rows = rows_of(tmp_path / "factory/results.csv")
    results = {row[0]: dict(zip(top, row)) for row in rows}
    assert results["factory"]["value"] == results["factory"]["total_tardiness"] != ""
    assert (results["jobshop.csv"]["objective"], results["jobshop.csv"]["operations"]) == (
        "makespan",
        "26",
    )
    assert "2 done earlier" in run(words)
    (tmp_path / "factory/downtime.csv").write_text("machine,start,end\n")
    assert "1 solved, 1 done earlier" in run(words)


def test_generated_shops(run, tmp_path):
    run("generate shop --jobs 4 --machines 3 --alternatives 2 --seed 5 -o made.csv")
    view = mpsched.read_shop(tmp_path / "made.csv").view()
    assert (view.jobs, view.operations, view.rows) == (4, 12, 24)
    assert "must name a folder" in run("generate shop --factory 5", status=2)
    assert "limit" in run("generate shop --jobs 99999999 --machines 9", status=2)


DATED = "job,M1 (min),M2 (min),release,due,weight\nA,30,20,{0},{1},1\nB,10,10,{2},{3},2.5\n"


@pytest.mark.parametrize(
    "dates",
    [
        (0, 50, 5, 25),
        ("2027-03-15 06:00", "2027-03-15 06:50", "2027-03-15 06:05", "2027-03-15 06:25"),
    ],
)
def test_a_flow_shops_dates_and_weights_count_only_with_an_objective(dates, tmp_path):
    (tmp_path / "in.csv").write_text(DATED.format(*dates))
    shop = mpsched.read_flowshop(tmp_path / "in.csv")
    plain = mpsched.solve(shop, backend="python")
    assert plain.value == 60 and plain.table()["start"][0] == 0
    assert sum("--objective" in note for note in shop.notes) == 3
    assert mpsched.solve(shop, objective="makespan", backend="python").value == 60
    # B waits for its release and ends on time, so A ends at 65.
    result = mpsched.solve(shop, objective="total_tardiness", backend="python")
    assert result.value == 15 and mpsched.check(shop, result).value == 15


@pytest.mark.parametrize(
    "text",
    [
        "job,machine,time,due\nA,X,3,4\nA,Y,2,4\nB,X,1,\nB,Y,1,\n",
        "2 2\n0 3 1 2\n0 1 1 1\n\nDue dates\n4 99\n",
        "job,X,Y\nA,3,2\nB,1,1\n\njob,due\nB,99\nA,4\n",
    ],
)
def test_a_flow_shops_due_dates_in_other_layouts(text, tmp_path):
    (tmp_path / "in.csv").write_text(text)
    shop = mpsched.read_flowshop(tmp_path / "in.csv")
    assert mpsched.solve(shop, objective="max_lateness", backend="python").value == 1


def test_a_faulty_weight_matters_only_with_an_objective(run, tmp_path):
    (tmp_path / "in.csv").write_text("job,p,weight\nA,3,1\nB,2,heavy\n")
    assert run("single in.csv --json")["value"] == 5
    assert "line 3" in run("single in.csv --objective total_completion", status=2)
    (tmp_path / "in.csv").write_text("job,p,weight\nA,3,6\nB,2,0.5\n")
    assert run("single in.csv --objective total_completion -o plan.csv --json")["value"] == 20.5
    assert run("check in.csv plan.csv --objective total_completion --json")["value"] == 20.5


def test_dates_and_weights_in_the_constructors():
    jobs = mpsched.SingleMachine(processing=[3, 2], weight=[6, 0.5])
    assert float(mpsched.solve(jobs, objective="total_completion", backend="python").value) == 20.5
    shop = mpsched.FlowShop([[3, 2], [1, 1]], release=[0, 9], due=[4, 20], weight=[2, 1])
    values = [
        mpsched.solve(shop, objective=name, backend="python").value
        for name in (None, "makespan", "total_tardiness")
    ]
    assert values == [6, 11, 2]
    with pytest.raises(mpsched.InputError, match="negative"):
        mpsched.FlowShop([[1]], weight=[-1])


def test_the_planners_page_can_be_followed(run, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    page = (ROOT / "docs" / "planner.md").read_text(encoding="utf-8")
    commands = re.findall(r"^python -m mpsched (.*)", page, re.MULTILINE)
    assert len(commands) == 4
    for command in commands:
        brief = ["-t", "0.2", "-p", "1"] * command.startswith("shop")
        done = CliRunner().invoke(main, [*shlex.split(command), *brief], catch_exceptions=False)
        assert done.exit_code == 0 and "late" in done.output, done.output


def test_a_planners_slips_are_answered_with_what_works(run):
    for command in ("single", "flowshop"):
        assert "`mpsched shop` reads a folder" in run(f"{command} factory", status=2)
    for command in ("shop factory", "check factory plan.csv", "batch shop factory"):
        assert '--now "2027-03-15 06:00"' in run(f"{command} --now 2027-03-15 06:00", status=2)
    assert "--gantt plan.html makes a report" in run("shop factory -a edd -o plan.html")
    assert "makes a report" not in run("shop factory -a edd -o plan.txt")
