"""The rules that a timed schedule must keep, each with the words for breaking it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

from ..model.columns import as_list, is_numpy
from ..model.listing import Listing, Violations
from ..model.matching import Wording
from ..model.problems import Problem
from ..model.shop import NO_FAMILY, ShopView
from ..model.units import Scale
from ..model.vectors import Vector, groups, joined, order_by, running_max, vector, where, zeros
from .hours import OpeningHours
from .placing import Placed, ShopPlacement, releases


class RuleCheck:
    """Adds to `violations`. Each rule tests whole columns, and words only what it finds."""

    def __init__(
        self, problem: Problem, shop: ShopView, scale: Scale, listing: Listing, found: Violations
    ) -> None:
        self._shop, self._scale, self._lines, self._found = shop, scale, listing.line, found
        self._words = Wording(problem, shop)
        # The instance's times were rounded up, so the true ones may be up to a tick shorter.
        self._rounded = listing.fineness if problem.rounding else 0
        self._slack = listing.slack + (self._rounded if len(listing.times) == 1 else 0)

    def apply(self, placement: ShopPlacement) -> Vector:
        """Tests every rule, and returns when each job is done."""
        shop, in_numpy = self._shop, placement.in_numpy
        if placement.stuck:
            self._circle(placement)
            return releases(shop, in_numpy)
        lanes = []
        for machine, placed in enumerate(placement.machines):
            calendar = shop.machines[machine].calendar
            hours = OpeningHours(calendar) if calendar else None
            self._durations(machine, placed, hours)
            if not shop.zeros_wait and len(working := where(placed.length)) < len(placed.row):
                placed = placed.at(working)
            lanes.append(placed := _in_running_order(placed))
            self._overlaps(machine, placed)
            if shop.machines[machine].changeovers and shop.family is not None:
                self._changeovers(machine, placed, hours)
        ends = self._routes(lanes, in_numpy)
        if shop.common_order:
            self._common_order(lanes, in_numpy)
        return ends

    def _durations(self, machine: int, placed: Placed, hours: OpeningHours | None) -> None:
        """An operation holds as much open time as it takes, and begins and ends in it."""
        worked, slack, on = placed.end - placed.start, self._slack, self._words.on(machine)
        if hours:
            times = zip(*map(as_list, (placed.start, placed.end, placed.length)))
            spans = [
                hours.between(start, end) if busy else end - start for start, end, busy in times
            ]
            worked = vector(spans, is_numpy(worked))
        excess = worked - placed.length
        wrong = (excess > slack) | (excess < -slack - self._rounded)

        def wording(at: int) -> str:
            closed = placed.end[at] - placed.start[at] - worked[at]
            pause = f", not counting {self._span(closed)} while it is closed" if closed else ""
            return (
                f"{self._subject(machine, placed, at)} runs for {self._span(worked[at])}{on}"
                f"{pause}, but it takes {self._span(placed.length[at])}"
            )

        self._found.add_each(where(wrong), wording)
        if hours:
            self._closed_ends(machine, placed.at(where((wrong == 0) & (placed.length > 0))), hours)

    def _closed_ends(self, machine: int, placed: Placed, hours: OpeningHours) -> None:
        slack, on = self._slack, self._words.on(machine)
        for at, (start, end) in enumerate(zip(as_list(placed.start), as_list(placed.end))):
            for verb, time, tick in (("starts", start, start), ("ends", end, end - 1)):
                if not hours.between(tick - slack, tick + 1 + slack):
                    self._found.add(
                        f"{self._subject(machine, placed, at)} {verb}{on} at {self._at(time)}, "
                        "while it is closed"
                    )

    def _overlaps(self, machine: int, placed: Placed) -> None:
        """One of length zero that waits may touch either end of another, but not lie inside it."""
        held_until = running_max(placed.end)

        def wording(before: int) -> str:
            holder = bisect_left(held_until, held_until[before])
            return (
                f"{self._starts(machine, placed, before + 1)} and overlaps "
                f"{self._words.operation(machine, placed.row[holder])}, which runs from "
                f"{self._at(placed.start[holder])} to {self._at(placed.end[holder])}"
            )

        self._found.add_each(where(placed.start[1:] + self._slack < held_until[:-1]), wording)

    def _changeovers(self, machine: int, placed: Placed, hours: OpeningHours | None) -> None:
        """Each needs open time between the operation before it, or time zero, and the next."""
        changeovers, words = self._shop.machines[machine].changeovers, self._words
        families = vector(self._shop.family, is_numpy(placed.job))[placed.job]
        set_for, set_by, free = NO_FAMILY, None, 0
        columns = map(as_list, (families, placed.length, placed.start, placed.end))
        for at, (family, length, start, end) in enumerate(zip(*columns)):
            needed = changeovers.get((set_for, family), 0) if length else 0
            left = hours.between(free, start) if hours and needed else start - free
            # An overlap is a violation of its own.
            if start + self._slack >= free and left + self._slack + self._rounded < needed:
                which = (
                    "first changeover" if set_by is None else f"changeover from {words.job(set_by)}"
                )
                self._found.add(
                    f"{self._starts(machine, placed, at)}, which leaves {self._span(left)} for "
                    f"the {which}, but that takes {self._span(needed)}"
                )
            if length:
                set_for, set_by = family, placed.job[at]
            free = max(free, end)

    def _routes(self, lanes: list[Placed], in_numpy: bool) -> Vector:
        """A step starts after the job's last one, its release and time zero."""
        ready = releases(self._shop, in_numpy)
        # For each job, 1 more than the machine that it was last on.
        left = zeros(self._shop.jobs, in_numpy, narrow=True)

        def wording(machines: Vector | int, placed: Placed, at: int) -> str:
            machine = machines if isinstance(machines, int) else machines[at]
            job = placed.job[at]
            if left[job]:
                cause = f"it ends{self._words.on(left[job] - 1)}"
            elif self._scale.clock and not ready[job]:
                # Its own release may lie before that.
                cause = "time zero"
            else:
                cause = "the shop opens" if self._shop.release is None else "its release"
            return f"{self._starts(machine, placed, at)}, before {cause} at {self._at(ready[job])}"

        for machines, placed in self._by_step(lanes, in_numpy):
            early = ready[placed.job] - placed.start
            if self._rounded:
                early = early - (left[placed.job] == 0) * (ready[placed.job] > 0) * self._rounded
            self._found.add_each(where(early > self._slack), partial(wording, machines, placed))
            del early
            ready[placed.job], left[placed.job] = placed.end, machines + 1
        return ready

    def _by_step(
        self, lanes: list[Placed], in_numpy: bool
    ) -> Iterator[tuple[Vector | int, Placed]]:
        """All jobs' first steps with their machines, then all second steps, and so on."""
        shop = self._shop
        if shop.in_line:
            yield from enumerate(lanes)
            return
        everything = Placed(*map(joined, zip(*lanes)))
        machines = joined([lane.row * 0 + index for index, lane in enumerate(lanes)])
        steps = [vector(each.step, in_numpy)[lane.row] for each, lane in zip(shop.machines, lanes)]
        for places in groups(joined(steps), max(shop.steps)):
            yield machines[places], everything.at(places)

    def _common_order(self, lanes: list[Placed], in_numpy: bool) -> None:
        """If any one order fits all machines, the order by times on each machine in turn does."""
        jobs = self._shop.jobs
        visits, places = zeros(jobs, in_numpy), [zeros(jobs, in_numpy) for _ in lanes]
        for lane, place in zip(lanes, places):
            place[lane.job] = vector(range(len(lane.job)), in_numpy)
            visits[lane.job] = visits[lane.job] + 1
        complete = where(visits == len(lanes))
        middles = [(lane.start + lane.end)[place[complete]] for lane, place in zip(lanes, places)]
        order = order_by(*middles)
        in_order = order[1:] >= 0

        def wording(machine: int, pair: int) -> str:
            ahead, behind = complete[order[pair]], complete[order[pair + 1]]
            return (
                f"{self._subject(machine, lanes[machine], places[machine][behind])} passes "
                f"{self._words.job(ahead)}{self._words.on(machine)}, so there is no common order"
            )

        for machine, middle in enumerate(middles):
            passes = in_order & (middle[order[1:]] < middle[order[:-1]])
            self._found.add_each(where(passes), partial(wording, machine))
            in_order = in_order & (passes == 0)

    def _circle(self, placement: ShopPlacement) -> None:
        for machine, at in placement.stuck:
            self._found.add(
                f"{self._subject(machine, placement.machines[machine], at)} can never start"
                f"{self._words.on(machine)}: the machines' orders wait for each other in a circle"
            )

    def _subject(self, machine: int, placed: Placed, at: int) -> str:
        line = self._lines[placed.entry[at]]
        return f"line {line}: {self._words.operation(machine, placed.row[at])}"

    def _starts(self, machine: int, placed: Placed, at: int) -> str:
        on, start = self._words.on(machine), self._at(placed.start[at])
        return f"{self._subject(machine, placed, at)} starts{on} at {start}"

    def _span(self, ticks: int) -> str:
        return self._scale.text(int(ticks))

    def _at(self, time: int) -> str:
        try:
            return self._scale.moment(int(time))
        except OverflowError:
            return "a time outside the years 1 to 9999"


def _in_running_order(placed: Placed) -> Placed:
    start, end = placed.start, placed.end
    if not len(where((start[1:] < start[:-1]) | (end[1:] < end[:-1]))):
        return placed
    return placed.at(order_by(start, end))
