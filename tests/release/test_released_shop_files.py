"""Files that 0.2.0 wrote keep opening, and its seeds keep giving the same shops."""

import shutil
from pathlib import Path

import pytest
from release_support import assert_holds, rows, stored_json
from shop_release_support import (
    TABLES,
    among_the_shops,  # noqa: F401
    assert_rows_hold,
    each_file,
    needs_openpyxl,
    table,
)

SCHEDULES = stored_json("0.2.0/schedules.json")
INSTANCES = {
    "jobshop.csv": "--jobs 6 --machines 4 --seed 2",
    "flexible.csv": "--jobs 5 --machines 3 --alternatives 2",
}
BATCH = "batch shop small week* two-shops.txt written/factory -a fifo --objective total_completion"


@pytest.mark.parametrize("name", INSTANCES)
def test_shops_are_generated_as_they_were(run, name):
    assert_rows_hold(rows(run(f"generate shop {INSTANCES[name]}")), table(f"written/{name}"))


def test_a_factory_is_generated_as_it_was(run):
    run("generate shop --factory 12 --seed 3 --output new")
    for name in TABLES:
        assert_rows_hold(table(f"new/{name}.csv"), table(f"written/factory/{name}.csv"))


@pytest.mark.parametrize("name", each_file(*SCHEDULES))
def test_schedules_pass_the_check_and_serve_as_a_start(run, name):
    instance, expected = SCHEDULES[name]["instance"], SCHEDULES[name]["check"]
    assert_holds(run.json(f"check {instance} written/{name}"), **expected)
    found = run.json(f"{expected['problem']} {instance} --start written/{name} -t 0")
    assert found["value"] <= expected["value"]


@pytest.mark.parametrize("name", each_file("factory-plan.csv", "factory-plan.xlsx"))
def test_a_plan_or_results_beside_the_tables_are_no_table(run, name):
    for path in (f"written/{name}", "results.csv"):
        shutil.copy(path, "written/factory")
    assert_holds(run.json(f"check written/factory written/{name}"), **SCHEDULES[name]["check"])


@needs_openpyxl
def test_a_workbook_keeps_its_sheets_and_columns(run):
    from openpyxl import load_workbook

    run("shop written/factory -a atc -o plan.xlsx")
    old, new = load_workbook("written/factory-plan.xlsx"), load_workbook("plan.xlsx")
    assert new.sheetnames[0] == old.sheetnames[0]
    for sheet in old:
        (headings, first, *_), (new_headings, new_first, *_) = sheet.values, new[sheet.title].values
        assert new[sheet.title].max_row == sheet.max_row
        cells = dict(zip(new_headings, new_first))
        assert [kind(cells[heading]) for heading in headings] == list(map(kind, first))


def kind(value):
    return float if isinstance(value, int) else type(value)


def test_a_half_done_batch_resumes(run):
    # Its row spells the no-break space out. `run` would split the name there.
    week = "week\xa012.csv"
    shutil.copy("chain.csv", week)
    words = [week if word == "week*" else word for word in BATCH.split()]
    command = Words([*words, "--schedules", "plans", "-p", "1", "-o", "results.csv"])
    whole, _, cut = Path("results.csv").read_text(encoding="utf-8").rpartition("\n")
    before = rows(whole)
    plans = {
        path: path.read_bytes() for path in Path("plans").iterdir() if "south" not in path.name
    }
    assert cut.startswith("two-shops.txt,south")

    run(command)
    finished, after = Path("results.csv").read_bytes(), table("results.csv")
    assert_rows_hold(after[:4], before)
    assert [(row["file"], row["instance"]) for row in after[4:]] == [
        ("two-shops.txt", "south"),
        ("written/factory", ""),
    ]
    assert {path: path.read_bytes() for path in plans} == plans
    checked = run.json(
        f"check written/factory plans/{after[5]['schedule']} --objective total_completion"
    )
    assert after[5]["value"] == str(checked["value"])
    run(command)
    assert Path("results.csv").read_bytes() == finished


class Words(list):
    """A command that is split already."""

    def split(self):
        return self


def test_a_changed_table_has_its_folder_solved_again(run):
    with open("small/jobs.csv", "a", encoding="utf-8") as jobs:
        jobs.write("D,Gear,5,Red,2027-03-15 06:00,2027-03-16 06:00,1\n")
    run("batch shop small -a fifo --objective total_completion --schedules plans -o results.csv")
    assert [row["jobs"] for row in table("results.csv") if row["file"] == "small"] == ["4"]
