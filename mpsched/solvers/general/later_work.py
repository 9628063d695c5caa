"""What the later work of a plan asks of the earlier, so that a window can be judged on its own.

Going back through the plan, each step learns how late it may be before anything suffers, and how
much a tick sooner would gain further on. A window that keeps to those dates does no harm outside.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ...model.graph import ORIGIN, ShopGraph
from ...model.plan import Plan
from ...plans.parts import ShopPart
from .penalty import Charge, Handover, Penalty

# A gain lasts only until another path holds the work up, so a window counts on this share of it.
TRUSTED_GAIN = 0.5
NO_LIMIT = 2**62


class LaterWork:
    """At first there is none but what the graph's own `penalty` hands over to."""

    def __init__(self, graph: ShopGraph, penalty: Penalty) -> None:
        self._graph, self._penalty = graph, penalty
        self._charges: dict[int, list[tuple[int, Charge]]] = defaultdict(list)
        for charge in penalty.charges:
            for step, lag in charge.arcs:
                self._charges[step].append((lag, charge))
        self._steps: dict[int, list[tuple[int, Handover]]] = defaultdict(list)
        for step, lag, handover in penalty.steps:
            self._steps[step].append((lag, handover))
        self._machines = {at: (family, handover) for at, _, family, handover in penalty.machines}

    def add(self, plan: Plan, steps: Sequence[int], with_slack: bool = True) -> None:
        """These steps, which come just before those added so far, become later work too.

        Without slack, they are to start no later than they do now.
        """
        graph, end, by_step, by_machine = self._graph, plan.end, self._steps, self._machines
        for step in reversed(steps):
            machine, family = plan.machine[step], graph.family[graph.job[step]]
            hours = graph.hours[machine]
            open_time, gain, slack = hours.open_time, 0.0, NO_LIMIT if with_slack else 0
            own_end = open_time[end[step]]
            for lag, (_, date, rate, _, reach) in self._charges.get(step, ()):
                if (late := end[step] + lag - date) > 0:
                    gain += max(0, rate) * hours.stretch * (late < reach)
                elif slack:
                    slack = min(slack, open_time[date - lag] - own_end)
            for lag, (other, date, sooner) in by_step.pop(step, ()):
                gain += sooner
                if slack and date < NO_LIMIT:
                    if lag or other is not hours:
                        date = open_time[max(0, other.end_at[date + 1] - 1 - lag)]
                    slack = min(slack, date - own_end)
            if machine in by_machine:
                following, (_, date, sooner) = by_machine[machine]
                changeover = graph.changeovers[machine].get((family, following), 0)
                gain, slack = gain + sooner, min(slack, date - changeover - own_end)
            start = open_time[plan.start[step]]
            # The gain goes to the one that holds this step up.
            holding = Handover(hours, start if gain else start + max(0, slack), gain)
            waiting = holding._replace(gain=0) if gain else holding
            for before, lag in graph.waits[step]:
                if open_time[lag + (before != ORIGIN and end[before])] >= start:
                    by_step[before].append((lag, holding))
                    holding = waiting
                else:
                    by_step[before].append((lag, waiting))
            by_machine[machine] = family, holding
        by_step.pop(ORIGIN, None)

    def hold(self, plan: Plan, steps: Sequence[int]) -> None:
        """A far quicker `add`, without slack or gains."""
        graph, held = self._graph, set(steps)

        def handover(step: int) -> Handover:
            hours = graph.hours[plan.machine[step]]
            return Handover(hours, hours.open_time[plan.start[step]], 0)

        for machine, step in {plan.machine[step]: step for step in reversed(steps)}.items():
            self._machines[machine] = graph.family[graph.job[step]], handover(step)
        for step in steps:
            for before, lag in graph.waits[step]:
                if before != ORIGIN and before not in held:
                    self._steps[before].append((lag, handover(step)))

    def matters(self, plan: Plan, steps: Sequence[int]) -> bool:
        """Whether a change to these steps, which come just before, could gain anything."""
        if self._penalty.changeover_rate or any(each.gain for _, each in self._machines.values()):
            return True
        return any(
            any(plan.end[step] + lag > each.date for lag, each in self._charges.get(step, ()))
            or any(each.gain for _, each in self._steps.get(step, ()))
            for step in steps
        )

    def penalty(self, part: ShopPart, trust: float = TRUSTED_GAIN) -> Penalty:
        """For a part whose steps come just before."""
        charges = {id(each): each for at in part.steps for _, each in self._charges.get(at, ())}
        return Penalty(
            self._penalty.unit,
            [each._replace(arcs=part.arcs(each.arcs)) for each in charges.values()],
            self._penalty.changeover_rate,
            [
                (number, lag, each._replace(gain=trust * each.gain))
                for number, step in enumerate(part.steps)
                for lag, each in self._steps.get(step, ())
            ],
            [
                (at, part.graph.changeovers[at], family, each._replace(gain=trust * each.gain))
                for at, (family, each) in self._machines.items()
            ],
        )
