"""The rules that tie machines together: what each step waits for, and one order for all."""

from __future__ import annotations

from functools import partial

from ..model.column_math import Vector, order_by, vector, where, zeros
from ..model.columns import as_list
from ..model.features import JOB_ORDER
from ..model.shop import RELEASE
from ..model.wait_order import ByPlace, by_place
from .operation_times import TimedMachine
from .route_times import JOB_END, releases, route_times
from .rule import CheckRule

# Of a step that runs: the index of its machine, its position there, its start and its end.
StepTimes = tuple[int, int, int, int]


class WaitRule(CheckRule):
    """A step starts when all that it waits for has ended or been released, and each lag is over.

    What waits for a skip, or for a step that the file lacks, waits for whatever that one would.
    """

    def test_shop(self) -> None:
        is_line = self.shop.features <= JOB_ORDER
        self.schedule.job_ends = self._test_line() if is_line else self._test_any_waits()

    def _test_line(self) -> Vector:
        """Each machine is one step of every job, so whole columns can be compared."""
        in_numpy = self.schedule.in_numpy
        ready = releases(self.shop, in_numpy)
        # For each job, 1 more than the machine that it was last on.
        left = zeros(self.shop.jobs, in_numpy, narrow=True)

        def wording(machine: TimedMachine, at: int) -> str:
            job = machine.running.job[at]
            cause = self._own_cause(left[job] - 1 if left[job] else None, ready[job])
            return f"{self.starts(machine, at)}, before {cause} at {self.moment(ready[job])}"

        for machine in self.schedule.machines:
            jobs = machine.running.job
            early = ready[jobs] - machine.running.start
            if self.rounded:
                early = early - (left[jobs] == 0) * (ready[jobs] > 0) * self.rounded
            self.found.add_each(where(early > self.slack), partial(wording, machine))
            del early
            ready[jobs], left[jobs] = machine.running.end, machine.index + 1
        return ready

    def _test_any_waits(self) -> Vector:
        steps: ByPlace[StepTimes] = by_place(self.shop)
        for machine in self.schedule.machines:
            running = machine.running
            times = zip(machine.places(running), as_list(running.start), as_list(running.end))
            for at, ((job, place), start, end) in enumerate(times):
                steps[job][place] = machine.index, at, start, end
        early: list[tuple[int, StepTimes, int]] = []

        def end_of(job: int, place: int, ready: int) -> int:
            if (step := steps[job][place]) is None:
                return ready
            if ready - step[2] > self.slack:
                early.append((place, step, job))
            return step[3]

        passed = route_times(self.shop, end_of)
        if early and self.rounded:
            early.clear()
            route_times(self.shop, end_of, leeway=self.rounded)
        early.sort()

        def wording(fault: int) -> str:
            place, (index, at, _, _), job = early[fault]
            wait = self._longest_wait(job, place, steps, passed)
            return f"{self.starts(self.schedule.machines[index], at)}, {wait}"

        self.found.add_each(range(len(early)), wording)
        return vector([times[JOB_END] for times in passed], self.schedule.in_numpy)

    def _longest_wait(
        self, job: int, place: int, steps: ByPlace[StepTimes], passed: list[list[int]]
    ) -> str:
        """In words, traced back to a step that runs or to a release."""
        shop, words = self.shop, self.words
        own_job, step, lag, is_plain = job, None, 0, True
        while step is None and place != RELEASE:
            is_plain = is_plain and (job, place) not in shop.waits
            waits = shop.waits_of(job, place)
            job, place, more = max(waits, key=lambda wait: passed[wait.job][wait.place] + wait.lag)
            step, lag = steps[job][place], lag + more
        time = passed[job][place]
        if step is None:
            is_own = job == own_job or not time
            cause = self._own_cause(None, time) if is_own else f"the release of {words.job(job)}"
        elif is_plain:
            cause = self._own_cause(step[0], time)
        else:
            row = self.schedule.machines[step[0]].running.row[step[1]]
            cause = f"{words.operation(step[0], row)} ends{words.on(step[0])}"
        if not lag:
            return f"before {cause} at {self.moment(time)}"
        return (
            f"but must wait until {self.moment(time + lag)}: "
            f"a lag of {self.length(lag)} after {cause} at {self.moment(time)}"
        )

    def _own_cause(self, last_machine: int | None, ready: int) -> str:
        """What a job waits for if it was last on that machine, or on none."""
        if last_machine is not None:
            return f"it ends{self.words.on(last_machine)}"
        if self.scale.clock and not ready:
            # Its own release may lie before that.
            return "time zero"
        return "the shop opens" if self.shop.release is None else "its release"


class CommonOrderRule(CheckRule):
    """Under --permutation, no job passes another."""

    def test_shop(self) -> None:
        if not self.shop.common_order:
            return
        jobs, machines, in_numpy = self.shop.jobs, self.schedule.machines, self.schedule.in_numpy
        runs = [machine.running for machine in machines]
        visits, positions = zeros(jobs, in_numpy), [zeros(jobs, in_numpy) for _ in runs]
        for run, position in zip(runs, positions):
            position[run.job] = vector(range(len(run.job)), in_numpy)
            visits[run.job] = visits[run.job] + 1
        complete = where(visits == len(runs))
        # If any one order fits all machines, the order by times on each machine in turn does.
        middles = [(run.start + run.end)[at[complete]] for run, at in zip(runs, positions)]
        order = order_by(*middles)
        in_order = order[1:] >= 0

        def wording(machine: TimedMachine, pair: int) -> str:
            ahead, behind = complete[order[pair]], complete[order[pair + 1]]
            subject = self.subject(machine, machine.running, positions[machine.index][behind])
            return (
                f"{subject} passes {self.words.job(ahead)}{self.words.on(machine.index)}, "
                "so there is no common order"
            )

        for machine, middle in zip(machines, middles):
            passes = in_order & (middle[order[1:]] < middle[order[:-1]])
            self.found.add_each(where(passes), partial(wording, machine))
            in_order = in_order & (passes == 0)
