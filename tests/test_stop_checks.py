"""Each long loop asks its budget as it goes, also where a small instance would hide a lapse."""

from itertools import count

import pytest

from mpsched import generate, kernels
from mpsched.kernels.protocol import Rounded, VectorShare
from mpsched.model.budget import Budget, Stopped
from mpsched.solvers.flowshop.greedy import iterated_greedy
from mpsched.solvers.flowshop.line import Line
from mpsched.solvers.flowshop.neh import neh
from mpsched.solvers.single import preemptive, schrage
from mpsched.solvers.single.jobs import Jobs


def interrupted_after(questions, **limits):
    asked = count()
    return Budget(interrupted=lambda: next(asked) >= questions, **limits)


def line_of(backend):
    backend = kernels.load(backend)
    return Line([backend.column(times) for times in generate.flow_shop(12, 4).ticks], backend)


def jobs_of(size, backend):
    columns = generate.single_machine("carlier", size).ticks
    return Jobs(*map(kernels.load(backend).column, columns))


def test_neh_leaves_the_other_jobs_last(backend):
    line = line_of(backend)
    longest_first = sorted(range(12), key=lambda job: -sum(times[job] for times in line.times))
    assert neh(line, interrupted_after(4))[4:] == longest_first[4:] != neh(line, Budget())[4:]


def test_iterated_greedy_asks_before_each_step(backend):
    line, budget = line_of(backend), interrupted_after(2, work=0.5)
    orders = [line.kernels.column(range(12))] * 4
    iterated_greedy(line, orders, False, 0, budget, bound=0)
    assert budget.ended_by == "interrupt" and 0 < budget.work < 0.05


def test_the_dp_tries_no_vector_after_a_stop(backend):
    backend = kernels.load(backend)
    rounded = Rounded(*map(backend.column, ([0, 1], [4, 6], [1, 0], [0, 5], [1, 2, 3])))
    share = VectorShare(0, 1, 3, rounded.vectors)
    assert backend.best_vector(rounded, share, Budget()) is not None
    assert backend.best_vector(rounded, share, interrupted_after(0)) is None


@pytest.mark.parametrize(
    "module, function", [(schrage, schrage.schrage), (preemptive, preemptive.preemptive_bound)]
)
def test_a_pass_through_the_heap_stops_midway(module, function, monkeypatch):
    monkeypatch.setattr(module, "CHECK_EVERY", 10)
    with pytest.raises(Stopped):
        function(jobs_of(200, "python"), interrupted_after(10))


def test_batched_dispatch_stops_between_batches(monkeypatch):
    pytest.importorskip("numpy")
    from mpsched.solvers.single import dispatch

    monkeypatch.setattr(dispatch, "CHUNK", 4)
    with pytest.raises(Stopped):
        dispatch.dispatch(jobs_of(200, "numpy"), interrupted_after(5))


def test_the_beams_stop_between_levels_and_between_blocks():
    pytest.importorskip("numpy")
    from mpsched.solvers.beam_width import WidthControl
    from mpsched.solvers.flowshop.beam_parts import blocks

    with pytest.raises(Stopped):
        WidthControl(interrupted_after(0, work=1), 5, 1e-4, 100).width(1, 1e-6)
    with pytest.raises(Stopped):
        list(blocks(100, 10, interrupted_after(5)))
