"""The rules that tie machines together: what each step waits for, and one order for all."""

from __future__ import annotations

from functools import partial

from ..model.columns import as_list
from ..model.features import JOB_ORDER
from ..model.shop import RELEASE
from ..model.vectors import Vector, order_by, vector, where, zeros
from ..model.wait_order import Place
from .operation_times import TimedMachine
from .passing_times import JOB_END, passing_times, releases
from .rule import CheckRule

# For each step that runs: the index of its machine, its position there, its start and its end.
StepTimes = dict[Place, tuple[int, int, int, int]]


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
        steps: StepTimes = {}
        for machine in self.schedule.machines:
            running = machine.running
            times = zip(machine.places(running), as_list(running.start), as_list(running.end))
            for at, (place, start, end) in enumerate(times):
                steps[place] = machine.index, at, start, end
        early: list[Place] = []

        def end_of(job: int, place: int, ready: int) -> int:
            if (step := steps.get((job, place))) is None:
                return ready
            if ready - step[2] > self.slack:
                early.append((job, place))
            return step[3]

        passed = passing_times(self.shop, end_of)
        if early and self.rounded:
            early.clear()
            passing_times(self.shop, end_of, leeway=self.rounded)
        early.sort(key=lambda place: (place[1], steps[place]))
        self.found.add_each(range(len(early)), lambda at: self._wording(early[at], steps, passed))
        return vector([times[JOB_END] for times in passed], self.schedule.in_numpy)

    def _wording(self, fault: Place, steps: StepTimes, passed: list[list[int]]) -> str:
        """It names the wait that lasts longest, traced back to a step that runs or to a release."""
        shop, words, machines = self.shop, self.words, self.schedule.machines
        (job, place), lag, is_plain = fault, 0, True
        while (job, place) == fault or not (place == RELEASE or (job, place) in steps):
            is_plain = is_plain and (job, place) not in shop.waits
            waits = shop.waits_of(job, place)
            job, place, more = max(waits, key=lambda wait: passed[wait.job][wait.place] + wait.lag)
            lag += more
        time = passed[job][place]
        if place == RELEASE:
            is_own = job == fault[0] or not time
            cause = self._own_cause(None, time) if is_own else f"the release of {words.job(job)}"
        elif is_plain:
            cause = self._own_cause(steps[job, place][0], time)
        else:
            index, at, _, _ = steps[job, place]
            row = machines[index].running.row[at]
            cause = f"{words.operation(index, row)} ends{words.on(index)}"
        index, at, _, _ = steps[fault]
        relation = "before"
        if lag:
            until = self.moment(time + lag)
            relation = f"but must wait until {until}: a lag of {self.length(lag)} after"
        return f"{self.starts(machines[index], at)}, {relation} {cause} at {self.moment(time)}"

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
