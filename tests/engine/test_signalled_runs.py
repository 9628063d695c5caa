import signal
import sys

import pytest

from mpsched.files.write.instance_writer import instance_csv
from mpsched.generate import taillard
from tools import soak

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc"),
    pytest.mark.once,
]


@pytest.mark.parametrize(
    "target, number, status",
    [
        ("parent", signal.SIGTERM, 143),
        ("group", signal.SIGINT, 130),
        ("group", signal.SIGTERM, 143),
        ("parent", signal.SIGKILL, -9),
        ("group", signal.SIGKILL, -9),
    ],
)
def test_a_signalled_run_leaves_nothing_but_a_right_schedule(
    tmp_path, start_method, target, number, status
):
    shop = tmp_path / "shop.csv"
    shop.write_bytes(b"".join(instance_csv(taillard(51))))
    # The limit is far beyond the guard against hangs, so only the signal can end the run.
    arguments = ["flowshop", str(shop), "--fg", "-t", "300", "-p", "2"]
    workload = soak.Workload(shop, arguments, start_method, seconds=0.5, schedule=None)
    assert soak.disturb(workload, target, number, 1)[0] == status


def test_a_killed_worker_changes_nothing(tmp_path, start_method):
    workload = soak.prepare(tmp_path, soak.WORKLOADS[1], start_method)
    assert soak.disturb(workload, "worker", signal.SIGKILL, 0.3)[0] == 0


def test_workers_that_never_listen_end_with_their_parent(tmp_path, start_method):
    script = (
        "import sys; sys.path.append('tests/engine'); import worker_tasks\n"
        "from mpsched.engine.workers import Workers\n"
        "Workers(2).map(worker_tasks.work_until_stopped, [(sys.argv[1], False)] * 2, {'a': [1]})"
    )
    with soak.own_session([sys.executable, "-c", script, tmp_path]) as process:
        assert soak.eventually(lambda: len(list(tmp_path.iterdir())) == 2)
        process.kill()
        assert not soak.leftovers(process.pid)
