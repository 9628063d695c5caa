import csv
import statistics

import pytest

import mpsched
from mpsched import generate, kernels


def columns(problem):
    return [column.tolist() for column in problem.ticks]


def test_a_seed_keeps_its_meaning():
    assert columns(generate.flow_shop(5, 2)) == [[15, 25, 7, 99, 85], [54, 19, 4, 93, 84]]
    assert columns(generate.single_machine("carlier", 3)) == [
        [26, 54, 21],
        [39, 18, 49],
        [25, 28, 8],
    ]
    assert columns(generate.single_machine("LD-HVR", 3, seed=1)) == [
        [35, 133, 32],
        [62, 73, 41],
        [440, 550, 278],
    ]


def test_seeds_differ():
    shops = {str(columns(generate.flow_shop(9, 2, seed))) for seed in (-1, 0, 1, 2**70)}
    assert len(shops) == 4


@pytest.mark.parametrize("kind", ["LD-HVR", "carlier"])
def test_numpy_changes_nothing(kind, monkeypatch):
    jobs = generate.DRAWS_PER_BLOCK + 5
    with_numpy = columns(generate.single_machine(kind, jobs, 3))
    plain = kernels.load("python")
    monkeypatch.setattr(kernels, "load", lambda: plain)
    assert columns(generate.single_machine(kind, jobs, 3)) == with_numpy


@pytest.mark.parametrize(
    ("kind", "latest", "mean", "deviation"),
    [
        ("SD-HVR", 50, 25, 8),
        ("LD-HVR", 50, 500, 150),
        ("SD-LVR", 5, 25, 8),
        ("LD-LVR", 5, 500, 150),
    ],
)
def test_the_classes_follow_their_distributions(kind, latest, mean, deviation):
    r, p, q = columns(generate.single_machine(kind, 10_000))
    assert min(r) >= 0 and min(p) >= 1 and min(q) >= 0
    assert 0.99 * latest * 10_000 < max(r) <= latest * 10_000
    for values, expected in ((p, (50, 15)), (q, (mean, deviation))):
        measured = statistics.fmean(values), statistics.pstdev(values)
        assert measured == pytest.approx(expected, rel=0.03)


def test_uniform_ranges_include_both_ends():
    r, p, q = columns(generate.single_machine("carlier", 2000, spread=2))
    assert set(p) == set(range(1, 51))
    assert 1 <= min(r + q) < 20 and 3980 < max(r + q) <= 4000
    assert set(columns(generate.flow_shop(3000, 1))[0]) == set(range(1, 100))


def test_taillards_first_instance():
    shop = generate.taillard(1)
    assert (shop.jobs, shop.machines) == (20, 5)
    assert columns(shop)[0][:5] == [54, 83, 15, 71, 77]


def test_all_of_taillards_instances_match_the_published_files(data_folder):
    with open(data_folder / "taillard.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 120
    for index, row in enumerate(rows):
        path = data_folder / "taillard" / f"tai{row['jobs']}_{row['machines']}.txt"
        published = mpsched.read_flowshop(path, instance=index % 10 + 1)
        assert columns(generate.taillard(index + 1)) == columns(published), row["name"]


@pytest.mark.parametrize(
    "call",
    [
        lambda: generate.single_machine("XD-HVR", 5),
        lambda: generate.single_machine("SD-HVR", 0),
        lambda: generate.single_machine("SD-HVR", 10**12),
        lambda: generate.single_machine("carlier", 5, spread=0),
        lambda: generate.single_machine("carlier", 5, spread=10**30),
        lambda: generate.flow_shop(5, 0),
        lambda: generate.flow_shop(10**6, 10**6),
        lambda: generate.taillard(0),
        lambda: generate.taillard(121),
    ],
)
def test_bad_requests_are_refused(call):
    with pytest.raises(mpsched.InputError):
        call()
