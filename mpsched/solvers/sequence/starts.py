"""First orders: the best dispatch rule, and then others that take little time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from ...model.budget import Budget, Stopped
from ...model.features import BACK_TO_BACK, BACK_TO_BACK_WHILE_OPEN, allows
from ...model.graph import Cost
from ..rules import exact_ratios
from ..run import Run
from .bounds import one_machine, open_due_dates
from .dispatch import atc, atc_seconds, by_rule
from .fluid import fluid_orders
from .guide import average_machine, job_sizes, without_calendars
from .incumbent import Incumbent
from .late_jobs import lawler_moore, moore_hodgson, on_time_first
from .sequencing import Sequencing

# The shares of the time for the rules after the first, for their variants, and for Lawler's DP.
RULE_SHARE, VARIANT_SHARE, DP_SHARE = 0.15, 0.2, 0.3
DP_JOBS = 2000
# From so many jobs on, the searches cannot undo a poor choice of ATC's parameters. On one
# machine with a huge number, they add less than a better choice does.
LONG_ORDER, HUGE_ORDER = 150, 10_000
# Idle time and changeovers make jobs take up to this much longer, in percent.
STRETCHES = (100, 110, 125, 150)
# The shares of the jobs, by time for their weight, that are tried before any other.
KEPT_SHARES = (1, 0.9, 0.75, 0.5)


def offer_best_rule(best: Incumbent, run: Run) -> None:
    """Try the rules, the likeliest first, while time allows. The stage takes the winner's name."""
    problem, contest = best.problem, run.budget.share(RULE_SHARE * run.horizon())
    names = ["atc", "edd", "spt", "fifo", "mwkr"]
    has_dates = problem.cost is Cost.WORST or max(problem.due) > 0
    if atc_seconds(problem) > contest.remaining() or not (has_dates or problem.changeovers):
        names[:3] = ("edd", "spt", "atc") if has_dates else ("spt", "edd", "atc")
    with run.search.stage("dispatch") as stage:
        found: list[tuple[int, int, list[int]]] = []
        with suppress(Stopped):
            for rank, name in enumerate(names):
                order = by_rule(problem, name, contest if found else run.budget)
                found.append((problem.value(order), rank, order))
                contest.check()
        if found:
            value, rank, order = min(found)
            stage.name = names[rank]
            best.offer(order, value)


@allows(BACK_TO_BACK_WHILE_OPEN)
def offer_exact_rules(problem: Sequencing, best: Incumbent, run: Run) -> None:
    """The optimum of a problem that counts late jobs, if there is time for it."""
    times, weight = problem.times[0], problem.weight
    due = open_due_dates(problem, 0, one_machine(problem, 0, [0] * problem.jobs))
    # In open time, a date before the release may look like the release itself.
    due = [-1 if date < problem.release[0] else each for each, date in zip(due, problem.due)]
    is_even = min(weight) == max(weight)
    if is_even or problem.jobs <= DP_JOBS:
        with run.search.stage("moore" if is_even else "lawler-moore"):
            rule, share = moore_hodgson if is_even else lawler_moore, DP_SHARE * run.horizon()
            on_time = rule(times, due, weight, run.budget.share(share))
            order = _before_the_rest(problem, on_time)
            best.offer(order, problem.value(order))
            best.raise_bound(sum(weight) - sum([weight[job] for job in on_time]))


def offer_variants(best: Incumbent, run: Run) -> None:
    """The rules with other parameters, and others that suit the objective."""
    problem = best.problem
    is_huge = problem.machines == 1 and problem.jobs > HUGE_ORDER
    budget = run.budget.share((2 if is_huge else 1) * VARIANT_SHARE * run.horizon())
    with run.search.stage("priorities"):
        found = best.value, best.order
        with suppress(Stopped):
            for order in _variants(problem, best.order, run.vectorized, budget):
                if problem.cost is Cost.LATE:
                    order = on_time_first(problem, order)
                found = min(found, (problem.value(order), order))
                budget.check(4e-7 * problem.jobs * (problem.machines + 2))
        if found[0] < best.value:
            best.offer(found[1], found[0])


def _variants(
    problem: Sequencing, order: list[int], vectorized: bool, budget: Budget
) -> Iterator[list[int]]:
    if problem.cost is Cost.LATE:
        yield order
        yield from _choices_of_late_jobs(problem, budget)
    elif problem.cost is Cost.WORST and problem.machines > 1:
        # Palmer's slope: jobs whose long operations come late go first.
        slopes = [
            sum([time * (problem.machines - 1 - 2 * at) for at, time in enumerate(route)])
            for route in problem.routes
        ]
        yield sorted(range(problem.jobs), key=list(zip(problem.due, slopes)).__getitem__)
    elif problem.cost is Cost.TARDINESS and problem.jobs >= LONG_ORDER:
        is_plain = problem.features <= BACK_TO_BACK
        machine = problem if is_plain else average_machine(without_calendars(problem), order)
        yield from fluid_orders(machine, vectorized, budget)
    if problem.jobs >= LONG_ORDER:
        # The best look-ahead grows with the number of jobs.
        has_dates, size = min(problem.due) < max(problem.due), problem.jobs
        look_aheads = (size / 100, size / 500, size / 25, size / 8) if has_dates else (1.0,)
        scales = (0.2, 1.0, 0.04) if problem.changeovers else (1.0,)
        for scale, look_ahead in product(scales, look_aheads):
            yield atc(problem, budget, look_ahead, scale)


def _choices_of_late_jobs(problem: Sequencing, budget: Budget) -> Iterator[list[int]]:
    """Moore and Hodgson's on an average machine, and date order without the costliest jobs."""
    model = without_calendars(problem)
    sizes = job_sizes(model)
    due = [
        round(100 * (date - length + size))
        for date, length, size in zip(model.due, model.lengths, sizes)
    ]
    for stretch in STRETCHES[:1] if problem.features <= BACK_TO_BACK else STRETCHES:
        times = [round(stretch * size) for size in sizes]
        yield _before_the_rest(problem, moore_hodgson(times, due, problem.weight, budget))
    ratios = exact_ratios(problem.lengths, problem.weight)
    cheapest = sorted(range(problem.jobs), key=ratios.__getitem__)
    for share in KEPT_SHARES:
        kept = sorted(cheapest[: int(share * problem.jobs)], key=problem.due.__getitem__)
        yield _before_the_rest(problem, kept)


def _before_the_rest(problem: Sequencing, jobs: list[int]) -> list[int]:
    return jobs + sorted(set(range(problem.jobs)).difference(jobs), key=problem.due.__getitem__)
