"""A result's rows in Python, in JSON and in files, and checking them from a program."""

import csv
import json
import random
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from small_shops import random_orders, random_shop, result_of, shop_of

import mpsched
from mpsched.files.write.schedule_writer import schedule_json
from mpsched.model.units import Clock, Scale
from mpsched.plans.timetable import Timetable

MONDAY = datetime(2027, 3, 15, 6)


def listed(result):
    return {title: list(column) for title, column in result.table().items()}


def test_table_and_json_hold_the_rows_of_the_file(backend, tmp_path, monkeypatch):
    monkeypatch.setattr("mpsched.files.write.csv_writer.BLOCK_ROWS", 2)
    rng, path = random.Random(7), tmp_path / "plan.csv"
    problems = [
        mpsched.SingleMachine([0, 1, 2], [4, 2.25, 0], [1, 9, 0], names=["a", 'b,"c"', "007"]),
        mpsched.SingleMachine(processing=[4, 2, 1], due=[9, 1, 3]),
        mpsched.FlowShop([[3, 0], [1, 4], [2, 2]], job_names=[30, 10, 20], machine_names="xy"),
        *(random_shop(rng) for _ in range(5)),
    ]
    for problem in problems:
        goal = problem.objective()
        result = result_of(problem, goal, random_orders(rng, goal.shop), backend)
        result.save(path)
        titles, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        objects = json.loads("".join(schedule_json(Timetable(result))))
        assert all(list(each) == titles == list(result.table()) for each in objects)
        for found in (zip(*listed(result).values()), (each.values() for each in objects)):
            assert [[str(cell).removesuffix(".0") for cell in row] for row in found] == rows
        for schedule in (path, result, result.table(), objects):
            assert mpsched.check(problem, schedule).value == result.value


def test_a_table_has_numbers_dates_and_names_as_such(backend):
    def table(problem):
        return listed(result_of(problem, problem.objective(), [[0]], backend))

    assert table(mpsched.SingleMachine(processing=[0.1], names=["12"]))["job"] == [12]
    assert table(mpsched.SingleMachine(processing=[0.1]))["end"] == [0.1]
    long = Decimal("12345678901234567.5")
    assert table(mpsched.SingleMachine(processing=[long]))["end"] == [long]
    for has_date, start in ((True, MONDAY), (False, timedelta(hours=6))):
        scale = Scale(2, Clock(MONDAY, "hours", Fraction(3600), has_date))
        assert table(shop_of({"007": [{"A": 41}]}, scale=scale)) == {
            "job": ["007"],
            "step": [10],
            "machine": ["A"],
            "start": [start],
            "end": [start + timedelta(hours=20.5)],
        }


def test_a_data_frame_of_the_table_equals_one_of_the_file(backend, tmp_path):
    pandas = pytest.importorskip("pandas")
    result = mpsched.solve(mpsched.FlowShop([[3, 2], [1.5, 4]], job_names="ab"), backend=backend)
    result.save(tmp_path / "plan.csv.gz")
    assert pandas.DataFrame(result.table()).equals(pandas.read_csv(tmp_path / "plan.csv.gz"))


def test_numbers_stay_in_arrays():
    pytest.importorskip("numpy")
    table = mpsched.solve(mpsched.SingleMachine(processing=range(40_000))).table()
    assert [column.dtype.name for column in table.values()] == ["int64"] * 4


def test_save_goes_by_the_ending(tmp_path):
    result = mpsched.solve(mpsched.FlowShop([[3, 2], [1, 4]]))
    starts = {"a.CSV": "job,", "a.svg": "<svg", "a.html": "<!DOCTYPE", "a.txt": "Makespan 7"}
    for name, start in starts.items():
        result.save(str(tmp_path / name))
        assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)
    for path in (tmp_path / "a.pdf", tmp_path / "missing" / "a.csv", "-", None):
        with pytest.raises(mpsched.InputError):
            result.save(path)
    assert {path.name for path in tmp_path.iterdir()} == set(starts)


def test_check_judges_files_and_results(tmp_path):
    shop, path = mpsched.FlowShop([[1, 4, 4, 1], [4, 1, 1, 4]]), tmp_path / "plan.txt"
    passing = result_of(shop, shop.objective(), [[0, 1], [0, 1], [1, 0], [1, 0]])
    assert repr(mpsched.check(shop, passing)) == "Verdict(makespan=12, feasible)"
    assert mpsched.check(shop, passing, objective="total_completion").value == 23
    verdict = mpsched.check(shop, passing, permutation=True)
    assert not verdict and "no common order" in verdict.violations[0]
    assert not mpsched.check(mpsched.FlowShop([[2, 4, 4, 1], [4, 1, 1, 4]]), passing).feasible
    path.write_text("2\n1\n")
    verdict = mpsched.check(shop, path)
    assert (verdict.value, verdict.notes[-1][:18]) == (14, "there are no times")
    for arguments in (("shop.csv", path), (shop, tmp_path / "none.csv"), (shop, 7), (shop, [])):
        with pytest.raises(mpsched.InputError):
            mpsched.check(*arguments)


def test_a_notebook_shows_the_summary_and_the_chart():
    shown = mpsched.solve(mpsched.SingleMachine(processing=[3], names=["<b>"]))._repr_html_()
    assert "optimal (proved)" in shown and shown.count("<svg") == 1
    assert not any(markup in shown for markup in ("<b>", "<script", "<style"))


@pytest.mark.once
def test_the_command_adds_the_rows_to_its_json(cli):
    run = cli("single", "-", "--json", "--schedule", input="job,r,p\nb,06:30,5 min\né,06:00,1 h\n")
    assert json.loads(run.stdout)["schedule"][1] == {
        "job": "b",
        "start": "07:00:00",
        "end": "07:05:00",
        "delivered": "07:05:00",
    }
    assert "--json" in cli("single", "examples/inst.csv", "--schedule").stderr
