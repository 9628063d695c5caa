"""Standard output and standard error, which may be closed, full or unable to show a name."""

from __future__ import annotations

import errno
import io
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TYPE_CHECKING, NoReturn, TextIO, cast

from ..model.errors import InputError, MpschedError
from ..model.notes import WarningText
from ..report.safe_text import printable, printable_lines

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

    from ..files.write.output import Output

FAILED, BAD_INPUT = 1, 2
# What a shell reports for a program that SIGPIPE has ended.
CLOSED_PIPE = 141
DEFAULT_COLUMNS = 100
# A pause, since Windows cannot wait on a pipe with `select`.
FULL_PIPE_SECONDS = 0.001


class _WholeWriter(io.BufferedIOBase):
    """Writes all that it is given, or raises. It holds nothing back, so nothing fails at exit.

    The system may take only a part: at a signal, on a disk that is filling, or in a pipe that is
    set not to block. Python's own streams then drop the rest if unbuffered, or give up.
    """

    def __init__(self, raw: io.RawIOBase) -> None:
        self._raw = raw

    def write(self, data: ReadableBuffer) -> int:
        rest = whole = memoryview(data)
        while rest:
            written = self._raw.write(rest)
            if written is None:
                time.sleep(FULL_PIPE_SECONDS)
            rest = rest[written or 0 :]
        return len(whole)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()

    @property
    def name(self) -> str:
        return str(self.fileno())


@contextmanager
def whole_writes() -> Iterator[None]:
    """Inside, no part of what goes to the process's own two streams is dropped, by click either."""
    with ExitStack() as stack:
        if sys.stdout is sys.__stdout__ and sys.stdout is not None:
            stack.enter_context(redirect_stdout(_writing_whole(sys.stdout)))
        if sys.stderr is sys.__stderr__ and sys.stderr is not None:
            stack.enter_context(redirect_stderr(_writing_whole(sys.stderr)))
        yield


def _writing_whole(stream: TextIO) -> TextIO:
    """A stream to the same place, through `_WholeWriter`."""
    stream.flush()
    raw = cast(io.RawIOBase, getattr(stream.buffer, "raw", stream.buffer))
    # Windows gives pipes and files a code page that holds the letters of one region only.
    by_code_page = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    encoding = "utf-8" if by_code_page else stream.encoding
    return io.TextIOWrapper(_WholeWriter(raw), encoding, stream.errors, write_through=True)


def say(text: str) -> None:
    """Print a result on standard output."""
    with _stdout() as stream:
        stream.write(_encodable(text + "\n", stream))


def tell(text: str) -> None:
    """Write to standard error. A run is not given up because nobody can read its remarks."""
    if sys.stderr is not None:
        with suppress(OSError):
            sys.stderr.write(_encodable(text, sys.stderr))
            sys.stderr.flush()


def notes(lines: Iterable[str], quiet: bool = False) -> None:
    """Print the warnings on standard error, and then the notes, unless `quiet`."""
    for line in sorted(lines, key=lambda line: not isinstance(line, WarningText)):
        if isinstance(line, WarningText):
            tell(f"warning: {printable(line)}\n")
        elif not quiet:
            tell(f"note: {printable(line)}\n")


def deliver(output: Output, chunks: Iterable[bytes]) -> None:
    """Write a file's contents, also where that file is standard output."""
    if not output.is_stdout:
        output.write(chunks)
        return
    with _stdout() as stream:
        for chunk in chunks:
            if stream.isatty():
                stream.write(_encodable(printable_lines(chunk.decode()), stream))
            else:
                stream.buffer.write(chunk)


def is_terminal(stream: TextIO | None) -> bool:
    """Whether a line on the stream can be redrawn."""
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def shows_colour(stream: TextIO | None) -> bool:
    """Whether escape codes are welcome on the stream. A Windows console is made ready for them."""
    if stream is None or not is_terminal(stream) or os.environ.get("NO_COLOR"):
        return False
    if sys.platform == "win32":
        from ..engine import windows

        return windows.enable_escape_codes(stream.fileno())
    return True


def columns(stream: TextIO | None) -> int:
    """How many characters fit on a line."""
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["COLUMNS"]))
    with suppress(OSError, ValueError):
        if stream is not None:
            return os.get_terminal_size(stream.fileno()).columns or DEFAULT_COLUMNS
    return DEFAULT_COLUMNS


@contextmanager
def failures_reported() -> Iterator[None]:
    """Inside, an expected failure becomes one line and an exit status."""
    try:
        yield
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except MpschedError as error:
        _fail(str(error), FAILED)
    except MemoryError:
        _fail("out of memory; this instance needs more than the system allows here", FAILED)
    except OSError as error:
        _fail(str(error), FAILED)


def _fail(message: str, status: int) -> NoReturn:
    tell(f"Error: {printable_lines(message)}\n")
    raise SystemExit(status)


@contextmanager
def _stdout() -> Iterator[TextIO]:
    """Standard output, flushed at the end. A pipe that its reader closed ends the program."""
    if sys.stdout is None:
        raise MpschedError("cannot write to standard output: it is closed")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (sys.platform, error.errno) == ("win32", errno.EINVAL):
            raise SystemExit(CLOSED_PIPE) from None
        raise MpschedError(f"cannot write to standard output: {error.strerror}") from None


def _encodable(text: str, stream: TextIO) -> str:
    """The text with ? for each character that the stream cannot hold."""
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, "replace").decode(encoding)
