import random

import pytest
from reference import random_rows, single, single_optimum, single_value

import mpsched

M = 1000


@pytest.mark.once
@pytest.mark.parametrize(
    "algorithm, eps, ratio",
    [
        ("schrage", 0.8, 2),
        ("potts", 0.8, 3 / 2),
        ("nowicki-smutnicki", 0.8, 3 / 2),
        ("hs1", 0.8, 4 / 3),
        ("hs2", 0.8, 1.8),
        ("hs3", 0.3, 1.3),
        ("raa", 0.8, None),
        ("carlier", 0.8, 1),
        ("auto", 0.8, 1),
    ],
)
def test_keeps_its_ratio_against_brute_force(algorithm, eps, ratio, backend):
    generator = random.Random(algorithm + backend)
    for _ in range(150):
        rows = random_rows(generator, 4 if algorithm == "hs2" else 6)
        result = mpsched.solve(single(rows), algorithm=algorithm, eps=eps, backend=backend)
        optimum = single_optimum(rows)
        assert result.makespan == single_value(rows, result.schedule.order)
        assert result.lower_bound <= optimum <= result.makespan, rows
        assert ratio is None or result.makespan <= ratio * optimum, rows
        assert (result.status == "optimal") == (result.lower_bound == result.makespan)
        assert not result.within_eps or result.makespan <= (1 + eps) * optimum
        assert ratio != 1 or result.status == "optimal"


@pytest.mark.parametrize(
    "algorithm, rows, value, optimum",
    [
        ("schrage", [(0, M, 0), (1, 1, M)], 2 * M + 1, M + 2),
        ("potts", [(0, M, 0), (1, M, M - 1), (M + 1, 1, M)], 3 * M + 1, 2 * M + 2),
        (
            "hs1",
            [(M + 2, M, M + 1), (0, M, 1), (2 * M + 2, 1, M + 2), (M + 1, M, 2), (3, 1, M)],
            4 * M + 4,
            3 * M + 5,
        ),
    ],
)
def test_worst_case_family(algorithm, rows, value, optimum):
    assert mpsched.solve(single(rows), algorithm=algorithm).makespan == value
    assert mpsched.solve(single(rows)).makespan == single_optimum(rows) == optimum


@pytest.mark.parametrize("algorithm, eps", [("hs2", 0.5), ("hs3", 0.5), ("hs3", 0.1)])
def test_schemes_beat_schrage_on_its_worst_case(algorithm, eps):
    result = mpsched.solve(single([(0, M, 0), (1, 1, M)]), algorithm=algorithm, eps=eps)
    assert result.makespan <= (1 + eps) * (M + 2)


@pytest.mark.parametrize("algorithm", ["raa", "hs2", "hs3"])
def test_a_refusal_names_an_eps_that_works(algorithm):
    generator = random.Random(1)
    rows = [tuple(generator.randint(1, span) for span in (300, 50, 300)) for _ in range(12)]
    jobs = single([*rows, (0, 400, 0)])
    with pytest.raises(mpsched.LimitError, match=r"use --eps [\d.]+, or --algorithm auto"):
        mpsched.solve(jobs, algorithm=algorithm, eps=1e-6)


def test_auto_takes_any_eps(backend):
    rows = [(job * 7 % 31, job % 5 + 1, job * 11 % 29) for job in range(30)]
    result = mpsched.solve(single(rows), eps=1e-300, backend=backend, time_limit=2)
    assert result.within_eps and result.stages[0].name == "raa"
    assert any("RAA runs at eps" in note for note in result.notes)
