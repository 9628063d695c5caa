"""A part of a shop is a shop: some of its steps, with all the work before them fixed."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from ..model.features import Feature
from ..model.graph import ORIGIN, Arc, ShopGraph
from ..model.plan import Plan
from .placer import MachineStates


class ShopPart:
    """`steps` has the whole shop's number for each step of `graph`, and `number` the reverse.

    The steps outside keep their `ends`, and leave the machines in the states `before`.
    """

    def __init__(
        self, whole: ShopGraph, steps: Sequence[int], ends: Sequence[int], before: MachineStates
    ) -> None:
        self.steps, self._ends = sorted(steps), ends
        self.number = {step: number for number, step in enumerate(self.steps)}
        jobs: list[int] = []
        job_of: list[int] = []
        first = [0]
        for job, own in groupby(self.steps, whole.job.__getitem__):
            job_of += [len(jobs)] * len(list(own))
            jobs.append(job)
            first.append(len(job_of))
        self.graph = ShopGraph(
            whole.features | {Feature.UNDER_WAY, Feature.RELEASES},
            [whole.ways[step] for step in self.steps],
            [self.arcs(whole.waits[step]) for step in self.steps],
            job_of, first,
            [self.arcs(whole.endings[job]) for job in jobs],
            [whole.family[job] for job in jobs],
            whole.cost,
            [whole.due[job] for job in jobs],
            [whole.weight[job] for job in jobs],
            whole.changeovers, whole.hours, before.free, before.set_for,
        )  # fmt: skip

    def arcs(self, arcs: tuple[Arc, ...]) -> tuple[Arc, ...]:
        """The same waits in the part. Those for a step outside it become a release."""
        number, inside, release = self.number, [], -1
        for step, lag in arcs:
            if step in number:
                inside.append((number[step], lag))
            else:
                release = max(release, lag if step == ORIGIN else self._ends[step] + lag)
        return (*inside, (ORIGIN, release)) if release >= 0 else tuple(inside)

    def share_of(self, plan: Plan, order: Sequence[int]) -> Plan:
        """The whole shop's plan as one of the part, whose steps it has in this order."""
        columns = ([column[step] for step in self.steps] for column in plan[1:])
        return Plan([self.number[step] for step in order], *columns)

    def write_into(self, plan: Plan, position: int, own: Plan) -> None:
        """Put the part's plan into the whole shop's, in whose order it begins at that position."""
        plan.order[position : position + len(own.order)] = [self.steps[at] for at in own.order]
        for column, values in zip(plan[1:], own[1:]):
            for step, value in zip(self.steps, values):
                column[step] = value
