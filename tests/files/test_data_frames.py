"""Frames as pandas leaves them: pivoted, sorted, filtered, and in narrow types."""

import pytest
from reading import jobs, routes

import mpsched
from mpsched import FlowShop, InputError, Shop, SingleMachine

np = pytest.importorskip("numpy")
pd = pytest.importorskip("pandas")

ROUTES = {"A": "X 1 > Y 2", "B": "X 3 > Y 4"}


def listed(**columns):
    return pd.DataFrame({"job": list("AABB"), "machine": list("XYXY"), **columns})


@pytest.mark.parametrize("name", ["duration", "value", "d"])
@pytest.mark.parametrize(
    "pivot",
    [
        lambda frame: frame.pivot(index="job", columns="machine"),
        lambda frame: frame.pivot(index="job", columns="machine").reset_index(),
        lambda frame: frame.pivot(index="machine", columns="job"),
        lambda frame: frame.set_index(["job", "machine"]).unstack(),
    ],
)
def test_a_pivot_invents_no_machine(pivot, name):
    problem = Shop(pivot(listed(**{name: [1, 2, 3, 4]})))
    assert routes(problem) == ROUTES and not problem.warnings


def test_a_pivot_keeps_units_setups_and_steps():
    frame = listed(**{"step": [2, 1, 1, 2], "time (h)": [1, 2, 3, 4], "setup (min)": [5, 0, 0, 0]})
    problem = Shop(frame.iloc[:3].pivot(index="job", columns="machine"))
    assert routes(problem) == {"A": "Y 120 > X 65", "B": "X 180"}


def test_a_pivot_follows_the_machines_numbers():
    frame = pd.DataFrame({"job": "A", "machine": [f"M{n}" for n in range(1, 11)], "duration": 1})
    route = routes(Shop(frame.pivot(index="job", columns="machine")))["A"]
    assert route == " > ".join(f"M{n} 1" for n in range(1, 11))


@pytest.mark.parametrize("index, columns", [("job", "machine"), ("machine", "job")])
def test_a_pivot_of_numbered_jobs_and_machines(index, columns):
    frame = pd.DataFrame({"job": [7, 7, 9, 9], "machine": [1, 2, 1, 2], "time": [5, 6, 7, 8]})
    problem = Shop(frame.pivot(index=index, columns=columns, values="time"))
    assert routes(problem) == {"7": "1 5 > 2 6", "9": "1 7 > 2 8"} and not problem.warnings


@pytest.mark.parametrize("machines", [(0, 1), (1, 2), (101, 205)])
def test_numbers_as_headings_are_no_job(machines):
    problem, (x, y) = Shop(pd.DataFrame([[5, 6], [7, 8]], columns=list(machines))), machines
    assert routes(problem) == {"1": f"{x} 5 > {y} 6", "2": f"{x} 7 > {y} 8"}
    assert not problem.warnings


def test_an_unnamed_index_names_the_jobs():
    times = pd.DataFrame({"M1": [1, 5], "M2": [2, 6]}, index=[2, 1])
    for dates in ({"job": [1, 2], "due": [20, 3]}, pd.DataFrame({"due": [3, 20]}, index=[2, 1])):
        problem = Shop(times, jobs=dates)
        assert routes(problem) == {"1": "M1 5 > M2 6", "2": "M1 1 > M2 2"}
        assert mpsched.solve(problem).value == 0


@pytest.mark.parametrize("owner", ["job", "product"])
def test_what_sorting_leaves_of_an_index_is_no_column(owner):
    frame = listed(duration=[1, 2, 3, 4]).rename(columns={"job": owner}).iloc[[2, 3, 0, 1]]
    problem = Shop(frame)
    assert routes(problem) == ROUTES and not problem.notes


def test_a_matrix_of_changeovers_between_numbered_families():
    setups = pd.DataFrame([[7, 0], [0, 2]], index=[2, 1], columns=[1, 2])
    problem = Shop({"job": [1, 2], "duration": [1, 1]}, setups=setups)
    assert mpsched.solve(problem).value == 4


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float16"])
def test_a_narrow_float_is_the_decimal_that_it_prints_as(dtype):
    frame = pd.DataFrame({"job": "A", "machine": ["X", "Y"], "duration": [0.1, 0.2], "due": 0.3})
    frame = frame.astype({"duration": dtype})
    forms = [frame] if dtype == "float16" else [frame, frame.to_dict("records")]
    for operations in forms:
        assert routes(Shop(operations)) == {"A": "X 0.1 > Y 0.2"}
        assert mpsched.solve(Shop(operations), objective="late_jobs").value == 0


def test_a_flow_shop_of_mixed_floats_meets_its_due_date():
    times = pd.DataFrame({"X": np.array([0.1], "float32"), "Y": [0.2]})
    assert mpsched.solve(FlowShop(times, due=[0.3]), objective="late_jobs").value == 0


def test_a_flow_shop_keeps_the_names_of_its_frame():
    frame = listed(duration=[1, 2, 3, 4]).pivot(index="job", columns="machine")
    assert routes(FlowShop(frame)) == routes(FlowShop(frame["duration"])) == ROUTES
    renamed = FlowShop(frame, job_names="PQ", machine_names="UV")
    assert routes(renamed) == {"P": "U 1 > V 2", "Q": "U 3 > V 4"}


@pytest.mark.parametrize("index", [None, [0, 0]])
def test_labels_that_name_nothing_leave_a_flow_shop_numbered(index):
    problem = FlowShop(pd.DataFrame([[1, 2], [3, 4]], index=index))
    assert routes(problem) == {"1": "1 1 > 2 2", "2": "1 3 > 2 4"}


def test_due_dates_in_another_order_than_the_frame_get_a_warning():
    times, due = pd.DataFrame({"X": [1, 5]}, index=["B", "A"]), pd.Series({"A": 9, "B": 1})
    assert ["due" in warning for warning in FlowShop(times, due=due).warnings] == [True]
    assert not FlowShop(times, due=due[times.index]).warnings


@pytest.mark.parametrize("unit", ["m", "ns"])
def test_a_timedelta_is_no_bare_number(unit):
    length = np.timedelta64(5, "m").astype(f"m8[{unit}]")
    for build in (lambda: FlowShop([[length]]), lambda: SingleMachine(processing=[length])):
        with pytest.raises(InputError, match="convert it to a number in one unit"):
            build()
    assert jobs(FlowShop([[length / np.timedelta64(1, "m")]])) == [[5]]
    for durations in ([length], np.array([length]), pd.Series([length])):
        operations = {"job": ["A"], "duration": durations, "release": ["2027-03-15 06:00"]}
        [end] = mpsched.solve(Shop(operations)).table()["end"]
        assert str(end) == "2027-03-15 06:05:00"
