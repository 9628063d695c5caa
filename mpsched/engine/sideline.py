"""One function run beside the caller's own work.

numpy lets go of the interpreter in long passes, and a thread, unlike a worker, needs no copy of
the input or the result. Where no thread can be had, the function runs when its result is needed.
"""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Any, Callable

from .serve import Task

WAIT_INTERVAL = 0.01


class Sideline:
    """A context that gives a function to fetch the result. Leaving it ends the thread."""

    def __init__(
        self, function: Callable[[Task], Any], threaded: bool, should_stop: Callable[[], bool]
    ) -> None:
        self._function = function
        self._caller = Task({}, should_stop)
        self._thread = threading.Thread(target=self._run, daemon=True) if threaded else None
        self._abandoned = False
        self._results: list[Any] = []

    def __enter__(self) -> Callable[[], Any]:
        if self._thread:
            try:
                self._thread.start()
            except RuntimeError:
                self._thread = None
        return self._result

    def __exit__(self, *_: object) -> None:
        self._abandoned = True
        if self._thread:
            self._thread.join()
        self._results.clear()

    def _run(self) -> None:
        # The caller then runs it again, alone, and sees any error for itself.
        with suppress(Exception):
            self._results.append(self._function(Task({}, lambda: self._abandoned)))

    def _result(self) -> Any:
        while self._thread and self._thread.is_alive():
            self._caller.check()
            self._thread.join(WAIT_INTERVAL)
        if self._results:
            return self._results.pop()
        self._caller.check()
        return self._function(self._caller)
