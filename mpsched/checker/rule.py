"""What a rule of the checker is, and the schedule that it is given to test."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..model.column_math import ListVector, Vector
from ..model.columns import Column
from ..model.entry_matching import Wording
from ..model.listed_schedule import Violations
from ..model.shop import ShopView
from ..model.units import Scale
from .operation_times import Operations, TimedMachine


@dataclass
class TimedSchedule:
    """A file's schedule with all its times. `lines` has the line of each of the file's entries.

    Times that differ by `slack` or less count as equal. If the instance's times were rounded up,
    each true one may be shorter by up to `rounded`. The rule for waits finds the `job_ends`.
    """

    shop: ShopView
    machines: list[TimedMachine]
    lines: Column
    slack: int
    rounded: int
    in_numpy: bool
    job_ends: Vector = field(default_factory=ListVector)


class CheckRule:
    """One constraint. It overrides one of the two tests, and adds what breaks it to `found`."""

    def __init__(
        self, schedule: TimedSchedule, words: Wording, scale: Scale, found: Violations
    ) -> None:
        self.schedule, self.words, self.scale, self.found = schedule, words, scale, found
        self.shop, self.slack, self.rounded = schedule.shop, schedule.slack, schedule.rounded

    def test_machine(self, machine: TimedMachine) -> None:
        """For a constraint that each machine must keep by itself."""

    def test_shop(self) -> None:
        """For a constraint that ties machines together."""

    def subject(self, machine: TimedMachine, operations: Operations, at: int) -> str:
        """Such as "line 4: step 10 of job 7"."""
        line = self.schedule.lines[operations.entry[at]]
        return f"line {line}: {self.words.operation(machine.index, operations.row[at])}"

    def starts(self, machine: TimedMachine, at: int) -> str:
        """The same, with where and when that one of the machine's `running` operations starts."""
        on, start = self.words.on(machine.index), self.moment(machine.running.start[at])
        return f"{self.subject(machine, machine.running, at)} starts{on} at {start}"

    def length(self, ticks: int) -> str:
        return self.scale.text(int(ticks))

    def moment(self, time: int) -> str:
        try:
            return self.scale.moment(int(time))
        except OverflowError:
            return "a time outside the years 1 to 9999"
