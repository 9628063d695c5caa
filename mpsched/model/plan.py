"""A general schedule: the steps of a `ShopGraph` in one list, with their machines and times."""

from __future__ import annotations

from typing import NamedTuple


class Plan(NamedTuple):
    """In `order`, a step comes after those that it waits for, and those before it on its machine.

    The other lists go by step. A start is the step's first tick of work, after any changeover.
    """

    order: list[int]
    machine: list[int]
    start: list[int]
    end: list[int]
