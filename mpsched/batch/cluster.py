"""A batch on a Dask cluster. Each task carries its file's content, so no disk is shared."""

from __future__ import annotations

import logging
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, Callable

from ..files.read import load
from ..model.errors import InputError, MpschedError
from .tasks import Item, Outcome, Settings, failure, solve_item

POLL_SECONDS = 0.02
# Enough tasks in flight to keep workers busy, without holding every file in memory.
TASKS_PER_THREAD = 2
RECOUNT_SECONDS = 1.0
# Dask warns of large tasks, but data scattered ahead of them would be lost with its worker.
DASK_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "1TB"}


def solve_on_cluster(
    items: Sequence[Item],
    settings: Settings,
    address: str,
    note: Callable[[str], None],
) -> Generator[tuple[Item, Outcome], None, None]:
    waiting = deque(items)
    running: dict[Any, Item] = {}
    threads, recount_at = 0, 0.0
    with _connected(address) as client:
        while waiting or running:
            if client.status != "running":
                raise ConnectionError("the connection was lost")
            if time.monotonic() >= recount_at:
                threads = sum(client.nthreads().values())
                recount_at = time.monotonic() + RECOUNT_SECONDS
                if not threads:
                    note("the scheduler has no workers; waiting for one")
            while waiting and len(running) < TASKS_PER_THREAD * threads:
                item = waiting.popleft()
                try:
                    running[_submit(client, item, settings)] = item
                except InputError as error:
                    yield item, failure(error)
            for future in [future for future in running if future.done()]:
                yield running.pop(future), _outcome(future)
            time.sleep(POLL_SECONDS)


def _submit(client: Any, item: Item, settings: Settings) -> Any:
    # Inside a partial, Dask does not search the arguments for keys of its own.
    task = partial(solve_item, replace(item, source=load(item.source)), settings)
    return client.submit(task, pure=False)


def _outcome(future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return failure("workers kept dying on this instance, perhaps for lack of memory")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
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
