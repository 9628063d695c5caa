"""Names of jobs or machines, without a string for each of ten million numbered jobs."""

from __future__ import annotations

from collections.abc import Iterator

from .columns import Column


class Names:
    """Distinct labels, held as a range, a column of integers or a list of strings."""

    def __init__(self, labels: Column | list[str]) -> None:
        self.labels = labels

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: int) -> str:
        return str(self.labels[index])

    def __iter__(self) -> Iterator[str]:
        return map(str, self.labels)
