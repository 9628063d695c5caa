"""An output that cannot be replaced once the solve is over."""

import errno
import gzip
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from mpsched.cli import main

SCHEDULE = b"job,start,end,delivered\n1,1,3,6\n"


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Gives what is printed. Every file is held open, as by a spreadsheet on Windows."""

    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    def run(*arguments):
        ended = CliRunner().invoke(main, ["single", "-", *arguments], input="r,p,q\n1,2,3\n")
        assert ended.exit_code == 1 and "optimal" in ended.output
        return ended.output

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "replace", refuse)
    return run


def test_the_schedule_and_the_chart_get_free_names(solve):
    earlier = ["plan.csv", "plan-2.csv", "plan.svg"]
    for name in earlier:
        Path(name).write_text("old")
    printed = solve("-o", "plan.csv", "--gantt", "plan.svg")
    assert "Access is denied" in printed and "plan-3.csv" in printed and "plan-2.svg" in printed
    assert (
        Path("plan-3.csv").read_bytes() == SCHEDULE and b"<svg" in Path("plan-2.svg").read_bytes()
    )
    assert [Path(name).read_text() for name in earlier] == ["old"] * 3 and len(os.listdir()) == 5


def test_a_compressed_schedule_keeps_both_endings(solve):
    solve("-o", "plan.csv.gz")
    assert gzip.decompress(Path("plan-2.csv.gz").read_bytes()) == SCHEDULE


def test_where_nothing_can_be_renamed_the_draft_stays(solve, monkeypatch):
    monkeypatch.setattr(os, "rename", os.replace)
    printed = solve("-o", "plan.csv")
    [draft] = os.listdir()
    assert draft in printed and Path(draft).read_bytes() == SCHEDULE
