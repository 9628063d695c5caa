"""A run's worker processes, started once and only when first needed.

    parent ── writes arrays ──> shared block ── read-only views ──> worker 1 … worker M
       │ ── (function, arguments) ──────────── one pipe each ─────────> │
       │ <───────────────────────────────────── each task's result ──── │

Where the system refuses, the engine steps down, with a note and the same results: from shared
memory to copies sent through the pipes, then to fewer workers, then to the parent alone. It uses
no semaphore, so it works without /dev/shm, and it sees a dead worker as the end of a pipe.
"""

from __future__ import annotations

import math
import sys
import time
from collections import Counter, deque
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from functools import cached_property
from multiprocessing.connection import wait
from typing import Callable, NamedTuple, TypeVar

from ..model.budget import Budget
from ..model.columns import Column
from ..model.errors import MpschedError
from . import shared
from .launch import Worker, start_method
from .resources import MEGABYTE, default_workers, usable_cpus, usable_memory
from .serve import CANCEL, NEW_BLOCK, OUT_OF_MEMORY, Reply, Task

WAIT_INTERVAL = 0.01
CANCEL_GRACE = 0.15
MAX_ATTEMPTS = 3
WINDOWS_HANDLES = 60
# What a worker costs before its first task. Work shorter than this stays in the parent.
START_SECONDS = {"fork": 0.05, "spawn": 0.8}
WORKER_BYTES = {"fork": 8 * MEGABYTE, "spawn": 40 * MEGABYTE}
T = TypeVar("T")


class WorkersDied(MpschedError):
    """One task has killed its worker at every attempt."""


class _Call(NamedTuple):
    """One function, to be run on each tuple of arguments."""

    function: Callable[..., object]
    tasks: Sequence[tuple[object, ...]]
    arrays: Mapping[str, Column]
    budget: Budget
    on_hopeless: Callable[[MpschedError], object] | None


class Workers:
    """Runs tasks on `requested` processes, or with None on as many as pay for themselves."""

    def __init__(
        self,
        requested: int | None = 1,
        budget: Budget | None = None,
        note: Callable[[str], None] = lambda text: None,
    ) -> None:
        self._requested = requested
        self._budget = budget or Budget()
        self._note = note
        self._workers: list[Worker] = []
        self._block: shared.SharedBlock | None = None
        self.sharing = True
        self.used = 1

    @cached_property
    def limit(self) -> int:
        """The most workers to run. A quick solve never asks, and so need not import psutil."""
        wanted = self._requested or default_workers()
        return min(wanted, WINDOWS_HANDLES) if sys.platform == "win32" else wanted

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        while self._workers:
            self._workers.pop().end()
        if self._block:
            self._block.close()
            self._block = None

    def count_for(self, seconds: float) -> int:
        """How many workers to use for work that would take one process this long."""
        if self._requested or self._workers or seconds > START_SECONDS[start_method()]:
            return self.limit
        return 1

    def count_for_timed(self, seconds: float) -> int:
        """The same for a search against the clock, which gains nothing from sharing a CPU."""
        return min(self.count_for(seconds), usable_cpus())

    def start_early(self, tasks: int) -> None:
        """Start those that were asked for. A later fork would hold on to what the parent frees."""
        if self._requested and tasks > 1:
            self._hire(tasks)

    def map(
        self,
        function: Callable[..., T],
        tasks: Sequence[tuple[object, ...]],
        arrays: Mapping[str, Column] | None = None,
        at_once: int | None = None,
        budget: Budget | None = None,
    ) -> list[T | None]:
        """``function(task, *arguments)`` for each tuple, in order. None marks a stopped task."""
        results: list[T | None] = [None] * len(tasks)
        for index, result in self.as_finished(function, tasks, arrays, at_once, budget=budget):
            results[index] = result
        return results

    def as_finished(
        self,
        function: Callable[..., T],
        tasks: Sequence[tuple[object, ...]],
        arrays: Mapping[str, Column] | None = None,
        at_once: int | None = None,
        on_hopeless: Callable[[MpschedError], T] | None = None,
        budget: Budget | None = None,
        side_by_side: int = 1,
    ) -> Iterator[tuple[int, T | None]]:
        """Yield (index, result) as tasks end, until the run's budget or the one given is over.

        The tasks' work is spent at the end, as if `side_by_side` of them had run at once, so that
        no count depends on the number of workers. A task that keeps killing workers raises, unless
        `on_hopeless` gives it a result.
        """
        call = _Call(function, tasks, arrays or {}, budget or self._budget, on_hopeless)
        work = [0.0] * len(tasks)
        with closing(self._replies_to(call, min(len(tasks), at_once or self.limit))) as replies:
            for index, reply in replies:
                if reply.error:
                    raise reply.error
                work[index] = reply.work
                yield index, reply.result
        # Plain `sum` rounds differently from Python 3.12 on.
        call.budget.spend(math.fsum(work) / side_by_side)

    def _replies_to(self, call: _Call, wanted: int) -> Generator[tuple[int, Reply], None, None]:
        """From workers where they can be had, and from this process for the rest."""
        waiting = deque(range(len(call.tasks)))
        if wanted > 1 and not call.budget.is_over() and self._hire(wanted):
            yield from self._on_workers(call, wanted, waiting)
        for index in waiting:
            if not call.budget.is_over():
                budget = Budget(work=call.budget.work_left(), interrupted=call.budget.is_over)
                yield index, Task(call.arrays, budget).run(call.function, call.tasks[index])

    def _on_workers(
        self, call: _Call, wanted: int, waiting: deque[int]
    ) -> Iterator[tuple[int, Reply]]:
        """Leaves in `waiting` the tasks that no worker could take."""
        layout, storage = self._publish(call.arrays)
        budget = call.budget
        busy: dict[Worker, int] = {}
        deaths: Counter[int] = Counter()
        too_large: list[int] = []
        try:
            while (waiting or busy) and not budget.is_over() and self._hire(wanted):
                for worker in self._workers[:wanted]:
                    if waiting and worker not in busy:
                        busy[worker] = waiting.popleft()
                        arguments = call.tasks[busy[worker]]
                        _send(
                            worker, storage, (call.function, arguments, layout, budget.work_left())
                        )
                for index, reply in self._replies(busy):
                    if isinstance(reply, Reply):
                        yield index, reply
                    elif reply == OUT_OF_MEMORY:
                        too_large.append(index)
                        self._note("a worker ran out of memory, so its task is done alone")
                    else:
                        self._dismiss_dead(busy)
                        deaths[index] += 1
                        if deaths[index] == MAX_ATTEMPTS:
                            yield index, _give_up(call.on_hopeless)
                            continue
                        waiting.appendleft(index)
                        if not budget.is_over():
                            self._note("a worker was killed, so its task is done again")
            yield from self._cancel(busy)
        finally:
            # A late reply would be taken for the answer to the next call.
            for worker in busy:
                self._dismiss(worker)
        waiting.extend(too_large)

    def _cancel(self, busy: dict[Worker, int]) -> Iterator[tuple[int, Reply]]:
        """Give running tasks a moment to hand in what they have."""
        for worker in busy:
            _send(worker, None, CANCEL)
        deadline = time.monotonic() + CANCEL_GRACE
        while busy and time.monotonic() < deadline:
            for index, reply in self._replies(busy):
                if isinstance(reply, Reply):
                    yield index, reply

    def _replies(self, busy: dict[Worker, int]) -> Iterator[tuple[int, Reply | str | None]]:
        """Take finished workers out of `busy`. The reply of a dead one is None."""
        ready = wait([worker.connection for worker in busy], WAIT_INTERVAL)
        for worker in [worker for worker in busy if worker.connection in ready]:
            index = busy.pop(worker)
            yield index, self._receive(worker)

    def _receive(self, worker: Worker) -> Reply | str | None:
        """The worker's next message. One that has died or run out of memory is dismissed."""
        try:
            reply = worker.connection.recv()
        except (EOFError, OSError):
            reply = None
        if reply in (None, OUT_OF_MEMORY):
            self._dismiss(worker)
        return reply

    def _dismiss_dead(self, busy: dict[Worker, int]) -> None:
        """Idle workers that died too must not use up the attempts of the task that is redone."""
        for worker in list(self._workers):
            if worker not in busy and not worker.process.is_alive():
                self._dismiss(worker)

    def _dismiss(self, worker: Worker) -> None:
        self._workers.remove(worker)
        worker.end()

    def _hire(self, wanted: int) -> bool:
        """Start workers up to `wanted`, and keep what the system allows. False if that is none."""
        missing = min(wanted, self.limit) - len(self._workers)
        if missing > 0 and self.limit > 1:
            refusal = self._start(missing)
            if refusal and not self._budget.is_over():
                self.limit = max(1, len(self._workers))
                left = f"{self.limit} workers" if self.limit > 1 else "one process"
                self._note(f"cannot start {wanted} workers ({refusal}); running on {left}")
            self.used = max(self.used, len(self._workers))
        return bool(self._workers)

    def _start(self, count: int) -> str | None:
        """Returns the reason, if fewer than `count` started."""
        refusal, memory = None, usable_memory()
        if memory is not None and count * WORKER_BYTES[start_method()] > memory:
            count = memory // WORKER_BYTES[start_method()]
            refusal = f"only {memory // MEGABYTE} MB of memory is free"
        starting: dict[Worker, int] = {}
        try:
            while len(starting) < count and not self._budget.is_over():
                self._workers.append(Worker(self._workers))
                starting[self._workers[-1]] = 0
        except OSError as error:
            refusal = error.strerror or str(error)
        while starting and not self._budget.is_over():
            if any(reply is None for _, reply in list(self._replies(starting))):
                refusal = "a worker died while starting"
        for worker in starting:
            self._dismiss(worker)
        return refusal

    def _publish(
        self, arrays: Mapping[str, Column]
    ) -> tuple[shared.BlockLayout, shared.SharedBlock | bytearray | None]:
        """Put the arrays in the shared block, or else in a copy to be sent."""
        layout, size = shared.lay_out(arrays)
        if not size:
            return layout, None
        if self.sharing and (self._block is None or self._block.size < size):
            if self._block:
                self._block.close()
            self._block = None
            try:
                # Room to grow saves making a new block for each slightly larger call.
                self._block = shared.SharedBlock(size + size // 4)
            except (OSError, ImportError) as error:
                self.sharing = False
                reason = getattr(error, "strerror", None) or error
                self._note(f"shared memory is not usable ({reason}); workers get copies instead")
        storage = self._block or bytearray(size)
        shared.write(storage if isinstance(storage, bytearray) else storage.buffer, layout, arrays)
        return layout, storage


def _send(worker: Worker, storage: shared.SharedBlock | bytearray | None, message: object) -> None:
    """Send the message, after the arrays if the worker does not hold them yet."""
    # A broken pipe shows again, as the end of the pipe, when the reply is awaited.
    # RuntimeError is how macOS reports a descriptor that nobody took.
    with suppress(OSError, RuntimeError):
        if storage is not None and worker.holds is not storage:
            worker.holds = storage
            if isinstance(storage, shared.SharedBlock):
                worker.connection.send(NEW_BLOCK)
                storage.send(worker.connection, worker.process.pid)
            else:
                worker.connection.send(storage)
        worker.connection.send(message)


def _give_up(on_hopeless: Callable[[MpschedError], object] | None) -> Reply:
    """The reply for a task that keeps killing workers."""
    error = WorkersDied(
        f"workers died {MAX_ATTEMPTS} times on one task, perhaps for lack of memory; "
        "try fewer processes"
    )
    return Reply(None, error=error) if on_hopeless is None else Reply(on_hopeless(error))
