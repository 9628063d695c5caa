import csv
import json
import os
import signal
import sys
from contextlib import suppress

import pytest
from campaigns import rows_of, values_of, write_shops

import mpsched
from tools.soak import MPSCHED, eventually, leftovers, own_session

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's processes")

TWO_INSTANCES = "data.1:\n2\n0 9 0\n1 1 9\n\ndata.2:\n1\n3 4 5\n"
# As the first release writes it.
STORED = """\
file,instance,jobs,machines,makespan,max_lateness,lower_bound,gap,status,seconds,error,schedule,options
two.txt,data.1,2,1,11,,11,0.0,optimal,0.0123,,,single eps=0.5 time_limit=2.0
"""


@pytest.fixture
def batch(cli, tmp_path):
    """Runs in a folder that holds two.txt, and writes results.csv there."""
    (tmp_path / "two.txt").write_text(TWO_INSTANCES)
    return lambda *arguments: cli("batch", *arguments, "-o", "results.csv", cwd=tmp_path)


@pytest.fixture
def results(tmp_path):
    return tmp_path / "results.csv"


def test_each_instance_gets_a_row_and_a_schedule(batch, cli, results, tmp_path, start_method):
    (tmp_path / "other").mkdir()
    (tmp_path / "other/two.txt").write_text(TWO_INSTANCES.replace("3 4 5", "3 4 6"))
    files = ["two.txt", "other/two.txt", "./two.txt"]
    assert batch("single", *files, "-p", 2, "--schedules", "plans").returncode == 0
    rows = sorted(rows_of(results), key=lambda row: row["makespan"])
    assert [row["makespan"] for row in rows] == ["11", "11", "12", "13"]
    assert sorted(os.listdir(tmp_path / "plans")) == sorted(row["schedule"] for row in rows)
    plan = tmp_path / "plans" / rows[3]["schedule"]
    verdict = cli("check", tmp_path / "other/two.txt", plan, "--instance", "data.2", "--json")
    assert json.loads(verdict.stdout)["makespan"] == 13


def test_standard_input_and_output(cli):
    run = cli("batch", "single", "-", "--progress", input="r,p,d\n0,1.5,4\n")
    [row] = csv.DictReader(run.stdout.splitlines())
    assert (row["makespan"], row["max_lateness"], row["status"]) == ("1.5", "-2.5", "optimal")
    assert "1/1" in run.stderr


@pytest.mark.once
def test_a_bad_file_costs_one_row_until_it_is_mended(batch, results, tmp_path):
    (tmp_path / "bad.csv").write_text("r,p,q\n1,-2,3\n")
    for _ in range(2):
        run = batch("single", "bad.csv", "two.txt", "missing.csv")
        errors = {row["file"]: row["error"] for row in rows_of(results)}
        assert (run.returncode, len(rows_of(results))) == (1, 4)
        assert "line 2" in errors["bad.csv"] and errors["missing.csv"] and not errors["two.txt"]
    (tmp_path / "bad.csv").write_text("r,p,q\n1,2,3\n")
    assert batch("single", "bad.csv", "two.txt").returncode == 0
    assert sorted(row["status"] for row in rows_of(results)) == ["error", *["optimal"] * 3]


@pytest.mark.once
@linux_only
def test_names_stay_text_on_one_line_and_still_resume(batch, results, tmp_path):
    names = ["=1+1.csv", "'@x.csv", 'a,"b\n.csv', "pièce.csv"]
    for name in names:
        (tmp_path / name).write_text("r,p,q\n1,2,3\n")
    batch("single", *names, "+missing", "-p", 1)
    cells = [cell for row in rows_of(results) for cell in row.values()]
    assert len(rows_of(results)) == 5 and not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert "0 solved, 4 done earlier" in batch("single", *names).stderr


@pytest.mark.once
def test_a_stored_file_resumes_from_the_middle_of_a_row(batch, results, tmp_path):
    results.write_text(STORED + "two.txt,data.2,1,1,1")
    # As a shell expands *, the second time.
    run = batch("single", "results.csv", tmp_path / "two.txt", "-t", 2, "--eps", 0.5, "-p", 1)
    assert run.returncode == 0
    assert all(map(str.startswith, results.read_text().splitlines(), STORED.splitlines()))
    assert [row["makespan"] for row in rows_of(results)] == ["11", "12"]


@pytest.mark.once
@pytest.mark.parametrize(
    "content, options, complaint",
    [
        (STORED, ["-t", 3], "other options (single eps=0.5 time_limit=2.0)"),
        (STORED.replace(",11,,", ","), [], "line 2"),
        ("r,p,q\n1,2,3", [], "not the results"),
        (STORED, ["--eps", -1], "eps must be"),
    ],
    ids=["other options", "damaged", "another file", "bad option"],
)
def test_a_refusal_leaves_the_file_alone(batch, results, content, options, complaint):
    results.write_text(content)
    run = batch("single", "two.txt", *options)
    assert (run.returncode, results.read_text()) == (2, content) and complaint in run.stderr


@linux_only
@pytest.mark.once
@pytest.mark.parametrize("number, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_batch_loses_and_repeats_no_row(cli, results, tmp_path, number, status):
    shops = write_shops(tmp_path, 6)
    arguments = ["batch", "flowshop", *shops, "-t", 0.3, "-p", 2, "-o", results]
    with own_session([*MPSCHED, *arguments]) as process:
        assert eventually(lambda: rows_of(results))
        os.killpg(process.pid, signal.SIGSTOP)
        assert "another batch" in cli(*arguments).stderr
        os.killpg(process.pid, number)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGCONT)
        errors = process.communicate(timeout=30)[1]
        assert process.returncode == status and "Traceback" not in errors
        assert not leftovers(process.pid)
    before = results.read_text()
    assert cli(*arguments).returncode == 0 and results.read_text().startswith(before)
    assert [row[0] for row in values_of(results)] == list(map(str, shops))


@pytest.mark.once
def test_solver_options_reach_each_instance(batch, results, tmp_path):
    shops = write_shops(tmp_path, 2)
    batch("flowshop", *shops, "-a", "psb", "--no-reopt", "--seed", 5)
    for row in rows_of(results):
        shop = mpsched.read_flowshop(row["file"])
        alone = mpsched.solve(shop, algorithm="psb", reopt=False, seed=5)
        assert int(row["makespan"]) == alone.makespan
    assert len(rows_of(results)) == 2


@pytest.mark.once
@linux_only
def test_a_terminal_gets_a_bar(cli):
    ours, theirs = os.openpty()
    cli("batch", "single", "examples/inst.csv", stderr=theirs, env={"TERM": "xterm"})
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"-] 0/1" in shown and b"#] 1/1" in shown


@pytest.mark.once
def test_dask_is_imported_only_for_a_scheduler(cli, tmp_path):
    for package in ("dask", "distributed"):
        (tmp_path / f"{package}.py").write_text("print('imported'); raise ImportError")
    (tmp_path / "two.txt").write_text(TWO_INSTANCES)
    assert "imported" not in cli("batch", "single", "two.txt", cwd=tmp_path).stdout
    run = cli("batch", "single", "two.txt", "--scheduler", "tcp://127.0.0.1:0", cwd=tmp_path)
    assert run.returncode == 2 and "pip install distributed" in run.stderr
