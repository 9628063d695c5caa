import random

import mpsched
from mpsched.timetable import Timetable


def test_the_critical_path_of_a_shop_is_an_unbroken_chain(backend):
    rng = random.Random(1)
    for _ in range(60):
        jobs, machines = rng.randint(1, 7), rng.randint(1, 4)
        times = [[rng.choice([0, 0, 1, 2, 9]) for _ in range(machines)] for _ in range(jobs)]
        shop = mpsched.FlowShop(times)
        result = mpsched.solve(shop, algorithm="psb", backend=backend, subsolver="schrage")
        timetable, clock, job = Timetable(shop, result), 0, None
        for lane, (first, last) in zip(timetable.lanes, timetable.critical_path):
            # The path changes machine with a job, or begins at time zero.
            assert job is None or lane.jobs[first] == job
            for position in range(first, last + 1):
                assert lane.starts[position] == clock
                clock, job = lane.ends[position], lane.jobs[position]
        assert clock == result.makespan


def test_the_critical_path_of_one_machine_runs_from_a_release_to_the_last_delivery(backend):
    # The first job ends long before the others are released, and the last is delivered early.
    jobs = mpsched.SingleMachine([0, 10, 11, 12], [2, 3, 3, 1], [0, 30, 29, 0])
    timetable = Timetable(jobs, mpsched.solve(jobs, algorithm="schrage", backend=backend))
    assert timetable.critical_path == [(1, 2)]
    assert list(timetable.outcomes(slice(0, 4))) == [2, 43, 45, 17]
    assert [timetable.lanes[0].busy_until(time) for time in (0, 1, 9, 14, 99)] == [0, 1, 2, 6, 9]
