"""What a workbook's cell means: its format, a formula's error, escapes, and the strict form."""

import io
import re
import zipfile
from datetime import datetime, timedelta

import pytest
from reading import exact, general, jobs, refusal, routes, shop, single, workbook

import mpsched

HEADER = ["job", "machine", "duration"]


def formatted(rows, **formats):
    """A workbook with a number format for each cell or column that is named."""

    def restyle(book):
        for place, shown in formats.items():
            cells = book["Plan"][place]
            for cell in cells if isinstance(cells, tuple) else [cells]:
                cell.number_format = shown

    return workbook(restyle, Plan=rows)


def rewritten(content, change):
    """The workbook with `change` applied to the XML of each part, given its name."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name).decode()))
    return changed.getvalue()


@pytest.mark.parametrize(
    "shown",
    [
        r'_-* #,##0.00\ _€_-;\-* #,##0.00\ _€_-;_-* "-"??\ _€_-;_-@_-',
        r"#,##0.00\ _$",
        r"0_%",
        r"*£0",
        r"[$-407]0.0",
        r'"M"0',
        r'0 "h" 00 "min"',
    ],
)
def test_padding_is_no_price(shown):
    rows = [["job", "Cut", "Weld"], ["A", 5, 6.5], ["B", 7, 8]]
    assert jobs(shop(formatted(rows, C=shown))) == exact("5 6.5 / 7 8")


@pytest.mark.parametrize(
    "shown, text",
    [(r'_-* #,##0.00\ "€"_-', "85€"), ("[$CHF-807] 0", "85$"), ('0"%"', "85%"), ("0%", "8500%")],
)
def test_a_price_or_a_percentage_is_no_time(shown, text):
    assert f"'{text}'" in refusal(single, formatted([["r", "p"], [0, 4], [0, 85]], B3=shown))


@pytest.mark.parametrize(
    "shown, value, minutes",
    [
        ('0 "h"', 2, "120"),
        (r"0.0\ \h", 1.125, "67.5"),
        ('General" Std."', 2, "120"),
        ('[Blue]0 "h/pc";[Red]-0', 2, "120"),
        ('0"d"_)', 1, "1440"),
        ('0.00000 "h"', 0.00001, "0.0006"),
        ('0, "h"', 2000, "120"),
    ],
)
def test_a_unit_that_the_format_shows_counts(shown, value, minutes):
    content = formatted([HEADER, ["A", "Saw", 30], ["A", "Oven", value]], C2='0 "min"', C3=shown)
    assert routes(general(content)) == {"A": f"Saw 30 > Oven {minutes}"}


def test_units_in_the_formats_of_two_columns():
    rows = [["job", "p", "due"], ["A", 90, 2], ["B", 30, -1]]
    assert jobs(single(formatted(rows, B='0 "min"', C='0 "h"'))) == [[0, 90, 120], [0, 30, -60]]


def test_a_quantity_in_metres_is_no_time():
    content = formatted([[*HEADER, "quantity"], ["A", "Saw", 2, 40]], D='0 "m"')
    assert routes(general(content)) == {"A": "Saw 80"}


@pytest.mark.parametrize("in_workbook", [False, True])
@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NV", "#¡REF!"])
@pytest.mark.parametrize(
    "table",
    [
        "job,step,machine,duration/A,Cut,Saw,1/A,{},Mill,2",
        "job,machine,duration/A,Saw,1/{},Mill,2/B,Saw,3",
        "job,machine,duration/A,Saw,1/A,{},2",
        "job,step,Saw,Mill/A,1,3,4/A,2,{},5",
        "job,step,M1,M2/A,1,3,4/A,2,{},5",
        "job,duration,M1,M2/A,3,x,x/B,2,x,{}",
        "job,route,times/A,Saw > Mill,1;2/B,{},3",
        "job,M1,M2/A,3,4/{},2,5",
    ],
)
def test_a_failed_formula_is_refused_where_it_would_count(table, error, in_workbook):
    rows = [row.format(error).split(",") for row in table.split("/")]
    content = workbook(Plan=rows) if in_workbook else "\n".join(map(",".join, rows))
    assert f"line 3: '{error}'" in refusal(general, content)


@pytest.mark.parametrize("read", [general, shop])
@pytest.mark.parametrize("error", ["#REF!", "#N/A"])
def test_a_failed_formula_heads_no_machine(read, error):
    assert f"'{error}' stands among the machines" in refusal(read, f"job,Saw,{error}\nA,1,2\n")


STEPS = "job,machine,duration\nA,Saw,1\nB,Saw,1\n"
ROUTINGS = "product,machine,duration\nA,Saw,1\nB,Saw,1\n"
SETUPS = "from,to,time\n*,*,10\n"


@pytest.mark.parametrize(
    "tables",
    [
        {"operations_csv": STEPS, "jobs_csv": "job,family\nA,Red\nB,#N/A\n"},
        {"operations_csv": "job,machine,duration,family\nA,Saw,1,Red\nB,Saw,1,#N/A\n"},
        {"operations_csv": ROUTINGS, "products_csv": "product,family\nA,Red\nB,#N/A\n"},
    ],
)
def test_a_failed_formula_is_refused_as_a_family_where_there_are_setups(tables):
    assert mpsched.solve(general(**tables)).value == 2
    message = refusal(general, None, **tables, setups_csv=SETUPS)
    assert "line 3: '#N/A' stands in column 'family'; mend the formula" in message


def test_a_failed_formula_does_no_harm_as_the_family_of_an_unused_product():
    products = "product,family\nA,Red\nB,Blue\nC,#N/A\n"
    problem = general(operations_csv=ROUTINGS, products_csv=products, setups_csv=SETUPS)
    assert mpsched.solve(problem).value == 12


def test_a_failed_formula_in_an_unused_column_does_no_harm():
    problem = general("job,machine,duration,customer\nA,Saw,1,#N/A\nB,Saw,2,Acme\n")
    assert routes(problem) == {"A": "Saw 1", "B": "Saw 2"} and not problem.warnings


def with_shared_strings(content):
    """As Excel saves text: in one list, to which the cells refer."""
    texts = []

    def refer(found):
        texts.append(f"<si>{found[1]}</si>")
        return f't="s"><v>{len(texts) - 1}</v>'

    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    if "xl/sharedStrings.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist():
        return content
    inline = re.compile('t="inlineStr"><is>(.*?)</is>', re.DOTALL)
    file = io.BytesIO(
        rewritten(content, lambda _, xml: inline.sub(refer, xml).replace("</Types>", entry))
    )
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", f'<sst xmlns="{space}">{"".join(texts)}</sst>')
    return file.getvalue()


@pytest.mark.parametrize("saved", [bytes, with_shared_strings])
def test_escapes_are_decoded_once(saved):
    names = {
        "Gear_x000D_": "Gear",
        "Big_x000D_\nshaft": "Big\nshaft",
        "Pin_x0020_7": "Pin 7",
        "A_x005F_x0042_": "A_x0042_",
        "_xD83D__xDE00_": "\U0001f600",
        "ax005F_b": "ax005F_b",
    }
    content = saved(workbook(Plan=[HEADER, *([name, "Saw", 1] for name in names)]))
    assert list(general(content).job_names) == list(names.values())


def test_a_name_that_looks_like_an_escape_is_written_as_itself(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    problem = mpsched.FlowShop([[1], [2], [3]], job_names=["A_x0042_", "AB", "_x0041_x0042_"])
    mpsched.solve(problem).save(tmp_path / "plan.xlsx")
    sheet = zipfile.ZipFile(tmp_path / "plan.xlsx")
    assert b"A_x005F_x0042_" in b"".join(map(sheet.read, sheet.namelist()))
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Jobs"]["A3"].value == "AB"
    assert mpsched.check(problem, tmp_path / "plan.xlsx").feasible


def test_a_strict_workbook():
    rows = [["job", "release", "duration"], ["A", datetime(2027, 3, 15, 6), timedelta(hours=1)]]
    rows += [["B", datetime(2027, 3, 15, 14), timedelta(hours=26)]]
    moments = {
        "B2": "2027-03-15T06:00:00.000",
        "B3": "2027-03-15T13:59:59.99999999999680325",
        "C2": "00:59:59.99999999999999",
        "C3": "1900-01-01T02:00:00.000",
    }

    def strict(_, xml):
        for kind in ("spreadsheetml/2006/main", "officeDocument/2006/relationships"):
            new = "http://purl.oclc.org/ooxml/" + kind.replace("2006/", "")
            xml = xml.replace(f"http://schemas.openxmlformats.org/{kind}", new)
        for cell, text in moments.items():
            xml = re.sub(rf'(r="{cell}" s="\d+") t="n"><v>[^<]*', rf'\1 t="d"><v>{text}', xml)
        return xml.replace("<workbook ", '<workbook conformance="strict" ')

    problem = single(rewritten(workbook(Plan=rows), strict))
    assert jobs(problem) == [[0, 60, 0], [480, 1560, 0]]
    assert problem.scale.moment(0) == "2027-03-15 06:00:00"


def test_a_hidden_row_gets_a_warning():
    def hide(book):
        book["Plan"].row_dimensions[3].hidden = True

    problem = general(workbook(hide, Plan=[HEADER, ["A", "Saw", 1], ["B", "Saw", 2]]))
    assert ["row 3 is hidden" in warning for warning in problem.warnings] == [True]


@pytest.mark.parametrize("read", [general, single])
def test_due_at_moves_a_cell_that_shows_only_a_date_but_no_real_midnight(read):
    rows = [["job", "duration (h)", "due"]]
    rows += [[job, 1, datetime(2027, 3, 16, hour)] for job, hour in zip("ABC", (0, 0, 9))]
    content = formatted(rows, C2="yyyy-mm-dd", C3="yyyy-mm-dd hh:mm", C4="yyyy-mm-dd hh:mm")
    problem = read(content, now="2027-03-15 00:00", due_at="17:00")
    assert [problem.scale.number(int(due)) for due in problem.view().due] == [41, 24, 33]
