"""What Windows does differently. `tools/check.py --wine` runs these on other systems."""

import json
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from mpsched.batch.locking import LockedFile
from mpsched.files.write.output import Output
from tools.soak import MPSCHED, ROOT, eventually

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")

JOBS = "job,r,p,q\nДеталь,0,5,1\n旋盤,0,2,9\n"
DEAF_WORKERS = """
import sys; sys.path.append("tests/engine"); import worker_tasks
from mpsched.engine.workers import Workers
Workers(2).map(worker_tasks.work_until_stopped, [(sys.argv[1], False)] * 2, {"a": [1]})
"""
CONSOLE_MODES = """
import ctypes, msvcrt, sys
from mpsched.cli.console import shows_colour

with open("CONOUT$", "w") as console, open("NUL", "w") as nowhere:
    kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(console.fileno()))
    kernel.SetConsoleMode(handle, 3)
    shown = shows_colour(console)
    kernel.GetConsoleMode(handle, ctypes.byref(mode))
    print(shown, mode.value, shows_colour(nowhere), shows_colour(sys.stdout))
"""


@pytest.fixture
def here(cli, tmp_path):
    """Runs the program in a folder that holds three instances."""
    for name in ("week1.csv", "week2.csv", "old[1].csv"):
        (tmp_path / name).write_text(JOBS, encoding="utf-8")
    return lambda *arguments, **settings: cli(*arguments, cwd=tmp_path, **settings)


@contextmanager
def running(*command, **settings):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(list(map(str, command)), cwd=ROOT, **pipes, **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def test_workers_on_shared_memory_give_the_same_schedule(cli):
    facts = json.loads(cli("doctor", "--json").stdout)
    assert facts["workers_start"] and facts["shared_memory"]
    alone, shared = (
        cli("flowshop", "examples/shop.csv", "-a", "psb", "--fg", "-o", "-", "-p", processes)
        for processes in (1, 2)
    )
    assert "2 processes" in shared.stderr and shared.stdout == alone.stdout != ""


def test_workers_that_never_listen_end_with_their_parent(tmp_path):
    psutil = pytest.importorskip("psutil")
    with running(sys.executable, "-c", DEAF_WORKERS, tmp_path) as parent:
        assert eventually(lambda: len(list(tmp_path.iterdir())) == 2)
        workers = [psutil.Process(int(path.name)) for path in tmp_path.iterdir()]
        parent.kill()
        survivors = psutil.wait_procs(workers, timeout=20)[1]
        for worker in survivors:
            worker.kill()
    assert not survivors


def test_wildcards_stand_for_input_files(here):
    rows = here("batch", "single", "week?.csv", "old[1]*", "-p", 1).stdout.splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == ["week1.csv", "week2.csv", "old[1].csv"]
    assert here("single", "old*").returncode == 0
    assert "matches 2 files" in here("single", "week*").stderr


def test_wildcards_elsewhere_stay_as_they_are(here):
    assert "'old*'" in here("single", "week1.csv", "--instance", "old*").stderr
    refused = here("single", "week1.csv", "-o", "old*")
    assert refused.returncode == 2 and "cannot write old*" in refused.stderr


def test_a_tilde_is_the_home_folder(here, tmp_path):
    here("single", "~/week1.csv", "-o", "~/plan.csv", env={"USERPROFILE": str(tmp_path)})
    assert (tmp_path / "plan.csv").exists()


def test_a_pipe_keeps_names_in_any_script(here):
    assert "Деталь" in here("single", "week1.csv", "--gantt", "-").stdout
    assert "旋盤" in here("single", "旋盤.csv").stderr
    chosen = here("single", "Деталь.csv", text=False, env={"PYTHONIOENCODING": "cp866"})
    assert "Деталь".encode("cp866") in chosen.stderr


def test_a_closed_pipe_ends_quietly():
    with running(*MPSCHED, "generate", "flowshop", "--jobs", 20_000, "--machines", 3) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 141)


def test_only_a_console_gets_colours_and_it_is_switched_to_vt_mode(monkeypatch):
    for name in ("NO_COLOR", "TERM"):
        monkeypatch.delenv(name, raising=False)
    command = [sys.executable, "-c", CONSOLE_MODES]
    with running(*command, creationflags=subprocess.CREATE_NO_WINDOW) as process:
        output, errors = process.communicate(timeout=60)
    assert output.split() == [b"True", b"7", b"False", b"False"], errors


def test_a_second_batch_is_refused_while_the_results_stay_readable(here, tmp_path):
    results = tmp_path / "results.csv"
    here("batch", "single", "week1.csv", "-o", results)
    before = results.read_bytes()
    with closing(LockedFile(Output(str(results)))) as held:
        held.rewrite(before)
        refused = here("batch", "single", "week2.csv", "-o", results)
        assert refused.returncode == 2 and "another batch" in refused.stderr
        assert results.read_bytes() == before
    assert here("batch", "single", "week2.csv", "-o", results).returncode == 0
    assert results.read_bytes().count(b"\n") == 3


def test_a_schedule_that_is_open_elsewhere_is_kept_aside(here, tmp_path):
    with open(tmp_path / "plan.csv", "w"):
        run = here("single", "week1.csv", "-o", "plan.csv")
    assert run.returncode == 1 and "plan-2.csv" in run.stderr
    assert "Деталь" in Path(tmp_path, "plan-2.csv").read_text("utf-8")
