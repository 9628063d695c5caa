"""SIGINT and SIGTERM: finish up while there is a schedule to save, and otherwise leave at once."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Callable

# `timeout` and batch schedulers signal the process and then its group. That is one request.
ECHO_SECONDS = 0.25


class _SignalState:
    """`exit_status` is 0 until a signal has come."""

    deferring: bool = False
    exit_status: int = 0
    received_at: float = 0.0


_state = _SignalState()


@contextmanager
def handled() -> Iterator[None]:
    """Inside, a signal unwinds the stack, so that workers and half-written files are removed."""
    _state.exit_status = 0
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    before = {number: signal.signal(number, _receive) for number in numbers}
    try:
        yield
    finally:
        if _state.exit_status:
            # The handlers stay, for an echo that comes while the interpreter shuts down.
            raise SystemExit(_state.exit_status)
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def deferred() -> Iterator[Callable[[], bool]]:
    """Inside, the first signal only makes the yielded function true. It sets the exit status."""
    _state.deferring = True
    try:
        yield lambda: bool(_state.exit_status)
    finally:
        _state.deferring = False


def _receive(number: int, frame: object) -> None:
    """Leave, unless this is the first signal and is deferred, or is an echo of the first."""
    if not _state.exit_status:
        _state.exit_status, _state.received_at = 128 + number, time.monotonic()
        if _state.deferring:
            return
    elif time.monotonic() - _state.received_at < ECHO_SECONDS:
        return
    raise SystemExit(_state.exit_status)
