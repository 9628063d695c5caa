"""A run whose workers keep dying fails, but first hands over the best schedule that it has."""

import json
import os
import pickle
import sys

import pytest
from click.testing import CliRunner

import mpsched
from mpsched.cli import main
from mpsched.engine.serve import Task

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers inherit the patch by fork")


@pytest.fixture(autouse=True)
def line_with_deadly_tasks(tmp_path, monkeypatch):
    parent, run = os.getpid(), Task.run
    monkeypatch.setattr(
        Task, "run", lambda *call: run(*call) if os.getpid() == parent else os._exit(1)
    )
    monkeypatch.setenv("MPSCHED_START_METHOD", "fork")
    monkeypatch.chdir(tmp_path)
    CliRunner().invoke(main, "generate flowshop --jobs 30 --machines 8 -o line.csv")
    mpsched.solve(mpsched.read_flowshop("line.csv"), algorithm="neh").save("start.csv")


def test_the_command_writes_the_schedule_and_then_fails():
    words = "flowshop line.csv -a psb --cg -p 2 --start start.csv -o plan.csv --gantt plan.html"
    done = CliRunner().invoke(main, f"{words} --json", catch_exceptions=False)
    assert done.exit_code == 1 and "workers died 3 times" in done.output.splitlines()[-1]
    found = json.loads(done.output.splitlines()[-2])
    line = mpsched.read_flowshop("line.csv")
    assert found["stopped_by"] == "worker_deaths" and os.path.exists("plan.html")
    assert found["value"] == mpsched.check(line, "plan.csv").value
    assert found["value"] <= mpsched.check(line, "start.csv").value


def test_a_program_finds_the_schedule_in_the_error():
    line = mpsched.read_flowshop("line.csv")
    with pytest.raises(mpsched.MpschedError, match="died 3 times") as failure:
        mpsched.solve(line, algorithm="psb", cg=True, processes=2, start="start.csv")
    result = pickle.loads(pickle.dumps(failure.value)).result
    assert mpsched.check(line, result).value == result.value
