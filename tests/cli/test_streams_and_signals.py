import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tools import build_pyz

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and signals")

ROOT = Path(__file__).resolve().parents[2]
INSTANCE = "examples/inst.csv"


@contextmanager
def running(*arguments, **streams):
    command = [sys.executable, "-m", "mpsched", *map(str, arguments)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        command, cwd=ROOT, text=True, start_new_session=True, **{**pipes, **streams}
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_reports_and_writes_the_best_schedule_so_far(cli, tmp_path, number):
    shop, plan = tmp_path / "shop.csv", tmp_path / "plan.csv"
    cli("generate", "flowshop", "--jobs", 800, "--machines", 30, "-o", shop)
    with running(
        "flowshop", shop, "-t", 30, "-p", 2, "--json", "--progress", "-o", plan
    ) as process:
        assert "bound" in process.stderr.readline()
        # As `timeout` does it: the process, and then its whole group.
        process.send_signal(number)
        os.killpg(process.pid, number)
        output, errors = process.communicate(timeout=20)
    result = json.loads(output)
    assert (process.returncode, result["stopped_by"]) == (128 + number, "interrupt")
    assert "Traceback" not in errors
    assert json.loads(cli("check", shop, plan, "--json").stdout)["makespan"] == result["makespan"]


@pytest.mark.once
def test_a_second_signal_ends_a_run_that_is_stuck_writing(tmp_path):
    # Nobody reads this pipe, so opening it never returns.
    os.mkfifo(tmp_path / "pipe")
    with running("single", INSTANCE, "--progress", "-o", tmp_path / "pipe") as process:
        process.stderr.readline()
        for _ in range(50):
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        assert process.returncode == 143 and "Traceback" not in process.stderr.read()


@pytest.mark.once
def test_a_signal_while_reading_leaves_quietly(tmp_path):
    with running("single", "-", "-o", tmp_path / "plan.csv") as process:
        # More than a pipe holds, so this returns only once the program is reading.
        process.stdin.write("r,p,q\n" + "1,2,3\n" * 50_000)
        process.stdin.flush()
        process.terminate()
        assert process.communicate(timeout=20) == ("", "")
    assert process.returncode == 143 and not os.listdir(tmp_path)


@pytest.mark.once
def test_a_closed_pipe_ends_quietly_and_keeps_the_schedule(cli, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    run = cli("single", INSTANCE, "-o", tmp_path / "plan.csv", "-q", stdout=writer)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, "")
    assert (tmp_path / "plan.csv").exists()


@pytest.mark.once
@pytest.mark.parametrize("arguments", [["single", INSTANCE, "-q"], ["--help"]])
def test_a_full_standard_output_is_one_line(cli, arguments):
    with open("/dev/full", "w") as full:
        run = cli(*arguments, stdout=full)
    assert run.returncode == 1 and "No space left" in run.stderr and run.stderr.count("\n") == 1


@pytest.mark.once
def test_a_full_standard_error_does_not_stop_the_run(cli):
    with open("/dev/full", "w") as full:
        run = cli("single", INSTANCE, "--progress", stderr=full)
    assert run.returncode == 0 and "1796" in run.stdout


@pytest.mark.once
def test_a_file_that_cannot_be_finished_is_left_as_it_was(cli, tmp_path):
    import resource

    plan = tmp_path / "plan.csv"
    plan.write_text("old")
    run = cli(
        *["single", INSTANCE, "-o", plan, "-p", 1],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        env={"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert run.returncode == 1 and "cannot write" in run.stderr and "1796" in run.stdout
    assert plan.read_text() == "old" and os.listdir(tmp_path) == ["plan.csv"]


@pytest.mark.once
def test_dev_stdout_is_added_to_and_not_replaced(cli, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with open(log, "a") as file:
        cli("single", INSTANCE, "-o", "/dev/stdout", stdout=file)
    assert log.read_text().startswith("earlier\njob,start,end,delivered\n")


@pytest.mark.once
def test_a_terminal_that_cannot_show_a_name(cli):
    jobs = "job,r,p,q\nPièce,0,5,1\n".encode()
    run = cli(
        "single", "-", "--gantt", "-", input=jobs, text=False, env={"PYTHONIOENCODING": "ascii"}
    )
    assert run.returncode == 0 and b"|Pi?ce" in run.stdout


@pytest.mark.once
def test_a_terminal_gets_a_live_line(cli):
    import pty

    ours, theirs = pty.openpty()
    shop = cli("generate", "flowshop", "--taillard", 101).stdout
    arguments = ["flowshop", "-", "-t", 0.5, "--backend", "python"]
    cli(*arguments, input=shop, stderr=theirs, env={"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while part := terminal.read(4096):
            shown += part
    assert b"bound" in shown and shown.endswith(b" \r")


@pytest.mark.once
@pytest.mark.parametrize(
    "arguments", [["single", INSTANCE, "-o", "-"], ["single", INSTANCE, "--json"], ["--help"]]
)
def test_a_short_write_to_unbuffered_output_is_a_failure(cli, tmp_path, arguments):
    import resource

    with open(tmp_path / "output", "w") as file:
        run = cli(
            *arguments,
            stdout=file,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
            env={"PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
        )
    assert run.returncode == 1 and "File too large" in run.stderr


@pytest.mark.once
@pytest.mark.parametrize("unbuffered", ["1", ""])
def test_a_pipe_that_does_not_block_gets_every_row(monkeypatch, unbuffered):
    import fcntl

    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    set_pipe_size = 1031
    fcntl.fcntl(writer, set_pipe_size, 4096)
    arguments = ["generate", "flowshop", "--jobs", 20_000, "--machines", 3]
    with running(*arguments, stdout=writer) as process, open(reader, "rb") as pipe:
        os.close(writer)
        assert (pipe.read().count(b"\n"), process.wait(20)) == (20_001, 0)


def launcher(route):
    """Python code that starts the program as this route does."""
    if route == "module":
        return "import runpy; runpy.run_module('mpsched', run_name='__main__')"
    if route == "archive":
        return build_pyz.MAIN
    entry = re.search(r"mpsched = ([\w.]+):(\w+)", (ROOT / "setup.cfg").read_text())
    return f"from {entry[1]} import {entry[2]} as main; main()"


@pytest.mark.once
@pytest.mark.parametrize("route", ["module", "script", "archive"])
@pytest.mark.parametrize("imported", ["mpsched.model", "click"])
def test_ctrl_c_during_the_first_imports_leaves_quietly(route, imported):
    interrupter = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(
    lambda event, details: event == "import" and details[0] == {imported!r}
    and signal.raise_signal(signal.SIGINT)
)
"""
    command = [sys.executable, "-c", interrupter + launcher(route), "single", INSTANCE]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")
