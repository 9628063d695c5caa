"""A user's program that touches every public name, keyword and attribute of 0.1.0."""

import copy
import dataclasses
import pickle
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import pytest
from release_support import STORED, assert_holds, both_backends, needs_numpy, python

import mpsched
from mpsched import FlowShop, Progress, Result, SingleMachine, Stage, solve

NAMES = (
    "FlowShop InputError LimitError MpschedError Progress Result SingleMachine Stage "
    "read_flowshop read_single solve"
)
RESULT_FIELDS = (
    "problem jobs machines algorithm objective makespan max_lateness lower_bound gap status "
    "within_eps best_common_order stopped_by seconds backend processes seed stages schedule "
    "notes history"
)
# Waiting for the short job, with its long delivery, gives 11. Starting at once gives 19.
TWO_JOBS = {"release": [0, 1], "processing": [9, 1], "delivery": [0, 9]}
# The second job first gives 7, and the other order 9.
TWO_BY_TWO = [[3, 2], [1, 4]]


def lists(columns):
    return [[int(value) for value in column] for column in columns]


def assert_attributes(thing, /, **expected):
    assert {name: getattr(thing, name) for name in expected} == expected


def test_names():
    assert set(NAMES.split()) <= set(mpsched.__all__)
    assert set(NAMES.split()) <= set(dir(mpsched))
    assert all(callable(getattr(mpsched, name)) for name in NAMES.split())
    assert isinstance(mpsched.__version__, str)
    assert not hasattr(mpsched, "no_such_name")


@pytest.mark.once
def test_a_new_program_imports_everything_and_keeps_its_signal_handlers():
    program = f"""
import signal, sys
handlers = lambda: [signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)]
before, hook = handlers(), sys.excepthook
from mpsched import *
import mpsched
assert "numpy" not in sys.modules
assert all(map(callable, [{NAMES.replace(" ", ", ")}]))
assert solve(FlowShop({TWO_BY_TWO}), backend="python").makespan == 7
assert mpsched.solve is solve and handlers() == before and sys.excepthook is hook
"""
    assert python("-c", program) == ""


def test_errors():
    assert issubclass(mpsched.MpschedError, Exception)
    assert issubclass(mpsched.InputError, mpsched.MpschedError)
    assert issubclass(mpsched.InputError, ValueError)
    assert issubclass(mpsched.LimitError, mpsched.InputError)
    assert str(pickle.loads(pickle.dumps(mpsched.LimitError("too large")))) == "too large"
    with pytest.raises(mpsched.LimitError):
        SingleMachine(processing=[10**19])


@pytest.mark.parametrize(
    "call",
    [
        lambda: SingleMachine(),
        lambda: SingleMachine(processing=[]),
        lambda: SingleMachine(processing=[-1]),
        lambda: SingleMachine([0], [1, 2]),
        lambda: SingleMachine(processing=[1, 2], names=["a", "a"]),
        lambda: FlowShop([[1, 2], [3]]),
        lambda: mpsched.read_single(STORED / "missing.csv"),
        lambda: mpsched.read_flowshop(STORED / "two-shops.txt"),
        lambda: solve("jobs.csv"),
        lambda: solve(FlowShop(TWO_BY_TWO), algorithm="no-such"),
        lambda: solve(FlowShop(TWO_BY_TWO), cg=True, fg=True),
        lambda: solve(FlowShop(TWO_BY_TWO), start=[0, 0]),
        lambda: solve(SingleMachine(**TWO_JOBS), eps=0),
        lambda: solve(SingleMachine(**TWO_JOBS), processes=0),
        lambda: solve(SingleMachine(**TWO_JOBS), time_limit=-1),
    ],
)
def test_bad_input_is_an_input_error(call):
    with pytest.raises(mpsched.InputError):
        call()


def test_single_machine():
    jobs = SingleMachine([0, 1], [9, 1], [0, 9], names=["long", 2])
    assert_attributes(jobs, jobs=2, machines=1, notes=[], latest_due=None)
    assert lists(jobs.ticks) == lists(SingleMachine(**TWO_JOBS).ticks) == [[0, 1], [9, 1], [0, 9]]
    assert (list(jobs.job_names), len(jobs.job_names), jobs.job_names[1]) == (["long", "2"], 2, "2")
    assert list(jobs.job_names.labels) == ["long", "2"]
    assert_attributes(jobs.scale, per_unit=1, clock=None)
    assert "SingleMachine" in repr(jobs)
    jobs.notes.append("mine")
    assert jobs.notes == ["mine"]


def test_single_machine_with_due_dates_and_decimals():
    jobs = SingleMachine(processing=[0.1, Decimal("0.2"), Fraction(1, 2)], due=[9, 4, -1])
    assert lists(jobs.ticks) == [[0, 0, 0], [1, 2, 5], [0, 50, 100]]
    assert (jobs.latest_due, jobs.scale.per_unit, list(jobs.job_names)) == (90, 10, ["1", "2", "3"])
    assert (jobs.scale.number(15), jobs.scale.number(20)) == (Decimal("1.5"), 2)
    assert (jobs.scale.text(15), jobs.scale.moment(15)) == ("1.5", "1.5")
    result = solve(jobs)
    late = Decimal("1.5")
    assert_attributes(result, objective="max_lateness", max_lateness=late, value=late)
    assert_attributes(result, makespan=Decimal("0.8"), lower_bound=late, status="optimal", gap=0)
    assert isinstance(result.makespan, Decimal)


def test_flow_shop():
    shop = FlowShop(times=[[3, 2, 5], [1, 4, 6]], job_names="ab", machine_names=["x", "y", "z"])
    assert_attributes(shop, jobs=2, machines=3, notes=[], latest_due=None)
    assert lists(shop.ticks) == [[3, 1], [2, 4], [5, 6]]
    assert (list(shop.job_names), list(shop.machine_names)) == (["a", "b"], ["x", "y", "z"])
    assert list(FlowShop(TWO_BY_TWO).machine_names) == ["1", "2"]
    assert shop.scale.per_unit == 1
    assert "FlowShop" in repr(shop)


@needs_numpy
def test_arrays_are_copied():
    import numpy as np

    times = np.array(TWO_BY_TWO)
    shop, jobs = FlowShop(times), SingleMachine(processing=times[0], delivery=times[1] / 2)
    assert times.tolist() == TWO_BY_TWO
    times[:] = 50
    assert (solve(shop, start=np.array([0, 1])).makespan, solve(jobs).makespan) == (7, 5.5)


def test_read_single():
    path = STORED / "bare.txt"
    jobs = mpsched.read_single(path=path, instance=1, columns="p,r,d", unit=None, date_order=None)
    assert isinstance(jobs, SingleMachine)
    assert (lists(jobs.ticks), jobs.latest_due) == ([[0, 14, 27], [9, 8, 10], [12, 10, 0]], 40)
    assert lists(mpsched.read_single(str(path), columns=["p", "-", "q"]).ticks)[2] == [28, 30, 40]

    jobs = mpsched.read_single(STORED / "dates.csv", unit="min", date_order="dmy")
    origin = datetime(2027, 4, 3, 6)
    assert_attributes(jobs.scale.clock, origin=origin, unit_seconds=60, has_date=True)
    assert jobs.scale.clock.unit.startswith("min")
    assert jobs.scale.moment(30 * jobs.scale.per_unit) == "2027-04-03 06:30:00"


def test_read_flowshop():
    path = STORED / "two-shops.txt"
    by_name = mpsched.read_flowshop(path=path, instance="south", rows="jobs")
    assert isinstance(by_name, FlowShop)
    assert lists(by_name.ticks) == lists(mpsched.read_flowshop(str(path), instance=2).ticks)
    assert lists(by_name.ticks) == [[4, 6, 2], [7, 1, 5]]
    square = mpsched.read_flowshop(STORED / "bare.txt", rows="machines")
    assert lists(square.ticks)[1] == [8, 14, 30]
    assert all(isinstance(note, str) for note in square.notes)


@both_backends
def test_solve_with_every_keyword(backend, capfd):
    seen = []
    result = solve(
        problem=FlowShop(TWO_BY_TWO),
        algorithm="psb",
        eps=0.5,
        processes=1,
        time_limit=60,
        work_limit=60,
        seed=3,
        backend=backend,
        cg=False,
        fg=True,
        reopt=False,
        subsolver="schrage",
        permutation=True,
        start=[0, 1],
        progress=seen.append,
        stop=lambda: False,
    )
    assert_attributes(result, problem="flowshop", jobs=2, machines=2, algorithm="psb", seed=3)
    assert_attributes(result, makespan=7, value=7, max_lateness=None, lower_bound=7, gap=0)
    assert_attributes(result, status="optimal", within_eps=None, best_common_order=True)
    assert_attributes(result, objective="makespan", stopped_by="proof", backend=backend)
    assert [(stage.name, stage.value) for stage in result.stages] == [("start", 9), ("psb-fg", 7)]
    assert result.schedule.orders == lists(result.schedule.columns) == [[1, 0], [1, 0]]
    assert result.schedule.order == [1, 0]
    assert_holds(result.to_dict(), problem="flowshop", makespan=7, best_common_order=True)
    assert seen and all(isinstance(moment, Progress) for moment in seen)
    assert capfd.readouterr() == ("", "")


@both_backends
def test_result(backend):
    result = solve(SingleMachine(**TWO_JOBS), backend=backend)
    facts = {
        "problem": "single", "jobs": 2, "machines": 1, "algorithm": "auto",
        "objective": "makespan", "makespan": 11, "max_lateness": None, "lower_bound": 11,
        "gap": 0.0, "status": "optimal", "within_eps": True, "stopped_by": "proof",
        "backend": backend, "processes": 1, "seed": 0,
    }  # fmt: skip
    assert isinstance(result, Result)
    assert_attributes(result, **facts, value=11, best_common_order=None, notes=[])
    assert_holds(result.to_dict(), **facts)
    assert (type(result.makespan), type(result.gap), type(result.seconds)) == (int, float, float)
    assert result.to_dict()["seconds"] >= 0

    first = result.stages[0]
    assert isinstance(first, Stage) and first.name == "raa" and first.seconds >= 0
    assert_holds(result.to_dict()["stages"][0], name="raa", value=first.value)
    assert result.to_dict()["stages"][0]["seconds"] >= 0
    last = result.history[-1]
    assert_attributes(last, value=11, lower_bound=11, gap=0)
    assert isinstance(last, Progress) and isinstance(last.stage, str) and last.seconds >= 0
    assert "11" in str(result) and "11" in repr(result) and repr(result.schedule)

    order = result.schedule.order
    assert order == [1, 0] and order == (1, 0) and order != [0, 1]
    assert (list(order), order.tolist(), len(order), order[0]) == ([1, 0], [1, 0], 2, 1)
    assert (list(order[:1]), order.index(0), repr(order)) == ([1], 1, "[1, 0]")
    assert result.schedule.orders == lists(result.schedule.columns) == [[1, 0]]


def test_starts_stops_and_limits():
    shop = mpsched.read_flowshop(STORED / "written/shop.csv")
    quick = solve(shop, algorithm="neh", processes=None)
    for start in (quick.schedule, quick.schedule.order, quick.schedule.orders):
        assert solve(shop, start=start, time_limit=0).makespan <= quick.makespan
    assert solve(shop, stop=lambda: True).stopped_by == "interrupt"
    assert solve(shop, time_limit=0).stopped_by == "time_limit"
    assert solve(shop, work_limit=0).stopped_by == "work_limit"


def test_machines_that_differ_have_no_common_order():
    # Passing gives 12, and either common order 14.
    shop = FlowShop([[1, 4, 4, 1], [4, 1, 1, 4]])
    result = solve(shop, start=[[0, 1], [0, 1], [1, 0], [1, 0]], algorithm="neh")
    assert (result.makespan, result.schedule.order) == (12, None)


@pytest.mark.parametrize("clone", [lambda thing: pickle.loads(pickle.dumps(thing)), copy.deepcopy])
def test_problems_and_results_can_be_pickled_and_copied(clone):
    clock = mpsched.read_single(STORED / "clock.csv")
    for problem in (SingleMachine(**TWO_JOBS), FlowShop(TWO_BY_TWO, job_names="ab"), clock):
        result, twin = solve(problem), clone(problem)
        assert (lists(twin.ticks), twin.scale) == (lists(problem.ticks), problem.scale)
        assert list(twin.job_names) == list(problem.job_names)
        assert solve(twin, start=clone(result.schedule)).value == result.value
        again = clone(result)
        assert (again.to_dict(), again.history) == (result.to_dict(), result.history)
        assert lists(again.schedule.orders) == lists(result.schedule.orders)
    assert clone(solve) is solve


def test_records_can_be_built_by_hand():
    stage = Stage(name="mine", value=12, seconds=0.5)
    assert stage == Stage("mine", 12, 0.5) and stage in {stage}
    assert_holds(dataclasses.asdict(stage), name="mine", value=12, seconds=0.5)
    moment = Progress(stage="mine", value=None, lower_bound=3, gap=None, seconds=0.5)
    assert moment == Progress("mine", None, 3, None, 0.5)

    solved = solve(SingleMachine(**TWO_JOBS))
    fields = {name: getattr(solved, name) for name in RESULT_FIELDS.split()}
    for built in (Result(**fields), Result(*fields.values())):
        assert_attributes(built, **fields, value=11)
        assert_holds(built.to_dict(), makespan=11, within_eps=True)
        assert "11" in str(built) and "11" in repr(built)
    del fields["notes"], fields["history"]
    late = Result(**{**fields, "objective": "max_lateness", "max_lateness": -2})
    assert_attributes(late, value=-2, notes=[], history=[])
    assert dataclasses.replace(solved, seed=5, stages=[stage]).seed == 5
