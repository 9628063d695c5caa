"""The worker's side: run each task that arrives, until the parent goes."""

from __future__ import annotations

import errno
import os
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Callable, NamedTuple

from ..model.budget import Budget, Stopped
from ..model.columns import Column
from ..model.errors import MpschedError
from . import shared
from .signals import set_worker_signals

READY = "ready"
CANCEL = "cancel"
NEW_BLOCK = "new block"
OUT_OF_MEMORY = "out of memory"
POLL_INTERVAL = 0.005


class Reply(NamedTuple):
    """A task's result, which is None if it was stopped, and the work that it counted."""

    result: Any
    work: float = 0.0
    error: MpschedError | None = None


@dataclass(frozen=True)
class Task:
    """What a task's function receives first, in a worker and in the parent alike."""

    arrays: Mapping[str, Column]
    budget: Budget

    def run(self, function: Callable[..., object], arguments: Sequence[object]) -> Reply:
        """A stop is no error: it gives a reply without a result."""
        try:
            return Reply(function(self, *arguments), self.budget.work)
        except Stopped:
            return Reply(None, self.budget.work)


def serve(connection: Connection, parent: int, inherited: Sequence[Connection]) -> None:
    """A worker process's whole life. `inherited` are pipe ends that it must not keep open."""
    # A forked worker holds the parent's pipe ends, and would never see them close.
    for end in inherited:
        end.close()
    # The workers already fill the CPUs.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    set_worker_signals(parent)
    with suppress(EOFError, OSError):
        connection.send(READY)
        try:
            _run_tasks(connection)
        except (MemoryError, OSError) as error:
            if isinstance(error, MemoryError) or error.errno == errno.ENOMEM:
                connection.send(OUT_OF_MEMORY)
    # Skips the exit handlers and buffered output that a fork copied from the parent.
    os._exit(0)


def _run_tasks(connection: Connection) -> None:
    """A message is a task, a cancellation that came too late, or the arrays for later tasks."""
    buffer: shared.Storage = bytearray()
    while True:
        message = connection.recv()
        if message == NEW_BLOCK:
            buffer = shared.receive_block(connection)
        elif isinstance(message, bytearray):
            buffer = message
        elif message != CANCEL:
            function, arguments, layout, work = message
            budget = Budget(work=work, interrupted=_Cancelled(connection))
            try:
                reply = Task(shared.views(buffer, layout), budget).run(function, arguments)
            except MemoryError:
                raise
            except MpschedError as error:
                reply = Reply(None, error=error)
            except Exception as error:
                reply = Reply(None, error=MpschedError(f"a worker failed: {error!r}"))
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
