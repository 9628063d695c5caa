"""Output files: tried before the work begins, and then written whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ..model.errors import InputError, MpschedError

STANDARD_STREAM = "-"


class Output:
    """A path that is known to be writable, and to be none of `inputs`."""

    def __init__(self, path: str, inputs: Sequence[str] = ()) -> None:
        self.path = path
        # A link keeps pointing where it did, and the file behind it is replaced.
        self.target = os.path.realpath(path)
        found = _status(1 if path == STANDARD_STREAM else path)
        self.is_stdout = path == STANDARD_STREAM or (path != os.devnull and _same(found, 1))
        regular = found is None or stat.S_ISREG(found.st_mode)
        # Devices, pipes and open logs cannot be replaced, only written to.
        self.is_stream = self.is_stdout or not regular or _same(found, 2)
        if regular and any(_same(found, 0 if name == STANDARD_STREAM else name) for name in inputs):
            raise InputError(f"cannot write {path}: it is an input file; choose another name")
        if not self.is_stdout:
            try:
                self._try_out(found)
            except OSError as error:
                raise InputError(self._failure(error)) from None

    def collides_with(self, other: Output) -> bool:
        return self.target == other.target and not self.is_stream

    def write(self, chunks: Iterable[bytes]) -> None:
        """Write to the path, which is not standard output. A name ending in .gz compresses."""
        if self.path.lower().endswith(".gz"):
            chunks = _compressed(chunks)
        try:
            if self.is_stream:
                with open(self.path, "ab") as stream:
                    stream.writelines(chunks)
            else:
                self._replace(chunks)
        except OSError as error:
            raise MpschedError(self._failure(error)) from None

    def _try_out(self, found: os.stat_result | None) -> None:
        if not os.path.basename(self.path) or os.path.isdir(self.path):
            raise OSError(errno.EISDIR, "it names a folder, not a file")
        if found is None:
            # Brings out a name that is too long, or a loop of links.
            with suppress(FileNotFoundError):
                os.stat(self.path)
            if not os.path.isdir(os.path.dirname(self.target)):
                raise OSError(errno.ENOENT, "its folder does not exist")
        elif not os.access(self.path, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        if not self.is_stream:
            draft = self._draft_path()
            try:
                with open(draft, "xb") as file:
                    file.write(b"\n")
            finally:
                _remove(draft)

    def _replace(self, chunks: Iterable[bytes]) -> None:
        draft = self._draft_path()
        try:
            with open(draft, "xb") as file:
                # There may be no earlier file, or a file system without modes.
                with suppress(OSError):
                    os.chmod(draft, stat.S_IMODE(os.stat(self.target).st_mode))
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, self.target)
        finally:
            _remove(draft)

    def _draft_path(self) -> str:
        return os.path.join(os.path.dirname(self.target), f".mpsched-{os.urandom(6).hex()}.tmp")

    def _failure(self, error: OSError) -> str:
        return f"cannot write {self.path}: {error.strerror or error}"


def csv_output(path: str, inputs: Sequence[str] = ()) -> Output:
    if path.lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError(f"cannot write {path}: the output is CSV, so end its name in .csv")
    return Output(path, inputs)


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except OSError:
        return None


def _same(found: os.stat_result | None, file: str | int) -> bool:
    other = _status(file)
    # Windows gives every device and pipe the number 0.
    return bool(found and other and found.st_ino and os.path.samestat(found, other))


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)


def _compressed(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(level=1, wbits=16 + zlib.MAX_WBITS)
    yield from map(packer.compress, chunks)
    yield packer.flush()
