import pytest
from reading import jobs, notes, refusal, shop

THREE_JOBS = [[5, 6], [7, 8], [9, 4]]
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"


@pytest.mark.parametrize(
    "text",
    [
        "Machine,J1,J2,J3\nSaw,5,7,9\nDrill,6,8,4\n",
        "Job,1,2,3\nM1,5,7,9\nM2,6,8,4\n",
        "J1,J2,J3\n5,7,9\n6,8,4\n",
        "Job\\Machine,1,2\n1,5,6\n2,7,8\n3,9,4\n",
        "Part No,saw,drill\n101,5,6\n205,7,8\n17,9,4\n",
        "Job 1 5 6\nJob 2 7 8\nJob 3 9 4\n",
        "Machine 1: 5, 7, 9\nMachine 2: 6, 8, 4\n",
        "3 2\n5 7 9\n6 8 4\n",
        "3 2\n1 5 2 6\n1 7 2 8\n1 9 2 4\n",
        "2 3\n0 5 1 6\n0 7 1 8\n0 9 1 4\n",
        "3 2\n1 5 0 6\n1 7 0 8\n1 9 0 4\n",
        "jobs: 3\nmachines: 2\n5 6\n7 8\n9 4\n",
        TAILLARD + "3 2 1 30 20\nprocessing times :\n5 7\n9\n6 8\n4\n",
        "job,machine 1,time 1,machine 2,time 2\nA,X,5,Y,6\nB,X,7,Y,8\nC,X,9,Y,4\n",
        "job,machine,time\n1,0,5\n2,0,7\n3,0,9\n1,1,6\n2,1,8\n3,1,4\n",
        "job,step,machine,p\nA,2,X,6\nA,1,Y,5\nB,1,Y,7\nB,2,X,8\nC,2,X,4\nC,1,Y,9\n",
    ],
)
def test_layouts_that_need_no_guess(text):
    problem = shop(text)
    assert jobs(problem) == THREE_JOBS and problem.notes == []


@pytest.mark.parametrize(
    "text, note",
    [
        ("[[5, 6], [7, 8],\n [9, 4]]", "--rows machines"),
        ("2 3\n5 7 9\n6 8 4\n", "--rows jobs"),
        ("3 2\n5 6\n7 8\n9 4\n", "line 1 is taken as the size"),
        ("0 5 1 6\n0 7 1 8\n0 9 1 4\n", "pairs"),
        (",0,1\n0,5,6\n1,7,8\n2,9,4\n", "job numbers"),
        ("1,1,5\n1,2,6\n2,1,7\n2,2,8\n3,1,9\n3,2,4\n", "job, machine and time"),
        ("1.0,5.0,6.0\n2.0,7.0,8.0\n3.0,9.0,4.0\n", "job numbers"),
        ("M1,M2,job\n5,6,A\n7,8,B\n9,4,C\n21,18,Total\n", "line 5 is ignored"),
        ("job,M1,M2,size\n1,5,6,big\n2,7,8,big\n3,9,4,average\n", "'size' is ignored"),
        ("job,M2,M1\nA,6,5\nB,8,7\nC,4,9\n", "from 'M1' to 'M2'"),
        ("job,saw,drill,d\nA,5,6,1\nB,7,8,1\nC,9,4,1\n", "'d' is ignored"),
        ("job,M1,M2,pallets\nA,5,6,1\nB,7,8,1\nC,9,4,1\n", "'pallets' is ignored"),
        ("job,saw,drill,both\nA,5,6,11\nB,7,8,15\nC,9,4,13\n", "'both' is ignored"),
        ("Machine,A,B,C,Sum\nsaw,5,7,9,21\ndrill,6,8,4,18\nDue,1,1,1,3\n", "'Due' is ignored"),
    ],
)
def test_each_guess_is_a_note(text, note):
    problem = shop(text)
    assert jobs(problem) == THREE_JOBS and note in notes(problem)


def test_machines_may_be_letters():
    assert list(shop("A,B,C,D\n5,2,3,4\n").machine_names) == ["A", "B", "C", "D"]


def test_machines_in_different_units_are_converted():
    assert jobs(shop("job,Cut (min),Dry (h)\nA,5,2\n")) == [[5, 120]]


@pytest.mark.parametrize("text", ["5 6 7\n8 9 1\n", "2 3\n5 6 7\n8 9 1\n", "3 2\n5 6 7\n8 9 1\n"])
def test_rows_settles_the_orientation(text):
    by_job, by_machine = shop(text, rows="jobs"), shop(text, rows="machines")
    assert jobs(by_job) == [[5, 6, 7], [8, 9, 1]] and by_job.notes == []
    assert jobs(by_machine) == [[5, 8], [6, 9], [7, 1]] and by_machine.notes == []


def test_times_on_one_line_need_rows():
    text = "3 2\n5 6 7 8 9 4\n"
    assert "--rows" in refusal(shop, text)
    assert jobs(shop(text, rows="jobs")) == THREE_JOBS


@pytest.mark.parametrize(
    "text, words",
    [
        ("4 3\n1 2 3\n4 5 6\n7 8 9\n", "line 1: it announces 4 jobs"),
        ("3 2\n0 5 1 6\n0 7 1 8\n", "line 1: it announces 3 jobs, but 2 follow"),
        ("0 5 1 6\n1 7 0 8\n", "job shop"),
        ("job,machine,p\nA,M1,1\nA,M2,2\nB,M2,3\nB,M1,4\n", "job shop"),
        ("job,machine,p\nA,M1,1\nA,M1,2\n", "line 3: job 'A' on machine 'M1' is repeated"),
        ("job,M1,M1\nA,1,2\n", "line 1: the machine name 'M1' is repeated"),
        ("job,saw,drill\nA,n/a,n/a\nB,1,2\n", "line 2: 'n/a'"),
        ("job,saw,drill\nA,1,x\nB,1,y\nC,1,2\n", "line 2: 'x'"),
        ("M1: 1 2 3\nM2: 4 -5 6\n", "line 2: '-5'"),
        ("job,release,processing,delivery\nA,1,2,3\n", "'single'"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, words):
    message = refusal(shop, text)
    assert message.startswith("in.csv") and words in message
