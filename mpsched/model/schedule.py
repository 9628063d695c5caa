"""A schedule is a job order for each machine; every operation starts as early as it can."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from .columns import Column, is_numpy


class Order(array):
    """Job indices from 0: as compact as an array, but it prints and compares like a list."""

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, (list, tuple)):
            return self.tolist() == list(other)
        return super().__eq__(other)

    def __ne__(self, other: Any) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    def __repr__(self) -> str:
        return repr(self.tolist())


class Schedule:
    """`orders` has one job order for each machine. `order` is the one they share."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns

    @cached_property
    def orders(self) -> list[Order]:
        return [
            Order("q", column.astype("int64", copy=False).tobytes() if is_numpy(column) else column)
            for column in self.columns
        ]

    @property
    def order(self) -> Order | None:
        """The running order, or None where a flow shop's machines differ."""
        first = self.orders[0]
        return first if all(order == first for order in self.orders[1:]) else None

    def __repr__(self) -> str:
        return f"Schedule({len(self.columns[0])} jobs, {len(self.columns)} machines)"
