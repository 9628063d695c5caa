"""A file that one batch at a time may add to and rewrite."""

from __future__ import annotations

import errno
import io
import os
import sys
from contextlib import suppress

from ..files.write.output import KeptAside, Output, free_neighbour
from ..model.errors import InputError, MpschedError


class LockedFile:
    """Opens or creates the output, and holds its lock. `path` is where the content now goes."""

    def __init__(self, output: Output) -> None:
        self._output, self.path = output, output.path
        self._file = _open_locked(self.path)

    def read(self) -> bytes:
        """The whole content."""
        self._file.seek(0)
        return self._file.readall()

    def append(self, data: bytes) -> None:
        """Add to the end, on the disk. If the file has lost its name, it gets a new one."""
        try:
            if not _is_at(self._file, self.path):
                # An editor has saved over it, and what is added now would vanish on closing.
                data = self.read() + data
                neighbour = free_neighbour(self._output.target)
                self._switch_to(neighbour)
                self.path = neighbour
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise MpschedError(f"cannot write {self.path}: {error.strerror}") from None

    def rewrite(self, content: bytes) -> None:
        """Replace the content, under the lock. At every moment a whole copy is on the disk."""
        try:
            self._output.write([content])
        except KeptAside as copy:
            # Neither a mount point nor, on Windows, an open file can be replaced.
            try:
                self._file.truncate(0)
                self.append(content)
            except (OSError, MpschedError):
                raise copy from None
            with suppress(OSError):
                os.unlink(copy.path)
            return
        # The new file is without a lock for a moment. A batch that takes it first may keep it.
        self._switch_to(self.path)
        if self.read() != content:
            raise _taken(self.path)

    def close(self) -> None:
        """Let go of the lock."""
        self._file.close()

    def _switch_to(self, path: str) -> None:
        with self._file:
            self._file = _open_locked(path)


def _open_locked(path: str) -> io.FileIO:
    file = io.FileIO(path, "a+")
    # A lock is worth nothing on a file that another batch has replaced since it was opened.
    if not (_lock(file) and _is_at(file, path)):
        file.close()
        raise _taken(path)
    return file


def _lock(file: io.FileIO) -> bool:
    """False if another process holds the lock. Some file systems have no locks."""
    if sys.platform == "win32":
        from ..engine import windows

        return windows.lock(file.fileno())
    import fcntl

    # A forked worker would hold the lock for as long as it outlives a killed batch.
    os.register_at_fork(after_in_child=file.close)
    try:
        # The lock of `lockf` would end when a reader of the folder opens and closes this file too.
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return True


def _is_at(file: io.FileIO, path: str) -> bool:
    """Whether the path still leads to this open file."""
    try:
        return os.path.samestat(os.fstat(file.fileno()), os.stat(path))
    except FileNotFoundError:
        return False


def _taken(path: str) -> InputError:
    return InputError(f"another batch is writing {path}")
