"""Integer arrays in one block of shared memory.

On POSIX the block loses its name as soon as it is made, and workers receive its descriptor. So
nothing stays in /dev/shm however the run ends, and a worker started later can still attach.
"""

from __future__ import annotations

import mmap
import os
import sys
import threading
from array import array
from collections.abc import Iterator, Mapping, Sized
from contextlib import contextmanager
from multiprocessing import reduction
from multiprocessing.connection import Connection
from typing import Any, Callable, Union

from ..model.columns import Column
from .signals import signals_held

# For each array, its first item and its length, counted in int64 items.
BlockLayout = dict[str, tuple[int, int]]
ITEM_SIZE = 8
# A block as the parent sees it, as a worker does, or a copy.
Storage = Union[memoryview, mmap.mmap, bytearray]

_creating = threading.Lock()


def lay_out(arrays: Mapping[str, Column]) -> tuple[BlockLayout, int]:
    """Where each array goes, and the bytes that they need together."""
    layout, items = {}, 0
    for name, values in arrays.items():
        layout[name] = (items, len(values))
        items += len(values)
    return layout, items * ITEM_SIZE


def write(
    buffer: memoryview | bytearray, layout: BlockLayout, arrays: Mapping[str, Column]
) -> None:
    """Copy each array to its place in the buffer."""
    for name, (first, length) in layout.items():
        values: Any = arrays[name]  # whatever is not a list has a buffer
        source = memoryview(array("q", values) if isinstance(values, list) else values)
        buffer[first * ITEM_SIZE : (first + length) * ITEM_SIZE] = source.cast("B")


def views(buffer: Storage, layout: BlockLayout) -> dict[str, memoryview]:
    """The arrays in a buffer, by name and without a copy."""
    whole = memoryview(buffer)
    return {
        name: whole[first * ITEM_SIZE : (first + length) * ITEM_SIZE].cast("q")
        for name, (first, length) in layout.items()
    }


class SharedBlock:
    """The parent's side. Raises OSError or ImportError where shared memory cannot be had."""

    def __init__(self, size: int) -> None:
        from multiprocessing.shared_memory import SharedMemory

        self.size = size
        name = f"mpsched_{os.getpid()}_{os.urandom(4).hex()}"
        with signals_held(), _untracked(name) as settings:
            memory = SharedMemory(name, create=True, size=size, **settings)
            memory.unlink()
        self._memory = memory
        # It has no public name, and is -1 on Windows.
        self._descriptor: int = getattr(memory, "_fd", -1)
        if hasattr(os, "posix_fallocate"):
            try:
                # A full /dev/shm would otherwise show itself as SIGBUS at the first write.
                os.posix_fallocate(self._descriptor, 0, size)
            except OSError:
                self.close()
                raise

    @property
    def buffer(self) -> memoryview:
        assert self._memory.buf is not None, "the block is closed"
        return self._memory.buf

    def send(self, connection: Connection, pid: int) -> None:
        """Give a worker the means to map this block."""
        connection.send((self._memory.name, self.size))
        if os.name == "posix":
            reduction.send_handle(connection, self._descriptor, pid)
            _block_again(connection)

    def close(self) -> None:
        self._memory.close()


def receive_block(connection: Connection) -> mmap.mmap:
    """The worker's side of `Block.send`. The mapping lives as long as any view of it."""
    name, size = connection.recv()
    if sys.platform == "win32":
        return mmap.mmap(-1, size, tagname=name, access=mmap.ACCESS_READ)
    descriptor = reduction.recv_handle(connection)
    _block_again(connection)
    try:
        return mmap.mmap(descriptor, size, access=mmap.ACCESS_READ)
    finally:
        os.close(descriptor)


def _block_again(connection: Connection) -> None:
    """Passing a descriptor leaves the pipe non-blocking after `socket.setdefaulttimeout`."""
    os.set_blocking(connection.fileno(), True)


@contextmanager
def _untracked(name: str) -> Iterator[dict[str, bool]]:
    """Keep this one block from the resource tracker, as `track=False` does from Python 3.13.

    The tracker has nothing to clean up. It would count against a process limit, outlive the run,
    and print a traceback when a block cannot be given its size.
    """
    if sys.version_info >= (3, 13):
        yield {"track": False}
        return
    from multiprocessing import resource_tracker

    def for_others(call: Callable[[Sized, str], None]) -> Callable[..., None]:
        return lambda resource, kind: None if resource == f"/{name}" else call(resource, kind)

    with _creating:
        originals = resource_tracker.register, resource_tracker.unregister
        resource_tracker.register, resource_tracker.unregister = map(for_others, originals)
        try:
            yield {}
        finally:
            resource_tracker.register, resource_tracker.unregister = originals
