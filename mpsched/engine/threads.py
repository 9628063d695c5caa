"""Array work shared among threads, which live for one call.

numpy lets go of the interpreter in long passes, and a thread, unlike a worker, needs no copy of
the input or the result. No thread outlives its call, so workers can still be forked in between.
"""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import Callable, TypeVar

from .resources import MEGABYTE, default_workers, usable_cpus, usable_memory

# They take turns with the interpreter between numpy's calls, which limits how many can gain.
MAX_THREADS = 8
# Address space for a thread's stack and heap, which counts under `ulimit -v`.
THREAD_BYTES = 160 * MEGABYTE
Part = TypeVar("Part")
T = TypeVar("T")


def thread_count(requested: int | None, spared_bytes: int) -> int:
    """How many threads may stand for `requested` processes, and leave that much memory free."""
    count = min(requested or default_workers(), usable_cpus(), MAX_THREADS)
    memory = usable_memory() if count > 1 else None
    return count if memory is None else max(1, min(count, (memory - spared_bytes) // THREAD_BYTES))


def on_threads(count: int, function: Callable[[Part], T], parts: Iterable[Part]) -> list[T]:
    """`function` of each part, on this thread and as many of `count` - 1 others as will start."""
    waiting = deque(enumerate(parts))
    results: dict[int, T] = {}
    errors: list[Exception] = []

    def work() -> None:
        while not errors:
            try:
                index, part = waiting.popleft()
            except IndexError:
                return
            try:
                results[index] = function(part)
            except Exception as error:
                errors.append(error)

    threads = [
        threading.Thread(target=work, daemon=True) for _ in range(min(count, len(waiting)) - 1)
    ]
    try:
        with suppress(RuntimeError):
            for thread in threads:
                thread.start()
        work()
    finally:
        waiting.clear()
        for thread in threads:
            if thread.is_alive():
                thread.join()
    if errors:
        raise errors[0]
    return [results[index] for index in range(len(results))]
