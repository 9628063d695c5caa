"""The made-up files in field/, in the shapes that people keep."""

import csv
from pathlib import Path

import pytest
from reading import notes, refusal

import mpsched

FIELD = Path(__file__).parent / "field"
READERS = {"single": mpsched.read_single, "flowshop": mpsched.read_flowshop}
with open(FIELD / "expected.csv", newline="") as stream:
    EXPECTED = list(csv.DictReader(stream))
OTHER_SHOPS = (
    "column-pairs.txt eligible-jobs.csv eligible-ops.csv fjs-text.fjs long-export.csv op-list.csv "
    "pairs-text.txt route-cells.csv route-sheet.xlsx two-matrices.txt"
)


def path_of(name):
    if name.endswith(".xlsx"):
        pytest.importorskip("openpyxl")
    return FIELD / name


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_file_has_its_result(row):
    read, path = {**READERS, "shop": mpsched.read_shop}[row["command"]], path_of(row["file"])
    if not row["value"]:
        assert row["says"] in refusal(read, path).removeprefix(str(path))
        return
    problem = read(path)
    objective = row["options"].removeprefix("--objective ") if row["command"] == "shop" else None
    permutation = row["options"] == "--permutation"
    result = mpsched.solve(problem, backend="python", objective=objective, permutation=permutation)
    assert (result.jobs, getattr(result, row["key"])) == (int(row["jobs"]), int(row["value"]))
    assert row["says"] in notes(problem)


@pytest.mark.parametrize("command", READERS)
@pytest.mark.parametrize("name", OTHER_SHOPS.split())
def test_other_shops_are_sent_to_their_command(name, command):
    assert "mpsched shop" in refusal(READERS[command], path_of(name))
