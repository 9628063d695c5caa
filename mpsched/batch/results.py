"""The results file, which is also all that a batch needs to resume.

Later releases must keep opening it. It is UTF-8 CSV with one line for each row, and a row counts
only once its line has ended.
"""

from __future__ import annotations

import csv
import errno
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO

from ..files.csv_writer import defused, header, text_cell
from ..files.output import Output
from ..model.errors import InputError, MpschedError
from ..report.text import json_text, printable

COLUMNS = (
    "file", "instance", "jobs", "machines", "makespan", "max_lateness", "lower_bound", "gap",
    "status", "seconds", "error", "schedule", "options",
)  # fmt: skip
HEADER = header(COLUMNS)
Row = Mapping[str, Any]


def line(row: Row) -> bytes:
    return (",".join(_cell(row.get(column)) for column in COLUMNS) + "\n").encode()


def identity(file: str) -> str:
    """The same for each way to spell one path, and for its cell in the results."""
    return os.path.realpath(printable(file))


class ResultsFile:
    """Opens or creates the file for one batch alone. `rows` are those that need no redoing."""

    def __init__(self, output: Output, options: str, files: Sequence[str]) -> None:
        self._path = output.path
        self._file = _open_alone(self._path)
        try:
            self._file.seek(0)
            content = self._file.read()
            settled = self._settled(content, options, set(map(identity, files)))
            self.rows = [row for row, _ in settled]
            kept = HEADER + b"".join(text for _, text in settled)
            if kept != content:
                # Windows cannot replace an open file.
                self.close()
                output.write([kept])
                self._file = _open_alone(self._path)
        except BaseException:
            self.close()
            raise

    def append(self, text: bytes) -> None:
        try:
            while text:
                text = text[self._file.write(text) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise MpschedError(f"cannot write {self._path}: {error.strerror}") from None

    def close(self) -> None:
        self._file.close()

    def _settled(self, content: bytes, options: str, files: set[str]) -> list[tuple[Row, bytes]]:
        """Rows with their lines. An unfinished row is left out, and so is a failure of `files`."""
        *lines, _unfinished = content.split(b"\n")
        if content and (not lines or _cells(lines[0]) != list(COLUMNS)):
            raise InputError(f"{self._path} is not the results of a batch; choose another name")
        settled: list[tuple[Row, bytes]] = []
        for number, text in enumerate(lines[1:], 2):
            cells = _cells(text)
            if text.strip() and len(cells) != len(COLUMNS):
                raise InputError(f"{self._path}, line {number}: the row is damaged; delete it")
            row = dict(zip(COLUMNS, cells))
            if not row or (row["status"] == "error" and identity(row["file"]) in files):
                continue
            if row["status"] != "error" and row["options"] != printable(options):
                raise InputError(
                    f"{self._path} was made with other options ({printable(row['options'])}) "
                    f"than these ({options}); repeat those, or choose another name"
                )
            settled.append((row, text + b"\n"))
        return settled


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return text_cell(printable(value)) if isinstance(value, str) else json_text(value)


def _cells(text: bytes) -> list[str]:
    try:
        cells = next(csv.reader([text.decode("utf-8-sig")]))
    except (UnicodeError, csv.Error):
        return []
    return [cell[1:] if defused(cell[1:]) == cell else cell for cell in cells]


def _open_alone(path: str) -> BinaryIO:
    file = open(path, "a+b", buffering=0)  # noqa: SIM115
    if sys.platform != "win32":
        import fcntl

        # Unlike flock, this lock is not inherited by workers. Some file systems have no locks.
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                file.close()
                raise InputError(f"another batch is writing {path}") from None
    return file
