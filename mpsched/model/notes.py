"""Notes and warnings: what a user is told besides the result.

A note is harmless. A warning says that the plan may be wrong. Both are kept in one list of strings.
"""

from __future__ import annotations

from collections.abc import Iterable


class WarningText(str):
    """A note that is a warning."""


def warnings_in(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if isinstance(note, WarningText)]


def prefixed(prefix: str, note: str) -> str:
    """The note behind the name of its table or file. A warning stays one."""
    return type(note)(f"{prefix}: {note}")
