"""The entries of a schedule file, not yet checked, and the violations that are found in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Callable

from .columns import Column, as_list

MAX_WORDED = 1000


@dataclass
class Violations:
    """All are counted, and the first `MAX_WORDED` are put into words."""

    count: int = 0
    texts: list[str] = field(default_factory=list)

    def add(self, text: str) -> None:
        self.add_each([0], lambda _: text)

    def add_each(self, places: Column, wording: Callable[[int], str]) -> None:
        """One violation for each of these places in a column."""
        self.count += len(places)
        self.texts += map(wording, as_list(places[: MAX_WORDED - len(self.texts)]))


@dataclass(frozen=True)
class ListedSchedule:
    """The file's entries as columns, in the file's order. A column that it lacks is None.

    Jobs and machines are indices, and `step` holds the steps' names. Entries that name something
    else are left out, and are in `unknown`. Another program may start a job between two ticks, so
    `fineness` of the times make one tick. Times that differ by `slack` or less count as equal.
    """

    line: Column
    job: Column
    machine: Column | None = None
    step: Sequence[str] | None = None
    start: Column | None = None
    end: Column | None = None
    fineness: int = 1
    slack: int = 0
    unknown: Violations = field(default_factory=Violations)

    @property
    def times(self) -> list[Column]:
        """Those of `start` and `end` that it has."""
        return [column for column in (self.start, self.end) if column is not None]
