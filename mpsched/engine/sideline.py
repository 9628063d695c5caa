"""One function run beside the caller's own work.

numpy lets go of the interpreter in long passes, and a thread, unlike a worker, needs no copy of
the input or the result. Where no thread can be had, the function runs when its result is needed.
"""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Callable, Generic, TypeVar

from ..model.budget import Budget

WAIT_INTERVAL = 0.01
T = TypeVar("T")


class Sideline(Generic[T]):
    """A context that gives a function to fetch the result. Leaving it ends the thread.

    The function must count no work, since whether it gets a thread depends on the machine.
    """

    def __init__(self, function: Callable[[Budget], T], threaded: bool, budget: Budget) -> None:
        self._function = function
        self._budget = budget
        self._thread = threading.Thread(target=self._run, daemon=True) if threaded else None
        self._abandoned = False
        self._results: list[T] = []

    def __enter__(self) -> Callable[[], T]:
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
            self._results.append(self._function(Budget(interrupted=lambda: self._abandoned)))

    def _result(self) -> T:
        # A run that must repeat may not gain from a thread that happens to be done.
        if self._budget.repeatable:
            self._budget.check()
        while self._thread and self._thread.is_alive():
            self._budget.check()
            self._thread.join(WAIT_INTERVAL)
        if self._results:
            return self._results.pop()
        self._budget.check()
        return self._function(self._budget)
