"""A beam search over partial plans, led by prices. At width 1 it is a dispatch rule for any size.

A partial plan is worth the price of all machine time that it has used or lost, and what each job
must still pay from its earliest next start. It branches as Giffler and Thompson do: on the machine
where a step can end first, among the steps that could start there before that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.budget import Budget
from ...model.plan import Plan
from ...plans.placer import earliest_plan
from ..beam_width import WidthControl
from .array_shop import Floats, Ints
from .guide import BeamGuide

LEVEL_SECONDS, ENTRY_SECONDS, MOST_ENTRIES = 1.8e-4, 1e-7, 1_000_000
# The beam looks only at so many jobs for each machine, and picks them anew after so many levels.
JOBS_PER_MACHINE, LEVELS_PER_PICK = 16, 16
# So many children for each place in the beam get a full estimate.
CHILDREN = 3


class BeamLevel(NamedTuple):
    """The partial plans, one in each row. `node` and `ready` have a column for each job in view.

    `free` and `state` go by machine, and `free` is in its open time. `paid` is the price of the
    machines' time up to there, and `placed` is a hash of the steps that are placed.
    """

    node: Ints
    ready: Ints
    free: Ints
    state: Ints
    paid: Floats
    placed: Ints
    estimate: Floats

    def rows(self, rows: Ints) -> BeamLevel:
        return BeamLevel._make([column[rows] for column in self])


class PricedBeam:
    """A machine waits for a step for at most `patience` times the step that it could run now.

    With `by_times`, plans with the same steps placed are rivals only if their times are the same.
    """

    def __init__(self, guide: BeamGuide, patience: float, by_times: bool) -> None:
        self._guide, self._patience, self._graph = guide, patience, guide.shop.graph
        # Every job's node and ready time. For those in view, the level's are newer.
        self._node, self._ready = guide.shop.first.copy(), guide.release.copy()
        self._view = np.arange(0)
        hashes = np.random.default_rng(0).integers(1, 2**62, len(guide.pool) + len(guide.offset))
        self._step_hashes = hashes
        self._machine_hashes = hashes[len(guide.pool) :][self._graph.kinds] * by_times

    def run(self, budget: Budget) -> Plan:
        guide, graph, none = self._guide, self._graph, np.zeros((1, 0), np.int64)
        machines, zero = np.zeros((1, graph.machines), np.int64), np.zeros(1)
        level = BeamLevel(none, none, machines, guide.first_state[None], zero, machines[:, 0], zero)
        control = WidthControl(budget, graph.size, LEVEL_SECONDS, MOST_ENTRIES)
        history, next_pick = [], 0
        for depth in range(graph.size):
            if depth == next_pick:
                level = self._in_new_view(level)
                next_pick += max(1, min(LEVELS_PER_PICK, len(self._view) // 2))
            entries = len(self._view) * guide.machines.shape[1] + graph.machines
            width = control.width(len(level.node), entries * ENTRY_SECONDS)
            level, choices = self._next(level, min(width, MOST_ENTRIES // entries + 1))
            history.append(choices)
        order, machine, row = [], [0] * graph.size, 0
        for parents, steps, chosen in reversed(history):
            order.append(int(steps[row]))
            machine[order[-1]], row = int(chosen[row]), parents[row]
        return earliest_plan(graph, order[::-1], machine)

    def _in_new_view(self, level: BeamLevel) -> BeamLevel:
        """With the jobs on which the plans differ, and those that the best one needs soonest."""
        guide, node, ready, view = self._guide, self._node, self._ready, self._view
        node[view], ready[view] = level.node[0], level.ready[0]
        waiting = level.node < self._graph.size
        differ = (level.node != level.node[0]) | ((level.ready != level.ready[0]) & waiting)
        chosen = np.zeros(len(node), bool)
        chosen[view[differ.any(0)]] = True
        machine = guide.machines[node, 0]
        free = level.free[0, machine]
        start = np.maximum(free, guide.open_time[guide.offset[machine] + ready])
        end = np.minimum(start + guide.times[node, 0], guide.never)
        rank = self._regret(node, machine, start, start, end)
        far_off = start - free > 2 * guide.step_ticks
        rank[far_off] = np.abs(rank).max() + 1 + start[far_off]
        pools = guide.pool[node]
        for pool, members in enumerate(guide.shop.members):
            jobs = np.flatnonzero(pools == pool)
            chosen[jobs[rank[jobs].argsort()[: JOBS_PER_MACHINE * len(members)]]] = True
        self._view, stays = np.flatnonzero(chosen), chosen[view]
        columns = []
        for every, own in (node, level.node), (ready, level.ready):
            columns.append(np.tile(every[self._view], (len(own), 1)))
            columns[-1][:, self._view.searchsorted(view[stays])] = own[:, stays]
        # What the jobs that leave the view cost is final.
        gone = guide.cost_to_go(level.node[:, ~stays], level.ready[:, ~stays]).sum(1)
        return level._replace(node=columns[0], ready=columns[1], paid=level.paid + gone - gone[0])

    def _regret(self, node: Ints, machine: Ints, free: Ints, start: Ints, end: Ints) -> Floats:
        """What a job pays if it runs now, less what it would if it waited for one more step."""
        guide, offset = self._guide, self._guide.offset[machine]
        later = guide.end_at[offset + np.minimum(start + guide.step_ticks, guide.never)]
        ready = np.minimum(guide.end_at[offset + end] + guide.lag[node], guide.never)
        price = guide.price[offset + end] - guide.price[offset + free]
        onward = guide.cost_to_go(guide.shop.successor[node], ready)
        return price + onward - guide.cost_to_go(node, later)

    def _next(self, level: BeamLevel, width: int) -> tuple[BeamLevel, tuple[Ints, Ints, Ints]]:
        """The best children, from the best on, and each one's parent, step and machine."""
        guide, rows = self._guide, np.arange(len(level.node))
        machines, family = guide.machines[level.node], guide.family[self._view]
        places = machines + rows[:, None, None] * self._graph.machines
        start, ready = level.free.take(places), level.ready[:, :, None]
        if guide.changes.any():
            pairs = level.state.take(places) * guide.changeovers.shape[1] + family[:, None]
            start += guide.changeovers.take(pairs)
        offsets = guide.offset.take(machines)
        start = np.maximum(
            start, guide.open_time.take(offsets + ready) if guide.has_calendars else ready
        )
        times = guide.times[level.node]
        end = np.minimum(start + times, guide.never - 1)
        until = np.minimum(start + (times * self._patience).astype(np.intp) + 1, guide.never - 1)
        clock = guide.end_at.take(offsets + until) if guide.has_calendars else until.copy()
        clock[times == guide.never] = guide.never
        first = clock.reshape(len(rows), -1).argmin(1) + rows * clock[0].size
        rivals = machines == machines.take(first)[:, None, None]
        rivals &= start < until.take(first)[:, None, None]
        rivals.flat[first] = True
        found = np.flatnonzero(rivals & (clock < guide.never))
        parent, column = np.divmod(found // machines.shape[2], machines.shape[1])
        node, machine, end = level.node[parent, column], machines.take(found), end.take(found)
        free = level.free[parent, machine]
        most = CHILDREN * width
        if len(found) > most:
            regret = self._regret(node, machine, free, start.take(found), end)
            kept = (level.estimate[parent] + regret).argpartition(most)[:most]
            parent, column, node, machine, end, free = (
                each[kept] for each in (parent, column, node, machine, end, free)
            )
        child, rows, offset = level.rows(parent), np.arange(len(parent)), guide.offset[machine]
        child.node[rows, column] = guide.shop.successor[node]
        ready = guide.end_at[offset + end] + guide.lag[node]
        child.ready[rows, column], child.free[rows, machine] = (
            np.minimum(ready, guide.never - 1),
            end,
        )
        child.state[rows, machine] = (
            guide.first_row[machine] + family[column] * guide.changes[machine]
        )
        child.paid[:] += guide.price[offset + end] - guide.price[offset + free]
        child.placed[:] += self._step_hashes[node]
        if len(parent) == 1:
            return child, (parent, node, machine)
        child.estimate[:] = self._estimate(child)
        ranked = child.estimate.argsort()
        hashes = child.placed + child.free @ self._machine_hashes
        if width > 1:
            ranked = ranked[np.sort(np.unique(hashes[ranked], return_index=True)[1])]
        best = ranked[:width]
        return child.rows(best), (parent[best], node[best], machine[best])

    def _estimate(self, level: BeamLevel) -> Floats:
        """A machine's time is lost until a job that waits for it can start, or any step can end."""
        guide, never, count = self._guide, self._guide.never, self._graph.machines
        places = guide.machines[level.node] + np.arange(len(level.node))[:, None, None] * count
        free = guide.end_at.take(guide.offset + level.free) if guide.has_calendars else level.free
        times = guide.times[level.node]
        starts = np.where(
            times < never, np.maximum(free.take(places), level.ready[:, :, None]), never
        )
        start = starts.min(2)
        waiting = start < never
        total = guide.cost_to_go(level.node, np.where(waiting, start, level.ready)).sum(1)
        if not waiting.any():
            return level.paid + total - guide.price.take(guide.offset + level.free).sum(1)
        lost = np.repeat(np.minimum((start + times[:, :, 0]).min(1), never - 1), count)
        np.minimum.at(lost, places.ravel(), starts.ravel())
        lost = guide.open_time.take(guide.offset + lost.reshape(-1, count))
        price = guide.price.take(guide.offset + np.maximum(level.free, lost))
        return level.paid + total + (price - guide.price.take(guide.offset + level.free)).sum(1)
