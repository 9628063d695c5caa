"""Orders for the tardiness of very many jobs on one machine, from a fluid relaxation.

It chooses which jobs to let be late. No local search gets far with that at this size, since each
such choice moves a job across most of the order.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...model.budget import Budget
from ...model.features import BACK_TO_BACK
from .sequencing import Sequencing

# Prices are found for so many slots of time, on a sample of the jobs.
SLOTS, SAMPLE = 128, 5000
# The blur is halved so many times, with so many balancing steps for each.
HALVINGS, STEPS = 14, 30
BLOCK = 4096
# Without numpy, late jobs are ranked as if the order were so many times as long.
STRETCHES = (1, 1.3, 3)
JOB_SECONDS, CELL_SECONDS = 2e-6, 1e-9


def fluid_orders(machine: Sequencing, vectorized: bool, budget: Budget) -> Iterator[list[int]]:
    """None unless the machine never waits, and has due dates."""
    if machine.features <= BACK_TO_BACK and max(machine.due) > 0 and any(machine.lengths):
        if vectorized:
            yield _from_the_end(machine, _priced_moments(machine, budget), budget)
        for stretch in () if vectorized else STRETCHES:
            yield _from_the_end(machine, _cheapest_last(machine, stretch), budget)


def _from_the_end(machine: Sequencing, wanted: list[float], budget: Budget) -> list[int]:
    """Last comes a job that is on time there, or else the one with the latest `wanted` moment."""
    times, due = machine.times[0], machine.due
    by_due, by_wanted = (sorted(range(machine.jobs), key=key.__getitem__) for key in (due, wanted))
    now, is_placed, backwards = machine.release[0] + sum(times), [False] * machine.jobs, []
    for _ in times:
        while is_placed[by_due[-1]]:
            by_due.pop()
        while is_placed[by_wanted[-1]]:
            by_wanted.pop()
        job = by_due[-1] if due[by_due[-1]] >= now else by_wanted[-1]
        is_placed[job], now = True, now - times[job]
        backwards.append(job)
    budget.spend(machine.jobs * JOB_SECONDS)
    return backwards[::-1]


def _cheapest_last(machine: Sequencing, stretch: float) -> list[float]:
    """Wanted moments that rank the jobs by what their time costs if it lies at the very end."""
    end = stretch * (machine.release[0] + sum(machine.times[0]))
    columns = machine.weight, machine.times[0], machine.due
    return [weight * (due - end) / (time or 1e-9) for weight, time, due in zip(*columns)]


def _priced_moments(machine: Sequencing, budget: Budget) -> list[float]:
    """When each job is best done, at prices for time under which all slots fill. Needs numpy.

    With jobs as a fluid this is a transport problem, which Sinkhorn's scaling solves.
    """
    import numpy as np

    times = np.array(machine.times[0], float) + 1e-9
    density = np.array(machine.weight, float) / times
    # In slots from the start. A job is late by its middle.
    due = (np.array(machine.due, float) - machine.release[0] - times / 2) * SLOTS / times.sum()
    due, middles = due.clip(0, SLOTS), np.arange(SLOTS) + 0.5
    sample = np.lexsort((density, due.astype(int) // 2))[:: machine.jobs // SAMPLE + 1]
    costs = density[sample, None] * np.maximum(middles - due[sample, None], 0)
    work = (times[sample] * SLOTS / times[sample].sum()).astype(np.float32)
    prices, blur = np.zeros(SLOTS), SLOTS * float(np.median(density)) or 1.0
    for _ in range(HALVINGS):
        blur /= 2
        totals, scales = costs + prices, np.ones(SLOTS, np.float32)
        shares = np.exp(((totals.min(axis=1)[:, None] - totals) / blur).clip(-40), dtype=np.float32)
        for _ in range(STEPS):
            parts = work / np.einsum("js,s->j", shares, scales)
            scales = (1 / np.einsum("js,j->s", shares, parts)).clip(1e-9, 1e9)
        prices -= blur * np.log(scales)
        budget.check(costs.size * STEPS * CELL_SECONDS)
    wanted = np.empty(machine.jobs)
    for first in range(0, machine.jobs, BLOCK):
        jobs = slice(first, first + BLOCK)
        totals = density[jobs, None] * np.maximum(middles - due[jobs, None], 0) + prices
        shares = np.exp(((totals.min(axis=1)[:, None] - totals) / blur).clip(-40))
        wanted[jobs] = (shares * middles).sum(axis=1) / shares.sum(axis=1)
        budget.check(10 * totals.size * CELL_SECONDS)
    return wanted.tolist()
