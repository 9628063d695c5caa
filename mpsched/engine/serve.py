"""The worker's side: run each task that arrives, until the parent goes."""

from __future__ import annotations

import os
import signal
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Callable

from ..model.columns import Column
from ..model.errors import MpschedError
from ..model.search import Stopped
from . import shared

READY = "ready"
CANCEL = "cancel"
NEW_BLOCK = "new block"
POLL_INTERVAL = 0.005
ORPHAN_INTERVAL = 0.2
STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


@dataclass(frozen=True)
class Task:
    """What a task's function receives first, in a worker and in the parent alike."""

    arrays: Mapping[str, Column]
    should_stop: Callable[[], bool]

    def check(self) -> None:
        if self.should_stop():
            raise Stopped

    def run(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        try:
            return function(self, *arguments)
        except Stopped:
            return None


def serve(connection: Connection, parent: int, inherited: Sequence[Connection]) -> None:
    # A forked worker holds the parent's pipe ends, and would never see them close.
    for end in inherited:
        end.close()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _set_signals(parent)
    try:
        connection.send(READY)
        _run_tasks(connection)
    except (EOFError, OSError, MemoryError):
        pass
    # Skips the exit handlers and buffered output that a fork copied from the parent.
    os._exit(0)


def _run_tasks(connection: Connection) -> None:
    buffer: Any = b""
    while True:
        message = connection.recv()
        if message == NEW_BLOCK:
            buffer = shared.receive_block(connection)
        elif isinstance(message, bytearray):
            buffer = message
        elif message != CANCEL:
            function, arguments, layout = message
            task = Task(shared.views(buffer, layout), _Cancelled(connection))
            try:
                reply = task.run(function, arguments), None
            except (MpschedError, MemoryError) as error:
                reply = None, error
            except Exception as error:
                reply = None, MpschedError(f"a worker failed: {error!r}")
            connection.send(reply)


class _Cancelled:
    """During a task, the only things that can arrive are a cancellation and the pipe's end."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._next_poll = 0.0
        self._seen = False

    def __call__(self) -> bool:
        now = time.monotonic()
        if not self._seen and now >= self._next_poll:
            self._next_poll = now + POLL_INTERVAL
            self._seen = self._connection.poll()
        return self._seen


def _set_signals(parent: int) -> None:
    def leave_if_orphaned(*_: object) -> None:
        if os.getppid() != parent:
            os._exit(0)

    # Ctrl-C reaches the whole process group, and the parent alone decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if os.name == "posix":
        signal.set_wakeup_fd(-1)
        # A timer, since a process limit may leave no room for a watching thread.
        signal.signal(signal.SIGALRM, leave_if_orphaned)
        signal.setitimer(signal.ITIMER_REAL, ORPHAN_INTERVAL, ORPHAN_INTERVAL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
