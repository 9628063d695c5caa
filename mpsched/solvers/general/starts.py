"""First plans: the dispatch rules, alone or as a contest."""

from __future__ import annotations

import math
from functools import partial

from ...model.graph import Cost, ShopGraph
from ...model.notes import WarningText
from ...model.objectives import Objective
from ..rounds import Turn, take_turns
from ..rules import Rules
from ..run import Run
from .dispatch import dispatch, dispatch_seconds
from .tuning import Settings, first_settings, tune, tuning_seconds

# After the first rule, the contest may take this share of the time. For a sum, the first nearly
# always wins, and the searches soon pass the others.
CONTEST_SHARE, SUM_CONTEST_SHARE = 0.2, 0.02
# Where tuning a rule takes longer than this share, no local search would get far.
TUNING_SHARE, FEWEST_TRIALS = 0.75, 10
CUT_OFF = WarningText(
    "the limit came before the first dispatch rule was through, so the rest of the plan is first "
    "come, first served; allow more time with -t"
)


def rules_of(objective: Objective) -> Rules:
    graph, due = objective.graph, objective.shop.due
    later = graph.tails(graph.quickest, [0] * graph.jobs)
    # Without due dates, a long delivery is what makes a job urgent.
    dates = graph.due if due is None else list(map(int, due))
    by_job = dates, graph.weight, graph.tail, graph.family
    return Rules(graph.job, graph.quickest, later, *by_job, graph.changeovers)


def offer_rule(name: str, rules: Rules, graph: ShopGraph, run: Run) -> None:
    """A run that has no schedule yet gets one, even if its limit cuts the rule off."""
    warn = None if run.search.best else partial(run.search.note, CUT_OFF)
    run.search.offer(dispatch(graph, getattr(rules, name), run.budget, warn))


def offer_best_rule(objective: Objective, run: Run) -> None:
    """Try the rules, the likeliest first, while time allows. The stage takes the winner's name."""
    graph, search, rules = objective.graph, run.search, rules_of(objective)
    names = ["atc", "edd", "spt", "fifo", "mwkr"]
    if objective.shop.due is None and not graph.adds_up:
        names.reverse()
    contest = run.within((SUM_CONTEST_SHARE if graph.adds_up else CONTEST_SHARE) * run.horizon())
    with search.stage("dispatch") as stage:
        for name in names:
            before = stage.value
            offer_rule(name, rules, graph, run)
            if stage.value != before:
                stage.name = name
            if not run.is_open() or contest.budget.remaining() < 2 * dispatch_seconds(graph):
                break
    if not graph.adds_up and run.is_open() and contest.budget.remaining() > 0:
        with search.stage("slope"):
            offer_rule("slope", rules, graph, contest)


def offer_tuned_rule(graph: ShopGraph, run: Run, settings: Settings | None = None) -> None:
    """Each worker fits the cost rule to the shop in its own way, perhaps from some settings on."""
    search, seconds = run.search, min(tuning_seconds(graph), TUNING_SHARE * run.horizon())
    if seconds < FEWEST_TRIALS * dispatch_seconds(graph):
        return
    workers, first = run.side_by_side(seconds), settings or first_settings(graph)
    seeds = range(workers * abs(run.options.seed), workers * abs(run.options.seed) + workers)
    # A count of late jobs falls slowly and in jumps, so the first trials say little.
    rival = math.inf if graph.cost is Cost.LATE else search.value
    turns = [Turn(tune, (graph, first, seed, rival), seconds) for seed in seeds]
    with search.stage("tuned-rule"):
        for _, (plan, _) in sorted(take_turns(run, turns)):
            if plan:
                search.offer(plan)
