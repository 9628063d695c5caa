"""The field's benchmark files, where MPSCHED_DATA has them."""

import csv

import pytest
from reading import jobs, routes

from mpsched import read_flowshop, read_shop, read_single
from mpsched.files.read import instance_names


def listed(path):
    with open(path, newline="") as stream:
        return list(csv.DictReader(stream))


def test_every_spelling_of_ta001_is_the_same(data_folder):
    first = jobs(read_flowshop(data_folder / "taillard" / "tai20_5.txt", instance=1))
    assert first[0] == [54, 79, 16, 66, 58]
    for path in (data_folder / "spellings").iterdir():
        assert jobs(read_flowshop(path)) == first


def test_taillard_instances_have_their_usual_names(data_folder):
    for row in listed(data_folder / "taillard.csv")[:90:13]:
        path = data_folder / "taillard" / f"tai{row['jobs']}_{row['machines']}.txt"
        shop = read_flowshop(path, instance=row["name"])
        assert (shop.jobs, shop.machines, shop.notes) == (
            int(row["jobs"]),
            int(row["machines"]),
            [],
        )


def test_or_library(data_folder):
    path, rows = data_folder / "orlib" / "flowshop1.txt", listed(data_folder / "orlib.csv")
    names = instance_names(path, "flowshop")
    assert sorted(map(str.lower, names)) == sorted(row["name"].lower() for row in rows)
    for row in rows[:11]:
        shop = read_flowshop(path, instance=row["name"])
        assert (shop.jobs, shop.machines, shop.notes) == (
            int(row["jobs"]),
            int(row["machines"]),
            [],
        )


def test_vrf(data_folder):
    for size in [(10, 5), (10, 10), (10, 20), (20, 10), (400, 20)]:
        shop = read_flowshop(data_folder / "vrf" / "VFR{}_{}_1_Gap.txt".format(*size))
        assert (shop.jobs, shop.machines, shop.notes) == (*size, [])


def test_one_machine_collections(data_folder):
    for row in listed(data_folder / "rpq.csv"):
        problem = read_single(data_folder / "rpq" / row["file"], instance=row["instance"])
        assert problem.jobs == int(row["jobs"])


@pytest.mark.once
@pytest.mark.parametrize("folder, ending", [("jobshop", "txt"), ("flexible", "fjs")])
def test_job_shops_and_flexible_shops_have_their_published_size(data_folder, folder, ending):
    with open(data_folder / f"{folder}.csv", newline="") as file:
        for row in csv.DictReader(file):
            shop = read_shop(data_folder / folder / f"{row['instance']}.{ending}")
            assert shop.jobs == int(row["jobs"]) and shop.machines <= int(row["machines"])
            assert shop.objective().graph.score(shop.objective().graph.ends_alone) <= int(
                row["best_known"]
            )


@pytest.mark.once
@pytest.mark.parametrize(
    "spelling, instance, plain",
    [
        ("jobshop/spellings/ft06-jsplib.txt", None, "jobshop/ft06.txt"),
        ("jobshop/spellings/jobshop1.txt", "orb07", "jobshop/orb07.txt"),
        ("jobshop/spellings/ta01-two-matrices.txt", None, "jobshop/ta01.txt"),
        ("jobshop/spellings/tai50_15.txt", 1, "jobshop/ta51.txt"),
        ("flexible/spellings/mk01-from-zero.txt", None, "flexible/mk01.fjs"),
    ],
)
def test_every_spelling_of_a_shop_is_the_same(data_folder, spelling, instance, plain):
    shop = read_shop(data_folder / spelling, instance=instance)
    assert routes(shop) == routes(read_shop(data_folder / plain))
