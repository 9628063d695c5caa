"""Against a real scheduler and workers, which listen on loopback only."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from os import environ
from types import SimpleNamespace

import pytest
from campaigns import rows_of, values_of, write_shops

from tools.soak import MPSCHED, ROOT, eventually

pytestmark = pytest.mark.skipif(not find_spec("distributed"), reason="Dask is not installed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
TWO_INSTANCES = (
    """\
number of jobs, number of machines, initial seed, upper bound and lower bound :
3 2 1 0 0
processing times :
1 2 3
4 5 6
"""
    * 2
)
# Otherwise the scheduler spends 30 s on asking a dead worker for a result.
IMPATIENT = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
UNINSTALL = "sys.modules.update({name: None for name in sys.modules if 'mpsched' in name})"
# Ends its worker as the system does when memory runs out, once a neighbour has had time to queue.
DIES_ON_THREE_MACHINES = """
import os, time
from mpsched.batch import tasks

def solve_or_die(problem, solve=tasks.solve, **options):
    if problem.machines == 3:
        time.sleep(0.3)
        os._exit(1)
    return solve(problem, **options)

tasks.solve = solve_or_die
"""


@pytest.fixture
def start():
    """Starts a process that is killed when the test ends."""
    with ExitStack() as stack:

        def start(command, folder, variables=None, **streams):
            environment = {**environ, "PYTHONPATH": str(ROOT), **(variables or {})}
            process = subprocess.Popen(
                list(map(str, command)), cwd=folder, env=environment, text=True, **streams
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def start_cluster(start, tmp_path_factory):
    """The cluster runs in a folder of its own, where the batch's relative paths lead nowhere."""
    folder = tmp_path_factory.mktemp("cluster")

    def dask(role, *arguments, **streams):
        module = f"distributed.cli.dask_{role}"
        command = [sys.executable, "-m", module, *LOOPBACK, "--scheduler-file", "address.json"]
        return start([*command, *arguments], folder, **streams)

    def address():
        with suppress(OSError, ValueError):
            return json.loads((folder / "address.json").read_text())["address"]

    def start_cluster(count, *worker_options):
        scheduler = dask("scheduler", "--port", 0, variables=IMPATIENT)
        settings = [*worker_options, "--nthreads", 1, "--local-directory", folder]
        workers = [dask("worker", *settings, stderr=subprocess.PIPE) for _ in range(count)]
        for worker in workers:
            assert any("Registered to" in line for line in worker.stderr)
        return SimpleNamespace(address=eventually(address), scheduler=scheduler, workers=workers)

    return start_cluster


def test_a_batch_survives_a_worker_but_not_the_scheduler(start_cluster, start, cli, tmp_path):
    cluster = start_cluster(2, "--no-nanny")
    (tmp_path / "bad.csv").write_text("job,m1,m2\na,1,-2\n")
    (tmp_path / "two.txt").write_text(TWO_INSTANCES)
    shops = [path.name for path in write_shops(tmp_path, 5)]
    files = [*shops, "two.txt", "bad.csv"]
    arguments = ["batch", "flowshop", *files, "--permutation", "--work-limit", 0.1]
    remote = ["-o", "dask.csv", "--schedules", "dask", "--scheduler", cluster.address]
    batch = start([*MPSCHED, *arguments, *remote], tmp_path, stderr=subprocess.PIPE)
    assert eventually(lambda: any(row["makespan"] for row in rows_of(tmp_path / "dask.csv")))
    cluster.workers[0].kill()
    errors = batch.communicate(timeout=60)[1]
    local = cli(*arguments, "-o", "local.csv", "--schedules", "local", cwd=tmp_path)
    assert batch.returncode == local.returncode == 1 and "Traceback" not in errors
    assert values_of(tmp_path / "dask.csv") == values_of(tmp_path / "local.csv")
    schedules = list((tmp_path / "local").iterdir())
    assert len(schedules) == len(shops) + 2
    for schedule in schedules:
        assert schedule.read_bytes() == (tmp_path / "dask" / schedule.name).read_bytes()

    shutil.copytree(ROOT / "examples" / "factory", tmp_path / "week")
    arguments = ["batch", "shop", "week", "-a", "edd", "-o"]
    assert cli(*arguments, "far.csv", "--scheduler", cluster.address, cwd=tmp_path).returncode == 0
    assert cli(*arguments, "near.csv", cwd=tmp_path).returncode == 0
    assert values_of(tmp_path / "far.csv") == values_of(tmp_path / "near.csv")

    arguments = ["batch", "flowshop", *shops, "-t", 0.3, "-o", "cut.csv"]
    batch = start(
        [*MPSCHED, *arguments, "--scheduler", cluster.address], tmp_path, stderr=subprocess.PIPE
    )
    assert eventually(lambda: rows_of(tmp_path / "cut.csv"))
    cluster.scheduler.kill()
    errors = batch.communicate(timeout=60)[1]
    assert batch.returncode == 1 and "Dask cluster" in errors and "Traceback" not in errors
    assert cli(*arguments, cwd=tmp_path).returncode == 0
    assert [row[0] for row in values_of(tmp_path / "cut.csv")] == shops


def test_a_scheduler_that_is_not_there(cli):
    # The port is ours, and nothing listens on it.
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        impatient = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"}
        run = cli("batch", "single", "examples/inst.csv", "--scheduler", address, env=impatient)
    assert run.returncode == 1 and address in run.stderr and "Traceback" not in run.stderr


def test_a_worker_with_the_wrong_mpsched_ends_the_batch(start_cluster, cli):
    from distributed import Client

    cluster = start_cluster(1, "--no-nanny")
    faults = {
        "another revision": "sys.modules['mpsched.batch.parcel'] = None",
        "has mpsched 0.0.1": "import mpsched; mpsched.__version__ = '0.0.1'",
        "cannot import mpsched": UNINSTALL,
    }
    with Client(cluster.address, set_as_default=False) as client:
        for complaint, fault in faults.items():
            [worker] = client.run(exec, f"import sys\n{fault}", {})
            run = cli("batch", "single", "examples/inst.csv", "--scheduler", cluster.address)
            assert run.returncode == 1 and complaint in run.stderr and worker in run.stderr
            assert "Traceback" not in run.stderr and "inst.csv" not in run.stdout


def test_an_instance_is_not_blamed_for_its_neighbour(start_cluster, cli, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    (tmp_path / "dying.py").write_text(DIES_ON_THREE_MACHINES)
    cluster = start_cluster(1, "--preload", tmp_path / "dying.py")
    (tmp_path / "huge.csv").write_text("job,m1,m2,m3\na,1,2,3\n")
    (tmp_path / "small.csv").write_text("job,m1,m2\na,1,2\n")
    arguments = ["huge.csv", "small.csv", "-o", "results.csv", "--scheduler", cluster.address]
    assert cli("batch", "flowshop", *arguments, cwd=tmp_path).returncode == 1
    rows = {row["file"]: row for row in rows_of(tmp_path / "results.csv")}
    assert rows["small.csv"]["makespan"] == "3" and "kept dying" in rows["huge.csv"]["error"]
