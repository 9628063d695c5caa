"""Which instances are still to do, and what is written as each one ends."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from itertools import count
from typing import Callable

from ..files.output import Output
from ..model.errors import InputError
from ..report.text import printable
from .results import Row, identity, line
from .tasks import Item, Outcome, Settings, failure, items_of

MAX_NAME_LENGTH = 60


class Campaign:
    """`earlier` are the rows of the run that is resumed, and `write` takes each new row's line."""

    def __init__(
        self,
        files: Sequence[str],
        settings: Settings,
        folder: str | None,
        earlier: Sequence[Row],
        write: Callable[[bytes], None],
    ) -> None:
        self._settings, self._folder, self._write = settings, folder, write
        self._inputs = {os.path.realpath(file) for file in files}
        # In lower case, since some file systems ignore case.
        self._schedule_names = {row["schedule"].lower() for row in earlier}
        self.waiting: list[Item] = []
        self.unreadable: list[tuple[Item, Outcome]] = []
        self.skipped = self.solved = self.failed = 0
        self._plan(files, {(identity(row["file"]), row["instance"]) for row in earlier})
        self.total = self.skipped + len(self.waiting) + len(self.unreadable)

    @property
    def finished(self) -> int:
        return self.skipped + self.solved + self.failed

    def record(self, item: Item, outcome: Outcome) -> None:
        """The schedule comes first, so that no row names a file that is not there."""
        row = {"file": item.file, "instance": item.instance, "options": str(self._settings)}
        if self._folder is not None and outcome.schedule:
            row["schedule"] = self._schedule_name(item, self._folder)
            Output(os.path.join(self._folder, row["schedule"])).write([outcome.schedule])
        self._write(line({**outcome.fields, **row}))
        if "error" in outcome.fields:
            self.failed += 1
        else:
            self.solved += 1

    def _plan(self, files: Sequence[str], done: set[tuple[str, str]]) -> None:
        for path, file in {identity(file): file for file in files}.items():
            try:
                items = items_of(file, self._settings.kind)
            except Exception as error:
                self.unreadable.append((Item(file, "", file), failure(error)))
                continue
            waiting = [item for item in items if (path, printable(item.instance)) not in done]
            self.skipped += len(items) - len(waiting)
            self.waiting += waiting

    def _schedule_name(self, item: Item, folder: str) -> str:
        stem = os.path.splitext(os.path.basename(item.file))[0]
        label = re.sub(r"[^\w.]+", "-", f"{stem} {item.instance}").strip("-.")
        label = label[-MAX_NAME_LENGTH:] or "instance"
        names = (f"{label}{f'-{copy}' if copy > 1 else ''}.schedule.csv" for copy in count(1))
        name = next(
            name
            for name in names
            if name.lower() not in self._schedule_names
            and os.path.realpath(os.path.join(folder, name)) not in self._inputs
        )
        self._schedule_names.add(name.lower())
        return name


def make_folder(folder: str) -> None:
    """Create the folder for schedules, and refuse now one that cannot be written."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    Output(os.path.join(folder, "any.schedule.csv"))
