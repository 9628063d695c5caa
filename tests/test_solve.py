from decimal import Decimal

import pytest

import mpsched

JOBS = {"release": [0, 1], "processing": [9, 1], "delivery": [0, 9]}


def test_the_result_and_its_summary(backend, capsys):
    seen = []
    result = mpsched.solve(mpsched.SingleMachine(**JOBS), backend=backend, progress=seen.append)
    # Waiting for the short, urgent job gives 11. Starting at once would give 19.
    assert (result.makespan, result.gap, result.status, result.stopped_by) == (
        11,
        0,
        "optimal",
        "proof",
    )
    assert (result.schedule.order, result.backend, result.processes) == ([1, 0], backend, 1)
    assert (seen[-1].value, seen[-1].lower_bound) == (11, 11)
    assert "optimal (proved)" in str(result)
    assert capsys.readouterr() == ("", "")


def test_decimals_stay_exact(backend):
    shop = mpsched.FlowShop([[0.1, 0.2], [Decimal("0.7"), 1e-9]])
    assert mpsched.solve(shop, backend=backend).makespan == Decimal("0.800000001")


def test_all_times_zero(backend):
    for problem in (mpsched.SingleMachine([0, 0], [0, 0]), mpsched.FlowShop([[0] * 5] * 3)):
        result = mpsched.solve(problem, backend=backend)
        assert (result.makespan, result.gap, result.status) == (0, 0, "optimal")


def test_arrays_are_neither_changed_nor_kept():
    np = pytest.importorskip("numpy")
    columns = {name: np.array(values) for name, values in JOBS.items()}
    jobs = mpsched.SingleMachine(**columns)
    assert mpsched.solve(jobs).makespan == 11
    assert {name: values.tolist() for name, values in columns.items()} == JOBS
    columns["delivery"][1] = 100
    assert mpsched.solve(jobs).makespan == 11


@pytest.mark.parametrize(
    "change, message",
    [
        ({"release": [0, -1]}, "negative at index 1"),
        ({"release": [0]}, "has 1 values"),
        ({"processing": [1, "x"]}, "not a number"),
        ({"processing": [1, float("nan")]}, "finite"),
        ({"processing": [1, 10**19]}, "limit"),
        ({"processing": []}, "empty"),
        ({"due": [1, 2]}, "not both"),
        ({"names": ["a", "a"]}, "repeats"),
    ],
)
def test_bad_data_is_a_value_error(change, message):
    with pytest.raises(ValueError, match=message) as caught:
        mpsched.SingleMachine(**{**JOBS, **change})
    assert isinstance(caught.value, mpsched.MpschedError)


@pytest.mark.parametrize(
    "option",
    [
        {"eps": 0}, {"eps": float("nan")}, {"processes": 0}, {"processes": 1.5}, {"time_limit": -1},
        {"work_limit": "1"}, {"seed": 0.5}, {"backend": "c"}, {"algorithm": "neh"}, {"fg": True},
    ],
)  # fmt: skip
def test_bad_options_are_refused(option):
    with pytest.raises(mpsched.InputError):
        mpsched.solve(mpsched.SingleMachine(**JOBS), **option)
