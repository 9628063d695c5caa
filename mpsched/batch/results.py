"""The results file, which is also all that a batch needs to resume.

Later releases must keep opening it. It is UTF-8 CSV with one line for each row, and a row counts
only once its line has ended. Columns are known by their headings. To add one, name it in
`COLUMNS`: an older file gains it at the right, empty in the rows that it has.
"""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Callable

from ..files.write.csv_writer import defused, text_cell
from ..files.write.output import Output
from ..model.errors import InputError
from ..report.safe_text import json_text
from .locking import LockedFile

# Every results file has these.
FIRST_COLUMNS = (
    "file", "instance", "jobs", "machines", "makespan", "max_lateness", "lower_bound", "gap",
    "status", "seconds", "error", "schedule", "options",
)  # fmt: skip
COLUMNS = (
    *FIRST_COLUMNS, "fingerprint", "objective", "value", "operations", "late_jobs",
    "total_tardiness", "warnings",
)  # fmt: skip


@dataclass(frozen=True)
class StoredRow:
    """A row that an earlier run wrote. `line` is its text as it was, with any new empty cells."""

    number: int
    line: bytes
    cells: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


def as_stored(text: str) -> str:
    """Text as a row spells it. Rows are recognised by it, so the spelling must never change."""
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


def identity(file: str) -> str:
    """The same for each way to spell one path, and for its cell in the results."""
    return os.path.realpath(as_stored(file))


class ResultsStream:
    """Results that go to a pipe or a device, and so cannot be resumed."""

    earlier_rows: Sequence[StoredRow] = ()

    def __init__(self, write: Callable[[Iterable[bytes]], None]) -> None:
        self._write = write

    def start_with(self, kept: Sequence[StoredRow]) -> None:
        """Write the header. There are no earlier rows to keep."""
        self._write([_line(COLUMNS)])

    def append(self, cells: Mapping[str, object]) -> None:
        """Add a row, from its cells by column."""
        self._write([_line(map(cells.get, COLUMNS))])


class ResultsFile:
    """Opens or creates the file for one batch alone, and refuses one made with other `options`."""

    def __init__(self, output: Output, options: str) -> None:
        self._file = LockedFile(output)
        try:
            self._content = self._file.read()
            if not self._content:
                # At once, since in an instance's folder an empty file would pass for a table.
                self._content = _line(COLUMNS)
                self._file.append(self._content)
            self._read_rows(self._content)
            self._require_options(options)
        except BaseException:
            self.close()
            raise

    @property
    def path(self) -> str:
        """Where the rows are. It changes only if the file is taken away while the batch runs."""
        return self._file.path

    def start_with(self, kept: Sequence[StoredRow]) -> None:
        """Leave only these of the earlier rows in the file, and give it any columns it lacks."""
        in_order = sorted(kept, key=lambda row: row.number)
        content = self._header + b"".join(row.line for row in in_order)
        if content != self._content:
            self._file.rewrite(content)

    def append(self, cells: Mapping[str, object]) -> None:
        """Add a row, from its cells by column."""
        known = (cells.get(column) if column in COLUMNS else None for column in self._columns)
        self._file.append(_line(known))

    def close(self) -> None:
        """Let another batch have the file."""
        self._file.close()

    def _read_rows(self, content: bytes) -> None:
        """Find the file's own columns and its whole rows, and widen both to today's columns."""
        *lines, _unfinished = (line.rstrip(b"\r") for line in content.split(b"\n"))
        headings = _cells(lines[0]) if lines else []
        if not set(FIRST_COLUMNS) <= set(headings):
            raise InputError(f"{self.path} is not the results of a batch; choose another name")
        missing = [column for column in COLUMNS if column not in headings]
        self._columns = headings + missing
        self._header = b",".join([lines[0], *map(str.encode, missing)]) + b"\n"
        self.earlier_rows: list[StoredRow] = []
        for number, line in enumerate(lines[1:], 2):
            if not line.strip():
                continue
            cells = _cells(line)
            if len(cells) != len(headings):
                raise InputError(f"{self.path}, line {number}: the row is damaged; delete it")
            widened = line + b"," * len(missing) + b"\n"
            self.earlier_rows.append(StoredRow(number, widened, dict(zip(headings, cells))))

    def _require_options(self, options: str) -> None:
        """Refuse to add rows to those that other options gave."""
        for row in self.earlier_rows:
            if row["status"] != "error" and row["options"] != as_stored(options):
                raise InputError(
                    f"{self.path} was made with other options ({as_stored(row['options'])}) "
                    f"than these ({options}); repeat those, or choose another name"
                )


def _line(values: Iterable[object]) -> bytes:
    return (",".join(map(_cell, values)) + "\n").encode()


def _cell(value: object) -> str:
    if value is None:
        return ""
    return text_cell(as_stored(value)) if isinstance(value, str) else json_text(value)


def _cells(line: bytes) -> list[str]:
    """The line's cells without the apostrophes that `_cell` adds, or none if it is not CSV."""
    try:
        cells = next(csv.reader([line.decode("utf-8-sig")]))
    except (UnicodeError, csv.Error):
        return []
    return [cell[1:] if defused(cell[1:]) == cell else cell for cell in cells]
