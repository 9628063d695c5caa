"""In a flow shop, a blank cell or a missing row means that the job skips the machine."""

import pytest
from reading import jobs, notes, refusal, shop

SKIPS = [[5, 0, 3], [7, 8, 0], [0, 4, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "job,M1,M2,M3\nA,5,,3\nB,7,8,\nC,,4,2\n",
        "job\tCut\tWeld\tPack\nA\t5\t\t3\nB\t7\t8\t\nC\t\t4\t2\n",
        "job M1 M2 M3\nA 5 - 3\nB 7 8 -\nC - 4 2\n",
        "5,,3\n7,8,\n,4,2\n",
        "machine,A,B,C\nCut,5,7,\nWeld,,8,4\nPack,3,,2\n",
        "job,machine,p\nA,X,5\nA,Z,3\nB,X,7\nB,Y,8\nC,Y,4\nC,Z,2\n",
        "job,machine,p\nA,X,5\nA,Y,\nA,Z,3\nB,X,7\nB,Y,8\nB,Z,\nC,X,\nC,Y,4\nC,Z,2\n",
        "job,step,machine,p\nA,2,Z,3\nA,1,X,5\nB,1,X,7\nB,2,Y,8\nC,1,Y,4\nC,2,Z,2\n",
        "3 3\n0 5 2 3\n0 7 1 8\n1 4 2 2\n",
        "job,machine 1,time 1,machine 2,time 2,machine 3,time 3\nA,X,5,Z,3,,\nB,X,7,Y,8,,\n"
        "C,,,Y,4,Z,2\n",
        '{"times": [[5, null, 3], [7, 8, null], [null, 4, 2]]}',
    ],
)
def test_a_skip_is_a_time_of_zero_with_a_note(text):
    problem = shop(text)
    assert jobs(problem) == SKIPS and "skips" in notes(problem)


def test_most_jobs_may_skip_the_last_machine():
    assert jobs(shop("9,4,2\n5,6,\n7,8,\n")) == [[9, 4, 2], [5, 6, 0], [7, 8, 0]]


def test_a_machine_that_may_be_misspelled_is_pointed_out():
    problem = shop("job,machine,p\nA,Cut,5\nA,Weld,3\nB,Cut,7\nB,Wled,8\nC,Weld,1\n")
    assert "only line 5 has machine 'Wled'" in notes(problem)


def test_an_order_that_no_job_shows_is_pointed_out():
    problem = shop("job,machine,p\nA,Cut,5\nA,Weld,3\nB,Cut,7\nB,Glue,8\n")
    assert "whether 'Weld' or 'Glue' comes first" in notes(problem)
    assert "comes first" not in notes(shop("job,machine,p\nA,X,5\nA,Y,3\nB,Y,7\nB,Z,8\n"))


@pytest.mark.parametrize(
    "text, words",
    [
        ("job,M1,M2,M3\nA,5,6,3\nB,7,8\n", "line 3: the header has 4 cells"),
        ("5 6 3\n7 8\n9 4 2\n", "line 2"),
        ("2 3\n0 5 1 6 2 3\n0 7 1 8 2\n", "line 3"),
        ("2 3\n0 5 1 6 2 3\n0 7 1 8 9 4\n", "line 3"),
        (
            "job,machine,p\nA,Cut,5\nA,Weld,3\nB,Cut,7\nB,weld,8\n",
            "line 5: the machines 'Weld' and 'weld'",
        ),
        ("job,machine,p\nJ1,X,5\nJ 1,Y,3\nJ2,X,7\nJ2,Y,8\n", "line 3: the jobs 'J1' and 'J 1'"),
    ],
)
def test_a_slip_is_no_skip(text, words):
    assert words in refusal(shop, text)
