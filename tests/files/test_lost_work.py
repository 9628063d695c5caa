"""Tables, rows and columns that the plan would lose get a warning, or are refused."""

import os
from pathlib import Path

import pytest
from reading import general, notes, refusal, routes, shop, single, source, workbook

import mpsched
from mpsched.files.read import Source
from mpsched.generate.shops import factory

pytestmark = pytest.mark.once

MONDAY = "2027-03-15 06:00"
STEPS = "job,step,machine,duration\nA,1,Saw,30\nA,2,Mill,40\nB,1,Mill,50\nB,2,Saw,20\n"
ROUTINGS = (
    "product,step,machine,setup,time per piece\nGear,10,Saw,5,2\nGear,20,Mill,1,3\n"
    "Gear,30,Paint,0,1\nPin,10,Mill,1,4\nPin,20,Paint,0,1\n"
)
ORDERS = "job,product,quantity\nA,Gear,10\nB,Pin,2\n"
HEADERS = {
    "jobs": "job,due",
    "machines": "machine,group",
    "setups": "machine,from,to,time",
    "shifts": "machine,days,start,end",
    "downtime": "machine,start,end",
}


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def columns(text):
    return {heading: cells for heading, *cells in zip(*rows(text))}


@pytest.fixture(params=["folder", "workbook", "python"])
def read(request, tmp_path_factory):
    """Reads tables that are written as CSV, by each of the ways in which they can come."""

    def from_tables(operations, **tables):
        tables = {"operations": operations, **tables}
        if request.param == "python":
            return mpsched.Shop(**{name: columns(text) for name, text in tables.items()})
        if request.param == "workbook":
            book = workbook(**{name: rows(text) for name, text in tables.items()})
            return mpsched.read_shop(Source("week.xlsx", book))
        folder = tmp_path_factory.mktemp("week")
        for name, text in tables.items():
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return mpsched.read_shop(folder)

    return from_tables


def warning(problem):
    assert len(problem.warnings) == 1, problem.notes
    [text] = problem.warnings
    return text


def with_column(text, heading, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), (heading, *cells)))


@pytest.mark.parametrize("kind", HEADERS)
@pytest.mark.parametrize("headed", [False, True])
def test_a_table_without_rows_gets_a_warning(read, kind, headed):
    problem = read(STEPS, **{kind: HEADERS[kind] * headed})
    assert f"the {kind} table has no rows" in warning(problem)
    assert routes(problem)["A"] == "Saw 30 > Mill 40"


@pytest.mark.parametrize("text", ["", "job,product,quantity\n", "job,product\n,\n"])
def test_routings_without_orders_are_refused(read, text):
    with pytest.raises(mpsched.InputError, match="jobs table has no rows, so there is nothing"):
        read(ROUTINGS, jobs=text)


def test_an_empty_table_gives_way_to_a_filled_one():
    problem = general(operations_csv=ROUTINGS, jobs_csv="job,product\n", export_csv=ORDERS)
    assert list(routes(problem)) == ["A", "B"] and "it is ignored" in warning(problem)


def test_empty_operations_are_named():
    assert "operations.csv: the operations table has no rows" in refusal(
        general, None, operations_csv="", shifts_csv="", machines_csv=""
    )
    assert "operations table" in warning(general(operations_csv="", jobs_csv="job,duration\nA,3\n"))


@pytest.mark.parametrize(
    "text",
    [
        f"Operations\n{STEPS}\nShifts\n",
        f"Operations\n{STEPS}\nShifts\n{HEADERS['shifts']}\n",
        '{"operations": [{"job": "A", "machine": "M", "duration": 3}], "shifts": []}',
    ],
)
def test_an_empty_table_inside_a_file_gets_a_warning(text):
    assert warning(general(text))


def test_a_table_on_a_hidden_sheet_gets_a_warning():
    def hide(book):
        book["Downtime"].sheet_state = book["Lists"].sheet_state = "hidden"

    book = workbook(hide, Steps=rows(STEPS), Downtime=rows("start,end\n1,5"), Lists=[["a"]])
    assert "hidden sheet 'Downtime'" in warning(mpsched.read_shop(source(book)))


def test_a_blank_sheet_that_is_no_table_says_nothing():
    assert not mpsched.read_shop(source(workbook(Sheet1=rows(STEPS), Sheet2=[]))).notes


@pytest.mark.parametrize(
    "name", ["shifts.xlsb", "jobs.parquet", "week 12.xlsb", "Shifts.pdf", "shifts"]
)
def test_a_table_in_another_format_gets_a_warning(tmp_path, name):
    (tmp_path / "operations.csv").write_text(STEPS)
    for harmless in ("operations.parquet", "drawing.pdf", "setup.py", "~$shifts.xlsb"):
        (tmp_path / harmless).write_bytes(b"\0")
    assert not mpsched.read_shop(tmp_path).notes
    (tmp_path / name).write_bytes(b"PK\x03\x04")
    assert f"'{name}', which is no CSV" in warning(mpsched.read_shop(tmp_path))


def test_routings_whose_orders_cannot_be_read_are_refused(tmp_path):
    (tmp_path / "operations.csv").write_text(ROUTINGS)
    (tmp_path / "jobs.parquet").write_bytes(b"PAR1")
    assert "cannot be read, so there is nothing to plan" in refusal(mpsched.read_shop, tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_link_to_nothing_is_refused(tmp_path):
    (tmp_path / "operations.csv").write_text(STEPS)
    (tmp_path / "shifts.csv").symlink_to(tmp_path / "gone")
    assert "shifts.csv: cannot be read" in refusal(mpsched.read_shop, tmp_path)


@pytest.mark.parametrize(
    "name, text, matters",
    [
        ("crews", "crew,count\nWelder,2\n", True),
        ("rush_orders", "job,due\nC,5\n", True),
        ("extra", "supplier,lead time (days)\nAcme,3\n", True),
        ("export", "", True),
        ("export", "machine,days,start,end\n", True),
        ("customers", "name,city\nAcme,Leeds\n", False),
        ("rates", "machine,cost per hour\nSaw,40\nMill,60\n", False),
    ],
)
def test_an_unused_table_gets_a_warning_if_it_may_matter(name, text, matters):
    tables = {"operations_csv": STEPS, "jobs_csv": "job,due\nA,5\nB,6\n", f"{name}_csv": text}
    problem = general(**tables)
    assert "ignored" in notes(problem) and len(problem.warnings) == matters


@pytest.mark.parametrize("blank", ["", "-"])
def test_a_blank_time_beside_a_setup_gets_a_warning(read, blank):
    steps = ROUTINGS.replace("Mill,1,3", f"Mill,1,{blank}")
    problem = read(steps, jobs=ORDERS)
    assert "line 3 has a setup" in warning(problem)
    assert routes(problem)["A"] == "Saw 25 > Mill 1 > Paint 10"
    assert not read(steps, jobs="job,product,quantity\nB,Pin,2\n").warnings
    assert not read(ROUTINGS.replace("Mill,1,3", "Mill,1,0"), jobs=ORDERS).warnings


@pytest.mark.parametrize("name", ["Gear (new)", "OLD Gear", "Gear_v2", "Sprocket"])
@pytest.mark.parametrize("step", [10, 20, 30])
def test_a_step_under_another_name_gets_a_warning(read, name, step):
    text = warning(read(ROUTINGS.replace(f"Gear,{step}", f"{name},{step}"), jobs=ORDERS))
    assert f"'{name}', which no job needs, but it looks like a step of 'Gear'" in text


def test_a_step_under_another_name_without_orders_or_step_numbers():
    assert "as another job" in warning(general(ROUTINGS.replace("Gear,20", "Gear (new),20")))
    steps = "product,machine,time per piece\nGear,Saw,1\nGear (new),Mill,2\nPin,Saw,1\n"
    assert "'Gear (new)'" in warning(general(operations_csv=steps, jobs_csv=ORDERS))


def test_a_whole_routing_under_a_like_name_is_another_product(read):
    others = "Gear (new),10,Saw,5,2\nGear (new),20,Mill,1,3\nRod,10,Saw,1,1\n"
    assert not read(ROUTINGS + others, jobs=ORDERS).warnings


@pytest.mark.parametrize(
    "setups",
    [
        "from/to,A,B\nA,0,X\nB,7,0\n",
        "from/to,B,A\nB,x,7\nA,x,x\n",
        "from/to,A,B\nA,0,not allowed\nB,7,0\n",
        "from,to,time\nB,A,7\nA,B,∞\n",
    ],
)
def test_a_forbidden_changeover_is_refused(read, setups):
    with pytest.raises(mpsched.InputError, match="line .: .* from 'A' to 'B'.* a time so long"):
        read(STEPS, setups=setups)


def test_a_mark_on_a_changeover_that_cannot_happen_is_harmless(read):
    steps = STEPS + "C,1,Mill,5\n"
    problem = read(steps, setups="Saw,A,B,C,Old\nA,X,5,X,X\nB,7,X,X,X\nC,X,X,X,X\nOld,X,X,X,X\n")
    saw = problem.view().machines[list(problem.machine_names).index("Saw")]
    assert saw.changeovers == {(0, 1): 5, (1, 0): 7} and not problem.warnings


@pytest.mark.parametrize("setups", ["from/to,A,B\nA,-,-\nB,7,-\n", "from,to,time\nA,B,\nB,A,7\n"])
def test_a_changeover_without_a_time_gets_a_warning(read, setups):
    assert "no time for the changeover from 'A' to 'B'" in warning(read(STEPS, setups=setups))


def test_a_family_that_lost_its_changeovers_to_another_name_gets_a_warning(read):
    jobs, setups = "job,family\nA,Red\nB,Blue\n", "from/to,Red,Navy\nRed,0,5\nNavy,7,0\n"
    assert "'Navy'" in warning(read(STEPS, jobs=jobs, setups=setups))
    assert "'Navy'" in warning(read(STEPS, jobs=jobs, setups=setups.replace("Navy", "Blue", 1)))


@pytest.mark.parametrize(
    "heading, idle, busy",
    [
        ("Outside Lead Time (days)", "", "3"),
        ("Subcontract Days", "0", "3"),
        ("Wait Time (h)", "0", "1.5"),
        ("Lead Time", "", "3-5 days"),
        ("Qty Shipped", "0", "4"),
        ("Wartezeit", "0", "4"),
        ("Plating", "", "3 days"),
        ("Status", "Released", "Done"),
        ("Qty Completed", "0", "12"),
        ("% Complete", "0%", "50%"),
        ("Actual End", "", "2027-03-12 10:00"),
        ("Crew", "", "Welder"),
    ],
)
def test_an_unused_column_of_times_or_progress_gets_a_warning(read, heading, idle, busy):
    problem = read(with_column(STEPS, heading, idle, busy, idle, idle))
    assert f"column '{heading}' is ignored, but" in warning(problem)
    assert routes(problem)["A"] == "Saw 30 > Mill 40"
    jobs = with_column("job,due\nA,5\nB,6\n", heading, idle, busy)
    assert f"column '{heading}' is ignored, but" in warning(read(STEPS, jobs=jobs))
    assert not read(with_column(STEPS, heading, *[idle] * 4)).warnings


def test_harmless_columns_share_one_note(read):
    steps = with_column(STEPS, "Description", "cut", "face", "face", "cut")
    steps = with_column(with_column(steps, "Cost per hour", 4, 5, 5, 4), "Drawing", 7, 7, 8, 8)
    problem = read(steps)
    assert not problem.warnings
    assert problem.notes == ["columns 'Description', 'Cost per hour', 'Drawing' are ignored"]


def test_one_machine_and_a_line_tell_their_unused_columns_apart_too():
    problem = single("job,r,p,q,colour,customer,status\nA,0,3,1,red,X,done\nB,1,2,1,red,X,open\n")
    assert "'status'" in warning(problem) and "'colour', 'customer' are" in notes(problem)
    assert "'qty'" in warning(shop("job,M1,M2,qty\nA,1,2,5\nB,3,4,1\n"))
    assert "--columns" in warning(single("job,p,foo\nA,3,17\nB,2,9\n"))


@pytest.mark.parametrize(
    "tables, words",
    [
        ({"operations": STEPS.replace("B,1,Mill", "B,1,Mil")}, "machines table"),
        ({"operations": STEPS.replace("B,1", ",3")}, "fill it in"),
        ({"operations": STEPS.replace("machine", "department")}, "call it 'machine'"),
        ({"operations": "job,machine,duration,quantity\nA,M,3,10\n"}, "'per piece'"),
        ({"operations": "job,step,machine,duration\nA,cut,M,1\nA,bend,N,1\nA,cut,M,1\n"}, "number"),
        ({"jobs": "job,due\nA,5\n"}, "lacks 'B'"),
        ({"jobs": "job,due\nA,5\nB,5\nC,5\n"}, "no operations for 'C'"),
        ({"jobs": "job,start\nA,5\nB,0\n"}, "call it 'release'"),
        ({"jobs": "job,Wanted\nA,2027-03-16\nB,2027-03-17\n"}, "call it 'due'"),
        ({"operations": ROUTINGS, "jobs": ORDERS.replace("10", "")}, "fill in each quantity"),
        ({"operations": ROUTINGS, "jobs": ORDERS.replace("quantity", "Antal")}, "'Antal'"),
        ({"operations": with_column(STEPS, "due", 1, 1, 6, 6), "jobs": "job,due\nA,5\nB,6\n"},
         "differs from line 2"),
        ({"machines": "machine,production capacity\nSaw,1\nMill,2\n"}, "'count'"),
        ({"downtime": "machine,start,end,repeat\nSaw,1,2,weekly\n"}, "only once"),
    ],
)  # fmt: skip
def test_a_guess_that_changes_the_plan_says_how_to_settle_it(tables, words):
    tables = {f"{name}_csv": text for name, text in {"operations": STEPS, **tables}.items()}
    assert words in warning(general(**tables))


def test_tables_as_documented_give_no_warning():
    example = Path(__file__).parents[2] / "examples" / "factory"
    assert not mpsched.read_shop(example, now=MONDAY).notes
    for orders in (1, 5, 60):
        tables = {name: list(own) for name, own in factory(orders, orders).items()}
        given = {name: {head: cells for head, *cells in zip(*own)} for name, own in tables.items()}
        assert not mpsched.Shop(**given, now=MONDAY).warnings
