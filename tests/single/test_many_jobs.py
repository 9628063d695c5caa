"""The paths for millions of jobs, with their pieces made so short that a few jobs take them."""

import random
import threading
from importlib import import_module
from types import SimpleNamespace

import pytest
from reference import random_rows, single, single_optimum, single_value

import mpsched
from mpsched import generate, kernels
from mpsched.kernels.protocol import in_turn
from mpsched.model.budget import Budget
from mpsched.solvers.single import auto, bounds, raa, timeline
from mpsched.solvers.single.jobs import Jobs


@pytest.fixture
def short_pieces(monkeypatch):
    pytest.importorskip("numpy")
    for name, value in {
        "kernels.arrays.PIECE": 16,
        "kernels.vectorized_sort.SPLIT_FROM": 32,
        "kernels.vectorized_sort.BUCKET": 8,
        "kernels.vectorized_single.PACK_FROM": 1,
        "engine.threads.usable_cpus": lambda: 3,
    }.items():
        monkeypatch.setattr(f"mpsched.{name}", value)
    monkeypatch.setattr(import_module("mpsched.api.solve"), "THREADS_FROM", 1)
    monkeypatch.setattr(bounds, "MANY_JOBS", 1)
    monkeypatch.setattr(raa, "LARGE_JOBS", 1)
    monkeypatch.setattr(timeline, "SHORTEST_STRETCH", 16)


def stretched_rows(generator, jobs):
    """Each column is of its own size, so that all widths of integer and ways of packing occur."""
    tops = [generator.choice([0, 60, 127, 2**15 - 1, 2**29, 2**31 - 1, 10**15]) for _ in range(3)]
    return [
        [generator.choice([top, generator.randint(0, top)]) for top in tops] for _ in range(jobs)
    ]


def test_pieces_and_threads_change_no_raa_schedule(short_pieces, trials):
    generator = random.Random(0)
    cases = [stretched_rows(generator, generator.randint(1, 90)) for _ in trials(25)]
    for rows in [*cases, list(zip(*generate.single_machine("LD-HVR", 2100).ticks))]:
        expected = mpsched.solve(single(rows), algorithm="raa", backend="python")
        result = mpsched.solve(single(rows), algorithm="raa", processes=2)
        assert result.schedule.order == expected.schedule.order
        assert result.lower_bound <= expected.lower_bound <= result.value == expected.value


def test_auto_in_pieces_reaches_the_same_optimum_with_due_dates(short_pieces, trials):
    generator = random.Random(1)
    for _ in trials(15):
        rows = random_rows(generator, 100)
        release, processing, tails = zip(*rows)
        problem = mpsched.SingleMachine(release, processing, due=[99 - tail for tail in tails])
        result = mpsched.solve(problem, processes=2)
        assert result.lower_bound == result.value == mpsched.solve(problem, backend="python").value
        order = result.schedule.order
        assert result.value == single_value(rows, order) - 99
        assert result.makespan == single_value([(r, p, 0) for r, p, _ in rows], order)


@pytest.mark.parametrize(
    "rows, waits_from, stages",
    [
        ([(0, 9, 0), (5, 1, 100)], 3, ["raa"]),
        ([(0, 9, 0), (5, 1, 100)], 2, ["dispatch"]),
        # Only interrupting job 0 would meet the bound of 17.
        ([(0, 9, 5), (5, 1, 11)], 2, ["dispatch", "raa", "carlier"]),
    ],
)
def test_only_a_proof_on_many_jobs_cuts_raa_short(
    short_pieces, rows, waits_from, stages, monkeypatch
):
    monkeypatch.setattr(auto, "RAA_WAITS_FROM", waits_from)
    result = mpsched.solve(single(rows))
    assert [stage.name for stage in result.stages][: len(stages)] == stages
    assert (result.status, result.value) == ("optimal", single_optimum(rows))
    assert ("raa" in stages) == any(stage.name == "raa" for stage in result.stages)


@pytest.mark.parametrize(
    "release, stages",
    # At release 5 the preemptive bound is 10, so Schrage's 12 is not yet proved.
    [(9, ["schrage"]), (5, ["schrage", "raa", "carlier"])],
)
def test_schrage_goes_ahead_of_raa_on_many_jobs_without_numpy(release, stages, monkeypatch):
    monkeypatch.setattr(auto, "RAA_WAITS_FROM", 2)
    result = mpsched.solve(single([(0, 9, 0), (release, 1, 2)]), backend="python")
    assert [stage.name for stage in result.stages] == stages
    assert (result.status, result.value) == ("optimal", 12)


@pytest.mark.parametrize("processes, threaded", [(1, False), (2, True)])
def test_one_process_starts_no_thread(short_pieces, processes, threaded, monkeypatch):
    asked = []

    def refuse(thread):
        asked.append(thread)
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    result = mpsched.solve(generate.single_machine("LD-HVR", 100), processes=processes)
    assert (result.status, bool(asked)) == ("optimal", threaded)


def test_the_arrivals_bound_is_that_of_a_job_or_of_the_last_to_arrive(short_pieces, trials):
    from mpsched.solvers.single.arrivals import Arrivals

    generator, backend = random.Random(2), kernels.load("numpy")
    for _ in trials(60):
        rows = stretched_rows(generator, generator.randint(1, 70))
        arrivals = Arrivals(Jobs(*map(backend.column, zip(*rows))), Budget(), in_turn)
        rows.sort(key=lambda row: row[0])
        sets = [list(zip(*rows[first:])) for first in range(len(rows))]
        assert arrivals.machine_end == max(r[0] + sum(p) for r, p, _ in sets)
        assert arrivals.bound == max(*map(sum, rows), *(r[0] + sum(p) + min(q) for r, p, q in sets))


@pytest.mark.parametrize("wrong", [-1, 40, 2**40, 5])
def test_an_order_with_a_wrong_job_in_a_late_piece_is_no_permutation(short_pieces, wrong):
    backend = kernels.load("numpy")
    assert backend.is_permutation(backend.column(range(40)), 40)
    assert not backend.is_permutation(backend.column([*range(39), wrong]), 40)


def test_a_job_that_cannot_count_does_not_spoil_the_packed_times(short_pieces):
    backend = kernels.load("numpy")
    value = backend.valuer(*map(backend.column, ([4, 0], [1, 2], [-(2**62), 3])))
    assert value(backend.column([0, 1])) == 4 + 1 + 2 + 3


def test_a_timeline_agrees_with_timing_the_whole_order(backend, trials, monkeypatch):
    monkeypatch.setattr(timeline, "SHORTEST_STRETCH", 4)
    generator, backend = random.Random(3), kernels.load(backend)
    for _ in trials(60):
        rows = random_rows(generator, 30)
        jobs, size = Jobs(*map(backend.column, zip(*rows))), len(rows)
        run = SimpleNamespace(kernels=backend, spread=in_turn)
        line = timeline.SpannedOrder(jobs, generator.sample(range(size), size), run)
        first, after = sorted(generator.sample(range(size + 1), 2))
        line.replace(slice(first, after), line.order[first:after][::-1])
        order = line.order
        assert line.critical() == backend.latest_delivery(*jobs, order)[1]
        assert line.before(first).end == backend.latest_delivery(*jobs, order[:first])[2]
        mirrored = backend.latest_delivery(*jobs.reverse(), order[after:][::-1])
        assert line.from_on(after).tail == mirrored[2]


@pytest.mark.parametrize("tail, order", [(100, [1, 0]), (8, [0, 1])])
def test_dispatch_waits_for_an_urgent_job_only_with_time_to_spare(tail, order):
    pytest.importorskip("numpy")
    from mpsched.solvers.single.dispatch import dispatch

    # Job 0 would hold up job 1. Waiting costs 5, which only the long delivery time hides.
    jobs = Jobs(*map(kernels.load("numpy").column, ([0, 5], [9, 1], [0, tail])))
    assert dispatch(jobs, Budget())[0].tolist() == order


def test_dispatch_bounds_by_the_jobs_as_urgent_as_its_critical_one():
    pytest.importorskip("numpy")
    from mpsched.solvers.single.dispatch import dispatch

    # Jobs 0 and 1 cannot both be delivered before 4 + 4 + 20. The last to arrive hides that.
    jobs = Jobs(*map(kernels.load("numpy").column, ([0, 0, 1], [4, 4, 1], [20, 20, 0])))
    assert dispatch(jobs, Budget())[1] == 28
