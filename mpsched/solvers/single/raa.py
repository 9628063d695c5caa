"""RAA, the parallel randomized approximation algorithm (Badri, section 2.1).

It draws ⌈4/ε⌉ offsets, tries every Δ-vector that can be made of them, and follows one path
through recurrence (1) for each. Workers read the rounded jobs from shared memory, each takes a
share of the vectors, and the parent keeps the best.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from fractions import Fraction

from ... import kernels as backends
from ...engine.serve import Task
from ...kernels.protocol import Kernels, Rounded, VectorShare
from ...model.budget import Budget, Stopped
from ...model.columns import Native
from ..run import Run
from .effort import ROUND_VALUES, Estimate, affordable_eps, power, require_affordable
from .jobs import CHECK_EVERY, Jobs
from .rounding import ReleaseGrid, expected_lots, round_jobs

# Valid vectors cluster, so shares are dealt in short runs. A prime length avoids any rhythm.
RUN_LENGTH = 257
# Decoding a vector costs about as much as this many jobs, and making a draw this many seconds.
DECODING_STEPS = 20
DRAW_SECONDS = 1e-5
# From here on, the memory that rounding takes matters.
LARGE_JOBS = 10**6


def raa_seconds(jobs: int, classes: int, eps: Fraction, kernels: Kernels) -> float:
    """An estimate for one process."""
    draws = math.ceil(4 / eps)
    vectors = max(power(draws, classes), kernels.DP_MIN_VECTORS)
    steps = vectors * (expected_lots(jobs, eps) + DECODING_STEPS)
    return steps * kernels.DP_STEP_SECONDS + power(draws, 1) * DRAW_SECONDS


def estimator(jobs: Jobs, run: Run) -> Estimate:
    """RAA's seconds on this instance, as a function of ε."""
    grid = ReleaseGrid(jobs.release, run.spread)
    return lambda eps: raa_seconds(jobs.size, grid.classes(eps), eps, run.kernels)


def coarsened_eps(seconds: Estimate, allowed: float, run: Run) -> Fraction:
    """The run's ε, or with a note the nearest at which RAA fits in the seconds allowed."""
    asked = run.options.eps
    eps = affordable_eps(asked, seconds, allowed) or max(asked, ROUND_VALUES[-1])
    if eps != asked:
        run.search.note(
            f"RAA runs at eps {float(eps):g}, since {float(asked):g} would take too long"
        )
    return eps


def offer_raa(jobs: Jobs, run: Run) -> None:
    """`--algorithm raa`. It refuses an ε at which it cannot finish."""
    require_affordable("raa", estimator(jobs, run), run.options)
    run.search.offer(raa_orders([jobs], run.options.eps, run))


def raa_orders(instances: Sequence[Jobs], eps: Fraction, run: Run) -> list[Native]:
    """RAA's order for each instance. The workers split into one group for each."""
    if max(jobs.size for jobs in instances) >= LARGE_JOBS:
        run.workers.start_early(math.ceil(4 / eps))
    lots = []
    for jobs in instances:
        run.budget.check()
        lots.append(round_jobs(jobs, eps, run.kernels, run.budget, run.spread))
    drawn = [with_draws(each.rounded, eps, run.options.seed, run.budget) for each in lots]
    return [
        each.order(_intervals(rounded, best), run.kernels, run.spread)
        for each, rounded, best in zip(lots, drawn, _best_vectors(drawn, run))
    ]


def with_draws(rounded: Rounded, eps: Fraction, seed: int, budget: Budget) -> Rounded:
    """The instance with its ⌈4/ε⌉ offsets."""
    generator, work = random.Random(seed), max(1, sum(rounded.processing))
    draws: list[int] = []
    while missing := min(CHECK_EVERY, math.ceil(4 / eps) - len(draws)):
        budget.check()
        draws += [generator.randint(1, work) for _ in range(missing)]
        budget.spend(missing * DRAW_SECONDS)
    return rounded._replace(draws=draws)


def _intervals(rounded: Rounded, number: int) -> list[int]:
    """Each job's interval under one vector: the earliest that is open to it and has room."""
    starts: list[int] = []
    for release in reversed(rounded.releases):
        number, digit = divmod(number, len(rounded.draws))
        starts.insert(0, release + rounded.draws[digit])
    ends, last, chosen = starts[:], len(starts) - 1, []
    for interval, length in zip(rounded.first_interval, rounded.processing):
        while interval < last and ends[interval] + length > starts[interval + 1]:
            interval += 1
        ends[interval] += length
        chosen.append(interval)
    return chosen


def _best_vectors(instances: Sequence[Rounded], run: Run) -> list[int]:
    """Each instance's best vector. Ties go to the lowest number, however the work is shared."""
    steps = sum(each.vectors * (len(each.processing) + DECODING_STEPS) for each in instances)
    seconds = steps * run.kernels.DP_STEP_SECONDS
    # Where work is limited, only the first vectors are tried, whatever the number of workers.
    affordable = min(1, max(0, run.budget.work_left()) / seconds)
    vectors = [max(1, int(each.vectors * Fraction(affordable))) for each in instances]
    workers = run.workers.count_for(seconds)
    groups = _group_sizes(vectors, workers)
    tasks, arrays = [], {}
    for index, rounded in enumerate(instances):
        arrays.update({f"{index} {field}": column for field, column in rounded._asdict().items()})
        parts = groups[index]
        length = min(RUN_LENGTH, vectors[index] // parts)
        shares = (VectorShare(part, parts, length, vectors[index]) for part in range(parts))
        tasks += [(run.kernels.NAME, index, share) for share in shares]
    found: list[list[tuple[int, int]]] = [[] for _ in instances]
    bests = run.workers.map(search_share, tasks, arrays, workers, run.budget)
    for (_, index, _), best in zip(tasks, bests):
        if best is not None:
            found[index].append(best)
    run.budget.spend(seconds)
    if not all(found):
        raise Stopped
    return [min(each)[1] for each in found]


def _group_sizes(vectors: list[int], workers: int) -> list[int]:
    """Equal groups, but for the workers that an instance with few vectors leaves to the others."""
    sizes = [1] * len(vectors)
    for done, index in enumerate(sorted(range(len(vectors)), key=vectors.__getitem__)):
        sizes[index] = max(1, min(vectors[index], workers // (len(vectors) - done)))
        workers -= sizes[index]
    return sizes


def search_share(
    task: Task, backend: str, index: int, share: VectorShare
) -> tuple[int, int] | None:
    """The worker's side: the best (value, number) in a share of one instance's vectors."""
    kernels = backends.load(backend)
    columns = (kernels.column(task.arrays[f"{index} {field}"]) for field in Rounded._fields)
    return kernels.best_vector(Rounded(*columns), share, task.budget)
