"""Standard output and standard error, which may be closed, full or unable to show a name."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TextIO

from ..files.output import Output
from ..model.errors import InputError, MpschedError
from ..report.text import printable

FAILED, BAD_INPUT = 1, 2
# What a shell reports for a program that SIGPIPE has ended.
CLOSED_PIPE = 141
DEFAULT_COLUMNS = 100


def say(text: str) -> None:
    """Print a result on standard output."""
    with _stdout() as stream:
        stream.write(_encodable(text + "\n", stream))


def tell(text: str) -> None:
    """Write to standard error. A run is not given up because nobody can read its remarks."""
    if sys.stderr is not None:
        try:
            sys.stderr.write(_encodable(text, sys.stderr))
            sys.stderr.flush()
        except OSError:
            _discard(sys.stderr)


def notes(lines: Iterable[str], quiet: bool = False) -> None:
    if not quiet:
        for line in lines:
            tell(f"note: {printable(line)}\n")


def deliver(output: Output, chunks: Iterable[bytes]) -> None:
    """Write a file's contents, also where that file is standard output."""
    if not output.is_stdout:
        output.write(chunks)
        return
    with _stdout() as stream:
        for chunk in chunks:
            if stream.isatty():
                stream.write(_encodable(_printable_lines(chunk.decode()), stream))
            else:
                stream.buffer.write(chunk)


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def shows_colour(stream: TextIO | None) -> bool:
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def columns(stream: TextIO | None) -> int:
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["COLUMNS"]))
    with suppress(OSError, ValueError):
        if stream is not None:
            return os.get_terminal_size(stream.fileno()).columns or DEFAULT_COLUMNS
    return DEFAULT_COLUMNS


@contextmanager
def failures_reported() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _fail(str(error), BAD_INPUT)
    except MpschedError as error:
        _fail(str(error), FAILED)
    except MemoryError:
        _fail("out of memory; this instance needs more than the system allows here", FAILED)
    except OSError as error:
        # The failed write may have been click's own, of --help.
        _discard(sys.stdout)
        _fail(str(error), FAILED)


def _fail(message: str, status: int) -> NoReturn:
    tell(f"Error: {_printable_lines(message)}\n")
    raise SystemExit(status)


@contextmanager
def _stdout() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise MpschedError("cannot write to standard output: it is closed")
    try:
        yield sys.stdout
        sys.stdout.flush()
    except OSError as error:
        _discard(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise SystemExit(CLOSED_PIPE) from None
        raise MpschedError(f"cannot write to standard output: {error.strerror}") from None


def _discard(stream: TextIO | None) -> None:
    """Python flushes the stream again as it exits, and would complain of the same failure."""
    if stream is not None:
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _encodable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, "replace").decode(encoding)
