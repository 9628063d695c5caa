import random
from fractions import Fraction
from itertools import product

import pytest
from reference import random_rows, single, single_value

import mpsched
from mpsched import generate, kernels
from mpsched.kernels import plain_dp
from mpsched.kernels.protocol import Rounded, VectorShare
from mpsched.model.budget import Budget
from mpsched.solvers.single.jobs import Jobs
from mpsched.solvers.single.raa import with_draws
from mpsched.solvers.single.rounding import LOTS_IN_EPS, round_jobs


def job_by_job(rounded):
    """(value, number) of each valid vector, straight from the thesis's description."""
    for number, offsets in enumerate(product(rounded.draws, repeat=len(rounded.releases))):
        starts = [date + offset for date, offset in zip(rounded.releases, offsets)]
        if starts != sorted(starts):
            continue
        lengths = [later - start for start, later in zip(starts, starts[1:])] + [float("inf")]
        used, value = [0] * len(starts), 0
        for first, work, tail in zip(rounded.first_interval, rounded.processing, rounded.delivery):
            at = next(at for at in range(first, len(starts)) if used[at] + work <= lengths[at])
            used[at] += work
            value = max(value, starts[at] + used[at] + tail)
        yield value, number


@pytest.mark.parametrize("scale", [1, 10**4, 10**12])
def test_the_dp_agrees_with_a_job_by_job_reference(backend, scale, monkeypatch):
    monkeypatch.setattr(plain_dp, "BLOCK", 20)
    generator, backend = random.Random(scale), kernels.load(backend)
    for _ in range(40):
        classes, jobs, parts = (generator.randint(1, most) for most in (4, 12, 3))

        def draw(count, most):
            return [generator.randint(0, most) * scale for _ in range(count)]

        first = [generator.randrange(classes) for _ in range(jobs)]
        tails, dates = sorted(draw(jobs, 30), reverse=True), sorted(draw(classes, 40))
        rounded = Rounded(first, draw(jobs, 9), tails, dates, draw(4, 30))
        columns = Rounded(*map(backend.column, rounded))
        found = [
            backend.best_vector(columns, VectorShare(part, parts, 3, rounded.vectors), Budget())
            for part in range(parts)
        ]
        assert min(filter(None, found)) == min(job_by_job(rounded))


@pytest.mark.parametrize("jobs, most_workers", [(60, 32), (2500, 3)])
def test_one_seed_gives_one_schedule(jobs, most_workers, backend):
    problem = generate.single_machine("LD-HVR", jobs, seed=3)
    expected = mpsched.solve(problem, algorithm="raa", seed=5, backend="python").schedule.order
    for processes in (1, 2, most_workers):
        result = mpsched.solve(
            problem, algorithm="raa", seed=5, processes=processes, backend=backend
        )
        assert (result.schedule.order, result.processes) == (expected, processes)


def test_the_seed_decides_the_draws():
    rounded = Rounded([0, 0], [400, 600], [1, 0], [0], [])
    first, again, other = (
        with_draws(rounded, Fraction(4, 5), seed, Budget()).draws for seed in (1, 1, 2)
    )
    assert first == again != other
    assert len(first) == 5 and all(1 <= draw <= 1000 for draw in first)


def test_lots_are_small_and_long_jobs_stay_alone(backend):
    generator, backend = random.Random(2), kernels.load(backend)
    rows = [(generator.randint(0, 9999), 10**5 if job < 3 else 9, job % 97) for job in range(9000)]
    lots = round_jobs(Jobs(*map(backend.column, zip(*rows))), Fraction(4, 5), backend, Budget())
    cap = 0.8 * sum(row[1] for row in rows) / LOTS_IN_EPS
    members = [list(lots.sorted_jobs[part]) for part in lots.members]
    assert sorted(sum(members, [])) == list(range(9000)) and len(members) < 1000
    assert all(len(lot) == 1 or sum(rows[job][1] for job in lot) <= cap for lot in members)


def test_times_near_the_limit(backend):
    generator = random.Random(4)
    for _ in range(30):
        scales = [generator.choice([1, 10**15]) for _ in range(3)]
        rows = [tuple(map(int.__mul__, row, scales)) for row in random_rows(generator, 4)]
        result = mpsched.solve(single(rows), algorithm="raa", backend=backend)
        assert result.makespan == single_value(rows, result.schedule.order)
