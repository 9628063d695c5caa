"""First schedules: the dispatch rules, alone or as a contest."""

from __future__ import annotations

from ..run import Run
from .dispatch import dispatch, dispatch_seconds
from .routes import Routes
from .rules import Rules
from .tuning import tune, tuning_seconds
from .turns import ImprovingTurn, Outset, take_turn

RULE_NAMES = ("fifo", "spt", "edd", "mwkr", "atc")
# After the first rule, the contest may take this share of the time.
CONTEST_SHARE = 0.2
# Where tuning a rule takes longer than this share, no local search would get far.
TUNING_SHARE, FEWEST_TRIALS = 0.75, 4


def offer_rule(name: str, routes: Routes, run: Run) -> None:
    with run.search.stage(name):
        run.search.offer(routes.orders(dispatch(routes, getattr(Rules(routes), name), run.budget)))


def offer_best_rule(routes: Routes, run: Run) -> None:
    """Try the rules, the likeliest first, while time allows. The stage takes the winner's name."""
    search, rules = run.search, Rules(routes)
    names = ["atc", "edd", "spt", "fifo", "mwkr"]
    if routes.objective.shop.due is None and not routes.adds_up:
        names.reverse()
    contest = run.budget.share(CONTEST_SHARE * run.horizon())
    with search.stage("dispatch") as stage:
        for name in names:
            before = stage.value
            search.offer(routes.orders(dispatch(routes, getattr(rules, name), run.budget)))
            if stage.value != before:
                stage.name = name
            if not run.is_open() or contest.remaining() < 2 * dispatch_seconds(routes):
                break
    if not routes.adds_up and run.is_open() and contest.remaining() > 0:
        with search.stage("slope"):
            search.offer(routes.orders(dispatch(routes, rules.slope, contest)))


def offer_tuned_rule(routes: Routes, run: Run) -> None:
    """Each worker fits the cost rule to the shop in its own way."""
    search, seconds = run.search, min(tuning_seconds(routes), TUNING_SHARE * run.horizon())
    if seconds < FEWEST_TRIALS * dispatch_seconds(routes):
        return
    best, lanes = routes.lineup(search.orders), run.lanes(seconds)
    seeds = range(lanes * abs(run.options.seed), lanes * abs(run.options.seed) + lanes)
    outsets = [Outset(best, seed, search.bound, (0, 1)) for seed in seeds]
    tasks = [(ImprovingTurn(tune, outset), routes, seconds) for outset in outsets]
    with search.stage("tuned-rule"):
        finished = run.workers.as_finished(take_turn, tasks, budget=run.budget, side_by_side=lanes)
        for _, found in sorted(finished):
            if found and found[0]:
                search.offer(routes.orders(found[0]))
