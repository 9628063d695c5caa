"""A feature reaches only the methods that list it, however deep inside `auto` they lie."""

import random
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from tiny_shops import OBJECTIVES, Tiny, tiny_shop

import mpsched
from mpsched import solvers
from mpsched.model import features as lists
from mpsched.model.budget import Budget
from mpsched.model.errors import MpschedError
from mpsched.model.shop import ShopView
from mpsched.solvers.sequence.exact import exact_search
from mpsched.solvers.sequence.sequencing import sequencing_of

pytestmark = pytest.mark.once
SOLVERS = Path(solvers.__file__).parent
SPECIALISTS = {"single", "flowshop", "sequence", "jobshop"}
# The general bounds and proofs that hold for less than the placer keeps.
GENERAL_PROOFS = {"general/capacity", "general/loads", "general/exact"}
# Like a constraint that has just been added, these are known to little but the placer.
NEW_FEATURES = sorted(lists.PLACED - lists.CHAINS - lists.JOB_ORDER, key=str)


def line(generator, machines):
    routes = [[{at: generator.randint(1, 9)} for at in range(machines)] for _ in range(5)]
    return Tiny(routes, [0] * 5, [generator.randint(3, 20) for _ in routes], [1] * 5, [0] * 5)


def shops():
    """Of every kind that has a specialist, and of random mixes."""
    generator = random.Random(0)
    for objective in OBJECTIVES:
        yield from ((line(generator, machines), objective) for machines in (1, 2, 4))
        yield from ((tiny_shop(generator, 9, extras, 4), objective) for extras in (False, True))


@contextmanager
def modules_at_work():
    """The modules of solvers/ in which a function runs that has been handed a budget or a run."""
    found = set()

    def watch(frame, event, _):
        code = frame.f_code
        if event == "call" and {"budget", "run"} & set(code.co_varnames[: code.co_argcount]):
            found.add(code.co_filename)

    modules = set()
    sys.setprofile(watch)
    try:
        yield modules
    finally:
        sys.setprofile(None)
    inside = (path for path in map(Path, found) if SOLVERS in path.parents)
    modules.update(path.relative_to(SOLVERS).with_suffix("").as_posix() for path in inside)


def solve_all():
    with modules_at_work() as modules:
        for shop, objective in shops():
            mpsched.solve(shop.problem(), objective=objective, work_limit=0.02, processes=1)
        # The general exact search comes only after the first round.
        slow = line(random.Random(1), 3).problem()
        mpsched.solve(slow, objective="total_completion", work_limit=0.2, processes=1)
    return modules, {module.split("/")[0] for module in modules}


def test_the_shops_reach_every_specialist_and_proof():
    modules, folders = solve_all()
    assert folders >= SPECIALISTS and modules >= GENERAL_PROOFS


@pytest.mark.parametrize("feature", NEW_FEATURES, ids=str)
def test_with_one_more_feature_they_reach_none_that_does_not_list_it(feature, monkeypatch):
    own = ShopView.features.func
    monkeypatch.setattr(ShopView, "features", property(lambda shop: own(shop) | {feature}))
    modules, folders = solve_all()
    listing = {"general/exact"} if feature in lists.EARLY_IS_BEST else set()
    assert not folders & SPECIALISTS and modules & GENERAL_PROOFS == listing


@pytest.mark.parametrize("feature", NEW_FEATURES, ids=str)
def test_a_part_of_a_job_order_keeps_a_feature_that_it_cannot_see(feature):
    whole = sequencing_of(line(random.Random(0), 1).problem().objective("total_tardiness"))
    part = replace(whole, origin=whole.origin | {feature}).part([0, 1])
    assert whole.features <= lists.BACK_TO_BACK and not part.features <= lists.BACK_TO_BACK
    with pytest.raises(MpschedError, match=f"exact_search does not allow {feature.value}"):
        exact_search(part, 99, 0, 10**6, Budget())
