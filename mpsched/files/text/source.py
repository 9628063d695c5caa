"""The bytes of an input, from a file or standard input, and the limits on their size."""

from __future__ import annotations

import gzip
import io
import os
import sys
import time
import zlib
from dataclasses import dataclass, field
from typing import IO, Union

from ...engine.resources import require_memory
from ...model.errors import InputError, LimitError, quoted

MAX_BYTES = 4 * 10**9
# The bytes, their text, and the columns read from it.
MEMORY_PER_BYTE = 4
BLOCK_BYTES = 1 << 26
PAUSE_SECONDS = 0.01


@dataclass(frozen=True)
class Source:
    """A file's name and content. It can be pickled, and read where the file does not exist."""

    name: str
    data: bytes = field(repr=False)


Readable = Union[str, "os.PathLike[str]", Source]


def load(path: Readable) -> Source:
    """The content of a file, or of standard input for "-", as it is stored."""
    if isinstance(path, Source):
        return path
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"a file must be given by its path, not as {quoted(path)}")
    name = "standard input" if path == "-" else _printable(os.fsdecode(path))
    try:
        return Source(name, _standard_input(name) if path == "-" else _file(path, name))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read: {cause}") from None


def unpacked(source: Source) -> bytes:
    """The content, decompressed if it is gzip, whatever the file is called."""
    if not source.data.startswith(b"\x1f\x8b"):
        return source.data
    try:
        return _drain(gzip.GzipFile(fileobj=io.BytesIO(source.data)), source.name)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{source.name}: the gzip data is damaged or cut short") from None


def check_size(size: int, name: str) -> None:
    """Refuse content that is above the limit, or too large for the memory."""
    if size > MAX_BYTES:
        raise LimitError(f"{name}: the content is larger than the limit of {MAX_BYTES:,} bytes")
    require_memory(size * MEMORY_PER_BYTE, f"{name}: reading it")


def _file(path: str | os.PathLike[str], name: str) -> bytes:
    with open(path, "rb") as stream:
        size = os.fstat(stream.fileno()).st_size
        check_size(size, name)
        # Pipes and devices report no size.
        return stream.read() if size else _drain(stream, name)


def _standard_input(name: str) -> bytes:
    if sys.stdin is None:
        raise InputError(f"{name} is closed")
    if hasattr(sys.stdin, "buffer"):
        return _drain(sys.stdin.buffer, name)
    return sys.stdin.read().encode()


def _drain(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    blocks, size = [], 0
    while (block := stream.read(BLOCK_BYTES)) != b"":
        if block is None:
            # A non-blocking stream has nothing yet. Windows cannot select on a pipe.
            time.sleep(PAUSE_SECONDS)
            continue
        blocks.append(block)
        size += len(block)
        check_size(size, name)
    return b"".join(blocks)


def _printable(name: str) -> str:
    return name if name and name.isprintable() else quoted(name, 200)
