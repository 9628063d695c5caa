"""Finds a name among those that are defined. A typing mistake never makes a new one."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from ...model.errors import InputError, quoted
from ..tables.table import Table

COMPARED_NAMES = 500
LISTED_NAMES = 5


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing or width."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


class KnownNames:
    """The defined names of one `kind`, which `home` lists."""

    def __init__(self, kind: str, names: Iterable[str], home: str) -> None:
        self.kind, self.home, self.names = kind, home, dict.fromkeys(names)
        self._by_key: dict[str, list[str]] = {}

    def find(self, text: str, table: Table, row: int) -> str | None:
        """The name that a cell of `table` means, if it is defined."""
        if text in self.names:
            return text
        for name in () if self._by_key else self.names:
            self._by_key.setdefault(name_key(name), []).append(name)
        twins = self._by_key.get(name_key(text), [])
        if len(twins) > 1:
            cause = (
                f"the {self.kind} {quoted(text)} could be {quoted(twins[0])} or {quoted(twins[1])}"
            )
            raise table.error(row, cause)
        for name in twins:
            table.grid.note(f"the {self.kind} {quoted(text)} is taken as {quoted(name)}")
        return next(iter(twins), None)

    def lacks(self, text: str) -> str:
        """The cause for refusing a name."""
        near = nearest(text, self.names)
        hint = f"; the nearest name is {quoted(near)}" if near else ""
        return f"the {self.kind} {quoted(text)} is not in {self.home}{hint}"

    def unknown(self, text: str, table: Table, row: int) -> InputError:
        return table.error(row, self.lacks(text))


def nearest(text: str, among: Iterable[str], likeness: float = 0.0) -> str | None:
    key, names = name_key(text)[:80], list(among)
    if len(names) > COMPARED_NAMES:
        # A typo leaves either the start or the end of a name as it was.
        half = max(1, len(text) // 2)
        names.sort(key=lambda name: -(name[:half] == text[:half]) - (name[-half:] == text[-half:]))
    keys = {name_key(name)[:80]: name for name in names[:COMPARED_NAMES]}
    matches = get_close_matches(key, keys, 1, likeness)
    return keys[matches[0]] if matches else None


def misspelled(text: str, among: Iterable[str]) -> str | None:
    """A name that is so like this one as to suggest a typo. P8 beside P7 is only the next."""
    near = nearest(text, among, 0.75)
    if near is None or _series(near) != _series(text):
        return near
    return near if _unpadded(near) == _unpadded(text) else None


def _series(name: str) -> str:
    """A name without its number, or without the letter that stands for one."""
    return re.sub(r"\d+|(?<=[ _-])[A-Z]$", "#", name)


def _unpadded(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", name)


def first_rows(texts: Sequence[str]) -> dict[str, int]:
    """Each different text with the first row that has it, in the order of those rows."""
    rows = dict(zip(reversed(texts), range(len(texts) - 1, -1, -1)))
    return {text: rows[text] for text in dict.fromkeys(texts)}


def listed(names: Iterable[str]) -> str:
    """A few names for a note."""
    names = list(names)
    more = f" and {len(names) - LISTED_NAMES:,} more" if len(names) > LISTED_NAMES else ""
    return ", ".join(map(quoted, names[:LISTED_NAMES])) + more
