"""Lists a shop's steps and job ends so that each comes after all that it waits for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Optional, TypeVar

from .shop import RELEASE, ShopView

# A job, and a step of its route or else the job's end.
Place = tuple[int, int]
Entry = TypeVar("Entry")
ByPlace = list[list[Optional[Entry]]]


def by_place(shop: ShopView) -> ByPlace[Entry]:
    """An empty entry for each step of each job, then for its end, and last for its RELEASE."""
    return [[None] * (steps + 2) for steps in shop.steps]


def in_wait_order(
    shop: ShopView, jobs: Iterable[int], behind: ByPlace[Place] | None = None
) -> Iterator[Place]:
    """Job by job, but what a place waits for is brought forward. So is the one that it is `behind`.

    Where they wait for each other in a circle, each still comes once.
    """
    places = ((job, place) for job in jobs for place in range(shop.steps[job] + 1))
    if not shop.waits and not behind:
        yield from places
        return
    seen: ByPlace[bool] = by_place(shop)
    behind = behind or by_place(shop)
    for first in places:
        path = [] if seen[first[0]][first[1]] else [first]
        while path:
            job, place = here = path[-1]
            seen[job][place] = True
            for each in (*shop.waits.get(here, [(job, place - 1)]), behind[job][place]):
                if each and each[1] != RELEASE and not seen[each[0]][each[1]]:
                    path.append((each[0], each[1]))
                    break
            else:
                yield path.pop()
