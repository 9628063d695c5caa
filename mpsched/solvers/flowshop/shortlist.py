"""Picks the children that the guided beam will rank, by a rough score in 16 bits. Needs numpy.

docs/algorithms.md has the formula. Children are the cells of a (nodes, open jobs) array.
"""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...kernels.arrays import Flags, Floats, Ints
from ...model.budget import Budget
from .beam_parts import blocks, least

SAMPLE = 8192
# A block's working arrays stay in the cache.
BLOCK_CELLS = 1 << 16
# Terms are clipped to this, so that their sum cannot overflow.
LARGEST_TERM = 8000
# All bits set, which no sum of terms reaches.
PLACED = 2**16 - 1


def short_times(times: Floats) -> Ints:
    """The (machines, jobs) times in 16 bits, with very long jobs shrunk to fit."""
    shrink = np.minimum(1, LARGEST_TERM / np.maximum(1, times.sum(axis=0)))
    return np.rint(times * shrink).astype(np.int16)


def rough_scores(
    node_cost: Floats,
    job_cost: Floats,
    busy_until: Floats,
    times: Ints,
    placed: Flags,
    probes: list[int],
    budget: Budget,
) -> Ints:
    """Each child's node cost + job cost + idle time on the `probes`, or all bits set if placed.

    `busy_until` is (machines, nodes), and `times` is (machines, open jobs).
    """
    ahead = np.minimum(busy_until - busy_until[0] + 0.5, LARGEST_TERM).astype(np.int16)
    # Idle time is start - ahead. Sums of either may wrap around, but their difference is right.
    node_term = _term(node_cost) - ahead[probes].sum(axis=0, dtype=np.int16)
    job_term = _term(job_cost)
    scores = np.empty(placed.shape, np.int16)
    for part in blocks(len(scores), BLOCK_CELLS // len(job_term), budget):
        score = np.add(node_term[part, None], job_term, out=scores[part])
        _add_start_times(score, ahead[:, part], times, probes)
        score |= np.negative(placed[part], dtype=np.int16)
    return scores


def _term(costs: Floats) -> Ints:
    return np.minimum(costs - costs.min(), LARGEST_TERM).astype(np.int16)


def _add_start_times(score: Ints, ahead: Ints, times: Ints, probes: list[int]) -> None:
    """Add when each child's job starts on each probe, counted from its start on machine 0."""
    start = np.zeros_like(score)
    repeats = Counter(probes)
    for machine, busy in enumerate(ahead[1 : probes[-1] + 1, :, None], 1):
        np.maximum(np.add(start, times[machine - 1], start), busy, out=start)
        for _ in range(repeats[machine]):
            np.add(score, start, score)


def about_least(scores: Ints, count: int, placed: Flags) -> tuple[Ints, Ints]:
    """Rows and columns of about the `count` least scores. Never those of a placed job."""
    flat, columns = scores.view(np.uint16).ravel(), scores.shape[1]
    # Any stride that shares a factor with the row length would miss whole columns.
    stride = len(flat) // min(SAMPLE, 200 * len(flat) // count + 1) + 1
    while np.gcd(stride, columns) > 1:
        stride += 1
    sample = np.sort(flat[:: stride if count >= 20 * stride else 1], kind="stable")
    threshold = sample[min(len(sample) - 1, count * len(sample) // len(flat))]
    cells = np.flatnonzero(flat <= min(threshold, PLACED - 1))
    if not len(cells):
        cells = np.flatnonzero(~placed)
    if len(cells) >= 2 * count:
        cells = cells[least(flat.take(cells), count)]
    return np.divmod(cells, columns)
