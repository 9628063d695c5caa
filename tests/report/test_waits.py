"""Lags and links in the checker, the critical path and a caller's start."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from small_shops import result_of, shop_of
from tiny_shops import OBJECTIVES, tiny_shop, with_links

import mpsched
from mpsched import kernels
from mpsched.model.plan import Plan
from mpsched.model.shop import RELEASE, Wait
from mpsched.plans.start_orders import following, input_orders
from mpsched.plans.timetable import Timetable
from mpsched.plans.timing import plan_of

# a has lags before its first step, on both sides of a skip and after its last step.
# b starts after a's first step and c's release, and c after a's end.
WAITS = {
    (0, 0): (Wait(0, RELEASE, 1),),
    (0, 1): (Wait(0, 0, 2),),
    (0, 2): (Wait(0, 1, 3),),
    (0, 3): (Wait(0, 2, 4),),
    (1, 0): (Wait(1, RELEASE), Wait(0, 0)),
    (1, 1): (Wait(1, 0), Wait(2, RELEASE)),
    (2, 0): (Wait(2, RELEASE), Wait(0, 3)),
}
ROUTES = {"a": [{"A": 2}, {"S": 0}, {"B": 1}], "b": [{"C": 1}, {"D": 1}], "c": [{"E": 1}]}
PLAN = {"aA": 2, "aB": 9, "bC": 4, "bD": 7, "cE": 14}


def linked_shop(**options):
    return shop_of(ROUTES, release=[1, 0, 7], waits=WAITS, **options)


def check(shop, objective=None, **starts):
    rows = [
        {"job": job, "machine": on, "start": at} for (job, on), at in {**PLAN, **starts}.items()
    ]
    return mpsched.check(shop, rows, objective=objective)


@pytest.mark.parametrize(
    ("starts", "violation"),
    [
        ({"aA": 1}, "at 1, but must wait until 2: a lag of 1 after its release at 1"),
        ({"aB": 8}, "until 9: a lag of 5 after step 10 of job 'a' ends on machine 'A' at 4"),
        ({"aB": 8.5}, "at 8.5, but must wait until 9: a lag of 5 after"),
        ({"bC": 3}, "at 3, before step 10 of job 'a' ends on machine 'A' at 4"),
        ({"bD": 6}, "at 6, before the release of job 'c' at 7"),
        ({"cE": 13}, "until 14: a lag of 4 after step 30 of job 'a' ends on machine 'B' at 10"),
    ],
)
def test_each_kind_of_wait_is_kept_and_worded(vectors, starts, violation):
    verdict = check(linked_shop(), **starts)
    assert verdict.violation_count == 1 and violation in verdict.violations[0], str(verdict)


def test_a_last_lag_delays_the_jobs_end_and_counts_in_the_bound(vectors):
    verdict = check(linked_shop(), "total_completion")
    assert (verdict.value, verdict.status) == (14 + 8 + 15, "optimal")
    assert check(linked_shop(), "total_completion", aB=9.5, cE=14.5).value == Decimal("38")


def test_steps_that_wait_for_the_same_job_still_queue_in_the_bound(vectors):
    waits = {(job, 0): (Wait(job, RELEASE), Wait(0, 1, 2)) for job in (1, 2)}
    shop = shop_of({"a": [{"A": 3}], "b": [{"B": 4}], "c": [{"B": 5}]}, waits=waits)
    verdict = mpsched.check(shop, {"job": list("abc")})
    assert verdict.lower_bound == verdict.value == 3 + 2 + 4 + 5


def test_lags_alone_are_kept_too(vectors):
    waits = {(0, 1): (Wait(0, 0, 3),), (0, 2): (Wait(0, 1, 2),)}
    shop = shop_of({"a": [{"A": 1}, {"B": 1}]}, waits=waits)
    verdict = mpsched.check(shop, {"job": ["a"]})
    assert (verdict.value, verdict.status) == (7, "optimal")
    assert not mpsched.check(shop, {"job": ["a", "a"], "machine": ["A", "B"], "start": [0, 3]})


def test_each_rounded_lag_may_be_a_tick_shorter(vectors):
    shop = linked_shop(rounding=1)
    # Two lags lie between a's steps, and a start without an end has a tick of slack besides.
    assert check(shop, aB=6) and not check(shop, aB=5)


def test_an_order_against_a_link_is_a_circle(vectors):
    shop = shop_of({"a": [{"A": 1}], "b": [{"A": 1}]}, waits={(0, 0): (Wait(1, 1),)})
    assert "job 'a' can never start" in str(mpsched.check(shop, {"job": ["a", "b"]}))
    assert mpsched.check(shop, {"job": ["b", "a"]}).value == 2


def test_steps_out_of_turn_on_one_machine_need_their_names():
    waits = {(0, 0): (Wait(0, 1),), (0, 1): (Wait(0, RELEASE),), (0, 2): (Wait(0, 0),)}
    shop = shop_of({"a": [{"A": 1}, {"A": 2}], "b": [{"B": 1}]}, waits=waits)
    rows = {"job": list("aab"), "machine": list("AAB"), "start": [0, 2, 0]}
    with pytest.raises(mpsched.InputError, match="column named step"):
        mpsched.check(shop, rows)
    assert mpsched.check(shop, {**rows, "step": [20, 10, 10]}).value == 3
    assert mpsched.solve(shop, algorithm="fifo", start=[[0, 0], [1]]).stages[0].value == 3


def test_a_start_may_name_a_job_before_one_that_it_waits_for(tmp_path):
    shop = shop_of({"a": [{"A": 1}], "b": [{"A": 1}]}, waits={(0, 0): (Wait(1, 1, 5),)})
    (tmp_path / "start.csv").write_text("job\na\nb\n")
    assert mpsched.solve(shop, algorithm="fifo", start=tmp_path / "start.csv").value == 7


def waiting_shop(rng):
    """A tiny shop with links, and with lags anywhere."""
    tiny = tiny_shop(rng, rng.randint(2, 6), extras=True)
    waits = with_links(rng, tiny).waits
    for job, route in enumerate(tiny.routes):
        for place in range(len(route) + 1):
            own = waits.get((job, place), [(job, place - 1, 0)])
            waits[job, place] = [(*wait[:2], rng.choice([0, 0, 1, 7])) for wait in own]
    return replace(tiny, waits=waits)


def any_result(rng, problem, objective):
    goal = problem.objective(objective)
    jobs = rng.sample(range(problem.jobs), problem.jobs)
    return result_of(problem, goal, following(jobs, goal.shop))


def keeps_its_waits(tiny, table):
    times = {
        (int(job) - 1, int(step) - 1): span
        for job, step, *span in zip(*(table[key] for key in ("job", "step", "start", "end")))
    }

    def ready(job, place):
        return max(passed(other, at) + lag for other, at, lag in tiny.waits[job, place])

    def passed(job, place):
        if place == RELEASE:
            return tiny.release[job]
        return times[job, place][1] if (job, place) in times else ready(job, place)

    return all(start >= ready(*place) for place, (start, _) in times.items())


def test_the_checker_agrees_with_the_placer_and_with_brute_force(vectors, trials):
    rng, seen = random.Random(1), Counter()
    for _ in trials(60):
        tiny, objective = waiting_shop(rng), rng.choice(OBJECTIVES)
        result = any_result(rng, problem := tiny.problem(), objective)
        table = {key: list(column) for key, column in result.table().items()}
        if not table["job"]:
            continue
        for left_out in ((), ("start",), ("end",), ("start", "end")):
            given = {key: column for key, column in table.items() if key not in left_out}
            verdict = mpsched.check(problem, given, objective=objective)
            assert verdict.value == result.value, str(verdict)
        assert verdict.lower_bound <= tiny.optimum(objective)
        for _ in range(4):
            at, shift = rng.randrange(len(table["job"])), rng.choice([-1, 1, 3])
            moved = {**table, "start": table["start"][:], "end": table["end"][:]}
            moved["start"][at] += shift
            moved["end"][at] += shift
            text = str(mpsched.check(problem, moved, objective=objective))
            is_early = ", before " in text or "must wait" in text
            assert is_early != keeps_its_waits(tiny, moved), text
            seen[is_early] += 1
    assert min(seen.values()) > 30


def test_the_critical_path_follows_the_longest_waits(backend):
    shop = linked_shop()
    goal = shop.objective()
    orders = input_orders(goal.shop, kernels.load(backend))
    path = Timetable(result_of(shop, goal, orders, backend)).critical_path
    assert [shop.machine_names[part.machine] for part in path] == ["A", "B", "E"]


def test_it_begins_with_a_step_that_could_have_started_sooner(backend):
    shop = shop_of({"a": [{"A": 2}, {"B": 1}, {"C": 1}], "b": [{"C": 1}, {"A": 1}]})
    plan = Plan([0, 3, 4, 1, 2], [0, 1, 2, 2, 0], [0, 5, 6, 0, 2], [2, 6, 7, 1, 3])
    path = Timetable(result_of(shop, shop.objective(), plan, backend)).critical_path
    assert path == [(1, 0, 0), (2, 1, 1)]


def test_delaying_the_critical_paths_steps_delays_the_worst_job(trials):
    rng, long_paths = random.Random(2), 0
    for _ in trials(150):
        tiny = replace(waiting_shop(rng), hours={})
        timetable = Timetable(result := any_result(rng, tiny.problem(), "makespan"))
        goal = timetable.objective
        plan = plan_of(goal, result.schedule.given)
        for machine, first, _ in timetable.critical_path:
            step = goal.numbering.steps_by_row[machine][timetable.work_lists[machine].rows[first]]
            job, place = (
                column[timetable.work_lists[machine].rows[first]]
                for column in (goal.shop.machines[machine].job, goal.shop.machines[machine].step)
            )
            held = (job, RELEASE, plan.start[step] + 1 - tiny.release[job])
            waits = {**tiny.waits, (job, place): [*tiny.waits[job, place], held]}
            later = replace(tiny, waits=waits).problem()
            assert result_of(later, later.objective("makespan"), result.schedule.given).value > (
                result.value
            )
        long_paths += len(timetable.critical_path) > 1
    assert long_paths > 30
