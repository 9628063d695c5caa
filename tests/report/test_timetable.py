import random

from small_shops import random_orders, random_shop, result_of, shop_of

import mpsched
from mpsched.files.write.schedule_writer import schedule_csv
from mpsched.model.calendar import Calendar
from mpsched.model.general_shop import Machine
from mpsched.plans.timetable import Timetable


def assert_is_critical(timetable):
    """Each operation of the path starts as soon as the one before it lets it."""
    shop, job, clock = timetable.shop, None, None
    for machine, first, last in timetable.critical_path:
        work_list = timetable.work_lists[machine]
        changeovers = work_list.changeovers or [0] * len(work_list)
        start = work_list.open_time(work_list.starts[first])
        if job is None:
            release = 0 if shop.release is None else shop.release[work_list.jobs[first]]
            assert start == work_list.open_time(release) or (first, start) == (0, changeovers[0])
        else:
            assert (work_list.jobs[first], start) == (job, work_list.open_time(clock))
        for position in range(first + 1, last + 1):
            free = work_list.open_time(work_list.ends[position - 1]) + changeovers[position]
            assert work_list.open_time(work_list.starts[position]) == free
        job, clock = work_list.jobs[last], work_list.ends[last]
    if job is not None:
        goal = timetable.objective
        tail = 0 if goal.tails is None else goal.tails[job]
        assert goal.number(int(clock + tail)) == timetable.result.value
    return job is not None


def test_the_critical_path_of_a_flow_shop_is_an_unbroken_chain(backend):
    rng = random.Random(1)
    for _ in range(100):
        jobs, machines = rng.randint(1, 7), rng.randint(1, 4)
        times = [[rng.choice([0, 0, 1, 2, 9]) for _ in range(machines)] for _ in range(jobs)]
        shop = mpsched.FlowShop(times)
        goal = shop.objective(None, permutation=rng.random() < 0.5)
        result = result_of(shop, goal, random_orders(rng, goal.shop), backend)
        assert assert_is_critical(Timetable(result)) or result.value == 0


def test_so_is_that_of_a_general_shop(backend):
    rng, chains = random.Random(2), 0
    for _ in range(150):
        shop = random_shop(rng, one_route=rng.random() < 0.3)
        goal = shop.objective(rng.choice(["makespan", "max_lateness"]))
        timetable = Timetable(result_of(shop, goal, random_orders(rng, goal.shop), backend))
        chains += assert_is_critical(timetable)
        assert all(
            list(work_list.starts) == sorted(work_list.starts) for work_list in timetable.work_lists
        )
    assert chains > 140


def test_a_sum_has_no_critical_path():
    shop = shop_of({"a": [{"A": 2}]})
    assert Timetable(result_of(shop, shop.objective("total_completion"), [[0]])).critical_path == []


def test_the_critical_path_of_one_machine_runs_from_a_release_to_the_last_delivery(backend):
    # The first job ends long before the others are released, and the last is delivered early.
    jobs = mpsched.SingleMachine([0, 10, 11, 12], [2, 3, 3, 1], [0, 30, 29, 0])
    timetable = Timetable(mpsched.solve(jobs, algorithm="schrage", backend=backend))
    assert timetable.critical_path == [(0, 1, 2)]
    assert [timetable.work_lists[0].busy_until(time) for time in (0, 1, 9, 14, 99)] == [
        0,
        1,
        2,
        6,
        9,
    ]


def test_a_skip_keeps_its_row_and_place_but_is_in_no_work_list(backend):
    shop = mpsched.FlowShop([[4, 3], [0, 1]])
    timetable = Timetable(result_of(shop, shop.objective(), [[0, 1], [1, 0]], backend))
    rows = b"".join(schedule_csv(timetable)).decode().split()
    assert rows == ["job,machine,start,end", "1,1,0,4", "2,1,0,0", "2,2,0,1", "1,2,4,7"]
    assert [list(work_list.jobs) for work_list in timetable.work_lists] == [[0], [1, 0]]


def test_a_shops_file_has_steps_pauses_and_changeovers_but_skips_only_if_they_wait(backend):
    # A changes over from 0 to 1, works from 1 to 4, is closed until 10, and needs 2 more.
    machine = Machine("A", {(-1, 0): 1}, Calendar(10, [(0, 4)]))
    routes = {"a": [{"A": 5}, {"B": 1}], "b": [{"A": 0}, {"B": 2}]}
    shop = shop_of(routes, [machine], family=[0, 0])

    def rows(permutation):
        result = result_of(shop, shop.objective(None, permutation), [[1, 0], [1, 0]], backend)
        assert Timetable(result).work_lists[0].changeover_span(int(permutation)) == (0, 1)
        return b"".join(schedule_csv(Timetable(result))).decode().split()

    working = ["a,10,A,1,12", "b,20,B,0,2", "a,20,B,12,13"]
    assert rows(False) == ["job,step,machine,start,end", *working]
    assert rows(True)[1:] == ["b,10,A,0,0", *working]
