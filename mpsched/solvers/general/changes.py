"""Changes worth trying in the annealing, each made for one critical step."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from random import Random
from typing import Callable

from ...model.features import Feature
from ...model.graph import NONE, ORIGIN
from ...plans.placer import ALIKE, MACHINE, TIME
from .keyed_plan import Change, KeyedPlan

# How many places away on its machine the other step is, on average.
REACH = 3
# How often the rest of a job goes along, where it could also just give way.
WHOLE_JOB = 0.5
# How far a whole job is shifted, on average, in mean step times.
JOB_SHIFT = 4
# How many places away a family is looked for, and of how many twins the nearest is taken.
FAMILY_REACH, MOST_TWINS = 12, 8


class Changes:
    """Each of `kinds` gives one change, which is empty where that kind does not apply."""

    def __init__(self, plan: KeyedPlan, generator: Random, for_changeovers: bool = False) -> None:
        graph = self._graph = plan.graph
        self._plan, self._random, self._size = plan, generator.random, graph.size
        self._family = [graph.family[job] for job in graph.job]
        # For each job, the steps of all jobs with its family and route.
        self._twins: dict[int, list[range]] = {}
        alike: dict[object, list[range]] = defaultdict(list)
        for job, steps in graph.working_jobs():
            route = [tuple([machine for machine, _ in graph.ways[step]]) for step in steps]
            self._twins[job] = alike[(graph.family[job], *route)]
            self._twins[job].append(steps)
        self.kinds: list[Callable[[int], Change]] = [self._advance, self._delay, self._trade] * 2
        self.kinds.append(self._shift_job)
        if len(alike) < len(self._twins) and Feature.LINKS not in graph.features:
            self.kinds.append(self._swap_twins)
        if graph.flexible:
            self.kinds += [self._reassign, self._exchange, self._cross]
        if any(graph.changeovers):
            self.kinds += [self._join_family, self._move_batch] * (1 + 2 * for_changeovers)

    def _advance(self, step: int) -> Change:
        """It goes ahead of some that it queues behind."""
        other, plan = self._earlier(step, self._places()), self._plan
        if other == NONE:
            return {}
        return self._move({}, step, plan.key[other] - self._size, NONE, self._whole())

    def _delay(self, step: int) -> Change:
        """One that it queues behind goes behind it."""
        other, plan = self._earlier(step, self._places()), self._plan
        if other == NONE:
            return {}
        return self._move({}, other, plan.key[step] + self._size, NONE, self._whole())

    def _trade(self, step: int) -> Change:
        """It and one that it queues behind take each other's places."""
        return self._traded(step, self._earlier(step, self._places()), self._whole())

    def _shift_job(self, step: int) -> Change:
        """All of its job goes earlier, or all of the job before it on its machine goes later."""
        plan, graph = self._plan, self._graph
        shift = -plan.tick * (1 - int(JOB_SHIFT * graph.mean_time * math.log(1 - self._random())))
        if self._random() < 0.5:
            step, shift = self._earlier(step, 1), -shift
        steps = graph.of_job(graph.job[step]) if step != NONE else ()
        change = {at: (plan.booked[at], plan.key[at] + shift) for at in steps}
        for at in steps if Feature.LINKS in graph.features else ():
            self._move(change, at, change[at][1], NONE, False)
        return change

    def _reassign(self, step: int) -> Change:
        """It or the one before goes to another machine, at about the same time."""
        step, plan = self._it_or_the_one_before(step), self._plan
        machine = self._other_machine(step)
        shift = int((2 * self._random() - 1.3) * plan.booked[step][TIME] * plan.tick)
        return (
            {} if machine == NONE else self._move({}, step, plan.key[step] + shift, machine, False)
        )

    def _exchange(self, step: int) -> Change:
        """It or the one before trades places with one on another machine."""
        step, plan = self._it_or_the_one_before(step), self._plan
        machine = self._other_machine(step)
        queue = [] if machine == NONE else plan.queues[machine]
        place = bisect_left(queue, plan.key[step]) - int(2.6 * self._random())
        if not 0 <= place < len(queue):
            return {}
        other = queue[place] % self._size
        fits = plan.booked[step][MACHINE] in plan.bookings_of(other)
        return self._traded(step, other, False) if fits else {}

    def _cross(self, step: int) -> Change:
        """Two machines trade all that they run for a stretch, which keeps families together."""
        plan, machine = self._plan, self._other_machine(step)
        if machine == NONE:
            return {}
        own, key = plan.booked[step][MACHINE], plan.key[step]
        mine, theirs = plan.queues[own], plan.queues[machine]
        first = bisect_left(mine, key)
        stop = first + 2 * self._places()
        since = key - int(self._random() * plan.booked[step][TIME] * plan.tick)
        until = bisect_left(theirs, mine[stop]) if stop < len(mine) else None
        change = {}
        for keys, to in (
            (mine[first:stop], machine),
            (theirs[bisect_left(theirs, since) : until], own),
        ):
            for key in keys:
                booked = plan.bookings_of(key % self._size).get(to)
                if booked is None:
                    return {}
                change[key % self._size] = booked, key
        return change

    def _join_family(self, step: int) -> Change:
        """One side of a changeover goes next to one of its own family."""
        plan, family, before = self._plan, self._family, self._earlier(step, 1)
        changes_over = before == NONE or family[before] != family[step]
        if not (changes_over and self._graph.changeovers[plan.booked[step][MACHINE]]):
            return {}
        step = self._it_or_the_one_before(step)
        machine = self._other_machine(step) if self._random() < 0.5 else NONE
        queue = plan.queues[plan.booked[step][MACHINE] if machine == NONE else machine]
        place = bisect_left(queue, plan.key[step])
        near = queue[place : place + FAMILY_REACH]
        if self._random() < 0.5:
            near = queue[max(0, place - FAMILY_REACH) : place][::-1]
        for key in near:
            if family[key % self._size] == family[step] and key != plan.key[step]:
                key += self._size if self._random() < 0.5 else -self._size
                return self._move({}, step, key, machine, self._whole())
        return {}

    def _move_batch(self, step: int) -> Change:
        """It and its neighbours of the same family go somewhere near, on any machine."""
        step, plan, size = self._it_or_the_one_before(step), self._plan, self._size
        own, family = plan.booked[step][MACHINE], self._family[step]
        if not self._graph.changeovers[own]:
            return {}
        queue = plan.queues[own]
        first = last = bisect_left(queue, plan.key[step])
        while first and self._family[queue[first - 1] % size] == family:
            first -= 1
        while last + 1 < len(queue) and self._family[queue[last + 1] % size] == family:
            last += 1
        batch = [key % size for key in queue[first : last + 1]]
        machine = self._other_machine(step) if self._random() < 0.4 else NONE
        if machine == NONE or any(machine not in plan.bookings_of(at) for at in batch):
            machine = own
        target, places = plan.queues[machine], 2 * self._places() - int(2 * self._random())
        if self._random() < 0.5:
            place, offset = bisect_left(target, queue[first]) - places, -len(batch)
        else:
            place, offset = bisect_left(target, queue[last]) + places - (machine != own), 1
        key = target[max(0, min(place, len(target) - 1))] if target else queue[first]
        change: Change = {}
        for number, at in enumerate(batch, offset):
            self._move(change, at, key + number * size, machine, offset < 0)
        return change

    def _swap_twins(self, step: int) -> Change:
        """Its job and a near one of the same family and route take each other's places."""
        plan, key, job = self._plan, self._plan.key, self._graph.job[step]
        mine, twins = self._graph.of_job(job), self._twins[job]
        count = min(MOST_TWINS, 1 + len(twins) // 4)
        drawn = [twins[int(self._random() * len(twins))] for _ in range(count)]
        theirs = min(drawn, key=lambda steps: abs(key[steps[0]] - key[mine[0]]) or math.inf)
        pairs = [*zip(mine, theirs), *zip(theirs, mine)] if theirs != mine else ()
        return {
            one: (plan.bookings_of(one)[plan.booked[other][MACHINE]], key[other] - other + one)
            for one, other in pairs
        }

    def _whole(self) -> bool:
        return self._random() < WHOLE_JOB

    def _places(self) -> int:
        return 1 - int((REACH - 0.5) * math.log(1 - self._random()))

    def _it_or_the_one_before(self, step: int) -> int:
        before = self._earlier(step, 1) if self._random() < 0.5 else NONE
        return step if before == NONE else before

    def _earlier(self, step: int, places: int) -> int:
        """The step so many places before it on its machine, or the first. NONE if it is first."""
        queue = self._plan.queues[self._plan.booked[step][MACHINE]]
        place = bisect_left(queue, self._plan.key[step])
        return queue[max(0, place - places)] % self._size if place else NONE

    def _other_machine(self, step: int) -> int:
        ways, booked = self._graph.ways[step], self._plan.booked[step]
        # Among like machines without changeovers, the placer chooses well by itself.
        if len(ways) == 1 + len(booked[ALIKE]) * (not self._graph.changeovers[booked[MACHINE]]):
            return NONE
        machine = ways[int(self._random() * (len(ways) - 1))][0]
        return ways[-1][0] if machine == booked[MACHINE] else machine

    def _traded(self, one: int, other: int, whole: bool) -> Change:
        key, booked = self._plan.key, self._plan.booked
        if other == NONE or self._graph.job[one] == self._graph.job[other]:
            return {}
        change = self._move({}, one, key[other], booked[other][MACHINE], whole)
        return self._move(change, other, key[one], booked[one][MACHINE], whole)

    def _move(self, change: Change, step: int, key: int, machine: int, whole: bool) -> Change:
        """Adds that the step goes to that key, and to that machine unless it is NONE.

        What it waits for, and what waits for it, gives way. If `whole`, its job goes along.
        """
        plan, graph, tick = self._plan, self._graph, self._plan.tick
        booked, keys = plan.booked, plan.key
        key -= key % self._size
        change[step] = (
            booked[step] if machine == NONE else plan.bookings_of(step)[machine],
            key + step,
        )
        moved = [step]
        for later in moved:
            for at, lag in graph.waits[later]:
                if at != ORIGIN:
                    own, own_key = change.get(at) or (booked[at], keys[at])
                    limit, length = change[later][1] - later, (own[TIME] + lag) * tick
                    if own_key + whole * length >= limit:
                        change[at] = own, min(own_key, limit - length + at)
                        moved += [at] * (change[at][1] < own_key)
        shift, moved = key + step - keys[step], [step]
        for earlier in moved:
            for at, lag in graph.followers[earlier]:
                own, own_key = change.get(at) or (booked[at], keys[at])
                before, before_key = change[earlier]
                wanted = before_key - earlier + (before[TIME] + lag) * tick + at
                if whole and shift < 0 and at not in change and len(graph.waits[at]) == 1:
                    wanted = max(wanted, own_key + shift)
                elif own_key >= wanted:
                    continue
                change[at] = own, wanted
                moved.append(at)
        return change
