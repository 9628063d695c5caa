"""From the rows of a `ShopView` to the steps of its `ShopGraph`, and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, count

from .columns import Column, as_list
from .features import Features
from .graph import NONE, ORIGIN, Arc, Cost, ShopGraph, Way
from .hours import hours_of
from .plan import Plan
from .shop import NO_FAMILY, RELEASE, ShopView, Wait


class Numbering:
    """Skips get no number, and what waits for one waits for whatever the skip would."""

    def __init__(self, shop: ShopView) -> None:
        self._shop, self._first_place = shop, [0, *accumulate(shop.steps)]
        first_place = self._first_place
        ways: list[tuple[Way, ...]] = [()] * first_place[-1]
        further: dict[int, list[Way]] = defaultdict(list)
        self._places = []
        for index, machine in enumerate(shop.machines):
            places = [first_place[job] + step for job, step in zip(machine.job, machine.step)]
            self._places.append(places)
            for place, time in zip(places, as_list(machine.time)):
                if ways[place]:
                    further[place].append((index, time))
                elif time or shop.zeros_wait:
                    ways[place] = ((index, time),)
        for place, others in further.items():
            ways[place] += tuple(others)
        self._ways = list(filter(None, ways))
        before = list(accumulate(map(bool, ways), initial=0))
        self._first = [before[place] for place in first_place]
        self._step_at = [number if own else NONE for number, own in zip(before, ways)]

    @cached_property
    def steps_by_row(self) -> list[list[int]]:
        """For each machine, the step in each row of its workload, or NONE for a skip."""
        return [list(map(self._step_at.__getitem__, places)) for places in self._places]

    def graph(self, features: Features, cost: Cost, due: list[int]) -> ShopGraph:
        shop, first = self._shop, self._first
        self._release = [0] * shop.jobs if shop.release is None else as_list(shop.release)
        job_of: list[int] = []
        waits: list[tuple[Arc, ...]] = []
        endings = []
        for job, (begin, stop) in enumerate(zip(self._first_place, self._first_place[1:])):
            job_of += [job] * (first[job + 1] - first[job])
            if shop.waits:
                places = [at for at in range(stop - begin) if self._step_at[begin + at] != NONE]
                arcs = [self._arcs(job, at) for at in (*places, stop - begin)]
            else:
                arcs = [((ORIGIN, self._release[job]),)]
                arcs += [((step, 0),) for step in range(first[job], first[job + 1])]
            endings.append(arcs.pop())
            waits += arcs
        machines = len(shop.machines)
        return ShopGraph(
            features, self._ways, waits, job_of, first, endings,
            [0] * shop.jobs if shop.family is None else as_list(shop.family),
            cost, due, [1] * shop.jobs if shop.weight is None else as_list(shop.weight),
            [{} if shop.family is None else each.changeovers for each in shop.machines],
            hours_of([machine.calendar for machine in shop.machines]),
            [0] * machines, [NO_FAMILY] * machines,
        )  # fmt: skip

    def _arcs(self, job: int, place: int) -> tuple[Arc, ...]:
        """What a place in a job's route waits for, as far back as the nearest steps."""
        shop = self._shop
        lags: dict[int, int] = {}
        pending = list(shop.waits_of(job, place))
        while pending:
            other, at, lag = pending.pop()
            if at == RELEASE:
                step, lag = ORIGIN, lag + self._release[other]
            elif at == shop.steps[other] or self._step_at[self._first_place[other] + at] == NONE:
                pending += [Wait(*each[:2], each.lag + lag) for each in shop.waits_of(other, at)]
                continue
            else:
                step = self._step_at[self._first_place[other] + at]
            lags[step] = max(lag, lags.get(step, lag))
        return tuple(sorted(lags.items(), reverse=True))

    def orders(self, plan: Plan) -> list[Column]:
        """For each machine, the rows that it runs in turn, and then its skips."""
        sequences: list[list[int]] = [[] for _ in self._places]
        for step in plan.order:
            sequences[plan.machine[step]].append(step)
        orders: list[Column] = []
        for sequence, steps in zip(sequences, self.steps_by_row):
            row_of = dict(zip(steps, count())) if sequence else {}
            skips = [row for row, step in enumerate(steps) if step == NONE] if NONE in steps else []
            orders.append([row_of[step] for step in sequence] + skips)
        return orders

    def sequences(self, orders: Sequence[Column]) -> list[list[int]]:
        """For each machine, the steps that it runs in turn."""
        return [
            [step for step in map(steps.__getitem__, as_list(order)) if step != NONE]
            for steps, order in zip(self.steps_by_row, orders)
        ]
