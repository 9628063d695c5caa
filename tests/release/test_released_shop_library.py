"""A user's program that touches every public name, keyword and attribute that 0.2.0 added."""

import copy
import pickle
from datetime import datetime, time
from pathlib import Path

import pytest
from release_support import assert_holds, both_backends
from shop_release_support import (
    OPTIMA,
    TABLES,
    among_the_shops,  # noqa: F401
    each_file,
    table,
)

import mpsched
from mpsched import FlowShop, Shop, SingleMachine, Verdict, check, read_shop, solve

CHAIN = {"job": ["A", "A"], "step": [10, 20], "machine": ["Saw", "Mill"], "duration": [90, 60]}
LINE = [[3, 2], [1, 4], [2, 2]]


def assert_attributes(thing, /, **expected):
    assert {name: getattr(thing, name) for name in expected} == expected


def columns(rows):
    return {heading: [row[heading] for row in rows] for heading in rows[0]}


def frame(rows):
    return pytest.importorskip("pandas").DataFrame(rows)


def test_names():
    assert {"Shop", "Verdict", "check", "read_shop"} <= set(mpsched.__all__) & set(dir(mpsched))


@pytest.mark.parametrize("form", [list, columns, frame])
def test_a_shop_from_tables_in_memory(form):
    shop = Shop(**{name: form(table(f"small/{name}.csv")) for name in TABLES})
    assert_attributes(shop, jobs=3, machines=4)
    assert list(shop.job_names) == ["A", "B", "C"] and "Shop" in repr(shop)
    assert sorted(shop.machine_names) == ["Lathe 1", "Lathe 2", "Paint", "Saw"]
    assert shop.scale.clock.origin == datetime(2027, 3, 15, 6)
    assert all(isinstance(note, str) for note in shop.notes)
    assert check(shop, "written/small-plan.csv.gz").value == 230


def test_machines_as_a_number_or_as_counts():
    work = {"job": ["a", "b", "c"], "duration": [2, 2, 4]}
    assert solve(Shop(work, machines=2)).value == 4
    assert solve(Shop({**work, "machine": ["Saw"] * 3}, machines={"Saw": 2})).value == 4


def test_clock_keywords():
    jobs = [{"job": "A", "due": "03/04/2027"}]
    for now, due_at in (("2027-04-02 22:00", "00:10"), (datetime(2027, 4, 2, 22), time(0, 10))):
        clock = {"now": now, "due_at": due_at, "unit": "min", "date_order": "dmy"}
        for shop in (Shop(CHAIN, jobs=jobs, **clock), read_shop("dates.csv", **clock)):
            result = solve(shop)
            assert result.value == 20 and result.table()["end"][1] == datetime(2027, 4, 3, 0, 30)
        Path("one.csv").write_text("job,duration,due\nA,150,03/04/2027\n")
        assert solve(mpsched.read_single("one.csv", encoding="utf-8", **clock)).value == 20
        line = mpsched.read_flowshop("dates.csv", encoding="utf-8", **clock)
        assert solve(line, objective="max_lateness").value == 20


def test_read_shop():
    files = [Path("small", f"{name}.csv") for name in TABLES]
    for shop in (read_shop(path="small"), read_shop(files), read_shop(*files)):
        assert isinstance(shop, Shop) and check(shop, "written/small-plan.csv.gz").value == 230
    assert solve(read_shop("two-shops.txt", instance="south")).value == 7
    assert read_shop("orders.csv", machines=2).machines == 2
    assert read_shop("../bare.txt", columns="p,r,d").machines == 1
    assert read_shop("../two-shops.txt", instance=2, rows="jobs").jobs == 3
    assert "Säge" in list(read_shop("chain.csv", encoding="cp1252").machine_names)


@pytest.mark.parametrize("objective", OPTIMA)
def test_objectives_and_weights(objective):
    problems = (
        read_shop("small"),
        FlowShop(LINE, release=[0, 2, 0], due=[6, 7, 5], weight=[1, 3, 2]),
        SingleMachine(processing=[4, 2, 3, 3], due=[4, 3, 6, 7], weight=[1, 5, 2, 1]),
    )
    for problem, optimum in zip(problems, OPTIMA[objective]):
        result = solve(problem, objective=objective)
        assert_attributes(result, objective=objective, value=optimum, status="optimal")
        assert check(problem, result).value == result.to_dict()["value"] == optimum


@both_backends
def test_result(backend, capfd):
    result = solve(Shop(CHAIN, jobs={"job": ["A"], "due": [100], "weight": [2]}), backend=backend)
    facts = {
        "problem": "shop", "jobs": 1, "machines": 2, "objective": "total_tardiness", "value": 100,
        "makespan": 150, "max_lateness": 50, "operations": 2, "late_jobs": 1,
        "total_tardiness": 100, "lower_bound": 100, "gap": 0, "status": "optimal",
    }  # fmt: skip
    assert_attributes(result, **facts, within_eps=None, best_common_order=None)
    assert_holds(result.to_dict(), **facts)
    assert result.schedule.orders == [[0], [0]]
    assert [(heading, list(cells)) for heading, cells in result.table().items()][:5] == [
        ("job", ["A", "A"]),
        ("step", [10, 20]),
        ("machine", ["Saw", "Mill"]),
        ("start", [0, 90]),
        ("end", [90, 150]),
    ]
    assert "100" in str(result) and "<svg" in result._repr_html_()
    assert capfd.readouterr() == ("", "")


def test_the_older_problems_keep_their_columns():
    line, jobs = solve(FlowShop([[1.5, 2]])), solve(SingleMachine(processing=[2], due=[1]))
    assert {heading: list(cells) for heading, cells in line.table().items()} == {
        "job": [1, 1], "machine": [1, 2], "start": [0, 1.5], "end": [1.5, 3.5],
    }  # fmt: skip
    assert list(jobs.table()) == ["job", "start", "end", "lateness"]
    assert_attributes(line, operations=None, late_jobs=None, total_tardiness=None)


@pytest.mark.parametrize("name", each_file("plan.csv", "plan.csv.gz", "plan.xlsx"))
def test_a_saved_schedule_passes_the_check(name):
    for problem in (read_shop("small"), FlowShop(LINE), SingleMachine(processing=[1, 2])):
        result = solve(problem)
        result.save(path=Path(name))
        assert check(problem, name).value == result.value


@pytest.mark.parametrize(
    ("name", "mark"), [("a.html", "<html"), ("a.svg", "<svg"), ("a.txt", "Saw")]
)
def test_saved_charts(name, mark):
    solve(Shop(CHAIN)).save(name)
    assert mark in Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("form", [list, columns, frame])
def test_verdict(form):
    shop = Shop(CHAIN, jobs=[{"job": "A", "due": 100}])
    plan = [
        {"job": "A", "step": 10, "machine": "Saw", "start": 0, "end": 90},
        {"job": "A", "step": 20, "machine": "Mill", "start": 100, "end": 160},
    ]
    verdict = check(
        problem=shop,
        schedule=form(plan),
        objective="makespan",
        permutation=True,
        date_order="dmy",
        encoding=None,
    )
    facts = {
        "problem": "shop", "jobs": 1, "machines": 2, "feasible": True, "objective": "makespan",
        "value": 160, "makespan": 160, "max_lateness": 60, "lower_bound": 150,
        "status": "feasible", "violation_count": 0, "violations": [], "operations": 2,
        "late_jobs": 1, "total_tardiness": 60,
    }  # fmt: skip
    assert isinstance(verdict, Verdict) and verdict and isinstance(verdict.notes, list)
    assert_attributes(verdict, **facts, gap=pytest.approx(10 / 150))
    assert_holds(verdict.to_dict(), **facts)
    assert "160" in str(verdict) and "160" in repr(verdict)

    plan[1].update(start=80, end=140)
    verdict = check(shop, form(plan))
    assert not verdict and verdict.violations[0] in str(verdict)
    assert_attributes(verdict, feasible=False, status="infeasible", value=None, violation_count=1)


def test_starts():
    shop = read_shop("written/flexible.csv")
    quick = solve(shop, algorithm="spt")
    assert solve(shop, start=quick.schedule, time_limit=0).value <= quick.value
    assert check(shop, solve(shop, start=[4, 3, 2, 1, 0], time_limit=0))
    shop = read_shop("written/jobshop.csv")
    quick = solve(shop, algorithm="mwkr")
    assert solve(shop, start=quick.schedule.orders, time_limit=0).value <= quick.value


@pytest.mark.parametrize("clone", [lambda thing: pickle.loads(pickle.dumps(thing)), copy.deepcopy])
def test_shops_results_and_verdicts_can_be_pickled_and_copied(clone):
    shop = read_shop("small")
    result = solve(clone(shop), algorithm="edd")
    assert clone(result).to_dict() == result.to_dict()
    assert clone(check(shop, clone(result))).value == result.value
    line = clone(mpsched.read_flowshop("line.csv"))
    assert solve(line, objective="total_tardiness").value == 7


@pytest.mark.parametrize(
    "call",
    [
        lambda: Shop([]),
        lambda: Shop({**CHAIN, "duration": [1, -1]}),
        lambda: Shop(CHAIN, machines=["Saw"]),
        lambda: read_shop("missing"),
        lambda: solve(Shop(CHAIN), objective="cost"),
        lambda: solve(Shop(CHAIN), objective="late_jobs"),
        lambda: solve(Shop(CHAIN)).save("plan.doc"),
        lambda: check("small", "written/small-plan.csv.gz"),
        lambda: check(Shop(CHAIN), "missing.csv"),
    ],
)
def test_bad_input_is_an_input_error(call):
    with pytest.raises(mpsched.InputError):
        call()
