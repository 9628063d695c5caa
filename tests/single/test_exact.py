import csv
import random
from itertools import permutations

import pytest
from reference import best_set_bound, random_rows, single, single_optimum, single_value

import mpsched
from mpsched import generate
from mpsched.model.budget import Budget
from mpsched.solvers.single import bounds, carlier, windows
from mpsched.solvers.single.jobs import Jobs
from mpsched.solvers.single.preemptive import find_edges, preemptive_bound


def as_jobs(rows):
    return Jobs(*map(list, zip(*rows)))


def tight_rows(generator, jobs):
    """Near the load at which Schrage's rule fails most often."""
    span = jobs * generator.randint(10, 25)
    rows = [[generator.randint(0, most) for most in (span, 50, span)] for _ in range(jobs)]
    rows[0][1] *= generator.choice([1, 1, jobs // 2])
    return rows


def test_the_preemptive_bound_is_the_best_set_bound():
    generator = random.Random(0)
    for _ in range(300):
        rows = random_rows(generator, 7)
        assert preemptive_bound(as_jobs(rows), Budget()) == best_set_bound(rows)


def test_edge_finding_cuts_no_schedule_within_the_target():
    generator, deductions = random.Random(1), 0
    for _ in range(150):
        rows = tight_rows(generator, 5)
        target = single_optimum(rows) + generator.choice([0, 0, 5])
        raised = find_edges(as_jobs(rows), target, range(5), Budget())
        deductions += len(raised)
        tight = [(raised.get(job, r), p, q) for job, (r, p, q) in enumerate(rows)]
        for order in permutations(range(5)):
            assert (single_value(rows, order) <= target) == (single_value(tight, order) <= target)
    assert deductions > 100


@pytest.mark.parametrize("all_suspects", [0, 100])
def test_carlier_matches_brute_force(all_suspects, monkeypatch):
    monkeypatch.setattr(carlier, "ALL_SUSPECTS", all_suspects)
    generator = random.Random(2)
    for _ in range(150):
        rows = tight_rows(generator, 6)
        result = mpsched.solve(single(rows), algorithm="carlier")
        assert result.lower_bound == result.makespan == single_optimum(rows)


@pytest.fixture(scope="module")
def solved_plainly():
    """Instances with their optima, as the search finds them without windows or batches."""
    generator = random.Random(3)
    cases = [tight_rows(generator, generator.randint(20, 50)) for _ in range(60)]
    cases += [random_rows(generator, 80) for _ in range(60)]
    cases += [[[time * 10**13 for time in row] for row in rows] for rows in cases[::10]]
    return [(rows, mpsched.solve(single(rows), algorithm="carlier").makespan) for rows in cases]


@pytest.mark.once
def test_windows_and_batches_agree_with_the_plain_search(solved_plainly, backend, monkeypatch):
    monkeypatch.setattr(windows, "FIRST_RADIUS", 1)
    monkeypatch.setattr(bounds, "MANY_JOBS", 1)
    for rows, optimum in solved_plainly:
        result = mpsched.solve(single(rows), algorithm="carlier", backend=backend)
        assert result.lower_bound == single_value(rows, result.schedule.order) == optimum


@pytest.mark.parametrize("kind", ["SD-HVR", "LD-HVR", "SD-LVR", "LD-LVR", "carlier"])
def test_many_jobs_end_optimal(kind):
    pytest.importorskip("numpy")
    problem = generate.single_machine(kind, 70_000, seed=1)
    result = mpsched.solve(problem, time_limit=60)
    rows = list(zip(*(column.tolist() for column in problem.ticks)))
    assert result.makespan == single_value(rows, result.schedule.order)
    assert preemptive_bound(as_jobs(rows), Budget()) <= result.lower_bound == result.makespan


@pytest.mark.once
def test_published_values(data_folder, backend):
    with open(data_folder / "rpq.csv") as table:
        for row in csv.DictReader(table):
            path = data_folder / "rpq" / row["file"]
            problem = mpsched.read_single(path, instance=row["instance"] or None)
            best = mpsched.solve(problem, backend=backend)
            assert (best.makespan, best.status) == (int(row["optimum"]), "optimal")
            quick = mpsched.solve(problem, algorithm="schrage", backend=backend)
            assert quick.makespan == int(row["schrage"])
            assert not row["preemptive"] or quick.lower_bound == int(row["preemptive"])


def test_lateness_may_be_negative(backend):
    # Job 1 first: it ends at 2 (due 5), and job 0 ends at 11 (due 20).
    problem = mpsched.SingleMachine(release=[0, 1], processing=[9, 1], due=[20, 5])
    result = mpsched.solve(problem, backend=backend)
    assert (result.objective, result.max_lateness, result.lower_bound) == ("max_lateness", -3, -3)
    assert (result.makespan, result.gap, result.schedule.order) == (11, 0, [1, 0])


def test_a_stop_at_any_moment_leaves_a_schedule_and_a_true_bound():
    rows = tight_rows(random.Random(11), 60)
    optimum = mpsched.solve(single(rows)).makespan
    for calls in range(40):
        countdown = iter(range(calls))
        result = mpsched.solve(single(rows), stop=lambda left=countdown: next(left, None) is None)
        assert result.lower_bound <= optimum <= result.makespan
        assert result.makespan == single_value(rows, result.schedule.order)


def test_a_gap_before_a_long_block_is_filled_in_few_nodes():
    # Only the job of length 7 fits before the urgent job, and Schrage's rule would take it last.
    rows = [(0, 20 + job % 30, 0) for job in range(2000)] + [(0, 7, 0)]
    load = sum(row[1] for row in rows) + 5
    result = mpsched.solve(single([*rows, (7, 5, load - 12)]), algorithm="carlier", work_limit=0.2)
    assert (result.makespan, result.status) == (load, "optimal")
