"""Files that 0.1.0 wrote keep opening, and the same commands keep writing them."""

import gzip
from pathlib import Path

import pytest
from release_support import assert_holds, rows, stored_json

SCHEDULES = stored_json("schedules.json")
INSTANCES = {
    "jobs.csv": "generate single --class carlier --jobs 30 --spread 15 --seed 7",
    "jobs.csv.gz": "generate single --class LD-HVR --jobs 20",
    "shop.csv": "generate flowshop --jobs 12 --machines 6 --seed 5",
}
BATCHES = {
    "results-single.csv": (
        "batch single plain.csv due.csv @odd,name.csv late.csv decimals.csv clock.csv "
        "-a raa --eps 0.5 --schedules plans"
    ),
    "results-flowshop.csv": "batch flowshop two-shops.txt written/shop.csv -a neh --permutation",
}


def content(path):
    data = Path(path).read_bytes()
    return gzip.decompress(data) if path.endswith(".gz") else data


@pytest.mark.parametrize("name", INSTANCES)
def test_instances_are_written_as_they_were(run, name):
    run(f"{INSTANCES[name]} --output new-{name}")
    assert content(f"new-{name}") == content(f"written/{name}")


@pytest.mark.parametrize("name", SCHEDULES)
def test_schedules_pass_the_check_and_serve_as_a_start(run, name):
    case = SCHEDULES[name]
    assert_holds(run.json(f"check {case['instance']} written/{name}"), **case["check"])
    problem, objective = case["check"]["problem"], case["check"]["objective"]
    found = run.json(f"{problem} {case['instance']} --start written/{name} -t 0")
    assert found[objective] <= case["check"][objective]


@pytest.mark.parametrize("name", [name for name in SCHEDULES if SCHEDULES[name]["repeats"]])
def test_schedules_are_written_as_they_were(run, name):
    case = SCHEDULES[name]
    run(f"{case['check']['problem']} {case['instance']} {case['options']} -o new-{name}")
    assert content(f"new-{name}") == content(f"written/{name}")


def resume(run, name):
    """The whole rows before, and all rows after. A kill has cut each file's last line."""
    results = Path(name)
    whole, _, cut = results.read_text(encoding="utf-8").rpartition("\n")
    assert cut
    run(f"{BATCHES[name]} -p 1 -o {name}")
    finished = results.read_bytes()
    run(f"{BATCHES[name]} -p 1 -o {name}")
    assert results.read_bytes() == finished
    return rows(whole), rows(finished.decode())


def test_a_half_done_batch_resumes(run):
    plans = {path: path.read_bytes() for path in Path("plans").iterdir()}
    before, after = resume(run, "results-single.csv")
    found = {row["file"]: row for row in after}
    assert len(found) == len(after) == 7
    # Both failed for want of their file. Only late.csv is asked for again.
    assert [row["file"] for row in before if row["status"] == "error"] == ["gone.csv", "late.csv"]
    for row in before:
        if row["file"] != "late.csv":
            assert_holds(found[row["file"]], **row)
    assert {path: path.read_bytes() for path in plans} == plans
    for name in ("late.csv", "decimals.csv", "clock.csv"):
        checked = run.json(f"check {name} plans/{found[name]['schedule']}")
        assert_holds(found[name], makespan=str(checked["makespan"]), error="")


def test_a_batch_resumes_in_the_middle_of_a_file(run):
    [north], after = resume(run, "results-flowshop.csv")
    assert_holds(after[0], **north)
    assert [(row["instance"], row["jobs"]) for row in after[1:]] == [("south", "3"), ("", "12")]


def test_other_options_are_refused_and_no_row_is_lost(run):
    results = Path("results-flowshop.csv")
    before = results.read_bytes()
    run(f"batch flowshop two-shops.txt -a psb -o {results}", status=2)
    assert results.read_bytes() == before
