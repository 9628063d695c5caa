"""In a matrix with named machines, a column of waits does not pass for a machine in silence."""

import pytest
from reading import general, shop


@pytest.mark.parametrize("read", [general, shop])
@pytest.mark.parametrize("unit", ["", " (h)"])
@pytest.mark.parametrize(
    "heading",
    ["Wait Time (h)", "Queue", "lag", "Setup", "Outside Lead Time", "Move (h)", "Liegezeit"],
)
def test_a_wait_among_machines_gets_one_warning(read, unit, heading):
    problem = read(f"job,Saw{unit},{heading},Mill{unit}\nA,1,2,3\nB,4,5,7\n")
    [warning] = [text for text in problem.warnings if heading in text]
    assert "is taken as a machine that runs one job at a time" in warning


@pytest.mark.parametrize("read", [general, shop])
def test_so_does_a_row_of_waits(read):
    [warning] = read("machine,J1,J2\nSaw,1,4\nWait Time,2,5\nMill,3,7\n").warnings
    assert "'Wait Time' is taken as a machine" in warning


@pytest.mark.parametrize(
    "heading, times",
    [("Finish", "25"), ("Transfer Press", "25"), ("Setup machine", "25"), ("Wait", "00")],
)
def test_a_machine_or_a_column_of_zeros_gets_none(heading, times):
    problem = shop(f"job,Saw,{heading},Mill\nA,1,{times[0]},3\nB,4,{times[1]},7\n")
    assert (problem.machines, problem.warnings) == (3, [])
