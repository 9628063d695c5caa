"""A row whose name starts with # is a row, and a comment is still a comment."""

import pytest
from reading import general, notes, routes, shop

HEADER = "job,machine,duration\n"


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("name", ["#12", "#A"])
@pytest.mark.parametrize("place", range(3))
def test_among_other_names_it_is_planned_with_a_warning(separator, name, place):
    rows = ["A,Saw,3\n", "B,Mill,2\n"]
    rows.insert(place, f"{name},Saw,5\n")
    problem = general("".join([HEADER, *rows]).replace(",", separator))
    assert routes(problem) == {"A": "Saw 3", name: "Saw 5", "B": "Mill 2"}
    [warning] = problem.warnings
    assert f"'{name}' is taken as a name, on line {place + 2}" in warning


@pytest.mark.parametrize("read", [general, shop])
def test_where_all_names_have_the_sign_there_is_no_doubt(read):
    problem = read(HEADER + "#11,Saw,3\n#11,Mill,1\n#12,Saw,5\n#12,Mill,2\n")
    assert (list(problem.job_names), problem.warnings) == (["#11", "#12"], [])


def test_the_first_row_of_a_table_without_a_header():
    assert list(routes(general("#12,Saw,5\nA,Saw,3\nB,Mill,2\n"))) == ["#12", "A", "B"]


def test_tables_of_names_alone():
    problem = general(
        operations_csv="product,machine,duration\nGear,Presses,3\n",
        jobs_csv="job,product\n11,Gear\n#12,Gear\n",
        machines_csv="machine,group\nOld,Presses\n#2 Press,Presses\n",
    )
    assert routes(problem) == dict.fromkeys(["11", "#12"], "#2 Press 3|Old 3")


def test_a_row_far_down_a_long_file():
    rows = [f"J{job},Saw,{job % 9 + 1}\n" for job in range(3000)]
    rows[1500] = "#12,Saw,5\n"
    assert list(general(HEADER + "".join(rows)).job_names)[1499:1502] == ["J1499", "#12", "J1501"]


@pytest.mark.parametrize("comment", ["#urgent, do these, first", "#rush", "#job,machine,duration"])
def test_words_after_the_sign_are_a_comment(comment):
    problem = general(f"{comment}\n{HEADER}A,Saw,3\n{comment}\nB,Mill,2\n")
    assert (list(problem.job_names), problem.notes) == (["A", "B"], [])


@pytest.mark.parametrize("sign", ["# ", "//", "%"])
def test_a_row_that_is_commented_out_gets_a_note(sign):
    problem = general(f"{HEADER}A,Saw,3\n{sign}C,Saw,5\nB,Mill,2\n")
    assert (list(problem.job_names), notes(problem)) == (
        ["A", "B"],
        "line 3 is a comment and is ignored",
    )
