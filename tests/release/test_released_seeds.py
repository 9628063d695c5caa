"""A seed keeps giving the same instance, and the same `raa` and `psb` schedule."""

import pytest
from release_support import STORED, both_backends, digest, stored_json

import mpsched

SEEDED = stored_json("seeded.json")


def assert_repeats(result, case):
    orders = [list(order) for order in result.schedule.orders]
    assert (result.value, digest(str(orders))) == (case["value"], case["orders"])


def label(case):
    return " ".join([case["instance"], *(f"{k}={v}" for k, v in case["options"].items())])


@pytest.mark.parametrize("arguments", SEEDED["generate"])
def test_generated_instances(run, arguments):
    assert digest(run(f"generate {arguments}")) == SEEDED["generate"][arguments]


@both_backends
@pytest.mark.parametrize("case", SEEDED["raa"], ids=label)
def test_raa(case, backend):
    jobs = mpsched.read_single(STORED / case["instance"])
    assert_repeats(mpsched.solve(jobs, algorithm="raa", backend=backend, **case["options"]), case)


@both_backends
@pytest.mark.parametrize("grain", ["cg", "fg"])
@pytest.mark.parametrize("case", SEEDED["psb"], ids=label)
def test_psb(case, grain, backend):
    shop = mpsched.read_flowshop(STORED / case["instance"])
    options = {**case["options"], grain: True}
    assert_repeats(mpsched.solve(shop, algorithm="psb", backend=backend, **options), case)


@pytest.mark.parametrize(
    ("algorithm", "options"), [("raa", {}), ("psb", {"cg": True}), ("psb", {"fg": True})]
)
def test_workers_change_nothing(algorithm, options):
    case = SEEDED[algorithm][0]
    read = mpsched.read_single if algorithm == "raa" else mpsched.read_flowshop
    problem = read(STORED / case["instance"])
    result = mpsched.solve(problem, algorithm=algorithm, processes=2, **options, **case["options"])
    assert_repeats(result, case)
