"""The rules that each machine must keep by itself: durations, hours, overlaps and changeovers."""

from __future__ import annotations

from bisect import bisect_left

from ..model.column_math import running_max, vector, where
from ..model.columns import as_list
from ..model.shop import NO_FAMILY
from .operation_times import TimedMachine
from .rule import CheckRule


class DurationRule(CheckRule):
    """Between its start and its end, an operation has as much open time as it takes."""

    def test_machine(self, machine: TimedMachine) -> None:
        listed, hours = machine.listed, machine.hours
        worked = listed.end - listed.start
        if hours:
            times = zip(*map(as_list, (listed.start, listed.end, listed.length)))
            spans = [hours.between(at, end) if busy else end - at for at, end, busy in times]
            worked = vector(spans, self.schedule.in_numpy)
        excess = worked - listed.length
        wrong = (excess > self.slack) | (excess < -self.slack - self.rounded)

        def wording(at: int) -> str:
            closed = listed.end[at] - listed.start[at] - worked[at]
            pause = f", not counting {self.length(closed)} while it is closed" if closed else ""
            return (
                f"{self.subject(machine, listed, at)} runs for {self.length(worked[at])}"
                f"{self.words.on(machine.index)}{pause}, "
                f"but it takes {self.length(listed.length[at])}"
            )

        self.found.add_each(where(wrong), wording)


class OpeningHoursRule(CheckRule):
    """An operation starts and ends while its machine is open."""

    def test_machine(self, machine: TimedMachine) -> None:
        listed, hours, slack = machine.listed, machine.hours, self.slack
        if not hours:
            return
        least = -slack - self.rounded
        times = zip(*map(as_list, (listed.start, listed.end, listed.length)))
        for at, (start, end, length) in enumerate(times):
            for verb, time, tick in (("starts", start, start), ("ends", end, end - 1)):
                is_closed = length and not hours.between(tick - slack, tick + 1 + slack)
                # A wrong duration is a violation of its own.
                if is_closed and least <= hours.between(start, end) - length <= slack:
                    self.found.add(
                        f"{self.subject(machine, listed, at)} {verb}{self.words.on(machine.index)} "
                        f"at {self.moment(time)}, while it is closed"
                    )


class OverlapRule(CheckRule):
    """A machine runs one operation at a time. One of length zero may touch another's ends."""

    def test_machine(self, machine: TimedMachine) -> None:
        running = machine.running
        held_until = running_max(running.end)

        def wording(before: int) -> str:
            holder = bisect_left(held_until, held_until[before])
            return (
                f"{self.starts(machine, before + 1)} and overlaps "
                f"{self.words.operation(machine.index, running.row[holder])}, which runs from "
                f"{self.moment(running.start[holder])} to {self.moment(running.end[holder])}"
            )

        self.found.add_each(where(running.start[1:] + self.slack < held_until[:-1]), wording)


class ChangeoverRule(CheckRule):
    """A changeover needs open time between the operation before it, or time zero, and the next."""

    def test_machine(self, machine: TimedMachine) -> None:
        changeovers, hours, running = machine.workload.changeovers, machine.hours, machine.running
        if not changeovers or self.shop.family is None:
            return
        families = vector(self.shop.family, self.schedule.in_numpy)[running.job]
        set_for, set_by, free = NO_FAMILY, None, 0
        columns = map(as_list, (families, running.length, running.start, running.end))
        for at, (family, length, start, end) in enumerate(zip(*columns)):
            needed = changeovers.get((set_for, family), 0) if length else 0
            left = hours.between(free, start) if hours and needed else start - free
            # An overlap is a violation of its own.
            if start + self.slack >= free and left + self.slack + self.rounded < needed:
                which = "first changeover"
                if set_by is not None:
                    which = f"changeover from {self.words.job(set_by)}"
                self.found.add(
                    f"{self.starts(machine, at)}, which leaves {self.length(left)} for "
                    f"the {which}, but that takes {self.length(needed)}"
                )
            if length:
                set_for, set_by = family, running.job[at]
            free = max(free, end)
