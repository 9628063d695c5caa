"""Second tables, tables on their side, nested data, and numbers among the titles."""

import pytest
from reading import jobs, notes, refusal, shop, single

from mpsched.files.grids.memory import memory_grid

MATRIX = [[5, 6], [7, 8], [9, 4]]
HEADED = "job,Cut,Weld\nA,5,6\nB,7,8\nC,9,4\n"
WITH_DUE = [[0, 6, 9], [1, 3, 5], [2, 4, 20]]
JOBS = "job,r,p,d\nA,0,6,9\nB,1,3,5\nC,2,4,20\n"


@pytest.mark.parametrize(
    "text",
    [
        "job,Cut,Weld,,Setting,Value\nA,5,6,,Shifts,2\nB,7,8,,Staff,4\nC,9,4,,,\n",
        "job,Cut,Weld,,,\nA,5,6,,Makespan,26\nB,7,8,,,\nC,9,4,,,\n",
        "job,Cut,Weld,,job,Cut,Weld\nA,5,6,,A,5,11\nB,7,8,,B,12,20\nC,9,4,,C,21,25\n",
        "Machine,Rate,,job,Cut,Weld\nCut,40,,A,5,6\nWeld,55,,B,7,8\n,,,C,9,4\n",
        HEADED + "\nMachine,Cost per hour\nCut,40\nWeld,55\n",
        HEADED + "\njob,start,end\nA,0,11\nB,5,20\nC,12,25\n",
        HEADED + "\nCompletion times\n" + HEADED.replace("5,6", "5,11"),
        HEADED + "job,due\nA,20\nB,30\nC,40\n",
        "Machine,Rate\nCut,40\nWeld,55\n\n" + HEADED,
        "3 2\n5 6\n7 8\n9 4\nDue dates\n20 30 40\n",
        "3 2\n5 7 9\n6 8 4\n\nDue dates:\n20 30 40\nWeights\n1 2 1\n",
        "3 2\nProcessing times\n5 6\n7 8\n9 4\nDeadlines\n20\n30\n40\n",
        "3 2\n5 6\n7 8\n9 4\nDue dates: 20 30 40\n",
        "3 2\n5 6\n7 8\n9 4\n# due dates\n20 30 40\n",
        "5;6\n7;8\n9;4\n\nLiefertermine\n20;30;40\n",
        "3 2\n0 5 1 6\n0 7 1 8\n0 9 1 4\nduedate\n20\n30\n40\n",
    ],
)
def test_a_second_table_is_no_part_of_a_flow_shop(text):
    problem = shop(text)
    assert jobs(problem) == MATRIX and "second table" in notes(problem)


@pytest.mark.parametrize(
    "text",
    [
        JOBS + "\nShift,Hours\nEarly,8\nLate,7\n",
        "job,r,p,d,,Note,Value\nA,0,6,9,,Staff,2\nB,1,3,5,,,\nC,2,4,20,,,\n",
        "job,r,p\nA,0,6\nB,1,3\nC,2,4\n\njob,due\nC,20\nA,9\nB,5\n",
        "job,r,p,,job,due\nA,0,6,,C,20\nB,1,3,,A,9\nC,2,4,,B,5\n",
        "r p\n0 6\n1 3\n2 4\n\nDue dates\n9 5 20\n",
    ],
)
def test_a_second_table_may_add_a_column_for_one_machine(text):
    problem = single(text)
    assert jobs(problem) == WITH_DUE and "second table" in notes(problem)


def test_an_empty_column_alone_starts_no_table():
    assert jobs(shop("job,,Cut,,Weld\nA,,5,,6\nB,,7,,8\nC,,9,,4\n")) == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        JOBS + "\nRush orders\nD,0,1,2\nE,0,1,2\n",
        JOBS + "\nDue this week\nD,0,1,2\nE,0,1,2\n",
        JOBS + "\njob,r,p,d\nD,0,1,2\nE,0,1,2\n",
        JOBS + "\nD,n/a,n/a,n/a\nE,0,1,2\n",
        "job,p\nA,6\nB,3\n\njob,due\nA,9\nX,5\n",
        "p = 6, 3, 4\nd = 9, 5\n",
        '{"p": [6, 3, 4], "r": [0, 1]}',
        '{"p": [6, null, 4], "r": [0, 1, 2]}',
        '{"p": [6, 3, 4], "r": [0, 1',
    ],
)
def test_no_job_is_lost_to_a_second_table(text):
    assert refusal(single, text).startswith("in.csv")


@pytest.mark.parametrize(
    "text",
    [
        "Job,B,D,P\nRelease date,0,1,2\nProcessing time,6,3,4\nDue date,9,5,20\n",
        "Auftrag;1;2;3\nGewicht;1;1;2\nDauer;6;3;4\nFreigabe;0;1;2\nTermin;9;5;20\n",
        "j 1 2 3\nr_j 0 1 2\np_j 6 3 4\nd_j 9 5 20\n",
        "Job A B C\nRelease date 0 1 2\nProcessing time 6 3 4\nDue date 9 5 20\n",
        "Week 9\nJobs: A, B, C\nRelease: 0, 1, 2\nProcessing: 6, 3, 4\nDue: 9, 5, 20\n",
        "p = 6, 3, 4\nr = 0, 1, 2\nd = 9, 5, 20\n",
        "Exercise 4\nn = 3\np=6 3 4\nr=0 1 2\nd=9 5 20\nw=1 1 2\n",
        "p = 6,0; 3,0; 4,0\nr = 0; 1; 2\nd = 9; 5; 20\n",
        "n = 3;\nr = [0, 1, 2]; % releases\np = [6, 3,\n  4];\nd = [9, 5, 20];\n",
        "int p[] = {6, 3, 4};\nint r[] = {0, 1, 2};\nint d[3] = {9, 5, 20};\n",
        "p <- c(6, 3, 4)\nr <- c(0, 1, 2)\nd <- c(9, 5, 20)\n",
        "release: [0, 1, 2]\nprocessing: [6, 3, 4]\ndue: [9, 5, 20]\n",
        "Processing times\n6 3 4\nRelease dates\n0 1 2\nDue dates\n9 5 20\n",
        '{"n": 3, "processing_times": [6, 3, 4], "release_dates": [0, 1, 2], "due": [9, 5, 20]}',
        '[{"r": 0, "p": 6, "d": 9}, {"r": 1, "p": 3, "d": 5}, {"d": 20, "r": 2, "p": 4}]',
        '{"r": 0, "p": 6, "d": 9}\n{"r": 1, "p": 3, "d": 5}\n{"r": 2, "p": 4, "d": 20}\n',
        "{'jobs': {'A': {'r': 0, 'p': 6, 'd': 9}, 'B': {'r': 1, 'p': 3, 'd': 5},"
        " 'C': {'r': 2, 'p': 4, 'd': 20}}}",
        '{"p": {"A": 6, "B": 3, "C": 4}, "r": {"A": 0, "B": 1, "C": 2}, "d": {"C": 20, '
        '"A": 9, "B": 5}}',
        '{"columns": ["r", "p", "d"], "data": [[0, 6, 9], [1, 3, 5], [2, 4, 20]]}',
        "Press line\nShift\n2\n" + JOBS,
        "2027\n" + JOBS,
        "Order\n5000000000\n\nWeek\n11\n" + JOBS,
        "12\nPress line\n" + JOBS,
        "[Plan]\nWeek = 11\n" + JOBS,
    ],
)
def test_shapes_of_one_machine(text):
    assert jobs(single(text)) == WITH_DUE


@pytest.mark.parametrize(
    "text",
    [
        '{"n_jobs": 3, "n_machines": 2, "times": [[5, 7, 9], [6, 8, 4]]}',
        '{"name": "x", "jobs": ["A", "B", "C"], "machines": ["X", "Y"], "p": [[5, 6], [7, '
        "8], [9, 4]]}",
        '{"machines": ["X", "Y"], "p": [[5, 7, 9], [6, 8, 4]], "due_dates": [1, 2, 3]}',
        '{"instance": {"size": {"jobs": 3}, "matrix": [[5, 6], [7, 8], [9, 4]]}}',
        '{"jobs": [{"id": "A", "times": [5, 6]}, {"id": "B", "times": [7, 8]}, {"id": "C", '
        '"times": [9, 4]}]}',
        '{"J1": [5, 6], "J2": [7, 8], "J3": [9, 4]}',
        '{"job": ["A", "B", "C"], "Cut": [5, 7, 9], "Weld": [6, 8, 4]}',
        '{"A": {"Cut": 5, "Weld": 6}, "B": {"Cut": 7, "Weld": 8}, "C": {"Cut": 9, "Weld": 4}}',
        "jobs_data = [\n [(0, 5), (1, 6)],  # first\n [(0, 7), (1, 8)],\n [(0, 9), (1, 4)],\n]",
        "[[[0, 5], [1, 6]], [[0, 7], [1, 8]], [[0, 9], [1, 4]]]",
        "[\n [\n  5,\n  6\n ],\n [\n  7,\n  8\n ],\n [\n  9,\n  4\n ]\n]",
        "p = np.array([[5, 6], [7, 8], [9, 4]])",
        "P = [5 6; 7 8; 9 4];",
        "n = 3; m = 2;\np = [| 5, 6 | 7, 8 | 9, 4 |];",
        "{{5, 6}, {7, 8}, {9, 4}}",
        "M1 = 5, 7, 9\nM2 = 6, 8, 4\n",
        "J1: [5, 6]\nJ2: [7, 8]\nJ3: [9, 4]\n",
        "3 2\n[[5, 6],\n [7, 8],\n [9, 4]]\n",
        "Line\n7\n" + HEADED,
    ],
)
def test_shapes_of_a_flow_shop(text):
    assert jobs(shop(text)) == MATRIX


def test_a_count_alone_above_the_header_is_still_checked():
    assert "announces 4 jobs" in refusal(single, "4\n" + JOBS)


def test_an_error_in_json_names_its_line():
    assert "line 3: '-7'" in refusal(shop, '{"times": [\n[5, 6],\n[-7, 8]]}')


def test_a_data_frame_is_a_grid_like_any_other():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(
        {"job": ["A", "B"], "p": [1.5, None], "due": pandas.Timestamp("2027-03-15")}
    )
    assert [row.cells for row in memory_grid("jobs", frame).rows] == [
        ["job", "p", "due"],
        ["A", "1.5", "2027-03-15 00:00:00"],
        ["B", "", "2027-03-15 00:00:00"],
    ]
