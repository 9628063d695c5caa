import multiprocessing
import os
import signal
import socket
import sys
import threading

import pytest
import worker_tasks as tasks

from mpsched import InputError, MpschedError
from mpsched.engine import launch
from mpsched.engine.workers import Workers, WorkersDied
from mpsched.model.budget import Budget
from tools.soak import eventually

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals"),
    pytest.mark.once,
]


@pytest.fixture
def notes():
    return []


@pytest.fixture
def workers(start_method, notes):
    with Workers(2, note=notes.append) as workers:
        yield workers
    assert not multiprocessing.active_children()


def test_one_process_starts_none():
    with Workers(1) as workers:
        assert workers.map(tasks.pid, [(), ()]) == [os.getpid()] * 2


def test_workers_start_once_and_see_each_calls_arrays(workers, notes):
    pids = workers.map(tasks.pid, [(), ()])
    assert len({*pids, os.getpid()}) == 3
    # Empty, then outgrowing the block, then in a part of it.
    for length in (0, 3, 100_000, 5):
        arrays = {"before": [7], "values": list(range(length))} if length else {"values": []}
        totals = workers.map(tasks.total, [("values", extra) for extra in range(5)], arrays)
        assert totals == [sum(range(length)) + extra for extra in range(5)]
    assert (workers.map(tasks.pid, [(), ()]), workers.used, notes) == (pids, 2, [])


@pytest.mark.parametrize("processes", [1, 2])
def test_the_work_of_tasks_is_counted_the_same_wherever_they_run(processes):
    budget = Budget(work=10)
    with Workers(processes, budget) as workers:
        assert workers.map(tasks.spend, [(1,), (2,)]) == [9, 8]
        assert budget.work == 3
        list(workers.as_finished(tasks.spend, [(1,), (3,)], side_by_side=2))
    assert budget.work == 5


def test_the_block_is_read_only_and_has_no_name(workers):
    with pytest.raises(MpschedError, match="read-only"):
        workers.map(tasks.overwrite, [(), ()], {"values": [1]})
    assert not [name for name in os.listdir("/dev/shm") if f"_{os.getpid()}_" in name]


def test_a_killed_workers_task_is_redone(workers, notes, tmp_path):
    assert workers.map(tasks.die_once, [(tmp_path / "a",), (tmp_path / "b",)]) == ["alive"] * 2
    assert "done again" in notes[0]


def test_workers_killed_while_idle_do_not_condemn_a_task(start_method):
    with Workers(6) as workers:
        for pid in workers.map(tasks.pid, [()] * 6):
            os.kill(pid, signal.SIGKILL)
        assert eventually(lambda: not multiprocessing.active_children())
        assert workers.map(tasks.total, [("values",)] * 2, {"values": [4]}) == [4, 4]


def test_a_task_that_keeps_killing_workers_is_given_up(workers):
    with pytest.raises(MpschedError, match="died 3 times"):
        workers.map(tasks.die, [(True,), (False,)])
    found = workers.as_finished(tasks.die, [(True,), (False,)], on_hopeless=type)
    assert dict(found) == {0: WorkersDied, 1: "alive"}


def test_a_task_too_large_for_a_worker_is_done_by_the_parent(workers, notes):
    assert workers.map(tasks.fit_only_in, [(os.getpid(),)] * 2) == [os.getpid()] * 2
    assert "out of memory" in notes[0]


def test_an_error_reaches_the_caller_and_leaves_no_stale_task(workers):
    with pytest.raises(InputError, match="wrong"):
        workers.map(tasks.fail_or_dawdle, [(InputError("wrong"),), (None,)])
    assert workers.map(tasks.total, [("values",)] * 2, {"values": [4]}) == [4, 4]


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr("mpsched.engine.workers.CANCEL_GRACE", 1.0)


def test_a_stop_collects_what_tasks_have_and_ends_the_deaf_ones(workers, tmp_path, patient):
    budget = Budget(interrupted=lambda: len(os.listdir(tmp_path)) == 2)
    found = workers.map(
        tasks.work_until_stopped, [(tmp_path, True), (tmp_path, False)], budget=budget
    )
    assert found == ["best so far", None]
    assert len(multiprocessing.active_children()) == 1


def test_sigterm_to_every_process_does_not_lose_their_work(workers, tmp_path, patient):
    def terminated():
        pids = os.listdir(tmp_path)
        for pid in pids * (len(pids) == 2):
            os.kill(int(pid), signal.SIGTERM)
        return len(pids) == 2

    budget = Budget(interrupted=terminated)
    assert (
        workers.map(tasks.work_until_stopped, [(tmp_path,)] * 2, budget=budget)
        == ["best so far"] * 2
    )
    assert eventually(lambda: not multiprocessing.active_children())


def test_a_default_socket_timeout_does_not_disturb_the_pipes(workers, notes):
    socket.setdefaulttimeout(5)
    try:
        for _ in range(2):
            totals = workers.map(tasks.total, [("values", 1 << 2**23)] * 2, {"values": [0]})
    finally:
        socket.setdefaulttimeout(None)
    assert (totals == [1 << 2**23] * 2, notes) == (True, [])


def test_fork_is_not_chosen_beside_a_thread(monkeypatch):
    monkeypatch.delenv("MPSCHED_START_METHOD", raising=False)
    chosen = []
    thread = threading.Thread(target=lambda: chosen.append(launch.start_method()))
    thread.start()
    thread.join()
    assert chosen == ["spawn"]


def test_an_unknown_start_method_is_refused(monkeypatch):
    monkeypatch.setenv("MPSCHED_START_METHOD", "clone")
    with pytest.raises(InputError, match="fork, spawn"):
        launch.start_method()
