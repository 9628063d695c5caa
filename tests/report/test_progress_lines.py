from decimal import Decimal

from mpsched import Progress
from mpsched.model.objectives import Makespan, MaxLateness, TotalTardiness
from mpsched.report.progress import LiveLine, LogLines, describe
from mpsched.report.safe_text import json_text


def test_a_log_gets_few_lines_and_always_the_last_state():
    lines = []
    log = LogLines(lines.append, Makespan)
    for step in range(1000):
        log(Progress("beam", 2000 - step, 1000, 1 - step / 1000, step / 1000))
    log.close()
    assert len(lines) == 3
    assert lines[-1].split() == [
        "1.0",
        "s",
        "beam",
        "best",
        "1001",
        "bound",
        "1000",
        "gap",
        "0.10%",
    ]


def test_a_log_shows_that_a_stalled_run_is_alive():
    lines = []
    log = LogLines(lines.append, Makespan)
    for second in range(25):
        log(Progress("beam", None, 5, None, second))
    assert len(lines) == 3


def test_the_live_line_fits_the_terminal_and_is_wiped():
    parts = []
    line = LiveLine(parts.append, 30, Makespan)
    line(Progress("beam", 12345, 12000, 0.03, 1.0))
    line.close()
    assert [len(part.strip("\r")) for part in parts] == [29, 29]
    assert "beam" in parts[0] and not parts[1].strip()


def test_json_keeps_every_decimal_digit():
    value = {"a": [Decimal("1234567890.123456789"), Decimal("1E-7"), None]}
    assert json_text(value) == '{"a": [1234567890.123456789, 0.0000001, null]}'


def test_the_gap_is_worded_by_the_objective():
    assert describe(Progress("hs3", 9, 1, 0.0008, 0), MaxLateness).endswith("gap 8")
    assert describe(Progress("tabu", 9, 0, None, 0), TotalTardiness).endswith("gap 9")
    assert describe(Progress("tabu", 9, 6, 0.5, 0), TotalTardiness).endswith("gap 50.00%")
