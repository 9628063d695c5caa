"""What one pass of a beam search gives back."""

from __future__ import annotations

from typing import NamedTuple

# A prefix and a suffix of a common order.
OrderEnds = tuple[list[int], list[int]]


class PassResult(NamedTuple):
    """The ends of the best node, if any survived, and a bound on every common order."""

    ends: OrderEnds | None
    bound: int
