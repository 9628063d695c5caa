"""From a planner's tables to a verdict: each table's meaning reaches the checker."""

from datetime import datetime, timedelta

import pytest

import mpsched

TABLES = {
    "operations": [
        {"product": "gear", "step": 10, "machine": "Mill", "setup (min)": 30, "duration (min)": 6},
        {"product": "gear", "step": 20, "machine": "Oven", "setup (min)": 60, "duration (min)": 0},
        {"product": "axle", "step": 10, "machine": "Mill", "setup (min)": 0, "duration (min)": 12},
    ],
    "jobs": {
        "job": ["G", "A", "none"],
        "product": ["gear", "axle", "axle"],
        "quantity": [20, 5, 0],
        "release": ["2027-03-18 06:00", "2027-03-19 13:00", "2027-03-19 12:30"],
        "due": ["2027-03-22 08:00", "", "2027-03-19 12:00"],
        "weight": [2, 1, 0.5],
    },
    "machines": {"machine": ["Mill 1", "Mill 2", "Oven"], "group": ["Mill", "Mill", "Heat"]},
    "setups": [{"machine": "Mill", "from": "gear", "to": "axle", "time (min)": 45}],
    "shifts": [{"machine": "Mill", "days": "Mon-Fri", "start": "06:00", "end": "14:00"}],
    "downtime": [{"machine": "Oven", "start": "2027-03-22 07:00", "end": "2027-03-22 08:00"}],
}
FRIDAY, MONDAY = datetime(2027, 3, 19), datetime(2027, 3, 22)
# G's 150 minutes pause for the weekend, its 60 in the oven for the downtime, and A waits 45.
PLAN = {
    "mill": ("G", 10, "Mill 1", (FRIDAY, 12), (MONDAY, 6.5)),
    "oven": ("G", 20, "Oven", (MONDAY, 6.5), (MONDAY, 8.5)),
    "axle": ("A", 10, "Mill 1", (MONDAY, 7.25), (MONDAY, 8.25)),
}


@pytest.fixture(scope="module")
def shop():
    return mpsched.Shop(**TABLES, now="2027-03-19 12:00")


def rows(**changes):
    def row(job, step, machine, *times):
        start, end = (day + timedelta(hours=hours) for day, hours in times)
        return {"job": job, "step": step, "machine": machine, "start": start, "end": end}

    return [row(*each) for each in {**PLAN, **changes}.values()]


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        # G ends 68.5 hours after time zero and A 68.25. The job without work ends at its release.
        ("makespan", 4110),
        ("max_lateness", 30),
        ("total_tardiness", 2 * 30 + 30 / 2),
        ("total_completion", 2 * 4110 + 4095 + 30 / 2),
        ("late_jobs", 2.5),
    ],
)
def test_each_objective_is_scored(shop, objective, value):
    verdict = mpsched.check(shop, rows(), objective=objective)
    assert (verdict.value, verdict.late_jobs) == (value, 2), str(verdict)


@pytest.mark.parametrize(
    ("name", "row", "violation"),
    [
        ("axle", ("A", 10, "Mill 2", (MONDAY, 7), (MONDAY, 7.2)), "runs for 12 on machine"),
        ("axle", ("A", 10, "Mill 1", (MONDAY, 7), (MONDAY, 8)), "leaves 30 for the changeover"),
        ("axle", ("A", 10, "Mill 2", (FRIDAY, 12), (FRIDAY, 13)), "its release at 2027-03-19 13"),
        ("axle", ("A", 10, "Mill 2", (FRIDAY, 14), (FRIDAY, 15)), "60 while it is closed"),
        ("axle", ("A", 10, "Mill 1", (FRIDAY, 13), (FRIDAY, 14)), "overlaps step 10 of job 'G'"),
        ("axle", ("A", 10, "Oven", (MONDAY, 9), (MONDAY, 10)), "cannot run on machine 'Oven'"),
        ("axle", ("A", 10, "Mill", (MONDAY, 9), (MONDAY, 10)), "has no machine 'Mill'"),
        ("mill", ("G", 10, "Mill 1", (FRIDAY, 11), (FRIDAY, 13.5)), "before time zero at"),
        ("oven", ("G", 20, "Oven", (MONDAY, 6.5), (MONDAY, 7.5)), "30 while it is closed"),
        ("oven", ("G", 20, "Oven", (MONDAY, 6), (MONDAY, 7)), "before it ends on machine 'Mill 1'"),
    ],
)
def test_each_table_is_enforced(shop, name, row, violation):
    verdict = mpsched.check(shop, rows(**{name: row}))
    assert not verdict and violation in verdict.violations[0], str(verdict)


def test_a_flow_shop_is_judged_with_the_columns_that_it_was_solved_with(tmp_path):
    path = tmp_path / "shop.csv"
    path.write_text("job,M1,M2,release,due\na,3,2,5,6\nb,1,4,0,9\n")
    shop = mpsched.read_flowshop(path)
    late, plain = mpsched.solve(shop, objective="total_tardiness"), mpsched.solve(shop)
    assert (mpsched.check(shop, late).value, mpsched.check(shop, plain).value) == (4, 7)
    assert "before its release" in str(mpsched.check(shop, plain, objective="makespan"))
