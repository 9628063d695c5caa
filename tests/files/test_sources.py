"""Where the bytes come from, and files that hold several instances."""

import gzip
import io
import os
import pickle
import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from reading import FORMS, exact, jobs, notes, refusal, shop, single, source, workbook

from mpsched import LimitError, read_single
from mpsched.files.grids.load import read_grids
from mpsched.files.read import instance_names, load
from mpsched.files.text import source as source_module

COLLECTION = "data.1\n1\n0 5 3\n\nbest:\n8\n\ndata.2\n2\n0 1 2\n3 4 5\n"


def test_a_loaded_source_outlives_its_file(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("p\n5\n")
    sent = pickle.dumps(load(path))
    path.unlink()
    assert jobs(read_single(pickle.loads(sent))) == [[0, 5, 0]]
    assert "jobs.csv: cannot be read" in refusal(read_single, path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"p\n5\n"))))
    assert jobs(read_single("-")) == [[0, 5, 0]]


@pytest.mark.skipif(sys.platform == "win32", reason="pipes there always block")
def test_non_blocking_standard_input_is_read_to_its_end(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    os.write(writing, b"p\n5\n")

    def finish_during_the_pause(seconds):
        os.write(writing, b"7\n")
        os.close(writing)

    monkeypatch.setattr(source_module.time, "sleep", finish_during_the_pause)
    with open(reading) as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert jobs(read_single("-")) == [[0, 5, 0], [0, 7, 0]]


def test_rows_keep_their_line_numbers():
    rows = read_grids(source('# remark\na;b\n\n"x\ny";1\nz;2\n'))[0].rows
    assert [row.line for row in rows] == [2, 4, 6]
    assert [row.cells for row in rows] == [["a", "b"], ["x\ny", "1"], ["z", "2"]]


def test_cyrillic_code_page():
    problem = single("job;p\nВтулка;5\n".encode("cp1251"))
    assert list(problem.job_names) == ["Втулка"] and "1251" in notes(problem)


@pytest.mark.parametrize(
    "content, words",
    [
        (gzip.compress(b"p\n5\n" * 50, mtime=0)[:-9], "gzip"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "Excel"),
        (b"PK\x03\x04" + bytes(50), "damaged"),
        (bytes(range(256)) * 4, "not a text file"),
        ("p\n5\n".encode("utf-16")[:-1], "UTF-16"),
        (b"\n \n", "empty"),
    ],
)
def test_content_that_is_no_table(content, words):
    assert words in refusal(single, content)


def test_content_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(source_module, "MAX_BYTES", 1000)
    content = b"p\n" + b"5\n" * 1000
    for name, data in (("plain", content), ("packed", gzip.compress(content))):
        (tmp_path / name).write_bytes(data)
        with pytest.raises(LimitError, match="limit of 1,000 bytes"):
            read_single(tmp_path / name)


@pytest.mark.parametrize("instance", ["data.2", "DATA.2", 2, "2"])
def test_an_instance_is_chosen_by_name_or_place(instance):
    assert jobs(single(COLLECTION, instance=instance)) == [[0, 1, 2], [3, 4, 5]]


@pytest.mark.parametrize("instance", [None, 0, 3, "data.3"])
def test_without_a_valid_choice_the_instances_are_listed(instance):
    message = refusal(single, COLLECTION, instance=instance)
    assert "--instance" in message and "'data.1', 'data.2'" in message


def test_instance_names():
    assert instance_names(source(COLLECTION), "single") == ["data.1", "data.2"]
    assert instance_names(source("1\n0 1 2\n1\n3 4 5\n"), "single") == ["1", "2"]
    assert instance_names(load(FORMS / "flow-clean.csv"), "flowshop") == [""]


def test_workbook_with_dates_and_durations():
    start = datetime(2027, 3, 4)
    rows = [
        ["Week 9"],
        [],
        [None, "Job", "Release", "Duration"],
        [None, 101, start, timedelta(minutes=90)],
        [None, 102, start + timedelta(hours=1), timedelta(hours=30)],
    ]
    problem = single(workbook(Help=[["Fill in the plan"]], Plan=rows))
    assert jobs(problem) == [[0, 90, 0], [60, 1800, 0]]
    assert list(problem.job_names) == ["101", "102"]


def test_workbook_numbers_are_the_decimals_that_were_typed():
    problem = single(workbook(Plan=[["r", "p"], [0.1 + 0.2, 1.125], [2.0, 7]]))
    assert jobs(problem) == exact("0.3 1.125 0 / 2 7 0") and problem.notes == []


def test_each_sheet_with_times_is_an_instance():
    content = workbook(May=[["M1", "M2"], [1, 2]], June=[["M1", "M2"], [3, 4], [5, -6]])
    assert jobs(shop(content, instance="May")) == [[1, 2]]
    assert "sheet 'June', line 3" in refusal(shop, content, instance=2)


def test_without_openpyxl_the_message_says_what_to_install(monkeypatch):
    content = workbook(Plan=[["p"], [1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "pip install openpyxl" in refusal(single, content)


def test_a_small_file_is_read_without_importing_numpy():
    script = "import sys, mpsched; mpsched.read_single(sys.argv[1]); print('numpy' in sys.modules)"
    command = [sys.executable, "-c", script, FORMS / "single-clean.csv"]
    assert subprocess.check_output(command, cwd=FORMS.parents[2], text=True) == "False\n"
