"""The tests named `test_released_shop_*` hold every version to release 0.2.0 (commit 79c71e9).

The rules of release_support.py apply. In `stored/0.2.0/`, that commit wrote `written/`, `plans/`,
`results.csv` and `schedules.json`. Where several schedules are equally good, none is expected.
"""

import csv
from importlib.util import find_spec

import pytest
from release_support import STORED

SHOPS = STORED / "0.2.0"
TABLES = ("operations", "jobs", "machines", "setups", "shifts", "downtime")
# The optimum of `small/`, of the flow shop `line.csv`, and of `orders.csv` on one machine.
OPTIMA = {
    "makespan": (425, 10, 12),
    "max_lateness": (100, 4, 5),
    "total_tardiness": (230, 7, 9),
    "total_completion": (1875, 42, 40),
    "late_jobs": (1, 3, 2),
}
needs_openpyxl = pytest.mark.skipif(not find_spec("openpyxl"), reason="openpyxl is not installed")


@pytest.fixture(autouse=True)
def among_the_shops(run, monkeypatch):
    """Goes from the copy of `stored/` into this release's folder."""
    monkeypatch.chdir(SHOPS.name)


def each_file(*names):
    """Parameters that skip a workbook where it cannot be read."""
    return [pytest.param(name, marks=[needs_openpyxl] * name.endswith(".xlsx")) for name in names]


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_rows_hold(found, expected):
    """Later versions may add columns at the right."""
    assert [list(row.items())[: len(expected[0])] for row in found] == [
        list(row.items()) for row in expected
    ]
