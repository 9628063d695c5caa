"""The results file through changed inputs, other versions, other batches and other programs."""

import errno
import functools
import hashlib
import os
import subprocess
import sys
from pathlib import Path

import pytest
from campaigns import rows_of
from click.testing import CliRunner

from mpsched.batch import local, results, tasks
from mpsched.cli import main
from tools.soak import ROOT

RESULTS = Path("results.csv")
# As the first release writes them. The makespan is false, which shows that the row is not redone.
OLD_HEADER = (
    "file,instance,jobs,machines,makespan,max_lateness,lower_bound,gap,status,seconds,error,"
    "schedule,options"
)
OLD_ROW = '"a.csv",,1,1,77,,77,0.0,optimal,0.0123,,,single'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, processing in zip("abc", (1, 2, 3)):
        write_job(f"{name}.csv", processing)


def write_job(name, processing):
    Path(name).write_text(f"r,p,q\n0,{processing},0\n")


def batch(*arguments, status=0, **settings):
    """What the batch prints."""
    command = ["batch", "single", "-p", "1", "-o", str(RESULTS), *arguments]
    run = CliRunner().invoke(main, command, catch_exceptions=False, **settings)
    assert run.exit_code == status, run.output
    return run.output


def makespans(path=RESULTS):
    return sorted((row["file"], row["makespan"]) for row in rows_of(path))


def refuse_to_replace(monkeypatch):
    def refuse(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    monkeypatch.setattr(os, "replace", refuse)


def before_each_solve(monkeypatch, action):
    @functools.wraps(solve := tasks.solve)
    def act_and_solve(*arguments, **options):
        action()
        return solve(*arguments, **options)

    monkeypatch.setattr(tasks, "solve", act_and_solve)


def test_a_changed_input_is_solved_again():
    batch("a.csv", "b.csv", "c.csv", "--schedules", "plans")
    before = rows_of(RESULTS)
    write_job("a.csv", 9)
    write_job("b.csv", 2)
    write_job("c.csv", 8)
    assert "a.csv has changed" in batch("a.csv", "b.csv", "--schedules", "plans")
    *kept, redone = rows_of(RESULTS)
    assert kept == before[1:] and redone["makespan"] == "9"
    assert Path("plans", redone["schedule"]).read_text().endswith("1,0,9,9\n")


def test_other_standard_input_is_solved_again():
    for processing in ("4", "5"):
        batch("-", input=f"r,p,q\n0,{processing},0\n")
        assert makespans() == [("'-", processing)]


def test_a_row_outlives_a_missing_file_but_not_a_spoilt_one():
    batch("a.csv", "b.csv")
    os.remove("a.csv")
    Path("b.csv").write_text("")
    batch("a.csv", "b.csv", status=1)
    assert makespans() == [("a.csv", ""), ("a.csv", "1"), ("b.csv", "")]


def test_the_fingerprint_is_of_what_was_solved(monkeypatch):
    before_each_solve(monkeypatch, lambda: RESULTS.exists() and write_job("b.csv", 7))
    batch("a.csv", "b.csv")
    digest = hashlib.sha256(Path("b.csv").read_bytes()).hexdigest()
    row = rows_of(RESULTS)[1]
    assert (row["makespan"], row["fingerprint"]) == ("7", f"sha256:{digest[:16]}")


def test_the_fingerprint_of_several_tables():
    from mpsched.batch.fingerprint import Source, fingerprint

    def of(tables):
        return fingerprint(*(Source(name, data) for name, data in tables.items()))

    usual = of({"week/jobs.csv": b"1", "week/shifts.csv": b"2"})
    assert usual == of({"./week/shifts.csv": b"2", "./week/jobs.csv": b"1"})
    others = [
        {"jobs.csv": b"2", "shifts.csv": b"1"},
        {"jobs.csv": b"12", "shifts.csv": b""},
        {"jobs.csv": b"1", "downtime.csv": b"2"},
        {"jobs.csv": b"1"},
    ]
    assert len({usual, *map(of, others)}) == 5


@pytest.mark.parametrize("start, line_end", [("", "\n"), ("\ufeff", "\r\n")])
def test_an_older_file_gains_each_new_column(monkeypatch, start, line_end):
    RESULTS.write_bytes(f"{start}{OLD_HEADER}{line_end}{OLD_ROW}{line_end}".encode())
    assert "without a fingerprint" in batch("a.csv", "b.csv")
    header, *rows = RESULTS.read_text("utf-8-sig").splitlines()
    added = header.count(",") - OLD_HEADER.count(",")
    assert header.startswith(f"{OLD_HEADER},fingerprint") and rows[0] == OLD_ROW + "," * added

    monkeypatch.setattr(results, "COLUMNS", (*results.COLUMNS, "seed"))
    batch("a.csv", "b.csv", "c.csv")
    *earlier, new = RESULTS.read_text("utf-8-sig").splitlines()
    assert earlier == [f"{header},seed", *(f"{row}," for row in rows)] and new.endswith(",0")


def test_columns_of_a_later_version_or_of_the_user_are_kept():
    RESULTS.write_text(f"seed,{OLD_HEADER}\nmine,{OLD_ROW}\n")
    batch("a.csv", "b.csv")
    found = [(row["seed"], row["makespan"]) for row in rows_of(RESULTS)]
    assert found == [("mine", "77"), ("", "2")]


def test_a_results_file_that_cannot_be_replaced_is_rewritten_in_place(monkeypatch):
    RESULTS.write_text(f"{OLD_HEADER}\n{OLD_ROW}\nb.csv,,1")
    refuse_to_replace(monkeypatch)
    batch("a.csv", "b.csv")
    assert makespans() == [("a.csv", "77"), ("b.csv", "2")]
    assert sorted(os.listdir()) == ["a.csv", "b.csv", "c.csv", "results.csv"]


def test_a_row_names_the_schedule_that_was_kept_aside(monkeypatch):
    refuse_to_replace(monkeypatch)
    assert "a.schedule-2.csv" in batch("a.csv", "--schedules", "plans")
    assert os.listdir("plans") == [rows_of(RESULTS)[0]["schedule"]] == ["a.schedule-2.csv"]


def test_a_schedule_name_that_cannot_be_written_is_passed_over():
    Path("plans/a.schedule.csv").mkdir(parents=True)
    batch("a.csv", "--schedules", "plans")
    assert Path("plans", rows_of(RESULTS)[0]["schedule"]).is_file()


@pytest.mark.skipif(os.name != "posix", reason="replaces an open file")
def test_rows_survive_an_editor_that_saves_over_the_file(monkeypatch):
    def save_after_one_row():
        if len(rows_of(RESULTS)) == 1:
            Path("saved").write_text("edited")
            os.replace("saved", RESULTS)

    before_each_solve(monkeypatch, save_after_one_row)
    assert "results-2.csv" in batch("a.csv", "b.csv", "c.csv", "-q", status=1)
    assert RESULTS.read_text() == "edited"
    assert makespans(Path("results-2.csv")) == [("a.csv", "1"), ("b.csv", "2"), ("c.csv", "3")]


@pytest.mark.once
@pytest.mark.skipif(os.name != "posix", reason="needs POSIX locks")
@pytest.mark.parametrize("moment", ["before replacing", "after replacing", "before locking"])
def test_a_batch_that_starts_while_another_rewrites_loses_no_row(monkeypatch, moment):
    import fcntl

    module, name = (fcntl, "flock") if moment == "before locking" else (os, "replace")
    step, rivals = getattr(module, name), []

    def step_beside_a_rival(*arguments):
        monkeypatch.setattr(module, name, step)
        if moment == "after replacing":
            step(*arguments)
        command = [sys.executable, "-m", "mpsched", "batch", "single", "c.csv", "-o", RESULTS]
        rivals.append(subprocess.run(command, env={**os.environ, "PYTHONPATH": str(ROOT)}))
        if moment != "after replacing":
            step(*arguments)

    RESULTS.write_text(f"{OLD_HEADER}\n{OLD_ROW}\nb.csv,,1")
    monkeypatch.setattr(module, name, step_beside_a_rival)
    ours_wins = moment == "before replacing"
    batch("b.csv", status=0 if ours_wins else 2)
    assert rivals[0].returncode == (2 if ours_wins else 0)
    assert makespans() == [("a.csv", "77"), ("b.csv", "2") if ours_wins else ("c.csv", "3")]


@pytest.mark.skipif(sys.platform != "linux", reason="workers inherit the patch by fork")
def test_an_instance_that_lacked_memory_beside_others_is_tried_alone(monkeypatch):
    def lack_memory_on_a_worker():
        if os.getpid() != parent:
            raise MemoryError

    parent = os.getpid()
    monkeypatch.setenv("MPSCHED_START_METHOD", "fork")
    monkeypatch.setattr(local, "usable_cpus", lambda: 2)
    before_each_solve(monkeypatch, lack_memory_on_a_worker)
    batch("a.csv", "b.csv", "-p", "2")
    assert makespans() == [("a.csv", "1"), ("b.csv", "2")]


def test_the_releases_own_file_gains_the_objectives_columns():
    stored = ROOT / "tests" / "release" / "stored" / "results-single.csv"
    RESULTS.write_bytes(stored.read_bytes())
    batch("b.csv", "-a", "raa", "--eps", "0.5", "--schedules", "plans")
    *old, new = rows_of(RESULTS)
    added = dict.fromkeys(results.COLUMNS[len(results.FIRST_COLUMNS) :], "")
    # Its last row was cut short by a kill.
    assert old == [{**row, **added} for row in rows_of(stored)[:-1]]
    assert (new["objective"], new["value"]) == ("makespan", "2")
