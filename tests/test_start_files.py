"""`solve` takes the path of a schedule as its start."""

import pytest

import mpsched

STEPS = {"job": ["A", "A", "B", "B"], "machine": ["x", "y", "x", "y"], "duration": [3, 2, 1, 4]}
PROBLEMS = {
    "single": lambda: mpsched.SingleMachine([0, 1], [9, 1], [0, 9]),
    "flowshop": lambda: mpsched.FlowShop([[3, 2], [1, 4]]),
    "shop": lambda: mpsched.Shop(STEPS),
}


@pytest.mark.parametrize("ending", ["csv", "csv.gz", "xlsx"])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_saved_plan_is_a_start(kind, ending, tmp_path):
    if ending == "xlsx":
        pytest.importorskip("openpyxl")
    problem, path = PROBLEMS[kind](), tmp_path / f"plan.{ending}"
    best = mpsched.solve(problem)
    best.save(path)
    for start in (path, str(path)):
        first = mpsched.solve(problem, start=start, time_limit=0).stages[0]
        assert (first.name, first.value) == ("start", best.value)


def test_what_was_guessed_in_the_file_is_noted(tmp_path):
    (tmp_path / "order.txt").write_text("b\na\n")
    shop = PROBLEMS["shop"]()
    result = mpsched.solve(shop, start=tmp_path / "order.txt", time_limit=0)
    assert result.value == 7 and any("case" in note for note in result.notes)
    assert shop.notes == []


@pytest.mark.parametrize(
    ("start", "cause"), [("10", "10: cannot be read"), (b"\x01\x00", "must be a job order")]
)
def test_letters_are_no_job_order(start, cause):
    with pytest.raises(mpsched.InputError, match=cause):
        mpsched.solve(PROBLEMS["flowshop"](), start=start)
