import threading

import pytest

from mpsched.engine import threads
from mpsched.engine.threads import THREAD_BYTES, on_threads, thread_count

pytestmark = pytest.mark.once


def test_parts_run_side_by_side_and_come_back_in_order():
    before, all_three = threading.active_count(), threading.Barrier(3, timeout=30)

    def square(number):
        all_three.wait()
        return number**2

    assert on_threads(3, square, range(6)) == [0, 1, 4, 9, 16, 25]
    assert threading.active_count() == before


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
def test_an_error_reaches_the_caller_and_leaves_no_thread(error):
    before, both = threading.active_count(), threading.Barrier(2, timeout=30)

    def fail(_):
        both.wait()
        # Only the main thread ever sees Ctrl-C.
        if (threading.current_thread() is threading.main_thread()) == (error is KeyboardInterrupt):
            raise error

    with pytest.raises(error):
        on_threads(2, fail, range(2))
    assert threading.active_count() == before


def test_a_system_that_refuses_threads_gets_the_same_answer(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert on_threads(4, abs, [-1, 2, -3]) == [1, 2, 3]


@pytest.mark.parametrize(
    "requested, cpus, room, expected",
    [(1, 4, 9, 1), (3, 4, 9, 3), (9, 4, 9, 4), (4, 4, 2, 2), (4, 4, 0, 1)],
)
def test_threads_keep_within_processes_cpus_and_memory(
    requested, cpus, room, expected, monkeypatch
):
    monkeypatch.setattr(threads, "usable_cpus", lambda: cpus)
    monkeypatch.setattr(threads, "usable_memory", lambda: 1000 + room * THREAD_BYTES)
    assert thread_count(requested, spared_bytes=1000) == expected
