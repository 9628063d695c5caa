"""Notes and warnings: what a user is told besides the result.

A note is harmless. A warning says that the plan may be wrong. Both are kept in one list of strings.
"""

from __future__ import annotations

from collections.abc import Iterable


class WarningText(str):
    """A note that is a warning."""


def warnings_in(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if isinstance(note, WarningText)]


class HasNotes:
    """A problem, a result or a verdict."""

    notes: list[str]

    @property
    def warnings(self) -> list[str]:
        """Those of the `notes` which say that the plan or the verdict may be wrong."""
        return warnings_in(self.notes)


def prefixed(prefix: str, note: str) -> str:
    """The note behind the name of its table or file. A warning stays one."""
    return type(note)(f"{prefix}: {note}")
