"""Layouts that look alike, and the guesses between them, each with the way to settle it."""

import json
from pathlib import Path

import pytest
from reading import general, refusal, routes, shop, single

from mpsched import read_flowshop, read_shop, read_single

PAIRS = "3 3\n0 3 1 2 2 2\n0 2 2 1 1 4\n1 4 2 3 0 1\n"
PAIRED = {"1": "1 3 > 2 2 > 3 2", "2": "1 2 > 3 1 > 2 4", "3": "2 4 > 3 3 > 1 1"}
BLOCKS = "2 3 1166510396 164000672 193 186\n{}\n34 2 54\n15 89 70\n{}\n3 1 2\n1 2 3\n"
OPERATIONS = [(0, 0, 3), (0, 1, 2), (1, 1, 4), (1, 0, 1)]


@pytest.mark.parametrize("separator", [",", ";", " "])
@pytest.mark.parametrize(
    "header, expected",
    [
        ("job,machine,duration", {"1": "3 5", "2": "1 2", "3": "2 3"}),
        ("Auftrag,Maschine,Dauer", {"1": "3 5", "2": "1 2", "3": "2 3"}),
        ("job,M1,M2", {"1": "M1 3 > M2 5", "2": "M1 1 > M2 2", "3": "M1 2 > M2 3"}),
        ("job,Saw,Mill", {"1": "Saw 3 > Mill 5", "2": "Saw 1 > Mill 2", "3": "Saw 2 > Mill 3"}),
    ],
)
def test_a_header_is_no_caption_above_a_size_line(header, expected, separator):
    problem = general(f"{header}\n1,3,5\n2,1,2\n3,2,3\n".replace(",", separator))
    assert routes(problem) == expected and not problem.warnings


def test_two_columns_under_a_header_are_no_size_line():
    assert routes(general("job,duration\n1,2\n2,1\n3,2\n")) == {"1": "1 2", "2": "1 1", "3": "1 2"}


@pytest.mark.parametrize(
    "name",
    ["Press >50t", "Press > 50 t", "Press>50t", "Oven >=200", "Oven <=200c", "Press (>50)",
     "Lathe 2 >300mm", "Press >1,5t", "Press >50"],
)  # fmt: skip
def test_a_comparison_in_a_name_is_no_arrow(name):
    problem = general(f"job;machine;duration\nA;{name};5\nA;Saw;2\nB;{name};4\n")
    assert routes(problem) == {"A": f"{name} 5 > Saw 2", "B": f"{name} 4"}
    assert list(shop(f"job;machine;time\nA;{name};5\nA;Saw;2\n").machine_names) == [name, "Saw"]


@pytest.mark.parametrize(
    "content, expected",
    [
        ("job,route,times\nA,Saw > Press >50t,5;3", "Saw 5 > Press >50t 3"),
        ("job,route\nA,Saw(5) -> Press >50t(3)", "Saw 5 > Press >50t 3"),
        ("job,route,times\nA,Saw > 50t press > 5-axis,5;3;1", "Saw 5 > 50t press 3 > 5-axis 1"),
        ("job,route,times\nA,2>1>3,5;3;1", "2 5 > 1 3 > 3 1"),
        ("job,machine,time\nB,Press <50t,1\nA,Press >50t,5", "Press >50t 5"),
    ],
)
def test_arrows_beside_comparisons(content, expected):
    assert routes(general(content))["A"] == expected


@pytest.mark.parametrize("above", ["", "instance small\n+++++++\n"])
@pytest.mark.parametrize(
    "description",
    ["A small job shop", "3 jobs, 3 machines", "3 x 3 instance by Lawrence", "job shop instance",
     "A job shop with three machines"],
)  # fmt: skip
def test_pairs_under_a_description(description, above):
    problem = general(f"{above}{description}\n{PAIRS}")
    assert routes(problem) == PAIRED and not problem.notes


def test_a_route_with_one_time_is_refused_for_that():
    message = refusal(general, "job,machine,duration\nA,Saw,1\nA,Press >large,5\n")
    assert "line 3: 'Press >large' in column 'machine' is taken as a route" in message


@pytest.mark.parametrize("content", ["job,machine\n1,3\n2,1", "job,machine,duration\n1,3,\n2,1,"])
def test_machine_numbers_do_not_pass_for_times_in_silence(content):
    assert any("add a column of durations" in warning for warning in general(content).warnings)


def test_a_caption_with_a_word_for_each_column_is_no_header():
    blocks = "Job processing times\n9 8 7\n6 5 4\n7 7 7\nMachines\n1 2 3\n3 2 1\n2 1 3\n"
    assert routes(general(blocks))["2"] == "3 6 > 2 5 > 1 4"


def test_a_bad_first_job_is_no_description():
    assert "line" in refusal(general, "0 three 1 two\n0 2 1 4\n1 4 0 1\n1 2 0 2\n")


@pytest.mark.parametrize("read", [general, shop, single])
@pytest.mark.parametrize("copies", [1, 2])
def test_taillards_open_shops_are_refused(read, copies):
    heading = (
        "number of jobs, number of machines, time seed, machine seed, upper bound, lower bound"
    )
    content = f"{heading} :\n" + BLOCKS.format("processing times :", "machines :")
    message = refusal(read, content * copies, instance=copies)
    assert f"line {8 * copies - 7}" in message and "open shop" in message


def test_taillards_job_shops_are_read():
    heading = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
    problem = general(heading + BLOCKS.format("Times", "Machines"))
    assert routes(problem) == {"1": "3 34 > 1 2 > 2 54", "2": "1 15 > 2 89 > 3 70"}
    assert not problem.notes


@pytest.mark.parametrize("counts", [("jobs", "machines"), ("num_jobs", "num_machines")])
@pytest.mark.parametrize("keys", [("job", "machine", "duration"), None])
def test_a_flat_list_of_operations_beside_its_counts(counts, keys):
    listed = [dict(zip(keys, row)) if keys else row for row in OPERATIONS]
    problem = general(json.dumps({**dict.fromkeys(counts, 2), "operations": listed}, indent=1))
    assert routes(problem) == {"0": "0 3 > 1 2", "1": "1 4 > 0 1"}
    assert len(problem.warnings) == (keys is None)


def test_a_job_that_is_counted_but_not_listed_gets_a_warning():
    listed = [dict(zip(("job", "machine", "duration"), row)) for row in OPERATIONS]
    [warning] = general(json.dumps({"jobs": 3, "machines": 2, "operations": listed})).warnings
    assert "announces 3 jobs, but 2 are listed" in warning


@pytest.mark.parametrize(
    "content, words",
    [
        ("3 2\n0 3 1 4\n0 5 7 6\n0 1 1 1\n", "line 3: '7' is none of the 2 machines"),
        ("3 2\n0 3 1 4\n0 5 1\n0 1 1 1\n", "line 3: each operation has a machine and a time"),
    ],
)
def test_both_commands_refuse_bad_pairs_alike(content, words):
    assert words in refusal(shop, content) and refusal(shop, content) == refusal(general, content)


@pytest.mark.parametrize("read", [general, shop])
@pytest.mark.parametrize(
    "doubtful, words, settled, options",
    [
        ("5 6 7 9\n8 9 4 9", "rows are taken as jobs", None, {"rows": "jobs"}),
        ("2 3\n5 6\n7 8\n9 4", "machines (2), then jobs (3)", None, {"rows": "jobs"}),
        ("Job,1,2\nA,5,6\nB,7,8", "rows are taken as jobs", None, {"rows": "jobs"}),
        ("0 5 1 6\n0 7 1 8", "pairs of a machine", "2 2\n0 5 1 6\n0 7 1 8", {}),
        ("A,X,1\nA,Y,2\nB,X,3\nB,Y,4", "columns are taken as job", "job,machine,time\n{}", {}),
        ("job,M2,M1,M3\nA,1,2,4", "machines' numbers", "job,M1,M2,M3\nA,2,1,4", {}),
        ("job,Saw,\nA,1,2\nB,3,4", "has no heading", "job,Saw,2nd\nA,1,2\nB,3,4", {}),
        ("Saw,Mill\n4,2\n3,4", "if it names the jobs", "job,Saw,Mill\n1,4,2\n2,3,4", {}),
        ("job,M1,M2\nA,1,2\n#B,3,4", "'#B' is taken as a name", "job,M1,M2\nA,1,2\nB,3,4", {}),
    ],
)
def test_a_guess_gets_a_warning_until_it_is_settled(read, doubtful, words, settled, options):
    guessed = read(doubtful)
    assert any(words in warning for warning in guessed.warnings)
    sure = read((settled or "{}").format(doubtful), **options)
    assert not sure.warnings
    assert [text.replace("2nd", "2") for text in routes(sure).values()] == [
        *routes(guessed).values()
    ]


@pytest.mark.parametrize("read", [read_flowshop, read_shop])
@pytest.mark.parametrize(
    "content",
    [
        "job,M1,M2\nGear,10,21\nShaft,3,4",
        "M1: 10 5 3\nM2: 4 6 8",
        "job,machine,duration\nGear,M1,10\nGear,M2,3\nShaft,M1,4",
        "3 2\n5 6\n7 8\n9 4",
        "3 2\n5 6 7\n8 9 4",
        "3 2\n0 5 1 6\n0 7 1 8\n0 9 1 4",
        "job,M1,M2\nGear,10,\nShaft,3,4",
    ],
)
def test_the_documented_layouts_give_no_warning(read, content, tmp_path):
    (tmp_path / "in.txt").write_text(content)
    assert read(tmp_path / "in.txt").warnings == []


@pytest.mark.parametrize(
    "read, name",
    [(read_single, "inst.csv"), (read_flowshop, "shop.csv"), (read_shop, "shop.csv"),
     (read_shop, "jobshop.csv"), (read_shop, "factory")],
)  # fmt: skip
def test_the_examples_give_no_warning(read, name):
    assert read(Path(__file__).parents[2] / "examples" / name).warnings == []
