"""What signals do while a worker starts, and inside it."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
ORPHAN_INTERVAL = 0.2
LINGER_SECONDS = 0.3


@contextmanager
def signals_held() -> Iterator[None]:
    """Stop signals wait until the end. A child inherits that, until it has set its handlers."""
    if os.name != "posix":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def set_worker_signals(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end soon after SIGTERM or the parent's death."""

    def leave_if_orphaned(*_: object) -> None:
        if os.getppid() != parent:
            os._exit(0)

    # Ctrl-C reaches the whole process group, and the parent alone decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        signal.set_wakeup_fd(-1)
        # A timer, since a process limit may leave no room for a watching thread.
        signal.signal(signal.SIGALRM, leave_if_orphaned)
        signal.setitimer(signal.ITIMER_REAL, ORPHAN_INTERVAL, ORPHAN_INTERVAL)
        signal.signal(signal.SIGTERM, _linger)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {*STOP_SIGNALS, signal.SIGALRM})
    else:
        threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    """Windows has no timer signal, and goes on naming a dead process as the parent."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _linger(*_: object) -> None:
    """Batch schedulers signal every process. End, but let the parent collect the task first."""
    signal.signal(signal.SIGTERM, lambda *_: None)
    signal.signal(signal.SIGALRM, lambda *_: os._exit(0))
    signal.setitimer(signal.ITIMER_REAL, LINGER_SECONDS)
