"""Each test is somebody else's script, with no main guard and with warnings as errors."""

import sys
from textwrap import dedent

import pytest

from tools.soak import ROOT, leftovers, own_session

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="finds leaks through /proc"),
    pytest.mark.once,
]

PREAMBLE = """
import multiprocessing, os, signal, sys, threading
import mpsched

jobs = mpsched.read_single("examples/inst.csv")

def solve(processes=2):
    result = mpsched.solve(jobs, algorithm="raa", processes=processes)
    assert result.schedule.order == mpsched.solve(jobs, algorithm="raa").schedule.order
    return result
"""


@pytest.fixture
def output_of(tmp_path):
    def run(body, **environment):
        script = tmp_path / "script.py"
        script.write_text(PREAMBLE + dedent(body))
        command = [sys.executable, "-X", "dev", "-W", "error", script]
        with own_session(command, PYTHONPATH=str(ROOT), **environment) as process:
            output, errors = process.communicate(timeout=60)
            assert (process.returncode, errors, leftovers(process.pid)) == (0, "", [])
        return output.split()

    return run


def test_twice_in_a_row_leaves_the_program_as_it_was(output_of, start_method):
    script = """
        def state():
            handlers = [signal.getsignal(number) for number in (2, 14, 15)]
            blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [])
            method = multiprocessing.get_start_method(allow_none=True)
            children, threads = multiprocessing.active_children(), threading.active_count()
            return handlers, blocked, method, children, threads, {**os.environ}

        before = state()
        print(solve().processes)
        descriptors = os.listdir("/proc/self/fd")
        print(solve().processes)
        print(state() == before, os.listdir("/proc/self/fd") == descriptors)
    """
    assert output_of(script) == ["2", "2", "True", "True"]


def test_from_two_threads_at_once(output_of):
    script = """
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(2) as pool:
            print(*[result.processes for result in pool.map(solve, [2, 2])])
    """
    assert output_of(script) == ["2", "2"]


def test_from_a_daemonic_process(output_of):
    script = """
        def report():
            result = solve()
            print(result.processes, "daemonic" in str(result.notes), flush=True)

        process = multiprocessing.get_context("fork").Process(target=report, daemon=True)
        process.start()
        process.join()
    """
    assert output_of(script) == ["1", "True"]


def test_the_callers_own_shared_memory_is_still_tracked(output_of):
    script = """
        from multiprocessing.shared_memory import SharedMemory

        block = SharedMemory(create=True, size=8)
        print(solve().processes)
        block.close()
        block.unlink()
    """
    assert output_of(script) == ["2"]


def test_keyboard_interrupt_reaches_the_caller_and_ends_the_workers(output_of, start_method):
    script = """
        def interrupt():
            if multiprocessing.active_children():
                os.killpg(0, signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            mpsched.solve(jobs, algorithm="raa", processes=2, stop=interrupt)
        except KeyboardInterrupt:
            print(len(multiprocessing.active_children()))
    """
    assert output_of(script) == ["0"]


def test_workers_do_not_multiply_the_callers_blas_threads(output_of, start_method):
    pytest.importorskip("numpy")
    script = """
        import numpy
        from mpsched.generate import taillard

        numpy.ones((300, 300)) @ numpy.ones((300, 300))
        threads = set()

        def count(progress):
            for worker in multiprocessing.active_children():
                threads.add(len(os.listdir(f"/proc/{worker.pid}/task")))

        mpsched.solve(taillard(21), fg=True, processes=2, work_limit=0.3, progress=count)
        print(*threads)
    """
    assert output_of(script, OPENBLAS_NUM_THREADS="8") == ["1"]
