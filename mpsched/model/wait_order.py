"""The places in the jobs' routes, in an order in which none comes before one that it waits for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from .shop import ShopView

# A job, and a step of its route or else the job's end.
Place = tuple[int, int]


def in_wait_order(
    shop: ShopView, jobs: Iterable[int], behind: Mapping[Place, Place] | None = None
) -> Iterator[Place]:
    """Job by job, but what a place waits for is brought forward. So is the one that it is `behind`.

    Where they wait for each other in a circle, each still comes once.
    """
    places = ((job, place) for job in jobs for place in range(shop.steps[job] + 1))
    if not shop.waits and not behind:
        yield from places
        return
    # The extra last entry is that of the job's release, which waits for nothing.
    seen = [[False] * (steps + 1) + [True] for steps in shop.steps]
    for place in places:
        path = [] if seen[place[0]][place[1]] else [place]
        while path:
            job, at = here = path[-1]
            seen[job][at] = True
            awaited: list[tuple[int, ...]] = [*shop.waits.get(here, [(job, at - 1)])]
            if behind and here in behind:
                awaited.append(behind[here])
            for each in awaited:
                if not seen[each[0]][each[1]]:
                    path.append((each[0], each[1]))
                    break
            else:
                yield path.pop()
