import pytest
from reading import exact, jobs, notes, refusal, single

from mpsched import LimitError

TWO_JOBS = [[0, 5, 3], [1, 2, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "r_j,p_j,q_j\n0,5,3\n1,2,4\n",
        "Ready time [h],ProcessingTime (h),Tail (h)\n0,5,3\n1,2,4\n",
        "Auftrag;Freigabe;Dauer;Nachlauf\nA;0;5;3\nB;1;2;4\n",
        "Job  Arrival Time  Burst Time  Delivery Time\nP 1  0  5  3\nP 2  1  2  4\n",
        "Job Arrival Time Burst Time Tail\nP1 0 5 3\nP2 1 2 4\n",
        "job\t\tr\tp\tq\nA\t\t0\t5\t3\nLong name\t1\t2\t4\n",
        "# r p q\n0 5 3\n1 2 4\n",
        "job,r,p,q\n#12,0,5,3\n#13,1,2,4\n",
        "job,r,p,q\n,min,min,min\nA,0,5,3\nB,1,2,4\n",
        "2\nq p r\n3 5 0\n4 2 1\n",
        "Job,A,B\nRelease,0,1\nProcessing time,5,2\nDelivery,3,4\n",
        "r: 0, 1\np: 5, 2\nq: 3, 4\n",
    ],
)
def test_layouts_that_need_no_guess(text):
    problem = single(text)
    assert jobs(problem) == TWO_JOBS and problem.notes == []


@pytest.mark.parametrize(
    "text, note",
    [
        ("0 5 3\n1 2 4\n", "r,p,q"),
        ("A,0,5,3\nB,1,2,4\n", "r,p,q"),
        ("Z,7\nA,0,5,3\nB,1,2,4\n", "line 1 is taken as a title"),
        ("1,0,5,3\n2,1,2,4\n", "job numbers"),
        ('"r","p","q"\n"1",0,5,3\n"2",1,2,4\n', "job numbers"),
        ("#,r,p,q\n1,0,5,3\n2,1,2,4\n", "job numbers"),
        ("r,p,q,setup\n0,5,3,1\n1,2,4,1\n", "'setup' is ignored"),
        ("r,p,q,notes\n0,5,3,late\n1,2,4\n", "'notes' is ignored"),
        ("start,time,q\n0,5,3\n1,2,4\n", "'start' is taken as the release"),
        ("r,p,q\n0,5,3\n# 9,9,9\n1,2,4\n", "line 3 is a comment"),
        ("r,p,q\n0,5,3\n1,2,4\nTotal,7,7\n", "line 4 is ignored"),
    ],
)
def test_each_guess_is_a_note(text, note):
    problem = single(text)
    assert jobs(problem) == TWO_JOBS and note in notes(problem)


def test_a_count_and_three_lists():
    assert jobs(single("5\n0 1 2 3 4\n5 2 5 5 5\n3 4 0 0 0\n"))[:2] == TWO_JOBS


def test_a_last_row_that_sums_the_others_is_pointed_out():
    assert "sum of the rows" in notes(single("r,p\n1,2\n1,3\n2,4\n4,9\n"))


@pytest.mark.parametrize("columns", ["q,-,p,r", ["delivery", "-", "processing", "release"]])
def test_columns_override_the_header(columns):
    problem = single("r,p,q,x\n3,9,5,0\n4,9,2,1\n", columns=columns)
    assert jobs(problem) == TWO_JOBS and problem.notes == []


def test_due_dates_may_be_negative():
    assert jobs(single("p,due\n5,-3\n2,4.5\n")) == exact("0 5 -3 / 0 2 4.5")


def test_names_keep_their_spelling():
    text = 'job,p\n007,1\n7,1\n"a, ""b""\nc",1\n'
    assert list(single(text).job_names) == ["007", "7", 'a, "b"\nc']


@pytest.mark.parametrize(
    "text, expected, noted",
    [
        ("r,p\n0.1,1e-3\n1.125,2\n", "0.1 0.001 0 / 1.125 2 0", False),
        ("r;p\n1.200;2,5\n0;1\n", "1200 2.5 0 / 0 1 0", False),
        ('r,p\n"1,200",2.5\n0,"1,00,000"\n', "1200 2.5 0 / 0 100000 0", False),
        ("r;p\n1 200,5;1'000\n0;1\u202f000\n", "1200.5 1000 0 / 0 1000 0", False),
        ("r p\n1,5 2,25\n0,5 3\n", "1.5 2.25 0 / 0.5 3 0", False),
        ("r;p\n1.200;450\n0;1.125\n", "1200 450 0 / 0 1125 0", True),
        ('r,p\n"1,250",450\n0,7\n', "1250 450 0 / 0 7 0", True),
        ("r;p\n1,125;2\n0;3\n", "1.125 2 0 / 0 3 0", True),
        ("r;p\n1.125;2000\n0;3\n", "1.125 2000 0 / 0 3 0", True),
        ("r (h),p (min)\n1,30\n0.5,20\n", "60 30 0 / 30 20 0", True),
        ("job,p\nA,1h 30m\nB,45 min\nC,PT2H\n", "0 90 0 / 0 45 0 / 0 120 0", False),
        ("job,p\nA,0:01:30\nB,0 days 00:00:05\n", "0 90 0 / 0 5 0", False),
        ("job,p\nA,1:30\nB,0:05\n", "0 90 0 / 0 5 0", True),
    ],
)
def test_numbers_are_exact(text, expected, noted):
    problem = single(text)
    assert jobs(problem) == exact(expected) and bool(problem.notes) == noted


def test_decimals_are_never_cut_silently():
    assert "rounded" in notes(single("r,p\n1000000,0.12345678901234567890\n"))


@pytest.mark.parametrize(
    "text, words",
    [
        ("job,p\nA,1\nA,2\n", "line 3: the job name 'A' is repeated from line 2"),
        ("job,p\nA,1\n,2\n", "line 3: a job has no name"),
        ("job,r,p\nA,0,1\nB,,\n", "line 3: a time is missing"),
        ("job,r,p\nA,0,1\nB\n", "line 3: the header has 3 cells"),
        ("r,p\n1,5,2,25\n0,3\n", "line 2: the header has 2 cells"),
        ("r p weight\n0 1 1\n5 2\n", "line 3: the header has 3 cells"),
        ("r,p\n0,NaN\n", "line 2: 'NaN' in column 'p' is not a number"),
        ("r,p\n0,\x1b[2J\n", "'\\x1b[2J'"),
        (",9,32\n1,2,3\n4,5,6\n", "line 1: a time is missing"),
        ('job,p\n"A,1\nB,2\n', "line 2: a quote is not closed"),
        ("job,p\nA,1\nSubtotal,1\nB,2\nC,3\n", "line 3: 'Subtotal'"),
        ("job,p\nA,1 h\nB,20\nC,5 min\n", "line 3: '20' in column 'p' has no unit"),
        ("job,p\nA,1\nA gear of great size,n/a\n", "line 3: 'n/a'"),
        ("r,p\n", "empty"),
        ("1,2\n3,4\n5,6\n", "--columns"),
        ("p,duration\n1,2\n", "--columns"),
        ("p,q,d\n1,2,3\n", "--columns"),
        ("a,b,c\n1,2,3\n", "--columns"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, words):
    message = refusal(single, text)
    assert message.startswith("in.csv") and words in message


@pytest.mark.parametrize("columns", ["r,q", "p,p", "p,x", "p,q,d", "p", "r,p,q,job", 5])
def test_wrong_columns_are_refused(columns):
    assert "--columns" in refusal(single, "0,5,3\n", columns=columns)


@pytest.mark.parametrize(
    "text", ["r,p\n0,1e9999\n", "p\n" + "9" * 5000, "p\n" + "9e17\n" * 2, "300000000\n0 1 2\n"]
)
def test_limits_are_refused_as_limits(text):
    with pytest.raises(LimitError, match="in.csv.*limit"):
        single(text)
