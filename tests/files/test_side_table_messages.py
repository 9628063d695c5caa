"""What is said of a changeover matrix, and of a column that is blank on purpose."""

import pytest

import mpsched

OPERATIONS = "job,machine,duration (min),family\nA,Saw,60,Red\nB,Saw,45,Blue\n"


def read(folder, **tables):
    for name, text in {"operations": OPERATIONS, **tables}.items():
        (folder / f"{name}.csv").write_text(text)
    return mpsched.read_shop(folder, now="2027-03-15 06:00")


@pytest.mark.parametrize("diagonal", ["0", "", "-"])
def test_a_matrix_without_a_unit_is_told_where_to_put_one(tmp_path, diagonal):
    matrix = f",Red,Blue\nRed,{diagonal},10\nBlue,20,{diagonal}\n"
    assert read(tmp_path, setups=matrix).warnings == [
        "setups: the matrix has no unit, and is taken as minutes; "
        "put the unit in its corner, as in 'from (min)', or give --unit"
    ]
    assert read(tmp_path, setups="from (min)" + matrix).warnings == []


def test_a_bad_cell_of_a_matrix_names_no_column_that_the_file_lacks(tmp_path):
    with pytest.raises(mpsched.InputError, match="line 2: 'n/a' in the matrix is not a number"):
        read(tmp_path, setups="from (min),Red,Blue\nRed,0,n/a\nBlue,20,0\n")


@pytest.mark.parametrize(
    "table",
    [
        {"shifts": "machine,days,start,end\n,Mon-Fri,06:00,14:00\n"},
        {"downtime": "Machine,start,end\n,2027-03-16 06:00,2027-03-16 08:00\n"},
        {"setups": "machine,from,to,time (min)\n,Red,Blue,10\n,Blue,Red,20\n"},
    ],
)
def test_a_blank_machine_means_every_machine_and_gets_no_note(tmp_path, table):
    assert read(tmp_path, **table).notes == []
