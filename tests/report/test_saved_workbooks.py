"""Schedules as .xlsx: what a spreadsheet shows, and what `check` and `--start` read back."""

import random
import sys
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import pytest
from click.testing import CliRunner
from small_shops import random_orders, random_shop, result_of, shop_of

import mpsched
from mpsched.cli import main
from mpsched.files.schedules.reader import read_start
from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import Machine
from mpsched.model.shop import NEVER_DUE
from mpsched.model.units import Clock, Scale

openpyxl = pytest.importorskip("openpyxl")

MONDAY = datetime(2027, 3, 15, 6)
AWKWARD = ["=1+1", "'=1+1", "+SUM(A1)", "007", "1e5", "3-4", "#N/A", "a\x1b[2J", "旋盤", "TRUE"]


def minutes(per_unit=1, origin=MONDAY, has_date=True):
    return Scale(per_unit, Clock(origin, "minutes", Fraction(60), has_date))


def saved(problem, path, backend="python", orders=None):
    """The workbook of some schedule, which reads back as that very schedule."""
    goal = problem.objective()
    result = result_of(problem, goal, orders or random_orders(random.Random(8), goal.shop), backend)
    result.save(path)
    verdict = mpsched.check(problem, path)
    assert verdict.value == result.value, verdict
    assert read_start(path, problem, goal)[0].orders == result.schedule.orders
    return openpyxl.load_workbook(path)


def test_the_three_sheets(tmp_path, backend):
    # A changes over from 0 to 5, works until 60, is closed until 100, and needs 15 more.
    shop = shop_of(
        {"a": [{"A": 70}, {"B": 10}], "b": [{"B": 20}]},
        [Machine("A", {(-1, 0): 5}, Calendar(100, [(0, 60)]))],
        due=[120, NEVER_DUE],
        family=[0, 0],
        scale=minutes(),
    )
    book = saved(shop, tmp_path / "plan.xlsx", backend, [[0, 1], [1, 0]])
    at = {time: MONDAY + timedelta(minutes=time) for time in (0, 5, 20, 115, 120, 125)}
    assert {sheet.title: list(sheet.values) for sheet in book} == {
        "Schedule": [
            ("job", "step", "machine", "start", "end"),
            ("a", 10, "A", at[5], at[115]),
            ("b", 10, "B", at[0], at[20]),
            ("a", 20, "B", at[115], at[125]),
        ],
        "Jobs": [
            ("job", "start", "end", "due", "lateness"),
            ("a", at[5], at[125], at[120], 5),
            ("b", at[0], at[20], None, None),
        ],
        "Machines": [
            ("machine", "operations", "busy", "changeover", "idle", "closed", "load"),
            ("A", 1, 70, 5, 10, 40, pytest.approx(75 / 85)),
            ("B", 2, 30, 0, 95, 0, 0.24),
        ],
    }
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert book["Schedule"].column_dimensions["D"].width > len("Mon 2027-03-15 06:00")


def test_names_stay_text(tmp_path):
    shop = mpsched.FlowShop([[1, 2]] * len(AWKWARD), job_names=AWKWARD, machine_names=["@A1", "1"])
    book = saved(shop, tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in book["Jobs"]["A"][1:]] == [
        name.replace("\x1b", "\\x1b") for name in AWKWARD
    ]


@pytest.mark.parametrize(
    "scale",
    [
        Scale(1000),
        minutes(60),
        minutes(10**7),
        minutes(1, has_date=False),
        minutes(1, datetime(2027, 3, 15, 23, 58, tzinfo=timezone(timedelta(hours=9)))),
        minutes(1, datetime(1899, 12, 31, 23, 50)),
    ],
    ids=["decimals", "seconds", "microseconds", "no date", "zone", "before 1900"],
)
def test_any_times_are_read_back(scale, tmp_path):
    shop = random_shop(random.Random(9))
    shop.scale = scale
    assert saved(shop, tmp_path / "plan.xlsx").sheetnames == ["Schedule", "Jobs", "Machines"]


def test_a_number_too_long_for_a_cell_keeps_its_digits(tmp_path):
    jobs = mpsched.SingleMachine(processing=[Decimal("1.125"), 10**14], due=[0, 0])
    sheet = saved(jobs, tmp_path / "plan.xlsx", orders=[[0, 1]])["Schedule"]
    assert [cell.value for cell in sheet["C"][1:]] == [1.125, "100000000000001.125"]


def test_the_schedule_is_found_among_a_planners_own_sheets(tmp_path):
    shop, path = mpsched.FlowShop([[1, 2], [3, 4]]), tmp_path / "plan.xlsx"
    book = saved(shop, path)
    book.create_sheet("Remarks", 0).append(["ask Sam"])
    book["Schedule"]["D2"] = 99
    book.save(path)
    assert mpsched.check(shop, path).violations[0].startswith("line 2: job")


@pytest.mark.parametrize("lacking", ["openpyxl", "rows"])
def test_the_command_refuses_before_it_solves(lacking, tmp_path, monkeypatch):
    if lacking == "openpyxl":
        monkeypatch.setitem(sys.modules, "openpyxl", None)
    else:
        monkeypatch.setattr("mpsched.files.write.schedule_workbook.MAX_ROWS", 3)
    monkeypatch.setattr("mpsched.cli.solving.solve", lambda *_, **__: pytest.fail("it solved"))
    arguments = ["flowshop", "-", "-o", str(tmp_path / "plan.xlsx")]
    run = CliRunner().invoke(main, arguments, input="job,M1,M2\na,1,2\nb,3,4\n")
    assert run.exit_code == 2 and lacking in run.output and ".csv" in run.output
    assert not list(tmp_path.iterdir())
