"""Longest paths in many flow shop schedules at once, for `vectorized_chains`.

Orders and times are (machines, positions, chains). With the chains last, every step of a scan
is one long contiguous operation. Place k lies before position k.
"""

from __future__ import annotations

import numpy as np

from .arrays import Ints, narrowest


def scan(operation: np.ufunc, values: Ints) -> Ints:
    """`operation.accumulate` down the first axis, in doubling steps, which numpy vectorizes."""
    if values[:1].size < 16:
        return operation.accumulate(values, axis=0, dtype=values.dtype)
    values, spare, step = values.copy(), np.empty(values.shape, values.dtype), 1
    while step < len(values):
        spare[:step] = values[:step]
        operation(values[step:], values[:-step], out=spare[step:])
        values, spare, step = spare, values, 2 * step
    return values


def times_in_order(table: Ints, orders: Ints) -> Ints:
    firsts = np.arange(0, table.size, table.shape[1], dtype=narrowest(table.size))
    return table.take(orders + firsts[:, None, None], mode="clip")


def cells(orders: Ints) -> Ints:
    """Where each job of an order is in a flat (jobs, chains) array. The orders' type holds it."""
    count = orders.shape[-1]
    return orders * count + np.arange(count, dtype=orders.dtype)


def finish_times(table: Ints, orders: Ints, ready: Ints) -> Ints:
    """When each job has passed these machines. Like `ready`, it is (jobs, chains)."""
    times, ready = times_in_order(table, orders), ready.copy()
    worked = scan(np.add, times.swapaxes(0, 1)).swapaxes(0, 1)
    for cell, after, before in zip(cells(orders).astype(np.intp), worked, worked - times):
        ready.ravel()[cell] = after + scan(np.maximum, ready.take(cell, mode="clip") - before)
    return ready


def heads_and_tails(
    times: Ints, source: Ints | None, release: Ints, delivery: Ints
) -> tuple[Ints, Ints]:
    """For each place: the end of the work before it, and the longest path after it.

    `source` has each operation's cell on the machine before, or is None for a common order.
    `release` is in the first machine's order, and `delivery` in the last one's.
    """
    machines, length, count = times.shape
    worked = np.zeros((machines, length + 1, count), times.dtype)
    worked[:, 1:] = scan(np.add, times.swapaxes(0, 1)).swapaxes(0, 1)
    left = worked[:, -1:] - worked
    heads, tails = worked.copy(), left.copy()
    # Heads scan forwards and tails backwards, so both share one array, with the tails upside down.
    idle = np.empty((length, 2, count), times.dtype)
    moved = np.empty((length, count), times.dtype)
    ready, after = release, delivery
    for machine in range(machines):
        mirror = machines - 1 - machine
        if source is not None and machine:
            ready = ready.take(source[machine - 1], mode="clip")
            moved.ravel()[source[mirror]] = after
            after = moved
        np.subtract(ready, worked[machine, :-1], out=idle[:, 0])
        np.subtract(after, left[mirror, 1:], out=idle[::-1, 1])
        most = scan(np.maximum, idle)
        ready, after = heads[machine, 1:], tails[mirror, :-1]
        ready += most[:, 0]
        after += most[::-1, 1]
    return heads, tails


def ends_after(starts: Ints, times: Ints) -> Ints:
    """When a job ends on each machine, if none can take it before `starts`."""
    ends = starts + times
    for above, time, row in zip(ends, times[1:], ends[1:]):
        np.maximum(row, above + time, out=row)
    return ends


def passage(heads: Ints, tails: Ints, own: Ints, crossed: Ints) -> tuple[Ints, Ints]:
    """For a job at each place: its end on each machine, and the longest path that it has left by.

    Where two jobs swap across the place, the sums would miss a path, so the place is ruled out.
    """
    ends = ends_after(heads, own)
    longest = np.maximum(ends + tails, crossed)
    for above, row in zip(longest, longest[1:]):
        np.maximum(row, above, out=row)
    return ends, longest
