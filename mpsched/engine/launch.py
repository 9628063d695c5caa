"""Starting one worker process, around the quirks of each platform."""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
import types
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from ..model.run_options import one_of
from .serve import serve
from .signals import signals_held

# Starting a process polls all the others, which another thread may be closing.
_children = threading.Lock()


def start_method() -> str:
    """Fork takes 2 ms and spawn 100 ms, but fork is safe only on Linux with no other thread."""
    chosen = os.environ.get("MPSCHED_START_METHOD")
    if chosen:
        known = multiprocessing.get_all_start_methods()
        offered = tuple(method for method in ("fork", "spawn") if method in known)
        return one_of("MPSCHED_START_METHOD", chosen, offered)
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


class Worker:
    """A process and the parent's end of its pipe. Raises OSError if the system refuses."""

    def __init__(self, others: Sequence[Worker]) -> None:
        if multiprocessing.current_process().daemon:
            raise OSError("a daemonic process may not have children")
        _keep_spare_descriptors()
        method = start_method()
        context: Any = multiprocessing.get_context(method)
        self.connection: Connection
        self.connection, theirs = context.Pipe()
        # Which block or copy of the shared arrays this worker holds.
        self.holds: object = None
        ends = [self.connection, *(other.connection for other in others)]
        arguments = (theirs, os.getpid(), ends if method == "fork" else [])
        self.process = context.Process(target=serve, args=arguments, daemon=True)
        try:
            with _children, _forking() if method == "fork" else _spawning(), signals_held():
                self.process.start()
        except BaseException:
            self.connection.close()
            raise
        finally:
            theirs.close()

    def end(self) -> None:
        """Kill the process, and free what it held."""
        self.connection.close()
        with _children:
            self.process.kill()
            self.process.join()
            # A caller that ignores SIGCHLD leaves no exit code to collect, and `close` would raise.
            if self.process.exitcode is not None:
                self.process.close()


def _keep_spare_descriptors() -> None:
    """Raise OSError rather than take the last descriptors, which imports and output need."""
    spare: list[int] = []
    try:
        for _ in range(6):
            spare += os.pipe()
    finally:
        for descriptor in spare:
            os.close(descriptor)


@contextmanager
def _forking() -> Iterator[None]:
    # From 3.12, fork also warns of libraries' native threads, whose locks a worker never takes.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        yield


@contextmanager
def _spawning() -> Iterator[None]:
    """Spawn would run the caller's script again in each worker, and fix its start method."""
    if os.name == "posix":
        from multiprocessing import resource_tracker

        # Starting the tracker unblocks the stop signals, so it must come before they are held.
        resource_tracker.ensure_running()
    main, callers_method = sys.modules["__main__"], multiprocessing.get_start_method(True)
    stand_in = types.ModuleType("__main__")
    # Other threads may look something up in the main module meanwhile.
    vars(stand_in).update(vars(main), __spec__=None, __file__=None)
    sys.modules["__main__"] = stand_in
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        multiprocessing.set_start_method(callers_method, force=True)
