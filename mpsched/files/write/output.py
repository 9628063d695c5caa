"""Output files: tried before the work begins, and then written whole or not at all."""

from __future__ import annotations

import errno
import os
import stat
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from ...model.errors import InputError, MpschedError

STANDARD_STREAM = "-"


class KeptAside(MpschedError):
    """A file could not be replaced. Its new content is whole, and is at `path`."""

    def __init__(self, failure: str, path: str) -> None:
        super().__init__(f"{failure}; it is saved as {path} instead")
        self.path = path


class Output:
    """A path that is known to be writable, and to be none of `inputs`."""

    def __init__(self, path: str, inputs: Sequence[str] = ()) -> None:
        self.path = path
        # A link keeps pointing where it did, and the file behind it is replaced.
        self.target = os.path.realpath(path)
        found = _status(1 if path == STANDARD_STREAM else path)
        self.is_stdout = path == STANDARD_STREAM or (path != os.devnull and _is_same_file(found, 1))
        regular = found is None or stat.S_ISREG(found.st_mode)
        # Devices, pipes and open logs cannot be replaced, only written to.
        self.is_stream = self.is_stdout or not regular or _is_same_file(found, 2)
        if regular and any(
            _is_same_file(found, 0 if name == STANDARD_STREAM else name) for name in inputs
        ):
            raise InputError(f"cannot write {path}: it is an input file; choose another name")
        if not self.is_stdout:
            try:
                self._try_out(found)
            except OSError as error:
                raise InputError(self._failure(error)) from None

    def collides_with(self, other: Output) -> bool:
        """Whether writing one would replace the other."""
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
        """Raise now what writing would raise later. `found` is the file that is there, if any."""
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
        draft = self._write_draft(chunks)
        try:
            os.replace(draft, self.target)
        except OSError as error:
            # The file may be open in a spreadsheet on Windows, or be a mount point.
            with suppress(OSError):
                os.rename(draft, neighbour := free_neighbour(self.target))
                draft = neighbour
            raise KeptAside(self._failure(error), draft) from None
        except BaseException:
            _remove(draft)
            raise

    def _write_draft(self, chunks: Iterable[bytes]) -> str:
        """The path of a new file beside the target, with the target's mode and all of `chunks`."""
        draft = self._draft_path()
        try:
            with open(draft, "xb") as file:
                # There may be no earlier file, or a file system without modes.
                with suppress(OSError):
                    os.chmod(draft, stat.S_IMODE(os.stat(self.target).st_mode))
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
        except BaseException:
            _remove(draft)
            raise
        return draft

    def _draft_path(self) -> str:
        return os.path.join(os.path.dirname(self.target), f".mpsched-{os.urandom(6).hex()}.tmp")

    def _failure(self, error: OSError) -> str:
        return f"cannot write {self.path}: {error.strerror or error}"


def csv_output(path: str, inputs: Sequence[str] = ()) -> Output:
    """An output for CSV, which refuses a name that promises a workbook."""
    if path.lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError(f"cannot write {path}: the output is CSV, so end its name in .csv")
    return Output(path, inputs)


def free_neighbour(path: str) -> str:
    """For plan.csv, the first of plan-2.csv, plan-3.csv and so on that does not exist."""
    stem, ending = os.path.splitext(path)
    if ending.lower() == ".gz":
        stem, inner = os.path.splitext(stem)
        ending = inner + ending
    names = (f"{stem}-{number}{ending}" for number in count(2))
    return next(name for name in names if not os.path.lexists(name))


def _status(file: str | int) -> os.stat_result | None:
    try:
        return os.stat(file)
    except OSError:
        return None


def _is_same_file(found: os.stat_result | None, file: str | int) -> bool:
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
