"""Which instances are still to do, and what is written as each one ends."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Callable

from ..files.write.output import KeptAside, Output
from ..model.errors import InputError
from .fingerprint import fingerprint
from .results import ResultsFile, ResultsStream, StoredRow, as_stored, identity
from .tasks import BatchInstance, BatchSettings, Finished, InstanceReport, failure, instances_in

MAX_NAME_LENGTH = 60


class Campaign:
    """The instances of `files` that `results` lacks. Schedules go into `folder`, if given."""

    def __init__(
        self,
        files: Sequence[str],
        settings: BatchSettings,
        folder: str | None,
        results: ResultsFile | ResultsStream,
    ) -> None:
        self._settings, self._folder, self._results = settings, folder, results
        self._inputs = {os.path.realpath(file) for file in files}
        self.waiting: list[BatchInstance] = []
        self.unreadable: list[Finished] = []
        self.notes: list[str] = []
        self.skipped = self.solved = self.failed = 0

        rows_by_file = defaultdict(list)
        for row in results.earlier_rows:
            rows_by_file[identity(row["file"])].append(row)
        for path, file in {identity(file): file for file in files}.items():
            rows_by_file[path] = self._plan(file, rows_by_file[path])
        kept = [row for rows in rows_by_file.values() for row in rows]
        results.start_with(kept)
        # In lower case, since some file systems ignore case.
        self._schedule_names = {row["schedule"].lower() for row in kept}
        self.total = self.skipped + len(self.waiting) + len(self.unreadable)

    @property
    def finished(self) -> int:
        """How many instances have a row, from this run or an earlier one."""
        return self.skipped + self.solved + self.failed

    def record(
        self, instance: BatchInstance, report: InstanceReport, note: Callable[[str], None]
    ) -> None:
        """Write the schedule and then the row, so that no row names a file that is not there."""
        cells = {"file": instance.file, "instance": instance.name, "options": str(self._settings)}
        if self._folder is not None and report.schedule:
            cells["schedule"] = self._schedule_name(instance, self._folder)
            try:
                Output(os.path.join(self._folder, cells["schedule"])).write([report.schedule])
            except KeptAside as aside:
                cells["schedule"] = os.path.basename(aside.path)
                note(str(aside))
            self._schedule_names.add(cells["schedule"].lower())
        self._results.append({**report.cells, **cells})
        if "error" in report.cells:
            self.failed += 1
        else:
            self.solved += 1

    def _plan(self, file: str, earlier: Sequence[StoredRow]) -> list[StoredRow]:
        """Queue what is left to do of `file`. Returns those of its earlier rows that still hold."""
        kept = [row for row in earlier if row["status"] != "error"]
        try:
            sources = self._settings.load(file)
            if kept:
                kept = self._unchanged(file, kept, fingerprint(*sources))
            instances = instances_in(file, sources, self._settings)
        except Exception as error:
            self.unreadable.append((BatchInstance(file), failure(error)))
            return kept
        done = {row["instance"] for row in kept}
        waiting = [instance for instance in instances if as_stored(instance.name) not in done]
        self.skipped += len(instances) - len(waiting)
        self.waiting += waiting
        return kept

    def _unchanged(self, file: str, rows: Sequence[StoredRow], current: str) -> list[StoredRow]:
        """The rows that were not solved from another content than the `current` fingerprint's."""
        unchanged = [row for row in rows if row["fingerprint"] in ("", current)]
        if len(unchanged) < len(rows):
            self.notes.append(f"{file} has changed since it was solved, so it is solved again")
        if not all(row["fingerprint"] for row in unchanged):
            self.notes.append("rows without a fingerprint are kept, even if their file has changed")
        return unchanged

    def _schedule_name(self, instance: BatchInstance, folder: str) -> str:
        """A name that no row has yet, under which the schedule may be written."""
        stem = os.path.splitext(os.path.basename(os.path.abspath(instance.file)))[0]
        label = re.sub(r"[^\w.]+", "-", f"{stem} {instance.name}").strip("-.")
        label = label[-MAX_NAME_LENGTH:] or "instance"
        names = (f"{label}{f'-{copy}' if copy > 1 else ''}.schedule.csv" for copy in count(1))
        return next(
            name
            for name in names
            if name.lower() not in self._schedule_names
            and self._may_write(os.path.join(folder, name))
        )

    def _may_write(self, path: str) -> bool:
        replaceable = os.path.isfile(path) and os.access(path, os.W_OK)
        is_input = os.path.realpath(path) in self._inputs
        return not is_input and (replaceable or not os.path.exists(path))


def make_folder(folder: str) -> None:
    """Create the folder for schedules, and refuse now one that cannot be written."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    Output(os.path.join(folder, "any.schedule.csv"))
