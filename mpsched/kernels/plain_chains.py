"""One flow shop schedule for iterated greedy, in plain Python. `protocol.Chains` describes it."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import accumulate
from operator import add

from ..model.columns import Column

# One row for each machine, and in it one entry for each place. Place k lies before position k.
MachineRows = list[list[int]]
# Longer than any path.
RULED_OUT = 2**63


class PlainChains:
    """A single chain, since Python gains nothing from running several in step."""

    count = 1

    def __init__(
        self, table: MachineRows, orders: Sequence[Column], passing: bool, seed: int
    ) -> None:
        self.insertion_seconds = len(table) * (len(table[0]) + 15) * (12e-7 if passing else 5e-7)
        self._table, self._passing = table, passing
        self._generator = random.Random(seed)
        self._held = self._rebuilt = [list(order) for order in orders]

    def rebuild(self, removed: Sequence[Sequence[int]], machines: range) -> list[int]:
        table, held, first, last = self._table, self._held, machines.start, machines.stop
        release, delivery = [0] * len(table[0]), [0] * len(table[0])
        _completions(table[:first], held[:first], release)
        _completions(table[last:][::-1], _mirrored(held[last:]), delivery)
        jobs = removed[0]
        orders = [[job for job in order if job not in jobs] for order in held[first:last]]
        for job in jobs:
            makespan, places = best_places(
                table[first:last], orders, job, self._passing, self._generator, (release, delivery)
            )
            for order, place in zip(orders, places):
                order.insert(place, job)
        self._rebuilt = held[:first] + orders + held[last:]
        return [makespan]

    def orders(self, chain: int) -> list[list[int]]:
        return self._rebuilt

    def go_on_from(self, sources: Sequence[int]) -> None:
        if sources[0]:
            self._held = self._rebuilt


def best_places(
    table: MachineRows,
    orders: MachineRows,
    job: int,
    passing: bool,
    generator: random.Random | None = None,
    around: tuple[list[int], list[int]] | None = None,
) -> tuple[int, list[int]]:
    """The least makespan with `job` inserted, and its place on each machine.

    `around` has the time that each job needs before these machines, and after them.
    """
    release, delivery = around or ([0] * len(table[0]),) * 2
    heads = _completions(table, orders, release[:])
    tails = _mirrored(_completions(table[::-1], _mirrored(orders), delivery[:]))
    without_job = max(map(add, heads[-1][1:], map(delivery.__getitem__, orders[-1])), default=0)
    if release[job] or delivery[job]:
        heads[0] = [max(head, release[job]) for head in heads[0]]
        tails[-1] = [max(tail, delivery[job]) for tail in tails[-1]]
    crossings = [_crossings(*pair) if passing else [] for pair in zip(orders, orders[1:])]
    own = [times[job] for times in table]
    ends, above = _passage(heads, tails, own, [[], *crossings])
    least = max(min(above[-1]), without_job)
    ties = [place for place, makespan in enumerate(above[-1]) if makespan <= least]
    places = [generator.choice(ties) if generator else ties[0]] * len(table)
    if passing and least > without_job:
        rests, below = _passage(tails[::-1], heads[::-1], own[::-1], [[], *crossings[::-1]])
        for machine, rows in enumerate(zip(ends, above, rests[-2::-1], below[-2::-1], crossings)):
            # After this machine the job moves up one place, overtaking the job before it.
            columns = zip(rows[0][1:], rows[1][1:], *rows[2:])
            for place, (end, upper, rest, lower, crossing) in enumerate(columns):
                if upper < least and lower < least and end + rest < least and crossing <= 1:
                    least = max(upper, lower, end + rest, without_job)
                    places = [place + (each <= machine) for each in range(len(table))]
    return least, places


def _mirrored(rows: MachineRows) -> MachineRows:
    return [row[::-1] for row in reversed(rows)]


def _completions(table: MachineRows, orders: MachineRows, ready: list[int]) -> MachineRows:
    """For each machine, when it has finished the first 0, 1, 2 … jobs. Moves `ready` on."""
    rows = []
    for times, order in zip(table, orders):
        now, row = 0, [0]
        for job in order:
            ready[job] = now = (now if now > ready[job] else ready[job]) + times[job]
            row.append(now)
        rows.append(row)
    return rows


def _crossings(order: list[int], following: list[int]) -> list[int]:
    """For each place on the following machine, how far behind it a job has come from."""
    if order == following:
        return [0] * (len(order) + 1)
    position = {job: place for place, job in enumerate(order)}
    reach = accumulate(map(position.__getitem__, following), max)
    return [0, *(furthest - place for place, furthest in enumerate(reach))]


def _passage(
    heads: MachineRows, tails: MachineRows, own: list[int], crossings: MachineRows
) -> tuple[MachineRows, MachineRows]:
    """For a job at each place: its end on each machine, and its longest path out so far."""
    all_ends, all_paths = [], []
    ends: list[int] = [0] * len(heads[0])
    paths = ends
    for before, after, time, crossed in zip(heads, tails, own, crossings):
        ends = [(end if end > head else head) + time for end, head in zip(ends, before)]
        paths = [
            end + tail if end + tail > path else path for end, tail, path in zip(ends, after, paths)
        ]
        if any(crossed):
            paths = [RULED_OUT if crossing else path for crossing, path in zip(crossed, paths)]
        all_ends.append(ends)
        all_paths.append(paths)
    return all_ends, all_paths
