"""The results file may lie among an instance's tables, where the reader opens it too."""

import os
import sys
from functools import wraps
from pathlib import Path

import pytest
from campaigns import rows_of
from click.testing import CliRunner

from mpsched.batch import tasks
from mpsched.batch.locking import LockedFile
from mpsched.cli import main
from mpsched.files.write.output import Output

pytestmark = pytest.mark.once
BATCH = "batch shop w1 w2 -o w1/results.csv -p 1 -a fifo --strict"


@pytest.fixture(autouse=True)
def weeks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for week in map(Path, ("w1", "w2")):
        week.mkdir()
        (week / "operations.csv").write_text("job,machine,duration\nA,Saw,2\nB,Saw,3\n")


def test_a_second_batch_is_refused_after_the_folder_is_read(cli, tmp_path, monkeypatch):
    solve, rivals = tasks.solve, []

    @wraps(solve)
    def solve_beside_a_rival(problem, **options):
        if problem.jobs == 2 and not rivals:
            rivals.append(cli(*BATCH.split(), cwd=tmp_path))
        return solve(problem, **options)

    monkeypatch.setattr(tasks, "solve", solve_beside_a_rival)
    assert CliRunner().invoke(main, BATCH).exit_code == 0
    assert rivals[0].returncode == 2 and "another batch is writing" in rivals[0].stderr
    assert "2 done earlier" in CliRunner().invoke(main, BATCH).output
    assert [row["file"] for row in rows_of(Path("w1/results.csv"))] == ["w1", "w2"]


@pytest.mark.skipif(sys.platform != "linux", reason="only there are workers forked")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_worker_that_outlives_its_batch_holds_no_lock():
    results = LockedFile(Output("results.csv"))
    (wait, release), (started, announce) = os.pipe(), os.pipe()
    if not (worker := os.fork()):
        os.write(announce, b".")
        os._exit(len(os.read(wait, 1)))
    try:
        os.read(started, 1)
        results.close()
        LockedFile(Output("results.csv")).close()
    finally:
        os.write(release, b".")
        os.waitpid(worker, 0)
        for end in (wait, release, started, announce):
            os.close(end)
