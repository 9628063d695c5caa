"""Every algorithm heeds its limits. Effort is counted in function calls, and never timed."""

import math
import os
import random
import subprocess
import sys
from contextlib import suppress

import pytest

import mpsched
from mpsched import generate
from mpsched.model.budget import Budget
from mpsched.solvers.choice import FLOWSHOP_SOLVERS, SINGLE_SOLVERS, names_of

# About a tenth of a second. Each fault of this kind that was seen made millions of calls.
MOST_CALLS = 250_000


class TooManyCalls(BaseException):
    pass


def hard_rows():
    """A long job that fits a gap only after a subset of even times that fills it to an odd end."""
    generator = random.Random(0)
    rows = [(0, 2 * generator.randint(50, 999), 0) for _ in range(30)]
    half = sum(row[1] for row in rows) // 2 | 1
    return [*rows, (half, 1, sum(row[1] for row in rows) - half)]


def cases():
    subset_sum = mpsched.SingleMachine(*zip(*hard_rows()))
    equal_releases = mpsched.SingleMachine([0, 0, 0], [3, 4, 5], [5, 1, 3])
    few = mpsched.SingleMachine([0, 50, 99], [90, 2, 40], [1, 150, 60])
    for name in names_of(SINGLE_SOLVERS):
        for label, problem, eps in [
            ("subset sum", subset_sum, 0.01),
            ("equal releases", equal_releases, 1e-6),
            ("few jobs", few, 0.02),
            ("many jobs", generate.single_machine("carlier", 800), 0.4),
        ]:
            yield pytest.param(problem, {"algorithm": name, "eps": eps}, id=f"{name}, {label}")
    shops = {
        "wide": generate.flow_shop(10, 300),
        "long": generate.flow_shop(500, 3),
        "square": generate.flow_shop(30, 30),
        "subset sum": mpsched.FlowShop([[r, p, q] for r, p, q in hard_rows()]),
    }
    settings = [{"algorithm": name} for name in names_of(FLOWSHOP_SOLVERS)]
    settings += [{"algorithm": "psb", "subsolver": name} for name in names_of(SINGLE_SOLVERS)]
    settings += [{"fg": True, "eps": 0.4}, {"subsolver": "carlier"}]
    for label, shop in shops.items():
        for each in settings:
            options = {**each, "permutation": label != "square"}
            yield pytest.param(shop, options, id=f"{' '.join(map(str, each.values()))}, {label}")


def solve_counted(problem, most_calls, stop_after=None, **options):
    """Raises after `most_calls` calls. Until `stop_after`, each question to stop resets that."""
    # A call and its return are two events. Every event runs `count`, so it is kept short.
    events, limit = 0, 2 * most_calls

    def count(frame, event, argument):
        nonlocal events
        events += 1
        if events > limit:
            raise TooManyCalls

    def stop():
        nonlocal limit
        if events < 2 * stop_after:
            limit = events + 2 * most_calls
        return events >= 2 * stop_after

    sys.setprofile(count)
    try:
        # A refusal, which comes at once, heeds the limit too.
        with suppress(mpsched.InputError):
            return mpsched.solve(problem, stop=stop_after and stop, **options)
    finally:
        sys.setprofile(None)


@pytest.fixture(scope="module", autouse=True)
def modules_loaded():
    mpsched.solve(generate.flow_shop(12, 6), work_limit=0.05)


@pytest.mark.parametrize("problem, options", list(cases()))
def test_a_stop_and_a_work_limit_end_every_algorithm(problem, options):
    for result in (
        solve_counted(problem, MOST_CALLS, MOST_CALLS // 6, time_limit=1e9, **options),
        solve_counted(problem, MOST_CALLS, work_limit=0.004, **options),
    ):
        assert result is None or result.lower_bound <= result.value


def test_a_whole_run_never_goes_long_without_asking():
    # Trying each machine's order on all machines comes last, and grows with their square.
    options = {"algorithm": "psb", "subsolver": "schrage", "reopt": False, "permutation": True}
    result = solve_counted(generate.flow_shop(3, 70), 10_000, math.inf, backend="python", **options)
    assert result.stopped_by == "finished"


def test_a_share_spends_from_the_whole_and_ends_with_it():
    whole = Budget(work=10)
    part = whole.share(4, grace=0.5)
    part.spend(5)
    assert (part.remaining(), part.is_over(), whole.remaining()) == (-1, False, 5)
    part.spend(1)
    assert (part.is_over(), whole.is_over()) == (True, False)
    rest = whole.share(100)
    assert rest.remaining() == rest.work_left() == 4
    rest.spend(4)
    assert (rest.is_over(), rest.ended_by, whole.ended_by) == (True, "work_limit", "work_limit")


@pytest.mark.parametrize("algorithm", ["auto", "psb"])
def test_a_subsolver_that_refuses_names_another_subsolver(algorithm):
    with pytest.raises(mpsched.LimitError, match="--subsolver carlier") as caught:
        mpsched.solve(generate.flow_shop(300, 4), algorithm=algorithm, subsolver="hs2")
    assert "--algorithm" not in str(caught.value)


REPEATED = """
import mpsched
from mpsched import generate
shop, jobs = generate.flow_shop(60, 6), generate.single_machine("carlier", 900)
for problem, options in [
    (jobs, {}), (jobs, {"algorithm": "raa", "eps": 0.4}), (shop, {"algorithm": "neh"}),
    (shop, {"algorithm": "psb", "subsolver": "carlier"}), (shop, {"backend": "python"}),
]:
    print(mpsched.solve(problem, work_limit=0.03, **options).schedule.orders)
"""


@pytest.mark.once
def test_integer_algorithms_repeat_on_another_cpu():
    pytest.importorskip("numpy")
    older = {**os.environ, "NPY_DISABLE_CPU_FEATURES": "AVX2 FMA3 AVX512F X86_V3 X86_V4"}
    first, second = (
        subprocess.run([sys.executable, "-c", REPEATED], env=env, capture_output=True, text=True)
        for env in (os.environ, older)
    )
    if "NPY_DISABLE_CPU_FEATURES" in second.stderr and second.returncode:
        pytest.skip("this numpy cannot turn those features off")
    assert first.stdout == second.stdout != ""
