"""A batch on a Dask cluster. Each task carries its file's content, so no disk is shared."""

from __future__ import annotations

import logging
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Callable

from ..model.errors import InputError, LimitError, MpschedError
from .parcel import pack
from .tasks import BatchInstance, BatchSettings, Finished, InstanceReport, failure, solve_instance

if TYPE_CHECKING:
    from distributed import Client, Future

POLL_SECONDS = 0.02
# Enough tasks in flight to keep workers busy, without holding every file in memory.
TASKS_PER_THREAD = 2
RECOUNT_SECONDS = 1.0
# Dask warns of large tasks, but data scattered ahead of them would be lost with its worker.
DASK_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "1TB"}


def solve_on_cluster(
    instances: Sequence[BatchInstance],
    settings: BatchSettings,
    address: str,
    note: Callable[[str], None],
) -> Generator[Finished, None, None]:
    """Yield instances as they end.

    Dask blames every task that a dying worker held, so those are tried again, one at a time.
    """
    suspects = []
    with _connected(address) as client:
        for instance, report in _as_finished(client, instances, settings, note):
            if report.may_fit_alone and len(instances) > 1:
                suspects.append(instance)
            else:
                yield instance, report
        for instance in suspects:
            note("instances that may have lacked memory are tried again, one at a time")
            yield from _as_finished(client, [instance], settings, note)


def _as_finished(
    client: Client,
    instances: Sequence[BatchInstance],
    settings: BatchSettings,
    note: Callable[[str], None],
) -> Iterator[Finished]:
    """Keep the workers supplied, however many there are at the moment."""
    waiting = deque(instances)
    running: dict[Future, BatchInstance] = {}
    threads, recount_at = 0, 0.0
    while waiting or running:
        if client.status != "running":
            raise ConnectionError("the connection was lost")
        if time.monotonic() >= recount_at:
            threads = sum(client.nthreads().values())
            recount_at = time.monotonic() + RECOUNT_SECONDS
            if not threads:
                note("the scheduler has no workers; waiting for one")
        while waiting and len(running) < TASKS_PER_THREAD * threads:
            instance = waiting.popleft()
            try:
                work = partial(
                    solve_instance, replace(instance, content=instance.load(settings)), settings
                )
            except InputError as error:
                yield instance, failure(error)
            else:
                running[client.submit(pack(work), pure=False)] = instance
        for future in [future for future in running if future.done()]:
            yield running.pop(future), _report(future)
        time.sleep(POLL_SECONDS)


def _report(future: Future) -> InstanceReport:
    """What a finished task gave. A worker with the wrong mpsched ends the batch."""
    from distributed import KilledWorker

    try:
        answer = future.result()
    except KilledWorker:
        return failure(
            LimitError("workers kept dying on this instance, perhaps for lack of memory")
        )
    if isinstance(answer, str):
        raise MpschedError(answer)
    return answer


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    """A client of the scheduler. Any failure inside becomes one error that names the cluster."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    # Each failure reaches us as an exception too, and its log would add a traceback.
    logging.disable()
    client = None
    try:
        with dask.config.set(DASK_SETTINGS):
            client = Client(address, set_as_default=False)
            yield client
    except Exception as error:
        raise MpschedError(
            f"the Dask cluster at {address} failed: {error}. Its scheduler and workers must be "
            "running, with the same mpsched and Dask as here"
        ) from None
    finally:
        if client:
            with suppress(Exception):
                client.close(timeout=1)
