"""Iterated greedy for the worst job, with changeovers (Ruiz and Stützle, 2008). Needs numpy.

Heads and tails price all places for a job at once (Taillard, 1990). Arrays are (machines, places,
chains), and place k lies before position k.
"""

from __future__ import annotations

import numpy as np

from ...kernels.arrays import Ints, narrowest
from ...kernels.vectorized_paths import scan
from ...model.budget import Budget
from ...model.features import ORDER_PATHS, allows
from .array_annealing import Proposal, anneal_chains
from .order_arrays import changeover_table
from .sequencing import Sequencing

# Operations in all chains together, so that the working arrays stay in the cache.
OPERATIONS, MOST_CHAINS = 50_000, 256
MOST_REMOVED = 4
# The share of steps that take out neighbours, which frees a place as no scattered jobs do.
NEIGHBOURS = 0.5
# In a mean time and two mean changeovers, for so many jobs. Fewer jobs can take more heat.
TEMPERATURE, USUAL_JOBS = 0.25, 40
CALL_SECONDS, CELL_SECONDS = 1.2e-6, 6e-9


def suits(problem: Sequencing) -> bool:
    """Whether longest paths time it. A time of 0 would leave a machine set for an earlier job."""
    has_zeros = bool(problem.changeovers) and not all(map(all, problem.times))
    return problem.features <= ORDER_PATHS and not has_zeros


class Insertions:
    """A `Mover` that takes a few jobs out of each chain, and puts each back at its best."""

    def __init__(self, problem: Sequencing, movable: int, generator: np.random.Generator) -> None:
        cells, machines = problem.jobs * problem.machines, problem.machines
        self.chains = max(1, min(MOST_CHAINS, OPERATIONS // cells))
        calls = 100 + 40 * machines
        self._insertion_seconds = calls * CALL_SECONDS + self.chains * cells * CELL_SECONDS
        self.step_seconds = self._insertion_seconds
        self._generator, self._movable, self._fixed = generator, movable, problem.jobs - movable
        # A tail this low never counts, since no value is below 0.
        self._never = -problem.horizon - 1
        tails = [max(-due, self._never) for due in problem.due]
        self._kind = kind = narrowest(2 * (problem.horizon + 1) + max(0, *tails))
        self._times, self._tail = np.array(problem.times, kind), np.array(tails, kind)
        self._release = np.array(problem.release, kind)
        self._start = np.array(problem.start[:machines], kind)[:, None]
        table, self._family, set_for = changeover_table(problem)
        unit = problem.mean_time + 2 * (0 if table is None else float(table.mean()))
        self.temperature = TEMPERATURE * unit * min(1.5, max(0.5, USUAL_JOBS / movable))
        self._changeovers: Ints | None = None
        if table is not None:
            # Two more families stand for the start, on each machine, and for the end.
            self._families = table.shape[1] + 2
            whole = np.zeros((machines, self._families, self._families), kind)
            whole[:, :-2, :-2], whole[:, :-2, -2] = table, table[np.arange(machines), :, set_for]
            self._changeovers = whole.reshape(machines, -1)

    def cooling(self, budget: Budget) -> tuple[int, float]:
        return 0, budget.remaining() / budget.allowed

    def propose(self, orders: Ints, temperature: float) -> Proposal:
        generator, chains = self._generator, np.arange(self.chains)
        count, taken = generator.integers(min(MOST_REMOVED, self._movable - 1)) + 1, []
        self.step_seconds = count * self._insertion_seconds
        together = generator.random(self.chains) < NEIGHBOURS
        shared = generator.integers(self._movable - count + 1, size=self.chains)
        for out in range(count):
            scattered = generator.integers(self._movable - out, size=self.chains)
            at = np.where(together, shared, scattered)
            taken.append(orders[at, chains])
            orders = np.where(np.arange(len(orders) - 1)[:, None] < at, orders[:-1], orders[1:])
        for index in generator.permutation(count):
            values = self.values(orders, taken[index])[: len(orders) + 1 - self._fixed]
            least = values.min(axis=0)
            lots = generator.integers(1, 2**15, values.shape, np.int16)
            at = (lots * (values == least)).argmax(0)
            longer = np.concatenate([orders, orders[-1:]])
            np.copyto(longer[1:], orders, where=np.arange(len(orders))[:, None] >= at)
            longer[at, chains], orders = taken[index], longer
        return Proposal(orders, least.astype(float), least.astype(float))

    def values(self, orders: Ints, jobs: Ints) -> Ints:
        """The (places, chains) values with each chain's job put in."""
        times, own = self._times.take(orders, axis=1), self._times.take(jobs, axis=1)
        steps, into, out_of = times, None, None
        if self._changeovers is not None:
            family, families = self._family.take(jobs), self._families
            around = np.full((len(orders) + 2, len(jobs)), families - 1)
            around[0], around[1:-1] = families - 2, self._family.take(orders)
            steps = times + self._changeovers.take(around[1:-1] * families + around[:-2], axis=1)
            into = self._changeovers.take(family * families + around[:-1], axis=1)
            out_of = self._changeovers.take(around[1:] * families + family, axis=1)
        release, tail = self._release.take(orders), self._tail.take(orders)
        heads, tails = self._heads_and_tails(times, steps, release, tail)
        # Paths that miss the place: they end before it, or begin at a release after it.
        values = np.zeros_like(heads[0])
        values[1:] = scan(np.maximum, np.maximum(heads[-1, 1:] + tail, 0))
        later = scan(np.maximum, (tails[0, :-1] + release)[::-1])[::-1]
        np.maximum(values[:-1], later, out=values[:-1])
        if into is not None and out_of is not None:
            heads += into
            tails += out_of
        end = self._release.take(jobs)
        for head, time in zip(heads, own):
            end = np.add(np.maximum(head, end, out=head), time, out=head)
        np.maximum(values, end + self._tail.take(jobs), out=values)
        return np.maximum(values, (heads + tails).max(axis=0))

    def _heads_and_tails(
        self, times: Ints, steps: Ints, release: Ints, tail: Ints
    ) -> tuple[Ints, Ints]:
        """As (machines, places, chains): the end of the job before, and the path from the next.

        `steps` are the times with the changeovers before them.
        """
        machines, length, chains = times.shape
        ended = scan(np.add, steps.swapaxes(0, 1)).swapaxes(0, 1)
        begun = ended - times
        heads, tails = np.empty((2, machines, length + 1, chains), self._kind)
        heads[:, 0], tails[:, -1] = self._start, self._never
        # Heads scan forwards and tails backwards, so both share one array, the tails upside down.
        idle, ready, after = np.empty((length, 2, chains), self._kind), release, tail
        for machine, mirror in zip(range(machines), reversed(range(machines))):
            np.subtract(ready, begun[machine], out=idle[:, 0])
            np.maximum(idle[0, 0], self._start[machine], out=idle[0, 0])
            np.add(after, ended[mirror], out=idle[::-1, 1])
            most = scan(np.maximum, idle)
            ready = np.add(most[:, 0], ended[machine], out=heads[machine, 1:])
            after = np.subtract(most[::-1, 1], begun[mirror], out=tails[mirror, :-1])
        return heads, tails


@allows(ORDER_PATHS)
def iterated_greedy(
    problem: Sequencing, order: list[int], movable: int, seed: int, budget: Budget, bound: int
) -> list[int]:
    generator, value = np.random.default_rng(seed), np.array([problem.value(order)], float)
    start = Proposal(np.array(order)[:, None], value, value)
    return anneal_chains(Insertions(problem, movable, generator), start, generator, budget, bound)
