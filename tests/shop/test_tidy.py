"""Among equally good plans, `auto` looks for less changeover time and jobs open less long."""

import csv
import json
import math
import random
from dataclasses import replace
from itertools import product

import pytest
from click.testing import CliRunner
from tiny_shops import OBJECTIVES, Tiny, tiny_shop, with_lags, with_links

import mpsched
from mpsched.cli import main
from mpsched.solvers.general import tidy

COLOURS = ["Red", "Grey", "White"]
CLEANING = {(a, b): 0.5 + COLOURS.index(a) for a, b in product(COLOURS, COLOURS) if a != b}


def paint_shop(jobs=12):
    """No job need be late, and the order of the due dates changes colour at every job."""
    table = {(a, b): 3 for a, b in product(range(3), range(3)) if a != b}
    routes = [[{0: 2 + job % 4}, {1: 5}] for job in range(jobs)]
    due, family = [10_000 + 1000 * job for job in range(jobs)], [job % 3 for job in range(jobs)]
    return Tiny(routes, [0] * jobs, due, [1] * jobs, family, changeovers={1: table})


def solved(shop, **options):
    return mpsched.solve(shop.problem(), **{"backend": "python", "work_limit": 2, **options})


def open_time(result):
    table, times = result.table(), {}
    for job, start, end in zip(table["job"], table["start"], table["end"]):
        times.setdefault(job, []).extend((start, end))
    return sum(max(own) - min(own) for own in times.values())


def was_tidied(result):
    return "tidy" in [stage.name for stage in result.stages]


def run(*arguments):
    outcome = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return outcome.output


@pytest.fixture
def folder(tmp_path):
    jobs = [(f"J{at}", COLOURS[at % 3], 1000 + 100 * at) for at in range(9)]
    steps = [(job, *step) for job, _, _ in jobs for step in (("Saw", 2), ("Paint", 3))]
    tables = {
        "jobs": [("job", "family", "due"), *jobs],
        "operations": [("job", "machine", "time"), *steps],
        "setups": [
            ("machine", "from", "to", "time"),
            *[("Paint", *pair, time) for pair, time in CLEANING.items()],
        ],
    }
    (tmp_path / "week").mkdir()
    for name, rows in tables.items():
        text = "".join(",".join(map(str, row)) + "\n" for row in rows)
        (tmp_path / "week" / f"{name}.csv").write_text(text)
    return tmp_path / "week"


def test_a_proved_plan_loses_its_needless_changeovers(backend):
    raw, neat = (solved(paint_shop(), tidy=each, backend=backend) for each in (False, True))
    assert (raw.value, raw.stopped_by) == (neat.value, neat.stopped_by) == (0, "proof")
    assert neat.changeover_time <= raw.changeover_time / 2
    assert was_tidied(neat) and not was_tidied(raw)


def test_without_changeovers_jobs_are_open_less_long():
    # By due date, the short second steps all queue behind the long one.
    routes = [[{0: 1}, {1: 50}], *([{0: 1}, {1: 1}] for _ in range(5))]
    shop = Tiny(routes, [0] * 6, [100, *[5000] * 5], [1] * 6, [0] * 6)
    raw, neat = solved(shop, tidy=False), solved(shop)
    assert raw.value == neat.value == 0
    assert open_time(neat) < open_time(raw) / 2


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_value_comes_first_then_changeovers_then_open_time(objective, trials):
    for seed in trials(6):
        generator = random.Random(seed)
        shop = tiny_shop(generator, 7, extras=True)
        shop = with_lags(generator, with_links(generator, shop)) if seed % 2 else shop
        raw, neat = (solved(shop, objective=objective, tidy=each) for each in (False, True))
        assert mpsched.check(neat.schedule.problem, neat).value == neat.value == raw.value
        assert (neat.changeover_time, open_time(neat)) <= (raw.changeover_time, open_time(raw))


def test_a_large_plan_is_tidied_in_windows():
    shop = paint_shop(tidy.POLISHED_WINDOW_STEPS // 2)
    raw, neat = solved(shop, tidy=False), solved(shop, work_limit=0.25)
    assert mpsched.check(shop.problem(), neat).value == 0
    assert neat.changeover_time < 0.8 * raw.changeover_time


def test_nothing_happens_with_neither_changeovers_nor_due_dates():
    shop = replace(paint_shop(5), due=None, changeovers={})
    raw, neat = solved(shop, tidy=False), solved(shop)
    assert neat.schedule.orders == raw.schedule.orders
    assert not was_tidied(neat) and neat.changeover_time == 0


def test_a_named_rule_and_a_common_order_are_kept():
    assert not was_tidied(solved(paint_shop(), algorithm="edd"))
    first, second = solved(paint_shop(), permutation=True).schedule.orders
    assert first == second


def test_tidying_ends_by_itself_without_a_limit():
    result = solved(paint_shop(6), work_limit=None, time_limit=math.inf)
    assert result.stopped_by == "proof"


def test_a_counted_run_repeats_on_workers(start_method):
    alone, shared = (solved(paint_shop(), processes=count) for count in (1, 2))
    assert was_tidied(alone) and alone.schedule.orders == shared.schedule.orders


def test_an_interrupt_while_tidying_keeps_the_plan(monkeypatch):
    calls, anneal = [], tidy.anneal
    monkeypatch.setattr(tidy, "anneal", lambda *given: calls.append(1) or anneal(*given))
    result = solved(paint_shop(), stop=lambda: len(calls) > 2)
    assert (result.status, result.stopped_by) == ("optimal", "interrupt")
    assert mpsched.check(paint_shop().problem(), result).value == 0


def test_changeover_time_is_that_of_the_schedule_file(folder, tmp_path):
    def counted():
        rows = csv.DictReader(plan.read_text("utf-8-sig").splitlines())
        painted = [(float(row["start"]), row["job"]) for row in rows if row["machine"] == "Paint"]
        colours = [COLOURS[int(job[1:]) % 3] for _, job in sorted(painted)]
        return sum(CLEANING.get(pair, 0) for pair in zip(colours, colours[1:]))

    plan, times = tmp_path / "plan.csv", []
    for flag in ("--tidy", "--no-tidy"):
        output = run("shop", folder, flag, "--work-limit", 2, "-p", 1, "--json", "-o", plan)
        times.append(json.loads(output[output.index("{") :])["changeover_time"])
        assert times[-1] == counted()
    assert times[0] < times[1]
    result = mpsched.solve(mpsched.read_shop(folder), work_limit=2)
    result.save(plan)
    assert result.changeover_time == counted()


def test_a_batch_can_leave_it_out(folder, tmp_path, monkeypatch):
    tidied = []
    monkeypatch.setattr(tidy, "_lower", lambda graph, plan, *_: tidied.append(plan) or plan)
    run("batch", "shop", folder, "--no-tidy", "-p", 1, "-o", tmp_path / "raw.csv")
    assert not tidied
    run("batch", "shop", folder, "-p", 1, "-o", tmp_path / "neat.csv")
    assert tidied
